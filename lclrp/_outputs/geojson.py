"""A plan as GeoJSON: a point for each site and a line for each route."""

import itertools
import json
import math
from typing import Any

from lclrp._outputs.checked import RoadShapes
from lclrp._outputs.tables import Extras, by_carrier, depot_table, route_table
from lclrp._words import OSM_CREDIT, is_from_osm
from lclrp_instances.instance import Instance
from lclrp_verify.days import left_to_carriers
from lclrp_verify.verdict import Verdict

NOT_GEOGRAPHIC = (
    "the coordinates are plain x and y, not the longitude and latitude that GeoJSON calls for,"
    " so a map will misplace them"
)


def is_geographic(instance: Instance) -> bool:
    return all(site.lon is not None and site.lat is not None for site in instance.sites)


def to_geojson(instance: Instance, verdict: Verdict, shapes: RoadShapes) -> str:
    """Every site must have coordinates. Plain x and y are written as they are, with a note."""
    geographic = is_geographic(instance)
    east, north = ("lon", "lat") if geographic else ("x", "y")
    customers, depots = (
        {site.id: [getattr(site, east), getattr(site, north)] for site in table}
        for table in (instance.customers, instance.depots)
    )
    features, visits, extras = [], dict[str, dict[str, Any]](), Extras(instance, verdict)
    names, *rows = route_table(instance, verdict)
    for route, row in zip(verdict.routes, rows, strict=True):
        stops = route.customers
        for index, stop in enumerate(stops):
            visits[stop] = {"route": route.number, **extras.of_vehicle(route)}
            visits[stop] |= extras.times_at(route, index)
            if route.slack:
                visits[stop]["slack"] = route.slack[index]
        line = [depots[route.depot], *(customers[stop] for stop in stops), depots[route.depot]]
        if shapes:
            line = [[*point] for point in shapes[route.number - 1]]
        parts = _cut_at_antimeridian(line) if geographic else [line]
        facts = dict(zip(names, row, strict=True))
        if route.breaks is not None:
            facts["breaks"] = route.breaks
        if len(parts) == 1:
            features.append(_feature("route", "LineString", line, facts))
        else:
            features.append(_feature("route", "MultiLineString", parts, facts))
    names, *rows = depot_table(instance, verdict)
    for name, *row in rows:
        facts = {"id": name, **dict(zip(names[1:], row, strict=True))}
        features.append(
            _feature("depot", "Point", depots[name], facts | {"open": facts["open"] == "yes"})
        )
    for c in left_to_carriers(instance, verdict):
        visits[c.id] = {"route": None, "by_carrier": True, **by_carrier(c)}
    for c in instance.customers:
        facts = {"id": c.id, "delivery": c.delivery, "pickup": c.pickup, **visits[c.id]}
        features.append(_feature("customer", "Point", customers[c.id], facts))
    note = "" if geographic else f'"note": {json.dumps(NOT_GEOGRAPHIC)}, '
    if is_from_osm(instance.distance.road_map):
        note += f'"attribution": {json.dumps(f"Roads {OSM_CREDIT}, ODbL")}, '
    return f'{{"type": "FeatureCollection", {note}"features": [\n' + ",\n".join(features) + "\n]}\n"


def _cut_at_antimeridian(line: list[list[float]]) -> list[list[list[float]]]:
    """As RFC 7946 asks, or a map would draw the leg the long way round the globe."""
    parts = [line[:1]]
    for (lon, lat), end in itertools.pairwise(line):
        if abs(end[0] - lon) > 180:
            edge = math.copysign(180.0, lon)
            share = (edge - lon) / ((end[0] + 2 * edge - lon) or 1.0)
            crossing = lat + share * (end[1] - lat)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append(end)
    return parts


def _feature(kind: str, shape: str, coordinates: list[Any], facts: dict[str, Any]) -> str:
    geometry = {"type": shape, "coordinates": coordinates}
    feature = {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **facts}}
    return json.dumps(feature, ensure_ascii=False)
