"""What a route or a depot costs, with each broken limit at its current penalty."""

import math

from lclrp_heuristics.engine.limits import FIRST_DEPOT_LIMIT, FLEET, depot_excesses, route_excesses
from lclrp_heuristics.engine.own_fleet import extra_cost
from lclrp_heuristics.engine.resources import Resources
from lclrp_heuristics.engine.segments import Segment
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_runtime.jit import Row, inline, kernel, unless_none

# The relative error of a price: some fifty times that of one operation, since it takes many.
_ROUNDING = 1e-14


@inline
def charge(amount: float, penalty: float) -> float:
    # A plain product would give NaN for no excess at an infinite penalty.
    return amount * penalty if amount != 0 else 0.0


@inline
def cheapest_vehicle(s: State, route: Segment, own: int) -> tuple[float, int]:
    """The price of a route, and its vehicle type. It gives back type `own`, which may be NONE."""
    return _cheapest_vehicle(s, route, (own, NONE, NONE), (own, NONE, NONE))


@inline
def _cheapest_vehicle(
    s: State, route: Segment, types: tuple[int, int, int], at_depot: tuple[int, int, int]
) -> tuple[float, int]:
    """`types` are its own, one that another route of the move gives back, and one that it takes.

    `at_depot` has NONE in place of those that are not at this route's depot.
    """
    own = types[0]
    best, choice, smallest = math.inf, 0, math.inf
    pinned = s.scalars.pinned and own != NONE
    for k in range(own if pinned else 0, own + 1 if pinned else len(s.vehicle)):
        vehicle = s.vehicle[k]
        price, surcharge = price_on(s, route, k, types, at_depot)
        if s.scalars.smallest_fit and surcharge == 0:
            if vehicle.capacity < smallest or (vehicle.capacity == smallest and price < best):
                best, choice, smallest = price, k, vehicle.capacity
        elif price < best and smallest == math.inf:
            best, choice = price, k
    return best, choice


@inline
def price_on(
    s: State, route: Segment, k: int, types: tuple[int, int, int], at_depot: tuple[int, int, int]
) -> tuple[float, float]:
    """The price of a route on one type, and the part of it that is penalties."""
    vehicle, (own, freed, taken) = s.vehicle[k], types
    surcharge, excesses = 0.0, route_excesses(vehicle, route)
    for i in range(len(excesses)):
        if excesses[i] > 0:
            surcharge += s.limit[i].penalty * excesses[i]
    if vehicle.used >= vehicle.available - 1:
        others = vehicle.used - (k == own) - (k == freed) + (k == taken)
        if others >= vehicle.available:
            surcharge += s.limit[FLEET].penalty
    price = surcharge + running_cost(s, vehicle, route) + vehicle.multiplier
    more = 1 - (k == at_depot[0]) - (k == at_depot[1]) + (k == at_depot[2])
    return price + extra_cost(s.resources, s, route.first - s.scalars.customers, k, more), surcharge


@inline
def running_cost(s: State, vehicle: Row, route: Segment) -> float:
    return driving_cost(s, vehicle, route) + _handling_cost(route.resources, s, route)


@inline
def driving_cost(s: State, vehicle: Row, route: Segment) -> float:
    cost = vehicle.fixed_cost + vehicle.per_distance * route.distance
    cost += vehicle.per_load_distance * route.load_distance
    return float(cost + _time_and_speed(route.resources, s, vehicle, route.distance))


@unless_none(0.0)
def _time_and_speed(resources: Resources, s: State, vehicle: Row, length: float) -> float:
    cost = vehicle.per_duration * resources.duration
    if s.scalars.by_speed:
        energy = vehicle.engine_fuel * resources.driving_time + vehicle.drag_fuel * resources.drag
        cost += vehicle.per_energy * max(0.0, energy - vehicle.least_speed_energy * length)
    return float(cost)


@unless_none(0.0)
def _handling_cost(resources: Resources, s: State, route: Segment) -> float:
    depot = s.depot[route.first - s.scalars.customers]
    return float(depot.handling_cost * (route.delivery + route.pickup))


@inline
def present_price(s: State, route: Row) -> float:
    """What the plan would save without this route, depots aside."""
    price: float = route.cost
    for i in range(len(route.excess)):
        price += charge(route.excess[i], s.limit[i].penalty)
    if route.size and s.vehicle[route.vehicle].used > s.vehicle[route.vehicle].available:
        price += s.limit[FLEET].penalty
    if route.size:
        price += extra_cost(s.resources, s, route.depot, route.vehicle, 0)
        price += s.vehicle[route.vehicle].multiplier
    return price


