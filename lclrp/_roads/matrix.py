"""All distances and times between sites, asked for in blocks, and the sites that need a look."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lclrp._roads.router import Position, Refusal, Router
from lclrp_instances.arrays import Floats
from lclrp_instances.codes import Doubted
from lclrp_instances.errors import InputError, listing
from lclrp_instances.instance import EARTH_RADIUS_KM, Depot, Site
from lclrp_instances.notes import warn
from lclrp_runtime.progress import Listener, Progress

# Metres. A large yard may lie this far from the nearest road of the map.
NEAR = 200.0
_MOST_NAMED = 30
# Metres or seconds.
_ROUNDING = 20.0


class Matrices(NamedTuple):
    """A row is an origin, and NaN is no road. `off_road` has each destination's way to a road."""

    metres: Floats
    seconds: Floats
    off_road: Floats


class Survey(NamedTuple):
    """What OSRM or a graph finds, laid out like `Matrices`. A graph may have no times."""

    metres: Floats
    seconds: Floats | None
    off_road: Floats
    road_map: str
    # Whether its ways may take them.
    ferries: bool
    # For a graph, the sites' coordinates that were matched with its nodes, in words.
    axes: str | None = None


def survey_osrm(
    router: Router, sites: Sequence[Site], snap_limit: float, listener: Listener
) -> Survey:
    # One row shows each site's way to a road, so a wrong map is refused before the long part.
    first = _in_blocks(router, sites[-1:], sites, "finding the nearest roads", listener)
    refuse_far(router.name, sites, first.off_road, snap_limit)
    found = _in_blocks(router, sites, sites, "finding distances and times", listener)
    refuse_far(router.name, sites, found.off_road, snap_limit)
    missing = np.isnan(found.metres) | np.isnan(found.seconds)
    for matrix in (found.metres, found.seconds):
        if len(wrong := np.argwhere(matrix < -_ROUNDING)):
            origin, destination = (named(sites[i]) for i in wrong[0].tolist())
            raise InputError(
                f"{router.name}: a negative distance or time from {origin} to {destination}"
            )
        # Between two sites on one stretch of road, OSRM's rounding can go below 0.
        np.maximum(matrix, 0.0, out=matrix)
        matrix[missing] = np.nan
        np.fill_diagonal(matrix, 0.0)
    warn_of_access(sites, found.metres, found.off_road, not router.ferries)
    spots, advice = np.array([*map(position, sites)]), "is the server's map or profile wrong?"
    warn_if_too_short(sites, spots, found.metres, found.off_road, advice)
    router.remember()
    return Survey(*found, router.road_map, router.ferries)


def position(site: Site) -> Position:
    assert site.lon is not None and site.lat is not None
    return site.lon, site.lat


def named(site: Site) -> str:
    return f"{type(site).__name__.lower()} '{site.id}'"


def _in_blocks(
    router: Router,
    origins: Sequence[Site],
    destinations: Sequence[Site],
    phase: str,
    listener: Listener,
) -> Matrices:
    """If the server refuses a block as too large, it starts again with blocks half as wide."""
    shape = len(origins), len(destinations)
    found = Matrices(np.zeros(shape), np.zeros(shape), np.zeros(len(destinations)))
    size = min(router.block, len(destinations))
    starts = [*itertools.product(*(range(0, length, size) for length in shape))]
    for done, (top, left) in enumerate(starts):
        listener(Progress(phase, fraction=done / len(starts)))
        rows, columns = slice(top, top + size), slice(left, left + size)
        try:
            block = _block(router, origins[rows], destinations[columns])
        except Refusal as refusal:
            if refusal.code != "TooBig" or size == 1:
                raise
            router.block = size // 2
            return _in_blocks(router, origins, destinations, phase, listener)
        found.metres[rows, columns], found.seconds[rows, columns] = block.metres, block.seconds
        found.off_road[columns] = np.maximum(found.off_road[columns], block.off_road)
    return found


