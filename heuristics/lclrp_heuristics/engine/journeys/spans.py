"""A journey's time without breaks, and with one window around all of a customer's."""

import math

from lclrp_heuristics.engine.resource_sums import travel_time
from lclrp_heuristics.engine.resources import ROUNDING, Span, join_spans
from lclrp_heuristics.engine.tables import State
from lclrp_runtime.jit import Row, Table, inline, kernel


@inline
def span_in(values: Table) -> Span:
    return Span(values[0], values[1], values[2], values[3])


@inline
def _keep(values: Table, span: Span) -> None:
    values[0], values[1], values[2], values[3] = span


@inline
def visit(s: State, site: int) -> Span:
    return span_in(s.resources[site].own)


@inline
def not_before(time: float) -> Span:
    return Span(0.0, 0.0, time, math.inf)


@inline
def drive(s: State, vehicle: Row, origin: int, destination: int, length: float) -> float:
    return float(travel_time(s, origin, destination, length) / vehicle.speed_factor)


@inline
def closing(s: State, vehicle: Row, depot: int) -> Span:
    return Span(0.0, 0.0, 0.0, min(visit(s, depot).latest, vehicle.shift_end * (1 + ROUNDING)))


@inline
def ready_after(s: State, vehicle: Row, depot: int, last: int) -> Span:
    """The day up to being loaded again after the trip that ends with `last`, or the anchor."""
    if last >= s.scalars.customers:
        return not_before(max(visit(s, depot).earliest, vehicle.shift_start))
    node = s.node[last]
    way = drive(s, vehicle, last, depot, node.leg) + s.journeys[depot].reload_time
    return join_spans(span_in(node.before), not_before(0.0), way)


@inline
def rest_from(s: State, vehicle: Row, depot: int, first: int) -> Span:
    """The day from the return before the trip that starts with `first`, or from the last return."""
    if first >= s.scalars.customers:
        return closing(s, vehicle, depot)
    trip = s.node[first]
    loaded = Span(s.journeys[depot].reload_time, 0.0, 0.0, math.inf)
    leaving = join_spans(loaded, not_before(trip.trip_release), 0.0)
    return join_spans(leaving, span_in(trip.after), drive(s, vehicle, depot, first, trip.trip_leg))


@kernel
def store_forwards(s: State, r: int, k: int) -> Span:
    """Each customer's `before` on type k. Returns the span of the whole day."""
    vehicle, anchor = s.vehicle[k], s.node[s.scalars.customers + r]
    depot, customer, span, way = anchor.site, anchor.next, not_before(0.0), 0.0
    for _ in range(s.route[r].size):
        node = s.node[customer]
        if node.starts:
            ready = ready_after(s, vehicle, depot, node.prev)
            span = join_spans(ready, not_before(node.trip_release), 0.0)
            way = drive(s, vehicle, depot, customer, node.trip_leg)
        span = join_spans(span, visit(s, customer), way)
        _keep(node.before, span)
        way, customer = drive(s, vehicle, customer, node.next_site, node.leg), node.next
    span = join_spans(span, closing(s, vehicle, depot), way)
    _keep(s.route[r].relaxed, span)
    return span


@kernel
def store_backwards(s: State, r: int, k: int) -> None:
    vehicle, anchor = s.vehicle[k], s.node[s.scalars.customers + r]
    depot, customer, span = anchor.site, anchor.prev, not_before(0.0)
    for _ in range(s.route[r].size):
        node, ahead = s.node[customer], s.node[customer].next
        if s.node[node.first].last == customer:
            span, ahead = rest_from(s, vehicle, depot, node.next), depot
        span = join_spans(visit(s, customer), span, drive(s, vehicle, customer, ahead, node.leg))
        _keep(node.after, span)
        customer = node.prev
