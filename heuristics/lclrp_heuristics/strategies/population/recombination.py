"""A better plan from the routes of many: set partitioning over the elite routes."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.route_pool import EliteRoutes
from lclrp_heuristics.driver.solution import NOTHING, Solution, joined
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.engine import set_partitioning as sp
from lclrp_heuristics.strategies.population.members import Population
from lclrp_instances.arrays import Floats
from lclrp_runtime.jit import Table
from lclrp_runtime.records import table


class RecombinationSettings(NamedTuple):
    # A thread's iterations between two searches: a most, and at most so many for each customer.
    period: tuple[int, int] = (150_000, 1000)
    # A search takes a core of between so many routes for each iteration of that period.
    core: tuple[float, float] = (0.003, 0.02)
    # The core has the least sums of reduced cost and of what a route's plan cost more, times a
    # weight within the bounds. Of a plan with more routes than this, only a part of that counts.
    plan_weights: tuple[float, float] = (0.3, 1.5)
    related_routes: int = 40
    # The member's rank is the population's size times a random share to this power.
    greed: float = 3
    # In mean costs of a route: the first and last weight of the entropy term, with the number of
    # stages. Each stage has so many sweeps over the rows.
    temperatures: tuple[float, float, int] = (0.1, 0.003, 8)
    sweeps: int = 10
    # For each pass: the most that a chain's reduced cost may be, in those of the plan's routes.
    slacks: tuple[float, ...] = (2, 5, 12)
    # For the chains from one column, in steps of about a nanosecond. Many shallow searches find
    # more than a few deep ones.
    work: int = 30_000
    # A chain ends when it has left over so many routes' worth of customers, or has so many links.
    most_left: float = 3.0
    most_links: int = 40


RECOMBINATION = RecombinationSettings()


def can_recombine(problem: Problem) -> bool:
    """Whether a plan costs what its routes and depots do, and has no limit but the side rows."""
    arrays = problem.arrays
    return not (arrays.has_journeys or arrays.capped or arrays.own_fleet)


def recombination_period(workers: Workers) -> float:
    """In iterations of all threads."""
    if not (workers.rules.pools_routes and can_recombine(workers.problem)):
        return math.inf
    most, each = RECOMBINATION.period
    period = workers.threads * min(most, each * workers.problem.customers)
    return min(period, workers.iterations_left() / 3)


def recombine(workers: Workers, population: Population, period: float) -> None:
    """Each thread tries to improve one of the better members."""
    feasible = [m for m in population.parents(len(population), 0.0) if m.plan.cost < math.inf]
    if not feasible:
        return
    workers.elite.collect([member.plan for member in feasible])
    ranks = len(feasible) * workers.random.random(workers.threads) ** RECOMBINATION.greed
    members = [feasible[int(rank)] for rank in ranks]
    least, most = RECOMBINATION.core
    sizes = least * (most / least) ** workers.random.random(len(members)) * period / workers.threads
    weights = workers.random.uniform(*RECOMBINATION.plan_weights, len(members))
    jobs = [
        partial(recombined, elite=workers.elite, plan=member.plan, size=int(size), weight=weight)
        for member, size, weight in zip(members, sizes, weights, strict=True)
    ]
    for member, offspring in zip(members, workers.run(jobs), strict=True):
        if offspring is not NOTHING:
            population.offer(member, offspring)


def recombined(
    worker: Worker, elite: EliteRoutes, plan: Solution, size: int, weight: float
) -> Solution:
    """A cheaper plan from a core of `size` elite routes and the plan's depots, or NOTHING."""
    problem = worker.problem
    usable = np.isin(elite.routes.routes["depot"], list(plan.depots))
    usable &= ~np.isin(elite.keys(elite.routes), elite.keys(plan))
    routes, own = joined(plan, elite.routes.part(usable)), len(plan.routes)
    column, limits = _columns(problem, routes)
    column["reduced_cost"] = reduced = _reduced_costs(problem, routes, column, limits, own)
    worse = np.maximum(elite.plan_cost[usable] - plan.cost, 0.0)
    worse *= weight * min(1.0, RECOMBINATION.related_routes / own)
    core = np.r_[:own, own + np.argsort(reduced[own:] + worse, kind="stable")[:size]]
    core = core[np.argsort(reduced[core], kind="stable")]
    chains = _chains(problem, routes.picked(core), column[core], limits, core < own)
    most_left = int(RECOMBINATION.most_left * problem.customers / own)
    for slack in np.abs(reduced[:own]).mean() * np.array(RECOMBINATION.slacks):
        if not worker.halt.is_set():
            sp.improve(chains, slack, worker.negligible, most_left, RECOMBINATION.work)
    chosen = core[np.unique(chains.served_by)]
    return worker.evaluate(routes.picked(chosen)) if chosen.max() >= own else NOTHING


