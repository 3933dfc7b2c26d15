"""An integer program with whole coefficients and no negative cost, solved by HiGHS."""

import math
import threading
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import highspy
import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.highs import new_highs
from lclrp_runtime.clock import Clock

# HiGHS's tolerances are absolute, so it sees the dearest column at this cost.
_DEAREST = 1e6
# Taken off its bounds, which have been too high by 7e-9 of the dearest column.
_DOUBT = 5e-8 * _DEAREST
# Seconds between looks at the clock, and for HiGHS to stop once it is told to.
_POLL, _GRACE = 0.05, 0.5
_OPTIONS = {
    "output_flag": False,
    # It has given false optima.
    "presolve": "off",
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-7,
    # On these programs, all of this costs more time than it saves.
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 2,
}
_Status = highspy.HighsModelStatus


class Answer(NamedTuple):
    """`values` is None if there is no solution so far. `bound` is infinite if there is none."""

    values: Floats | None
    bound: float
    finished: bool


class Program:
    def __init__(self) -> None:
        self.costs: list[float] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self._rows: list[tuple[Mapping[int, int], float, float]] = []

    def column(self, cost: float = 0.0, lower: float = 0, upper: float = 1) -> int:
        self.costs.append(cost)
        self.lower.append(lower)
        self.upper.append(upper)
        return len(self.costs) - 1

    def at_most(self, terms: Mapping[int, int], limit: float) -> None:
        if terms and limit < math.inf:
            self._rows.append((terms, -math.inf, limit))

    def exactly(self, terms: Mapping[int, int], total: float) -> None:
        self._rows.append((terms, total, total))

    def solve(self, clock: Clock, ceiling: float = math.inf) -> tuple[Answer, float]:
        """Without the columns that cost more than `ceiling`. Also the dearest of the others."""
        costs = np.array(self.costs)
        upper = np.where(costs > ceiling, 0.0, self.upper)
        costs[upper == 0] = 0.0
        dearest = float(costs.max())
        highs = self._loaded(costs / (dearest or 1.0) * _DEAREST, upper)
        if clock.expired or not _run(highs, clock):
            return Answer(None, 0.0, False), dearest
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == _Status.kInfeasible:
            return Answer(None, math.inf, True), dearest
        if status not in (_Status.kOptimal, _Status.kInterrupt, _Status.kTimeLimit):
            return Answer(None, 0.0, False), dearest
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        values = np.round(highs.getSolution().col_value) if found else None
        proved = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else 0.0
        bound = max(0.0, proved - _DOUBT) / _DEAREST * dearest
        return Answer(values, bound, status == _Status.kOptimal), dearest

    def _loaded(self, costs: Floats, upper: Floats) -> Any:
        highs, count = new_highs(_OPTIONS), len(costs)
        highs.addCols(count, costs, np.array(self.lower, float), upper, 0, [], [], [])
        highs.changeColsIntegrality(
            count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8)
        )
        for terms, least, most in self._rows:
            columns, factors = np.array([*terms], np.int32), np.array([*terms.values()], float)
            highs.addRow(least, most, len(terms), columns, factors)
        return highs


def ones(columns: Iterable[int]) -> dict[int, int]:
    return dict.fromkeys(columns, 1)


def _run(highs: Any, clock: Clock) -> bool:
    """False if HiGHS is still running.

    It gets a thread of its own. So this one hears Ctrl-C and can leave it behind, and its pool of
    threads is not that of a caller who uses HiGHS too.
    """
    stop = threading.Event()
    highs.setOptionValue("time_limit", max(0.0, clock.limit - clock.seconds))
    highs.cbMipInterrupt.subscribe(lambda call: call.interrupt(stop.is_set()))
    pool = ThreadPoolExecutor(1)
    running = pool.submit(highs.run)
    try:
        while not (running.done() or clock.expired):
            wait([running], _POLL)
    finally:
        stop.set()
        wait([running], _GRACE)
        pool.shutdown(wait=running.done())
    return running.done()
