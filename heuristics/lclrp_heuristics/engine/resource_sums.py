"""The resources of the parts of a route. Each function takes `State.resources` as `sites`.

Unlike a length, time cannot be taken off a sum again. So each node keeps the joined resources on
both of its sides: `before` from the depot up to it, and `after` from the next node to the depot.
"""

from lclrp_heuristics.engine.resources import Summary, join_resources, read, write
from lclrp_heuristics.engine.tables import State
from lclrp_runtime.jit import Row, Table, inline, unless_none


@inline
def travel_time(s: State, origin: int, destination: int, length: float) -> float:
    if s.scalars.has_durations:
        return float(s.durations[origin, destination])
    return float(length * s.scalars.pace)


@unless_none(None)
def joined(
    a: Summary, b: Summary, s: State, origin: int, destination: int, length: float
) -> Summary:
    drag = s.drag[origin, destination] if s.scalars.by_speed else 0.0
    return join_resources(a, b, travel_time(s, origin, destination, length), drag)


@unless_none(None)
def of_site(sites: Table, site: int) -> Summary:
    return read(sites[site].own)


@unless_none(None)
def of_route(sites: Table, route: Row) -> Summary:
    return read(route.resources)


@unless_none(None)
def before(sites: Table, node: Row) -> Summary:
    return read(node.before)


@unless_none(None)
def after(sites: Table, node: Row) -> Summary:
    return read(node.after)


@unless_none(0.0)
def added_time_warp(
    sites: Table, s: State, node: Row, customer: int, there: float, onward: float
) -> float:
    """Of a customer behind `node`. Far quicker than two joins, it rules most places out."""
    early, own, late = read(node.before), read(sites[customer].own), read(node.after)
    arrival = early.earliest + early.duration - early.time_warp
    arrival += travel_time(s, node.site, customer, there)
    start = min(max(arrival, own.earliest), own.latest)
    next_arrival = start + own.duration + travel_time(s, customer, node.next_site, onward)
    warp = max(arrival - own.latest, 0.0) + max(next_arrival - late.latest, 0.0)
    return warp + early.time_warp + late.time_warp - read(s.route[node.route].resources).time_warp


@unless_none(False)
def too_early(sites: Table, s: State, node: Row, customer: int, most_warp: float) -> bool:
    """Whether a customer behind `node` would make later ones that late, even with no driving."""
    own, late = read(sites[customer].own), read(node.after)
    return bool(
        node.next < s.scalars.customers and own.earliest + own.duration - late.latest > most_warp
    )


@unless_none(False)
def too_late(sites: Table, node: Row, customer: int, most_warp: float) -> bool:
    """Whether the vehicle leaves `node` that long after the customer's window has closed."""
    early = read(node.before)
    return (
        early.earliest + early.duration - early.time_warp - read(sites[customer].own).latest
        > most_warp
    )


@unless_none(0.0)
def time_warp(resources: Summary) -> float:
    return float(resources.time_warp)


@unless_none(None)
def of_stretch(sites: Table, s: State, first: int, last: int) -> Summary:
    """From one customer to a later one of its route, by walking."""
    resources = of_site(sites, first)
    while first != last:
        node = s.node[first]
        resources = joined(resources, of_site(sites, node.next), s, first, node.next, node.leg)
        first = node.next
        s.scalars.work += 1
    return resources


@unless_none(None)
def store(sites: Table, s: State, r: int) -> None:
    """Join a route's resources anew, forwards and backwards."""
    route, anchor = s.route[r], s.node[s.scalars.customers + r]
    early, late = anchor, s.node[anchor.prev]
    start = end = of_site(sites, anchor.site)
    # Both directions go in one loop, so that the processor can work on one while the other waits.
    for _ in range(route.size):
        write(early.before, start)
        write(late.after, end)
        start = joined(
            start, of_site(sites, early.next_site), s, early.site, early.next_site, early.leg
        )
        end = joined(of_site(sites, late.site), end, s, late.site, late.next_site, late.leg)
        early, late = s.node[early.next], s.node[late.prev]
    write(early.before, start)
    write(late.after, end)
    write(
        route.resources, joined(start, read(early.after), s, early.site, early.next_site, early.leg)
    )
