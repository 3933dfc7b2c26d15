"""Each new best cost of a search, with the moment at which it was found."""

import bisect
import math
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Floats, Ints
from lclrp_instances.plan import TracePoint

# One plan's cost, summed in two orders, may differ by this share.
_ROUNDING = 1e-11


class Bests(NamedTuple):
    """One thread's falling costs. Compiled code has no clock, so seconds follow from iterations."""

    costs: Floats
    iterations_ago: Ints
    seconds_ago: Floats

    @classmethod
    def just_now(cls, cost: float) -> "Bests":
        return cls(np.array([cost]), np.zeros(1, np.int64), np.zeros(1))


class Trace:
    """Threads report after each batch, so their finds arrive out of order."""

    def __init__(self, sunk_cost: float) -> None:
        self._sunk_cost = sunk_cost
        self._batches: list[Floats] = []
        # The best cost after each report that lowered it, and when that came.
        self._lows, self._times = [math.inf], [-math.inf]

    @property
    def cost(self) -> float | None:
        return self._lows[-1] + self._sunk_cost if self._batches else None

    def add(self, bests: Bests, seconds: float, iterations: int) -> None:
        earlier = bisect.bisect_right(self._times, seconds - bests.seconds_ago[0]) - 1
        if (last := float(bests.costs[-1])) >= self._lows[earlier]:
            return
        found = np.array(
            [seconds - bests.seconds_ago, iterations - bests.iterations_ago, bests.costs]
        )
        self._batches.append(found[:, bests.costs < self._lows[earlier]])
        if last < self._lows[-1]:
            self._lows.append(last)
            self._times.append(seconds)

    def points(self, most: int) -> tuple[TracePoint, ...]:
        if not self._batches:
            return ()
        found = np.hstack(self._batches)
        seconds, iterations, costs = found[:, np.argsort(found[0], kind="stable")]
        before = np.minimum.accumulate(costs)[:-1]
        new = np.append(True, costs[1:] < before - _ROUNDING * np.abs(before))
        # A thread counts the others' iterations only up to their last batch.
        iterations = np.maximum.accumulate(np.maximum(iterations[new], 0))
        seconds, costs = seconds[new].round(6), costs[new] + self._sunk_cost
        return tuple(
            TracePoint(seconds=float(seconds[i]), iterations=int(iterations[i]), cost=costs[i])
            for i in _thinned(iterations, most)
        )


def _thinned(iterations: Floats, most: int) -> Ints:
    """The first point, and the last of each stretch, for the shortest stretches that will fit.

    They are even in the root of the iterations, so that both the first descent and the end show.
    A rare late find has a stretch to itself.
    """
    if len(iterations) <= most:
        return np.arange(len(iterations))
    place = np.sqrt(iterations / max(iterations[-1], 1))

    def kept(stretches: int) -> Ints:
        ends = np.diff(np.floor(place * stretches), append=math.inf) > 0
        ends[0] = True
        return np.flatnonzero(ends)

    fitting, too_many = most - 2, 2 * int(iterations[-1]) + most
    while too_many - fitting > 1 + fitting // 100:
        middle = max(fitting + 1, math.isqrt(fitting * too_many))
        fitting, too_many = (middle, too_many) if len(kept(middle)) <= most else (fitting, middle)
    return kept(fitting)
