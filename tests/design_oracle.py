"""The best design by enumeration, and a design's cost and CO2 from their formulas."""

import math
from collections import Counter, defaultdict
from itertools import combinations

from driven import all_journeys
from lclrp_instances.arrays import Tour, to_arrays
from oracle import all_routes, efficient, routes_with_co2


def best_design_cost(days, territories=False, max_co2=math.inf):
    """Infinity if there is no design."""
    return min(network_costs(days, territories, max_co2).values(), default=math.inf)


def network_costs(days, territories=False, max_co2=math.inf):
    """The least cost of every set of depots that the statuses and rules allow, by position.

    `max_co2` limits the mean CO2. A set with no design costs infinity.
    """
    return costs_under(network_pairs(days, territories, max_co2 < math.inf), max_co2)


def costs_under(pairs, max_co2):
    """`network_costs`, from `network_pairs`."""
    return {
        network: min((cost for cost, co2 in own if not _over(co2, max_co2)), default=math.inf)
        for network, own in pairs.items()
    }


def network_pairs(days, territories=False, by_co2=True):
    """Each such set's efficient (cost, mean CO2), cheapest first. Without `by_co2`, one of them."""
    depots = range(len(days[0].depots))
    networks = (frozenset(s) for size in range(len(depots) + 1) for s in combinations(depots, size))
    found = {network: [] for network in networks if _is_allowed(days[0], network)}
    for (_, possible, fleet), pairs in _all_days(days, territories, [*found], by_co2).items():
        if (standing := _fleet_cost(days[0], dict(fleet))) < math.inf:
            for network in possible:
                found[network] += ((cost + standing, co2) for cost, co2 in pairs)
    return {
        network: [
            (cost + _network_cost(days, network), co2 + _network_co2(days[0], network))
            for cost, co2 in _kept(pairs, by_co2)
        ]
        for network, pairs in found.items()
    }


def design_cost(days, network, tours, territories=False):
    return design_figures(days, network, tours, territories)[0]


def design_figures(days, network, tours, territories=False):
    """The cost and mean CO2 of each day's (depot, vehicle, stops). It asserts every rule."""
    assert _is_allowed(days[0], network)
    fleet, homes, cost, mean_co2 = Counter(), defaultdict(set), 0.0, 0.0
    for day, share, given in zip(days, _shares(days), tours, strict=True):
        routes, known = [tour[:3] for tour in given], _tours_with_co2(day)
        served = sorted(i for _, _, stops in routes for i in stops)
        carried = [figures for i, figures in _by_carrier(day).items() if i not in served]
        assert len({*served}) == len(served) == len(day.customers) - len(carried)
        assert {g for g, _, _ in routes} <= network and _keeps_limits(day, routes)
        pairs = [*(known[Tour(*tour)] for tour in given), *carried]
        cost += share * sum(pair[0] for pair in pairs)
        co2 = _network_co2(day, network) + sum(pair[1] for pair in pairs)
        assert not _over(co2, day.rules.max_co2)
        mean_co2 += share * co2
        fleet |= Counter((g, k) for g, k, _ in routes)
        for g, _, stops in routes:
            for i in stops:
                homes[day.customers[i].id].add(g)
    assert not territories or all(len(depots) == 1 for depots in homes.values())
    assert _fleet_cost(days[0], fleet) < math.inf
    return cost + _fleet_cost(days[0], fleet) + _network_cost(days, network), mean_co2


def route_costs(day):
    """Of every feasible route, by (depot, vehicle, stops)."""
    return {(g, k, stops): cost for cost, g, k, stops in all_routes(day)}


def _tours_with_co2(day):
    if to_arrays(day).has_journeys or day.rules.buffer:
        return all_journeys(day)
    return {Tour(*route[1:4]): (route[0], route[4]) for route in routes_with_co2(day)}


def _by_carrier(day):
    """The cost and CO2 of leaving a customer to its carrier, by position."""
    return {
        i: (c.carrier_cost + day.objective.carbon_price * c.carrier_co2, c.carrier_co2)
        for i, c in enumerate(day.customers)
        if c.carrier_cost is not None
    }


def _kept(pairs, by_co2):
    return efficient(pairs) if by_co2 or not pairs else [min(pairs)]


def _network_co2(day, network):
    return sum(day.depots[g].co2 for g in network)


def _shares(days):
    return [day.weight / sum(each.weight for each in days) for day in days]


def _is_allowed(day, network):
    sites = [day.depots[g].site for g in network if day.depots[g].site is not None]
    wrong = [d.status == ("closed" if g in network else "open") for g, d in enumerate(day.depots)]
    few = len(network) <= (day.rules.max_depots or math.inf)
    return few and len(sites) == len(set(sites)) and not any(wrong)


