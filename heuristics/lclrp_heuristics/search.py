"""The search's public face. Arrays and tours cross it, but none of the search's own state."""

import importlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from lclrp_heuristics.decisions.acceptance.rules import Acceptance
from lclrp_heuristics.decisions.operators.catalogue import operators_for, pool_of
from lclrp_heuristics.decisions.selection.rules import Selection
from lclrp_heuristics.driver.adapters import compile_operator, compile_rule, seed_numba
from lclrp_heuristics.driver.own_rules import OwnRules, operators_data
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.route_pool import EliteRoutes
from lclrp_heuristics.driver.settings import DRIVER
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.task import Rules, Task, default_rules
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.engine.limits import needs_resources
from lclrp_heuristics.strategies.agreement import ceiling, first_run, until_agreed
from lclrp_heuristics.strategies.carbon_price import PRICE, find_price, loosen, next_cheaper
from lclrp_heuristics.strategies.front import trace_front
from lclrp_heuristics.strategies.population.recombination import can_recombine, recombined
from lclrp_heuristics.strategies.presets.default import run_default
from lclrp_heuristics.strategies.presets.paper import run_paper
from lclrp_heuristics.strategies.rerouting import anneal, any_plan, repair
from lclrp_heuristics.strategies.settings import BUDGET
from lclrp_heuristics.strategies.siting.estimates import service_costs
from lclrp_heuristics.strategies.siting.settings import SITING
from lclrp_heuristics.strategies.siting.surrogate import Surrogate
from lclrp_heuristics.strategies.start import polished
from lclrp_instances.arrays import Arrays, Floats, Ints, Tour, to_arrays
from lclrp_instances.errors import InputError
from lclrp_instances.generate import generate
from lclrp_instances.plan import OperatorStatistics, StopReason, TracePoint
from lclrp_runtime import machine
from lclrp_runtime.clock import Clock
from lclrp_runtime.jit.ahead import WarmUp
from lclrp_runtime.own_rules import OwnRule
from lclrp_runtime.progress import Listener, ignore

__all__ = [
    "MOST_SITES_IN_MATRIX",
    "OwnRules",
    "Point",
    "Rerouted",
    "Result",
    "ServiceEstimate",
    "Settings",
    "ceiling",
    "compile_own",
    "estimate_service",
    "first_run",
    "pareto_front",
    "prepare",
    "promising_depots",
    "reroute",
    "search",
    "warm_up",
    "warm_up_for",
]

MOST_SITES_IN_MATRIX = DRIVER.most_sites_in_matrix


@dataclass(frozen=True)
class Settings:
    """With `iterations`, those set the pace, and a time limit only cuts the run short."""

    preset: str
    selection: str
    acceptance: str
    smallest_fit: bool
    seed: int
    threads: int
    iterations: int | None
    spare_routes: int = 0
    # A rule among these takes the place of the one that is named.
    own: OwnRules = field(default_factory=OwnRules)


@dataclass(frozen=True)
class Result:
    """`tours` is None if no feasible plan was found. Spare routes come from other good plans.

    The runner-up is the best plan that was found with another set of depots.

    Under a cap on CO2, `carbon_price` is about the price at which it is just met. `above_cap` is
    the cheaper plan that shows what the last tonne cost, or with no `tours`, the cleanest plan.
    """

    tours: list[Tour] | None
    runner_up: list[Tour] | None
    run_costs: tuple[float | None, ...]
    stopped_by: StopReason
    iterations: int
    iteration_limit: int | None
    operators: tuple[OperatorStatistics, ...]
    trace: tuple[TracePoint, ...]
    spare_routes: list[Tour]
    carbon_price: float
    above_cap: list[Tour] | None


