"""Moves between a random customer's route and those of its nearest neighbours."""

from lclrp_heuristics.core.chance import below
from lclrp_heuristics.core.edits import random_customer
from lclrp_heuristics.core.moves import TAILS, move_between, offer_between
from lclrp_heuristics.core.tables import NONE, State
from lclrp_heuristics.operators.ruin import rebuild, remove_strings
from lclrp_runtime.jit import kernel

_NEIGHBOURS = 12


@kernel
def cross_and_mend(s: State) -> float:
    """A random exchange of tails, then strings at the seam to mend the loads."""
    u = random_customer(s)
    count = min(_NEIGHBOURS, s.neighbours.shape[1])
    for _ in range(4 if count else 0):
        neighbour = s.neighbours[u, below(s.facts, count)]
        r = s.node[neighbour].route
        if r != NONE and r != s.node[u].route:
            v = s.node[neighbour].prev
            move_between(s, TAILS, u, v, offer_between(s, TAILS, u, v))
            break
    remove_strings(s, u, 8.0, 10.0)
    return rebuild(s)
