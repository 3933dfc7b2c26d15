"""The arcs that pricing tries. Only the exact search tries all."""

from collections.abc import Iterable

import numpy as np

from lclrp_instances.arrays import Arrays, Ints, Tour
from lclrp_mip.branch_price.settings import PRICING
from lclrp_mip.branch_price.timetable import Timetable


class Shortlist:
    """Near arcs alone would never lead from one cluster to the next, so useful ones are added."""

    def __init__(self, arrays: Arrays) -> None:
        n = arrays.customers
        between = Timetable(arrays).remoteness() if arrays.timed else arrays.matrix[:n, :n]
        self._nearest = [np.argsort(way, axis=1, kind="stable") for way in (between.T, between)]
        # Until arcs are used, those that are near as seen from their other end come first.
        backward, onward = ranks = np.empty((2, n, n), np.int64)
        for rank, nearest in zip(ranks, self._nearest, strict=True):
            np.put_along_axis(rank, nearest, np.arange(n)[None], axis=1)
        self._last_used = -np.minimum(onward, backward.T)
        self._sources: dict[int, list[Ints]] = {}

    def note(self, tours: Iterable[Tour]) -> None:
        now = self._last_used.max() + 1
        for tour in tours:
            self._last_used[tour.stops[:-1], tour.stops[1:]] = now
        self._sources = {}

    def sources(self, near: int) -> list[Ints]:
        """For each direction and customer: the depot, `near` customers (0 is all), recent ones."""
        if near not in self._sources:
            ways = zip(self._nearest, (self._last_used.T, self._last_used), strict=True)
            self._sources[near] = [_chosen(nearest, used, near) for nearest, used in ways]
        return self._sources[near]


def _chosen(nearest: Ints, used: Ints, near: int) -> Ints:
    n = len(nearest)
    first, rest = np.hsplit(nearest, [near + 1 if near else n])
    if rest.shape[1] > PRICING.recent_arcs:
        # Of arcs that were used at the same time, the nearer come first.
        age = np.arange(rest.shape[1]) - n * np.take_along_axis(used, rest, axis=1)
        newest = np.argpartition(age, PRICING.recent_arcs, axis=1)[:, : PRICING.recent_arcs]
        rest = np.take_along_axis(rest, np.sort(newest, axis=1), axis=1)
    return np.ascontiguousarray(np.column_stack([np.full(n, n), first, rest]))
