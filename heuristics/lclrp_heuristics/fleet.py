"""Taking the fleet as given, where a vehicle costs far more than its driving.

At a penalty that suits the routes, overloading to save such a vehicle always pays. A run would then
spend its time among plans that can never become feasible.
"""

import math

import numpy as np

from lclrp_heuristics.problem import Problem, Solution
from lclrp_heuristics.team import Team
from lclrp_instances.arrays import Ints

# In typical legs. Below this, the penalty for overload catches up with a vehicle's cost in time.
_DEAR = 50
_HOLDING_CHANCE = 0.7


def fleet_of(problem: Problem, plan: Solution) -> Ints:
    return np.bincount(plan.trips["vehicle"], minlength=problem.arrays.vehicles)


def is_dear(team: Team, plan: Solution) -> bool:
    costs = team.problem.arrays.vehicle_cost[plan.trips["vehicle"]]
    return plan.cost < math.inf and bool(costs.max() > _DEAR * team.workers[0].leg_cost)


def fleet_to_hold(team: Team, plan: Solution, may_shrink: bool = False) -> Ints | None:
    """Often the plan's own fleet, if it is dear, or one vehicle fewer if that holds the goods."""
    if not is_dear(team, plan) or team.random.random() >= _HOLDING_CHANCE:
        return None
    problem, fleet = team.problem, fleet_of(team.problem, plan)
    spare = fleet @ problem.arrays.capacity - max(problem.delivery.sum(), problem.pickup.sum())
    needless = np.flatnonzero((fleet > 0) & (problem.arrays.capacity <= spare))
    if may_shrink and len(needless) and fleet.sum() > 1 and team.random.random() < _HOLDING_CHANCE:
        fleet[needless[problem.arrays.vehicle_cost[needless].argmax()]] -= 1
    return fleet
