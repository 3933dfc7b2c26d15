"""Every feasible route of a day, in its cheapest order for its depot, vehicle type and stops.

Where CO2 is limited, every order that no other beats in both cost and CO2 is kept.

All paths from a depot grow together, one stop at a time. A path is dropped only for a limit that
more stops cannot mend, so the roads need not keep the triangle inequality.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Flags, Floats, Ints, Tour
from lclrp_instances.instance import TOLERANCE
from lclrp_instances.plan import Plan
from lclrp_mip.access import bases
from lclrp_runtime.clock import Clock
from lclrp_verify.check import check

# Shares of a limit. The verifier adds up in another order, so between the two it has to be asked.
_SURELY_WITHIN, _SURELY_BEYOND = 1 + TOLERANCE - 1e-13, 1 + TOLERANCE + 1e-13


class Figures(NamedTuple):
    """Of a route. `co2` is 0 in a list that does not heed it."""

    cost: float
    co2: float


class _Paths(NamedTuple):
    """An entry for each path, as it leaves its last site."""

    sites: Ints
    # A bit for each customer.
    members: Ints
    length: Floats
    load_distance: Floats
    delivery: Floats
    pickup: Floats
    peak_load: Floats
    pickup_volume: Floats
    peak_volume: Floats
    # Driving and service, without waiting.
    work: Floats
    # The time, if it left as the depot opened, and the greatest share of a deadline that it took.
    time: Floats
    lateness: Floats
    # The first departure with which it never waits, and the last that keeps every window.
    unhindered: Floats
    last_departure: Floats

    def only(self, which: Ints | Flags) -> "_Paths":
        return _Paths._make(column[which] for column in self)


def listed_routes(arrays: Arrays, clock: Clock, by_co2: bool = False) -> dict[Tour, Figures] | None:
    """None if the clock runs out."""
    routes: dict[Tour, Figures] = {}
    for depot, based in enumerate(bases(arrays)):
        if based.any():
            routes |= _Lister(arrays, depot, np.flatnonzero(based), clock, by_co2).routes()
        if clock.expired:
            return None
    return _undominated(arrays, routes)


def _undominated(arrays: Arrays, routes: dict[Tour, Figures]) -> dict[Tour, Figures]:
    """A type that is hired and cannot run short replaces any that is no cheaper and no cleaner."""
    owned = np.array([bool(vehicle.standing_cost) for vehicle in arrays.instance.vehicle_types])
    at_will = (~owned & (arrays.available >= arrays.customers)).tolist()
    kept = {}
    cleanest: dict[tuple[int, frozenset[int]], float] = {}
    for tour in sorted(routes, key=routes.__getitem__):
        if routes[tour].co2 < cleanest.get(job := (tour.depot, frozenset(tour.stops)), np.inf):
            kept[tour] = routes[tour]
            if at_will[tour.vehicle]:
                cleanest[job] = routes[tour].co2
    return kept


class _Lister:
    def __init__(
        self, arrays: Arrays, depot: int, vehicles: Ints, clock: Clock, by_co2: bool
    ) -> None:
        self._arrays, self._depot, self._vehicles, self._clock = arrays, depot, vehicles, clock
        self._by_co2 = by_co2
        self._home = arrays.customers + depot
        bits = 1 << np.arange(arrays.customers)
        self._barred = bits @ ~arrays.permitted[: arrays.customers, vehicles]
        # By site.
        self._bits = np.pad(bits, (0, arrays.depots))
        goods = [arrays.delivery, arrays.pickup, arrays.delivery_volume, arrays.pickup_volume]
        self._goods = np.pad(goods, ((0, 0), (0, arrays.depots)))

    def routes(self) -> Iterator[tuple[Tour, Figures]]:
        arrays = self._arrays
        paths = _Paths._make(np.zeros(1) for _ in _Paths._fields)._replace(
            sites=np.array([[self._home]]),
            members=np.zeros(1, np.int64),
            time=arrays.earliest[[self._home]],
            last_departure=np.full(1, np.inf),
        )
        for _ in range(arrays.customers):
            unvisited = (paths.members[:, None] & self._bits[: arrays.customers]) == 0
            roads = np.isfinite(arrays.matrix[paths.sites[:, -1], : arrays.customers])
            parents, stops = np.nonzero(unvisited & roads)
            paths = self._extended(paths.only(parents), stops)
            paths = paths.only(self._strain(paths, paths.work).min(axis=0) <= _SURELY_BEYOND)
            if self._clock.expired or not len(paths.members):
                return
            ending = paths.only(np.isfinite(arrays.matrix[paths.sites[:, -1], self._home]))
            yield from self._best(self._extended(ending, np.full(len(ending.members), self._home)))

    def _extended(self, paths: _Paths, to: Ints) -> _Paths:
        arrays, origin = self._arrays, paths.sites[:, -1]
        leg, drive = arrays.matrix[origin, to], arrays.travel_times[origin, to]
        earliest, latest, service = arrays.earliest[to], arrays.latest[to], arrays.service_time[to]
        delivery, pickup, delivery_volume, pickup_volume = (goods[to] for goods in self._goods)
        length, before = paths.length + leg, paths.work + drive
        start = np.maximum(paths.time + drive, earliest)
        pickup, pickup_volume = paths.pickup + pickup, paths.pickup_volume + pickup_volume
        return _Paths(
            sites=np.column_stack([paths.sites, to]),
            members=paths.members | self._bits[to],
            length=length,
            # The new delivery has been on board all the way.
            load_distance=paths.load_distance + delivery * length + paths.pickup * leg,
            delivery=paths.delivery + delivery,
            pickup=pickup,
            peak_load=np.maximum(paths.peak_load + delivery, pickup),
            pickup_volume=pickup_volume,
            peak_volume=np.maximum(paths.peak_volume + delivery_volume, pickup_volume),
            work=before + service,
            time=start + service,
            lateness=np.fmax(paths.lateness, _share(start, latest)),
            unhindered=np.maximum(paths.unhindered, earliest - before),
            last_departure=np.minimum(paths.last_departure, latest - before),
        )

    def _strain(self, paths: _Paths, duration: Floats) -> Floats:
        """By vehicle type and path: the greatest share that it takes of any limit."""
        arrays = self._arrays
        strain = np.where(paths.members & self._barred[:, None], np.inf, paths.lateness)
        for amounts, limits in (
            (paths.peak_load, arrays.capacity),
            (paths.peak_volume, arrays.volume),
            (paths.length, arrays.max_distance),
            (duration, arrays.max_duration),
        ):
            strain = np.fmax(strain, _share(amounts, limits[self._vehicles, None]))
        return strain

    def _best(self, routes: _Paths) -> Iterator[tuple[Tour, Figures]]:
        arrays, depot = self._arrays, self._depot
        departure = np.maximum(arrays.earliest[self._home], routes.last_departure)
        duration = routes.work + np.maximum(0.0, routes.unhindered - departure)
        strains = self._strain(routes, duration)
        room = arrays.depot_capacity[depot] * _SURELY_BEYOND
        strains[:, np.maximum(routes.delivery, routes.pickup) > room] = np.inf

        def tour(vehicle: int, row: int) -> Tour:
            return Tour(depot, vehicle, tuple(routes.sites[row, 1:-1].tolist()))

        for vehicle, strain in zip(self._vehicles.tolist(), strains, strict=True):
            fits = strain <= _SURELY_BEYOND
            for row in np.flatnonzero(fits & (strain > _SURELY_WITHIN)).tolist():
                fits[row] = not self._clock.expired and _passes(arrays, tour(vehicle, row))
            rows = np.flatnonzero(fits)
            rates = (arrays, arrays.emissions) if self._by_co2 else (arrays,)
            figures = np.zeros((2, len(rows)))
            figures[: len(rates)] = self._costs(rates, vehicle, routes, duration, rows)
            for at in _efficient(routes.members[rows], figures):
                yield tour(vehicle, rows[at]), Figures(*figures[:, at].tolist())

    def _costs(
        self, rates: Sequence[Arrays], vehicle: int, routes: _Paths, duration: Floats, rows: Ints
    ) -> list[Floats]:
        """Of these rows, at each set of rates."""
        by_speed = 0.0
        if self._arrays.by_speed:
            sites = routes.sites[rows]
            by_speed = self._arrays.speed_energy[vehicle][sites[:, :-1], sites[:, 1:]].sum(axis=1)
        return [
            (
                each.vehicle_cost[vehicle]
                + each.per_distance[vehicle] * routes.length
                + each.per_load_distance[vehicle] * routes.load_distance
                + each.per_duration[vehicle] * duration
                + each.handling_cost[self._depot] * (routes.delivery + routes.pickup)
            )[rows]
            + each.per_energy[vehicle] * by_speed
            for each in rates
        ]


def _efficient(members: Ints, figures: Floats) -> Iterator[int]:
    """For each set of members: the cheapest, then the cheapest that emits less, and so on."""
    left = np.arange(len(members))
    while len(left):
        best = left
        for figure in figures:
            least = np.full(members.max() + 1, np.inf)
            np.minimum.at(least, members[best], figure[best])
            best = best[figure[best] == least[members[best]]]
        yield from best[np.unique(members[best], return_index=True)[1]].tolist()
        # `least` now holds the CO2 of those.
        left = left[figures[1, left] < least[members[left]]]


def _share(amounts: Floats, limits: Floats) -> Floats:
    """NaN for none of a limit of 0, which `fmax` passes over."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return amounts / limits


def _passes(arrays: Arrays, tour: Tour) -> bool:
    verdict = check(arrays.instance, Plan(routes=arrays.routes([tour])))
    return all(violation.subject != "route 1" for violation in verdict.violations)
