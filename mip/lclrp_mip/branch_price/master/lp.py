"""The restricted master LP, on HiGHS. Its value is never used as a bound; only its duals are."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from lclrp_instances.arrays import Flags, Floats, Tour
from lclrp_mip.branch_price.master.settings import MasterSettings
from lclrp_mip.branch_price.model.columns import Columns, Rows
from lclrp_mip.branch_price.model.extras import Extras
from lclrp_mip.branch_price.model.relaxation import RouteModel
from lclrp_mip.branch_price.model.rows import LARGEST_COEFFICIENT, AnyRow
from lclrp_mip.highs import new_highs

# Values of HiGHS's option `simplex_strategy`.
PRIMAL, DUAL = 4, 1
# In units. HiGHS refuses far larger costs, and a column at this cost is never worth using.
_LARGEST_COST = 1e12
# A solve takes some hundred pivots, so this many mean that HiGHS is cycling.
_MOST_PIVOTS = 200_000


def quiet_highs() -> highspy.Highs:
    options = {"output_flag": False, "presolve": "off", "simplex_iteration_limit": _MOST_PIVOTS}
    # Undoing a perturbation takes up to a quarter of the pivots of a master's short solves.
    return new_highs(options | {"primal_simplex_bound_perturbation_multiplier": 0.0})


class Openings(NamedTuple):
    """The lower and upper bounds of the depots' y, each 0 or 1."""

    low: Floats
    high: Floats

    @property
    def free(self) -> Flags:
        return self.low < self.high

    def with_fixed(self, depot: int, value: int) -> "Openings":
        low, high = self.low.copy(), self.high.copy()
        low[depot] = high[depot] = value
        return Openings(low, high)


class DualBound(NamedTuple):
    """A Lagrangian bound and its duals.

    A plan of the node costs at least `bound` plus the reduced cost of any one of its routes.
    """

    duals: Floats
    bound: float


class Basis(NamedTuple):
    """A warm start that survives changes of rows and columns: what is basic, and what is tight."""

    tours: frozenset[Tour]
    # Among the depots and the extras.
    fixed_columns: frozenset[int]
    tight: frozenset[AnyRow]