@inline
def breaks_a_limit(route_or_depot: Row) -> bool:
    broken, excess = False, route_or_depot.excess
    for i in range(len(excess)):
        broken |= excess[i] > 0
    return broken


@inline
def least_gain(s: State, route: Row) -> float:
    """The smallest saving on this route that is not a rounding error.

    Joining segments and walking the route round differently, and a penalty multiplies the error.
    """
    size = present_price(s, route)
    for i in range(len(route.excess)):
        if route.excess[i] > 0:
            size += s.limit[i].magnitude * s.limit[i].penalty
    return float(s.scalars.negligible + _ROUNDING * size)


@inline
def depot_change(s: State, depot: Row, delivery: float, pickup: float, routes: int) -> float:
    """The price of adding amounts and routes to a depot; any of them may be negative."""
    excesses = depot_excesses(
        (depot, depot.delivery + delivery, depot.pickup + pickup, depot.routes + routes)
    )
    surcharge = 0.0
    for i in range(len(excesses)):
        surcharge += charge(excesses[i] - depot.excess[i], s.limit[FIRST_DEPOT_LIMIT + i].penalty)
    opened = int(depot.routes + routes > 0) - int(depot.routes > 0)
    return surcharge + float(opened * depot.cost)


@inline
def route_change(s: State, route: Row, new: Segment) -> float:
    """The price of reordering a route's own customers, from its depot or another."""
    kept = route.vehicle if new.first == s.scalars.customers + route.depot else NONE
    price, _ = _cheapest_vehicle(s, new, (route.vehicle, NONE, NONE), (kept, NONE, NONE))
    return price - present_price(s, route)


@kernel
def pair_change(
    s: State, a: Row, new_a: Segment, b: Row, new_b: Segment, keeps_a: bool, keeps_b: bool
) -> tuple[float, int, int]:
    """The price of sharing two routes' customers out anew, and their new vehicle types.

    Either route may be idle before the move, or (`keeps_a`, `keeps_b` false) after it.
    """
    change, type_a, type_b = 0.0, NONE, NONE
    together = a.depot == b.depot
    if keeps_a:
        at_depot = a.vehicle, b.vehicle if together else NONE, NONE
        change, type_a = _cheapest_vehicle(s, new_a, (a.vehicle, b.vehicle, NONE), at_depot)
    if keeps_b:
        at_depot = b.vehicle, a.vehicle if together else NONE, type_a if together else NONE
        price, type_b = _cheapest_vehicle(s, new_b, (b.vehicle, a.vehicle, type_a), at_depot)
        change += price
    change -= present_price(s, a) + present_price(s, b)
    if a.size and a.vehicle == b.vehicle:
        shared = s.vehicle[a.vehicle]
        if shared.used == shared.available + 1:  # Both were charged for the one extra vehicle.
            change += s.limit[FLEET].penalty
        if together:
            change += extra_cost(s.resources, s, a.depot, a.vehicle, 0)
            change -= extra_cost(s.resources, s, a.depot, a.vehicle, -1)
    if a.depot != b.depot:
        delivery, pickup = new_a.delivery - a.delivery, new_a.pickup - a.pickup
        change += depot_change(s, s.depot[a.depot], delivery, pickup, keeps_a - (a.size > 0))
        change += depot_change(s, s.depot[b.depot], -delivery, -pickup, keeps_b - (b.size > 0))
    return change, type_a, type_b


@kernel
def change_so_far(s: State) -> float:
    """How much the plan's cost and penalties have changed since this iteration began."""
    totals = s.totals
    change = totals.route_cost - totals.route_cost_before
    change += totals.depot_cost - totals.depot_cost_before + totals.multipliers
    for i in range(FLEET + 1):
        limit = s.limit[i]
        change += charge(limit.excess - limit.excess_before, limit.penalty)
    return float(change)


@inline
def plan_cost(s: State) -> float:
    """Without penalties, and without the price that a cap puts on CO2."""
    return float(s.carbon.cost if s.carbon.capped else s.totals.route_cost + s.totals.depot_cost)


@inline
def is_feasible(s: State) -> bool:
    """A cap on CO2 apart."""
    broken = 0
    for i in range(FLEET + 1):
        broken += s.limit[i].broken
    return broken == 0
