"""The Pyomo model for users who want to change it."""

import math
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

from lclrp._checking.provenance import USERS_MODEL
from lclrp._checking.verify import expect, verify
from lclrp._solving.cancelling import cancellable
from lclrp._solving.options import Options, cores
from lclrp._version import __version__
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_instances.codes import Trouble
from lclrp_instances.doubts import warn_of_doubts
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance
from lclrp_instances.notes import warn
from lclrp_instances.plan import Plan, Run
from lclrp_runtime.clock import Clock
from lclrp_runtime.interrupt import catching_ctrl_c
from lclrp_runtime.progress import Listener, Progress, ignore

if TYPE_CHECKING:
    from lclrp._solving.incumbent import Incumbent


def build_model(instance: Instance, *, per_vehicle: bool = False) -> Any:
    """Build the three-index model of an instance in Pyomo, to read it or to add constraints.

    The model is indexed by the instance's ids. Its main variables are binary: `x[i, j, k]` says
    that a vehicle of type `k` drives from `i` to `j`, `y[g]` that depot `g` is open, and `z[i, g]`
    that it serves customer `i`. The expression `route_count[g, k]` counts the routes of a depot and
    type, and `litres` (fuel alone), `kwh` and `co2` are totals of the plan. The objective is
    `eq01_cost`. docs/three-index.md lists every row.

    Args:
        instance: The problem.
        per_vehicle: Make `k` one vehicle, such as `van#2`, as in the paper. By default it is a
            vehicle type, which gives a smaller model with the same optimum.

    Returns:
        A Pyomo `ConcreteModel` for `solve_model`. What you add to it must be linear.

    Raises:
        InputError: The argument is not an instance, or the model would need more than 8 GB or
            half of the machine's memory.
    """
    from lclrp_mip.fields import THREE_INDEX
    from lclrp_mip.three_index.model import build

    expect(instance, Instance)
    warn_of_doubts(instance)
    if relaxed := THREE_INDEX.relaxed(instance):
        warn(Trouble.RELAXED_FIELD, f"the model relaxes {relaxed}, so its optimum is only a bound")
    return build(to_arrays(instance), per_vehicle)