class Master:
    """The columns are the depots' y, `extras`, two artificial variables a row, and the routes.

    The artificial variables keep the LP feasible, and their costs hold each dual within the box of
    `set_box`. HiGHS sees costs divided by `unit`, and without the `fixed_cost` of depots whose y is
    fixed.

    `solve` sets `value`, `duals`, `opened` (the y), `usage` and `reduced` (the routes' values and
    reduced costs), `carried` and `fleets` (the extras), and `slack` (the artificial ones, by row).
    """

    def __init__(
        self,
        model: RouteModel,
        rows: Sequence[AnyRow],
        openings: Openings,
        unit: float,
        settings: MasterSettings,
    ) -> None:
        self.arrays = arrays = model.arrays
        self.model, self.unit, self.rows = model, unit, Rows(arrays, rows)
        self._settings = settings
        self.tours: dict[Tour, float] = {}
        # The highest bound that exact pricing has given on these rows.
        self.dual_bound: DualBound | None = None
        self.extras = Extras(arrays)
        self.on_extras = self.rows.on_extras(self.extras)
        self._first_slack = arrays.depots + len(self.extras)
        self._first_route = self._first_slack + 2 * len(rows)
        self._strategy = PRIMAL
        self._highs = highs = quiet_highs()
        highs.addRows(len(rows), self.rows.low, self.rows.high, 0, [], [], [])
        self._add(arrays.depot_cost * openings.free, self.rows.on_depots.T, *openings)
        # The rows limit these. A bound that could bind would take over part of their duals.
        self._add(self.extras.costs, self.on_extras.T, 0.0, self.extras.most + 1)
        identity = np.eye(len(rows))
        # Surplus visits are bounded, or a box whose floor is too high would make the LP unbounded.
        most = np.full(2 * len(rows), math.inf)
        most[len(rows) : len(rows) + arrays.customers] = 1.0
        self._add(np.zeros(len(most)), np.vstack([identity, -identity]), 0.0, most)
        self.fixed_cost = float(arrays.depot_cost @ openings.low)

    def _add(
        self, costs: Floats, coefficients: Floats, low: Floats | float, high: Floats | float
    ) -> None:
        sparse, count = csr_array(coefficients), len(costs)
        bounds = np.full(count, low, float), np.full(count, high, float)
        scaled = np.minimum(costs / self.unit, _LARGEST_COST)
        self._highs.addCols(
            count, scaled, *bounds, sparse.nnz, sparse.indptr, sparse.indices, sparse.data
        )

    def set_box(self, floor: Floats, ceiling: Floats) -> None:
        """Bound each row's dual, by setting the costs of its artificial variables."""
        slacks = np.arange(self._first_slack, self._first_route, dtype=np.int32)
        costs = np.clip(
            np.concatenate([ceiling, -floor]) / self.unit,
            -_LARGEST_COST,
            _LARGEST_COST,
        )
        self._highs.changeColsCost(len(slacks), slacks, costs)

    def add_routes(
        self, costs: dict[Tour, float], duals: Floats | None = None, most: int = 0
    ) -> int:
        """With `duals`, add only the `most` of most negative reduced cost. Returns how many."""
        tours = [tour for tour in costs if tour not in self.tours]
        if not tours:
            return 0
        values = np.array([costs[tour] for tour in tours])
        coefficients = self.rows.coefficients(Columns(self.arrays, tours))
        for row in np.flatnonzero(self.rows.per_co2).tolist():
            co2 = self.rows.per_co2[row] * np.array([*map(self.model.co2, tours)])
            coefficients[:, row] += np.minimum(co2, LARGEST_COEFFICIENT)
        chosen = np.arange(len(tours))
        if duals is not None:
            reduced = values - coefficients @ duals
            chosen = np.argsort(reduced, kind="stable")[
                : min(most, (reduced < -1e-6 * self.unit).sum())
            ]
        self._add(values[chosen], coefficients[chosen], 0.0, math.inf)
        self.tours.update((tours[index], values[index]) for index in chosen)
        return len(chosen)

    def basis(self) -> Basis:
        basic, tours, rows = self._highs.getBasicVariables()[1], list(self.tours), self.rows.rows
        return Basis(
            frozenset(tours[at] for at in basic[basic >= self._first_route] - self._first_route),
            frozenset(basic[(basic >= 0) & (basic < self._first_slack)].tolist()),
            frozenset(rows) - {rows[-1 - at] for at in basic[basic < 0]},
        )

    def start_from(self, old: Basis) -> None:
        """New rows leave the old duals feasible, so the dual simplex method goes on from them."""
        status = highspy.HighsBasisStatus.kNonbasic, highspy.HighsBasisStatus.kBasic
        basis = highspy.HighsBasis()
        basic = [at in old.fixed_columns for at in range(self._first_route)]
        basis.col_status = [status[b] for b in basic + [tour in old.tours for tour in self.tours]]
        basis.row_status = [status[row not in old.tight] for row in self.rows.rows]
        # HiGHS completes an alien basis that has too few or too many members.
        basis.alien = True
        self._highs.setBasis(basis)
        self._strategy = DUAL

    def solve(self) -> None:
        highs = self._highs
        highs.setOptionValue("simplex_strategy", self._strategy)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()
            highs.setOptionValue("simplex_strategy", PRIMAL + DUAL - self._strategy)
            highs.run()
        self._strategy = PRIMAL
        solution, depots = highs.getSolution(), self.arrays.depots
        values = np.array(solution.col_value)
        self.value = self.fixed_cost + highs.getObjectiveValue() * self.unit
        self.opened, self.usage = values[:depots], values[self._first_route :]
        self.carried, self.fleets = self.extras.split(values[depots : self._first_slack])
        self.slack = values[self._first_slack : self._first_route].reshape(2, -1).sum(axis=0)
        self.reduced = np.array(solution.col_dual)[self._first_route :]
        self.duals = self.admissible(np.array(solution.row_dual) * self.unit)

    def add_and_solve(self, found: dict[Tour, float]) -> bool:
        """Add the best of these routes and solve again. False if none would improve the LP."""
        if not self.add_routes(found, self.duals, self._settings.new_columns):
            return False
        self.solve()
        if len(self.tours) > self._settings.most_columns.at(len(self.duals)):
            self._remove_columns(self._settings.kept_columns.at(len(self.duals)))
            self.solve()
        return True

    def admissible(self, duals: Floats) -> Floats:
        """The duals, with 0 for those of the wrong sign and for cuts that pricing cannot see."""
        duals = np.where(np.isinf(np.where(duals > 0, self.rows.low, self.rows.high)), 0.0, duals)
        duals[self.rows.cut_bits.unpriced] = 0.0
        return duals

    def active_subset_row_cuts(self) -> int:
        return int((self.duals[list(self.rows.subset_row_cuts)] < 0).sum())

    def inherited_count(self, rows: int) -> int:
        return self._settings.inherited_columns.at(rows)

    def best_routes(self) -> dict[Tour, float]:
        """What the next master starts from: the routes in use, then those of least reduced cost."""
        order = np.argsort(np.where(self.usage > 1e-9, -np.inf, self.reduced), kind="stable")
        tours = list(self.tours)
        return {
            tours[index]: self.tours[tours[index]]
            for index in order[: self.inherited_count(len(self.rows.rows))]
        }

    def _remove_columns(self, most: int) -> None:
        """Keep about `most` routes, those of least reduced cost. Call `solve` next."""
        worst = np.sort(np.argsort(self.reduced, kind="stable")[most:])
        worst = worst[self.reduced[worst] > 1e-4]
        self._highs.deleteCols(len(worst), (self._first_route + worst).astype(np.int32))
        tours = list(self.tours)
        for index in worst:
            del self.tours[tours[index]]

    def is_integral(self) -> bool:
        return bool((np.abs(self.usage - self.usage.round()) < max(1e-5, self.noise)).all())

    @property
    def noise(self) -> float:
        """A fractionality up to this may come from slack or tolerances, and is not branched on."""
        return 1e-6 + min(2 * float(self.slack.max()), 1e-3)

    def rounded(self) -> list[Tour]:
        return [tour for tour, usage in zip(self.tours, self.usage, strict=True) if usage > 0.5]

    def support(self) -> tuple[Columns, Floats]:
        """The routes with a positive value, and those values."""
        used, tours = np.flatnonzero(self.usage > 1e-7), list(self.tours)
        return Columns(self.arrays, [tours[index] for index in used]), self.usage[used]

    def best_integral(self) -> list[Tour] | None:
        """The restricted master heuristic: a short branch-and-bound over the routes at hand."""
        highs = new_highs({"output_flag": False, "mip_max_nodes": self._settings.heuristic_nodes})
        highs.passModel(self._highs.getLp())
        every = np.arange(highs.getNumCol(), dtype=np.int32)
        slacks = every[self._first_slack : self._first_route]
        highs.changeColsBounds(len(slacks), slacks, *np.zeros((2, len(slacks))))
        highs.changeColsIntegrality(len(every), every, np.ones(len(every), np.uint8))
        highs.run()
        if not (solution := highs.getSolution()).value_valid:
            return None
        usage = solution.col_value[self._first_route :]
        return [tour for tour, value in zip(self.tours, usage, strict=True) if value > 0.5]

    def copy_of_lp(self) -> tuple[highspy.HighsLp, highspy.HighsBasis]:
        return self._highs.getLp(), self._highs.getBasis()
