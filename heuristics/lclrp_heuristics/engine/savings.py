"""Joining routes end to end, in the order of their savings (Clarke and Wright, 1964)."""

from lclrp_heuristics.engine.edits import anchor_of, exchange_tails, reverse
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.tables import MOST_WORK, State
from lclrp_heuristics.engine.totals import refresh
from lclrp_heuristics.engine.undo import commit, touch, undo
from lclrp_runtime.jit import Table, inline, kernel


@kernel
def join_routes(s: State, pairs: Table) -> int:
    """Link each pair of customers where that pays. Returns how many pairs the work allowed."""
    stop_at = s.scalars.work + MOST_WORK
    for i in range(len(pairs)):
        if s.scalars.work > stop_at:
            return i
        s.scalars.work += 1
        if _can_join(s, pairs[i, 0], pairs[i, 1]):
            _join(s, pairs[i, 0], pairs[i, 1])
            if change_so_far(s) < 0:
                commit(s)
            else:
                undo(s)
    return len(pairs)


@inline
def _can_join(s: State, u: int, v: int) -> bool:
    at_u, at_v = s.node[u], s.node[v]
    if (
        at_u.route == at_v.route
        or min(max(at_u.prev, at_u.next), max(at_v.prev, at_v.next)) < s.scalars.customers
    ):
        return False
    a, b = s.route[at_u.route], s.route[at_v.route]
    goods = max(a.delivery + b.delivery, a.pickup + b.pickup)
    return bool(a.depot == b.depot and goods <= s.scalars.largest_capacity)


@inline
def _join(s: State, u: int, v: int) -> None:
    """Turn the routes so that one ends with `u` and the other starts with `v`, and append it."""
    a, b = s.node[u].route, s.node[v].route
    touch(s, a)
    touch(s, b)
    if s.node[u].next < s.scalars.customers:
        reverse(s, u, s.node[anchor_of(s, u)].prev)
    if s.node[v].prev < s.scalars.customers:
        reverse(s, s.node[anchor_of(s, v)].next, v)
    exchange_tails(s, u, anchor_of(s, v))
    refresh(s, b)
    refresh(s, a)
