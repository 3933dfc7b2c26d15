"""The three-index model on HiGHS, which solves relaxations of it until one's bound meets a plan."""

import math
import re
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.events import Bound, Emit, Failed, Found, Note, Phase
from lclrp_mip.fields import THREE_INDEX
from lclrp_mip.highs import use_threads
from lclrp_mip.limits import MOST_THREADS
from lclrp_mip.three_index.assignment import assign
from lclrp_mip.three_index.cuts import Cut, capacity_cuts, exclusions
from lclrp_mip.three_index.loading import load_pyomo
from lclrp_mip.three_index.program import Program
from lclrp_mip.three_index.recheck import recheck
from lclrp_mip.three_index.scaling import Scaled, scaled
from lclrp_mip.three_index.settings import SETTINGS
from lclrp_mip.three_index.tiers import in_tiers

METHOD = "three-index model"
MOST_ROUNDS = SETTINGS.most_rounds
_AFTER_A_WARM_START = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_START_ACCEPTED = r"of MIP solution .*: feasible|start solution is feasible"
_TOO_WIDE = "the model's numbers are too far apart in size for HiGHS to finish the proof"
_Status = highspy.HighsModelStatus


def solve_instance(
    emit: Emit,
    arrays: Arrays,
    start: list[Tour] | None,
    per_vehicle: bool,
    cautious: bool,
    threads: int = 1,
) -> None:
    # `solve_program` needs no Pyomo, so it is not imported above.
    load_pyomo()
    from lclrp_mip.three_index.model import build
    from lclrp_mip.three_index.standard_form import to_program
    from lclrp_mip.three_index.strengthening import drop_implied_rows

    emit(Phase("building the model"))
    model = build(arrays, per_vehicle)
    drop_implied_rows(model)
    if start is not None:
        assign(model, arrays.routes(start))
    solve_program(emit, arrays, to_program(model)[0], METHOD, cautious, threads)


def solve_program(
    emit: Emit,
    arrays: Arrays,
    program: Program,
    method: str | None,
    cautious: bool,
    threads: int = 1,
) -> None:
    """Without a `method`, the objective is not the plan's cost and gives no bound on it."""
    emit(Phase("solving the model"))
    use_threads(min(threads, MOST_THREADS))
    _Search(emit, arrays, program, method, cautious).run()