def _network_cost(days, network):
    named = {customer.present_depot for day in days for customer in day.customers}
    cost = 0.0
    for g, depot in enumerate(days[0].depots):
        present = depot.id in named if depot.present is None else depot.present
        once = depot.closing_cost * present
        if g in network:
            once = depot.opening_cost * (not present)
            for day, share in zip(days, _shares(days), strict=True):
                prices = day.objective
                cost += share * prices.depot_weight * depot.fixed_cost
                cost += share * prices.carbon_price * depot.co2
        cost += once and once / days[0].objective.horizon_days
    return cost


def _fleet_cost(day, fleet):
    cost = 0.0
    for k, vehicle in enumerate(day.vehicle_types):
        owned = sum(count for (_, kind), count in fleet.items() if kind == k)
        if vehicle.standing_cost and _over(owned, vehicle.available):
            return math.inf
        cost += vehicle.standing_cost * owned
    return cost


def _over(amount, limit):
    return limit is not None and amount > limit * (1 + 1e-9)


def _keeps_limits(day, routes):
    """Those that a new route could break, so only the depots and types in use."""
    for g, starts in Counter(route[0] for route in routes).items():
        served = [day.customers[i] for depot, _, stops in routes if depot == g for i in stops]
        goods = max(math.fsum(c.delivery for c in served), math.fsum(c.pickup for c in served))
        if _over(goods, day.depots[g].capacity) or _over(starts, day.depots[g].available):
            return False
    counts = Counter(route[1] for route in routes)
    return not any(_over(count, day.vehicle_types[k].available) for k, count in counts.items())


def _day_options(day, territories, networks, by_co2):
    """Its routes' (cost, CO2), by what other days see of them: homes, networks and fleet.

    Those networks have the routes' depots, and keep the day's cap with all their depots' CO2.
    """
    cap = day.rules.max_co2
    orders, by_first = defaultdict(list), defaultdict(list)
    for tour, pair in _tours_with_co2(day).items():
        orders[tour.depot, tour.vehicle, frozenset(tour.stops)].append(pair)
    orders = {route: _kept(own, by_co2 or cap is not None) for route, own in orders.items()}
    for route in orders:
        by_first[min(route[2])].append(route)
    plans, carriers = defaultdict(list), _by_carrier(day)

    def extend(left, routes, pairs):
        if left:
            if (first := min(left)) in carriers:
                extend(left - {first}, routes, _sums(pairs, [carriers[first]]))
            for route in by_first[min(left)]:
                if route[2] <= left and _keeps_limits(day, more := [*routes, route]):
                    extend(left - route[2], more, _sums(pairs, orders[route]))
            return
        homes = ((day.customers[i].id, g) for g, _, stops in routes for i in stops if territories)
        fleet = Counter((g, k) for g, k, _ in routes if day.vehicle_types[k].standing_cost)
        key = frozenset(homes), frozenset(g for g, _, _ in routes), frozenset(fleet.items())
        plans[key] += pairs

    extend(frozenset(range(len(day.customers))), [], [(0.0, 0.0)])
    options = defaultdict(list)
    for (homes, used, fleet), pairs in plans.items():
        idle = {network: _network_co2(day, network) for network in networks if used <= network}
        for cost, co2 in efficient(pairs):
            if possible := frozenset(n for n in idle if not _over(idle[n] + co2, cap)):
                options[homes, possible, fleet].append((cost, co2))
    return {key: _kept(pairs, by_co2) for key, pairs in options.items()}


def _sums(these, those, share=1.0):
    return [(a + share * cost, b + share * co2) for a, b in these for cost, co2 in those]


def _all_days(days, territories, networks, by_co2):
    """Like `_day_options`, for the weighted mean. It forgets the homes of those who are done."""
    so_far = {(frozenset(), frozenset(networks), frozenset()): [(0.0, 0.0)]}
    for number, (day, share) in enumerate(zip(days, _shares(days), strict=True)):
        later = {customer.id for other in days[number + 1 :] for customer in other.customers}
        options, joined = _day_options(day, territories, networks, by_co2), defaultdict(list)
        for (homes, able, fleet), pairs in so_far.items():
            for (new_homes, new_able, new_fleet), new_pairs in options.items():
                every = homes | new_homes
                if (both := able & new_able) and len(dict(every)) == len(every):
                    most = Counter(dict(fleet)) | Counter(dict(new_fleet))
                    key = _among(every, later), both, frozenset(most.items())
                    joined[key] = _kept(joined[key] + _sums(pairs, new_pairs, share), by_co2)
        so_far = joined
    return so_far


def _among(homes, names):
    return frozenset(home for home in homes if home[0] in names)
