"""The paper's three local searches between routes: one random route against each other one."""

from lclrp_heuristics.core.edits import random_route
from lclrp_heuristics.core.moves import SHIFT, SWAP, TAILS, Offer, move_between, price_between
from lclrp_heuristics.core.tables import NONE, State
from lclrp_runtime.jit import inline, kernel


@kernel
def inter_search(s: State, kind: int) -> float:
    total, a = 0.0, random_route(s)
    # From the back, since a route that empties swaps places with the last one.
    for place in range(s.facts.routes - 1, -1, -1):
        b = s.order[place]
        if b != a and s.route[a].size and s.route[b].size:
            total += _improve_pair(s, kind, a, b)
    return total


@kernel
def _improve_pair(s: State, kind: int, a: int, b: int) -> float:
    # A constant kind lets the compiler drop the other moves from each loop.
    if kind == SHIFT:
        return _best_move(s, SHIFT, a, b)
    return _best_move(s, SWAP, a, b) if kind == SWAP else _best_move(s, TAILS, a, b)


@inline
def _best_move(s: State, kind: int, a: int, b: int) -> float:
    best, best_u, best_v = Offer(-s.facts.negligible, NONE, NONE), NONE, NONE
    u = s.facts.customers + a
    for i in range(s.route[a].size + 1):
        if i or kind == TAILS:
            v = s.facts.customers + b
            for j in range(s.route[b].size + 1):
                if j or kind != SWAP:
                    offer = price_between(s, kind, u, v, best.change)
                    if offer.change < best.change:
                        best, best_u, best_v = offer, u, v
                v = s.node[v].next
        u = s.node[u].next
    s.facts.work += (4 if kind == SHIFT else 6) * s.route[a].size * s.route[b].size
    if best_u == NONE:
        return 0.0
    move_between(s, kind, best_u, best_v, best)
    return best.change
