"""Building a first plan, and getting plans into the compiled state and out of it."""

import math

from lclrp_heuristics.decisions.operators.insertion import best_depot, insert
from lclrp_heuristics.decisions.operators.journeys.insertion import add_to_journeys
from lclrp_heuristics.engine.carbon import measure, set_rates
from lclrp_heuristics.engine.edits import connect, link, open_route
from lclrp_heuristics.engine.pricing import cheapest_vehicle, depot_change, is_feasible
from lclrp_heuristics.engine.rng import below, shuffle
from lclrp_heuristics.engine.savings import join_routes
from lclrp_heuristics.engine.segments import Segment, join, round_trip, stop
from lclrp_heuristics.engine.tables import MOST_WORK, NONE, State
from lclrp_heuristics.engine.totals import rebook_all, refresh, refresh_on
from lclrp_heuristics.engine.undo import commit, save_as_best
from lclrp_runtime.jit import Table, by_reference, entry, if_none, kernel

# How `add_customers` places them.
CHEAPEST, AT_RANDOM, IN_ORDER, ALONE = range(4)


@entry
def load(state: State, routes: Table, stops: Table) -> None:
    """Start from these routes. Call `add_customers` next, even if there are none to add."""
    s = by_reference(state)
    _clear(s)
    if s.carbon.capped:
        set_rates(s, 1.0)
    start = 0
    for route in routes:
        _add_route(s, route.depot, route.vehicle, stops[start : start + route.size])
        start += route.size


@entry
def add_customers(state: State, customers: Table, way: int) -> int:
    """Place the first of these customers, as many as work and room allow, and return how many.

    Once all are placed the plan is complete, and it becomes the best plan if it is feasible.
    """
    s = by_reference(state)
    placed, stop_at = 0, s.scalars.work + MOST_WORK
    if way == AT_RANDOM:
        shuffle(s.scalars, customers, len(customers))
    if way == ALONE:
        placed = _one_route_each(s, customers)
    elif way != CHEAPEST:
        placed = _fill_vehicles(s, customers, way == AT_RANDOM)
    while way == CHEAPEST and placed < len(customers) and s.scalars.work < stop_at:
        customer = customers[placed]
        if not (_add(s.journeys, s, customer) or add_to_journeys(s.journeys, s, customer)):
            break
        placed += 1
    rebook_all(s)
    commit(s)
    if s.carbon.capped:
        s.carbon.cost, s.carbon.co2 = measure(s)
    if placed == len(customers) and is_feasible(s):
        save_as_best(s)
    return placed


@if_none(False)
def _add(journeys: Table, s: State, customer: int) -> bool:
    return insert(s, customer, math.inf, True) < math.inf


@entry
def link_customers(state: State, pairs: Table) -> int:
    """The savings method, for as many of these pairs as work allows. Call `add_customers` last."""
    return join_routes(by_reference(state), pairs)


@kernel
def _one_route_each(s: State, customers: Table) -> int:
    for i in range(len(customers)):
        _, depot = best_depot(s, customers[i], math.inf, True)
        if depot == NONE:
            return i
        _add_route(s, depot, NONE, customers[i : i + 1])
    return len(customers)


@kernel
def _clear(s: State) -> None:
    scalars = s.scalars
    scalars.routes = scalars.touched = scalars.unsaved = scalars.removed = scalars.flips = 0
    scalars.best_cost = s.carbon.least_co2 = math.inf
    for customer in range(scalars.customers):
        s.node[customer].route, s.node[customer].site = NONE, customer
    for r in range(len(s.route)):
        anchor, route, slot = scalars.customers + r, s.route[r], s.slot[r]
        s.node[anchor].route, s.node[anchor].site = r, scalars.customers
        connect(s, anchor, anchor)
        s.best_next[anchor] = anchor
        s.order[r] = slot.place = r
        slot.touched = slot.unsaved = False
        route.size = 0
        refresh(s, r)
    rebook_all(s)


@kernel
def _add_route(s: State, depot: int, vehicle: int, stops: Table) -> None:
    r = open_route(s, depot)
    for customer in stops:
        link(s, customer, s.node[s.scalars.customers + r].prev)
    refresh_on(s, r, vehicle)


@kernel
def _fill_vehicles(s: State, customers: Table, at_random: bool) -> int:
    """Section 2.1: fill one vehicle after another, each from a depot with room."""
    start = 0
    while start < len(customers):
        ring, size, depot = stop(s, customers[start]), 0, NONE
        for customer in customers[start:]:
            if size:
                ring = join(s, ring, stop(s, customer))
            fitting = _depot_for(s, ring, at_random)
            if fitting == NONE:
                break
            depot, size = fitting, size + 1
        if depot == NONE:
            break
        _add_route(s, depot, NONE, customers[start : start + size])
        start += size
    return start


@kernel
def _depot_for(s: State, ring: Segment, at_random: bool) -> int:
    """Of the depots that can serve the ring at a finite price: any one, or the nearest."""
    choice, seen = NONE, 0
    for place in range(len(s.depot)):
        g = place if at_random else s.near_depots[ring.first, place]
        if not s.depot[g].allowed:
            continue
        price, _ = cheapest_vehicle(s, round_trip(s, g, ring), NONE)
        if price + depot_change(s, s.depot[g], ring.delivery, ring.pickup, 1) < math.inf:
            if not at_random:
                return g
            seen += 1
            if below(s.scalars, seen) == 0:
                choice = g
    return choice


@entry
def unload(state: State, routes: Table, stops: Table, best: bool) -> int:
    """Write out the best plan, or the current one, and return its number of routes."""
    s, count, filled = by_reference(state), 0, 0
    if s.carbon.capped and not best:
        s.carbon.cost, s.carbon.co2 = measure(s)
    for r in range(len(s.route)):
        anchor, size = s.scalars.customers + r, 0
        node = s.best_next[anchor] if best else s.node[anchor].next
        while node != anchor:
            stops[filled + size] = node
            size += 1
            node = s.best_next[node] if best else s.node[node].next
        if size:
            route, slot = routes[count], s.slot[r]
            route.size = size
            route.depot = slot.best_depot if best else s.route[r].depot
            route.vehicle = slot.best_vehicle if best else s.route[r].vehicle
            cost = slot.cost if s.carbon.capped else s.route[r].cost
            route.cost, route.co2 = (slot.best_cost, slot.best_co2) if best else (cost, slot.co2)
            count, filled = count + 1, filled + size
    return count
