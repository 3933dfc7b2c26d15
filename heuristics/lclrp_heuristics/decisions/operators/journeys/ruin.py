"""Removing strings from neighbouring trips, and taking their neighbours back from carriers."""

from lclrp_heuristics.decisions.operators.depots import nearby_depot
from lclrp_heuristics.decisions.operators.journeys.insertion import place, rebuild, take_out
from lclrp_heuristics.decisions.operators.journeys.offers import OWN_TRIP, OWN_VEHICLE
from lclrp_heuristics.decisions.operators.settings import JOURNEYS, OPERATORS, Ruin
from lclrp_heuristics.engine.edits import random_customer, random_route
from lclrp_heuristics.engine.journeys.carriers import flip
from lclrp_heuristics.engine.journeys.loads import trip_size
from lclrp_heuristics.engine.journeys.spans import span_in, visit
from lclrp_heuristics.engine.rng import below, uniform
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_heuristics.engine.totals import refresh
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import inline, kernel


@kernel
def routed_customer(s: State) -> int:
    """If a few draws find none, one who is left to a carrier."""
    customer = random_customer(s)
    for _ in range(JOURNEYS.seed_draws):
        if s.node[customer].route != NONE:
            break
        customer = random_customer(s)
    return customer


@kernel
def ruin(s: State, seed: int, size: Ruin, from_carriers: float) -> None:
    """Add strings near `seed` to `removed`, and take all of that list off their journeys."""
    scalars, reloads = s.scalars, s.scalars.most_trips > 1
    wanted = scalars.removed + 1 + int(uniform(scalars) * (2 * size.mean_removed - 3))
    carried = int(from_carriers * (1 + uniform(scalars) * size.mean_removed)) * scalars.has_carriers
    for i in range(-1, s.neighbours.shape[1]):
        customer = seed if i < 0 else s.neighbours[seed, i]
        node = s.node[customer]
        if s.journeys[customer].carried:
            if carried > 0 and (i < 0 or uniform(scalars) < JOURNEYS.recall_probability):
                flip(s, customer)
                _pick(s, customer)
                carried, wanted = carried - 1, wanted + 1
        elif node.route != NONE and scalars.removed < wanted:
            if s.journeys[node.first].scanned != scalars.scans:
                _pick_string(s, customer, size.longest)
        elif scalars.removed >= wanted and carried <= 0:
            break
    for customer in s.removed[: scalars.removed]:
        r = s.node[customer].route
        if r != NONE:
            touch(s, r)
            s.slot[r].scanned, ahead = scalars.scans, s.node[s.node[customer].next]
            take_out(s, customer)
            if reloads and uniform(scalars) < JOURNEYS.reload_probability:
                ahead.starts = not ahead.starts
    for r in s.touched[: scalars.touched]:
        if s.slot[r].scanned == scalars.scans:
            refresh(s, r)


@inline
def _pick(s: State, customer: int) -> None:
    s.removed[s.scalars.removed] = customer
    s.scalars.removed += 1


@kernel
def _pick_string(s: State, customer: int, longest: float) -> None:
    """From the customer's trip. A stretch inside the string may be spared."""
    scalars, first = s.scalars, s.node[customer].first
    s.journeys[first].scanned = scalars.scans
    size, spared = trip_size(s, s.node[first]), 0
    position = int(s.node[customer].position) - int(s.node[first].position)
    length = min(size, 1 + int(uniform(scalars) * min(size, longest)))
    if 1 < length < size and uniform(scalars) < OPERATORS.gap_probability:
        spared = 1 + below(scalars, size - length)
    span = length + spared
    earliest = max(0, position - span + 1)
    start = earliest + below(scalars, min(position, size - span) - earliest + 1)
    spared_from = 1 + below(scalars, length - 1)
    for _ in range(position - start):
        customer = s.node[customer].prev
    for i in range(span):
        if not spared_from <= i < spared_from + spared:
            _pick(s, customer)
        customer = s.node[customer].next


@kernel
def ruin_and_recreate(s: State, seed: int, size: Ruin) -> float:
    s.scalars.scans += 1
    ruin(s, seed, size, 1.0)
    return rebuild(s)


@kernel
def strings(s: State) -> float:
    return ruin_and_recreate(s, routed_customer(s), OPERATORS.strings)


@kernel
def short_strings(s: State) -> float:
    return ruin_and_recreate(s, routed_customer(s), OPERATORS.short_strings)


@kernel
def drop_route(s: State) -> float:
    """Empty a trip, the shorter of two, or its whole journey, and make room near it."""
    seed, rival = routed_customer(s), routed_customer(s)
    if s.node[seed].route == NONE or s.node[rival].route == NONE:
        return 0.0
    if trip_size(s, s.node[s.node[rival].first]) < trip_size(s, s.node[s.node[seed].first]):
        seed = rival
    customer, r = s.node[seed].first, s.node[seed].route
    size = trip_size(s, s.node[customer])
    if s.route[r].size <= OPERATORS.most_dropped and below(s.scalars, 3) == 0:
        customer, size = s.node[s.scalars.customers + r].next, s.route[r].size
    if size > OPERATORS.most_dropped * (1 + s.scalars.has_carriers):
        return 0.0
    s.scalars.scans += 1
    for _ in range(size):
        s.journeys[customer].scanned = s.scalars.scans
        _pick(s, customer)
        customer = s.node[customer].next
    ruin(s, seed, OPERATORS.after_dropping, 1.0)
    return rebuild(s)


@kernel
def new_route(s: State) -> float:
    """Start a trip or a vehicle for one customer: greedy insertion alone seldom pays for it."""
    scalars = s.scalars
    scalars.scans += 1
    ruin(s, random_customer(s), OPERATORS.for_new_route, JOURNEYS.recalls_for_new_route)
    pick = below(scalars, scalars.removed)
    customer, kind = s.removed[pick], OWN_VEHICLE
    node = nearby_depot(s, customer, NONE) if scalars.routes < scalars.most_routes else NONE
    if scalars.routes and scalars.most_trips > 1 and (node == NONE or below(scalars, 3)):
        r = random_route(s)
        if s.route[r].trips < scalars.most_trips:
            kind, node = OWN_TRIP, trip_end_before(s, r, _usual_start(s, customer))
    if node != NONE:
        scalars.removed -= 1
        s.removed[pick] = s.removed[scalars.removed]
        place(s, customer, kind, node)
    return rebuild(s)


@inline
def _usual_start(s: State, customer: int) -> float:
    """A time in its window, and no finite one if that has no end."""
    own = visit(s, customer)
    return own.earliest + uniform(s.scalars) * (own.latest - own.earliest)


@kernel
def trip_end_before(s: State, r: int, time: float) -> int:
    """The last customer of the trips that are half done by then, or the anchor. Any for no time."""
    last = s.scalars.customers + r
    for _ in range(s.route[r].trips if time < 1e300 else below(s.scalars, s.route[r].trips + 1)):
        trip = s.node[s.node[last].next]
        if time < (done_at(s, s.node[last].next) + done_at(s, trip.last)) / 2:
            break
        last = trip.last
    return int(last)


@inline
def done_at(s: State, customer: int) -> float:
    """When its service ends at the soonest."""
    before = span_in(s.node[customer].before)
    return before.earliest + before.duration - before.time_warp