class _Search:
    """Solves a relaxation, rechecks its optimum and cuts that off, until the bound meets a plan.

    `_best` is the best solution that has passed the recheck, and `_value` its objective. Every
    solution that was cut off is invalid or costs at least `_ceiling`, so no bound may exceed that.
    `_doubt` is the margin that is taken off HiGHS's bounds for its errors.
    """

    def __init__(
        self, emit: Emit, arrays: Arrays, program: Program, method: str | None, cautious: bool
    ) -> None:
        self._emit, self._program, self._method = emit, program, method
        self._arrays, self._presolve = arrays, not cautious
        self._cuts: list[Cut] = []
        self._doubt = 0.0
        self._best: Floats | None = None
        self._value = self._ceiling = math.inf
        self._bound = -math.inf if method is None else 0.0

    def run(self) -> None:
        program = self._program
        if not np.isnan(program.start[program.arcs["column"]]).any():
            self._offer(program.start, thorough=False)
        for count in range(MOST_ROUNDS):
            if count == 1:
                # Tiers make the program larger, and are seldom needed.
                program = in_tiers(program, self._arrays)
            relaxation = scaled(program, self._best)
            values = None
            if relaxation is None:
                self._report(math.inf)
            else:
                try:
                    values = self._solve(relaxation, first=not count)
                except _StoppedError as error:
                    self._emit(Failed(f"HiGHS ended with status '{error}'"))
                    return
            if values is not None and not self._closed():
                self._offer(values, thorough=True)
                self._cuts += exclusions(program, self._arrays, values)
                self._ceiling = min(self._ceiling, self._value)
            if self._closed():
                return
            if values is None:
                break
        self._emit(Failed(THREE_INDEX.why_unfinished(self._arrays.instance, _TOO_WIDE)))

    def _margin(self) -> float:
        if self._best is None:
            return 0.0
        size = abs(self._program.offset) + np.abs(self._program.cost) @ np.abs(self._best)
        # A user's objective may be 0 at the best plan. A relative margin is then 0 and never met.
        return SETTINGS.closed_gap * float(size) or 2 * self._doubt

    def _closed(self) -> bool:
        return self._bound >= self._value - self._margin()

    def _report(self, bound: float) -> None:
        """Take in a bound on the solutions that have not been cut off."""
        bound = min(bound, self._ceiling)
        if bound > self._bound:
            self._bound = bound
            if self._method is not None or bound == math.inf:
                self._emit(Bound(bound, self._method or METHOD))

    def _offer(self, values: Floats, thorough: bool) -> None:
        """Keep a solution if it passes the recheck and is the best so far.

        `thorough` is for routes that are about to be cut off, and so need their true least cost.
        """
        program = self._program
        tours, true, doubt = recheck(program, self._arrays, values[: len(program.cost)], thorough)
        if doubt and thorough:
            # These routes may be valid, at any cost from the present bound up.
            self._ceiling = min(self._ceiling, self._bound)
        if true is not None and (value := program.offset + program.cost @ true) < self._value:
            self._best, self._value = true, float(value)
            self._emit(Found(tours, true))

    def _solve(self, relaxation: Scaled, first: bool) -> Floats | None:
        """The relaxation's optimum. None if it has no solution that could matter."""
        highs = relaxation.loaded(self._presolve)
        self._doubt = relaxation.doubt * relaxation.cost_unit
        for cut in self._cuts:
            cut.add_to(highs)

        def report(objective: float) -> None:
            if objective < math.inf:
                self._report(relaxation.bound(objective))

        def offer(call: Any) -> None:
            self._offer(np.array(call.data_out.mip_solution) * relaxation.unit, thorough=False)

        warm = first and self._best is not None

        def read_log(call: Any) -> None:
            if warm and re.search(_START_ACCEPTED, call.message):
                self._emit(Note("warm_start_accepted", True))

        if first and not self._program.per_vehicle and self._arrays.customers:
            self._cut_at_the_root(highs, report)
        self._emit(Phase("branching"))
        relaxation.make_whole(highs)
        highs.cbLogging.subscribe(read_log)
        highs.cbMipImprovingSolution.subscribe(offer)
        if self._best is not None:
            for option, value in _AFTER_A_WARM_START.items():
                highs.setOptionValue(option, value)
            if not first:
                self._ceiling = min(self._ceiling, self._value - self._margin() / 2)
                limit = (self._ceiling - relaxation.offset) / relaxation.cost_unit
                highs.setOptionValue("objective_bound", limit + 2 * relaxation.doubt)
        bound, values = math.inf, None
        if relaxation.delicate:
            # HiGHS has called such a program infeasible on one path and solved it on others. So
            # it takes two different ones, and only the lower of their bounds counts.
            bound, values = self._opinion(highs, relaxation, first)
            highs.setOptionValue("random_seed", 1)
            highs.setOptionValue("presolve", "on" if self._presolve else "off")
        most = bound
        highs.cbMipInterrupt.subscribe(lambda call: report(min(call.data_out.mip_dual_bound, most)))
        other = self._opinion(highs, relaxation, first)
        if other[0] < bound:
            bound, values = other
        self._report(relaxation.bound(bound))
        return values

    def _opinion(self, highs: Any, relaxation: Scaled, first: bool) -> tuple[float, Floats | None]:
        """HiGHS's bound, and its optimum if there is one."""
        start = self._best / relaxation.unit if first and self._best is not None else None
        if not _branch(highs, start):
            return math.inf, None
        values: Floats = np.array(highs.getSolution().col_value) * relaxation.unit
        self._offer(values, thorough=False)
        return highs.getInfo().mip_dual_bound, values

    def _cut_at_the_root(self, highs: Any, report: Callable[[float], None]) -> None:
        self._emit(Phase("adding capacity cuts"))
        for _ in range(SETTINGS.cut_rounds):
            highs.run()
            if highs.getModelStatus() != _Status.kOptimal:
                return
            report(highs.getObjectiveValue())
            values = np.array(highs.getSolution().col_value)
            if not (cuts := capacity_cuts(self._program, self._arrays, values)):
                return
            self._cuts += cuts
            for cut in cuts:
                cut.add_to(highs)


class _StoppedError(Exception):
    """HiGHS neither solved the program nor showed it infeasible."""


def _branch(highs: Any, start: Floats | None) -> bool:
    """True if there is an optimum. Any other answer must come without presolve, which has erred."""
    for presolve in dict.fromkeys([highs.getOptionValue("presolve")[1], "off"]):
        highs.setOptionValue("presolve", presolve)
        highs.clearSolver()
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        highs.run()
        if (status := highs.getModelStatus()) == _Status.kOptimal:
            return True
    if status not in (_Status.kInfeasible, _Status.kObjectiveBound):
        raise _StoppedError(highs.modelStatusToString(status))
    return False
