"""An instance as the solvers see it: numbered sites, weights folded into the coefficients."""

import copy
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.fields import TIMES, declared
from lclrp_instances.instance import (
    EARTH_RADIUS_KM,
    TABLES,
    TOLERANCE,
    Customer,
    Depot,
    Instance,
    positions,
)
from lclrp_instances.plan import Plan, Route, journeys

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Keeps a distance that is whole but for floating-point noise from being rounded a unit away.
ROUNDING_GUARD = 1e-9


def _declared_columns() -> dict[str, str]:
    """Each with the table that its entries go by. Customers and depots have times by site."""
    return {
        field.column: "sites" if table != "vehicle_types" and field.quantity in TIMES else table
        for table, record in TABLES.items()
        for field in declared(record).values()
        if field.column
    }


_COLUMNS = _declared_columns()
_WORKED_OUT = {
    **dict.fromkeys(("depot_cost", "forced_open", "usable", "site", "handling_cost"), "depots"),
    **dict.fromkeys(("depot_co2", "handling_co2"), "depots"),
    **dict.fromkeys(("windows", "optional", "carrier_cost", "carrier_co2"), "customers"),
    "permitted": "sites",
}
# Each rate of cost, and that of CO2 which has the same form.
_RATES = {
    "depot_cost": "depot_co2",
    "handling_cost": "handling_co2",
    "per_distance": "co2_per_distance",
    "per_load_distance": "co2_per_load_distance",
    "per_energy": "co2_per_energy",
    "carrier_cost": "carrier_co2",
    "vehicle_cost": None,
    "per_duration": None,
}


class Tour(NamedTuple):
    """One vehicle's day, by position in the instance's tables. As a rule it is one route.

    The vehicle goes back to its depot before each position among `stops` that is in `reloads`.
    A customer who is on none of a plan's tours is left to a carrier.
    """

    depot: int
    vehicle: int
    stops: tuple[int, ...]
    reloads: tuple[int, ...] = ()

    @property
    def trips(self) -> list[tuple[int, ...]]:
        return [self.stops[a:b] for a, b in pairwise([0, *self.reloads, len(self.stops)])]

    def with_trips(self, trips: Iterable[Sequence[int]]) -> "Tour":
        """In place of its own. Empty ones are left out."""
        kept = [trip for trip in trips if len(trip)]
        stops = tuple(int(stop) for trip in kept for stop in trip)
        return self._replace(stops=stops, reloads=tuple(accumulate(map(len, kept[:-1]))))


class OwnFleet(NamedTuple):
    """For one day of a design. Only the search reads it."""

    # By depot and type: the vehicles that are paid for already.
    owned: Ints
    # By type: what each route beyond those costs more.
    extra_cost: Floats

    def cost(self, depots: Ints, vehicles: Ints) -> float:
        """Of routes from these depots on these types."""
        spare = self.owned.copy()
        np.subtract.at(spare, (depots, vehicles), 1)
        return float(np.maximum(-spare, 0).sum(axis=0) @ self.extra_cost)


class SideConstraint(NamedTuple):
    """A user's rule on the whole plan: these coefficients times its counts are at most `limit`."""

    # By depot: whether it is open.
    opened: Floats
    # By depot and type: the number of routes.
    routes: Floats
    # By depot and customer: whether it serves that one.
    served: Floats
    # By customer: whether a carrier does.
    carried: Floats
    # It is not negative, since solvers may count too little CO2 but never too much.
    co2: float
    limit: float


