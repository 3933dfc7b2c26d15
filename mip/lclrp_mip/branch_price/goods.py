"""The routes that a master problem knows: the instance's own, or a relaxation with one flow."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.access import bases, carriers
from lclrp_mip.branch_price.settings import PRICING
from lclrp_mip.branch_price.timetable import Timetable
from lclrp_mip.counts import ROOM, work
from lclrp_mip.shortest import depot_distances
from lclrp_runtime.jit import Table


class Scale(NamedTuple):
    """Whole-number sizes of the customers, which order the labels; any positive ones are correct.

    On vehicle type k, no route without repeated visits adds up to more than `top[k]`.
    """

    levels: Ints
    top: list[int]


class _Sizes(NamedTuple):
    """On type k, the sizes of a route's customers add up to at most `rooms[k]`."""

    sizes: Floats
    rooms: Floats


def _sizes(flows: Sequence[Floats], limits: Floats) -> _Sizes:
    """For flows that each have the whole of a limit to themselves."""
    rooms = [np.minimum(limits * ROOM, flow.sum()) for flow in flows]
    return _Sizes(np.sum(flows, axis=0), np.sum(rooms, axis=0))


def _peak(delivery: Floats, pickup: Floats) -> float:
    return float(delivery.sum() + max(0.0, np.cumsum(pickup - delivery).max()))


def has_resources(arrays: Arrays) -> bool:
    """Whether labels must keep time and volume."""
    return arrays.timed or arrays.has_volume


def _knapsack(sizes: Floats, levels: Ints, room: float) -> int:
    order = np.argsort(sizes / levels, kind="stable")
    filled, reached = np.cumsum(sizes[order]), np.cumsum(levels[order])
    whole = int((filled <= room).sum())
    if whole == len(sizes):
        return int(reached[-1])
    unfilled = (filled[whole] - room) / sizes[order[whole]]
    return int(reached[whole] - unfilled * levels[order[whole]] + 1e-6)


