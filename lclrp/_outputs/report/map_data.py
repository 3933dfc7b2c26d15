"""The data behind the map, the search and the drivers' sheets. network.js unpacks it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lclrp._outputs.checked import Backdrop, RoadShapes
from lclrp._outputs.geometry import degrees, depot_colours, in_one_frame, unwrapped
from lclrp._outputs.report.change import Change
from lclrp._outputs.timetable import Timetable, trip_names, vehicle_name
from lclrp._units import Shown
from lclrp._words import OSM_CREDIT, is_from_osm
from lclrp_instances import gazetteer
from lclrp_instances.arrays import Floats
from lclrp_instances.instance import Customer, Instance, Units
from lclrp_instances.sites import customer_of
from lclrp_verify.usage import by_vehicle
from lclrp_verify.verdict import RouteFigures, Verdict

_TOWNS_CREDIT = f"Towns: {gazetteer.CREDIT}"
_METRES = {"km": 1000, "mi": 1609.344}
# A flat map is a square of this side.
_SIDE = 100
# A road's points are kept to this share of the map's width, which keeps the page small.
_SHAPE_DECIMALS = 4


class Day(NamedTuple):
    """It has a name only if it is one of several."""

    name: str | None
    instance: Instance
    verdict: Verdict
    shapes: RoadShapes


class Map(NamedTuple):
    """`data` is for the scripts, and the rest for the words around them."""

    data: dict[str, Any]
    on_roads: bool
    inferred: bool
    credits: list[str]
    lacks_towns: bool
    by_carrier: bool
    change: Change | None


def map_of(
    days: Sequence[Day],
    backdrop: Backdrop,
    change: Change | None = None,
    usual: int = 0,
    with_times: bool = True,
) -> Map:
    """The page's tables are those of the `usual` day."""
    instance, tiles, frame = (
        days[usual].instance,
        backdrop.tiles,
        _Frame([d.instance for d in days], usual),
    )
    credits = [tiles.credit] if tiles else [_TOWNS_CREDIT] * bool(backdrop.towns)
    if is_from_osm(instance.distance.road_map) and OSM_CREDIT not in credits:
        credits.append(OSM_CREDIT)
    shown, colours = Shown(instance), depot_colours(days[usual].verdict.open_depots)
    depots = {depot.id: index for index, depot in enumerate(instance.depots)}
    # The loads of a split order are one customer.
    customers: dict[tuple[str, float, float], int] = {}
    packed = [
        _day(day, spots, customers, frame, with_times)
        for day, spots in zip(days, frame.spots, strict=True)
    ]
    homes, present = (change.homes, change.present) if change else ({}, ())
    data = {
        "units": {
            "goods": shown.goods,
            "volume": (instance.units or Units()).volume,
            "money": shown.money,
            "distance": shown.distance_unit,
            "fuel": shown.fuel_unit,
        },
        **frame.base(instance, backdrop),
        "customers": [[*site, depots.get(homes.get(site[0], ""))] for site in customers],
        "depots": [
            [d.id, *spot, colours.get(d.id), d.capacity, d.fixed_cost, d.id in present]
            for d, spot in zip(instance.depots, frame.spots[usual][-len(depots) :], strict=True)
        ],
        "knowsToday": bool(present),
        "days": packed,
        "usual": usual,
    }
    by_carrier = any(day.verdict.by_carrier for day in days)
    on_roads, inferred = bool(days[usual].shapes), frame.inferred
    return Map(data, on_roads, inferred, credits, backdrop.lacks_towns, by_carrier, change)


def sites_of(days: Sequence[Instance], backdrop: Backdrop) -> dict[str, Any]:
    """For a map with no routes. Each site is a name and its place."""
    frame, count = _Frame(days, 0), len(days[0].depots)
    visits = (zip(d.customers, own, strict=False) for d, own in zip(days, frame.spots, strict=True))
    customers = {(customer_of(c.id), *spot): None for day in visits for c, spot in day}
    depots = zip(days[0].depots, frame.spots[0][-count:], strict=True)
    return frame.base(days[0], backdrop) | {
        "customers": [*customers],
        "depots": [(depot.id, *spot) for depot, spot in depots],
        "inferred": frame.inferred,
        "credit": _TOWNS_CREDIT * bool(backdrop.towns),
    }


