"""Operators that remove related customers and put them back greedily."""

import math

from lclrp_heuristics.core.chance import below, uniform
from lclrp_heuristics.core.edits import link, node_at, open_route, random_customer, unlink
from lclrp_heuristics.core.journal import touch, undo
from lclrp_heuristics.core.ledger import refresh
from lclrp_heuristics.core.pricing import change_between
from lclrp_heuristics.core.tables import NONE, State
from lclrp_heuristics.operators.depots import nearby_depot
from lclrp_heuristics.operators.insertion import reinsert
from lclrp_runtime.jit import inline, kernel


@inline
def _remove(s: State, customer: int) -> None:
    unlink(s, customer)
    s.removed[s.facts.removed] = customer
    s.facts.removed += 1


@kernel
def rebuild(s: State) -> float:
    """The change of the whole iteration: what the edits so far came to, and the reinsertion."""
    return change_between(s.totals_before, s.totals, s.penalty) + reinsert(s)


@kernel
def remove_strings(s: State, seed: int, mean_removed: float, longest: float) -> None:
    """Cut one string of customers out of each of a few routes near `seed`.

    The counts are those of Christiaens and Vanden Berghe (2020).
    """
    facts = s.facts
    longest = min(longest, facts.members / max(facts.routes, 1))
    strings = 1 + int(uniform(facts) * max(1.0, 4 * mean_removed / (1 + longest) - 1))
    facts.scans += 1
    for i in range(-1, s.neighbours.shape[1]):
        customer = seed if i < 0 else s.neighbours[seed, i]
        r = s.node[customer].route
        if r != NONE and s.slot[r].scanned != facts.scans:
            s.slot[r].scanned = facts.scans
            size = s.route[r].size
            _remove_string(s, customer, min(size, 1 + int(uniform(facts) * min(size, longest))))
            strings -= 1
            if strings == 0:
                return


@kernel
def _remove_string(s: State, customer: int, length: int) -> None:
    """Half of the time a stretch inside the string is spared."""
    r, position = s.node[customer].route, s.node[customer].position
    size, spared = s.route[r].size, 0
    if 1 < length < size and uniform(s.facts) < 0.5:
        spared = 1
        while length + spared < size and uniform(s.facts) > 0.1:
            spared += 1
    span = length + spared
    earliest = max(0, position - span + 1)
    start = earliest + below(s.facts, min(position, size - span) - earliest + 1)
    spared_from = 1 + below(s.facts, length - 1)
    touch(s, r)
    for _ in range(position - start):
        customer = s.node[customer].prev
    for i in range(span):
        following = s.node[customer].next
        if not spared_from <= i < spared_from + spared:
            _remove(s, customer)
        customer = following
    refresh(s, r)


@kernel
def strings(s: State, mean_removed: float, longest: float) -> float:
    remove_strings(s, random_customer(s), mean_removed, longest)
    return rebuild(s)


@kernel
def drop_route(s: State) -> float:
    """Empty a route, the shorter of two, and make room near it."""
    seed, rival = random_customer(s), random_customer(s)
    if s.route[s.node[rival].route].size < s.route[s.node[seed].route].size:
        seed = rival
    r = s.node[seed].route
    touch(s, r)
    for _ in range(min(s.route[r].size, 40)):
        _remove(s, node_at(s, r, 0))
    refresh(s, r)
    remove_strings(s, seed, 6.0, 10.0)
    return rebuild(s)


@kernel
def new_route(s: State) -> float:
    """Start a route for one removed customer: greedy insertion alone seldom pays for a vehicle."""
    remove_strings(s, random_customer(s), 12.0, 15.0)
    if s.facts.routes >= s.facts.most_routes:
        return rebuild(s)
    pick = below(s.facts, s.facts.removed)
    customer = s.removed[pick]
    s.facts.removed -= 1
    s.removed[pick] = s.removed[s.facts.removed]
    r = open_route(s, nearby_depot(s, customer, NONE))
    link(s, customer, s.facts.customers + r)
    refresh(s, r)
    return rebuild(s)


@kernel
def shaw(s: State) -> float:
    """The paper's Shaw mutation: neighbours leave a quarter to a half of the routes."""
    seed = random_customer(s)
    routes = max(1, int(s.facts.routes * (1 + uniform(s.facts)) / 4 + 0.5))
    most = min(s.neighbours.shape[1], 2 * routes + below(s.facts, 4))
    for i in range(-1, most):
        customer = seed if i < 0 else s.neighbours[seed, i]
        r = s.node[customer].route
        if s.slot[r].touched or s.facts.touched < routes:
            touch(s, r)
            _remove(s, customer)
            refresh(s, r)
    change = rebuild(s)
    if change < math.inf and change > -math.inf:
        return change
    undo(s)
    return 0.0
