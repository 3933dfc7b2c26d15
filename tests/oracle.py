"""The optimum and the front by enumeration, with a formula of its own for cost and CO2."""

import math
from collections import defaultdict
from functools import cache
from itertools import permutations, product
from operator import itemgetter

import numpy as np

import lclrp
from lclrp_verify.roads import Roads
from lclrp_verify.tolerance import exceeds


@cache
def _orders(customers, size):
    return np.array(list(permutations(range(customers), size)), np.int8)


def _priced(instance):
    """A depot, a vehicle type, the feasible orders of one size, their costs and their CO2."""
    n, prices, roads = len(instance.customers), instance.objective, Roads(instance)
    lengths, times = (
        np.array([[between(a, b) for b in instance.sites] for a in instance.sites], float)
        for between in (roads.length, roads.time)
    )
    depots = [(g, depot) for g, depot in enumerate(instance.depots) if depot.status != "closed"]
    for size in range(1, n + 1):
        orders = _orders(n, size)
        loads = _on_board(instance, orders, "delivery", "pickup")
        volumes = _on_board(instance, orders, "delivery_volume", "pickup_volume")
        for (g, depot), (k, vehicle) in product(depots, enumerate(instance.vehicle_types)):
            may = [s.vehicle_types is None or vehicle.id in s.vehicle_types for s in instance.sites]
            fits = ~exceeds(loads.max(axis=1), vehicle.capacity) & may[n + g]
            fits &= np.array(may)[orders].all(axis=1)
            fits &= np.logical_not(exceeds(volumes.max(axis=1), vehicle.volume))
            sites = np.pad(orders[fits], ((0, 0), (1, 1)), constant_values=n + g)
            legs, full = lengths[sites[:, :-1], sites[:, 1:]], loads[fits] / vehicle.capacity
            length, duration = legs.sum(axis=1), _durations(instance, times, sites)
            energy = legs * (full * vehicle.fuel_full + (1 - full) * vehicle.fuel_empty)
            if vehicle.engine_fuel or vehicle.drag_fuel:
                drives = times[sites[:, :-1], sites[:, 1:]]
                speeds = legs / np.where(drives > 0, drives, np.inf)
                energy += vehicle.engine_fuel * drives + vehicle.drag_fuel * legs * speeds**2
            energy, goods = energy.sum(axis=1), loads[fits, 0] + loads[fits, -1]
            price, factor = _price_and_factor(prices, vehicle)
            co2 = factor * energy + (depot.handling_co2 + depot.trunk_co2) * goods
            cost = (
                prices.vehicle_weight * (vehicle.fixed_cost + vehicle.time_cost * duration)
                + prices.distance_weight * vehicle.distance_cost * length
                + prices.fuel_weight * price * energy
                + prices.depot_weight * (depot.handling_cost + depot.trunk_cost) * goods
                + prices.carbon_price * co2
            )
            broken = np.isnan(cost) | exceeds(length, vehicle.max_distance)
            broken |= exceeds(duration, vehicle.max_duration)
            yield g, k, orders[fits][~broken], cost[~broken], co2[~broken]


def _price_and_factor(prices, vehicle):
    usual = prices.fuel_price or 0, prices.co2_per_litre
    if vehicle.energy == "electricity":
        usual = prices.electricity_price, prices.co2_per_kwh
    own = vehicle.fuel_price, vehicle.co2_per_litre
    return [b if a is None else a for a, b in zip(own, usual, strict=True)]


def _on_board(instance, orders, *fields):
    received, handed = (np.array([getattr(c, f) for c in instance.customers]) for f in fields)
    amounts = np.zeros((len(orders), orders.shape[1] + 1))
    amounts[:, 1:] += handed[orders].cumsum(axis=1)
    amounts[:, :-1] += received[orders[:, ::-1]].cumsum(axis=1)[:, ::-1]
    return amounts


def _durations(instance, times, sites):
    """The least under any choice of one window at each site. NaN if late."""
    windows = (getattr(s, "windows", None) or [(s.earliest, s.latest)] for s in instance.sites)
    return np.fmin.reduce([_within(instance, each, times, sites) for each in product(*windows)])


