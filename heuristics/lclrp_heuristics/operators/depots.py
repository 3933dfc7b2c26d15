"""Operators that hand whole routes to other depots."""

import math

from lclrp_heuristics.core.chance import below, uniform
from lclrp_heuristics.core.edits import random_customer, random_route
from lclrp_heuristics.core.moves import move_to_depot, price_at_depot
from lclrp_heuristics.core.tables import MOST_WORK, NONE, State
from lclrp_heuristics.operators.mutations import draw_routes
from lclrp_runtime.jit import Row, inline, kernel


@kernel
def add_swap(s: State) -> float:
    """The paper's Add-Swap: open a depot for a share of the routes, or close one."""
    unused = _random_depot(s, True, NONE)
    if unused != NONE and uniform(s.facts) < 0.5:
        total = 0.0
        for r in s.scratch[: draw_routes(s, 1 / 3, 2 / 3)]:
            total += _hand_over(s, r, unused)
        return total
    closing = s.route[random_route(s)].depot
    heir = _random_depot(s, False, closing)
    total = 0.0
    for r in s.order[: s.facts.routes if heir != NONE else 0]:
        if s.route[r].depot == closing:
            total += _hand_over(s, r, heir)
        if s.route[r].depot == closing:
            total += _to_best_open_depot(s, r, closing)
    return total


@kernel
def relocation(s: State) -> float:
    """The paper's Relocation: each route, as a ring, goes to the open depot that fits it best."""
    total, stop_at = 0.0, s.facts.work + MOST_WORK
    for r in s.scratch[: draw_routes(s, 1.0, 1.0)]:
        if s.facts.work < stop_at:
            total += _to_best_open_depot(s, r, NONE)
    return total


@kernel
def nearby_depot(s: State, customer: int, other_than: int) -> int:
    """A random allowed depot, the nearer the likelier; NONE if there is no other.

    Half of the draws pass over closed depots, which would crowd out the few open ones.
    """
    choice, takes_closed = NONE, uniform(s.facts) < 0.5
    for depot in s.near_depots[customer]:
        if s.depot[depot].allowed and depot != other_than:
            wanted = takes_closed or _is_paid_for(s.depot[depot])
            if wanted or choice == NONE:
                choice = depot
            if wanted and uniform(s.facts) < 0.7:
                break
    return choice


@kernel
def rehome(s: State, r: int, depot: int) -> float:
    change, last = price_at_depot(s, r, depot)
    move_to_depot(s, r, depot, last)
    return change


@kernel
def trade_depots(s: State) -> float:
    """A route goes to a nearby depot; if that overfills it, one of its routes comes back.

    One route seldom pays for opening a depot, so a closed one also takes the place of the route's
    depot, or draws the routes that it suits better.
    """
    customer = random_customer(s)
    r = s.node[customer].route
    home = s.route[r].depot
    target = nearby_depot(s, customer, home)
    if target == NONE:
        return 0.0
    opening = not _is_paid_for(s.depot[target])
    total = rehome(s, r, target)
    if opening:
        if uniform(s.facts) < 0.25:
            return total + _attract_routes(s, target)
        return total + _replace_depot(s, home, target)
    if s.depot[target].overload > 0:
        best, best_route, best_last = 0.0, NONE, NONE
        for other in s.order[: s.facts.routes]:
            if other != r and s.route[other].depot == target:
                change, last = price_at_depot(s, other, home)
                if change < best:
                    best, best_route, best_last = change, other, last
        if best_route != NONE:
            move_to_depot(s, best_route, home, best_last)
            total += best
    return total


@inline
def _is_paid_for(depot: Row) -> bool:
    return bool(depot.routes > 0 or depot.cost == 0)


@kernel
def _attract_routes(s: State, depot: int) -> float:
    total = 0.0
    for r in s.order[: s.facts.routes]:
        if s.route[r].depot != depot:
            change, last = price_at_depot(s, r, depot)
            if change < 0:
                move_to_depot(s, r, depot, last)
                total += change
    return total


@kernel
def _replace_depot(s: State, closing: int, opening: int) -> float:
    """All routes move over; those that another open depot suits better then go there."""
    total = 0.0
    for r in s.order[: s.facts.routes]:
        if s.route[r].depot == closing:
            total += rehome(s, r, opening)
    for r in s.order[: s.facts.routes]:
        if s.route[r].depot == opening:
            total += _to_best_open_depot(s, r, NONE)
    return total


@kernel
def _random_depot(s: State, unused_only: bool, other_than: int) -> int:
    choice, seen = NONE, 0
    for g in range(len(s.depot)):
        if s.depot[g].allowed and g != other_than and not (unused_only and s.depot[g].routes):
            seen += 1
            if below(s.facts, seen) == 0:
                choice = g
    return choice


@kernel
def _hand_over(s: State, r: int, depot: int) -> float:
    change, last = price_at_depot(s, r, depot)
    if not change < math.inf:
        return 0.0
    move_to_depot(s, r, depot, last)
    return change


@kernel
def _to_best_open_depot(s: State, r: int, closing: int) -> float:
    best = -s.facts.negligible if closing == NONE else math.inf
    best_depot, best_last = NONE, NONE
    for g in range(len(s.depot)):
        depot = s.depot[g]
        if depot.allowed and g != closing and _is_paid_for(depot):
            change, last = price_at_depot(s, r, g)
            if change < best:
                best, best_depot, best_last = change, g, last
    if best_depot == NONE:
        return 0.0
    move_to_depot(s, r, best_depot, best_last)
    return best
