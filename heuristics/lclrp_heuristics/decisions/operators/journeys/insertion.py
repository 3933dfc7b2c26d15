"""Greedy insertion into journeys: the places that seem best are tried at their true price."""

import math

from lclrp_heuristics.decisions.operators.insertion import best_depot, order_removed
from lclrp_heuristics.decisions.operators.journeys.offers import (
    AHEAD,
    OWN_TRIP,
    OWN_VEHICLE,
    bar,
    offer,
    scan_journey,
)
from lclrp_heuristics.decisions.operators.settings import OPERATORS
from lclrp_heuristics.engine.edits import link, open_route, unlink
from lclrp_heuristics.engine.journeys.carriers import carrier_price, flip
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_heuristics.engine.totals import refresh, refresh_on
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import Table, inline, kernel, unless_none


@kernel
def rebuild(s: State) -> float:
    """Put all removed customers back. Returns the change of the whole iteration, or infinity."""
    order_removed(s)
    while s.scalars.removed:
        s.scalars.removed -= 1
        budget = s.scalars.tolerance - change_so_far(s)
        if not insert(s, s.removed[s.scalars.removed], budget, False):
            return math.inf
    return change_so_far(s)


@unless_none(False)
def add_to_journeys(journeys: Table, s: State, customer: int) -> bool:
    return insert(s, customer, math.inf, True)


@kernel
def insert(s: State, customer: int, budget: float, building: bool) -> bool:
    """Put a customer where it costs least, or with its carrier. False if that is over `budget`.

    While `building`, allowed depots count as paid for.
    """
    by_carrier = math.inf
    if s.journeys[customer].optional:
        by_carrier = carrier_price(s, customer) + building * s.scalars.reluctance
    best, choice = min(budget, by_carrier), NONE
    _collect_offers(s, customer, best, building)
    for i in range(len(s.offers)):
        row = s.offers[i]
        if row.kind == NONE or row.price >= best:
            break
        before, rival = change_so_far(s), best
        if i + 1 < len(s.offers) and s.offers[i + 1].kind != NONE:
            rival = min(best, s.offers[i + 1].price)
        own = NONE if row.kind == OWN_VEHICLE else s.route[s.node[row.node].route].vehicle
        if building and row.kind == OWN_VEHICLE and s.depot[row.node].routes == 0:
            before += s.depot[row.node].cost
        r = place(s, customer, row.kind, row.node)
        price = change_so_far(s) - before
        if not price > rival + s.scalars.negligible:
            return True
        take_out(s, customer)
        refresh_on(s, r, own)
        if price < best:
            best, choice = price, i
    if choice != NONE:
        place(s, customer, s.offers[choice].kind, s.offers[choice].node)
    elif by_carrier < budget:
        flip(s, customer)
    return choice != NONE or by_carrier < budget


@inline
def _collect_offers(s: State, customer: int, ceiling: float, building: bool) -> None:
    """From the journeys that were just changed and those of its neighbours, and perhaps all."""
    scalars = s.scalars
    scalars.scans += 1
    for row in s.offers:
        row.price, row.kind = ceiling, NONE
    if scalars.routes < scalars.most_routes:
        _offer_vehicle(s, customer, building)
    touched = 0 if building else scalars.touched
    wanted = OPERATORS.insertion_neighbours * (1 + scalars.has_carriers)
    nearby = touched + min(wanted, s.neighbours.shape[1])
    for i in range(nearby + scalars.routes):
        if i < nearby:
            r = s.touched[i] if i < touched else s.node[s.neighbours[customer, i - touched]].route
        else:
            # A far journey can hardly do better than make a trip for it.
            alone = scalars.least_per_distance * s.site[customer].round_trip
            cheap = scalars.routes <= OPERATORS.few_routes or building
            if s.offers[0].price < math.inf and not (cheap and alone < s.offers[0].price):
                break
            r = s.order[i - nearby]
        if r != NONE and s.slot[r].scanned != scalars.scans and s.route[r].size:
            s.slot[r].scanned = scalars.scans
            scan_journey(s, customer, r)
    if s.offers[0].price == math.inf:
        _offer_vehicle(s, customer, building)


@kernel
def _offer_vehicle(s: State, customer: int, building: bool) -> None:
    price, depot = best_depot(s, customer, bar(s), building)
    if depot != NONE:
        offer(s, price, OWN_VEHICLE, depot)


@kernel
def place(s: State, customer: int, kind: int, node: int) -> int:
    """As an offer says. Returns the journey."""
    r = open_route(s, node) if kind == OWN_VEHICLE else s.node[node].route
    touch(s, r)
    s.node[customer].starts = kind in (AHEAD, OWN_TRIP)
    if kind == AHEAD:
        s.node[node].starts, node = False, s.node[node].prev
    link(s, customer, s.scalars.customers + r if kind == OWN_VEHICLE else node)
    refresh(s, r)
    return r


@inline
def take_out(s: State, customer: int) -> None:
    """Its trip goes on without it. Its journey must have been touched."""
    node = s.node[customer]
    s.node[node.next].starts |= node.starts
    unlink(s, customer)
