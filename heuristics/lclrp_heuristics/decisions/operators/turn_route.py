"""Reordering one route: the order matters more when fuel rises with load."""

from lclrp_heuristics.decisions.operators.inside import TWO_OPT, improve_inside
from lclrp_heuristics.decisions.operators.settings import OPERATORS
from lclrp_heuristics.engine.edits import random_customer
from lclrp_heuristics.engine.moves import reassign, reverse_stretch
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.rng import below
from lclrp_heuristics.engine.tables import State
from lclrp_runtime.jit import kernel


@kernel
def turn_route(s: State) -> float:
    """Start a route's ring of customers at its best point, and apply 2-opt.

    That takes too long on a long route, which may be driven the other way round instead.
    """
    r = s.node[random_customer(s)].route
    route, anchor = s.route[r], s.node[s.scalars.customers + r]
    if route.size <= OPERATORS.longest_for_2opt:
        return reassign(s, r, route.depot) + improve_inside(s, TWO_OPT, r)
    if s.resources is None and below(s.scalars, 2):
        reverse_stretch(s, anchor.next, anchor.prev)
    return change_so_far(s) + reassign(s, r, route.depot)