@dataclass(frozen=True, eq=False)
class Arrays:
    """Customer i is site i, and depot g is site `customers + g`. No limit is `inf`.

    A route on type k costs `vehicle_cost[k] + per_distance[k] * D + per_load_distance[k] * W`,
    where D is its length and W the sum over its legs of length times load. It also
    costs `per_duration[k]` times its duration, and at depot g `handling_cost[g]` times its
    delivery plus pickup. That has the trunk's cost in it. Where fuel goes `by_speed`, each leg also
    costs `per_energy[k]` times its `speed_energy`. CO2 has the same form, with rates of its own.

    `earliest`, `latest`, `service_time` and the rows of `permitted` go by site. `permitted[i, k]`
    says that type k may call at customer i, or be based at depot i.

    A customer's `windows` are in order and apart, with the buffer taken off; the last is repeated
    to fill its row. Its `earliest` and `latest` span them all. If it is `optional`, a plan may
    pay its `carrier_cost` and not visit it.

    Type k takes `travel_times / speed_factor[k]`. Its `engine_fuel` and `drag_fuel` are already
    scaled to that, so they apply to `travel_times` and `drag` as those stand.

    `site[g]` is the first depot with the same `site` field as depot g, or g if it has none.
    """

    instance: Instance
    delivery: Floats
    pickup: Floats
    depot_capacity: Floats
    depot_cost: Floats
    forced_open: Flags
    usable: Flags
    site: Ints
    max_depots: float
    capacity: Floats
    vehicle_cost: Floats
    per_distance: Floats
    per_load_distance: Floats
    available: Floats
    max_distance: Floats
    earliest: Floats
    latest: Floats
    service_time: Floats
    delivery_volume: Floats
    pickup_volume: Floats
    permitted: Flags
    depot_available: Floats
    handling_cost: Floats
    volume: Floats
    max_duration: Floats
    per_duration: Floats
    per_energy: Floats
    engine_fuel: Floats
    drag_fuel: Floats
    # The least that those two come to for a unit of distance. It is in the rates by distance.
    least_speed_energy: Floats
    max_co2: float
    depot_co2: Floats
    handling_co2: Floats
    co2_per_distance: Floats
    co2_per_load_distance: Floats
    co2_per_energy: Floats
    windows: Floats
    release: Floats
    reload_time: Floats
    optional: Flags
    carrier_cost: Floats
    carrier_co2: Floats
    max_trips: Floats
    shift_start: Floats
    shift_end: Floats
    speed_factor: Floats
    break_after: Floats
    break_time: Floats
    # For a `part`: what it was taken from, and which sites of that.
    whole: tuple["Arrays", Ints] | None = None
    own_fleet: OwnFleet | None = None
    # Only branch-and-price reads them. Where one has CO2, `max_co2` must be finite.
    side_constraints: tuple[SideConstraint, ...] = ()

    @property
    def customers(self) -> int:
        return len(self.delivery)

    @property
    def depots(self) -> int:
        return len(self.depot_cost)

    @property
    def vehicles(self) -> int:
        return len(self.capacity)

    @cached_property
    def timed(self) -> bool:
        """Whether time can matter. Waiting and service do not, if nothing limits or prices them."""
        limits = self.latest, self.max_duration, self.shift_end
        limited = self.windows.shape[1] > 1 or any(np.isfinite(each).any() for each in limits)
        return bool(limited or self.per_duration.any())

    @cached_property
    def has_journeys(self) -> bool:
        """Whether it has trips, carriers, or a rule on time beyond one window at each site."""
        breaks, ends = np.isfinite(self.break_after), np.isfinite(self.shift_end)
        rules = self.release, self.shift_start, ends, breaks, self.speed_factor != 1
        intricate = self.timed and (self.windows.shape[1] > 1 or any(map(np.any, rules)))
        return bool(intricate or self.optional.any() or (self.max_trips > 1).any())

    @property
    def capped(self) -> bool:
        return self.max_co2 < np.inf

    @property
    def load_matters(self) -> bool:
        """Whether what a vehicle carries changes the cost, or CO2 under a cap."""
        capped = self.capped and self.co2_per_load_distance.any()
        return bool(capped or self.per_load_distance.any())

    @cached_property
    def by_speed(self) -> bool:
        """Whether fuel depends on a speed that can differ from leg to leg."""
        varies = self.instance.distance.durations is not None
        return varies and bool(self.engine_fuel.any() or self.drag_fuel.any())

    @cached_property
    def has_volume(self) -> bool:
        """Whether some goods take room and some type limits it."""
        bulky = self.delivery_volume.any() or self.pickup_volume.any()
        return bool(bulky and np.isfinite(self.volume).any())

    @cached_property
    def has_site_rules(self) -> bool:
        return not self.permitted.all()

    @cached_property
    def points(self) -> Floats:
        """Sites in space: on the plane z = 0, or on the unit sphere. Not for a matrix."""
        if self.whole:
            return self.whole[0].points[self.whole[1]]
        sites = self.instance.sites
        if self.instance.distance.metric == "euclidean":
            return np.array([(site.x, site.y, 0.0) for site in sites], dtype=float)
        lat, lon = np.radians(np.array([(s.lat, s.lon) for s in sites], dtype=float)).T
        return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    @cached_property
    def matrix(self) -> Floats:
        """All distances, row = from; `inf` where there is no road; a zero diagonal."""
        if self.whole:
            return self.whole[0].distances(self.whole[1], self.whole[1])
        spec = self.instance.distance
        if spec.ids is None:
            everything = np.arange(self.customers + self.depots)
            return self.distances(everything, everything)
        return self._in_site_order(spec.values)

    @cached_property
    def travel_times(self) -> Floats:
        """Laid out like `matrix`. With neither speed nor durations, a road takes no time."""
        spec = self.instance.distance
        if spec.speed is not None:
            return self.matrix / spec.speed
        if self.whole and spec.durations is not None:
            return self.whole[0].travel_times[np.ix_(self.whole[1], self.whole[1])]
        times = 0.0 if spec.durations is None else self._in_site_order(spec.durations)
        return np.where(np.isinf(self.matrix), np.inf, times)

    @cached_property
    def drag(self) -> Floats:
        """By leg: length times the square of speed. It is 0 with no road, or no travel time."""
        times = self.travel_times
        moving = (times > 0) & (times < np.inf) & (self.matrix < np.inf)
        lengths = np.where(moving, self.matrix, 0.0)
        drag: Floats = lengths * (lengths / np.where(moving, times, 1.0)) ** 2
        return drag

    @cached_property
    def speed_energy(self) -> Floats:
        """By type and leg: what the leg's speed adds to the least rate. Only if `by_speed`."""
        road = np.isfinite(self.matrix)
        parts = np.where(road, [self.travel_times, self.drag, -self.matrix], 0.0)
        rates = np.column_stack([self.engine_fuel, self.drag_fuel, self.least_speed_energy])
        return np.maximum(np.tensordot(rates, parts, 1), 0.0)

    def priced(self, carbon_price: float, cost_weight: float = 1.0) -> "Arrays":
        """With its costs times a weight, and CO2 at this price on top. The matrices are shared."""
        other = copy.copy(self)
        # The same limits then need the same machine code, whatever the prices.
        vars(other)["timed"] = self.timed
        vars(other).pop("emissions", None)
        for rate, co2 in _RATES.items():
            charge = carbon_price * getattr(self, co2) if co2 else 0.0
            vars(other)[rate] = cost_weight * getattr(self, rate) + charge
        return other

    @cached_property
    def emissions(self) -> "Arrays":
        """Those in which every cost is kg of CO2."""
        return self.priced(1.0, cost_weight=0.0)

    def _in_site_order(self, table: Sequence[Sequence[float | None]] | None) -> Floats:
        position = {name: index for index, name in enumerate(self.instance.distance.ids or ())}
        order = [position[site.id] for site in self.instance.sites]
        matrix = np.array(table, dtype=float)[np.ix_(order, order)]
        matrix[np.isnan(matrix)] = np.inf
        np.fill_diagonal(matrix, 0.0)
        return matrix

    def distances(self, origins: Ints, destinations: Ints) -> Floats:
        """A block of the matrix, without building the rest."""
        spec = self.instance.distance
        if spec.metric == "matrix":
            return self.matrix[np.ix_(origins, destinations)]
        axes = self.points.T[: 2 if spec.metric == "euclidean" else 3]
        straight: Floats = np.sqrt(sum((a[origins, None] - a[destinations]) ** 2 for a in axes))
        if spec.metric == "haversine":
            return 2 * EARTH_RADIUS_KM * spec.detour * np.arcsin(np.minimum(straight / 2, 1.0))
        scaled = spec.scale * straight
        if spec.rounding == "up":
            return np.abs(np.ceil(scaled - ROUNDING_GUARD))
        if spec.rounding == "down":
            return np.floor(scaled + ROUNDING_GUARD)
        return np.floor(scaled + 0.5) if spec.rounding == "nearest" else scaled

    def part(self, customers: Ints, depot: int) -> "Arrays":
        """These customers and this depot alone, numbered anew. `instance` stays the whole one."""
        sites = np.append(customers, self.customers + depot)
        rows = {"customers": customers, "depots": [depot], "sites": sites}
        fields = {
            name: getattr(self, name)[rows[table]]
            for name, table in (_COLUMNS | _WORKED_OUT).items()
            if table in rows
        }
        fleet = self.own_fleet and self.own_fleet._replace(owned=self.own_fleet.owned[[depot]])
        return replace(self, **fields, whole=(self, sites), own_fleet=fleet)

    def tours(self, routes: Sequence[Route]) -> list[Tour]:
        (customer, depot, vehicle), tours = positions(self.instance), []
        for own in journeys(routes):
            first = Tour(depot[routes[own[0]].depot], vehicle[routes[own[0]].vehicle_type], ())
            tours.append(first.with_trips([customer[c] for c in routes[i].customers] for i in own))
        return tours

    def routes(self, tours: Iterable[Tour]) -> tuple[Route, ...]:
        """Where some type may make several trips, each vehicle gets a name."""
        instance, routes, count = self.instance, [], Counter[str]()
        named = (self.max_trips > 1).any()
        for tour in sorted(tours):
            kind = instance.vehicle_types[tour.vehicle].id
            count[kind] += 1
            routes += [
                Route(
                    depot=instance.depots[tour.depot].id,
                    vehicle_type=kind,
                    customers=tuple(instance.customers[stop].id for stop in trip),
                    vehicle=f"{kind} #{count[kind]}" if named or tour.reloads else None,
                )
                for trip in tour.trips
            ]
        return tuple(routes)

    def plan(self, tours: Iterable[Tour]) -> Plan:
        return plan_with(self.instance, self.routes(tours))