class _Frame:
    """Places as Leaflet takes them: north, then east."""

    def __init__(self, every: Sequence[Instance], usual: int) -> None:
        self.geographic = all(day.coordinates == ("lon", "lat") for day in every)
        self.inferred = any(day.coordinates is None for day in every)
        points = [*map(degrees, every)] if self.geographic else in_one_frame(every, usual)
        together, self._first = np.vstack(points), every[0].depots[0].lon or 0.0
        self._corner, self._span = together.min(axis=0), float(np.ptp(together, axis=0).max())
        self.spots: list[list[list[float]]] = [self._placed(p).round(6).tolist() for p in points]

    def _placed(self, points: Floats) -> Floats:
        if not self.geographic:
            points = (points - self._corner) * _SIDE / (self._span or 1.0)
        return points[:, ::-1]

    def line(self, shape: Sequence[tuple[float, float]]) -> list[list[float]]:
        points = unwrapped(np.array(shape), self._first) if self.geographic else np.array(shape)
        width = max(self._span, 0.01) if self.geographic else _SIDE
        line = self._placed(points).round(_SHAPE_DECIMALS - int(np.floor(np.log10(width))))
        return [*line[np.append(True, np.diff(line, axis=0).any(axis=1))].tolist()]

    def base(self, instance: Instance, backdrop: Backdrop) -> dict[str, Any]:
        """What basemap.js takes."""
        return {
            "geographic": self.geographic,
            "scale": self._scale(instance),
            "tiles": backdrop.tiles and backdrop.tiles.url,
            "towns": backdrop.towns,
        }

    def _scale(self, instance: Instance) -> dict[str, Any]:
        """What one of Leaflet's units of distance stands for. On the globe, that is a metre."""
        unit, length = Shown(instance).distance_unit, (self._span or 1.0) / _SIDE
        if self.geographic:
            unit = "mi" if unit in ("mi", "ft", "yd") else "km"
            return {"length": 1 / _METRES[unit], "unit": unit}
        if self.inferred:
            return {"length": length, "unit": f"{unit or 'units'}, roughly"}
        if instance.distance.metric == "matrix":
            return {"length": length, "unit": "in x and y"}
        return {"length": length * instance.distance.scale, "unit": unit or "units"}


def _day(
    day: Day,
    spots: list[list[float]],
    customers: dict[tuple[str, float, float], int],
    frame: _Frame,
    with_times: bool,
) -> dict[str, Any]:
    """Adds any new `customers`."""
    instance, verdict, left = day.instance, day.verdict, set(day.verdict.by_carrier)
    orders = [
        _order(c, customers.setdefault((customer_of(c.id), north, east), len(customers)), left)
        for c, (north, east) in zip(instance.customers, spots, strict=False)
    ]
    index = {site.id: n for n, site in enumerate(instance.customers)}
    depots = {site.id: n for n, site in enumerate(instance.depots)}
    shown = Shown(instance)
    routes = [
        {
            "depot": depots[route.depot],
            "vehicle": vehicle,
            "stops": [index[name] for name in route.customers],
            **_figures(route, shown),
        }
        for route, vehicle in zip(verdict.routes, trip_names(verdict.routes), strict=True)
    ]
    for route, shape in zip(routes, day.shapes or (), strict=False):
        route["shape"] = frame.line(shape)
    vehicles = _vehicles(day, routes) if with_times else []
    return {"name": day.name, "orders": orders, "routes": routes, "vehicles": vehicles}


def _order(visit: Customer, customer: int, left: set[str]) -> list[Any]:
    volumes = [_short(visit.delivery_volume), _short(visit.pickup_volume)]
    more = {"load": visit.id} if customer_of(visit.id) != visit.id else dict[str, Any]()
    more |= {"volumes": volumes} if any(volumes) else {}
    more |= {"price": visit.carrier_cost} if visit.id in left else {}
    return [customer, _short(visit.delivery), _short(visit.pickup), *filter(None, [more])]


def _figures(route: RouteFigures, shown: Shown) -> dict[str, Any]:
    return {
        "loads": [_short(leg.load, 6) for leg in route.legs],
        "distance": _short(shown.distance(route.distance)),
        "fuel": _short(shown.fuel(route.litres)),
        **({"kwh": _short(route.kwh)} if route.kwh else {}),
    }


def _vehicles(day: Day, routes: list[dict[str, Any]]) -> list[Any]:
    """Each one's name and trips. The `routes` gain their times."""
    timetable, figures = Timetable(day.instance), day.verdict.routes
    for route, own in zip(routes, figures, strict=True):
        if own.stops:
            lines = timetable.lines(own)
            route["times"] = [[line.what, *line.cells[1:]] for line in lines]
    places = {route.number: place for place, route in enumerate(figures)}
    return [
        [vehicle_name(trips[0]), [places[trip.number] for trip in trips]]
        for trips in by_vehicle(figures)
    ]


def _short(value: float, digits: int = 9) -> float:
    """A page may have thousands of routes, so each digit counts."""
    rounded = float(f"{value:.{digits}g}")
    return int(rounded) if rounded.is_integer() and rounded < 1e15 else rounded
