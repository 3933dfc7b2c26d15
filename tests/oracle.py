"""The optimum by enumeration, with a cost formula of its own."""

import math
from collections import defaultdict
from functools import cache
from itertools import permutations, product

import numpy as np

import lclrp
from lclrp_verify.check import exceeds
from lclrp_verify.roads import Roads


@cache
def _orders(customers, size):
    return np.array(list(permutations(range(customers), size)), np.int8)


def _priced(instance):
    """A depot, a vehicle type, the feasible orders of one size, and their costs."""
    n, prices, roads = len(instance.customers), instance.objective, Roads(instance)
    lengths = np.array(
        [[roads.length(a, b) for b in instance.sites] for a in instance.sites], float
    )
    delivery, pickup = np.array([(c.delivery, c.pickup) for c in instance.customers]).T
    depots = [g for g, depot in enumerate(instance.depots) if depot.status != "closed"]
    for size in range(1, n + 1):
        orders = _orders(n, size)
        loads = np.zeros((len(orders), size + 1))
        loads[:, 1:] += pickup[orders].cumsum(axis=1)
        loads[:, :-1] += delivery[orders[:, ::-1]].cumsum(axis=1)[:, ::-1]
        for g, (k, vehicle) in product(depots, enumerate(instance.vehicle_types)):
            fits = ~exceeds(loads.max(axis=1), vehicle.capacity)
            sites = np.pad(orders[fits], ((0, 0), (1, 1)), constant_values=n + g)
            legs, full = lengths[sites[:, :-1], sites[:, 1:]], loads[fits] / vehicle.capacity
            length = legs.sum(axis=1)
            litres = (legs * (full * vehicle.fuel_full + (1 - full) * vehicle.fuel_empty)).sum(
                axis=1
            )
            cost = (
                prices.vehicle_weight * vehicle.fixed_cost
                + prices.distance_weight * vehicle.distance_cost * length
                + prices.fuel_weight * (prices.fuel_price or 0) * litres
                + prices.carbon_price * prices.co2_per_litre * litres
            )
            feasible = ~(np.isnan(length) | exceeds(length, vehicle.max_distance))
            yield g, k, orders[fits][feasible], cost[feasible]


def all_routes(instance):
    """Every feasible route, as (cost, depot, vehicle, stops) by position."""
    for g, k, orders, costs in _priced(instance):
        for stops, cost in zip(orders.tolist(), costs.tolist(), strict=True):
            yield cost, g, k, tuple(stops)


def _cheapest_routes(instance):
    """For each depot, vehicle type and set of customers."""
    for g, k, orders, costs in _priced(instance):
        by_cost = costs.argsort(kind="stable")
        sets = (1 << orders[by_cost].astype(int)).sum(axis=1)
        for at in by_cost[np.unique(sets, return_index=True)[1]]:
            yield float(costs[at]), g, k, tuple(orders[at].tolist())


def optimum(instance):
    """The least cost and a plan that has it; infinity and None if there is no plan."""
    by_first = defaultdict(list)
    for route in sorted(_cheapest_routes(instance)) if instance.customers else ():
        by_first[min(route[3])].append((frozenset(route[3]), route))
    best = [math.inf, None]

    def extend(left, chosen, cost):
        total = cost + _depot_cost(instance, {route[1] for route in chosen})
        if total >= best[0] or not _within_limits(instance, chosen):
            return
        if not left:
            best[:] = total, chosen
            return
        for served, route in by_first[min(left)]:
            if served <= left:
                extend(left - served, [*chosen, route], cost + route[0])

    extend(frozenset(range(len(instance.customers))), [], 0.0)
    return best[0], None if best[1] is None else _plan(instance, best[1])


def _within_limits(instance, routes):
    for g, depot in enumerate(instance.depots):
        served = [instance.customers[i] for route in routes if route[1] == g for i in route[3]]
        loads = sum(c.delivery for c in served), sum(c.pickup for c in served)
        if exceeds(max(loads), depot.capacity):
            return False
    return not any(
        exceeds(sum(route[2] == k for route in routes), vehicle.available)
        for k, vehicle in enumerate(instance.vehicle_types)
    )


def _depot_cost(instance, used):
    prices = instance.objective
    return sum(
        prices.depot_weight * depot.fixed_cost + prices.carbon_price * depot.co2
        for g, depot in enumerate(instance.depots)
        if g in used or depot.status == "open"
    )


def _plan(instance, routes):
    return lclrp.Plan(
        routes=[
            {
                "depot": instance.depots[g].id,
                "vehicle_type": instance.vehicle_types[k].id,
                "customers": [instance.customers[i].id for i in stops],
            }
            for _, g, k, stops in routes
        ]
    )


def all_plans(instance):
    """Every valid plan. There are thousands from four customers on."""
    by_first = defaultdict(list)
    for route in all_routes(instance):
        by_first[min(route[3])].append(route)

    def extended(left, chosen):
        if not _within_limits(instance, chosen):
            return
        if not left:
            yield _plan(instance, chosen)
            return
        for route in by_first[min(left)]:
            if left.issuperset(route[3]):
                yield from extended(left.difference(route[3]), [*chosen, route])

    return extended(frozenset(range(len(instance.customers))), [])
