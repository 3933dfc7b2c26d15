"""The paper's three local searches inside a route, each run on every route until it is stuck."""

from lclrp_heuristics.engine.edits import link, unlink
from lclrp_heuristics.engine.moves import reverse_stretch
from lclrp_heuristics.engine.pricing import least_gain, present_price, route_change
from lclrp_heuristics.engine.resource_sums import of_route, time_warp
from lclrp_heuristics.engine.segments import Segment, head, join, stop, tail
from lclrp_heuristics.engine.tables import MOST_WORK, NONE, State
from lclrp_heuristics.engine.totals import refresh
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import kernel

TWO_OPT, SWAP_TWO, SHIFT_ONE = range(3)


@kernel
def inside_2opt(s: State) -> float:
    """Reverse a stretch of a route."""
    return _inside_search(s, TWO_OPT)


@kernel
def inside_swap(s: State) -> float:
    """Let two customers of a route trade places."""
    return _inside_search(s, SWAP_TWO)


@kernel
def inside_shift(s: State) -> float:
    """Move a customer within its route."""
    return _inside_search(s, SHIFT_ONE)


@kernel
def _inside_search(s: State, kind: int) -> float:
    total, stop_at = 0.0, s.scalars.work + MOST_WORK
    for place in range(s.scalars.routes):
        r = s.order[place]
        while not s.route[r].settled >> kind & 1 and s.scalars.work < stop_at:
            change = improve_inside(s, kind, r)
            if change == 0:
                s.route[r].settled |= 1 << kind
            total += change
    return total


@kernel
def improve_inside(s: State, kind: int, r: int) -> float:
    """One pass over a route, making each customer's best move if it saves anything.

    A move can put the pass back, so it ends only if the savings are real. It is given up at the
    first that is not, and on a very long route when its work runs out.
    """
    total, anchor, route = 0.0, s.scalars.customers + r, s.route[r]
    u, stop_at = s.node[anchor].next, s.scalars.work + MOST_WORK
    while u != anchor and s.scalars.work < stop_at:
        following = s.node[u].next
        change, v = _best_partner(s, kind, u)
        if v != NONE:
            before = present_price(s, route)
            _make(s, kind, u, v)
            if not present_price(s, route) < before:
                s.scalars.false_gains += 1
                return total + present_price(s, route) - before
            total += change
        u = following
    return total


@kernel
def _best_partner(s: State, kind: int, u: int) -> tuple[float, int]:
    """The best saving for customer u: a customer behind it, or for a shift any node to follow."""
    best, partner = -least_gain(s, s.route[s.node[u].route]), NONE
    before, me = head(s, s.node[u].prev), stop(s, u)
    passed, v = me, s.node[u].next
    own_warp = time_warp(of_route(s.resources, s.route[s.node[u].route]))
    while v < s.scalars.customers:
        other = stop(s, v)
        adjacent = v == s.node[u].next
        if kind == TWO_OPT:
            middle = passed = join(s, other, passed)
            # A stretch that is late by itself when reversed only gets later as it grows.
            if time_warp(middle.resources) > own_warp:
                break
        else:
            extended = other if adjacent else join(s, passed, other)
            ahead = extended if kind == SHIFT_ONE or adjacent else join(s, other, passed)
            middle, passed = join(s, ahead, me), extended
        change = price_rearranged(s, before, middle, v)
        if change < best:
            best, partner = change, v
        v = s.node[v].next
    v = s.node[u].prev
    while kind == SHIFT_ONE and v < s.scalars.customers:
        passed = stop(s, v) if v == s.node[u].prev else join(s, stop(s, v), passed)
        v = s.node[v].prev
        change = price_rearranged(s, head(s, v), join(s, me, passed), u)
        if change < best:
            best, partner = change, v
    s.scalars.work += 3 * s.route[s.node[u].route].size
    return best, partner


@kernel
def price_rearranged(s: State, before: Segment, middle: Segment, last: int) -> float:
    """The change when `middle` replaces all from the end of `before` up to customer `last`."""
    route = s.route[s.node[last].route]
    return route_change(s, route, join(s, join(s, before, middle), tail(s, last)))


@kernel
def _make(s: State, kind: int, u: int, v: int) -> None:
    if kind == TWO_OPT:
        reverse_stretch(s, u, v)
        return
    r, before_u = s.node[u].route, s.node[u].prev
    touch(s, r)
    unlink(s, u)
    link(s, u, v)
    if kind == SWAP_TWO:
        unlink(s, v)
        link(s, v, before_u)
    refresh(s, r)
