"""The heuristic's one entrance: settings and an instance in, routes and statistics out."""

import math
from dataclasses import dataclass

import numpy as np

from lclrp_heuristics.decisions.acceptance.rules import Acceptance
from lclrp_heuristics.decisions.operators.catalogue import operators_for
from lclrp_heuristics.decisions.selection.rules import Selection
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.route_pool import best_routes
from lclrp_heuristics.driver.task import Rules
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.strategies.presets.default import default_iterations, run_default
from lclrp_heuristics.strategies.presets.paper import run_paper
from lclrp_instances.arrays import Arrays, Tour, to_arrays
from lclrp_instances.generate import generate
from lclrp_instances.plan import OperatorStatistics, TracePoint
from lclrp_runtime.clock import Clock
from lclrp_runtime.progress import Listener, ignore

_MOST_TRACE_POINTS = 200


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


@dataclass(frozen=True)
class Result:
    """`tours` is None if no feasible plan was found. Spare routes come from other good plans."""

    tours: list[Tour] | None
    iterations: int
    iteration_limit: int | None
    operators: tuple[OperatorStatistics, ...]
    trace: tuple[TracePoint, ...]
    spare_routes: list[Tour]


def search(
    arrays: Arrays,
    settings: Settings,
    clock: Clock,
    start: list[Tour] | None = None,
    listener: Listener = ignore,
) -> Result:
    """The instance must have a customer."""
    problem, paper = Problem(arrays), settings.preset == "paper"
    rules = Rules(
        preset=settings.preset,
        operators=operators_for(settings.preset, arrays.customers),
        selection=Selection[settings.selection.upper()],
        acceptance=Acceptance[settings.acceptance.upper()],
        penalised=not paper,
        smallest_fit=settings.smallest_fit,
        pools_routes=settings.spare_routes > 0,
    )
    workers = Workers(problem, rules, settings.threads, settings.seed, clock, listener)
    workers.iteration_limit = settings.iterations
    if settings.iterations is None and clock.limit == math.inf and not paper:
        workers.iteration_limit = default_iterations(arrays.customers, settings.threads)
    first = None if start is None else workers.each[0].evaluate(problem.solution(start))
    if first is not None:
        workers.offer(first)
    (run_paper if paper else run_default)(workers, first)
    pools = [worker.route_pool for worker in workers.each]
    return Result(
        tours=problem.tours(workers.best) if workers.best.cost < math.inf else None,
        iterations=workers.iterations,
        iteration_limit=workers.iteration_limit,
        operators=_statistics(workers),
        trace=_thinned(workers.trace),
        spare_routes=problem.tours(best_routes(pools, settings.spare_routes)),
    )


def warm_up(preset: str, with_resources: bool) -> None:
    """A tiny search, which calls all the compiled code that the preset needs."""
    settings = Settings(preset, "uniform", "geometric", False, seed=0, threads=1, iterations=8)
    instance = generate(3, 2)
    depots = [depot.replace(handling_cost=int(with_resources)) for depot in instance.depots]
    search(to_arrays(instance.replace(depots=depots)), settings, Clock())


def _statistics(workers: Workers) -> tuple[OperatorStatistics, ...]:
    tables = np.stack([worker.high_level.operator for worker in workers.each])
    counts = ("calls", "improved", "accepted", "new_best")
    return tuple(
        OperatorStatistics(name=name, **{count: int(tables[count][:, i].sum()) for count in counts})
        for i, name in enumerate(workers.rules.operators)
    )


def _thinned(trace: list[TracePoint]) -> tuple[TracePoint, ...]:
    picks = np.linspace(0, len(trace) - 1, min(len(trace), _MOST_TRACE_POINTS))
    return tuple(trace[round(pick)] for pick in picks)
