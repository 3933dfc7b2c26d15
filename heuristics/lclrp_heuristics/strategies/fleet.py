"""Taking the fleet as given, where a vehicle costs far more than its driving.

At a penalty that suits the routes, overloading to save such a vehicle always pays. A run would then
spend its time among plans that can never become feasible.
"""

import math

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.strategies.settings import BUDGET
from lclrp_instances.arrays import Ints


def fleet_of(problem: Problem, plan: Solution) -> Ints:
    return np.bincount(plan.routes["vehicle"], minlength=problem.arrays.vehicles)


def is_dear(workers: Workers, plan: Solution) -> bool:
    costs = workers.problem.arrays.vehicle_cost[plan.routes["vehicle"]]
    return plan.cost < math.inf and bool(
        costs.max() > BUDGET.dear_vehicle * workers.each[0].leg_cost
    )


def fleet_to_hold(workers: Workers, plan: Solution, may_shrink: bool = False) -> Ints | None:
    """Often the plan's own fleet, if it is dear, or one vehicle fewer if that holds the goods."""
    if not is_dear(workers, plan) or workers.random.random() >= BUDGET.hold_fleet_probability:
        return None
    problem, fleet = workers.problem, fleet_of(workers.problem, plan)
    spare = fleet @ problem.arrays.capacity - max(problem.delivery.sum(), problem.pickup.sum())
    needless = np.flatnonzero((fleet > 0) & (problem.arrays.capacity <= spare))
    may_shrink = may_shrink and len(needless) > 0 and int(fleet.sum()) > 1
    if may_shrink and workers.random.random() < BUDGET.hold_fleet_probability:
        fleet[needless[problem.arrays.vehicle_cost[needless].argmax()]] -= 1
    return fleet
