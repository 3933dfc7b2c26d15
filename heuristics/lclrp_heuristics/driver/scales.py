"""The sizes of an instance's amounts, which make penalties and temperatures free of its units."""

from typing import NamedTuple

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.settings import DRIVER
from lclrp_heuristics.driver.solution import Solution
from lclrp_instances.arrays import Floats


class Scale(NamedTuple):
    """A typical amount sets the first penalty, and the largest limit sets the rounding error."""

    typical: float
    largest: float


class Scales(NamedTuple):
    goods: Scale
    distance: Scale
    time: Scale
    volume: Scale
    number: Scale


def scales_of(problem: Problem) -> Scales:
    arrays, goods = problem.arrays, np.maximum(problem.delivery, problem.pickup)
    volume = np.maximum(arrays.delivery_volume, arrays.pickup_volume)
    leg_time = _guessed_leg(problem) * problem.pace + float(arrays.service_time.mean())
    # No route can reach a deadline far beyond the last opening and a visit to everyone.
    horizon = max(arrays.windows[:, -1, 0].max(), arrays.earliest.max(), arrays.release.max())
    horizon += 10 * leg_time * arrays.customers
    times = np.minimum(np.hstack([arrays.latest, arrays.max_duration, arrays.shift_end]), horizon)
    return Scales(
        goods=Scale(float(goods.mean()) or 1.0, _largest(arrays.capacity, goods.sum())),
        distance=Scale(problem.typical_round_trip or 1.0, _largest(problem.max_distance)),
        time=Scale(leg_time or float(times.max()) or 1.0, _largest(times)),
        volume=Scale(float(volume.mean()) or 1.0, _largest(arrays.volume, volume.sum())),
        number=Scale(1.0, 0.0),
    )


def _largest(limits: Floats, reachable: float = np.finfo(float).max) -> float:
    return float(limits[limits <= reachable].max(initial=0.0))


def _guessed_leg(problem: Problem) -> float:
    return problem.typical_round_trip / 5


def guessed_leg_cost(problem: Problem) -> float:
    """Until there is a plan: a typical leg, half full."""
    arrays = problem.arrays
    rate = (problem.per_distance + arrays.per_load_distance * arrays.capacity / 2).mean()
    cost = float(rate + arrays.per_duration.mean() * problem.pace) * _guessed_leg(problem)
    cost = max(cost, _handling_at_stake(problem))
    return float(cost or arrays.vehicle_cost.max() or problem.depot_cost.max() or 1.0)


def mean_leg_cost(problem: Problem, plan: Solution) -> float:
    """The cost of driving, or if that is nothing, of the vehicles."""
    total = float(plan.routes["cost"].sum())
    driving = total - float(problem.arrays.vehicle_cost[plan.routes["vehicle"]].sum())
    if problem.resources is not None:
        driving -= _cost_of_stopping(problem, plan)
    mean = (driving if driving > 0 else total) / (len(plan.stops) + len(plan.routes) or 1)
    return max(mean, _handling_at_stake(problem))


def _handling_at_stake(problem: Problem) -> float:
    """Where driving costs little, handling decides a customer's depot, and so sets the scale."""
    spread = np.ptp(problem.arrays.handling_cost[problem.arrays.usable])
    return float(0.1 * spread * (problem.delivery + problem.pickup).mean())


def _cost_of_stopping(problem: Problem, plan: Solution) -> float:
    """Service time and handling, which no order of the stops can change."""
    arrays, customers = problem.arrays, problem.original[plan.stops]
    vehicle, depot = (
        np.repeat(plan.routes[key], plan.routes["size"]) for key in ("vehicle", "depot")
    )
    service = arrays.per_duration[vehicle] @ arrays.service_time[customers]
    return float(
        service + arrays.handling_cost[depot] @ (arrays.delivery + arrays.pickup)[customers]
    )


def has_unlike_types(problem: Problem) -> bool:
    capacity = problem.arrays.capacity[problem.available > 0]
    return bool(capacity.max(initial=0) >= DRIVER.unlike_capacities * capacity.min(initial=np.inf))


def penalty_floor(problem: Problem) -> float:
    """In first penalties."""
    floor = float(np.clip(problem.customers / DRIVER.firm_penalty_customers, *DRIVER.floor_bounds))
    for_fleet = min(problem.customers / DRIVER.firm_fleet_customers, DRIVER.highest_fleet_floor)
    return max(floor, for_fleet * has_unlike_types(problem))
