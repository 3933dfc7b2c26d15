"""The sizes of an instance's amounts, which make penalties and temperatures free of its units."""

from typing import NamedTuple

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution
from lclrp_instances.arrays import Floats


class Scale(NamedTuple):
    """A typical amount sets the first penalty, and the largest limit sets the rounding error."""

    typical: float
    largest: float


class Scales(NamedTuple):
    goods: Scale
    distance: Scale
    number: Scale


def scales_of(problem: Problem) -> Scales:
    goods = np.maximum(problem.delivery, problem.pickup)
    return Scales(
        goods=Scale(float(goods.mean()) or 1.0, _largest(problem.arrays.capacity, goods.sum())),
        distance=Scale(problem.typical_round_trip or 1.0, _largest(problem.max_distance)),
        number=Scale(1.0, 0.0),
    )


def _largest(limits: Floats, reachable: float = np.finfo(float).max) -> float:
    return float(limits[limits <= reachable].max(initial=0.0))


def guessed_leg_cost(problem: Problem) -> float:
    """Until there is a plan: a fifth of a round trip, half full."""
    arrays = problem.arrays
    rate = (problem.per_distance + arrays.per_load_distance * arrays.capacity / 2).mean()
    cost = rate * (problem.typical_round_trip / 5)
    return float(cost or arrays.vehicle_cost.max() or problem.depot_cost.max() or 1.0)


def mean_leg_cost(problem: Problem, plan: Solution) -> float:
    """The cost of driving, or if that is nothing, of the vehicles."""
    total = float(plan.routes["cost"].sum())
    driving = total - float(problem.arrays.vehicle_cost[plan.routes["vehicle"]].sum())
    return (driving if driving > 0 else total) / (len(plan.stops) + len(plan.routes))
