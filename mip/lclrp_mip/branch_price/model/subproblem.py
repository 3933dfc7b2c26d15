"""The data of the pricing subproblems, and the cost and feasibility of a route under them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Flags, Floats, Ints, Tour
from lclrp_mip.access import bases, may_serve
from lclrp_mip.branch_price.model.settings import ModelSettings
from lclrp_mip.branch_price.model.timetable import Timetable
from lclrp_mip.counts import ROOM, work
from lclrp_mip.shortest import depot_distances
from lclrp_mip.trips import route_costs
from lclrp_runtime.jit import Table

# So many times the wanted number of levels are accepted if they need no rounding.
_EXACT_LEVELS_FACTOR = 1.2
_REMEMBERED_ROUTES = 100_000


class Subproblem(NamedTuple):
    """There is one pricing subproblem for each depot and vehicle type."""

    depot: int
    vehicle: int


class MainResource(NamedTuple):
    """The resource that orders the labels and indexes their buckets, in integer levels.

    `levels` is each customer's consumption; any positive integers are valid. No elementary route of
    vehicle type k consumes more than `top[k]`.
    """

    levels: Ints
    top: list[int]


class _ByFlow(NamedTuple):
    delivery: bool
    pickup: bool


class _Resource(NamedTuple):
    """On a route of type k, the customers' `sizes` add up to at most `capacities[k]`."""

    sizes: Floats
    capacities: Floats


def _resource(flows: Sequence[Floats], limits: Floats) -> _Resource:
    """The sum of some flows, each of which may fill the whole of a vehicle's limit."""
    capacities = [np.minimum(limits * ROOM, flow.sum()) for flow in flows]
    return _Resource(np.sum(flows, axis=0), np.sum(capacities, axis=0))


def _peak(delivery: Floats, pickup: Floats) -> float:
    return float(delivery.sum() + max(0.0, np.cumsum(pickup - delivery).max()))


def exact_unit(sizes: Floats, capacity: float, levels: int) -> float | None:
    """The sizes' greatest common divisor, if the capacity is at most about `levels` times it."""
    if 0 < capacity < 2**50 and (sizes == sizes.round()).all():
        common = float(np.gcd.reduce(sizes.astype(np.int64)))
        if capacity / common <= _EXACT_LEVELS_FACTOR * levels:
            return common
    return None


def has_resources(arrays: Arrays) -> bool:
    """Whether labels need the resources for time and volume."""
    return arrays.timed or arrays.has_volume


def _most_levels(sizes: Floats, levels: Ints, room: float) -> int:
    """The Dantzig bound of the knapsack problem: the most levels that fit into `room`."""
    order = np.argsort(sizes / levels, kind="stable")
    filled, reached = np.cumsum(sizes[order]), np.cumsum(levels[order])
    whole = int((filled <= room).sum())
    if whole == len(sizes):
        return int(reached[-1])
    unfilled = (filled[whole] - room) / sizes[order[whole]]
    return int(reached[whole] - unfilled * levels[order[whole]] + 1e-6)