def _block(router: Router, origins: Sequence[Site], destinations: Sequence[Site]) -> Matrices:
    try:
        answer = router.table([*map(position, origins)], [*map(position, destinations)])
    except Refusal as refusal:
        number, sites = re.search(r"\d+$", refusal.message), [*origins, *destinations]
        if refusal.code != "NoSegment" or not number or int(number[0]) >= len(sites):
            raise
        raise InputError(f"{router.name}: no road is near {named(sites[int(number[0])])}") from None
    try:
        metres, seconds = (
            np.array([[*row] for row in answer[name]], float) for name in ("distances", "durations")
        )
        off_road = np.array([waypoint["distance"] for waypoint in answer["destinations"]], float)
        whole = metres.shape == seconds.shape == (len(origins), len(destinations))
        if (
            whole
            and off_road.shape == (len(destinations),)
            and not np.isinf(metres + seconds).any()
        ):
            return Matrices(metres, seconds, off_road)
    except (KeyError, TypeError, ValueError):
        pass
    raise InputError(f"{router.name}: the answer lacks some of the distances or times asked for")


def refuse_far(
    source: str,
    sites: Sequence[Site],
    off_road: Floats,
    limit: float,
    nearest: str = "road",
    axes: str = "latitude and longitude",
) -> None:
    """Or a site would be moved to the nearest road without a word, however far that is."""
    far = [
        f"{named(site)} is {_length(metres)} from the nearest {nearest}"
        for site, metres in zip(sites, off_road, strict=True)
        if metres > limit
    ]
    if len(far) == len(sites):
        far = [f"no site is near a {nearest}: even {far[int(off_road.argmin())]}"]
    if far:
        raise InputError(
            f"{source}: {listing(far)}\n  Does the map cover every site, and are {axes} the right"
            f" way round? To allow more than {_length(limit)}, give --snap-limit in metres."
        )


def _length(metres: float) -> str:
    return f"{metres:,.0f} m" if metres < 10_000 else f"{metres / 1000:,.0f} km"


def some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def warn_of_access(
    sites: Sequence[Site],
    metres: Floats,
    off_road: Floats,
    ferries_left_out: bool,
    nearest: str = "road",
) -> None:
    doubts = []
    farthest = np.argsort(-off_road)[: int((off_road > NEAR).sum())].tolist()
    if far := [f"{named(sites[i])} ({_length(off_road[i])})" for i in farthest]:
        doubts.append(f"far from a {nearest}, and the way there is not counted: {some(far)}")
    exists, is_depot = ~np.isnan(metres), np.array([isinstance(s, Depot) for s in sites])
    linked = (exists & exists.T & (is_depot != is_depot[:, None])).any(axis=1) | is_depot.all()
    for kind, cause in (
        (False, "cannot be reached from any depot and back, so no plan exists"),
        (True, "cannot reach any customer and return"),
    ):
        if cut := [named(sites[i]) for i in np.flatnonzero(~linked & (is_depot == kind)).tolist()]:
            doubts.append(
                f"{cause}: {some(cut)}; does the map end too near, or is a position off?"
                + (" If the way is by ferry, give --ferries." if ferries_left_out else "")
            )
    if len(pairs := np.argwhere(~exists & linked & linked[:, None])):
        origin, destination = (named(sites[i]) for i in pairs[0].tolist())
        doubts.append(
            f"{len(pairs):,} {'trip has' if len(pairs) == 1 else 'trips have'} no road, such as"
            f" from {origin} to {destination}; plans avoid them"
        )
    for doubt in doubts:
        warn(Doubted.ROAD_ACCESS, doubt)


def on_sphere(positions: Floats) -> Floats:
    """In space, in metres from the earth's centre."""
    lon, lat = np.radians(positions).T
    points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return np.asarray(1000 * EARTH_RADIUS_KM * points)


def warn_if_too_short(
    sites: Sequence[Site], positions: Floats, metres: Floats, off_road: Floats, advice: str
) -> None:
    """No road is shorter than the straight line between its ends."""
    points = on_sphere(positions)
    for i, origin in enumerate(sites):
        straight = np.linalg.norm(points - points[i], axis=1)
        short = 0.9 * straight - NEAR - off_road - off_road[i] > metres[i]
        if short.any():
            j = int(short.argmax())
            warn(
                Doubted.ROAD_ACCESS,
                f"the road from {named(origin)} to {named(sites[j])} is given as"
                f" {_length(metres[i, j])}, but they are {_length(straight[j])} apart; {advice}",
            )
            return
