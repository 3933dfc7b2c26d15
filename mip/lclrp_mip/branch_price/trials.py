"""Trying candidate splits on copies of the master, one on each thread. No routes are added."""

import math
from concurrent.futures import Executor
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from lclrp_mip.branch_price.columns import Columns, Rows
from lclrp_mip.branch_price.master import DUAL, Master, quiet_highs


class Trial(NamedTuple):
    """One candidate, held between two ends."""

    candidate: int
    low: float
    high: float


class Trials:
    def __init__(self, master: Master, candidates: Rows, threads: Executor, copies: int) -> None:
        self._master, self._threads, self._first = master, threads, len(master.rows.rows)
        on_routes = candidates.coefficients(Columns(master.arrays, list(master.tours))).T
        on_slacks = np.zeros((len(on_routes), 2 * self._first))
        rows = csr_array(np.hstack([candidates.opening, on_slacks, on_routes]))
        free = np.full(len(on_routes), math.inf)
        program, basis = master.copy_of_program()
        self._copies = [quiet_highs() for _ in range(copies)]
        for highs in self._copies:
            highs.passModel(program)
            highs.setBasis(basis)
            highs.addRows(len(free), -free, free, rows.nnz, rows.indptr, rows.indices, rows.data)
            highs.setOptionValue("simplex_strategy", DUAL)
        self._basis = self._copies[0].getBasis()

    def values(self, trials: list[Trial], pivots: int) -> dict[Trial, float]:
        """The master's value in each trial, after at most so many pivots."""

        def share(number: int) -> dict[Trial, float]:
            own = trials[number :: len(self._copies)]
            return {trial: self._value(self._copies[number], trial, pivots) for trial in own}

        shares = self._threads.map(share, range(len(self._copies)))
        return {trial: value for own in shares for trial, value in own.items()}

    def _value(self, highs: highspy.Highs, trial: Trial, pivots: int) -> float:
        row = self._first + trial.candidate
        highs.setOptionValue("simplex_iteration_limit", pivots)
        highs.changeRowBounds(row, trial.low, trial.high)
        highs.setBasis(self._basis)
        highs.run()
        barred = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        reached: float = self._master.sunk + highs.getObjectiveValue() * self._master.unit
        highs.changeRowBounds(row, -math.inf, math.inf)
        return math.inf if barred else reached
