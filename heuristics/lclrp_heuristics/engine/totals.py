"""Keeping the plan's totals in step with its routes."""

from lclrp_heuristics.engine import resource_sums
from lclrp_heuristics.engine.journeys.carriers import carried_price
from lclrp_heuristics.engine.journeys.summary import sum_up
from lclrp_heuristics.engine.limits import (
    FIRST_DEPOT_LIMIT,
    FLEET,
    depot_excesses,
    fleet_excess,
    route_excesses,
)
from lclrp_heuristics.engine.own_fleet import take_vehicle
from lclrp_heuristics.engine.pricing import cheapest_vehicle, running_cost
from lclrp_heuristics.engine.segments import whole_route
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_runtime.jit import Row, Table, if_none, inline, kernel


@inline
def book(s: State, route: Row, sign: int) -> None:
    """Add a route to the totals (+1) or take it out (-1)."""
    if route.size == 0:
        return
    totals, vehicle, depot = s.totals, s.vehicle[route.vehicle], s.depot[route.depot]
    totals.route_cost += sign * route.cost
    for i in range(len(route.excess)):
        if route.excess[i] > 0:
            _book_excess(s.limit[i], route.excess[i] * (sign < 0), route.excess[i] * (sign > 0))

    before = fleet_excess(vehicle)
    vehicle.used += sign
    totals.multipliers += sign * vehicle.multiplier
    _book_excess(s.limit[FLEET], before, fleet_excess(vehicle))

    totals.depot_cost += take_vehicle(s.resources, s, route.depot, route.vehicle, sign)
    totals.depot_cost += depot.cost * (int(depot.routes + sign > 0) - int(depot.routes > 0))
    if sign > 0:
        totals.highest = max(totals.highest, totals.route_cost + totals.depot_cost)
    depot.routes += sign
    depot.delivery = (depot.delivery + sign * route.delivery) * (depot.routes > 0)
    depot.pickup = (depot.pickup + sign * route.pickup) * (depot.routes > 0)
    excesses = depot_excesses((depot, depot.delivery, depot.pickup, depot.routes))
    for i in range(len(excesses)):
        _book_excess(s.limit[FIRST_DEPOT_LIMIT + i], depot.excess[i], excesses[i])
        depot.excess[i] = excesses[i]


@inline
def _book_excess(limit: Row, old: float, new: float) -> None:
    """The excess of one route, depot or vehicle type has changed."""
    if new != old:
        limit.broken += int(new > 0) - int(old > 0)
        limit.excess = (limit.excess + (new - old)) * (limit.broken > 0)


@inline
def sort_route(s: State, r: int) -> None:
    """Keep the routes in use at the front of `order`."""
    place, scalars = s.slot[r].place, s.scalars
    in_use = s.route[r].size > 0
    if in_use == (place < scalars.routes):
        return
    border = scalars.routes if in_use else scalars.routes - 1
    other = s.order[border]
    s.order[border], s.order[place] = r, other
    s.slot[r].place, s.slot[other].place = border, place
    scalars.routes += 1 if in_use else -1


@inline
def refresh(s: State, r: int) -> None:
    """Recompute a route after its links changed, on the vehicle type that suits it best."""
    refresh_on(s, r, NONE)


@kernel
def refresh_on(s: State, r: int, vehicle_type: int) -> None:
    route, anchor = s.route[r], s.scalars.customers + r
    book(s, route, -1)
    route.depot = s.node[anchor].site - s.scalars.customers
    if vehicle_type == NONE and s.scalars.pinned:
        vehicle_type = route.vehicle
    _walk(s.journeys, s, r, route)
    vehicle_type = max(vehicle_type, sum_up(s.journeys, s, r, vehicle_type))
    route.settled, route.changed = 0, s.scalars.work
    route.cost, route.vehicle = 0.0, NONE
    for i in range(len(route.excess)):
        route.excess[i] = 0.0
    if route.size:
        summary = whole_route(s, r)
        if vehicle_type == NONE:
            _, vehicle_type = cheapest_vehicle(s, summary, NONE)
        vehicle = s.vehicle[vehicle_type]
        route.vehicle, route.cost = vehicle_type, running_cost(s, vehicle, summary)
        excesses = route_excesses(vehicle, summary)
        for i in range(len(excesses)):
            route.excess[i] = max(0.0, excesses[i])
    book(s, route, 1)
    sort_route(s, r)
    s.scalars.work += 8 + route.size


@if_none(None, forceinline=True)
def _walk(journeys: Table, s: State, r: int, route: Row) -> None:
    anchor = s.node[s.scalars.customers + r]
    size, delivery, pickup = 0, 0.0, 0.0
    # Backwards first: the load on a leg is what is still to be delivered plus what was picked up.
    customer = anchor.prev
    while customer < s.scalars.customers:
        s.node[customer].load = delivery
        delivery += s.site[customer].delivery
        size += 1
        customer = s.node[customer].prev
    anchor.load = anchor.peak_before = peak = delivery
    length, load_distance = anchor.leg, anchor.leg * delivery
    customer = anchor.next
    for position in range(size):
        node = s.node[customer]
        pickup += s.site[customer].pickup
        node.route, node.position = r, position
        node.distance, node.load_distance, node.delivered = (
            length,
            load_distance,
            delivery - node.load,
        )
        node.load += pickup
        node.peak_before = peak = max(peak, node.load)
        length += node.leg
        load_distance += node.leg * node.load
        customer = node.next
    anchor.peak_after = peak
    later_peak, customer = 0.0, anchor.prev
    for _ in range(size):
        node = s.node[customer]
        node.peak_after = later_peak = max(later_peak, node.load)
        customer = node.prev
    route.size, route.delivery, route.pickup = size, delivery, pickup
    route.distance, route.load_distance, route.peak_load = length, load_distance, peak
    resource_sums.store(s.resources, s, r)


@kernel
def rebook_all(s: State) -> None:
    """Add the totals up afresh, which ends their drift."""
    multipliers, s.totals.depot_cost, s.totals.highest = s.totals.multipliers, 0.0, 0.0
    s.totals.route_cost = carried_price(s.journeys, s)
    for limit in s.limit:
        limit.excess, limit.broken = 0.0, 0
    for depot in s.depot:
        depot.delivery, depot.pickup, depot.routes = 0.0, 0.0, 0
        for i in range(len(depot.excess)):
            depot.excess[i] = 0.0
    for vehicle in s.vehicle:
        vehicle.used = 0
    for place in range(s.scalars.routes):
        route = s.route[s.order[place]]
        take_vehicle(s.resources, s, route.depot, route.vehicle, -1)
        book(s, route, 1)
    s.totals.multipliers = multipliers
