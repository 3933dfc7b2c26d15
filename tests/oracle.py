"""The optimum by enumeration, with a cost formula of its own."""

import math
from itertools import pairwise, permutations, product

import lclrp
from lclrp_verify.check import exceeds
from lclrp_verify.roads import Roads


def route_cost(instance, roads, depot, vehicle, stops):
    """Infinite if the route breaks a limit."""
    prices, length, litres = instance.objective, 0.0, 0.0
    for done, (origin, destination) in enumerate(pairwise([depot, *stops, depot])):
        leg = roads.length(origin, destination)
        load = sum(c.pickup for c in stops[:done]) + sum(c.delivery for c in stops[done:])
        if leg is None or exceeds(load, vehicle.capacity):
            return math.inf
        full = load / vehicle.capacity
        length += leg
        litres += leg * (full * vehicle.fuel_full + (1 - full) * vehicle.fuel_empty)
    if exceeds(length, vehicle.max_distance):
        return math.inf
    return (
        prices.vehicle_weight * vehicle.fixed_cost
        + prices.distance_weight * vehicle.distance_cost * length
        + prices.fuel_weight * (prices.fuel_price or 0) * litres
        + prices.carbon_price * prices.co2_per_litre * litres
    )


def all_routes(instance):
    """Every feasible route, as (cost, depot, vehicle, stops) by position."""
    roads, n = Roads(instance), len(instance.customers)
    orders = [stops for size in range(1, n + 1) for stops in permutations(range(n), size)]
    for (g, depot), (k, vehicle) in product(
        enumerate(instance.depots), enumerate(instance.vehicle_types)
    ):
        for stops in orders if depot.status != "closed" else ():
            visited = [instance.customers[i] for i in stops]
            if (cost := route_cost(instance, roads, depot, vehicle, visited)) < math.inf:
                yield cost, g, k, stops


def optimum(instance):
    """The least cost and a plan that has it; infinity and None if there is no plan."""
    cheapest = {}
    for route in sorted(all_routes(instance), reverse=True):
        cheapest[route[1], route[2], frozenset(route[3])] = route
    best = [math.inf, None]

    def extend(left, chosen, cost):
        if cost >= best[0] or not _within_limits(instance, chosen):
            return
        if not left:
            cost += _depot_cost(instance, {route[1] for route in chosen})
            if cost < best[0]:
                best[:] = cost, chosen
            return
        for (_, _, served), route in reversed(cheapest.items()):
            if min(left) in served and served <= left:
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
