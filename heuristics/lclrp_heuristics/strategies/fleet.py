"""Choosing vehicles, which annealing does badly: a change pays only after many customers move.

Where a vehicle costs far more than its driving, overloading to save one always seems to pay. A run
would then stay among plans that can never become feasible, so it takes the fleet as given.
"""

import math

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.strategies.settings import BUDGET
from lclrp_instances.arrays import Ints
from lclrp_runtime.jit import Table


def fleet_of(problem: Problem, plan: Solution) -> Ints:
    return np.bincount(plan.routes["vehicle"], minlength=problem.arrays.vehicles)


def is_dear(workers: Workers, plan: Solution) -> bool:
    costs = workers.problem.arrays.vehicle_cost[plan.routes["vehicle"]]
    return plan.cost < math.inf and bool(
        costs.max(initial=0.0) > BUDGET.dear_vehicle * workers.each[0].leg_cost
    )


def with_other_types(
    problem: Problem, plan: Solution, random: np.random.Generator
) -> tuple[Solution, Table] | None:
    """The plan with a route on a spare vehicle, or two that trade theirs, and those routes.

    Types of a similar size are the likelier, since less then has to be mended.
    """

    capacity, routes = problem.arrays.capacity, plan.routes.copy()
    if not len(routes):
        return None
    types, fleet = routes["vehicle"], fleet_of(problem, plan)
    own = random.choice(np.flatnonzero(fleet))
    odds = np.minimum(capacity, capacity[own]) / np.maximum(capacity, capacity[own])
    odds[own], odds[problem.available == 0] = 0.0, 0.0
    if not odds.any():
        return None
    other = random.choice(len(odds), p=odds / odds.sum())
    changed = [random.choice(np.flatnonzero(types == own))]
    spare = fleet[other] < problem.available[other]
    if fleet[other] and (not spare or random.random() < BUDGET.trade_probability):
        changed.append(random.choice(np.flatnonzero(types == other)))
    types[changed] = [other, own][: len(changed)]
    return plan.with_routes(routes), np.isin(np.arange(len(routes)), changed)


def fleet_to_hold(workers: Workers, plan: Solution, may_shrink: bool = False) -> Ints | None:
    """Often the plan's own fleet, if it is dear, or one vehicle fewer if that holds the goods."""
    if not is_dear(workers, plan) or workers.random.random() >= BUDGET.hold_fleet_probability:
        return None
    problem, fleet = workers.problem, fleet_of(workers.problem, plan)
    spare = fleet @ problem.daily_capacity - max(problem.delivery.sum(), problem.pickup.sum())
    needless = np.flatnonzero((fleet > 0) & (problem.daily_capacity <= spare))
    may_shrink = may_shrink and len(needless) > 0 and int(fleet.sum()) > 1
    if may_shrink and workers.random.random() < BUDGET.hold_fleet_probability:
        fleet[needless[problem.arrays.vehicle_cost[needless].argmax()]] -= 1
    return fleet
