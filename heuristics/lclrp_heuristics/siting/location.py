"""A capacitated facility-location problem that stands in for routing, and annealing over it."""

import math
from typing import NamedTuple

from lclrp_heuristics.core.chance import below, uniform
from lclrp_heuristics.core.tables import layout
from lclrp_runtime.jit import Row, Table, by_reference, entry, kernel

# `toll` is the Lagrangian price of a unit of the depot's capacity, and `stride` its next change.
FACILITY = layout(f8="cost capacity toll kept_toll stride excess last_excess", b1="open kept_open")
WALK = layout(f8="demand first_stride weight hot cold", u8="random")

_PRICE_ROUNDS = 16


class Location(NamedTuple):
    """`haul[g, i]` is the cost of serving point i from depot g."""

    haul: Table
    amount: Table
    facility: Table
    cheapest: Table
    server: Table
    walk: Row


@entry
def explore(location: Location, steps: int, seen: Table, hauls: Table) -> int:
    """Anneal from the open set, on fixed cost plus `weight` times haulage.

    The first set and each one accepted go to the rows of `seen`, round and round, with their
    haulage in `hauls`. Returns how many were written.
    """
    p = by_reference(location)
    walk, written, current = p.walk, 0, math.inf
    for step in range(steps):
        if step:
            _perturb(p)
        temperature = walk.hot * (walk.cold / walk.hot) ** (step / steps)
        limit = current - temperature * math.log(1 - uniform(walk))
        fixed, changed = 0.0, step == 0
        for facility in p.facility:
            fixed += facility.cost * facility.open
            changed |= facility.open != facility.kept_open
        haul = _haulage(p, (limit - fixed) / walk.weight) if changed and fixed < limit else math.inf
        accepted = fixed + walk.weight * haul < limit
        for g in range(len(p.facility)):
            facility = p.facility[g]
            if accepted:
                facility.kept_open, facility.kept_toll = facility.open, facility.toll
                seen[written % len(seen), g] = facility.open
            facility.open, facility.toll = facility.kept_open, facility.kept_toll
        if accepted:
            current, hauls[written % len(seen)] = fixed + walk.weight * haul, haul
            written += 1
    return written


@kernel
def _perturb(p: Location) -> None:
    """Close up to two depots and open up to two, then more until the capacity suffices."""
    draw = uniform(p.walk)
    closing = 0 if draw < 0.1 else 1 if draw < 0.75 else 2
    opening = 1 if closing == 0 or uniform(p.walk) < 0.6 else below(p.walk, 3)
    for _ in range(closing):
        _flip(p, True)
    for opened in range(len(p.facility)):
        if opened >= opening and _room(p) >= p.walk.demand:
            break
        _flip(p, False)
    # One large depot can take the place of many small ones.
    for _ in range(3 * len(p.facility) if uniform(p.walk) < 0.2 else 0):
        facility = p.facility[below(p.walk, len(p.facility))]
        if facility.open and facility.kept_open and _room(p) - facility.capacity >= p.walk.demand:
            facility.open, facility.toll = False, 0.0


@kernel
def _room(p: Location) -> float:
    room = 0.0
    for facility in p.facility:
        room += facility.capacity * facility.open
    return room


@kernel
def _flip(p: Location, is_open: bool) -> None:
    count = 0
    for facility in p.facility:
        count += facility.open == is_open
    pick = below(p.walk, count)
    for facility in p.facility:
        if facility.open == is_open:
            if pick == 0:
                facility.open, facility.toll = not is_open, 0.0
            pick -= 1


@kernel
def _haulage(p: Location, limit: float) -> float:
    """The transportation problem's Lagrangian value; it stops early once that passes `limit`."""
    best = 0.0
    for facility in p.facility:
        facility.stride, facility.last_excess = p.walk.first_stride, 0.0
    for _ in range(_PRICE_ROUNDS):
        best = max(best, _serve_at_tolls(p))
        if best > limit:
            break
        settled = True
        for facility in p.facility:
            if facility.open and (facility.excess > 0 or facility.toll > 0):
                settled = False
                facility.stride *= 0.5 if facility.excess * facility.last_excess < 0 else 1.25
                facility.toll = max(
                    0.0, facility.toll + math.copysign(facility.stride, facility.excess)
                )
                facility.last_excess = facility.excess
        if settled:
            break
    return best


@kernel
def _serve_at_tolls(p: Location) -> float:
    cheapest, server, amount = p.cheapest, p.server, p.amount
    value = 0.0
    for i in range(len(amount)):
        cheapest[i] = math.inf
    for g in range(len(p.facility)):
        facility = p.facility[g]
        if facility.open:
            facility.excess, toll, haul = -facility.capacity, facility.toll, p.haul[g]
            value -= toll * facility.capacity
            for i in range(len(amount)):
                cost = haul[i] + toll * amount[i]
                better = cost < cheapest[i]
                server[i] = g if better else server[i]
                cheapest[i] = cost if better else cheapest[i]
    for i in range(len(amount)):
        value += cheapest[i]
        p.facility[server[i]].excess += amount[i]
    return value