def search(
    arrays: Arrays,
    settings: Settings,
    clock: Clock,
    start: list[Tour] | None = None,
    listener: Listener = ignore,
) -> Result:
    """The instance must have a customer. `start` may lack some, and may break limits."""
    problem, paper, own = Problem(arrays), settings.preset == "paper", settings.own
    rules = Rules(
        preset=settings.preset,
        operators=operators_for(settings.preset, arrays, problem.resources is not None),
        selection=Selection.OWN if own.selection else Selection[settings.selection.upper()],
        acceptance=Acceptance.OWN if own.acceptance else Acceptance[settings.acceptance.upper()],
        own=own,
        penalised=not paper,
        smallest_fit=settings.smallest_fit,
        pools_routes=(settings.spare_routes > 0 and arrays.max_trips.max() == 1)
        or (not paper and can_recombine(problem)),
    )
    workers = Workers(problem, rules, settings.threads, settings.seed, clock, listener)
    workers.iteration_limit = settings.iterations
    first = None if start is None else polished(workers, problem.solution(start))
    starts = [] if first is None else [first]
    runs: list[Solution] = []
    stopped_by: StopReason = "limit"
    if paper:
        run_paper(workers, first)
    elif problem.capped:
        runs, stopped_by = _run_under_cap(workers, starts)
    else:
        runs, stopped_by = _run(workers, starts)
    plans = sorted(workers.best_by_depots.values(), key=lambda plan: plan.cost)
    workers.elite.collect()
    spare = workers.elite.routes
    above_cap = (
        next_cheaper(workers, plans[0]) if plans else next(iter(workers.archive.front), None)
    )
    return Result(
        tours=problem.tours(plans[0]) if plans else None,
        runner_up=problem.tours(plans[1]) if len(plans) > 1 else None,
        run_costs=tuple(
            plan.cost + problem.sunk_cost if plan.cost < math.inf else None for plan in runs
        ),
        stopped_by=stopped_by,
        iterations=workers.iterations,
        iteration_limit=workers.iteration_limit,
        operators=_statistics(workers),
        trace=workers.trace.points(DRIVER.trace_points),
        spare_routes=problem.tours(
            spare.part(np.arange(len(spare.routes)) < settings.spare_routes)
        ),
        carbon_price=workers.each[0].carbon_price,
        above_cap=None if above_cap is None else problem.tours(above_cap),
    )


def _has_no_budget(workers: Workers) -> bool:
    return workers.iteration_limit is None and workers.clock.limit == math.inf


def _run(workers: Workers, starts: list[Solution]) -> tuple[list[Solution], StopReason]:
    if not _has_no_budget(workers):
        run_default(workers, starts)
        return [], "limit"
    outcome = until_agreed(workers, starts)
    workers.iteration_limit = None
    return outcome


def _run_under_cap(workers: Workers, starts: list[Solution]) -> tuple[list[Solution], StopReason]:
    """It ends early if the cap seems out of reach, so that time is left to prove that."""
    unlimited, whole = _has_no_budget(workers), ceiling(workers.problem.customers) * workers.threads
    if unlimited:
        workers.begin_run("", whole)
    for start in starts:
        workers.offer(start)
    outcome: tuple[list[Solution], StopReason] = [], "limit"
    if find_price(workers):
        starts = [workers.best] * (workers.best.cost < math.inf)
        with workers.holding_back(PRICE.loosening_share):
            workers.iteration_limit = None if unlimited else workers.iteration_limit
            outcome = _run(workers, starts)
        if unlimited:
            workers.begin_run("", int(PRICE.loosening_share * whole))
        loosen(workers)
    workers.iteration_limit = None if unlimited else workers.iteration_limit
    return outcome


class Point(NamedTuple):
    cost: float
    co2: float
    tours: list[Tour]


def pareto_front(
    arrays: Arrays, settings: Settings, clock: Clock, listener: Listener = ignore
) -> tuple[list[Point], int]:
    """The efficient plans found, the cheapest first, and the iterations. It needs a budget.

    The arrays must have a cap, however loose. Some of the plans may be above it.
    """
    problem = Problem(arrays)
    operators = operators_for("default", arrays, problem.resources is not None)
    selection = Selection[settings.selection.upper()]
    rules = replace(default_rules(), operators=operators, selection=selection)
    workers = Workers(problem, rules, settings.threads, settings.seed, clock, listener)
    workers.iteration_limit = settings.iterations
    trace_front(workers)
    points = [
        Point(p.uncapped_cost + problem.sunk_cost, p.co2 + problem.sunk_co2, problem.tours(p))
        for p in reversed(workers.archive.front)
    ]
    return points, workers.iterations


class Rerouted(NamedTuple):
    """`tours` is None if no feasible plan was found. `seconds` are those in the loop alone."""

    tours: list[Tour] | None
    iterations: int
    seconds: float
    carbon_price: float = 0.0


def reroute(
    arrays: Arrays,
    seed: int,
    iterations: int,
    clock: Clock,
    start: Sequence[Tour] | None = None,
    listener: Listener = ignore,
    hasty: bool = False,
    focus: Ints | None = None,
) -> Rerouted:
    """One short run of annealing on one thread, from the usable depots, with no population.

    A `hasty` run stops at its first feasible plan, or from a `start`, at the first that also pays
    for no extra vehicle. With a `focus`, only the routes around those customers are searched.
    """
    problem = Problem(arrays)
    operators = operators_for("default", arrays, problem.resources is not None)
    rules = replace(default_rules(), operators=operators)
    workers = Workers(problem, rules, 1, seed, clock, listener)
    first = None if start is None else problem.solution([*start])
    if not hasty:
        near = None if focus is None else np.argsort(problem.original)[focus]
        anneal(workers, iterations, first, near)
    elif first is None:
        any_plan(workers, iterations)
    else:
        repair(workers, iterations, first)
    tours = problem.tours(workers.best) if workers.best.cost < math.inf else None
    return Rerouted(tours, workers.iterations, workers.each[0].seconds)