@dataclass(frozen=True, eq=False)
class SubproblemData:
    """The instance as pricing sees it, for all depots and vehicle types.

    With `one_load`, the smaller of deliveries and pickups uses no capacity, so a label needs one
    load resource. Unless `true_fuel` is set, its fuel is then charged only for the shortest path
    between depot and customer. Every feasible route stays feasible and costs no more.
    """

    arrays: Arrays
    settings: ModelSettings
    one_load: bool = False
    true_fuel: bool = field(default=False, kw_only=True)

    @cached_property
    def _takes_room(self) -> _ByFlow:
        """Which flows use capacity."""
        picks_more = bool(self.arrays.delivery.sum() < self.arrays.pickup.sum())
        return _ByFlow(not picks_more, picks_more) if self.one_load else _ByFlow(True, True)

    @cached_property
    def delivery(self) -> Floats:
        return self.arrays.delivery * (self.true_fuel or self._takes_room.delivery)

    @cached_property
    def pickup(self) -> Floats:
        return self.arrays.pickup * (self.true_fuel or self._takes_room.pickup)

    @cached_property
    def loads(self) -> tuple[Floats, Floats]:
        """The deliveries and the pickups that use capacity."""
        return self.delivery * self._takes_room.delivery, self.pickup * self._takes_room.pickup

    @cached_property
    def volumes(self) -> tuple[Floats, Floats]:
        """Of deliveries and of pickups. A flow that uses no capacity uses no volume either."""
        arrays, (delivery, pickup) = self.arrays, self.loads
        return (
            arrays.delivery_volume * (delivery.any() or not arrays.delivery.any()),
            arrays.pickup_volume * (pickup.any() or not arrays.pickup.any()),
        )

    @cached_property
    def tables(self) -> dict[Hashable, tuple[Table, ...]]:
        """Pricing's cache of vertex tables, by subproblem. One thread at a time uses each."""
        return {}

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable(self.arrays)

    @cached_property
    def servable(self) -> Flags:
        """By depot, vehicle type and customer, leaving time aside."""
        trips = np.add(*self.shortest)[:, None]
        near = np.isfinite(trips) & (trips <= self.arrays.max_distance[:, None] * ROOM)
        servable: Flags = bases(self.arrays)[:, :, None] & may_serve(self.arrays).T & near
        return servable

    @cached_property
    def route_costs(self) -> Floats:
        """By depot and type. A vehicle that may make several trips has a variable for the rest."""
        return route_costs(self.arrays)

    @cached_property
    def handled(self) -> Floats:
        """The goods on which handling is paid: both flows, also when `one_load`."""
        return self.arrays.delivery + self.arrays.pickup

    @cached_property
    def shortest(self) -> tuple[Floats, Floats]:
        return depot_distances(self.arrays)

    @cached_property
    def direct_load_distance(self) -> Floats:
        """By depot and customer: load times shortest distance, of goods that labels leave out."""
        out, home = (np.where(np.isfinite(way), way, 0.0) for way in self.shortest)
        arrays = self.arrays
        return (arrays.delivery - self.delivery) * out + (arrays.pickup - self.pickup) * home

    @cached_property
    def main_resource(self) -> MainResource:
        settings, sizes = self.settings, self._scarcest.sizes
        usual = self._discretised(settings.levels)
        capacity = self._largest_capacity(self._scarcest)
        long = len(sizes) * capacity > settings.long_route * sizes.sum()
        inflated = max(usual.top) > (1 + settings.inflation) * settings.levels
        fine = self.arrays.timed or long or inflated
        return self._discretised(settings.fine_levels) if fine else usual

    @cached_property
    def coarse_resource(self) -> MainResource:
        """The main resource of heuristic pricing."""
        return self._discretised(self.settings.coarse_levels)

    @cached_property
    def _resources(self) -> list[_Resource]:
        """The candidates for the main resource: weight, and volume and time if limited."""
        lesser, greater = sorted(self.loads, key=np.sum)
        lopsided = lesser.sum() < self.settings.minor_flow_share * greater.sum()
        resources = [_resource([greater] if lopsided else self.loads, self.arrays.capacity)]
        if self.arrays.has_volume:
            resources.append(_resource(self.volumes, self.arrays.volume))
        if self.arrays.timed:
            amounts, shifts = work(self.arrays)
            resources.append(_resource([amounts], shifts))
        return resources

    def _largest_capacity(self, resource: _Resource) -> float:
        return float(resource.capacities[self.arrays.available > 0].max(initial=0.0))

    @cached_property
    def _scarcest(self) -> _Resource:
        """The resource that needs the most vehicles."""
        return max(
            self._resources,
            key=lambda resource: (
                resource.sizes.sum() / (self._largest_capacity(resource) or np.inf)
            ),
        )

    @property
    def weight_is_scarcest(self) -> bool:
        """Whether weight needs more vehicles than volume or time."""
        return self._scarcest is self._resources[0]

    def _discretised(self, count: int) -> MainResource:
        sizes, most = self._scarcest.sizes, self._largest_capacity(self._scarcest)
        unit = exact_unit(sizes, most, count) or most / count or 1.0
        # Only a customer who fits no vehicle can reach the upper limit.
        return self.with_levels(np.clip((sizes / unit).round(), 1, 2 * count).astype(np.int64))

    def with_levels(self, levels: Ints) -> MainResource:
        top = [
            min(
                _most_levels(sizes, levels, capacities[k] * ROOM)
                for sizes, capacities in self._resources
            )
            for k in range(self.arrays.vehicles)
        ]
        return MainResource(levels, top)

    def cost(self, tour: Tour) -> float:
        return float(self.route_costs[tour.depot, tour.vehicle] + self._running(self.arrays, tour))

    @cached_property
    def co2(self) -> Callable[[Tour], float]:
        """Each new master asks for that of all its routes."""
        return lru_cache(_REMEMBERED_ROUTES)(partial(self._running, self.arrays.emissions))

    def _running(self, arrays: Arrays, tour: Tour) -> float:
        stops, k = list(tour.stops), tour.vehicle
        depot = arrays.customers + tour.depot
        legs = self.arrays.matrix[[depot, *stops], [*stops, depot]]
        # The way home is summed on its own. Taken as a difference, it would be lost to rounding
        # after a very long first leg.
        driven, homeward = legs.cumsum(), legs[:0:-1].cumsum()[::-1]
        length = driven[-1]
        load_distance = self.delivery[stops] @ driven[:-1] + self.pickup[stops] @ homeward
        load_distance += self.direct_load_distance[tour.depot, stops].sum()
        running = arrays.per_distance[k] * length + arrays.per_load_distance[k] * load_distance
        if arrays.handling_cost[tour.depot]:
            running += arrays.handling_cost[tour.depot] * self.handled[stops].sum()
        if arrays.by_speed:
            by_speed = self.arrays.speed_energy[k, [depot, *stops], [*stops, depot]]
            running += arrays.per_energy[k] * by_speed.sum()
        if arrays.per_duration[k]:
            running += arrays.per_duration[k] * self.timetable.duration(tour)
        return float(running)

    def fits(self, tour: Tour) -> bool:
        """Whether the route keeps the site rules and all limits of its own."""
        arrays, stops, k = self.arrays, list(tour.stops), tour.vehicle
        if not self.servable[tour.depot, k, stops].all():
            return False
        depot = arrays.customers + tour.depot
        if arrays.matrix[[depot, *stops], [*stops, depot]].sum() > arrays.max_distance[k] * ROOM:
            return False
        if arrays.timed:
            duration = self.timetable.duration(tour)
            if duration == np.inf or duration > arrays.max_duration[k] * ROOM:
                return False
        delivered, picked = self.volumes
        if arrays.has_volume and _peak(delivered[stops], picked[stops]) > arrays.volume[k] * ROOM:
            return False
        delivered, picked = self.loads
        return bool(_peak(delivered[stops], picked[stops]) <= arrays.capacity[k] * ROOM)