def solve_model(
    model: Any,
    *,
    time_limit: float | None = None,
    start: Plan | None = None,
    method: Literal["mip", "branch-price"] | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Plan:
    """Solve a model from `build_model`, with whatever was added to it, into a verified plan.

    The search gives the first plan. If your rows have only `y`, `z`, `by_carrier`, `route_count`
    and an upper limit on `co2`, branch-and-price takes over. Any other model goes to HiGHS, which
    proves optima up to about a dozen customers.

    Every plan is held to your rows in their own units, whatever the solver made of them.
    A row may be off by 1e-9 of its continuous terms and 1e-14 of its whole-number ones, so a big M
    hardly loosens it. If your coefficients are too far apart in size for a proof, you get a
    warning and the bound that was reached, or `NoPlanFoundError`.

    Args:
        model: From `build_model`, with any linear constraints, variables or objective of yours.
            Afterwards all its variables, yours too, hold the plan's values.
        time_limit: Seconds after which the best plan so far is returned. It cannot interrupt the
            step that turns the model into matrices. Default: no limit.
        start: A plan to start from, in place of the search's. It is ignored if it breaks a row.
        method: `mip` for HiGHS, or `branch-price`. By default, the latter where it can be used.
        progress: Called with a `Progress` as the search goes on.
        cancel: An event that any thread may set, to end the run as Ctrl-C does.

    Returns:
        The best plan found. Its status and bound hold among the plans that your model allows. With
        an objective other than `eq01_cost`, it has no bound.

    Raises:
        InputError: The model is not from `build_model`, is not linear, or has not exactly one
            active objective; it does not suit the `method`; or another argument cannot be used.
        InfeasibleError: It is proved that the model allows no plan.
        NoPlanFoundError: No plan was found, though one may exist, or `cancel` came before one.
    """
    began = time.perf_counter()
    from lclrp._solving.compiling import compile_solvers
    from lclrp._solving.constrained import search_within
    from lclrp._solving.incumbent import Incumbent
    from lclrp_mip.three_index.assignment import assign
    from lclrp_mip.three_index.side_constraints import with_side_constraints

    if not hasattr(model, "network"):
        raise InputError("solve_model takes a model made by lclrp.build_model")
    if method not in (None, "mip", "branch-price"):
        raise InputError(f"method: should be 'mip' or 'branch-price', not {method!r}")
    limit, listener = Options(time_limit=time_limit).time_limit, progress or ignore
    arrays, misfit = with_side_constraints(model)
    if method == "branch-price" and misfit:
        raise InputError(f"branch-and-price cannot take {misfit}; use the method 'mip'")
    pricing = method != "mip" and not misfit and arrays.customers > 0
    first, clock = Incumbent(arrays), Clock(began, limit or math.inf)
    if start is not None:
        expect(start, Plan)
        if verify(arrays.instance, start).valid:
            first.offer(arrays.tours(start.routes))
    with cancellable(cancel) as clock.interrupted:
        with clock.paused():
            compile_solvers(arrays, None, pricing, listener, clock.interrupted)
        clock.leave_time_to_solve()
        with catching_ctrl_c(clock.interrupted):
            routes = search_within(first, clock, listener, pricing) if first.tours is None else []
            if pricing:
                best, values = _by_branch_price(first, routes, clock, listener), list[Any]()
            else:
                best, values = _by_highs(model, first, clock, listener)
        run = Run(
            version=__version__,
            method="branch-price" if pricing else "mip",
            settings={"time_limit": limit, "per_vehicle": model.network.per_vehicle, **best.notes},
            seconds=round(clock.seconds, 3),
            interrupted=clock.interrupted.is_set(),
        )
        plan = best.verified_plan(run)
    assign(model, plan.routes)
    for variable, value in values:
        if not variable.fixed:
            variable.set_value(value, skip_validation=True)
    return plan


def _by_branch_price(
    best: "Incumbent", routes: list[Tour], clock: Clock, listener: Listener
) -> "Incumbent":
    from lclrp._solving.exact import run_exact

    arguments = {"arrays": best.arrays, "start": best.tours, "routes": routes, "threads": cores()}
    run_exact("lclrp_mip.branch_price.solve.solve_instance", arguments, best, clock, listener)
    best.bound, best.depot_bounds = best.bound and best.bound._replace(method=USERS_MODEL), None
    return best


def _by_highs(
    model: Any, first: "Incumbent", clock: Clock, listener: Listener
) -> tuple["Incumbent", list[tuple[Any, float]]]:
    """Also each variable's value in the best plan. The `first` may break rows, so it is no plan."""
    import pyomo.environ as pyo

    from lclrp._solving.exact import run_exact
    from lclrp._solving.incumbent import Incumbent
    from lclrp_mip.three_index.assignment import assign
    from lclrp_mip.three_index.messages import pyomo_log_as_warnings
    from lclrp_mip.three_index.objective import has_own_objective
    from lclrp_mip.three_index.standard_form import to_program

    arrays, own_objective = model.network.arrays, has_own_objective(model)
    for variable in model.component_data_objects(pyo.Var):
        if not variable.fixed:
            variable.set_value(None)
    if first.tours is not None:
        assign(model, arrays.routes(first.tours))
    with pyomo_log_as_warnings():
        program, variables = to_program(model)
    best = Incumbent(arrays, takes_latest=not own_objective)
    method = USERS_MODEL if own_objective else None
    arguments = {"arrays": arrays, "program": program, "method": method, "threads": cores()}
    clock.leave_time_to_solve()
    run_exact("lclrp_mip.three_index.solve.solve_program", arguments, best, clock, listener)
    values = [] if best.values is None else zip(variables, best.values.tolist(), strict=True)
    return best, [*values]
