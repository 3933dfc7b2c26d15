"""A user's operator. It rearranges copies of two routes, which are put in only once checked."""

from lclrp_heuristics.decisions.operators.ruin import rebuild
from lclrp_heuristics.engine.edits import connect, open_route, random_customer
from lclrp_heuristics.engine.rng import below
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_heuristics.engine.totals import refresh
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import call_at, kernel

# The frame: a fault, the customer that was refused, and the operator's place in the pool; the
# numbers of customers and sites, and the address of their data; then the two routes. Their stops
# follow one another, and on the way back, those that the operator left out come last.
FAULT, REFUSED, OPERATOR, CUSTOMERS, SITES, DATA = range(6)
FIRST_DEPOT, SECOND_DEPOT, FIRST_SIZE, SECOND_SIZE, STOPS = range(6, 11)
# The second route is that of one of so many nearest customers.
_NEIGHBOURS = 20


@kernel
def own(s: State) -> float:
    frame, seed = s.own_routes, random_customer(s)
    if frame[FAULT]:
        return 0.0
    a, b, count = s.node[seed].route, NONE, min(_NEIGHBOURS, s.neighbours.shape[1])
    start = below(s.scalars, max(count, 1))
    for i in range(count):
        r = s.node[s.neighbours[seed, (start + i) % count]].route
        if b == NONE and r != a:
            b = r
    frame[FIRST_DEPOT] = frame[SECOND_DEPOT] = s.node[s.scalars.customers + a].site
    frame[FIRST_SIZE], frame[SECOND_SIZE] = _copy_out(s, a, STOPS), 0
    if b != NONE:
        frame[SECOND_DEPOT] = s.node[s.scalars.customers + b].site
        frame[SECOND_SIZE] = _copy_out(s, b, STOPS + frame[FIRST_SIZE])
    end = STOPS + frame[FIRST_SIZE] + frame[SECOND_SIZE]
    s.scalars.work += 100 + 10 * (end - STOPS)
    if not call_at(s.scalars.own_operator, frame):
        return 0.0
    second = STOPS + frame[FIRST_SIZE]
    touch(s, a)
    if b != NONE:
        touch(s, b)
    elif frame[SECOND_SIZE] and s.scalars.routes < s.scalars.most_routes:
        b = open_route(s, s.route[a].depot)
    left_out = second + frame[SECOND_SIZE] * (b != NONE)
    for i in range(left_out, end):
        s.node[frame[i]].route, s.removed[s.scalars.removed] = NONE, frame[i]
        s.scalars.removed += 1
    _copy_in(s, a, STOPS, second)
    if b != NONE:
        _copy_in(s, b, second, left_out)
    return rebuild(s)


@kernel
def _copy_out(s: State, r: int, at: int) -> int:
    node = s.scalars.customers + r
    for i in range(s.route[r].size):
        node = s.own_routes[at + i] = s.node[node].next
    return int(s.route[r].size)


@kernel
def _copy_in(s: State, r: int, start: int, end: int) -> None:
    last = s.scalars.customers + r
    for i in range(start, end):
        connect(s, last, s.own_routes[i])
        last = s.own_routes[i]
    connect(s, last, s.scalars.customers + r)
    refresh(s, r)
