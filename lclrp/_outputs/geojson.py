"""A plan as GeoJSON: a point for each site and a line for each route."""

import json
from typing import Any

from lclrp._outputs.tables import Extras, depot_table, route_table
from lclrp_instances.instance import Instance
from lclrp_verify.verdict import Verdict

NOT_GEOGRAPHIC = (
    "the coordinates are plain x and y, not the longitude and latitude that GeoJSON calls for,"
    " so a map will misplace them"
)


def is_geographic(instance: Instance) -> bool:
    return all(site.lon is not None and site.lat is not None for site in instance.sites)


def to_geojson(instance: Instance, verdict: Verdict) -> str:
    """Every site must have coordinates. Plain x and y are written as they are, with a note."""
    geographic = is_geographic(instance)
    east, north = ("lon", "lat") if geographic else ("x", "y")
    customers, depots = (
        {site.id: [getattr(site, east), getattr(site, north)] for site in table}
        for table in (instance.customers, instance.depots)
    )
    features, visits, extras = [], {}, Extras(instance)
    names, *rows = route_table(instance, verdict)
    for route, row in zip(verdict.routes, rows, strict=True):
        stops = [leg.destination for leg in route.legs[:-1]]
        for index, stop in enumerate(stops):
            visits[stop] = {"route": route.number, **extras.times_at(route, index)}
        line = [depots[route.depot], *(customers[stop] for stop in stops), depots[route.depot]]
        features.append(_feature("route", line, dict(zip(names, row, strict=True))))
    names, *rows = depot_table(instance, verdict)
    for name, *row in rows:
        facts = {"id": name, **dict(zip(names[1:], row, strict=True))}
        features.append(_feature("depot", depots[name], facts | {"open": facts["open"] == "yes"}))
    for c in instance.customers:
        facts = {"id": c.id, "delivery": c.delivery, "pickup": c.pickup, **visits[c.id]}
        features.append(_feature("customer", customers[c.id], facts))
    note = "" if geographic else f'"note": {json.dumps(NOT_GEOGRAPHIC)}, '
    return f'{{"type": "FeatureCollection", {note}"features": [\n' + ",\n".join(features) + "\n]}\n"


def _feature(kind: str, coordinates: list[Any], facts: dict[str, Any]) -> str:
    geometry = {"type": "LineString" if kind == "route" else "Point", "coordinates": coordinates}
    feature = {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **facts}}
    return json.dumps(feature, ensure_ascii=False)
