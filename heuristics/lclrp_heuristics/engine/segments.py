"""Summaries of consecutive stops. Joining them prices a move without walking a route."""

from typing import NamedTuple

from lclrp_heuristics.engine import resource_sums as sums
from lclrp_heuristics.engine.distance import distance
from lclrp_heuristics.engine.resources import Summary
from lclrp_heuristics.engine.tables import State
from lclrp_runtime.jit import Row, inline


class Segment(NamedTuple):
    """Stops from site `first` to site `last`, as if the vehicle carried only their goods.

    `load_distance` is the sum of each leg's length times its load, which sets the extra fuel.
    """

    first: int
    last: int
    distance: float
    delivery: float
    pickup: float
    peak_load: float
    load_distance: float
    resources: Summary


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
        a.load_distance
        + b.load_distance
        + b.delivery * (a.distance + link)
        + a.pickup * (link + b.distance),
        sums.joined(a.resources, b.resources, s, a.last, b.first, link),
    )


@inline
def stop(s: State, site: int) -> Segment:
    """One customer, or a depot."""
    here = s.site[site]
    peak = max(here.delivery, here.pickup)
    return Segment(
        site + 0,
        site + 0,
        0.0,
        here.delivery,
        here.pickup,
        peak,
        0.0,
        sums.of_site(s.resources, site),
    )


@inline
def whole_route(s: State, r: int) -> Segment:
    route = s.route[r]
    depot = s.scalars.customers + route.depot
    return Segment(
        depot,
        depot,
        route.distance,
        route.delivery,
        route.pickup,
        route.peak_load,
        route.load_distance,
        sums.of_route(s.resources, route),
    )


@inline
def with_customer(s: State, node: Row, customer: int, there: float, onward: float) -> Segment:
    """The route of `node` with a customer behind that node, over legs of these lengths.

    This is `head`, `stop` and `tail` joined, with what cancels left out: it is the hottest code.
    """
    route, site = s.route[node.route], s.site[customer]
    depot, detour = s.scalars.customers + route.depot, there + onward - node.leg
    length, arrival = route.distance + detour, node.distance + there
    load_distance = route.load_distance + node.load * detour
    load_distance += site.delivery * arrival + site.pickup * (length - arrival)
    delivery, pickup = route.delivery + site.delivery, route.pickup + site.pickup
    peak = max(node.peak_before + site.delivery, node.peak_after + site.pickup)
    own = sums.of_site(s.resources, customer)
    resources = sums.joined(sums.before(s.resources, node), own, s, node.site, customer, there)
    resources = sums.joined(
        resources, sums.after(s.resources, node), s, customer, node.next_site, onward
    )
    return Segment(depot, depot, length, delivery, pickup, peak, load_distance, resources)


@inline
def with_goods_of(s: State, r: int, customer: int) -> Segment:
    """A route with a customer's goods added at no detour: no real insertion costs less."""
    route, site = s.route[r], s.site[customer]
    depot = s.scalars.customers + route.depot
    delivery, pickup = route.delivery + site.delivery, route.pickup + site.pickup
    peak = max(delivery, pickup, route.peak_load + min(site.delivery, site.pickup))
    resources = sums.of_route(s.resources, route)
    return Segment(
        depot, depot, route.distance, delivery, pickup, peak, route.load_distance, resources
    )


@inline
def round_trip(s: State, depot: int, customers: Segment) -> Segment:
    base = stop(s, s.scalars.customers + depot)
    return join(s, join(s, base, customers), base)


@inline
def head(s: State, node: int) -> Segment:
    """From the depot up to and including `node`; the depot alone for an anchor."""
    at = s.node[node]
    route = s.route[at.route]
    later = route.delivery - at.delivered
    return Segment(
        s.scalars.customers + route.depot,
        at.site + 0,
        at.distance,
        at.delivered,
        at.load - later,
        at.peak_before - later,
        at.load_distance - later * at.distance,
        sums.before(s.resources, at),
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
        s.scalars.customers + route.depot,
        remaining,
        later,
        route.pickup - picked,
        at.peak_after - picked,
        route.load_distance - at.load_distance - at.load * at.leg - picked * remaining,
        sums.after(s.resources, at),
    )


@inline
def customers_up_to(s: State, customer: int) -> Segment:
    whole = head(s, customer)
    anchor = s.node[s.scalars.customers + s.node[customer].route]
    return Segment(
        anchor.next_site + 0,
        whole.last,
        whole.distance - anchor.leg,
        whole.delivery,
        whole.pickup,
        whole.peak_load,
        whole.load_distance - whole.delivery * anchor.leg,
        sums.of_stretch(s.resources, s, anchor.next, customer),
    )


@inline
def customers_after(s: State, node: int) -> Segment:
    """There must be at least one."""
    whole = tail(s, node)
    last = s.node[s.node[s.scalars.customers + s.node[node].route].prev]
    return Segment(
        whole.first,
        last.site + 0,
        whole.distance - last.leg,
        whole.delivery,
        whole.pickup,
        whole.peak_load,
        whole.load_distance - whole.pickup * last.leg,
        sums.of_stretch(s.resources, s, whole.first, last.site),
    )


@inline
def with_tail_of(s: State, start: Segment, node: int) -> Segment:
    """`start`, then the customers after `node`, then back to where `start` began."""
    if s.node[node].next < s.scalars.customers:
        start = join(s, start, customers_after(s, node))
    return join(s, start, stop(s, start.first))
