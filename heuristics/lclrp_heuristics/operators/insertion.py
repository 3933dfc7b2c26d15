"""Greedy reinsertion with blinks (Christiaens and Vanden Berghe, 2020) at load-dependent cost."""

import math

from lclrp_heuristics.core.chance import shuffle, uniform
from lclrp_heuristics.core.distance import distance
from lclrp_heuristics.core.edits import link, open_route
from lclrp_heuristics.core.journal import touch
from lclrp_heuristics.core.ledger import refresh
from lclrp_heuristics.core.pricing import cheapest_vehicle, depot_change, present_price
from lclrp_heuristics.core.tables import NONE, State
from lclrp_runtime.jit import inline, kernel

_BLINK = 0.01
# Routes are tried if this iteration changed them or they serve one of so many neighbours.
_NEIGHBOURS = 20
# Up to so many routes, all are tried before a customer is given a route of its own.
_FEW_ROUTES = 60


@kernel
def reinsert(s: State) -> float:
    """Put all removed customers back. Infinite if one fits nowhere; the caller must then undo."""
    _order_removed(s)
    total = 0.0
    while s.facts.removed and total < math.inf:
        s.facts.removed -= 1
        total += insert(s, s.removed[s.facts.removed], False)
    return total


@kernel
def _order_removed(s: State) -> None:
    """At random, or with the largest, farthest or nearest customer last, which goes in first."""
    removed, count = s.removed, s.facts.removed
    shuffle(s.facts, removed, count)
    draw = 11 * uniform(s.facts)
    if draw < 4:
        return
    by_size, by_remoteness = (1.0, 0.0) if draw < 8 else (0.0, 1.0 if draw < 10 else -1.0)
    for i in range(1, count):
        customer, j = removed[i], i
        key = _key(s, customer, by_size, by_remoteness)
        while j and _key(s, removed[j - 1], by_size, by_remoteness) > key:
            removed[j] = removed[j - 1]
            j -= 1
        removed[j] = customer


@inline
def _key(s: State, customer: int, by_size: float, by_remoteness: float) -> float:
    site = s.site[customer]
    return float(by_size * max(site.delivery, site.pickup) + by_remoteness * site.remoteness)


@kernel
def insert(s: State, customer: int, building: bool) -> float:
    """Put a customer where it costs least. While `building`, allowed depots count as paid for."""
    facts = s.facts
    facts.scans += 1
    best, after = math.inf, NONE
    touched = 0 if building else facts.touched
    nearby = touched + min(_NEIGHBOURS, s.neighbours.shape[1])
    depot, candidates, i = NONE, nearby, 0
    while True:
        if i == nearby:
            alone, depot = _best_depot(s, customer, best, building)
            if depot != NONE and (facts.routes < facts.most_routes or best == math.inf):
                best, after = alone, NONE
            if (depot != NONE and (facts.routes <= _FEW_ROUTES or building)) or best == math.inf:
                candidates += facts.routes
        if i >= candidates:
            break
        if i < touched:
            r = s.touched[i]
        elif i < nearby:
            r = s.node[s.neighbours[customer, i - touched]].route
        else:
            r = s.order[i - nearby]
        i += 1
        if r != NONE and s.slot[r].scanned != facts.scans:
            s.slot[r].scanned = facts.scans
            best, after = _scan_route(s, customer, r, best, after)
    if after == NONE and depot == NONE:
        return math.inf
    r = open_route(s, depot) if after == NONE else s.node[after].route
    touch(s, r)
    link(s, customer, facts.customers + r if after == NONE else after)
    refresh(s, r)
    return best


@inline
def _scan_route(s: State, customer: int, r: int, best: float, after: int) -> tuple[float, int]:
    route, site = s.route[r], s.site[customer]
    if route.size == 0:
        return best, after
    delivery, pickup = site.delivery, site.pickup
    base = depot_change(s, s.depot[route.depot], delivery, pickup, 0) - present_price(s, route)
    least_peak = max(
        route.delivery + delivery, route.pickup + pickup, route.peak_load + min(delivery, pickup)
    )
    # The price at no detour bounds all positions, unless a detour can be a shortcut.
    floor, _ = cheapest_vehicle(
        s, route.distance, route.carried, least_peak, route.vehicle, NONE, NONE
    )
    floor += base
    s.facts.work += 2
    if floor >= best and route.overlength == 0 and not s.facts.shortcuts:
        return best, after
    s.facts.work += route.size
    per_distance, symmetric = s.facts.least_per_distance, s.facts.symmetric
    u = s.facts.customers + r
    there = distance(s, customer, s.node[u].site)
    for _ in range(route.size + 1):
        node = s.node[u]
        if not symmetric:
            there = distance(s, node.site, customer)
        onward = distance(s, customer, node.next_site)
        detour = there + onward - node.leg
        if floor + per_distance * detour < best or detour < 0:
            length = route.distance + detour
            arrival = node.distance + there
            carried = route.carried + node.load * detour
            carried += delivery * arrival + pickup * (length - arrival)
            peak = max(node.peak_before + delivery, node.peak_after + pickup)
            price, _ = cheapest_vehicle(s, length, carried, peak, route.vehicle, NONE, NONE)
            if base + price < best and (best == math.inf or uniform(s.facts) > _BLINK):
                best, after = base + price, u
        there, u = onward, node.next
    return best, after


@inline
def _best_depot(s: State, customer: int, best: float, building: bool) -> tuple[float, int]:
    """The cheapest route for the customer alone, if it beats `best`."""
    choice = NONE
    for g in s.near_depots[customer]:
        depot = s.depot[g]
        if not depot.allowed or (depot.routes == 0 and depot.cost >= best and not building):
            continue
        price, length = price_alone(s, customer, g)
        if s.facts.least_fixed_cost + s.facts.least_per_distance * length >= best:
            break
        if building and depot.routes == 0:
            price -= depot.cost
        if price < best:
            best, choice = price, g
    return best, choice


@inline
def price_alone(s: State, customer: int, depot: int) -> tuple[float, float]:
    """The price and the length of a new route for one customer."""
    site = s.site[customer]
    out = distance(s, s.facts.customers + depot, customer)
    back = distance(s, customer, s.facts.customers + depot)
    carried, peak = site.delivery * out + site.pickup * back, max(site.delivery, site.pickup)
    price, _ = cheapest_vehicle(s, out + back, carried, peak, NONE, NONE, NONE)
    return price + depot_change(s, s.depot[depot], site.delivery, site.pickup, 1), out + back
