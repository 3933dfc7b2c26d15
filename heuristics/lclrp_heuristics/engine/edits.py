"""Changing the links of routes. Call `touch` on a route first, and `refresh` when done."""

from lclrp_heuristics.engine import resource_sums
from lclrp_heuristics.engine.distance import distance
from lclrp_heuristics.engine.rng import below
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import Table, if_none, inline, kernel


@kernel
def connect(s: State, origin: int, destination: int) -> None:
    a, b = s.node[origin], s.node[destination]
    a.next, a.next_site, b.prev = destination, b.site, origin
    a.leg = distance(s, a.site, b.site)


@inline
def unlink(s: State, customer: int) -> None:
    node = s.node[customer]
    connect(s, node.prev, node.next)
    node.route = NONE


@inline
def link(s: State, customer: int, after: int) -> None:
    connect(s, customer, s.node[after].next)
    connect(s, after, customer)


@kernel
def reverse(s: State, first: int, last: int) -> None:
    before, after = s.node[first].prev, s.node[last].next
    while first != last:
        following = s.node[first].next
        connect(s, first, after)
        first, after = following, first
    connect(s, last, after)
    connect(s, before, last)


@kernel
def exchange_tails(s: State, u: int, v: int) -> None:
    """Give each of two routes the other's customers after `u` and `v`."""
    anchor_u, anchor_v = anchor_of(s, u), anchor_of(s, v)
    first_u, last_u = s.node[u].next, s.node[anchor_u].prev
    first_v, last_v = s.node[v].next, s.node[anchor_v].prev
    for start, first, last, anchor in (
        (u, first_v, last_v, anchor_u),
        (v, first_u, last_u, anchor_v),
    ):
        if first < s.scalars.customers:
            connect(s, start, first)
            connect(s, last, anchor)
        else:
            connect(s, start, anchor)


@kernel
def move_anchor(s: State, r: int, depot: int, last: int) -> None:
    """Serve the same ring of customers from `depot`, ending with customer `last`."""
    anchor = s.scalars.customers + r
    connect(s, s.node[anchor].prev, s.node[anchor].next)
    s.node[anchor].site = s.scalars.customers + depot
    link(s, anchor, last)


@kernel
def open_route(s: State, depot: int) -> int:
    """An idle route, touched and placed at `depot`. It stays idle until it is refreshed."""
    r: int = s.order[s.scalars.routes]
    touch(s, r)
    anchor = s.scalars.customers + r
    s.node[anchor].site = s.scalars.customers + depot
    s.route[r].depot = depot
    connect(s, anchor, anchor)
    _store_hours(s.journeys, s, r)
    return r


@if_none(None, forceinline=True)
def _store_hours(journeys: Table, s: State, r: int) -> None:
    """The anchor may hold another depot's."""
    resource_sums.store(s.resources, s, r)


@inline
def anchor_of(s: State, node: int) -> int:
    return int(s.scalars.customers + s.node[node].route)


@inline
def random_customer(s: State) -> int:
    return int(s.members[below(s.scalars, s.scalars.focus)])


@inline
def random_route(s: State) -> int:
    return int(s.order[below(s.scalars, s.scalars.routes)])


@kernel
def node_at(s: State, r: int, position: int) -> int:
    """The customer at a position counted from 0, or the anchor for -1."""
    node: int = s.scalars.customers + r
    for _ in range(position + 1):
        node = s.node[node].next
    return node