def plan_with(instance: Instance, routes: Sequence[Route], /, **fields: Any) -> Plan:
    """A customer whom these routes do not visit is left to a carrier, if it has one."""
    optional = [c.id for c in instance.customers if c.carrier_cost is not None]
    visited = {name for route in routes for name in route.customers} if optional else set()
    left = tuple(name for name in optional if name not in visited) if optional else None
    return Plan(routes=tuple(routes), by_carrier=left, **fields)


def to_arrays(instance: Instance) -> Arrays:
    weights, depots, types = instance.objective, instance.depots, instance.vehicle_types
    usual = {
        "fuel": (weights.fuel_price, weights.co2_per_litre),
        "electricity": (weights.electricity_price, weights.co2_per_kwh),
    }
    own = np.array([(v.fuel_price, v.co2_per_litre) for v in types], float)
    common = np.nan_to_num(np.array([usual[v.energy] for v in types], float))
    price, co2 = np.where(np.isnan(own), common, own).T
    per_energy = weights.fuel_weight * price + weights.carbon_price * co2
    empty = _floats(v.fuel_empty for v in types)
    by_load, capacity = np.array([(v.fuel_full - v.fuel_empty, v.capacity) for v in types]).T
    handling_co2 = _floats(d.handling_co2 + d.trunk_co2 for d in depots)
    sites: list[Customer | Depot] = [*instance.customers, *depots]
    permitted = np.ones((len(sites), len(types)), dtype=bool)
    for row, site in enumerate(sites):
        if site.vehicle_types is not None:
            permitted[row] = [v.id in site.vehicle_types for v in types]
    first: dict[object, int] = {}
    columns, windows, n = _columns(instance), _windows(instance), len(instance.customers)
    columns["earliest"][:n], columns["latest"][:n] = windows[:, 0, 0], windows[:, -1, 1]
    columns["engine_fuel"] /= columns["speed_factor"]
    columns["drag_fuel"] *= columns["speed_factor"] ** 2
    # No break may interrupt a service.
    permitted &= columns["service_time"][:, None] <= columns["break_after"] * (1 + TOLERANCE)
    carrier_co2 = _floats(c.carrier_co2 for c in instance.customers)
    arrays = Arrays(
        instance=instance,
        **columns,
        windows=windows,
        optional=np.array([c.carrier_cost is not None for c in instance.customers], bool),
        carrier_cost=_floats(c.carrier_cost or 0.0 for c in instance.customers)
        + weights.carbon_price * carrier_co2,
        carrier_co2=carrier_co2,
        depot_cost=_floats(
            weights.depot_weight * d.fixed_cost + weights.carbon_price * d.co2 for d in depots
        ),
        forced_open=np.array([d.status == "open" for d in depots]),
        usable=np.array([d.status != "closed" for d in depots]),
        site=np.array([first.setdefault(d.site or g, g) for g, d in enumerate(depots)], np.int64),
        max_depots=instance.rules.max_depots or np.inf,
        vehicle_cost=_floats(weights.vehicle_weight * v.fixed_cost for v in types),
        per_distance=_floats(weights.distance_weight * v.distance_cost for v in types)
        + per_energy * empty,
        per_load_distance=per_energy * by_load / capacity,
        permitted=permitted,
        handling_cost=_floats(
            weights.depot_weight * (d.handling_cost + d.trunk_cost) for d in depots
        )
        + weights.carbon_price * handling_co2,
        per_duration=_floats(weights.vehicle_weight * v.time_cost for v in types),
        per_energy=per_energy,
        least_speed_energy=np.zeros(len(types)),
        max_co2=np.inf if instance.rules.max_co2 is None else instance.rules.max_co2,
        depot_co2=_floats(d.co2 for d in depots),
        handling_co2=handling_co2,
        co2_per_distance=co2 * empty,
        co2_per_load_distance=co2 * by_load / capacity,
        co2_per_energy=co2,
    )
    if arrays.engine_fuel.any() or arrays.drag_fuel.any():
        least = _least_speed_energy(arrays)
        arrays.least_speed_energy[:] = least
        arrays.per_distance[:] += per_energy * least
        arrays.co2_per_distance[:] += co2 * least
    return arrays


