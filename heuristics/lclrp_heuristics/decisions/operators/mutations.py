"""The paper's mutations of routes: random moves, drawn once and made if they are feasible."""

import math

from lclrp_heuristics.decisions.operators.inside import price_rearranged
from lclrp_heuristics.engine.edits import connect, node_at, open_route, random_route
from lclrp_heuristics.engine.moves import (
    SHIFT,
    SWAP,
    TAILS,
    move_between,
    offer_between,
    reverse_stretch,
)
from lclrp_heuristics.engine.rng import below, shuffle, uniform
from lclrp_heuristics.engine.segments import head, join, stop
from lclrp_heuristics.engine.tables import State
from lclrp_heuristics.engine.totals import refresh
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import kernel


@kernel
def draw_routes(s: State, least: float, most: float) -> int:
    """Put a random share of the routes, between `least` and `most`, in `scratch`."""
    routes = s.scalars.routes
    for place in range(routes):
        s.scratch[place] = s.order[place]
    shuffle(s.scalars, s.scratch, routes)
    return max(1, int(routes * (least + (most - least) * uniform(s.scalars)) + 0.5))


@kernel
def inside_2opt_m(s: State) -> float:
    """Reverse a random stretch in some routes."""
    return _inside_mutation(s, True)


@kernel
def inside_or_opt(s: State) -> float:
    """Let a short stretch trade places with the next one, in some routes."""
    return _inside_mutation(s, False)


@kernel
def inter_shift_m(s: State) -> float:
    """Move a random customer of some routes to a random place on another."""
    return _inter_mutation(s, SHIFT)


@kernel
def inter_swap_m(s: State) -> float:
    """Let a random customer of some routes trade places with one on another."""
    return _inter_mutation(s, SWAP)


@kernel
def _inside_mutation(s: State, reversing: bool) -> float:
    total = 0.0
    for r in s.scratch[: draw_routes(s, 1 / 4, 1 / 2)]:
        size = s.route[r].size
        if size > 1:
            start = below(s.scalars, size - 1)
            length = 2 + below(s.scalars, size - start - 1)
            first = node_at(s, r, start)
            change = _reverse(s, first, length) if reversing else _rotate(s, first, length)
            total += change if change < math.inf else 0.0
    return total


@kernel
def _reverse(s: State, first: int, length: int) -> float:
    middle, last = stop(s, first), first
    for _ in range(length - 1):
        last = s.node[last].next
        middle = join(s, stop(s, last), middle)
    change = price_rearranged(s, head(s, s.node[first].prev), middle, last)
    if change < math.inf:
        reverse_stretch(s, first, last)
    return change


@kernel
def _rotate(s: State, first: int, length: int) -> float:
    """Move up to three customers from one end of the stretch to the other."""
    moved = 1 + below(s.scalars, min(3, length - 1))
    in_front = moved if uniform(s.scalars) < 0.5 else length - moved
    front = back = stop(s, first)
    last = first
    for i in range(1, length):
        last = s.node[last].next
        if i < in_front:
            front = join(s, front, stop(s, last))
        else:
            back = stop(s, last) if i == in_front else join(s, back, stop(s, last))
    before, after, r = s.node[first].prev, s.node[last].next, s.node[first].route
    change = price_rearranged(s, head(s, before), join(s, back, front), last)
    if change < math.inf:
        touch(s, r)
        connect(s, before, back.first)
        connect(s, last, first)
        connect(s, front.last, after)
        refresh(s, r)
    return change


@kernel
def _inter_mutation(s: State, kind: int) -> float:
    total = 0.0
    for a in s.scratch[: draw_routes(s, 1 / 4, 1 / 2)]:
        b = random_route(s)
        if b != a and s.route[a].size:
            u = node_at(s, a, below(s.scalars, s.route[a].size))
            lowest = 0 if kind == SWAP else -1
            v = node_at(s, b, lowest + below(s.scalars, s.route[b].size - lowest))
            total += _move_if_feasible(s, kind, u, v)
    return total


@kernel
def decompose(s: State) -> float:
    """Cut a random route in two."""
    r = random_route(s)
    if s.route[r].size < 2:
        return 0.0
    cut = node_at(s, r, below(s.scalars, s.route[r].size - 1))
    return _move_if_feasible(s, TAILS, cut, s.scalars.customers + open_route(s, s.route[r].depot))


@kernel
def merge(s: State) -> float:
    """Append one random route to another."""
    a, b = random_route(s), random_route(s)
    if a == b:
        return 0.0
    last = s.node[s.scalars.customers + a].prev
    return _move_if_feasible(s, TAILS, last, s.scalars.customers + b)


@kernel
def _move_if_feasible(s: State, kind: int, u: int, v: int) -> float:
    offer = offer_between(s, kind, u, v)
    if not offer.change < math.inf:
        return 0.0
    move_between(s, kind, u, v, offer)
    return offer.change
