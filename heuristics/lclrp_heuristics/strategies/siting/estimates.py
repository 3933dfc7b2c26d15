"""What the surrogate takes a depot to hold, and a customer to cost from it."""

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.strategies.settings import BUDGET
from lclrp_heuristics.strategies.siting.settings import SITING
from lclrp_instances.arrays import Floats


def planned_rooms(problem: Problem) -> Floats:
    """With a margin, where a set that proves too tight could be neither raced nor added to."""
    rooms, rules = problem.depot_capacity, problem.depot_rules
    if not rules.count_binds or problem.customers <= BUDGET.few_customers:
        return rooms
    amount = max(problem.delivery, problem.pickup, key=np.sum)
    less = np.maximum(rooms - SITING.kept_free * amount.mean(), 0.9 * rooms)
    less = np.where(rooms < amount.sum(), less, rooms)
    return less if less[rules.cheapest(-less)].sum() >= amount.sum() else rooms


def planned_amounts(problem: Problem) -> Floats:
    """The larger flow. What carriers could take counts only as far as the depots have room."""
    amount: Floats = max(problem.delivery, problem.pickup, key=np.sum)
    optional = problem.arrays.optional[problem.original]
    if not amount[optional].any():
        return amount
    spare = problem.depot_capacity[problem.arrays.usable].sum() / SITING.spare_room
    share = np.clip((spare - amount[~optional].sum()) / amount[optional].sum(), 1e-6, 1.0)
    return np.where(optional, share * amount, amount)


def service_costs(problem: Problem) -> Floats:
    """Each customer's share of a round trip from each depot, on the most economical vehicle."""
    arrays = problem.arrays
    amount = np.maximum(problem.delivery, problem.pickup)
    capacity = np.minimum(arrays.capacity, amount.sum() or np.inf)
    half_full = problem.per_distance + arrays.per_load_distance * capacity / 2
    half_full += arrays.per_duration * problem.pace
    best = np.argmin(half_full / capacity)
    share = np.maximum(amount / capacity[best], 0.5 / problem.customers)
    costs: Floats = problem.round_trip * (half_full[best] * share)[:, None]
    if problem.resources is not None:
        costs += np.outer(problem.delivery + problem.pickup, arrays.handling_cost)
        # Serving a customer who seems out of reach counts as much as one more depot and vehicle.
        costs += _out_of_reach(problem) * (problem.depot_cost.mean() + arrays.vehicle_cost.max())
    if problem.depot_rules.bind:
        # No search can then add a depot for such a customer, so a set must reach them all.
        too_far = problem.round_trip > problem.max_distance[arrays.available > 0].max(initial=0.0)
        if problem.resources is not None:
            too_far |= _out_of_reach(problem) > 0
        costs += too_far * (problem.depot_cost.mean() + 0.1 * costs.mean(axis=1).sum())
    optional = arrays.optional[problem.original]
    by_carrier = np.where(optional, arrays.carrier_cost[problem.original], np.inf)
    return np.minimum(costs, by_carrier[:, None])


def _out_of_reach(problem: Problem) -> Floats:
    """By customer and depot: whether the direct round trip breaks a limit on time or sites."""
    arrays, n, customers = problem.arrays, problem.customers, problem.original
    one_way = problem.round_trip * (problem.pace / 2)
    service = arrays.service_time[customers, None]
    start = np.maximum(arrays.earliest[n:] + one_way, arrays.earliest[customers, None])
    on_time = (start <= arrays.latest[customers, None]) & (
        start + service + one_way <= arrays.latest[n:]
    )
    driven = np.zeros(on_time.shape, bool)
    for k in np.flatnonzero(arrays.available):
        permitted = np.outer(arrays.permitted[customers, k], arrays.permitted[n:, k])
        driven |= permitted & (2 * one_way + service <= arrays.max_duration[k])
    return np.where(on_time & driven, 0.0, 1.0)
