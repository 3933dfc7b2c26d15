"""Estimates of cost that the root needs before it has solved anything."""

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.branch_price.model.relaxation import RouteModel
from lclrp_mip.counts import last_time, work
from lclrp_mip.trips import as_single_trips, trips_of

# In the first duals, each stop counts as its goods plus this share of its route's mean goods.
_EVEN_SHARE = 0.4


def dearest_plan(arrays: Arrays) -> float:
    """An upper bound on the cost of every plan. A node whose bound exceeds it is infeasible."""
    longest = float(np.where(np.isfinite(arrays.matrix), arrays.matrix, 0.0).max())
    load = np.minimum(arrays.capacity, arrays.delivery.sum() + arrays.pickup.sum())
    rate = arrays.per_distance + arrays.per_load_distance * load
    # No plan has more routes than customers, nor more legs than twice as many.
    route = arrays.vehicle_cost + 2 * longest * rate
    if arrays.by_speed:
        route = route + 2 * arrays.per_energy * arrays.speed_energy.max(axis=(1, 2))
    if arrays.per_duration.any():
        slowest = np.where(np.isfinite(arrays.travel_times), arrays.travel_times, 0.0).max()
        way = 2 * slowest / arrays.speed_factor + arrays.reload_time.max()
        # A route's waiting ends when the last window opens.
        opening = last_time(arrays) if arrays.has_journeys else arrays.earliest.max()
        # Besides those that the way needs, a break may come before each service and departure.
        resting = np.where(np.isfinite(arrays.break_after), arrays.break_time, 0.0)
        resting *= way / arrays.break_after + 4
        time = way + arrays.service_time.max() + opening + resting
        route = route + arrays.per_duration * time
    routes = arrays.customers * route[arrays.available > 0].max(initial=0.0)
    goods = arrays.delivery.sum() + arrays.pickup.sum()
    handling = arrays.handling_cost[arrays.usable].max(initial=0.0) * goods
    carriers = arrays.carrier_cost.sum()
    return float(arrays.depot_cost[arrays.usable].sum() + routes + handling + carriers)


def first_duals(model: RouteModel, start: list[Tour]) -> Floats:
    """The first stability centre: the cost of each route of `start`, shared among its stops."""
    data, *_ = model.data
    arrays, sizes = data.arrays, data.delivery + data.pickup
    trips = np.nan_to_num(np.add(*data.shortest).min(axis=0), posinf=0.0)
    fixed = as_single_trips(arrays).vehicle_cost.min()
    duals: Floats = (fixed + arrays.per_distance.min() * trips) / 2
    duals += arrays.handling_cost.min() * (arrays.delivery + arrays.pickup)
    if arrays.per_duration.all():
        duals += arrays.per_duration.min() * work(arrays).amounts
    for tour in start:
        stops = list(tour.stops)
        shares = sizes[stops] + (_EVEN_SHARE * sizes[stops].mean() or 1.0)
        once = arrays.vehicle_cost[tour.vehicle] - data.route_costs[tour.depot, tour.vehicle]
        duals[stops] = (once + sum(map(data.cost, trips_of([tour])))) * shares / shares.sum()
    return np.where(arrays.optional, np.minimum(duals, arrays.carrier_cost), duals)
