"""The three-index model on HiGHS: capacity cuts at the root, then branch and bound."""

import math
import re
from typing import Any

import highspy
import numpy as np

from lclrp_instances.arrays import Arrays, Tour, to_arrays
from lclrp_instances.instance import Instance
from lclrp_mip.capacity_cuts import violated_sets
from lclrp_mip.events import Bound, Emit, Failed, Found, Note, Phase
from lclrp_mip.proof import verified_cost
from lclrp_mip.three_index.assignment import assign
from lclrp_mip.three_index.model import build
from lclrp_mip.three_index.program import Program, to_program
from lclrp_mip.three_index.strengthening import drop_implied_rows

METHOD = "three-index model"
_CUT_ROUNDS = 30
_GAP = 1e-6
_AFTER_A_WARM_START = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_Status = highspy.HighsModelStatus


def solve_instance(
    emit: Emit, instance: Instance, start: list[Tour] | None, per_vehicle: bool, cautious: bool
) -> None:
    emit(Phase("building the model"))
    arrays = to_arrays(instance)
    model = build(arrays, per_vehicle)
    drop_implied_rows(model)
    if start is not None:
        assign(model, arrays.routes(start))
    solve_program(emit, instance, to_program(model), METHOD, cautious)


def solve_program(
    emit: Emit, instance: Instance, program: Program, method: str | None, cautious: bool
) -> None:
    """Without a `method`, the objective is not the plan's cost and gives no bound on it."""
    arrays, highs = to_arrays(instance), _loaded(program, cautious)
    reported = -math.inf

    def report(scaled: float) -> None:
        nonlocal reported
        if method is not None and reported < scaled < math.inf:
            reported = scaled
            emit(Bound(max(0.0, program.offset + program.cost_unit * (scaled - 2 * _GAP)), method))

    def read_log(call: Any) -> None:
        if re.search(r"of MIP solution .*: feasible|start solution is feasible", call.message):
            emit(Note("warm_start_accepted", True))

    emit(Phase("adding capacity cuts"))
    for _ in range(_CUT_ROUNDS if program.takes_cuts else 0):
        highs.run()
        if highs.getModelStatus() != _Status.kOptimal:
            break
        report(highs.getObjectiveValue())
        if not _add_capacity_cuts(highs, program, arrays):
            break
    emit(Phase("branching"))
    count = len(program.integers)
    highs.changeColsIntegrality(count, program.integers.astype(np.int32), np.ones(count, np.uint8))
    highs.cbLogging.subscribe(read_log)
    # HiGHS completes a partial start by a search of its own, whose bounds are not the model's.
    if len(set(np.isnan(program.start[program.integers]).tolist())) < 2:
        highs.cbMipInterrupt.subscribe(lambda call: report(call.data_out.mip_dual_bound))
    highs.cbMipImprovingSolution.subscribe(
        lambda call: emit(Found(program.tours(arrays, np.array(call.data_out.mip_solution))))
    )
    status = _branch(highs, program, arrays, emit)
    if status == _Status.kOptimal:
        report(highs.getInfo().mip_dual_bound)
    elif status == _Status.kInfeasible:
        emit(Bound(math.inf, method or METHOD))
    else:
        emit(Failed(f"HiGHS ended with status '{highs.modelStatusToString(status)}'"))


def _branch(highs: Any, program: Program, arrays: Arrays, emit: Emit) -> Any:
    known = np.flatnonzero(~np.isnan(program.start)).astype(np.int32)
    while True:
        highs.clearSolver()
        if len(known):
            highs.setSolution(len(known), known, program.start[known])
        highs.run()
        status = highs.getModelStatus()
        if status == _Status.kInfeasible and highs.getOptionValue("presolve")[1] != "off":
            # Presolve has been wrong about this.
            highs.setOptionValue("presolve", "off")
            continue
        if status != _Status.kOptimal:
            return status
        values = np.array(highs.getSolution().col_value)
        tours = program.tours(arrays, values)
        if verified_cost(arrays, tours) < math.inf:
            emit(Found(tours))
            return status
        # HiGHS's tolerance is looser than the verifier's: rule out this one plan.
        driven = program.arcs["column"][values[program.arcs["column"]] > 0.5]
        if not len(driven):
            return _Status.kSolveError
        highs.addRow(-math.inf, len(driven) - 1, len(driven), driven, np.ones(len(driven)))


def _loaded(program: Program, cautious: bool) -> Any:
    highs = highspy.Highs()
    options = {
        "log_to_console": False,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": _GAP,
        "mip_feasibility_tolerance": 1e-7,
        # The relaxation is slow to solve, so more nodes pay better than more work at each.
        "mip_pscost_minreliable": 2,
        "mip_allow_cut_separation_at_nodes": False,
        "presolve": "off" if cautious else "choose",
    }
    if not np.isnan(program.start).any():
        options |= _AFTER_A_WARM_START
    for option, value in options.items():
        highs.setOptionValue(option, value)
    rows = program.matrix
    highs.addCols(len(program.cost), program.cost, *program.column_bounds, 0, [], [], [])
    highs.addRows(
        rows.shape[0], *program.row_bounds, rows.nnz, rows.indptr, rows.indices, rows.data
    )
    return highs


def _add_capacity_cuts(highs: Any, program: Program, arrays: Arrays) -> bool:
    n, arcs = arrays.customers, program.arcs
    flow = np.zeros((n + arrays.depots, n + arrays.depots))
    values = np.array(highs.getSolution().col_value)[arcs["column"]]
    np.add.at(flow, (arcs["origin"], arcs["destination"]), values)
    cuts = violated_sets(arrays, flow[:n, :n], most=20)
    for members, needed in cuts:
        inside = np.append(members, np.zeros(arrays.depots, bool))
        entering = arcs["column"][inside[arcs["destination"]] & ~inside[arcs["origin"]]]
        highs.addRow(needed, math.inf, len(entering), entering, np.ones(len(entering)))
    return bool(cuts)
