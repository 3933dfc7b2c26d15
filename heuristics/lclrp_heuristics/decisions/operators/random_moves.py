"""A few moves at random, for a cap on CO2.

Greedy operators choose by one price of carbon. The best plan under a cap may need a clean choice on
one route and a cheap one on another, which no single price makes.
"""

from lclrp_heuristics.decisions.operators.depots import nearby_depot
from lclrp_heuristics.decisions.operators.settings import OPERATORS
from lclrp_heuristics.engine.edits import link, move_anchor, open_route, random_customer, unlink
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.rng import below
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_heuristics.engine.totals import refresh_on
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import kernel

_NEW_TYPE, _NEW_DEPOT, _NEW_ROUTE, _KINDS = 0, 1, 2, 6


@kernel
def random_moves(s: State) -> float:
    """Each changes a route's type or depot, or moves a customer. Other routes keep their types."""
    scalars = s.scalars
    for _ in range(1 + below(scalars, OPERATORS.most_random_moves)):
        customer, kind = random_customer(s), below(scalars, _KINDS)
        r, vehicle = s.node[customer].route, below(scalars, len(s.vehicle))
        own, depot = s.route[r].vehicle, nearby_depot(s, customer, NONE)
        if scalars.smallest_fit or scalars.pinned:
            own = vehicle = NONE
        touch(s, r)
        if kind == _NEW_TYPE:
            refresh_on(s, r, vehicle)
        elif kind == _NEW_DEPOT:
            move_anchor(s, r, depot, customer)
            refresh_on(s, r, own)
        elif kind == _NEW_ROUTE and scalars.routes < scalars.most_routes:
            unlink(s, customer)
            refresh_on(s, r, own)
            new = open_route(s, depot)
            link(s, customer, scalars.customers + new)
            refresh_on(s, new, vehicle)
        elif near := min(OPERATORS.random_move_neighbours, s.neighbours.shape[1]):
            _move_beside(s, customer, s.neighbours[customer, below(scalars, near)], own == NONE)
    return change_so_far(s)


@kernel
def _move_beside(s: State, customer: int, other: int, retype: bool) -> None:
    old, new = s.node[customer].route, s.node[other].route
    if new == NONE:
        return
    touch(s, new)
    unlink(s, customer)
    link(s, customer, other if below(s.scalars, 2) else s.node[other].prev)
    for r in (old, new):
        refresh_on(s, r, NONE if retype else s.route[r].vehicle)
