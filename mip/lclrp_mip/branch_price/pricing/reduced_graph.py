"""The reduced graph of heuristic pricing."""

from collections.abc import Iterable

import numpy as np

from lclrp_instances.arrays import Arrays, Ints, Tour
from lclrp_mip.branch_price.model.timetable import Timetable
from lclrp_mip.branch_price.pricing.settings import PricingSettings


class ReducedGraph:
    """Each customer's arcs from its nearest neighbours, and those that routes used most recently.

    Near arcs alone would never lead from one cluster of customers to the next.
    """

    def __init__(self, arrays: Arrays, settings: PricingSettings) -> None:
        n, self._recent = arrays.customers, settings.recent_arcs
        between = Timetable(arrays).proximity() if arrays.timed else arrays.matrix[:n, :n]
        # The types are small, since the bound by zones keeps many large graphs.
        self._nearest = np.argsort([between.T, between], kind="stable").astype(np.int16)
        # Until arcs are used, those that are near as seen from their other end come first.
        backward, onward = ranks = np.empty((2, n, n), np.int32)
        for rank, nearest in zip(ranks, self._nearest, strict=True):
            np.put_along_axis(rank, nearest, np.arange(n)[None], axis=1)
        self._last_used = -np.minimum(onward, backward.T)
        self._sources: dict[int | None, list[Ints]] = {}

    def mark_used(self, tours: Iterable[Tour]) -> None:
        now = self._last_used.max() + 1
        for tour in tours:
            self._last_used[tour.stops[:-1], tour.stops[1:]] = now
        self._sources = {}

    def sources(self, near: int | None) -> list[Ints]:
        """By direction and customer: the depot, the `near` nearest (None: all), and recent ones."""
        if near not in self._sources:
            ways = zip(self._nearest, (self._last_used.T, self._last_used), strict=True)
            self._sources[near] = [
                _chosen(nearest, used, near, self._recent) for nearest, used in ways
            ]
        return self._sources[near]


def _chosen(nearest: Ints, used: Ints, near: int | None, recent: int) -> Ints:
    n = len(nearest)
    first, rest = np.hsplit(nearest, [n if near is None else near + 1])
    if rest.shape[1] > recent:
        # Of arcs that were used at the same time, the nearer come first.
        age = np.arange(rest.shape[1]) - np.int64(n) * np.take_along_axis(used, rest, axis=1)
        newest = np.argpartition(age, recent, axis=1)[:, :recent]
        rest = np.take_along_axis(rest, np.sort(newest, axis=1), axis=1)
    return np.ascontiguousarray(np.column_stack([np.full(n, n), first, rest]))
