"""Moving trips and their ends between vehicles, and reversing a stretch."""

import math

from lclrp_heuristics.decisions.operators.journeys.ruin import (
    done_at,
    routed_customer,
    ruin_and_recreate,
    trip_end_before,
)
from lclrp_heuristics.decisions.operators.settings import JOURNEYS, OPERATORS
from lclrp_heuristics.engine.distance import distance
from lclrp_heuristics.engine.edits import connect, open_route, random_route, reverse
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.rng import below, uniform
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_heuristics.engine.totals import refresh
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import inline, kernel


@kernel
def _move(s: State, first: int, last: int, behind: int) -> None:
    connect(s, s.node[first].prev, s.node[last].next)
    connect(s, last, s.node[behind].next)
    connect(s, behind, first)


@kernel
def _exchange(s: State, u: int, x: int, v: int, y: int) -> None:
    """The customers behind node `u` up to `x` trade places with those behind `v` up to `y`."""
    a, b, after_u, after_v = s.node[u].route, s.node[v].route, s.node[u].next, s.node[v].next
    touch(s, a)
    touch(s, b)
    if x != u:
        _move(s, after_u, x, v)
    if y != v:
        _move(s, after_v, y, u)
    refresh(s, a)
    refresh(s, b)


@inline
def _end_of_day(s: State, node: int) -> int:
    return int(s.node[s.scalars.customers + s.node[node].route].prev)


@inline
def _end_of_trip(s: State, customer: int) -> int:
    return int(s.node[s.node[customer].first].last)


@kernel
def move_trip(s: State) -> float:
    """To about the same time on another vehicle, for nothing, for a trip, or for the day's rest."""
    scalars, seed = s.scalars, routed_customer(s)
    r = s.node[seed].route
    if r == NONE:
        return 0.0
    first, x, other = s.node[seed].first, _end_of_trip(s, seed), random_route(s)
    if s.route[other].depot != s.route[r].depot:
        other = random_route(s)
    u, draw = s.node[first].prev, below(scalars, 3)
    if scalars.routes < scalars.most_routes and below(scalars, scalars.routes + 1) == 0:
        v = scalars.customers + open_route(s, s.route[r].depot)
        _exchange(s, u, x if draw else _end_of_day(s, x), v, v)
    elif other == r:
        v = trip_end_before(s, r, math.inf)
        if v in (u + 0, x + 0):
            return 0.0
        touch(s, r)
        _move(s, first, x, v)
        refresh(s, r)
    else:
        v = y = trip_end_before(s, other, done_at(s, first) if below(scalars, 4) else math.inf)
        if draw == 1 and s.node[v].next < scalars.customers:
            y = _end_of_trip(s, s.node[v].next)
        elif draw == 2:
            x, y = _end_of_day(s, x), _end_of_day(s, v)
        _exchange(s, u, x, v, y)
    change = change_so_far(s)
    if change > scalars.tolerance and uniform(scalars) < JOURNEYS.mending_probability:
        return ruin_and_recreate(s, seed, OPERATORS.after_crossing)
    return change


@kernel
def cross_and_mend(s: State) -> float:
    """Two trips trade their ends, perhaps with the rest of their days. Strings then mend them."""
    u = routed_customer(s)
    count = min(OPERATORS.crossing_neighbours * (1 + s.scalars.has_carriers), s.neighbours.shape[1])
    for _ in range(OPERATORS.crossing_draws if count and s.node[u].route != NONE else 0):
        w = s.neighbours[u, below(s.scalars, count)]
        r = s.node[w].route
        if r != NONE and r != s.node[u].route:
            x, y, v = _end_of_trip(s, u), _end_of_trip(s, w), s.node[w].prev
            touch(s, s.node[u].route)
            touch(s, r)
            if x != u:
                s.node[s.node[u].next].starts = s.node[w].starts
            s.node[w].starts = False
            if below(s.scalars, 2):
                x, y = _end_of_day(s, u), _end_of_day(s, w)
            _exchange(s, u, x, v, y)
            if change_so_far(s) < 0:
                return change_so_far(s)
            break
    return ruin_and_recreate(s, u, OPERATORS.after_crossing)


@kernel
def turn_route(s: State) -> float:
    """Reverse a stretch of a trip to link a customer to a neighbour (2-opt), or the whole trip."""
    u = routed_customer(s)
    r = s.node[u].route
    if r == NONE:
        return 0.0
    first, last = s.node[u].first + 0, _end_of_trip(s, u)
    allowed = s.scalars.tolerance / s.scalars.least_per_distance
    for v in s.neighbours[u, : OPERATORS.exchange_neighbours]:
        at_u, at_v = s.node[u], s.node[v]
        if at_v.route == r and at_v.first == first and at_v.position > at_u.position + 1:
            ahead = s.scalars.customers + s.route[r].depot if v == last else at_v.next + 0
            longer = distance(s, u, v) + distance(s, at_u.next, ahead) - at_u.leg - at_v.leg
            if longer < allowed:
                first, last = at_u.next + 0, v + 0
                break
    touch(s, r)
    s.node[last].starts, s.node[first].starts = s.node[first].starts, s.node[last].starts
    reverse(s, first, last)
    refresh(s, r)
    return change_so_far(s)
