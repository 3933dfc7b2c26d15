"""Strong branching in phases, on the restricted master and without pricing.

Each phase solves both children of the best candidates so far, with more pivots than the one before.
"""

import math
from concurrent.futures import Executor
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from lclrp_mip.branch_price.branching.candidates import Candidate, candidates_of
from lclrp_mip.branch_price.branching.settings import BranchingSettings
from lclrp_mip.branch_price.master.lp import DUAL, Master, quiet_highs
from lclrp_mip.branch_price.model.columns import Columns, Rows


class Choice(NamedTuple):
    candidate: Candidate
    # The master's value in the weaker child. It is no bound, since no route was priced.
    estimate: float


def strong_branching(
    master: Master, cutoff: float, settings: BranchingSettings, threads: Executor, copies: int
) -> Choice | None:
    """None if the master's solution is a plan."""
    if not (candidates := candidates_of(master, settings)):
        return None
    rows = Rows(master.arrays, [candidate.row for candidate in candidates])
    evaluator, ranked = _Evaluator(master, rows, threads, copies), list(range(len(candidates)))
    for most, pivots in settings.phases:
        pairs = {at: [_Branch(at, *ends) for ends in candidates[at].sides] for at in ranked[:most]}
        values = evaluator.values([branch for pair in pairs.values() for branch in pair], pivots)
        gains = {
            branch: max(min(value, cutoff) - master.value, 1e-6 * master.unit)
            for branch, value in values.items()
        }
        tried = {at: _Gains(*sorted(gains[each] for each in pair)) for at, pair in pairs.items()}
        ranked = sorted(tried, key=lambda at: -tried[at].score)
    best, *_ = ranked
    return Choice(candidates[best], master.value + tried[best].smaller)


class _Gains(NamedTuple):
    smaller: float
    larger: float

    @property
    def score(self) -> float:
        """The product rule, weighted towards the weaker child, which sets the tree's bound."""
        return self.smaller**2 * self.larger


class _Branch(NamedTuple):
    """One child of a candidate: its number, and the bounds on its row."""

    candidate: int
    low: float
    high: float


class _Evaluator:
    """Holds one copy of the master for each thread, with all candidates as free rows."""

    def __init__(self, master: Master, candidates: Rows, threads: Executor, copies: int) -> None:
        self._master, self._threads, self._first = master, threads, len(master.rows.rows)
        on_routes = candidates.coefficients(Columns(master.arrays, list(master.tours))).T
        on_slacks = np.zeros((len(on_routes), 2 * self._first))
        on_extras = candidates.on_extras(master.extras)
        rows = csr_array(np.hstack([candidates.on_depots, on_extras, on_slacks, on_routes]))
        free = np.full(len(on_routes), math.inf)
        program, basis = master.copy_of_lp()
        self._copies = [quiet_highs() for _ in range(copies)]
        for highs in self._copies:
            highs.passModel(program)
            highs.setBasis(basis)
            highs.addRows(len(free), -free, free, rows.nnz, rows.indptr, rows.indices, rows.data)
            highs.setOptionValue("simplex_strategy", DUAL)
        self._basis = self._copies[0].getBasis()

    def values(self, branches: list[_Branch], pivots: int) -> dict[_Branch, float]:
        """The master's value in each branch, after at most so many pivots of the dual simplex."""

        def share(number: int) -> dict[_Branch, float]:
            own = branches[number :: len(self._copies)]
            return {branch: self._value(self._copies[number], branch, pivots) for branch in own}

        shares = self._threads.map(share, range(len(self._copies)))
        return {branch: value for own in shares for branch, value in own.items()}

    def _value(self, highs: highspy.Highs, branch: _Branch, pivots: int) -> float:
        row = self._first + branch.candidate
        highs.setOptionValue("simplex_iteration_limit", pivots)
        highs.changeRowBounds(row, branch.low, branch.high)
        highs.setBasis(self._basis)
        highs.run()
        infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        reached: float = self._master.fixed_cost + highs.getObjectiveValue() * self._master.unit
        highs.changeRowBounds(row, -math.inf, math.inf)
        return math.inf if infeasible else reached
