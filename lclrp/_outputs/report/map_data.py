"""The report's map: the data that map.js draws."""

import math
from typing import Any, NamedTuple

import numpy as np

from lclrp._outputs.checked import RoadShapes
from lclrp._outputs.geometry import depot_colours, positions
from lclrp._outputs.timetable import trip_names
from lclrp._units import Shown
from lclrp._words import OSM_CREDIT, is_from_osm
from lclrp_instances.arrays import Floats
from lclrp_instances.instance import EARTH_RADIUS_KM, Instance
from lclrp_verify.verdict import Verdict

_KM_IN_A_MILE = 1.609344
# Beyond this latitude, Mercator's square ends.
_POLAR = 85.05
# A road's points are kept to so many decimals of the map's width, which keeps the page small.
_SHAPE_DECIMALS = 4


class Tiles(NamedTuple):
    url: str
    credit: str


class Map(NamedTuple):
    """`data` is for map.js, and the rest for the words around it."""

    data: dict[str, Any]
    on_roads: bool
    inferred: bool
    credits: list[str]
    by_carrier: bool


def map_of(instance: Instance, verdict: Verdict, shapes: RoadShapes, tiles: Tiles | None) -> Map:
    credits = [tiles.credit] if tiles else []
    if is_from_osm(instance.distance.road_map) and OSM_CREDIT not in credits:
        credits.append(OSM_CREDIT)
    data = _data(instance, verdict, shapes) | {"tiles": tiles and tiles.url}
    inferred, by_carrier = instance.coordinates is None, bool(verdict.by_carrier)
    return Map(data, bool(shapes), inferred, credits, by_carrier)


def _mercator(degrees: Floats, first_longitude: float) -> Floats:
    """As tiles have it, in a world of side 1. A network across the date line stays together."""
    east = first_longitude + (degrees[:, 0] - first_longitude + 180) % 360 - 180
    north = np.arcsinh(np.tan(np.radians(np.clip(degrees[:, 1], -_POLAR, _POLAR))))
    return np.column_stack([east / 360, north / (2 * math.pi)])


def _scale(instance: Instance, span: float) -> dict[str, Any]:
    """What the map's width stands for. On the globe, that is at the equator."""
    unit = Shown(instance).distance_unit
    if instance.coordinates == ("lon", "lat"):
        km = span * 2 * math.pi * EARTH_RADIUS_KM
        miles = unit in ("mi", "ft", "yd")
        return {"length": km / _KM_IN_A_MILE if miles else km, "unit": "mi" if miles else "km"}
    if instance.coordinates is None:
        return {"length": span, "unit": f"{unit or 'units'}, roughly"}
    if instance.distance.metric == "matrix":
        return {"length": span, "unit": "in x and y"}
    return {"length": span * instance.distance.scale, "unit": unit or "units"}


def _short(value: float, digits: int = 9) -> float:
    """A front may have thousands of routes, so each digit counts."""
    rounded = float(f"{value:.{digits}g}")
    return int(rounded) if rounded.is_integer() and rounded < 1e15 else rounded


def _data(instance: Instance, verdict: Verdict, shapes: RoadShapes) -> dict[str, Any]:
    geographic, first = instance.coordinates == ("lon", "lat"), instance.depots[0].lon or 0.0
    if geographic:
        points = _mercator(np.array([(site.lon, site.lat) for site in instance.sites]), first)
    else:
        points = positions(instance)
    corner = points.min(axis=0)
    span = float((points - corner).max()) or (1e-3 if geographic else 1.0)
    spots, n = ((points - corner) / span).round(7).tolist(), len(instance.customers)
    customer = {c.id: index for index, c in enumerate(instance.customers)}
    depot = {d.id: index for index, d in enumerate(instance.depots)}
    shown, colours = Shown(instance), depot_colours(verdict.open_depots)
    left = set(verdict.by_carrier)
    routes = [
        {
            "depot": depot[route.depot],
            "vehicle": vehicle,
            "stops": [customer[name] for name in route.customers],
            "loads": [_short(leg.load, 6) for leg in route.legs],
            "distance": _short(shown.distance(route.distance)),
            "fuel": _short(shown.fuel(route.litres)),
            **({"kwh": _short(route.kwh)} if route.kwh else {}),
        }
        for route, vehicle in zip(verdict.routes, trip_names(verdict.routes), strict=True)
    ]
    for route, shape in zip(routes, shapes or (), strict=False):
        line = _mercator(np.array(shape), first) if geographic else np.array(shape)
        line = ((line - corner) / span).round(_SHAPE_DECIMALS)
        route["shape"] = line[np.append(True, np.diff(line, axis=0).any(axis=1))].tolist()
    return {
        "units": {
            "goods": shown.goods,
            "money": shown.money,
            "distance": shown.distance_unit,
            "fuel": shown.fuel_unit,
        },
        "scale": _scale(instance, span),
        "world": {"x": corner[0], "y": corner[1], "span": span} if geographic else None,
        "customers": [
            [c.id, *spots[i], c.delivery, c.pickup, *[c.carrier_cost] * (c.id in left)]
            for i, c in enumerate(instance.customers)
        ],
        "depots": [
            [d.id, *spots[n + g], colours.get(d.id), d.capacity, d.fixed_cost]
            for g, d in enumerate(instance.depots)
        ],
        "routes": routes,
    }
