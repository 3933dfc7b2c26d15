"""The routes that a master problem knows: the instance's own, or a relaxation with one flow."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.branch_price.settings import PRICING
from lclrp_mip.counts import ROOM
from lclrp_mip.shortest import depot_distances


class Scale(NamedTuple):
    """Whole-number sizes of the customers, which order the labels; any positive ones are correct.

    On vehicle type k, no route without repeated visits adds up to more than `top[k]`.
    """

    levels: Ints
    top: list[int]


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

    When `relaxed`, the smaller flow takes no room and is charged for the shortest way only. Every
    real route stays feasible and costs no more, so bounds stay true, and labels have one load.
    """

    arrays: Arrays
    relaxed: bool

    @cached_property
    def delivery(self) -> Floats:
        dropped = self.relaxed and self.arrays.delivery.sum() < self.arrays.pickup.sum()
        return self.arrays.delivery * (not dropped)

    @cached_property
    def pickup(self) -> Floats:
        return self.arrays.pickup * (not (self.relaxed and self.delivery.any()))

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
        return {False: self._scale(PRICING.levels), True: self._scale(PRICING.coarse_levels)}

    def _scale(self, count: int) -> Scale:
        largest = self.arrays.capacity[self.arrays.available > 0].max(initial=0.0)
        sizes, most = self.delivery + self.pickup, self._room(largest)
        unit = most / count or 1.0
        if 0 < most < 2**50 and (sizes == sizes.round()).all():
            common = float(np.gcd.reduce(sizes.astype(np.int64)))
            unit = common if most / common <= PRICING.exact_levels_factor * count else unit
        # Only a customer who fits no vehicle can reach the upper limit.
        levels = np.clip((sizes / unit).round(), 1, 2 * count).astype(np.int64)
        rooms = [self._room(capacity) * ROOM for capacity in self.arrays.capacity]
        return Scale(levels, [_knapsack(sizes, levels, room) for room in rooms])

    def _room(self, capacity: float) -> float:
        return float(sum(min(capacity * ROOM, flow.sum()) for flow in (self.delivery, self.pickup)))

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
        return float(arrays.vehicle_cost[k] + running)

    def fits(self, tour: Tour) -> bool:
        stops = list(tour.stops)
        gained = np.cumsum(self.pickup[stops] - self.delivery[stops])
        peak = self.delivery[stops].sum() + max(0.0, gained.max())
        return bool(peak <= self.arrays.capacity[tour.vehicle] * ROOM)
