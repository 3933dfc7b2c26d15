"""A journey's trips, with their lengths and loads. None of that depends on its vehicle type."""

from lclrp_heuristics.engine.distance import distance
from lclrp_heuristics.engine.resource_sums import travel_time
from lclrp_heuristics.engine.resources import Resources, read, write
from lclrp_heuristics.engine.tables import State
from lclrp_runtime.jit import Row, inline, kernel


@kernel
def survey(s: State, r: int, most_trips: int) -> None:
    """Any trips beyond `most_trips` become part of the last."""
    customers, route = s.scalars.customers, s.route[r]
    anchor = s.node[customers + r]
    route.size = route.trips = route.split_windows = 0
    route.distance = route.load_distance = route.delivery = route.pickup = route.peak_load = 0.0
    depot = read(s.resources[anchor.site].own)
    restricted, low, high = depot.restricted, int(depot.barred_low), int(depot.barred_high)
    driving = drag = 0.0
    customer = anchor.next
    while customer < customers:
        first, trip = customer, s.node[customer]
        route.trips += 1
        trip.trip_release = trip.trip_load = trip.trip_volume = 0.0
        trip.trip_leg = length = distance(s, anchor.site, first)
        if s.scalars.by_speed:
            driving += travel_time(s, anchor.site, first, length)
            drag += s.drag[anchor.site, first]
        while True:
            node, site, own = (
                s.node[customer],
                s.journeys[customer],
                read(s.resources[customer].own),
            )
            node.route, node.position, node.first = r, route.size, first
            node.starts, node.distance = customer == first, length
            route.size += 1
            route.split_windows += site.windows > 1
            trip.trip_release = max(trip.trip_release, site.release)
            trip.trip_load += s.site[customer].delivery
            trip.trip_volume += own.delivery_volume
            restricted += own.restricted
            low, high = low | int(own.barred_low), high | int(own.barred_high)
            ends = node.next >= customers or (s.node[node.next].starts and route.trips < most_trips)
            ahead = anchor.site if ends else node.next
            node.leg = distance(s, customer, ahead)
            length += node.leg
            if s.scalars.by_speed:
                driving += travel_time(s, customer, ahead, node.leg)
                drag += s.drag[customer, ahead]
            trip.last, customer = customer, node.next
            if ends:
                break
        trip.trip_length = length
        _load(s, route, first)
    zero = 0.0
    write(
        route.resources,
        Resources(
            zero,
            zero,
            zero,
            zero,
            zero,
            zero,
            zero,
            restricted,
            float(low),
            float(high),
            driving,
            drag,
        ),
    )


@inline
def _load(s: State, route: Row, first: int) -> None:
    trip, customer = s.node[first], first
    load = peak = trip.trip_load
    volume = bulkiest = trip.trip_volume
    route.distance += trip.trip_length
    route.delivery += load
    route.load_distance += load * trip.trip_leg
    for _ in range(trip_size(s, trip)):
        node, site, own = s.node[customer], s.site[customer], read(s.resources[customer].own)
        load = max(0.0, load - site.delivery) + site.pickup
        volume = max(0.0, volume - own.delivery_volume) + own.pickup_volume
        node.peak_before = peak = max(peak, load)
        node.volume_before = bulkiest = max(bulkiest, volume)
        node.load, node.volume_after = load, volume
        route.pickup += site.pickup
        route.load_distance += load * node.leg
        customer = node.next
    peak = bulkiest = 0.0
    customer = trip.last
    for _ in range(trip_size(s, trip)):
        node = s.node[customer]
        node.peak_after = peak = max(peak, node.load)
        node.volume_after = bulkiest = max(bulkiest, node.volume_after)
        customer = node.prev


@inline
def trip_size(s: State, trip: Row) -> int:
    return int(s.node[trip.last].position) - int(trip.position) + 1


@kernel
def peaks_on(s: State, r: int, k: int) -> tuple[float, float]:
    """The highest load and volume. Where trips exceed type k, they exceed it by the sum of that."""
    vehicle, first = s.vehicle[k], s.node[s.scalars.customers + r].next
    load = volume = 0.0
    while first < s.scalars.customers:
        last = s.node[s.node[first].last]
        load = together(load, last.peak_before, vehicle.capacity)
        volume = together(volume, last.volume_before, vehicle.volume)
        first = last.next
    return load, volume


@inline
def together(a: float, b: float, limit: float) -> float:
    return max(a, b) + max(0.0, min(a, b) - limit)
