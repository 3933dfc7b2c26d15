"""A few moves at random, which reach the plans of a tiny instance that no greedy choice makes."""

from lclrp_heuristics.decisions.operators.depots import nearby_depot
from lclrp_heuristics.decisions.operators.journeys.depots import rebase
from lclrp_heuristics.decisions.operators.journeys.insertion import place, take_out
from lclrp_heuristics.decisions.operators.journeys.offers import AHEAD, BEHIND, OWN_VEHICLE
from lclrp_heuristics.decisions.operators.settings import OPERATORS
from lclrp_heuristics.engine.edits import random_customer
from lclrp_heuristics.engine.journeys.carriers import flip
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.rng import below
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_heuristics.engine.totals import refresh, refresh_on
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import kernel

_NEW_TYPE, _NEW_DEPOT, _RELOAD, _CARRIER, _NEW_ROUTE, _KINDS = 0, 1, 2, 3, 4, 8


@kernel
def random_moves(s: State) -> float:
    scalars = s.scalars
    for _ in range(1 + below(scalars, OPERATORS.most_random_moves)):
        customer, kind = random_customer(s), below(scalars, _KINDS)
        r, vehicle = s.node[customer].route, below(scalars, len(s.vehicle))
        if r == NONE or kind >= _CARRIER:
            _relocate(s, customer, kind)
            continue
        touch(s, r)
        s.node[customer].starts ^= kind == _RELOAD
        depot = nearby_depot(s, customer, NONE) if kind == _NEW_DEPOT else s.route[r].depot
        fixed = scalars.smallest_fit or scalars.pinned
        rebase(s, r, depot, vehicle if kind == _NEW_TYPE and not fixed else NONE)
    return change_so_far(s)


@kernel
def _relocate(s: State, customer: int, kind: int) -> None:
    """To its carrier, to a vehicle of its own, or beside a neighbour."""
    scalars, r, node, how = s.scalars, s.node[customer].route, NONE, BEHIND
    near = min(OPERATORS.random_move_neighbours, s.neighbours.shape[1])
    to_carrier = kind == _CARRIER and r != NONE and s.journeys[customer].optional
    if near and kind != _NEW_ROUTE:
        node = s.neighbours[customer, below(scalars, near)]
    if node == NONE or s.node[node].route == NONE:
        node, how = nearby_depot(s, customer, NONE), OWN_VEHICLE
        if not to_carrier and (node == NONE or scalars.routes >= scalars.most_routes):
            return
    if r == NONE:
        flip(s, customer)
    else:
        touch(s, r)
        take_out(s, customer)
        refresh(s, r)
    if to_carrier:
        flip(s, customer)
        return
    if how == BEHIND and s.node[node].starts and below(scalars, 2):
        how = AHEAD
    r = place(s, customer, how, node)
    if not (scalars.smallest_fit or scalars.pinned) and below(scalars, 2):
        refresh_on(s, r, below(scalars, len(s.vehicle)))
