"""Times as pricing sees them.

The time of a customer is the start of its service, so a step from i to j takes the service at i
and the drive. Every latest time and longest duration is widened by `ROOM`.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.branch_price.settings import PRICING
from lclrp_mip.counts import ROOM
from lclrp_mip.shortest import all_paths, depot_paths


class Times(NamedTuple):
    """For the routes of one depot and vehicle type, by node; the depot is the last.

    `step[i, j]` is the time from i to j, and `toll[i, j]` its cost, which is infinite if no route
    can take that arc. `out` and `home` are the least times from and to the depot. No route serves
    a customer before `soonest` or after `last`.
    """

    step: Floats
    toll: Floats
    out: Floats
    home: Floats
    opens: Floats
    closes: Floats
    soonest: Floats
    last: Floats


class Timetable:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self._steps = arrays.travel_times + arrays.service_time[:, None]
        self._opens, self._closes = arrays.earliest, arrays.latest * ROOM
        if not arrays.timed:
            # Only volume has brought pricing here, and times would split labels for nothing.
            self._steps = np.where(np.isinf(self._steps), np.inf, 0.0)
            self._opens = np.zeros(len(self._opens))
        self._out, self._home = depot_paths(self._steps, arrays.customers)
        self._kept: dict[tuple[int, int], Times] = {}

    def times(self, depot: int, vehicle: int) -> Times:
        """Not by `lru_cache`, whose cycle of references would keep a zone's tables in memory."""
        if (times := self._kept.get((depot, vehicle))) is None:
            if len(self._kept) >= PRICING.kept_timetables:
                self._kept.clear()
            times = self._kept[depot, vehicle] = self._times(depot, vehicle)
        return times

    def _times(self, depot: int, vehicle: int) -> Times:
        arrays = self._arrays
        sites = np.append(np.arange(arrays.customers), arrays.customers + depot)
        step = self._steps[np.ix_(sites, sites)]
        opens, closes = self._opens[sites], self._closes[sites]
        ways = np.pad([self._out[depot], self._home[depot]], ((0, 0), (0, 1)))
        reached = np.isfinite(ways).all(axis=0)
        out, home = np.where(reached, ways, 0.0)
        soonest, last = np.maximum(opens, opens[-1] + out), np.minimum(closes, closes[-1] - home)
        reached &= soonest <= last
        usable = np.isfinite(step) & reached & reached[:, None] & (soonest[:, None] + step <= last)
        # With the waiting that is left even if i is served as late as it can be.
        taken = np.maximum(step, opens - last[:, None])
        usable &= out[:, None] + taken + home <= arrays.max_duration[vehicle] * ROOM
        step = np.where(usable, step, 0.0)
        toll = np.where(usable, arrays.per_duration[vehicle] * step, np.inf)
        return Times(step, toll, out, home, opens, closes, soonest, last)

    def duration(self, tour: Tour) -> float:
        """Of a route that leaves as late as it can. Infinite if it is late somewhere."""
        depot = self._arrays.customers + tour.depot
        sites = [*tour.stops, depot]
        steps = self._steps[[depot, *tour.stops], sites].tolist()
        windows = zip(self._opens[sites].tolist(), self._closes[sites].tolist(), strict=True)
        earliest, latest, duration = float(self._opens[depot]), float(self._closes[depot]), 0.0
        for step, (opens, closes) in zip(steps, windows, strict=True):
            duration += step + max(0.0, opens - (latest + step))
            earliest, latest = max(earliest + step, opens), min(max(latest + step, opens), closes)
            if earliest > closes:
                return math.inf
        return duration

    def remoteness(self) -> Floats:
        """Between customers: the distance and some of the waiting. Infinite if j cannot follow."""
        n = self._arrays.customers
        lengths, steps = self._arrays.matrix[:n, :n], self._steps[:n, :n]
        opens, closes, roads = self._opens[:n], self._closes[:n], np.isfinite(lengths)
        speed = lengths[roads].sum() / (self._arrays.travel_times[:n, :n][roads].sum() or np.inf)
        waiting = np.maximum(0.0, opens - (closes[:, None] + steps))
        remoteness = lengths + PRICING.waiting_weight * speed * waiting
        return np.where(opens[:, None] + steps <= closes, remoteness, np.inf)

    def returns(self) -> NDArray[np.bool_]:
        """At `[i, j]`: whether a path has time to go from customer j to i, and to j again."""
        n = self._arrays.customers
        paths, opens, closes = all_paths(self._steps[:n, :n]), self._opens[:n], self._closes[:n]
        between = np.maximum(opens + paths.T, opens[:, None])
        return (between <= closes[:, None]) & (between + paths <= closes)