def promising_depots(
    arrays: Arrays, seed: int, iterations: int, clock: Clock
) -> list[frozenset[int]]:
    """The sets of depots that a search of so many iterations would start from, the best first."""
    surrogate = Surrogate(Problem(arrays), seed, lambda: clock.expired)
    return surrogate.initial_sets(BUDGET.surrogate_work * iterations)


class ServiceEstimate(NamedTuple):
    """The instance as a facility-location problem. Neighbouring customers have adjacent rows."""

    # By customer and depot.
    costs: Floats
    # By customer: deliveries, or pickups if those are more in all.
    amounts: Floats
    # By depot.
    rooms: Floats


def estimate_service(arrays: Arrays) -> ServiceEstimate:
    problem = Problem(arrays)
    amounts = max(problem.delivery, problem.pickup, key=np.sum)
    return ServiceEstimate(service_costs(problem), amounts, problem.depot_capacity)


def prepare(arrays: Arrays, preset: str) -> tuple[list[WarmUp], list[WarmUp]]:
    """Import what a search needs. Returns the code to compile and load, and more to compile."""
    if arrays.customers + arrays.depots > DRIVER.most_sites_in_matrix:
        importlib.import_module("scipy.spatial")
    if preset == "paper":
        # It borrows the default's loop where it finds no feasible start.
        return [warm_up_for(arrays, "paper"), warm_up_for(arrays)], []
    whole = warm_up_for(arrays, savings=arrays.customers > BUDGET.few_customers)
    needed = [whole]
    if arrays.usable.sum() > SITING.many_depots:
        needed.append(WarmUp("lclrp_heuristics.strategies.siting.diving"))
    without_loop = WarmUp(whole.module, (*whole.arguments, False))
    return needed, [without_loop] if machine.cores() > 1 else []


def compile_own(
    arrays: Arrays, selection: object, acceptance: object, operators: Sequence[OwnRule]
) -> OwnRules:
    """A rule that is no `OwnRule` is one of the search's."""
    if operators and arrays.has_journeys:
        raise InputError(
            "an operator of one's own cannot change plans with trips, release times, breaks,"
            " carriers, several windows, or a type's own hours and speed"
        )
    if operators and arrays.customers + arrays.depots > MOST_SITES_IN_MATRIX:
        raise InputError(f"an operator of one's own is for up to {MOST_SITES_IN_MATRIX:,} sites")
    own = OwnRules(
        compile_rule(selection, selects=True) if isinstance(selection, OwnRule) else None,
        compile_rule(acceptance, selects=False) if isinstance(acceptance, OwnRule) else None,
        tuple(compile_operator(rule, place) for place, rule in enumerate(operators)),
        operators_data(arrays) if operators else np.zeros(0),
    )
    if own:
        seed_numba(0)
    return own


def warm_up_for(arrays: Arrays, preset: str = "default", savings: bool = False) -> WarmUp:
    return WarmUp(
        __name__,
        (pool_of(preset, arrays), needs_resources(arrays), savings and not arrays.has_journeys),
    )


def warm_up(pool: str, with_resources: bool, savings: bool = False, loop: bool = True) -> None:
    """A tiny search, which calls the compiled code that the pool of operators needs.

    The loop comes first, so that another process can compile all but the loop meanwhile.
    """
    instance = generate(3, 2)
    depots = [depot.replace(handling_cost=int(with_resources)) for depot in instance.depots]
    preset, trips = ("default", 2) if pool == "journeys" else (pool, 1)
    types = [vehicle.replace(max_trips=trips) for vehicle in instance.vehicle_types]
    arrays = to_arrays(instance.replace(depots=depots, vehicle_types=types))
    worker = Worker(Problem(arrays), replace(default_rules(), preset=preset, operators=[]))
    if loop:
        worker.iterate(0)
    worker.load(Task(seed=0, by_savings=savings))
    if pool == "default":
        recombined(worker, EliteRoutes([], arrays.customers), worker.solution(best=False), 1, 1.0)
    search(arrays, Settings(preset, "uniform", "geometric", False, 0, 1, 8 * loop), Clock())


def _statistics(workers: Workers) -> tuple[OperatorStatistics, ...]:
    tables = np.stack([worker.high_level.operator for worker in workers.each])
    names = [*workers.rules.operators, *(own.rule.name for own in workers.rules.own.operators)]
    counts = ("calls", "improved", "accepted", "new_best")
    return tuple(
        OperatorStatistics(name=name, **{count: int(tables[count][:, i].sum()) for count in counts})
        for i, name in enumerate(names)
    )
