"""Undo and the best plan. Both copy only the routes that changed."""

from lclrp_heuristics.core.ledger import book, file_route
from lclrp_heuristics.core.tables import State
from lclrp_runtime.jit import Row, inline, kernel


@inline
def touch(s: State, r: int) -> None:
    """Remember a route before its first change in this iteration."""
    if not s.slot[r].touched:
        _remember(s, r)


@kernel
def _remember(s: State, r: int) -> None:
    s.slot[r].touched = True
    s.touched[s.facts.touched] = r
    s.facts.touched += 1
    s.route_before[r] = s.route[r]
    node = s.facts.customers + r
    for _ in range(s.route[r].size + 1):
        s.node_before[node] = s.node[node]
        node = s.node[node].next


@kernel
def undo(s: State) -> None:
    for r in s.touched[: s.facts.touched]:
        book(s, s.route[r], -1)
        s.route[r] = s.route_before[r]
        book(s, s.route[r], 1)
        file_route(s, r)
        node = s.facts.customers + r
        for _ in range(s.route[r].size + 1):
            s.node[node] = s.node_before[node]
            node = s.node[node].next
        s.slot[r].touched = False
    s.facts.touched = s.facts.removed = 0
    _copy_totals(s.totals_before, s.totals)


@kernel
def commit(s: State) -> None:
    for r in s.touched[: s.facts.touched]:
        slot = s.slot[r]
        slot.touched = False
        if not slot.unsaved:
            slot.unsaved = True
            s.unsaved[s.facts.unsaved] = r
            s.facts.unsaved += 1
    s.facts.touched = 0
    _copy_totals(s.totals, s.totals_before)


@kernel
def save_as_best(s: State) -> None:
    s.facts.best_cost = s.totals.route_cost + s.totals.depot_cost
    for r in s.unsaved[: s.facts.unsaved]:
        slot, route = s.slot[r], s.route[r]
        slot.unsaved, slot.best_depot, slot.best_vehicle = False, route.depot, route.vehicle
        slot.best_cost = route.cost
        node = s.facts.customers + r
        for _ in range(route.size + 1):
            s.best_next[node] = s.node[node].next
            node = s.node[node].next
    s.facts.unsaved = 0


@inline
def _copy_totals(source: Row, target: Row) -> None:
    target.route_cost, target.depot_cost = source.route_cost, source.depot_cost
    target.overload, target.overloaded_routes = source.overload, source.overloaded_routes
    target.overlength, target.overlong_routes = source.overlength, source.overlong_routes
    target.depot_overload = source.depot_overload
    target.overloaded_depots = source.overloaded_depots
    target.extra_vehicles = source.extra_vehicles