def _windows(instance: Instance) -> Floats:
    rows = []
    for customer in instance.customers:
        merged: list[tuple[float, float]] = []
        given = customer.windows or [(customer.earliest, customer.latest)]
        for start, end in sorted(given, key=lambda window: window[0]):
            end = np.inf if end is None else max(start, end - instance.rules.buffer)
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(merged[-1][1], end)
            else:
                merged.append((start, end))
        rows.append(merged)
    most = max(map(len, rows), default=1)
    return np.array([row + row[-1:] * (most - len(row)) for row in rows], float).reshape(
        -1, most, 2
    )


def _least_speed_energy(arrays: Arrays) -> Floats:
    """At one speed for all legs, this is all of it, and the solvers see plain rates by distance."""
    if (speed := arrays.instance.distance.speed) is not None:
        return arrays.engine_fuel / speed + arrays.drag_fuel * speed**2
    legs = (arrays.matrix > 0) & (arrays.matrix < np.inf)
    if not legs.any():
        return np.zeros(arrays.vehicles)
    paces, drags = (part[legs] / arrays.matrix[legs] for part in (arrays.travel_times, arrays.drag))
    rates = zip(arrays.engine_fuel, arrays.drag_fuel, strict=True)
    return _floats((engine * paces + drag * drags).min() for engine, drag in rates)


def _columns(instance: Instance) -> dict[str, Any]:
    """The fields that the solvers take as they stand. A site that lacks one has 0."""
    names = {f.column: f.name for record in TABLES.values() for f in declared(record).values()}
    return {
        column: _floats(vars(row).get(names[column], 0.0) for row in getattr(instance, table))
        for column, table in _COLUMNS.items()
    }


def _floats(values: Iterable[float | None]) -> Floats:
    return np.array([np.inf if value is None else value for value in values], dtype=float)
