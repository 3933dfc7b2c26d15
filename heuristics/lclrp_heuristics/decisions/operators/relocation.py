"""The paper's Relocation: location and allocation, with each route as one customer.

Each call tries one set of depots near the present one, after Barreto and others (2007).
"""

import math

from lclrp_heuristics.decisions.operators.depots import is_paid_for, random_depot
from lclrp_heuristics.engine.edits import random_route
from lclrp_heuristics.engine.limits import depot_excesses
from lclrp_heuristics.engine.moves import best_start, move_to_depot
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.rng import below
from lclrp_heuristics.engine.tables import MOST_WORK, NONE, State
from lclrp_heuristics.engine.undo import undo
from lclrp_runtime.jit import Row, inline, kernel


@kernel
def relocation(s: State) -> float:
    """Close a depot, open one, both or neither, and share the routes out if that saves."""
    stop_at, way = s.scalars.work + MOST_WORK, below(s.scalars, 4)
    closing = s.route[random_route(s)].depot if way & 1 else NONE
    opening = random_depot(s, True, NONE) if way & 2 else NONE
    change = _to_cheapest_depots(s, closing, opening, stop_at)
    while change < -s.scalars.negligible and _is_overloaded(s):
        change += _relieve(s, closing, opening) if s.scalars.work < stop_at else math.inf
    for depot in s.depot:
        depot.draft_delivery, depot.draft_pickup, depot.draft_routes = 0.0, 0.0, 0
    if not change < -s.scalars.negligible:
        return 0.0
    for r in s.order[: s.scalars.routes]:
        ring = _ring(s, r, s.slot[r].new_depot)
        if ring.change < 0 or s.slot[r].new_depot != s.route[r].depot:
            move_to_depot(s, r, s.slot[r].new_depot, ring.last)
    change = change_so_far(s)
    # Routes that each had a spare vehicle to change to may all have counted on the same one.
    if not change < 0:
        undo(s)
        return 0.0
    return change


@inline
def _ring(s: State, r: int, depot: int) -> Row:
    """The route's price from this depot, which is kept until the route changes."""
    ring = s.ring[r % len(s.ring), depot]
    if ring.route != r or ring.changed != s.route[r].changed:
        ring.route, ring.changed = r, s.route[r].changed
        ring.change, ring.last = best_start(s, r, depot)
    return ring


@inline
def _is_in_set(s: State, depot: int, closing: int, opening: int) -> bool:
    row = s.depot[depot]
    return bool(row.allowed and depot != closing and (depot == opening or is_paid_for(row)))


@kernel
def _to_cheapest_depots(s: State, closing: int, opening: int, stop_at: int) -> float:
    """The change in cost if each route takes its best depot of the set, whatever room that has."""
    change = 0.0
    for r in s.order[: s.scalars.routes]:
        best, s.slot[r].new_depot = math.inf, s.route[r].depot
        choice = s.route[r].depot
        for g in range(len(s.depot)):
            if _is_in_set(s, g, closing, opening) and _ring(s, r, g).change < best:
                best, choice = _ring(s, r, g).change, g
        s.scalars.work += len(s.depot)
        if s.scalars.work > stop_at:
            return math.inf
        _send(s, r, choice)
        change += best
    for depot in s.depot:
        change += depot.cost * (int(depot.routes + depot.draft_routes > 0) - int(depot.routes > 0))
    return change


@kernel
def _send(s: State, r: int, depot: int) -> None:
    route, old, new = s.route[r], s.depot[s.slot[r].new_depot], s.depot[depot]
    s.slot[r].new_depot = depot
    old.draft_delivery -= route.delivery
    old.draft_pickup -= route.pickup
    old.draft_routes -= 1
    new.draft_delivery += route.delivery
    new.draft_pickup += route.pickup
    new.draft_routes += 1


@inline
def _overload(s: State, g: int, delivery: float, pickup: float, routes: int) -> float:
    """Of a depot with these added to the draft. A route too many counts as a full vehicle."""
    depot = s.depot[g]
    delivery += depot.delivery + depot.draft_delivery
    pickup += depot.pickup + depot.draft_pickup
    excess = depot_excesses((depot, delivery, pickup, routes + depot.routes + depot.draft_routes))
    return float(excess[0] + excess[1] * s.scalars.largest_capacity)


@inline
def _is_overloaded(s: State) -> bool:
    overload = 0.0
    for g in range(len(s.depot)):
        overload += _overload(s, g, 0.0, 0.0, 0)
    return overload > 0


@kernel
def _relieve(s: State, closing: int, opening: int) -> float:
    """Move a route, or let two trade depots: whichever costs least for the overload it removes."""
    least, change, moved, partner, target = math.inf, math.inf, NONE, NONE, NONE
    for r in s.order[: s.scalars.routes]:
        route, own = s.route[r], s.slot[r].new_depot
        overload = _overload(s, own, 0.0, 0.0, 0)
        # The places below 0 stand for the depots, which take the route and give none back.
        for place in range(-len(s.depot), s.scalars.routes if overload else -len(s.depot)):
            other = s.order[place] if place >= 0 else NONE
            g = s.slot[other].new_depot if place >= 0 else -1 - place
            if g == own or not _is_in_set(s, g, closing, opening):
                continue
            delivery, pickup, routes = route.delivery, route.pickup, 1
            price = _ring(s, r, g).change - _ring(s, r, own).change
            if other != NONE:
                delivery -= s.route[other].delivery
                pickup, routes = pickup - s.route[other].pickup, 0
                price += _ring(s, other, own).change - _ring(s, other, g).change
            relief = overload - _overload(s, own, -delivery, -pickup, -routes)
            relief += _overload(s, g, 0.0, 0.0, 0) - _overload(s, g, delivery, pickup, routes)
            s.scalars.work += 2
            if relief > 1e-9 * overload and price < least * relief:
                least, change, moved, partner, target = price / relief, price, r, other, g
    if moved != NONE:
        if partner != NONE:
            _send(s, partner, s.slot[moved].new_depot)
        _send(s, moved, target)
    return change
