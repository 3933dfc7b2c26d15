"""The best places for a customer in a journey, by estimates that take constant time.

An estimate is exact but for breaks, several windows, and other types' hours and speeds.
"""

import math
from typing import NamedTuple

from lclrp_heuristics.decisions.operators.insertion import blinks
from lclrp_heuristics.engine.distance import distance
from lclrp_heuristics.engine.journeys.loads import together, trip_size
from lclrp_heuristics.engine.journeys.spans import (
    drive,
    not_before,
    ready_after,
    rest_from,
    span_in,
    visit,
)
from lclrp_heuristics.engine.limits import LATENESS, LENGTH, LOAD, VOLUME
from lclrp_heuristics.engine.pricing import depot_change, present_price, price_on
from lclrp_heuristics.engine.resource_sums import travel_time
from lclrp_heuristics.engine.resources import Resources, Span, join_spans, read
from lclrp_heuristics.engine.segments import Segment
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_runtime.jit import Row, inline, kernel

# Behind the node; before it, at the start of its trip; on a trip of its own behind it; and with a
# vehicle of its own from that depot.
BEHIND, AHEAD, OWN_TRIP, OWN_VEHICLE = range(4)


class _Change(NamedTuple):
    """To one trip, which had the peaks `load` and `volume`. `span` is the whole day's."""

    distance: float
    load_distance: float
    load: float
    new_load: float
    volume: float
    new_volume: float
    span: Span
    origin: int
    destination: int


@inline
def bar(s: State) -> float:
    """The price that a place must beat to be among the offers."""
    return float(s.offers[len(s.offers) - 1].price)


@kernel
def offer(s: State, price: float, kind: int, node: int) -> None:
    place = len(s.offers) - 1
    while place and s.offers[place - 1].price > price:
        s.offers[place] = s.offers[place - 1]
        place -= 1
    row = s.offers[place]
    row.price, row.kind, row.node = price, kind, node


@kernel
def scan_journey(s: State, customer: int, r: int) -> None:
    route, site, anchor = s.route[r], s.site[customer], s.scalars.customers + r
    base = depot_change(s, s.depot[route.depot], site.delivery, site.pickup, 0)
    base -= present_price(s, route)
    depot, last = s.node[anchor].site, anchor
    alone = s.scalars.least_per_distance * site.round_trip
    while True:
        if route.trips < s.scalars.most_trips and alone < bar(s):
            _try_own_trip(s, customer, route, depot, last, base)
        first = s.node[last].next
        if first == anchor:
            return
        _scan_trip(s, customer, route, depot, first, base)
        last = s.node[first].last


@inline
def _try_own_trip(s: State, customer: int, route: Row, depot: int, last: int, base: float) -> None:
    vehicle, site = s.vehicle[route.vehicle], s.site[customer]
    there, back = distance(s, depot, customer), distance(s, customer, depot)
    release = not_before(s.journeys[customer].release)
    span = join_spans(ready_after(s, vehicle, depot, last), release, 0.0)
    span = join_spans(span, visit(s, customer), drive(s, vehicle, depot, customer, there))
    rest = rest_from(s, vehicle, depot, s.node[last].next)
    span = join_spans(span, rest, drive(s, vehicle, customer, depot, back))
    hauled, load = site.delivery * there + site.pickup * back, max(site.delivery, site.pickup)
    volume = read(s.resources[customer].own).peak_volume
    change = _Change(there + back, hauled, 0.0, load, 0.0, volume, span, depot + 0, depot + 0)
    s.scalars.work += 3
    price = base + _estimate(s, customer, route, change, route.trips + 1)
    if price < bar(s):
        offer(s, price, OWN_TRIP, last)


