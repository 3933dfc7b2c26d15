"""The linear program over known routes, on HiGHS. Its value is never used as a bound."""

import math
from collections.abc import Sequence

import highspy
import numpy as np
from scipy.sparse import csr_array

from lclrp_instances.arrays import Floats, Tour
from lclrp_mip.branch_price.columns import Columns, Rows
from lclrp_mip.branch_price.labels import CUT_BITS
from lclrp_mip.branch_price.relaxation import Relaxation
from lclrp_mip.branch_price.rows import AnyRow
from lclrp_mip.branch_price.settings import BRANCHING, MASTER

_PRIMAL, _DUAL = 4, 1


def route_count(setting: tuple[int, int], rows: int) -> int:
    constant, for_each_row = setting
    return constant + for_each_row * rows


class Master:
    """Columns are the depots, two slack variables for each row, and the routes.

    The slacks' costs keep each dual within the limits of `confine`, and the program feasible.
    HiGHS sees costs in units of `unit`.
    """

    def __init__(
        self, relaxation: Relaxation, rows: Sequence[AnyRow], opening: Floats, unit: float
    ) -> None:
        self.arrays = arrays = relaxation.arrays
        self.relaxation, self.unit, self.rows = relaxation, unit, Rows(arrays, rows)
        self.tours: dict[Tour, float] = {}
        self._first_route = arrays.depots + 2 * len(rows)
        self._highs = highs = highspy.Highs()
        options = {
            "output_flag": False,
            "presolve": "off",
            "simplex_iteration_limit": MASTER.most_pivots,
        }
        for option, value in options.items():
            highs.setOptionValue(option, value)
        highs.addRows(len(rows), self.rows.low, self.rows.high, 0, [], [], [])
        self._add(arrays.depot_cost * (opening[0] < opening[1]), self.rows.opening.T, *opening)
        identity = np.eye(len(rows))
        # Without a limit on surplus visits, a floor that is too high makes the program unbounded.
        most = np.full(2 * len(rows), math.inf)
        most[len(rows) : len(rows) + arrays.customers] = 1.0
        self._add(np.zeros(len(most)), np.vstack([identity, -identity]), 0.0, most)
        self.sunk = float(arrays.depot_cost @ (opening[0] * (opening[0] == opening[1])))

    def _add(
        self, costs: Floats, coefficients: Floats, low: Floats | float, high: Floats | float
    ) -> None:
        sparse, count = csr_array(coefficients), len(costs)
        bounds = np.full(count, low, float), np.full(count, high, float)
        scaled = np.minimum(costs / self.unit, MASTER.dearest_column)
        self._highs.addCols(
            count, scaled, *bounds, sparse.nnz, sparse.indptr, sparse.indices, sparse.data
        )

    def confine(self, floor: Floats, ceiling: Floats) -> None:
        slacks = np.arange(self.arrays.depots, self._first_route, dtype=np.int32)
        costs = np.clip(
            np.concatenate([ceiling, -floor]) / self.unit,
            -MASTER.dearest_column,
            MASTER.dearest_column,
        )
        self._highs.changeColsCost(len(slacks), slacks, costs)

    def add_routes(
        self, costs: dict[Tour, float], duals: Floats | None = None, most: int = 0
    ) -> int:
        """With `duals`, add only the `most` that improve the program most. Returns how many."""
        tours = [tour for tour in costs if tour not in self.tours]
        if not tours:
            return 0
        values = np.array([costs[tour] for tour in tours])
        coefficients = self.rows.coefficients(Columns(self.arrays, tours))
        chosen = np.arange(len(tours))
        if duals is not None:
            reduced = values - coefficients @ duals
            chosen = np.argsort(reduced, kind="stable")[
                : min(most, (reduced < -1e-6 * self.unit).sum())
            ]
        self._add(values[chosen], coefficients[chosen], 0.0, math.inf)
        self.tours.update((tours[index], values[index]) for index in chosen)
        return len(chosen)

    def solve(self) -> None:
        highs = self._highs
        for strategy in (_PRIMAL, _DUAL):
            highs.setOptionValue("simplex_strategy", strategy)
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal or strategy == _DUAL:
                break
            highs.clearSolver()
        solution, depots = highs.getSolution(), self.arrays.depots
        values = np.array(solution.col_value)
        self.value = self.sunk + highs.getObjectiveValue() * self.unit
        self.opened, self.usage = values[:depots], values[self._first_route :]
        self.slack = values[depots : self._first_route].reshape(2, -1).sum(axis=0)
        self.reduced = np.array(solution.col_dual)[self._first_route :]
        self.duals = self.admissible(np.array(solution.row_dual) * self.unit)

    def admissible(self, duals: Floats) -> Floats:
        """The duals, with 0 for any of the wrong sign and for subset cuts beyond a label's bits."""
        duals = np.where(np.isinf(np.where(duals > 0, self.rows.low, self.rows.high)), 0.0, duals)
        duals[sorted(self.rows.subset_cuts, key=duals.__getitem__)[CUT_BITS:]] = 0.0
        return duals

    def binding_subset_cuts(self) -> int:
        return int((self.duals[list(self.rows.subset_cuts)] < 0).sum())

    def best_routes(self, most: int) -> dict[Tour, float]:
        """Those in use, and then those of least reduced cost."""
        order = np.argsort(np.where(self.usage > 1e-9, -np.inf, self.reduced), kind="stable")
        tours = list(self.tours)
        return {tours[index]: self.tours[tours[index]] for index in order[:most]}

    def shed(self, most: int) -> None:
        """Forget the worst routes; call `solve` next."""
        worst = np.sort(np.argsort(self.reduced, kind="stable")[most:])
        worst = worst[self.reduced[worst] > 1e-4]
        self._highs.deleteCols(len(worst), (self._first_route + worst).astype(np.int32))
        tours = list(self.tours)
        for index in worst:
            del self.tours[tours[index]]

    def is_whole(self) -> bool:
        return bool((np.abs(self.usage - self.usage.round()) < max(1e-5, self.noise)).all())

    @property
    def noise(self) -> float:
        """A fraction up to this may come from slack or tolerance, and no split would remove it."""
        return 1e-6 + min(2 * float(self.slack.max()), 1e-3)

    def rounded(self) -> list[Tour]:
        return [tour for tour, usage in zip(self.tours, self.usage, strict=True) if usage > 0.5]

    def support(self) -> tuple[Columns, Floats]:
        used, tours = np.flatnonzero(self.usage > 1e-7), list(self.tours)
        return Columns(self.arrays, [tours[index] for index in used]), self.usage[used]

    def trials(self, candidates: Rows, splits: Floats, limit: float) -> Floats:
        """The program's value with each row held below, then above, its split; no new routes."""
        highs, arrays = self._highs, self.arrays
        on_routes = candidates.coefficients(Columns(arrays, list(self.tours))).T
        count, slacks = len(splits), np.zeros((len(splits), 2 * len(self.rows.rows)))
        sparse = csr_array(np.hstack([candidates.opening, slacks, on_routes]))
        free = np.full(count, math.inf)
        highs.addRows(count, -free, free, sparse.nnz, sparse.indptr, sparse.indices, sparse.data)
        highs.setOptionValue("simplex_strategy", _DUAL)
        highs.setOptionValue("simplex_iteration_limit", BRANCHING.trial_pivots)
        highs.run()
        basis, values = highs.getBasis(), np.zeros((count, 2))
        for index, split in enumerate(splits):
            row = len(self.rows.rows) + index
            for side, ends in enumerate(
                [(-math.inf, math.floor(split)), (math.ceil(split), math.inf)]
            ):
                highs.changeRowBounds(row, *ends)
                highs.setBasis(basis)
                highs.run()
                barred = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
                values[index, side] = (
                    limit if barred else self.sunk + highs.getObjectiveValue() * self.unit
                )
            highs.changeRowBounds(row, -math.inf, math.inf)
        return np.minimum(values, limit)
