"""Changing depots while the routes are annealed."""

from lclrp_heuristics.decisions.operators.depots import (
    is_paid_for,
    nearby_depot,
    to_best_open_depot,
)
from lclrp_heuristics.decisions.operators.settings import OPERATORS
from lclrp_heuristics.engine.edits import random_customer
from lclrp_heuristics.engine.moves import move_to_depot, price_at_depot, reassign
from lclrp_heuristics.engine.pricing import breaks_a_limit
from lclrp_heuristics.engine.rng import uniform
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_runtime.jit import kernel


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
    opening = not is_paid_for(s.depot[target])
    total = reassign(s, r, target)
    if opening:
        if uniform(s.scalars) < OPERATORS.added_depot_probability:
            return total + _attract_routes(s, target)
        return total + _replace_depot(s, home, target)
    if breaks_a_limit(s.depot[target]):
        best, best_route, best_last = 0.0, NONE, NONE
        for other in s.order[: s.scalars.routes]:
            if other != r and s.route[other].depot == target:
                change, last = price_at_depot(s, other, home)
                if change < best:
                    best, best_route, best_last = change, other, last
        if best_route != NONE:
            move_to_depot(s, best_route, home, best_last)
            total += best
    return total


@kernel
def _attract_routes(s: State, depot: int) -> float:
    total = 0.0
    for r in s.order[: s.scalars.routes]:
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
    for r in s.order[: s.scalars.routes]:
        if s.route[r].depot == closing:
            total += reassign(s, r, opening)
    for r in s.order[: s.scalars.routes]:
        if s.route[r].depot == opening:
            total += to_best_open_depot(s, r, NONE)
    return total