@dataclass(frozen=True, eq=False)
class Goods:
    """What rides on the vehicle.

    When `relaxed`, the smaller flow takes no room. Unless it still `burns_fuel` as in truth, it is
    also charged for the shortest way only. Every real route stays feasible and costs no more, so
    bounds stay true, and labels have one load.
    """

    arrays: Arrays
    relaxed: bool
    burns_fuel: bool = field(default=False, kw_only=True)

    @cached_property
    def _takes_room(self) -> tuple[bool, bool]:
        """Of deliveries and of pickups."""
        picks_more = bool(self.arrays.delivery.sum() < self.arrays.pickup.sum())
        return (not picks_more, picks_more) if self.relaxed else (True, True)

    @cached_property
    def delivery(self) -> Floats:
        return self.arrays.delivery * (self.burns_fuel or self._takes_room[0])

    @cached_property
    def pickup(self) -> Floats:
        return self.arrays.pickup * (self.burns_fuel or self._takes_room[1])

    @cached_property
    def loads(self) -> tuple[Floats, Floats]:
        """The deliveries and pickups that take room."""
        return self.delivery * self._takes_room[0], self.pickup * self._takes_room[1]

    @cached_property
    def volumes(self) -> tuple[Floats, Floats]:
        """Of deliveries and pickups. A flow whose weight takes no room has no volume either."""
        arrays, (delivery, pickup) = self.arrays, self.loads
        return (
            arrays.delivery_volume * (delivery.any() or not arrays.delivery.any()),
            arrays.pickup_volume * (pickup.any() or not arrays.pickup.any()),
        )

    @cached_property
    def tables(self) -> dict[Hashable, tuple[Table, ...]]:
        """What pricing has laid out for each depot and type. One thread at a time works on each."""
        return {}

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable(self.arrays)

    @cached_property
    def servable(self) -> NDArray[np.bool_]:
        """By depot, vehicle type and customer, leaving time aside."""
        trips = np.add(*self.shortest)[:, None]
        near = np.isfinite(trips) & (trips <= self.arrays.max_distance[:, None] * ROOM)
        servable: NDArray[np.bool_] = (
            bases(self.arrays)[:, :, None] & carriers(self.arrays).T & near
        )
        return servable

    @cached_property
    def handling(self) -> Floats:
        """By depot and customer. It is paid on both flows, also when `relaxed`."""
        return np.outer(self.arrays.handling_cost, self.arrays.delivery + self.arrays.pickup)

    @cached_property
    def shortest(self) -> tuple[Floats, Floats]:
        return depot_distances(self.arrays)

    @cached_property
    def direct_load_distance(self) -> Floats:
        """Load times distance of the dropped flow, by depot and customer."""
        out, home = (np.where(np.isfinite(way), way, 0.0) for way in self.shortest)
        arrays = self.arrays
        return (arrays.delivery - self.delivery) * out + (arrays.pickup - self.pickup) * home

    @cached_property
    def scales(self) -> dict[bool, Scale]:
        """The coarse scale (True) makes the heuristic searches quick."""
        scale, sizes = self._scale(PRICING.levels), self._scarcest.sizes
        most = self._roomiest(self._scarcest)
        long = len(sizes) * most > PRICING.long_route * sizes.sum()
        inflated = max(scale.top) > (1 + PRICING.inflation) * PRICING.levels
        if self.arrays.timed or long or inflated:
            scale = self._scale(PRICING.fine_levels)
        return {False: scale, True: self._scale(PRICING.coarse_levels)}

    @cached_property
    def _kinds(self) -> list[_Sizes]:
        """Weight, and volume and work where they are limited."""
        lesser, greater = sorted(self.loads, key=np.sum)
        lopsided = lesser.sum() < PRICING.lopsided * greater.sum()
        kinds = [_sizes([greater] if lopsided else self.loads, self.arrays.capacity)]
        if self.arrays.has_volume:
            kinds.append(_sizes(self.volumes, self.arrays.volume))
        if self.arrays.timed:
            amounts, shifts = work(self.arrays)
            kinds.append(_sizes([amounts], shifts))
        return kinds

    def _roomiest(self, kind: _Sizes) -> float:
        return float(kind.rooms[self.arrays.available > 0].max(initial=0.0))

    @cached_property
    def _scarcest(self) -> _Sizes:
        """The kind that needs the most vehicles."""
        return max(
            self._kinds, key=lambda kind: kind.sizes.sum() / (self._roomiest(kind) or np.inf)
        )

    @property
    def is_heavy(self) -> bool:
        """Whether weight needs more vehicles than volume or work."""
        return self._scarcest is self._kinds[0]

    def _scale(self, count: int) -> Scale:
        sizes, most = self._scarcest.sizes, self._roomiest(self._scarcest)
        unit = most / count or 1.0
        if 0 < most < 2**50 and (sizes == sizes.round()).all():
            common = float(np.gcd.reduce(sizes.astype(np.int64)))
            unit = common if most / common <= PRICING.exact_levels_factor * count else unit
        # Only a customer who fits no vehicle can reach the upper limit.
        return self.scale_of(np.clip((sizes / unit).round(), 1, 2 * count).astype(np.int64))

    def scale_of(self, levels: Ints) -> Scale:
        top = [
            min(_knapsack(sizes, levels, rooms[k] * ROOM) for sizes, rooms in self._kinds)
            for k in range(self.arrays.vehicles)
        ]
        return Scale(levels, top)

    def cost(self, tour: Tour) -> float:
        arrays, stops, k = self.arrays, list(tour.stops), tour.vehicle
        depot = arrays.customers + tour.depot
        legs = arrays.matrix[[depot, *stops], [*stops, depot]]
        # The way home is summed on its own. Taken as a difference, it would be lost to rounding
        # after a very long first leg.
        driven, homeward = legs.cumsum(), legs[:0:-1].cumsum()[::-1]
        length = driven[-1]
        load_distance = self.delivery[stops] @ driven[:-1] + self.pickup[stops] @ homeward
        load_distance += self.direct_load_distance[tour.depot, stops].sum()
        running = arrays.per_distance[k] * length + arrays.per_load_distance[k] * load_distance
        if arrays.handling_cost[tour.depot]:
            running += self.handling[tour.depot, stops].sum()
        if arrays.per_duration[k]:
            running += arrays.per_duration[k] * self.timetable.duration(tour)
        return float(arrays.vehicle_cost[k] + running)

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
