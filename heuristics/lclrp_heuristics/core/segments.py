"""Summaries of consecutive stops. Joining them prices a move without walking a route."""

from typing import NamedTuple

from lclrp_heuristics.core.distance import distance
from lclrp_heuristics.core.tables import State
from lclrp_runtime.jit import inline


class Segment(NamedTuple):
    """Stops from site `first` to site `last`, as if the vehicle carried only their goods."""

    first: int
    last: int
    distance: float
    delivery: float
    pickup: float
    peak_load: float
    carried: float


@inline
def join(s: State, a: Segment, b: Segment) -> Segment:
    link = distance(s, a.last, b.first)
    return Segment(
        a.first,
        b.last,
        a.distance + link + b.distance,
        a.delivery + b.delivery,
        a.pickup + b.pickup,
        max(a.peak_load + b.delivery, b.peak_load + a.pickup),
        a.carried + b.carried + b.delivery * (a.distance + link) + a.pickup * (link + b.distance),
    )


@inline
def stop(s: State, site: int) -> Segment:
    """One customer, or a depot."""
    here = s.site[site]
    peak = max(here.delivery, here.pickup)
    return Segment(site + 0, site + 0, 0.0, here.delivery, here.pickup, peak, 0.0)


@inline
def head(s: State, node: int) -> Segment:
    """From the depot up to and including `node`; the depot alone for an anchor."""
    at = s.node[node]
    route = s.route[at.route]
    later = route.delivery - at.delivered
    return Segment(
        s.facts.customers + route.depot,
        at.site + 0,
        at.distance,
        at.delivered,
        at.load - later,
        at.peak_before - later,
        at.carried - later * at.distance,
    )


@inline
def tail(s: State, node: int) -> Segment:
    """All that follows `node`, back to the depot."""
    at = s.node[node]
    route = s.route[at.route]
    later = route.delivery - at.delivered
    picked = at.load - later
    remaining = route.distance - at.distance - at.leg
    return Segment(
        at.next_site + 0,
        s.facts.customers + route.depot,
        remaining,
        later,
        route.pickup - picked,
        at.peak_after - picked,
        route.carried - at.carried - at.load * at.leg - picked * remaining,
    )


@inline
def customers_up_to(s: State, customer: int) -> Segment:
    whole = head(s, customer)
    anchor = s.node[s.facts.customers + s.node[customer].route]
    return Segment(
        anchor.next_site + 0,
        whole.last,
        whole.distance - anchor.leg,
        whole.delivery,
        whole.pickup,
        whole.peak_load,
        whole.carried - whole.delivery * anchor.leg,
    )


@inline
def customers_after(s: State, node: int) -> Segment:
    """There must be at least one."""
    whole = tail(s, node)
    last = s.node[s.node[s.facts.customers + s.node[node].route].prev]
    return Segment(
        whole.first,
        last.site + 0,
        whole.distance - last.leg,
        whole.delivery,
        whole.pickup,
        whole.peak_load,
        whole.carried - whole.pickup * last.leg,
    )


@inline
def with_tail_of(s: State, start: Segment, node: int) -> Segment:
    """`start`, then the customers after `node`, then back to where `start` began."""
    if s.node[node].next < s.facts.customers:
        start = join(s, start, customers_after(s, node))
    return join(s, start, stop(s, start.first))
