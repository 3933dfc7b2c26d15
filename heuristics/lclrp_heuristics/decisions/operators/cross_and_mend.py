"""Exchanging the tails of two neighbouring routes, which removal and insertion seldom achieve."""

from lclrp_heuristics.decisions.operators.ruin import ruin_and_recreate
from lclrp_heuristics.decisions.operators.settings import OPERATORS
from lclrp_heuristics.engine.edits import random_customer
from lclrp_heuristics.engine.moves import TAILS, move_between, offer_between
from lclrp_heuristics.engine.rng import below
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_runtime.jit import kernel


@kernel
def cross_and_mend(s: State) -> float:
    """A random exchange of tails, then strings at the seam to mend the loads."""
    u = random_customer(s)
    count = min(OPERATORS.crossing_neighbours, s.neighbours.shape[1])
    for _ in range(OPERATORS.crossing_draws if count else 0):
        neighbour = s.neighbours[u, below(s.scalars, count)]
        r = s.node[neighbour].route
        if r != NONE and r != s.node[u].route:
            v = s.node[neighbour].prev
            move_between(s, TAILS, u, v, offer_between(s, TAILS, u, v))
            break
    return ruin_and_recreate(s, u, OPERATORS.after_crossing, False)
