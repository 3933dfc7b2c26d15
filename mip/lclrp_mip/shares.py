"""The share of its route's cost that a customer is sure to cause, from geometry alone.

docs/branch-and-price.md has the argument.
"""

from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.access import bases, least_durations, may_serve
from lclrp_mip.counts import ROOM, Demand, other_demands
from lclrp_mip.shortest import depot_distances, depot_times, leg_lengths, leg_times


class Ways(NamedTuple):
    """Lower bounds in distance or in time: by depot and customer, and each customer's own legs."""

    out: Floats
    back: Floats
    legs: Floats


class Shares:
    """For arrays in which each vehicle makes one trip."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays, distances = arrays, depot_distances(arrays)
        self.lengths, self._times = Ways(*distances, leg_lengths(arrays)), None
        if arrays.timed:
            self._times = Ways(*depot_times(arrays, distances), leg_times(arrays))

    def table(
        self, radial: float, surcharges: Floats | float = 0.0, radius: Floats | float = 0.0
    ) -> Floats:
        """By depot and customer, on the cheapest type; infinite if no type can serve it from there.

        `radial` weights the bound on length from round trips against that from shortest legs. The
        shares hold for routes that pay `surcharges`, by depot and type, and are at least `radius`
        long, by depot.
        """
        arrays, lengths, times = self._arrays, self.lengths, self._times
        reachable = np.isfinite(lengths.out + lengths.back + lengths.legs)
        if times is not None:
            reachable &= np.isfinite(times.out + times.back)
            trips = np.where(reachable, times.out + times.back, 0.0)
        out, back, legs = (np.where(reachable, part, 0.0) for part in lengths)
        least = np.maximum(out + back, np.reshape(radius, (-1, 1)))
        reachable &= np.isfinite(least)
        least = np.where(reachable, least, 0.0)
        fixed = np.atleast_2d(arrays.vehicle_cost + surcharges)
        shares, based, carried = np.full(out.shape, np.inf), bases(arrays), may_serve(arrays)
        amount = max(arrays.delivery, arrays.pickup, key=np.sum)
        demands = [Demand(amount, arrays.capacity), *other_demands(arrays)]
        for k in np.flatnonzero(arrays.available > 0).tolist():
            filled = _filled(demands, k)
            share = filled * (fixed[:, [k]] + radial * arrays.per_distance[k] * least)
            share += (1 - radial) * arrays.per_distance[k] * legs
            share += arrays.per_load_distance[k] * (arrays.delivery * out + arrays.pickup * back)
            serves = reachable & based[:, k, None] & carried[:, k]
            serves &= least <= arrays.max_distance[k] * ROOM
            if times is not None:
                speed = arrays.speed_factor[k]
                durations = least_durations(arrays, k, times.out / speed, times.back / speed)
                driving = (radial * filled * trips + (1 - radial) * times.legs) / speed
                stopping = arrays.service_time[: arrays.customers]
                share += arrays.per_duration[k] * (stopping + driving)
                serves &= np.isfinite(durations) & (durations <= arrays.max_duration[k] * ROOM)
            shares = np.where(serves, np.minimum(shares, share), shares)
        shares += np.outer(arrays.handling_cost, arrays.delivery + arrays.pickup)
        return shares


def _filled(demands: list[Demand], vehicle: int) -> Floats:
    """Each customer's share of a vehicle, by the demand that needs the most vehicles.

    On any route, the shares add up to at most 1.
    """
    n = len(demands[0].amounts)
    shares = [
        np.minimum(amounts / (room[vehicle] * ROOM), 1.0)
        for amounts, room in demands
        if amounts.any() and 0 < room[vehicle] < np.inf
    ]
    return max(shares, key=np.sum, default=np.full(n, 1 / n))
