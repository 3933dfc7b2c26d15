"""Knapsack cuts on the number of vehicles of each type, and on the open depots.

Either must hold all the goods that no carrier takes, which is an integer covering knapsack. Its
minimal solutions are enumerated, and an LP finds the inequality that best separates the master's
point from their convex hull: a Fenchel cut (Boyd, 1994).
"""

import math
from collections.abc import Sequence

import highspy
import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.branch_price.cuts.settings import CutSettings
from lclrp_mip.branch_price.model.rows import AnyRow, depot_count, routes
from lclrp_mip.counts import ROOM, fleet_sizes, needs, own_weight
from lclrp_mip.highs import new_highs

# Solutions that are enumerated at most.
_MOST_SOLUTIONS = 300_000
# The separation LP is solved by row generation: so many rows in a round, for so many rounds.
_ROWS_PER_ROUND = 40
_MOST_ROUNDS = 25
# With more kinds, such as many closed depots, fewer choices fit in the same memory.
_USUAL_KINDS = 20


class IntegerKnapsack:
    """Integer counts, up to `most`, whose sizes reach the total of each of `needs`.

    Every solution is at least one row of `least`, which is empty if there would be too many.
    """

    def __init__(self, most: Floats, needs: Sequence[tuple[Floats, float]]) -> None:
        needs = [(np.minimum(sizes * ROOM / total, 1.0), 1.0) for sizes, total in needs if total]
        self.least = np.zeros((0, len(most)))
        if not needs:
            return
        shares = np.array([share for share, _ in needs])
        # More of one kind than would do on their own never help.
        enough = np.ceil(1 / np.where(shares > 0, shares, np.inf)).max(axis=0)
        most = np.minimum(most, enough)
        last = int(most.argmax())
        ranges = [1 if kind == last else int(count) + 1 for kind, count in enumerate(most)]
        if math.prod(ranges) * max(1, len(ranges) // _USUAL_KINDS) > _MOST_SOLUTIONS:
            return
        numbers = np.arange(math.prod(ranges))[:, None]
        counts = (numbers // np.cumprod([1, *ranges[:-1]]) % ranges).astype(float)
        lacking = np.maximum(0.0, 1 - 1e-12 - counts @ shares.T)
        counts[:, last] = np.ceil(lacking / np.maximum(shares[:, last], 1e-300)).max(axis=1)
        self.least = counts[counts[:, last] <= most[last]]

    def separate(self, counts: Floats, violation: float) -> tuple[Floats, float] | None:
        """Weights, and a weighted sum that every solution reaches and `counts` does not."""
        if not len(self.least):
            return None
        chosen = np.argsort(np.abs(self.least - counts).sum(axis=1))[:_ROWS_PER_ROUND]
        for _ in range(_MOST_ROUNDS):
            # Without the small cost, a kind that is not in use could get any weight.
            weights = _separation_lp(counts + 1e-6, self.least[chosen])
            if weights is None or weights @ counts > 1 - violation:
                return None
            sums = self.least @ weights
            if sums.min() > 1 - 1e-7:
                return weights / weights.max(), float(sums.min() / weights.max() * (1 - 1e-12))
            chosen = np.union1d(chosen, np.argsort(sums)[:_ROWS_PER_ROUND])
        return None


def _separation_lp(costs: Floats, choices: Floats) -> Floats | None:
    """The weights of least cost under which every choice sums to at least 1."""
    highs, (rows, kinds) = new_highs({"output_flag": False}), choices.shape
    highs.addCols(kinds, costs, np.zeros(kinds), np.full(kinds, math.inf), 0, [], [], [])
    starts, columns = np.arange(rows) * kinds, np.tile(np.arange(kinds), rows)
    bounds = np.ones(rows), np.full(rows, math.inf)
    highs.addRows(rows, *bounds, choices.size, starts, columns, choices.ravel())
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    weights: Floats = np.maximum(highs.getSolution().col_value, 0.0)
    return weights


class KnapsackCuts:
    def __init__(self, arrays: Arrays, settings: CutSettings) -> None:
        self._customers, self._violation = arrays.customers, settings.knapsack_violation
        self._fleets = IntegerKnapsack(np.array(fleet_sizes(arrays), float), needs(arrays))
        self._depots = IntegerKnapsack(
            arrays.usable.astype(float), [(arrays.depot_capacity, own_weight(arrays))]
        )

    def violated(self, fleet: Floats, opened: Floats) -> list[AnyRow]:
        cuts: list[AnyRow] = []
        if found := self._fleets.separate(fleet, self._violation):
            weights, low = found
            cuts.append(routes(self._customers, low=low, by_vehicle=weights, kind="capacity"))
        if found := self._depots.separate(opened, self._violation):
            weights, low = found
            cuts.append(depot_count(weights).within(low, math.inf))
        return cuts
