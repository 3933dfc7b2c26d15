"""Proving each depot's decision: which depot to work on next, and up to what bound.

A depot's alternatives are the plans that decide it the other way than the incumbent does.
"""

import math
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.branch_price.tree.settings import DepotProofSettings


class Aim(NamedTuple):
    """To raise to `cutoff` the bound on the plans in which `depot` is `UNUSED` or `USED`."""

    used: int
    depot: int
    cutoff: float


class DepotProofs:
    def __init__(self, arrays: Arrays, settings: DepotProofSettings) -> None:
        self._arrays, self._settings = arrays, settings
        # The cutoff of the cheapest known plan without each depot, and with it.
        self._cutoffs = np.full((2, arrays.depots), math.inf)
        self._turns = np.zeros(arrays.depots)
        # Of all work, as of the last aim.
        self.share = settings.share_to_decide

    def note_plan(self, tours: list[Tour], cutoff: float) -> None:
        case = self._used(tours), np.arange(self._arrays.depots)
        self._cutoffs[case] = np.minimum(self._cutoffs[case], cutoff)

    def _used(self, tours: list[Tour]) -> Ints:
        return np.isin(np.arange(self._arrays.depots), [tour.depot for tour in tours]).astype(int)

    def next_aim(self, incumbent: list[Tour], cost: float, bounds: Floats) -> Aim | None:
        """The depots take turns, and one whose decision is proved already gets fewer."""
        arrays, settings, other_way = self._arrays, self._settings, 1 - self._used(incumbent)
        alternatives = other_way, np.arange(arrays.depots)
        bound = bounds[alternatives]
        most = np.minimum(self._cutoffs[alternatives], settings.ceiling * cost)
        wanted = arrays.usable & ~arrays.forced_open & (bound < most)
        if not wanted.any():
            return None
        proved = bound > (1 + settings.least_margin / 2) * cost
        self.share = settings.share if proved[wanted].all() else settings.share_to_decide
        turns = (self._turns + 1) * np.where(proved, settings.turns_for_unproved, 1)
        depot = int(np.lexsort((-bound, np.where(wanted, turns, math.inf)))[0])
        self._turns[depot] += 1
        # Each aim doubles the margin that has been proved.
        margin = max(settings.first_margin * cost, 2 * (bound[depot] - cost))
        margin = margin if proved[depot] else settings.least_margin * cost
        return Aim(int(other_way[depot]), depot, float(min(cost + margin, most[depot])))

    def cutoff(self, aim: Aim) -> float:
        """It falls if a cheaper alternative is found meanwhile."""
        return min(aim.cutoff, float(self._cutoffs[aim.used, aim.depot]))
