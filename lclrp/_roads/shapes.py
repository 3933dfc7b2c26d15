"""The course of each route along the roads, for drawing. No cost depends on it."""

import itertools
from collections.abc import Callable
from functools import partial

from lclrp._roads import local
from lclrp._roads.router import Position, Refusal, Router
from lclrp_instances.codes import Assumed
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance
from lclrp_instances.notes import warn
from lclrp_verify.verdict import Verdict

# Well within a server's default limit of 500.
_MOST_LEGS = 50

Course = Callable[[list[Position]], list[Position]]


def road_shapes(instance: Instance, verdict: Verdict) -> list[list[Position]] | None:
    """A line for each route. None if the instance is not from `roads`, or its source is gone."""
    road_map, axes = instance.distance.road_map, instance.coordinates
    if road_map is None or axes is None or not verdict.routes:
        return None
    sites = {site.id: (getattr(site, axes[0]), getattr(site, axes[1])) for site in instance.sites}
    try:
        if (course := _source(road_map, axes)) is None:
            return None
        return [
            _line(course, [sites[route.depot], *(sites[leg.destination] for leg in route.legs)])
            for route in verdict.routes
        ]
    except (InputError, OSError) as error:
        warn(
            Assumed.STRAIGHT_LINES,
            f"routes are drawn as straight lines, since the roads' shapes cannot be had: {error}."
            " The figures are by road all the same; run 'lclrp roads' here to get the shapes",
        )
        return None


def _source(road_map: str, axes: tuple[str, str]) -> Course | None:
    kind = road_map.partition("-")[0]
    if kind in ("osmnx", "graph"):
        from lclrp._roads.graphs.network import remembered

        if (network := remembered(road_map)).axes != axes:
            matched, drawn = (" and ".join(pair) for pair in (network.axes, axes))
            raise InputError(f"the graph is in the sites' {matched}, and maps use their {drawn}")
        return network.course
    if axes != ("lon", "lat"):
        return None
    if kind == "osm":
        return partial(_course, local.remembered(road_map))
    from lclrp._roads import server

    return partial(_course, server.remembered(road_map))


def _line(course: Course, stops: list[Position]) -> list[Position]:
    """It starts and ends at the depot itself, and passes each customer at the nearest road."""
    line = stops[:1]
    for first in range(0, len(stops) - 1, _MOST_LEGS):
        line += course(stops[first : first + _MOST_LEGS + 1])
    points = [point for point, _ in itertools.groupby([*line, stops[-1]])]
    # A line needs two positions, even if it has no length.
    return points if len(points) > 1 else points * 2


def _course(router: Router, stops: list[Position]) -> list[Position]:
    try:
        answer = router.route(stops)
    except Refusal as refusal:
        if refusal.code != "TooBig" or len(stops) == 2:
            raise
        middle = len(stops) // 2
        return _course(router, stops[: middle + 1]) + _course(router, stops[middle:])
    try:
        points = answer["routes"][0]["geometry"]["coordinates"]
        line = [(float(lon), float(lat)) for lon, lat in points]
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{router.name}: the answer has no route") from None
    if not all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in line):
        raise InputError(f"{router.name}: the answer has a route off the globe")
    return line
