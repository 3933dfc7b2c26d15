"""Reordering one route: the order matters more when fuel rises with load."""

from lclrp_heuristics.decisions.operators.inside import TWO_OPT, improve_inside
from lclrp_heuristics.engine.edits import random_customer
from lclrp_heuristics.engine.moves import reassign
from lclrp_heuristics.engine.tables import State
from lclrp_runtime.jit import kernel


@kernel
def turn_route(s: State) -> float:
    """Start a route's ring of customers at its best point, and apply 2-opt."""
    r = s.node[random_customer(s)].route
    return reassign(s, r, s.route[r].depot) + improve_inside(s, TWO_OPT, r)
