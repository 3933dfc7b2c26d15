"""Keeping the plan's totals in step with its routes."""

from lclrp_heuristics.core.pricing import cheapest_vehicle, depot_overload, running_cost
from lclrp_heuristics.core.tables import NONE, State
from lclrp_runtime.jit import Row, inline, kernel


@inline
def book(s: State, route: Row, sign: int) -> None:
    """Add a route to the totals (+1) or take it out (-1)."""
    if route.size == 0:
        return
    totals, vehicle, depot = s.totals, s.vehicle[route.vehicle], s.depot[route.depot]
    totals.route_cost += sign * route.cost
    if route.overload > 0:
        totals.overloaded_routes += sign
        totals.overload = (totals.overload + sign * route.overload) * (totals.overloaded_routes > 0)
    if route.overlength > 0:
        totals.overlong_routes += sign
        totals.overlength += sign * route.overlength
        totals.overlength *= totals.overlong_routes > 0
    totals.extra_vehicles -= max(0, vehicle.used - vehicle.available)
    vehicle.used += sign
    totals.extra_vehicles += max(0, vehicle.used - vehicle.available)

    totals.depot_cost += depot.cost * (int(depot.routes + sign > 0) - int(depot.routes > 0))
    depot.routes += sign
    depot.delivery = (depot.delivery + sign * route.delivery) * (depot.routes > 0)
    depot.pickup = (depot.pickup + sign * route.pickup) * (depot.routes > 0)
    overload = depot_overload(depot, 0.0, 0.0)
    if overload != depot.overload:
        totals.overloaded_depots += int(overload > 0) - int(depot.overload > 0)
        totals.depot_overload += overload - depot.overload
        totals.depot_overload *= totals.overloaded_depots > 0
        depot.overload = overload


@inline
def file_route(s: State, r: int) -> None:
    """Keep the routes in use at the front of `order`."""
    place, facts = s.slot[r].place, s.facts
    in_use = s.route[r].size > 0
    if in_use == (place < facts.routes):
        return
    border = facts.routes if in_use else facts.routes - 1
    other = s.order[border]
    s.order[border], s.order[place] = r, other
    s.slot[r].place, s.slot[other].place = border, place
    facts.routes += 1 if in_use else -1


@inline
def refresh(s: State, r: int) -> None:
    """Recompute a route after its links changed, on the vehicle type that suits it best."""
    refresh_on(s, r, NONE)


@kernel
def refresh_on(s: State, r: int, vehicle_type: int) -> None:
    route, anchor = s.route[r], s.facts.customers + r
    book(s, route, -1)
    route.depot = s.node[anchor].site - s.facts.customers
    _walk(s, r, route)
    route.settled = 0
    route.cost = route.overload = route.overlength = 0.0
    route.vehicle = NONE
    if route.size:
        if vehicle_type == NONE:
            _, vehicle_type = cheapest_vehicle(
                s, route.distance, route.carried, route.peak_load, NONE, NONE, NONE
            )
        vehicle = s.vehicle[vehicle_type]
        route.vehicle = vehicle_type
        route.cost = running_cost(vehicle, route.distance, route.carried)
        route.overload = max(0.0, route.peak_load - vehicle.capacity)
        route.overlength = max(0.0, route.distance - vehicle.max_distance)
    book(s, route, 1)
    file_route(s, r)
    s.facts.work += 8 + route.size


@inline
def _walk(s: State, r: int, route: Row) -> None:
    anchor = s.node[s.facts.customers + r]
    size, delivery, pickup = 0, 0.0, 0.0
    # Backwards first: the load on a leg is what is still to be delivered plus what was picked up.
    customer = anchor.prev
    while customer < s.facts.customers:
        s.node[customer].load = delivery
        delivery += s.site[customer].delivery
        size += 1
        customer = s.node[customer].prev
    anchor.load = anchor.peak_before = peak = delivery
    length, carried = anchor.leg, anchor.leg * delivery
    customer = anchor.next
    for position in range(size):
        node = s.node[customer]
        pickup += s.site[customer].pickup
        node.route, node.position = r, position
        node.distance, node.carried, node.delivered = length, carried, delivery - node.load
        node.load += pickup
        node.peak_before = peak = max(peak, node.load)
        length += node.leg
        carried += node.leg * node.load
        customer = node.next
    anchor.peak_after = peak
    later_peak, customer = 0.0, anchor.prev
    for _ in range(size):
        node = s.node[customer]
        node.peak_after = later_peak = max(later_peak, node.load)
        customer = node.prev
    route.size, route.delivery, route.pickup = size, delivery, pickup
    route.distance, route.carried, route.peak_load = length, carried, peak


@kernel
def rebook_all(s: State) -> None:
    """Add the totals up afresh, which ends their drift."""
    totals = s.totals
    totals.route_cost = totals.depot_cost = 0.0
    totals.overload = totals.overlength = totals.depot_overload = 0.0
    totals.overloaded_routes = totals.overlong_routes = totals.overloaded_depots = 0
    totals.extra_vehicles = 0
    for depot in s.depot:
        depot.delivery = depot.pickup = depot.overload = 0.0
        depot.routes = 0
    for vehicle in s.vehicle:
        vehicle.used = 0
    for place in range(s.facts.routes):
        book(s, s.route[s.order[place]], 1)
