"""Estimates of cost that the root needs before it has solved anything."""

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.branch_price.model.relaxation import RouteModel
from lclrp_mip.counts import work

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
        # A route's waiting ends when the last window opens.
        time = 2 * slowest + arrays.service_time.max() + arrays.earliest.max()
        route = route + arrays.per_duration * time
    routes = arrays.customers * route[arrays.available > 0].max(initial=0.0)
    goods = arrays.delivery.sum() + arrays.pickup.sum()
    handling = arrays.handling_cost[arrays.usable].max(initial=0.0) * goods
    return float(arrays.depot_cost[arrays.usable].sum() + routes + handling)


def first_duals(model: RouteModel, start: list[Tour]) -> Floats:
    """The first stability centre: the cost of each route of `start`, shared among its stops."""
    data, *_ = model.data
    arrays, sizes = data.arrays, data.delivery + data.pickup
    trips = np.nan_to_num(np.add(*data.shortest).min(axis=0), posinf=0.0)
    duals: Floats = (arrays.vehicle_cost.min() + arrays.per_distance.min() * trips) / 2
    duals += arrays.handling_cost.min() * (arrays.delivery + arrays.pickup)
    if arrays.per_duration.all():
        duals += arrays.per_duration.min() * work(arrays).amounts
    for tour in start:
        stops = list(tour.stops)
        shares = sizes[stops] + (_EVEN_SHARE * sizes[stops].mean() or 1.0)
        duals[stops] = data.cost(tour) * shares / shares.sum()
    return duals