def _columns(problem: Problem, routes: Solution) -> tuple[Table, Floats]:
    """And the limits of the side rows. Goods count in units of the largest load."""
    rows, depots = routes.routes, problem.arrays.depots
    column = table(sp.COLUMN, len(rows))
    column["cost"] = rows["cost"]
    column["rows"] = np.c_[
        rows["depot"][:, None] + depots * np.arange(3), 3 * depots + rows["vehicle"]
    ]
    goods = np.add.reduceat(np.c_[problem.delivery, problem.pickup][routes.stops], routes.starts)
    unit = goods.max() or 1.0
    column["uses"][:, :2], column["uses"][:, 2:] = goods / unit, 1.0
    room = np.minimum(problem.depot_capacity / unit, problem.customers + 1)
    return column, np.r_[room, room, problem.depot_available, problem.available]


def _reduced_costs(
    problem: Problem, routes: Solution, column: Table, limits: Floats, own: int
) -> Floats:
    """By the LP with an entropy term, whose duals are quick to find and lie well inside."""
    n, every, sizes = problem.customers, np.arange(len(column)), routes.routes["size"]
    rows = np.r_[routes.stops, n + column["rows"].ravel()]
    columns = np.r_[np.repeat(every, sizes), np.repeat(every, sp.SIDE_ROWS)]
    uses = np.r_[np.ones(len(routes.stops)), column["uses"].ravel()]
    order = np.argsort(rows, kind="stable")
    rows, columns, uses = (each[order[uses[order] > 0]] for each in (rows, columns, uses))
    limits = np.r_[np.ones(n), limits]
    starts, duals = np.searchsorted(rows, np.arange(len(limits) + 1)), np.zeros(len(limits))
    duals[routes.stops[:n]] = np.repeat(column["cost"] / sizes, sizes)[:n]

    def reduced() -> Floats:
        costs: Floats = column["cost"] - np.bincount(columns, uses * duals[rows], len(column))
        return costs

    for heat in np.geomspace(*RECOMBINATION.temperatures) * max(
        column["cost"][:own].mean(), 1e-100
    ):
        weights = np.exp(np.clip(-reduced() / heat, -200, 30))
        duals /= heat
        sp.balance(starts, columns, uses, limits, weights, duals, n, RECOMBINATION.sweeps)
        duals *= heat
    return reduced()


def _chains(
    problem: Problem, routes: Solution, column: Table, limits: Floats, in_plan: Table
) -> sp.Chains:
    n, words = problem.customers, -(-len(column) // 64)
    column["start"], column["end"] = routes.starts, routes.starts + routes.routes["size"]
    owner = np.repeat(np.arange(len(column)), routes.routes["size"])
    visiting, served_by = np.zeros((n, words), np.uint64), np.zeros(n, np.int64)
    np.bitwise_or.at(
        visiting, (routes.stops, owner // 64), np.uint64(1) << (owner % 64).astype(np.uint64)
    )
    served_by[routes.stops[in_plan[owner]]] = owner[in_plan[owner]]
    used = np.bincount(
        column["rows"][in_plan].ravel(), column["uses"][in_plan].ravel(), len(limits)
    )
    return sp.Chains(
        column=column,
        stops=routes.stops,
        visiting=visiting,
        served_by=served_by,
        state=np.zeros(n, np.int8),
        room=limits - used,
        link=table(sp.LINK, RECOMBINATION.most_links),
        disjoint=np.full((RECOMBINATION.most_links, words), ~np.uint64(0)),
        freed=np.zeros(n, np.int64),
        ejected=np.zeros(n, np.int64),
    )
