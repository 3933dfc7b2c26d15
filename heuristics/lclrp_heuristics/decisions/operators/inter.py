"""The paper's three local searches between routes: one random route against each other one."""

from lclrp_heuristics.engine.edits import node_at, random_route
from lclrp_heuristics.engine.moves import SHIFT, SWAP, TAILS, Offer, move_between, price_between
from lclrp_heuristics.engine.rng import below
from lclrp_heuristics.engine.tables import MOST_WORK, NONE, State
from lclrp_runtime.jit import inline, kernel


@kernel
def inter_2opt(s: State) -> float:
    """Let two routes trade their tails."""
    return _inter_search(s, TAILS)


@kernel
def inter_swap(s: State) -> float:
    """Let customers of two routes trade places."""
    return _inter_search(s, SWAP)


@kernel
def inter_shift(s: State) -> float:
    """Move a customer to another route."""
    return _inter_search(s, SHIFT)


@kernel
def _inter_search(s: State, kind: int) -> float:
    total, a, began = 0.0, random_route(s), s.scalars.work
    # From the back, since a route that empties swaps places with the last one.
    for place in range(s.scalars.routes - 1, -1, -1):
        b = s.order[place]
        tried = max(s.slot[a].paired[kind], s.slot[b].paired[kind])
        if b != a and max(s.route[a].changed, s.route[b].changed) >= tried:
            total += _improve_pair(s, kind, a, b, began + MOST_WORK)
    if s.scalars.work < began + MOST_WORK:
        s.slot[a].paired[kind] = began
    return total


@kernel
def _improve_pair(s: State, kind: int, a: int, b: int, stop_at: int) -> float:
    """Until no move between the two routes saves anything, in either direction."""
    total, failures = 0.0, 0
    while s.route[a].size and s.route[b].size and s.scalars.work < stop_at:
        # A constant kind lets the compiler drop the other moves from each loop.
        if kind == SHIFT:
            change = _best_move(s, SHIFT, a, b)
        else:
            change = _best_move(s, SWAP, a, b) if kind == SWAP else _best_move(s, TAILS, a, b)
        total += change
        if change == 0:
            failures += 1
            if kind != SHIFT or failures == 2:
                break
            a, b = b, a
        else:
            failures = 0
    return total


@inline
def _best_move(s: State, kind: int, a: int, b: int) -> float:
    best, best_u, best_v = Offer(-s.scalars.negligible, NONE, NONE), NONE, NONE
    u, size = s.scalars.customers + a, s.route[a].size
    each = (4 if kind == SHIFT else 6) * s.route[b].size
    if kind == TAILS and s.resources is not None:
        # The resources of each pair of tails are joined by walking them.
        each *= 1 + (size + s.route[b].size) // 12
    if size * each > MOST_WORK:
        # Of two very long routes, only a random stretch of one is tried.
        size = min(size, 1 + MOST_WORK // each)
        u = node_at(s, a, below(s.scalars, s.route[a].size - size + 1) - 1)
    for i in range(size + 1):
        if i or kind == TAILS:
            v = s.scalars.customers + b
            for j in range(s.route[b].size + 1):
                if j or kind != SWAP:
                    offer = price_between(s, kind, u, v, best.change)
                    if offer.change < best.change:
                        best, best_u, best_v = offer, u, v
                v = s.node[v].next
        u = s.node[u].next
    s.scalars.work += size * each
    if best_u == NONE:
        return 0.0
    move_between(s, kind, best_u, best_v, best)
    return best.change
