"""Greedy reinsertion in a draft, at the places beside each customer's neighbours."""

import math

from lclrp_heuristics.decisions.operators.depots import nearby_depot
from lclrp_heuristics.decisions.operators.insertion import best_depot, blinks, order_removed
from lclrp_heuristics.decisions.operators.settings import OPERATORS
from lclrp_heuristics.engine.draft import (
    begin_draft,
    draft_insertion,
    draft_removals,
    draft_route,
    end_draft,
    price_behind,
    quote,
)
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_runtime.jit import Row, Table, if_none, inline


@if_none(math.inf)
def reinsert_nearby(resources: Table, s: State, with_new_route: bool) -> float:
    """Move the customers of `removed`, which are still on their routes, to their best places.

    Returns the change of the whole iteration, or infinity if it would not be accepted.
    """
    scalars = s.scalars
    removals, opened = scalars.removed, 0
    begin_draft(s)
    budget = scalars.tolerance - change_so_far(s) - draft_removals(s)
    order_removed(s)
    for i in range(removals - 1, -1, -1):
        customer = s.removed[i]
        best, after = _best_place(s, customer, budget)
        depot, alone = NONE, scalars.least_per_distance * s.site[customer].round_trip
        if scalars.routes + opened < scalars.most_routes:
            if with_new_route and not opened:
                depot = nearby_depot(s, customer, NONE)
            elif scalars.least_fixed_cost + alone < best:
                _, depot = best_depot(s, customer, best, False)
        if depot != NONE:
            after = draft_route(s, depot, opened)
            opened += 1
        if after == NONE:
            end_draft(s, removals, False)
            return math.inf
        budget -= draft_insertion(s, customer, after)
    end_draft(s, removals, budget >= 0)
    return change_so_far(s) if budget >= 0 else math.inf


@inline
def _best_place(s: State, customer: int, best: float) -> tuple[float, int]:
    """The node that the customer follows at the least price below `best`, or NONE."""
    scalars, after, seen = s.scalars, NONE, 0
    scalars.scans += 1
    per_money, (least, most) = 1 / scalars.least_per_distance, OPERATORS.draft_neighbours
    neighbours, closeness = s.neighbours[customer], s.closeness[customer]
    detour = best * per_money
    for i in range(len(neighbours)):
        v = neighbours[i]
        node = s.node[v]
        if node.route == NONE:
            continue
        # A leg whose other end is nearer has been tried, so both new legs are at least this long.
        both_legs = 2.0 * closeness[i]
        seen += 1
        if seen > most or (seen > least and both_legs > OPERATORS.draft_reach * detour):
            break
        behind, ahead = node.leg > both_legs - detour, s.node[node.prev].leg > both_legs - detour
        if not behind | ahead:
            continue
        draft = quote(s, node.route, customer)
        if draft.floor < best:
            if behind:
                best, after = _better(s, draft, v, customer, best, after)
            if ahead:
                best, after = _better(s, draft, node.prev, customer, best, after)
            detour = best * per_money
    scalars.work += seen
    return best, after


@inline
def _better(
    s: State, draft: Row, node: int, customer: int, best: float, after: int
) -> tuple[float, int]:
    price = price_behind(s, draft, s.node[node], customer)
    if price < best and not blinks(s):
        return price, node + 0
    return best, after
