"""Small moves: for each, its price in constant time, and the edit that makes it."""

import math
from typing import NamedTuple

from lclrp_heuristics.engine.distance import distance
from lclrp_heuristics.engine.edits import exchange_tails, link, move_anchor, reverse, unlink
from lclrp_heuristics.engine.limits import LOAD
from lclrp_heuristics.engine.pricing import depot_change, pair_change, route_change, running_cost
from lclrp_heuristics.engine.segments import (
    Segment,
    customers_after,
    customers_up_to,
    head,
    join,
    round_trip,
    stop,
    tail,
    with_tail_of,
)
from lclrp_heuristics.engine.tables import MOST_WORK, NONE, State
from lclrp_heuristics.engine.totals import refresh, refresh_on
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import inline, kernel

# Between two routes, with `u` on one and `v` on the other.
SHIFT = 0  # customer u goes behind node v
SWAP = 1  # customers u and v trade places
TAILS = 2  # the routes trade all customers behind nodes u and v


class Offer(NamedTuple):
    """A move's price, and the vehicle types of the routes of `u` and `v` after it."""

    change: float
    type_u: int
    type_v: int


@inline
def price_between(s: State, kind: int, u: int, v: int, bar: float) -> Offer:
    """If penalties are infinite, a move that plainly cannot come below `bar` is not priced."""
    at_u, at_v = s.node[u], s.node[v]
    a, b = s.route[at_u.route], s.route[at_v.route]
    strict = s.limit[LOAD].penalty == math.inf
    if strict and _surely_too_heavy(s, kind, u, v):
        return Offer(math.inf, NONE, NONE)
    keeps_a = keeps_b = True
    if kind == TAILS:
        new_a, new_b = with_tail_of(s, head(s, u), v), with_tail_of(s, head(s, v), u)
        keeps_a = min(u, at_v.next) < s.scalars.customers
        keeps_b = min(v, at_u.next) < s.scalars.customers
    else:
        start_a = head(s, at_u.prev)
        if kind == SWAP:
            start_a = join(s, start_a, stop(s, v))
        else:
            keeps_a = a.size > 1
        new_a = join(s, start_a, tail(s, u))
        start_b = head(s, at_v.prev if kind == SWAP else v)
        new_b = join(s, join(s, start_b, stop(s, u)), tail(s, v))
    if (
        strict
        and keeps_a
        and keeps_b
        and _floor(s, new_a) + _floor(s, new_b) >= bar + a.cost + b.cost
    ):
        return Offer(math.inf, NONE, NONE)
    change, type_u, type_v = pair_change(s, a, new_a, b, new_b, keeps_a, keeps_b)
    return Offer(change, type_u, type_v)


@kernel
def offer_between(s: State, kind: int, u: int, v: int) -> Offer:
    """`price_between`, for callers that are not worth their own copy of it."""
    return price_between(s, kind, u, v, math.inf)


@inline
def _floor(s: State, new: Segment) -> float:
    """No vehicle that the load fits drives this route for less."""
    least = math.inf
    for k in range(len(s.vehicle)):
        cost = running_cost(s, s.vehicle[k], new)
        least = min(least, cost if new.peak_load <= s.vehicle[k].capacity else math.inf)
    return least


@inline
def _surely_too_heavy(s: State, kind: int, u: int, v: int) -> bool:
    at_u, at_v = s.node[u], s.node[v]
    a, b = s.route[at_u.route], s.route[at_v.route]
    if kind == TAILS:
        to_b = (a.delivery - at_u.delivered) - (b.delivery - at_v.delivered)
    else:
        to_b = s.site[u].delivery - (s.site[v].delivery if kind == SWAP else 0.0)
        picked = s.site[u].pickup - (s.site[v].pickup if kind == SWAP else 0.0)
        if max(a.pickup - picked, b.pickup + picked) > s.scalars.largest_capacity:
            return True
    return bool(max(a.delivery - to_b, b.delivery + to_b) > s.scalars.largest_capacity)


@kernel
def move_between(s: State, kind: int, u: int, v: int, offer: Offer) -> None:
    a, b = s.node[u].route, s.node[v].route
    touch(s, a)
    touch(s, b)
    if kind == TAILS:
        exchange_tails(s, u, v)
    else:
        before_u = s.node[u].prev
        unlink(s, u)
        link(s, u, v)
        if kind == SWAP:
            unlink(s, v)
            link(s, v, before_u)
    refresh_on(s, a, offer.type_u)
    refresh_on(s, b, offer.type_v)


@kernel
def reverse_stretch(s: State, first: int, last: int) -> None:
    r = s.node[first].route
    touch(s, r)
    reverse(s, first, last)
    refresh(s, r)


@kernel
def price_at_depot(s: State, r: int, depot: int) -> tuple[float, int]:
    """The least price of serving route r's ring from `depot`, and its last customer then."""
    route, moving = s.route[r], 0.0
    if depot != route.depot:
        moving += depot_change(s, s.depot[route.depot], -route.delivery, -route.pickup, -1)
        moving += depot_change(s, s.depot[depot], route.delivery, route.pickup, 1)
    if not moving < math.inf:
        return math.inf, s.node[s.scalars.customers + r].prev
    change, last = best_start(s, r, depot)
    return change + moving, last


@kernel
def best_start(s: State, r: int, depot: int) -> tuple[float, int]:
    """The same, without the depots' own costs and limits."""
    route, anchor = s.route[r], s.scalars.customers + r
    best, best_last = math.inf, s.node[anchor].prev
    last = s.node[anchor].next
    stop_at = s.scalars.work + MOST_WORK
    while last != anchor and s.scalars.work < stop_at:
        if s.resources is None or _is_no_longer(s, last, depot):
            ring = customers_up_to(s, last)
            if s.node[last].next != anchor:
                ring = join(s, customers_after(s, last), ring)
            change = route_change(s, route, round_trip(s, depot, ring))
            if change < best:
                best, best_last = change, last
        last = s.node[last].next
    s.scalars.work += 3 * route.size
    return best, best_last


@inline
def _is_no_longer(s: State, last: int, depot: int) -> bool:
    """Whether a route from `depot` that ends with `last` is as short as one in the present order.

    Resources are joined by walking the ring, which is too slow to do for every way to start it.
    """
    node, site = s.node[last], s.scalars.customers + depot
    if node.next >= s.scalars.customers:
        return True
    anchor = s.node[node.route + s.scalars.customers]
    turned = distance(s, last, site) + distance(s, site, node.next) - node.leg
    as_it_is = distance(s, anchor.prev, site) + distance(s, site, anchor.next)
    return bool(turned <= as_it_is - distance(s, anchor.prev, anchor.next))


@kernel
def move_to_depot(s: State, r: int, depot: int, last: int) -> None:
    touch(s, r)
    move_anchor(s, r, depot, last)
    refresh(s, r)


@kernel
def reassign(s: State, r: int, depot: int) -> float:
    """Serve a route from this depot, whatever the price, and return that price."""
    change, last = price_at_depot(s, r, depot)
    move_to_depot(s, r, depot, last)
    return change
