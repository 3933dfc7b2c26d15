"""What a route or a depot costs, with violations at their current penalties."""

import math

from lclrp_heuristics.core.segments import Segment
from lclrp_heuristics.core.tables import NONE, State
from lclrp_runtime.jit import Row, inline, kernel

# Some fifty times the error of one operation, since a price takes many.
_ROUNDING = 1e-14


@inline
def charge(amount: float, penalty: float) -> float:
    # A plain product would give NaN for no violation at an infinite penalty.
    return amount * penalty if amount != 0 else 0.0


@inline
def cheapest_vehicle(
    s: State, length: float, carried: float, peak: float, own: int, freed: int, taken: int
) -> tuple[float, int]:
    """The price of a route, and its vehicle type.

    The route gives back type `own`. Another route of the same move gives back `freed` and has
    already chosen `taken`. Any of the three may be NONE.
    """
    best, choice, smallest = math.inf, 0, math.inf
    for k in range(len(s.vehicle)):
        vehicle = s.vehicle[k]
        surcharge = 0.0
        if peak > vehicle.capacity:
            surcharge += s.penalty.overload * (peak - vehicle.capacity)
        if length > vehicle.max_distance:
            surcharge += s.penalty.overlength * (length - vehicle.max_distance)
        if vehicle.used >= vehicle.available - 1:
            others = vehicle.used - (k == own) - (k == freed) + (k == taken)
            if others >= vehicle.available:
                surcharge += s.penalty.extra_vehicle
        price = surcharge + running_cost(vehicle, length, carried)
        if s.facts.smallest_fit and surcharge == 0:
            if vehicle.capacity < smallest or (vehicle.capacity == smallest and price < best):
                best, choice, smallest = price, k, vehicle.capacity
        elif price < best and smallest == math.inf:
            best, choice = price, k
    return best, choice


@inline
def running_cost(vehicle: Row, length: float, carried: float) -> float:
    cost = vehicle.fixed_cost + vehicle.per_distance * length + vehicle.per_load_distance * carried
    return float(cost)


@inline
def present_price(s: State, route: Row) -> float:
    """What the plan would save without this route, depots aside."""
    price: float = route.cost
    price += charge(route.overload, s.penalty.overload)
    price += charge(route.overlength, s.penalty.overlength)
    if route.size and s.vehicle[route.vehicle].used > s.vehicle[route.vehicle].available:
        price += s.penalty.extra_vehicle
    return price


@inline
def least_gain(s: State, route: Row) -> float:
    """The smallest saving on this route that is not a rounding error.

    Joining segments and walking the route round differently, and a penalty multiplies the error.
    """
    size = present_price(s, route)
    size += charge(route.peak_load * (route.overload > 0), s.penalty.overload)
    size += charge(route.distance * (route.overlength > 0), s.penalty.overlength)
    return float(s.facts.negligible + _ROUNDING * size)


@inline
def depot_overload(depot: Row, delivery: float, pickup: float) -> float:
    """Equation (13), were the depot to take on these amounts."""
    over_delivery = max(0.0, depot.delivery + delivery - depot.delivery_room)
    return float(over_delivery + max(0.0, depot.pickup + pickup - depot.pickup_room))


@inline
def depot_change(s: State, depot: Row, delivery: float, pickup: float, routes: int) -> float:
    """The price of adding amounts and routes to a depot; any of them may be negative."""
    extra = depot_overload(depot, delivery, pickup) - depot.overload
    opened = int(depot.routes + routes > 0) - int(depot.routes > 0)
    return charge(extra, s.penalty.depot_overload) + float(opened * depot.cost)


@inline
def route_change(s: State, route: Row, new: Segment) -> float:
    """The price of reordering a route's own customers."""
    price, _ = cheapest_vehicle(
        s, new.distance, new.carried, new.peak_load, route.vehicle, NONE, NONE
    )
    return price - present_price(s, route)


@kernel
def pair_change(
    s: State, a: Row, new_a: Segment, b: Row, new_b: Segment, keeps_a: bool, keeps_b: bool
) -> tuple[float, int, int]:
    """The price of sharing two routes' customers out anew, and their new vehicle types.

    Either route may be idle before the move, or (`keeps_a`, `keeps_b` false) after it.
    """
    change, type_a, type_b = 0.0, NONE, NONE
    if keeps_a:
        change, type_a = cheapest_vehicle(
            s, new_a.distance, new_a.carried, new_a.peak_load, a.vehicle, b.vehicle, NONE
        )
    if keeps_b:
        price, type_b = cheapest_vehicle(
            s, new_b.distance, new_b.carried, new_b.peak_load, b.vehicle, a.vehicle, type_a
        )
        change += price
    change -= present_price(s, a) + present_price(s, b)
    if a.size and a.vehicle == b.vehicle:
        shared = s.vehicle[a.vehicle]
        if shared.used == shared.available + 1:  # Both were charged for the one extra vehicle.
            change += s.penalty.extra_vehicle
    if a.depot != b.depot:
        delivery, pickup = new_a.delivery - a.delivery, new_a.pickup - a.pickup
        change += depot_change(s, s.depot[a.depot], delivery, pickup, keeps_a - (a.size > 0))
        change += depot_change(s, s.depot[b.depot], -delivery, -pickup, keeps_b - (b.size > 0))
    return change, type_a, type_b


@kernel
def change_between(before: Row, after: Row, penalty: Row) -> float:
    """The difference in penalised cost between two totals."""
    change: float = (after.route_cost - before.route_cost) + (after.depot_cost - before.depot_cost)
    change += charge(after.overload - before.overload, penalty.overload)
    change += charge(after.overlength - before.overlength, penalty.overlength)
    change += charge(after.depot_overload - before.depot_overload, penalty.depot_overload)
    return change + charge(after.extra_vehicles - before.extra_vehicles, penalty.extra_vehicle)


@inline
def is_feasible(totals: Row) -> bool:
    broken = totals.overloaded_routes + totals.overlong_routes + totals.overloaded_depots
    return bool(broken + totals.extra_vehicles == 0)