def _within(instance, windows, times, sites):
    """Driven once from the first departure, and once from the latest."""
    opens, closes, service, release = np.array(
        [
            (
                a,
                math.inf if z is None else z,
                *(getattr(s, f, 0) for f in ("service_time", "release")),
            )
            for s, (a, z) in zip(instance.sites, windows, strict=True)
        ]
    ).T[:, sites]
    opens[:, 0] = np.maximum(opens[:, 0], release.max(axis=1))
    steps = service[:, :-1] + times[sites[:, :-1], sites[:, 1:]]

    def driven(clock):
        late, waited = False, 0.0
        for at in range(1, sites.shape[1]):
            arrival = clock + steps[:, at - 1]
            clock = np.maximum(arrival, opens[:, at])
            late, waited = late | exceeds(clock, closes[:, at]), waited + (clock - arrival)
        return late, waited

    latest = closes[:, -1]
    for at in range(sites.shape[1] - 2, -1, -1):
        latest = np.minimum(latest - steps[:, at], closes[:, at])
    _, waited = driven(np.maximum(opens[:, 0], np.minimum(latest, opens.max(axis=1))))
    return np.where(driven(opens[:, 0])[0], np.nan, steps.sum(axis=1) + waited)


def all_routes(instance):
    """Every feasible route, as (cost, depot, vehicle, stops) by position. `max_co2` bars none."""
    return (route[:4] for route in routes_with_co2(instance))


def routes_with_co2(instance):
    """As (cost, depot, vehicle, stops, co2)."""
    for g, k, orders, costs, co2s in _priced(instance):
        for stops, cost, co2 in zip(orders.tolist(), costs.tolist(), co2s.tolist(), strict=True):
            yield cost, g, k, tuple(stops), co2


def best_routes(instance, by_co2):
    """For each depot, type and set of customers: the cheapest order, or every efficient one."""
    for g, k, orders, costs, co2s in _priced(instance):
        left = np.lexsort((co2s, costs)) if by_co2 else costs.argsort(kind="stable")
        sets = (1 << orders.astype(int)).sum(axis=1)
        while len(left):
            _, first, own = np.unique(sets[left], return_index=True, return_inverse=True)
            for at in left[first]:
                yield float(costs[at]), g, k, tuple(orders[at].tolist()), float(co2s[at])
            left = left[by_co2 & (co2s[left] < co2s[left[first]][own])]


def optimum(instance):
    """The least cost and a plan that has it; infinity and None if there is no plan."""
    if instance.rules.max_co2 is not None:
        plans = _efficient_plans(instance)
        return (plans[0][0], _plan(instance, plans[0][2])) if plans else (math.inf, None)
    by_first = defaultdict(list)
    for route in sorted(best_routes(instance, False)) if instance.customers else ():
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


def efficient_pairs(instance):
    """Every efficient (cost, co2) at a carbon price of 0, the cheapest first.

    Only plans within `max_co2` count. Figures within 1e-11 of each other count as equal.
    """
    unpriced = instance.replace(objective=instance.objective.replace(carbon_price=0))
    pairs = []
    for cost, co2, _ in _efficient_plans(unpriced):
        if not pairs or co2 < pairs[-1][1] * (1 - 1e-11):
            pairs = [*(pair for pair in pairs if pair[0] < cost * (1 - 1e-11)), (cost, co2)]
    return pairs


def efficient(options):
    """Of tuples that begin with cost and CO2, those that no other beats, the cheapest first."""
    kept = []
    for option in sorted(options, key=itemgetter(0, 1)):
        if not kept or option[1] < kept[-1][1]:
            kept.append(option)
    return kept


def _efficient_plans(instance):
    """As (cost, co2, routes). It joins the routes of each depot, and then the depots.

    Of parts of plans that serve the same customers and use up the same, it keeps the efficient.
    """
    everyone = 2 ** len(instance.customers) - 1
    routes = list(best_routes(instance, True))
    scarce = [vehicle.available is not None for vehicle in instance.vehicle_types]

    def fleet(part):
        return tuple(sorted(route[2] for route in part if scarce[route[2]]))

    def starts(part):
        return fleet(part), instance.depots[part[0][1]].available and len(part)

    def openings(part):
        used = {route[1] for route in part}
        sites = frozenset(g for g in used if instance.depots[g].site is not None)
        return fleet(part), sites, instance.rules.max_depots and len(_paid(instance, used))

    def joined(pairs, uses):
        found = defaultdict(list)
        for these, those in ((a, b) for left, right in pairs for a in left for b in right):
            found[uses(these[0][2] + those[0][2])] += (
                (a[0] + b[0], a[1] + b[1], a[2] + b[2]) for a in these for b in those
            )
        return [efficient(f) for f in found.values() if _within_limits(instance, f[0][2])]

    # By a bit for each customer served: a list of efficient parts for each use of the limits.
    plans = defaultdict(list, {0: [[(_depot_cost(instance, ()), _co2(instance, ()), ())]]})
    for g, depot in enumerate(instance.depots):
        single = defaultdict(list)
        for route in (route for route in routes if route[1] == g):
            single[sum(1 << i for i in route[3])].append([(route[0], route[4], (route,))])
        cost, co2 = (0, 0) if depot.status == "open" else (_rent(instance, depot), depot.co2)
        own = {0: [[(cost, co2, ())]]}
        for served in range(1, everyone + 1):
            firsts = (some for some in _subsets(served) if some & served & -served)
            own[served] = joined(((single[some], own[served - some]) for some in firsts), starts)
        own[0] = [[(0, 0, ())]]
        for served in range(everyone, 0, -1):
            splits = ((plans[served - some], own[some]) for some in _subsets(served))
            plans[served] = joined(splits, openings)
    whole = efficient(plan for front in plans[everyone] for plan in front)
    return [plan for plan in whole if _is_valid(instance, plan[2])]


