"""The heuristic's one entrance: settings and an instance in, routes and statistics out."""

import math
import threading
import time
from dataclasses import dataclass

import numpy as np

from lclrp_heuristics.acceptance.rules import Acceptance
from lclrp_heuristics.operators.catalogue import PAPER_POOL, default_pool
from lclrp_heuristics.pool import best_routes
from lclrp_heuristics.presets.default import default_iterations, run_default
from lclrp_heuristics.presets.paper import run_paper
from lclrp_heuristics.problem import Problem
from lclrp_heuristics.selection.rules import Selection
from lclrp_heuristics.siting.scout import Scout
from lclrp_heuristics.team import Team
from lclrp_heuristics.worker import Rules, Task, Worker, default_rules
from lclrp_instances.arrays import Arrays, Tour, to_arrays
from lclrp_instances.generate import generate
from lclrp_instances.plan import OperatorStatistics, TracePoint
from lclrp_runtime.jit.ahead import WarmUp
from lclrp_runtime.progress import Listener, ignore

_MOST_TRACE_POINTS = 200
SEARCH = WarmUp(__name__, "search_once")


@dataclass(frozen=True)
class Settings:
    """With both limits, the iterations set the pace and the time only cuts the run short."""

    preset: str
    selection: str
    acceptance: str
    smallest_fit: bool
    seed: int
    threads: int
    iterations: int | None
    time_limit: float | None
    spare_routes: int = 0


@dataclass(frozen=True)
class Result:
    """`tours` is None if no feasible plan was found. Spare routes come from other good plans."""

    tours: list[Tour] | None
    cost: float
    iterations: int
    iteration_limit: int | None
    operators: tuple[OperatorStatistics, ...]
    trace: tuple[TracePoint, ...]
    spare_routes: list[Tour]


def search_once() -> None:
    problem = Problem(to_arrays(generate(3, 2)))
    Scout(problem, 0).survey(work=1)
    Worker(problem, default_rules(False)).run(Task(seed=0, iterations=1))


def search(
    arrays: Arrays,
    settings: Settings,
    start: list[Tour] | None = None,
    listener: Listener = ignore,
    began: float | None = None,
    pressed: threading.Event | None = None,
) -> Result:
    """The instance must have a customer. The time limit counts from `began`, a `perf_counter`."""
    began = time.perf_counter() if began is None else began
    problem = Problem(arrays)
    paper = settings.preset == "paper"
    rules = Rules(
        pool=PAPER_POOL if paper else default_pool(arrays.customers),
        selection=Selection[settings.selection.upper()],
        acceptance=Acceptance[settings.acceptance.upper()],
        penalised=not paper,
        smallest_fit=settings.smallest_fit,
        harvesting=settings.spare_routes > 0,
    )
    team = Team(problem, rules, settings.threads, settings.seed, began, listener)
    team.pressed = pressed or team.pressed
    team.iteration_limit = settings.iterations
    if settings.time_limit is not None:
        team.time_limit = settings.time_limit
    elif settings.iterations is None and not paper:
        team.iteration_limit = default_iterations(arrays.customers, settings.threads)
    first = None if start is None else team.workers[0].evaluate(problem.solution(start))
    if first is not None:
        team.offer(first)
    (run_paper if paper else run_default)(team, first)
    return Result(
        tours=problem.tours(team.best) if team.best.cost < math.inf else None,
        cost=team.best.cost + problem.sunk_cost,
        iterations=team.iterations,
        iteration_limit=team.iteration_limit,
        operators=_statistics(team),
        trace=_thinned(team.trace),
        spare_routes=problem.tours(
            best_routes([w.harvest for w in team.workers], settings.spare_routes)
        ),
    )


def _statistics(team: Team) -> tuple[OperatorStatistics, ...]:
    tables = np.stack([worker.strategy.operator for worker in team.workers])
    counts = ("calls", "improved", "accepted", "new_best")
    return tuple(
        OperatorStatistics(
            name=operator.name.lower(), **{name: int(tables[name][:, i].sum()) for name in counts}
        )
        for i, operator in enumerate(team.workers[0].rules.pool)
    )


def _thinned(trace: list[TracePoint]) -> tuple[TracePoint, ...]:
    picks = np.linspace(0, len(trace) - 1, min(len(trace), _MOST_TRACE_POINTS))
    return tuple(trace[round(pick)] for pick in picks)
