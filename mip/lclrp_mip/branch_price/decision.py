"""Proving the choice of depots: which depot to work on next, and how far."""

import math
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.branch_price.settings import DECISION


class Aim(NamedTuple):
    """To raise the bound for the plans that have `used` the `depot` (1) or not (0) to `cutoff`."""

    used: int
    depot: int
    cutoff: float


class Decision:
    """A depot's rivals are the plans that decide it the other way than the best plan does."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        # The cheapest known plan without each depot and with it, less the closing gap.
        self._reached = np.full((2, arrays.depots), math.inf)
        self._turns = np.zeros(arrays.depots)

    def note(self, tours: list[Tour], cutoff: float) -> None:
        case = self._used(tours), np.arange(self._arrays.depots)
        self._reached[case] = np.minimum(self._reached[case], cutoff)

    def _used(self, tours: list[Tour]) -> Ints:
        return np.isin(np.arange(self._arrays.depots), [tour.depot for tour in tours]).astype(int)

    def next_aim(self, best: list[Tour], cost: float, bounds: Floats) -> Aim | None:
        """The depots take turns, and one that is decided already gets fewer."""
        arrays = self._arrays
        rivals = 1 - self._used(best), np.arange(arrays.depots)
        bound, most = bounds[rivals], np.minimum(self._reached[rivals], DECISION.ceiling * cost)
        wanted = arrays.usable & ~arrays.forced_open & (bound < most)
        if not wanted.any():
            return None
        decided = bound > (1 + DECISION.first_margin / 2) * cost
        turns = (self._turns + 1) * np.where(decided, DECISION.turns_for_undecided, 1)
        depot = int(np.lexsort((-bound, np.where(wanted, turns, math.inf)))[0])
        self._turns[depot] += 1
        margin = max(DECISION.first_margin * cost, DECISION.growth * (bound[depot] - cost))
        return Aim(int(rivals[0][depot]), depot, float(min(cost + margin, most[depot])))

    def cutoff(self, aim: Aim) -> float:
        """It falls if a rival is found meanwhile."""
        return min(aim.cutoff, float(self._reached[aim.used, aim.depot]))
