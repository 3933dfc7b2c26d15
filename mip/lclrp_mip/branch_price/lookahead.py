"""Completion bounds that heed ng-memory and `max_distance`, for searches crowded with labels.

Each node and room has a list of ways home, cheapest first. It ends with one that remembers nobody.
"""

import math

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.branch_price.completion import carrying_costs
from lclrp_mip.branch_price.labels import WAY, Side
from lclrp_mip.branch_price.settings import PRICING
from lclrp_runtime.jit import Row, Table, by_reference, entry, inline

NO_LOOKAHEAD = np.empty(0), np.empty((0, 0, 0, 0), WAY)


def looking_ahead(side: Side, per_distance: float, space: Floats) -> Side:
    """The side with its ways home. `space` has room for two numbers for each arc."""
    top, rate = side.rules["top"], side.rules["per_load_distance"]
    limited = per_distance and side.rules["max_length"] < math.inf
    tolls = np.array([0.0, PRICING.toll * per_distance] if limited else [0.0])
    ways = np.empty((len(tolls), top + 1, len(side.stop) - 1, PRICING.ways), WAY)
    side = side._replace(tolls=tolls, ways=ways)
    carried = carrying_costs(side.stop, top, rate)
    _find_ways(side, carried, space[0], space[1], np.empty(len(side.stop)))
    side.completion[:, :-1] = np.maximum(side.completion[:, :-1], ways[0, :, :, 0]["cost"])
    return side


@inline
def is_hopeless(s: Side, label: Row, room: int, j: int) -> bool:
    """Whether no way that shares no customer with the label gives it a negative cost."""
    for number, toll in enumerate(s.tolls):
        refund = toll * (s.rules.max_length - label.length) if toll else 0.0
        for way in s.ways[number, room, j]:
            if not way.memory & label.memory:
                if label.cost + way.cost >= refund:
                    return True
                break
    return False


@entry
def _find_ways(side: Side, carried: Table, cost: Table, detour: Table, onward: Table) -> None:
    s = by_reference(side)
    depot = len(s.stop) - 1
    for number, toll in enumerate(s.tolls):
        ways = s.ways[number]
        for i in range(depot):
            for j in range(depot + 1):
                arc = s.arc[j, i]
                cost[i, j] = arc.cost + toll * arc.length + s.stop[j].haulage
                detour[i, j] = max(0.0, arc.length + s.stop[j].home - s.stop[i].home)
        for room, load in enumerate(carried):
            for j in range(depot):
                rest = room - s.stop[j].level
                onward[j] = ways[rest, j, 0].cost if rest >= 0 else math.inf
            for i in range(depot):
                own, costs, detours = ways[room, i], cost[i], detour[i]
                # A way with less room is no cheaper, and spares most insertions.
                ceiling = _last_cost(ways[room - 1, i]) if room else math.inf
                ceiling = min(ceiling, costs[depot] + load * detours[depot])
                own[0].cost, own[0].memory = ceiling, 0
                # An exact search has all customers as sources, and the near ones come first.
                for j in s.sources[i, 1:]:
                    step = costs[j] + load * detours[j]
                    if not step + onward[j] < ceiling:
                        continue
                    back = s.arc[i, j]
                    for way in ways[room - s.stop[j].level, j]:
                        if not step + way.cost < ceiling:
                            break
                        if not way.memory & back.banned:
                            memory = (way.memory | s.stop[j].bit) & back.kept
                            ceiling = _insert(own, step + way.cost, memory, ceiling)
                        if not way.memory:
                            break


@inline
def _last_cost(ways: Table) -> float:
    place = 0
    while ways[place].memory:
        place += 1
    return float(ways[place].cost)


@inline
def _insert(ways: Table, cost: float, memory: np.uint64, ceiling: float) -> float:
    """Add a way cheaper than the last, which costs `ceiling`, and return what the last then costs.

    In a full list the last way forgets its memory, and so stands for all dearer ones.
    """
    end = 0
    while ways[end].cost <= cost:
        if not ways[end].memory & ~memory:
            return ceiling
        end += 1
    held_cost, held, unread = cost, memory, end
    while held and end < len(ways) - 1:
        old_cost, old = ways[unread].cost, ways[unread].memory
        unread += 1
        if memory & ~old:
            ways[end].cost, ways[end].memory = held_cost, held
            held_cost, held, end = old_cost, old, end + 1
    ways[end].cost, ways[end].memory = held_cost, 0
    return held_cost