@inline
def _scan_trip(s: State, customer: int, route: Row, depot: int, first: int, base: float) -> None:
    site, own, trip = s.site[customer], read(s.resources[customer].own), s.node[first]
    end, relaxed = s.node[trip.last], span_in(route.relaxed)
    load, volume = end.peak_before, end.volume_before
    least_load = max(trip.trip_load + site.delivery, end.load + site.pickup, load)
    least_volume = max(trip.trip_volume + own.delivery_volume, volume)
    still = _Change(0.0, 0.0, load, least_load, volume, least_volume, relaxed, NONE, NONE)
    # The price at no detour bounds all places, unless a detour can be a shortcut.
    floor = base + _estimate(s, customer, route, still, route.trips)
    s.scalars.work += 3
    if floor >= bar(s) and route.excess[LENGTH] == 0 and not s.scalars.shortcuts:
        return
    vehicle, lateness = s.vehicle[route.vehicle], s.limit[LATENESS].penalty
    release = s.journeys[customer].release
    held = release > trip.trip_release
    before = ready_after(s, vehicle, depot, trip.prev)
    before = join_spans(before, not_before(max(release, trip.trip_release)), 0.0)
    most_warp = relaxed.time_warp + max(bar(s) - floor, 0.0) / lateness
    origin, leg, ahead = depot + 0, trip.trip_leg, first + 0
    s.scalars.work += trip_size(s, trip)
    while before.earliest + before.duration - before.time_warp - own.latest <= most_warp:
        is_end, at = origin == trip.last, s.node[first if origin == depot else origin]
        destination = depot + 0 if is_end else ahead
        there, onward = distance(s, origin, customer), distance(s, customer, destination)
        detour = there + onward - leg
        least = floor + s.scalars.least_per_distance * detour
        if least < bar(s) or detour < 0:
            after = rest_from(s, vehicle, depot, ahead) if is_end else span_in(s.node[ahead].after)
            span = join_spans(before, own, drive(s, vehicle, origin, customer, there))
            span = join_spans(span, after, drive(s, vehicle, customer, destination, onward))
            if least + max(span.time_warp - relaxed.time_warp, 0.0) * lateness < bar(s):
                loads = trip.trip_load, trip.trip_load, load, trip.trip_volume, volume
                arrival = there
                if origin != depot:
                    loads = (
                        at.load,
                        at.peak_before,
                        at.peak_after,
                        at.volume_before,
                        at.volume_after,
                    )
                    arrival += at.distance
                hauled = loads[0] * detour + site.delivery * arrival
                hauled += site.pickup * (trip.trip_length + detour - arrival)
                peak = max(loads[1] + site.delivery, loads[2] + site.pickup)
                bulk = max(loads[3] + own.delivery_volume, loads[4] + own.pickup_volume)
                change = _Change(
                    detour, hauled, load, peak, volume, bulk, span, origin, destination
                )
                price = base + _estimate(s, customer, route, change, route.trips)
                if price < bar(s) and (s.offers[0].kind == NONE or not blinks(s)):
                    offer(
                        s,
                        price,
                        AHEAD if origin == depot else BEHIND,
                        ahead if origin == depot else origin,
                    )
        if is_end:
            return
        node = s.node[ahead]
        if held:
            before = join_spans(before, visit(s, ahead), drive(s, vehicle, origin, ahead, leg))
        else:
            before = span_in(node.before)
        origin, leg, ahead = ahead, node.leg, node.next + 0


@kernel
def _estimate(s: State, customer: int, route: Row, change: _Change, trips: int) -> float:
    """Breaks and windows are taken to add as much as they do now."""
    old, own, site = read(route.resources), read(s.resources[customer].own), s.site[customer]
    vehicle, relaxed = s.vehicle[route.vehicle], span_in(route.relaxed)
    driving, drag, a, b = old.driving_time, old.drag, change.origin, change.destination
    if s.scalars.by_speed and a != NONE:
        driving += _time(s, a, customer) + _time(s, customer, b) - _time(s, a, b)
        drag += s.drag[a, customer] + s.drag[customer, b] - s.drag[a, b]
    others = _without(old.peak_volume, route.excess[VOLUME], change.volume, vehicle.volume)
    resources = Resources(
        duration=old.duration + change.span.duration - relaxed.duration,
        time_warp=max(0.0, old.time_warp - relaxed.time_warp) + change.span.time_warp,
        earliest=0.0,
        latest=0.0,
        delivery_volume=0.0,
        pickup_volume=0.0,
        peak_volume=together(others, change.new_volume, vehicle.volume),
        restricted=old.restricted + own.restricted,
        barred_low=float(int(old.barred_low) | int(own.barred_low)),
        barred_high=float(int(old.barred_high) | int(own.barred_high)),
        driving_time=driving,
        drag=drag,
    )
    others = _without(route.peak_load, route.excess[LOAD], change.load, vehicle.capacity)
    depot = s.scalars.customers + route.depot
    longer = Segment(
        depot,
        depot,
        route.distance + change.distance,
        route.delivery + site.delivery,
        route.pickup + site.pickup,
        together(others, change.new_load, vehicle.capacity),
        route.load_distance + change.load_distance,
        resources,
    )
    best, types = math.inf, (route.vehicle + 0, NONE, NONE)
    for k in range(len(s.vehicle)):
        if trips <= s.vehicle[k].max_trips and (k == route.vehicle or not s.scalars.pinned):
            best = min(best, price_on(s, longer, k, types, types)[0])
    return best


@inline
def _without(peak: float, excess: float, own: float, limit: float) -> float:
    """A journey's peak without the excess of one trip."""
    return peak - min(excess, max(0.0, own - limit))


@inline
def _time(s: State, origin: int, destination: int) -> float:
    return travel_time(s, origin, destination, distance(s, origin, destination))
