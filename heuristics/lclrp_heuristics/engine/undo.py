"""Undo and the best plan. Both copy only the routes that changed."""

from lclrp_heuristics.engine.journeys.carriers import undo_flips
from lclrp_heuristics.engine.limits import FLEET
from lclrp_heuristics.engine.pricing import is_feasible, plan_cost
from lclrp_heuristics.engine.tables import State
from lclrp_heuristics.engine.totals import book, sort_route
from lclrp_runtime.jit import Table, inline, kernel, unless_none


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
    undo_flips(s.journeys, s)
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
    s.scalars.touched = s.scalars.removed = s.scalars.flips = 0
    totals = s.totals
    totals.route_cost, totals.depot_cost = totals.route_cost_before, totals.depot_cost_before
    totals.highest, totals.multipliers = totals.route_cost + totals.depot_cost, 0.0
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
    s.scalars.touched = s.scalars.flips = 0
    totals = s.totals
    totals.route_cost_before, totals.depot_cost_before = totals.route_cost, totals.depot_cost
    totals.multipliers = 0.0
    for i in range(FLEET + 1):
        limit = s.limit[i]
        limit.excess_before, limit.broken_before = limit.excess, limit.broken


@inline
def is_new_best(s: State) -> bool:
    """Until some plan keeps a cap on CO2, the best is the one that comes nearest."""
    if not is_feasible(s):
        return False
    if s.carbon.co2 > s.carbon.cap:
        return bool(s.carbon.co2 < s.carbon.least_co2)
    return bool(plan_cost(s) < s.scalars.best_cost - s.scalars.negligible)


@kernel
def save_as_best(s: State) -> None:
    s.carbon.least_co2 = s.carbon.co2
    if s.carbon.co2 <= s.carbon.cap:
        s.scalars.best_cost = plan_cost(s)
    for r in s.unsaved[: s.scalars.unsaved]:
        slot, route = s.slot[r], s.route[r]
        slot.unsaved, slot.best_depot, slot.best_vehicle = False, route.depot, route.vehicle
        slot.best_cost, slot.best_co2 = slot.cost if s.carbon.capped else route.cost, slot.co2
        node = s.scalars.customers + r
        for _ in range(route.size + 1):
            s.best_next[node] = s.node[node].next
            _save_start(s.journeys, s, node)
            node = s.node[node].next
    s.scalars.unsaved = 0


@unless_none(None)
def _save_start(journeys: Table, s: State, node: int) -> None:
    if node < s.scalars.customers:
        journeys[node].best_starts = s.node[node].starts
