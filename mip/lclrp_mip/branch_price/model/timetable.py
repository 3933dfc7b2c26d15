"""Travel times and time windows, as pricing sees them.

A customer's time is the start of its service, so arc (i, j) takes the service at i plus the drive.
Every latest time and longest duration is widened by `ROOM`.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Flags, Floats, Ints, Tour
from lclrp_mip.counts import ROOM
from lclrp_mip.shortest import all_paths, depot_paths

# Subproblems whose times are cached. Each takes 1.4 MB at 300 customers.
_MOST_CACHED = 100
# The weight of waiting in the proximity measure, as published.
_WAITING_WEIGHT = 0.2


class Times(NamedTuple):
    """Of one subproblem, by vertex; the depot is the last.

    `step[i, j]` is an arc's time. `cost[i, j]` is the cost of that time, and infinite if the
    windows or `max_duration` rule the arc out. `out` and `home` are the shortest times from and to
    the depot. `opens` and `closes` span a vertex's windows, and `soonest` and `last` are that span,
    tightened by those times. `windows` is laid out as in `Arrays`, and `counts` has their numbers.
    """

    step: Floats
    cost: Floats
    out: Floats
    home: Floats
    opens: Floats
    closes: Floats
    soonest: Floats
    last: Floats
    windows: Floats
    counts: Ints
    release: Floats


class _Roads(NamedTuple):
    """At one speed: each arc's time, and the shortest times by depot and customer."""

    steps: Floats
    out: Floats
    home: Floats


# A path's least duration, and the first and last start of its last service with that duration.
_Schedule = tuple[float, float, float]


def _undominated(schedules: list[_Schedule]) -> list[_Schedule]:
    kept: list[_Schedule] = []
    for duration, earliest, latest in sorted(schedules):
        if not any(e <= earliest and d + latest <= duration + f for d, e, f in kept):
            kept.append((duration, earliest, latest))
    return kept


