"""Which coordinates of the sites a graph's `x` and `y` are matched with."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lclrp._extras import optional
from lclrp._roads.graphs.reading import RoadGraph
from lclrp._roads.matrix import named
from lclrp_instances.arrays import Floats
from lclrp_instances.errors import InputError, listing
from lclrp_instances.instance import Instance

DEGREES, PLAIN = ("lon", "lat"), ("x", "y")
_GEOGRAPHIC = re.compile(r"epsg:4326\b|^4326$|crs84|proj=longlat|^wgs ?84$", re.IGNORECASE)


class Frame(NamedTuple):
    """`points` are the nodes in the terms of the sites' `axes`."""

    axes: tuple[str, str]
    on_globe: bool
    points: Floats
    # From the graph's coordinates, for the bends of its edges. None if that cannot be done.
    convert: Callable[[Floats], Floats] | None = np.asarray


def positions(instance: Instance, axes: tuple[str, str]) -> Floats:
    """NaN where a site has none."""
    return np.array([[getattr(site, axis) for axis in axes] for site in instance.sites], float)


def frame_for(instance: Instance, graph: RoadGraph) -> Frame:
    lacks = {axes: np.isnan(positions(instance, axes)).any(axis=1) for axes in (DEGREES, PLAIN)}
    given = [axes for axes, lacking in lacks.items() if not lacking.any()]
    if not given:
        fewest = min(lacks.values(), key=np.sum)
        names = [named(instance.sites[i]) for i in np.flatnonzero(fewest).tolist()]
        raise InputError(
            listing([f"{name}: roads need its 'lat' and 'lon', or 'x' and 'y'" for name in names])
        )
    in_range = bool((np.abs(graph.points) <= (180, 90)).all())
    if graph.crs is not None and _GEOGRAPHIC.search(str(graph.crs)):
        if not in_range:
            raise InputError(
                f"{graph.name}: its 'crs' is of longitude and latitude, but some node's 'x' is"
                " beyond 180 or its 'y' beyond 90"
            )
        return Frame(given[0], True, graph.points)
    plain = Frame(PLAIN, False, graph.points)
    if DEGREES not in given:
        return plain
    if graph.crs is None and in_range and graph.degrees is None:
        # Nothing says what the nodes hold, so it is the pair that lies nearer to them.
        nearer = min(given, key=lambda axes: _outside(positions(instance, axes), graph.points))
        return Frame(DEGREES, True, graph.points) if nearer == DEGREES else plain
    try:
        return _unprojected(graph)
    except InputError:
        if graph.degrees is not None:
            return Frame(DEGREES, True, graph.degrees, None)
        if PLAIN in given:
            return plain
        raise


def _outside(sites: Floats, nodes: Floats) -> float:
    """How far the sites lie outside the box around the nodes."""
    return float(np.abs(sites - sites.clip(nodes.min(axis=0), nodes.max(axis=0))).sum())


def _unprojected(graph: RoadGraph) -> Frame:
    if graph.crs is None:
        raise InputError(
            f"{graph.name}: its 'x' and 'y' are not degrees, and it names no 'crs'; give it one, or"
            " give the sites 'x' and 'y' in the same terms"
        )
    fault = f"{graph.name}: its 'crs' is {str(graph.crs)!r:.60}, and the sites are in degrees"
    try:
        pyproj = optional("pyproj", "roads")
        transformer = pyproj.Transformer.from_crs(graph.crs, "EPSG:4326", always_xy=True)
    except (InputError, RuntimeError) as error:
        raise InputError(f"{fault}; {error}") from None

    def convert(points: Floats) -> Floats:
        return np.column_stack(transformer.transform(*points.T.tolist()))

    if not np.isfinite(degrees := convert(graph.points)).all():
        raise InputError(f"{fault}; some of its nodes lie off the globe")
    return Frame(DEGREES, True, degrees, convert)
