"""Operators that remove related customers and put them back greedily."""

from lclrp_heuristics.decisions.operators.depots import nearby_depot
from lclrp_heuristics.decisions.operators.insertion import reinsert
from lclrp_heuristics.decisions.operators.nearby_insertion import reinsert_nearby
from lclrp_heuristics.decisions.operators.settings import OPERATORS, Ruin
from lclrp_heuristics.engine.edits import link, open_route, random_customer, unlink
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.rng import below, uniform
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_heuristics.engine.totals import refresh
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import inline, kernel


@inline
def remove(s: State, customer: int) -> None:
    unlink(s, customer)
    _pick(s, customer)


@inline
def _pick(s: State, customer: int) -> None:
    s.removed[s.scalars.removed] = customer
    s.scalars.removed += 1


@kernel
def rebuild(s: State) -> float:
    """The change of the whole iteration: what the edits so far came to, and the reinsertion."""
    change = change_so_far(s)
    return change + reinsert(s, s.scalars.tolerance - change)


@kernel
def ruin_and_recreate(s: State, seed: int, size: Ruin, with_new_route: bool) -> float:
    """Move strings near `seed`, and return the change of the whole iteration."""
    _pick_strings(s, seed, size)
    undrafted = OPERATORS.undrafted_stops * s.scalars.routes / s.scalars.members
    if s.resources is None and uniform(s.scalars) >= undrafted:
        return reinsert_nearby(s.resources, s, with_new_route)
    for i in range(s.scalars.removed):
        r = s.node[s.removed[i]].route
        touch(s, r)
        unlink(s, s.removed[i])
        if i + 1 == s.scalars.removed or s.node[s.removed[i + 1]].route != r:
            refresh(s, r)
    if with_new_route and s.scalars.routes < s.scalars.most_routes:
        _start_route(s)
    return rebuild(s)


@kernel
def _start_route(s: State) -> None:
    pick = below(s.scalars, s.scalars.removed)
    customer = s.removed[pick]
    s.scalars.removed -= 1
    s.removed[pick] = s.removed[s.scalars.removed]
    r = open_route(s, nearby_depot(s, customer, NONE))
    link(s, customer, s.scalars.customers + r)
    refresh(s, r)


@kernel
def _pick_strings(s: State, seed: int, size: Ruin) -> None:
    """Add one string of customers from each of a few routes near `seed` to `removed`.

    If that list has customers already, they are of one route, which is then left alone.

    The counts are those of Christiaens and Vanden Berghe (2020).
    """
    scalars = s.scalars
    longest = min(size.longest, scalars.members / max(scalars.routes, 1))
    wanted = 1 + int(uniform(scalars) * max(1.0, 4 * size.mean_removed / (1 + longest) - 1))
    scalars.scans += 1
    if scalars.removed:
        s.slot[s.node[s.removed[0]].route].scanned = scalars.scans
    for i in range(-1, s.neighbours.shape[1]):
        customer = seed if i < 0 else s.neighbours[seed, i]
        r = s.node[customer].route
        if r != NONE and s.slot[r].scanned != scalars.scans:
            s.slot[r].scanned = scalars.scans
            stops = s.route[r].size
            _pick_string(s, customer, min(stops, 1 + int(uniform(scalars) * min(stops, longest))))
            wanted -= 1
            if wanted == 0:
                return


@kernel
def _pick_string(s: State, customer: int, length: int) -> None:
    """A stretch inside the string may be spared."""
    r, position = s.node[customer].route, s.node[customer].position
    size, spared = s.route[r].size, 0
    if 1 < length < size and uniform(s.scalars) < OPERATORS.gap_probability:
        spared = 1
        while length + spared < size and uniform(s.scalars) > OPERATORS.gap_end_probability:
            spared += 1
    span = length + spared
    earliest = max(0, position - span + 1)
    start = earliest + below(s.scalars, min(position, size - span) - earliest + 1)
    spared_from = 1 + below(s.scalars, length - 1)
    for _ in range(position - start):
        customer = s.node[customer].prev
    for i in range(span):
        if not spared_from <= i < spared_from + spared:
            _pick(s, customer)
        customer = s.node[customer].next


@kernel
def strings(s: State) -> float:
    return ruin_and_recreate(s, random_customer(s), OPERATORS.strings, False)


@kernel
def short_strings(s: State) -> float:
    return ruin_and_recreate(s, random_customer(s), OPERATORS.short_strings, False)


@kernel
def long_strings(s: State) -> float:
    return ruin_and_recreate(s, random_customer(s), OPERATORS.long_strings, False)


@kernel
def drop_route(s: State) -> float:
    """Empty a route, the shorter of two, and make room near it."""
    seed, rival = random_customer(s), random_customer(s)
    if s.route[s.node[rival].route].size < s.route[s.node[seed].route].size:
        seed = rival
    r = s.node[seed].route
    if s.route[r].size > OPERATORS.most_dropped:
        return 0.0
    customer = s.scalars.customers + r
    for _ in range(s.route[r].size):
        customer = s.node[customer].next
        _pick(s, customer)
    return ruin_and_recreate(s, seed, OPERATORS.after_dropping, False)


@kernel
def new_route(s: State) -> float:
    """Start a route for one removed customer: greedy insertion alone seldom pays for a vehicle."""
    return ruin_and_recreate(s, random_customer(s), OPERATORS.for_new_route, True)