class Timetable:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        # Untimed labels have resources only for volume. Zero times keep dominance strong.
        self._opens, self._closes = arrays.earliest * arrays.timed, arrays.latest * ROOM
        self._release = arrays.release * arrays.timed
        spans = np.column_stack([self._opens, self._closes])[:, None]
        self._windows = spans.repeat(arrays.windows.shape[1], axis=1)
        if arrays.windows.shape[1] > 1:
            self._windows[: arrays.customers] = arrays.windows * [1.0, ROOM]
        self._counts = 1 + (np.diff(self._windows[..., 0], axis=1) > 0).sum(axis=1)
        self._by_speed: dict[float, _Roads] = {}
        self._kept: dict[tuple[int, int], Times] = {}

    def _roads(self, speed: float) -> _Roads:
        if speed not in self._by_speed:
            arrays = self._arrays
            steps = arrays.travel_times / speed + arrays.service_time[:, None]
            if not arrays.timed:
                steps = np.where(np.isinf(steps), np.inf, 0.0)
            self._by_speed[speed] = _Roads(steps, *depot_paths(steps, arrays.customers))
        return self._by_speed[speed]

    @property
    def _quickest(self) -> Floats:
        """The arcs' times between customers, on the fastest type."""
        n = self._arrays.customers
        return self._roads(self._arrays.speed_factor.max()).steps[:n, :n]

    def _hours(self, depot: int, vehicle: int) -> tuple[float, float]:
        arrays, site = self._arrays, self._arrays.customers + depot
        return (
            float(max(self._opens[site], arrays.shift_start[vehicle] * arrays.timed)),
            float(min(self._closes[site], arrays.shift_end[vehicle] * ROOM)),
        )

    @cached_property
    def _listed(self) -> list[list[list[float]]]:
        """Each customer's windows."""
        return [
            own[:count].tolist() for own, count in zip(self._windows, self._counts, strict=True)
        ]

    def times(self, depot: int, vehicle: int) -> Times:
        """Not by `lru_cache`, whose cycle of references would keep a zone's tables in memory."""
        if (times := self._kept.get((depot, vehicle))) is None:
            if len(self._kept) >= _MOST_CACHED:
                self._kept.clear()
            times = self._kept[depot, vehicle] = self._times(depot, vehicle)
        return times

    def _times(self, depot: int, vehicle: int) -> Times:
        arrays, roads = self._arrays, self._roads(self._arrays.speed_factor[vehicle])
        sites = np.append(np.arange(arrays.customers), arrays.customers + depot)
        step, windows = roads.steps[np.ix_(sites, sites)], self._windows[sites]
        windows[-1] = self._hours(depot, vehicle)
        opens, closes, release = windows[:, 0, 0], windows[:, -1, 1], self._release[sites]
        ways = np.pad([roads.out[depot], roads.home[depot]], ((0, 0), (0, 1)))
        reached = np.isfinite(ways).all(axis=0)
        out, home = np.where(reached, ways, 0.0)
        soonest = np.maximum(opens, np.maximum(opens[-1], release) + out)
        last = np.minimum(closes, closes[-1] - home)
        reached &= soonest <= last
        usable = np.isfinite(step) & reached & reached[:, None] & (soonest[:, None] + step <= last)
        # The arc's time, with the waiting that remains even if i is served as late as it can be.
        taken = np.maximum(step, opens - last[:, None])
        usable &= out[:, None] + taken + home <= arrays.max_duration[vehicle] * ROOM
        step = np.where(usable, step, 0.0)
        cost = np.where(usable, arrays.per_duration[vehicle] * step, np.inf)
        counts = self._counts[sites]
        return Times(step, cost, out, home, opens, closes, soonest, last, windows, counts, release)

    def duration(self, tour: Tour) -> float:
        """Of a route that leaves as late as it can. Infinite if it is late somewhere."""
        depot, stops = self._arrays.customers + tour.depot, list(tour.stops)
        roads = self._roads(self._arrays.speed_factor[tour.vehicle])
        steps = roads.steps[[depot, *stops], [*stops, depot]].tolist()
        begins, ends = self._hours(tour.depot, tour.vehicle)
        schedules = [(0.0, max(begins, float(self._release[stops].max())), ends)]
        all_windows = [*(self._listed[stop] for stop in stops), [[begins, ends]]]
        for step, windows in zip(steps, all_windows, strict=True):
            schedules = [
                (
                    duration + (step + max(0.0, opens - (latest + step))),
                    max(earliest + step, opens),
                    min(max(latest + step, opens), closes),
                )
                for duration, earliest, latest in schedules
                for opens, closes in windows
                if earliest + step <= closes >= opens
            ]
            if len(schedules) > 1:
                schedules = _undominated(schedules)
        return min(schedules)[0] if schedules else math.inf

    def proximity(self) -> Floats:
        """Between customers: distance plus weighted unavoidable waiting (Vidal et al., 2013).

        It is infinite where the windows rule the arc out.
        """
        n = self._arrays.customers
        lengths, steps = self._arrays.matrix[:n, :n], self._quickest
        opens, closes, roads = self._opens[:n], self._closes[:n], np.isfinite(lengths)
        speed = lengths[roads].sum() / (self._arrays.travel_times[:n, :n][roads].sum() or np.inf)
        waiting = np.maximum(0.0, opens - (closes[:, None] + steps))
        proximity = lengths + _WAITING_WEIGHT * speed * waiting
        return np.where(opens[:, None] + steps <= closes, proximity, np.inf)

    def can_cycle(self) -> Flags:
        """At `[i, j]`: whether a path has time to go from customer j to i, and to j again."""
        n = self._arrays.customers
        paths, opens, closes = all_paths(self._quickest), self._opens[:n], self._closes[:n]
        between = np.maximum(opens + paths.T, opens[:, None])
        return (between <= closes[:, None]) & (between + paths <= closes)
