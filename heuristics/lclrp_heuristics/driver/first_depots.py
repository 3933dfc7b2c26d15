"""Under `site` and `max_depots`: the depots that a task builds its first plan from."""

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution
from lclrp_instances.arrays import Flags


def first_depots(
    problem: Problem, wanted: Flags, start: Solution, random: np.random.Generator
) -> Flags:
    """An allowed set: the start's busiest depots, then those wanted, then those that are free."""
    rules, count = problem.depot_rules, len(wanted)
    served = np.bincount(start.routes["depot"], start.routes["size"], count)
    claim = (2 * served + wanted + random.uniform(0.1, 0.9, count)) * (
        (served > 0) | wanted | (problem.depot_cost == 0)
    )
    chosen = rules.cheapest(-claim)
    # A plan that keeps the rules is left as it is, and so is a set that a strategy has chosen.
    if rules.allow(served > 0) and (served.any() or rules.allow(wanted)):
        return chosen
    amount = max(problem.delivery.sum(), problem.pickup.sum())
    return rules.with_room(chosen, problem.depot_capacity, amount, problem.depot_cost)


def moved_to(problem: Problem, plan: Solution, depots: Flags) -> Solution:
    """Each route from another depot goes to the nearest of these."""
    routes = plan.routes.copy()
    moving = ~depots[routes["depot"]]
    middles = plan.stops[np.cumsum(routes["size"]) - routes["size"] // 2 - 1][moving]
    routes["depot"][moving] = np.where(depots, problem.round_trip[middles], np.inf).argmin(axis=1)
    return plan.with_routes(routes)
