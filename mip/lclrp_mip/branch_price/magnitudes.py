"""The sizes of costs: the most that a plan can cost, and the unit in which a master counts."""

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.settings import MASTER
from lclrp_mip.counts import work


def dearest_plan(arrays: Arrays) -> float:
    longest = float(np.where(np.isfinite(arrays.matrix), arrays.matrix, 0.0).max())
    load = np.minimum(arrays.capacity, arrays.delivery.sum() + arrays.pickup.sum())
    rate = arrays.per_distance + arrays.per_load_distance * load
    # No plan has more routes than customers, nor more legs than twice as many.
    route = arrays.vehicle_cost + 2 * longest * rate
    if arrays.per_duration.any():
        slowest = np.where(np.isfinite(arrays.travel_times), arrays.travel_times, 0.0).max()
        # A route's waiting ends when the last window opens.
        time = 2 * slowest + arrays.service_time.max() + arrays.earliest.max()
        route = route + arrays.per_duration * time
    routes = arrays.customers * route[arrays.available > 0].max(initial=0.0)
    goods = arrays.delivery.sum() + arrays.pickup.sum()
    handling = arrays.handling_cost[arrays.usable].max(initial=0.0) * goods
    return float(arrays.depot_cost[arrays.usable].sum() + routes + handling)


def first_prices(goods: Goods, start: list[Tour]) -> Floats:
    """Each route's cost shared among its customers, partly by their goods and partly evenly."""
    arrays, sizes = goods.arrays, goods.delivery + goods.pickup
    trips = np.nan_to_num(np.add(*goods.shortest).min(axis=0), posinf=0.0)
    prices: Floats = (arrays.vehicle_cost.min() + arrays.per_distance.min() * trips) / 2
    prices += arrays.handling_cost.min() * (arrays.delivery + arrays.pickup)
    if arrays.per_duration.all():
        prices += arrays.per_duration.min() * work(arrays).amounts
    for tour in start:
        stops = list(tour.stops)
        shares = sizes[stops] + (MASTER.even_share * sizes[stops].mean() or 1.0)
        prices[stops] = goods.cost(tour) * shares / shares.sum()
    return prices


def outgrown(master: Master) -> bool:
    share: float = (master.value - master.sunk) / master.arrays.customers
    return share > MASTER.most_units * master.unit


def refit_unit(node: Node, master: Master, precision: float) -> bool:
    """Change the node's unit if it does not suit the master's value, and say whether it did.

    Differences of cost below `precision` do not matter.
    """
    share = max(abs(master.value - master.sunk), precision) / len(node.prices)
    # A value far below every cost is only noise, and following it would never end.
    costs = np.append(list(master.tours.values()), master.arrays.depot_cost)
    noise = MASTER.noise * costs[costs > 0].min(initial=np.inf)
    if noise < share < MASTER.fewest_units * node.unit:
        # Prices of the old size would cancel each other, and leave only their rounding errors.
        node.prices = np.clip(node.prices, 0.0, share)
    elif not outgrown(master):
        return False
    node.unit = share
    return True
