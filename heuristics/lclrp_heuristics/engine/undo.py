"""Undo and the best plan. Both copy only the routes that changed."""

from lclrp_heuristics.engine.limits import FLEET
from lclrp_heuristics.engine.tables import State
from lclrp_heuristics.engine.totals import book, sort_route
from lclrp_runtime.jit import inline, kernel


@inline
def touch(s: State, r: int) -> None:
    """Remember a route before its first change in this iteration."""
    if not s.slot[r].touched:
        _remember(s, r)


@kernel
def _remember(s: State, r: int) -> None:
    s.slot[r].touched = True
    s.touched[s.scalars.touched] = r
    s.scalars.touched += 1
    s.route_before[r] = s.route[r]
    node = s.scalars.customers + r
    for _ in range(s.route[r].size + 1):
        s.node_before[node] = s.node[node]
        node = s.node[node].next


@kernel
def undo(s: State) -> None:
    for r in s.touched[: s.scalars.touched]:
        book(s, s.route[r], -1)
        s.route[r] = s.route_before[r]
        book(s, s.route[r], 1)
        sort_route(s, r)
        node = s.scalars.customers + r
        for _ in range(s.route[r].size + 1):
            s.node[node] = s.node_before[node]
            node = s.node[node].next
        s.slot[r].touched = False
    s.scalars.touched = s.scalars.removed = 0
    totals = s.totals
    totals.route_cost, totals.depot_cost = totals.route_cost_before, totals.depot_cost_before
    totals.highest = totals.route_cost + totals.depot_cost
    for i in range(FLEET + 1):
        limit = s.limit[i]
        limit.excess, limit.broken = limit.excess_before, limit.broken_before


@kernel
def commit(s: State) -> None:
    for r in s.touched[: s.scalars.touched]:
        slot = s.slot[r]
        slot.touched = False
        if not slot.unsaved:
            slot.unsaved = True
            s.unsaved[s.scalars.unsaved] = r
            s.scalars.unsaved += 1
    s.scalars.touched = 0
    totals = s.totals
    totals.route_cost_before, totals.depot_cost_before = totals.route_cost, totals.depot_cost
    for i in range(FLEET + 1):
        limit = s.limit[i]
        limit.excess_before, limit.broken_before = limit.excess, limit.broken


@kernel
def save_as_best(s: State) -> None:
    s.scalars.best_cost = s.totals.route_cost + s.totals.depot_cost
    for r in s.unsaved[: s.scalars.unsaved]:
        slot, route = s.slot[r], s.route[r]
        slot.unsaved, slot.best_depot, slot.best_vehicle = False, route.depot, route.vehicle
        slot.best_cost = route.cost
        node = s.scalars.customers + r
        for _ in range(route.size + 1):
            s.best_next[node] = s.node[node].next
            node = s.node[node].next
    s.scalars.unsaved = 0
