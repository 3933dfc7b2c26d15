"""Fenchel cuts (Boyd, 1994) on integer covering knapsacks.

An LP finds the inequality that best separates a point from the convex hull of the solutions. Its
rows are solutions, and an oracle supplies them as they are needed.
"""

import math
from collections.abc import Callable

import highspy
import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.highs import new_highs

# For weights of at least 0: a solution of the least weight, and maybe others after it. It may give
# none, and then there is no cut.
Oracle = Callable[[Floats], Floats]

_ROWS_PER_ROUND = 40
_MOST_ROUNDS = 300
# The dynamic program counts the goods in so many steps.
_STEPS = 5000


def by_enumeration(least: Floats) -> Oracle:
    """Every solution is at least one row of `least`, unless it has none."""
    return lambda weights: least[np.argsort(least @ weights)[:_ROWS_PER_ROUND]]


def by_dynamic_programming(shares: Floats) -> Oracle:
    """For sets of items whose `shares` add up to 1 or more. Rounding them up only adds sets."""
    sizes = np.ceil(np.minimum(shares, 1.0) * _STEPS).astype(int).tolist()

    def lightest(weights: Floats) -> Floats:
        # By steps: the least weight of the items so far that cover so many.
        best, taken = np.append(0.0, np.full(_STEPS, math.inf)), []
        for size, weight in zip(sizes, weights, strict=True):
            with_it = np.append(np.zeros(size), best[: len(best) - size]) + weight
            taken.append(with_it < best)
            best = np.minimum(best, with_it)
        chosen, left = np.zeros((1, len(sizes))), _STEPS
        for item in reversed(range(len(sizes))):
            if taken[item][left]:
                chosen[0, item], left = 1.0, max(0, left - sizes[item])
        return chosen

    return lightest


def fenchel_cut(oracle: Oracle, counts: Floats, violation: float) -> tuple[Floats, float] | None:
    """Weights, and a weighted sum that every solution reaches and `counts` does not."""
    highs, kinds = new_highs({"output_flag": False, "presolve": "off"}), len(counts)
    # Without the small cost, a kind that is not in use could get any weight.
    highs.addCols(kinds, counts + 1e-6, np.zeros(kinds), np.full(kinds, math.inf), 0, [], [], [])
    solutions = oracle(1 / (counts + 0.1))
    for _ in range(_MOST_ROUNDS if len(solutions) else 0):
        rows = len(solutions)
        starts, columns = np.arange(rows) * kinds, np.tile(np.arange(kinds), rows)
        bounds = np.ones(rows), np.full(rows, math.inf)
        highs.addRows(rows, *bounds, solutions.size, starts, columns, solutions.ravel())
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        weights: Floats = np.maximum(highs.getSolution().col_value, 0.0)
        if weights @ counts > 1 - violation:
            return None
        solutions = oracle(weights)
        if (low := solutions[0] @ weights) > 1 - 1e-7:
            return weights / weights.max(), float(low / weights.max() * (1 - 1e-12))
    return None