@cache
def _subsets(bits):
    return [some for some in range(bits + 1) if some & bits == some]


def _is_valid(instance, routes):
    cap = instance.rules.max_co2
    within_cap = cap is None or not exceeds(_co2(instance, routes), cap)
    return within_cap and _within_limits(instance, routes)


def _co2(instance, routes):
    paid = _paid(instance, {route[1] for route in routes})
    return math.fsum([*(depot.co2 for depot in paid), *(route[4] for route in routes)])


def _paid(instance, used):
    return [d for g, d in enumerate(instance.depots) if g in used or d.status == "open"]


def _within_limits(instance, routes):
    """All but `max_co2`."""
    paid = _paid(instance, {route[1] for route in routes})
    sites = [depot.site for depot in paid if depot.site is not None]
    if len(set(sites)) < len(sites) or len(paid) > (instance.rules.max_depots or math.inf):
        return False
    for g, depot in enumerate(instance.depots):
        served = [instance.customers[i] for route in routes if route[1] == g for i in route[3]]
        loads = sum(c.delivery for c in served), sum(c.pickup for c in served)
        starts = sum(route[1] == g for route in routes)
        if exceeds(max(loads), depot.capacity) or exceeds(starts, depot.available):
            return False
    return not any(
        exceeds(sum(route[2] == k for route in routes), vehicle.available)
        for k, vehicle in enumerate(instance.vehicle_types)
    )


def _depot_cost(instance, used):
    return sum(_rent(instance, depot) for depot in _paid(instance, used))


def _rent(instance, depot):
    prices = instance.objective
    return prices.depot_weight * depot.fixed_cost + prices.carbon_price * depot.co2


def _plan(instance, routes):
    return lclrp.Plan(
        routes=[
            {
                "depot": instance.depots[g].id,
                "vehicle_type": instance.vehicle_types[k].id,
                "customers": [instance.customers[i].id for i in stops],
            }
            for _, g, k, stops, _ in routes
        ]
    )


def all_plans(instance):
    """Every valid plan. There are thousands from four customers on."""
    by_first = defaultdict(list)
    for route in routes_with_co2(instance):
        by_first[min(route[3])].append(route)

    def extended(left, chosen):
        if not _is_valid(instance, chosen):
            return
        if not left:
            yield _plan(instance, chosen)
            return
        for route in by_first[min(left)]:
            if left.issuperset(route[3]):
                yield from extended(left.difference(route[3]), [*chosen, route])

    return extended(frozenset(range(len(instance.customers))), [])


def optima_by_depot(instance):
    """The least cost without each depot, and with it. For four customers or so."""
    least = np.full((2, len(instance.depots)), math.inf)
    routes = defaultdict(list)
    for route in best_routes(instance, instance.rules.max_co2 is not None):
        routes[min(route[3])].append(route)

    def extend(left, chosen):
        if not _is_valid(instance, chosen):
            return
        if not left:
            used = {route[1] for route in chosen}
            cost = _depot_cost(instance, used) + sum(route[0] for route in chosen)
            for g, depot in enumerate(instance.depots):
                case = int(g in used or depot.status == "open"), g
                least[case] = min(least[case], cost)
            return
        for route in routes[min(left)]:
            if left.issuperset(route[3]):
                extend(left.difference(route[3]), [*chosen, route])

    extend(frozenset(range(len(instance.customers))), [])
    return least
