"""Completion bounds from q-paths without 2-cycles (Christofides, Mingozzi and Toth, 1981)."""

import math
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_runtime.jit import Table, entry, inline


class Scratch(NamedTuple):
    """Working memory, with two numbers for each arc."""

    cost: Floats
    detour: Floats


def completion_bounds(
    stop: Table, arc: Table, sources: Table, top: int, per_load: float, scratch: Scratch
) -> Floats:
    """At `[r, i]`: a lower bound on the reduced cost from i to the depot with r levels left.

    It holds for paths over the arcs from `sources`. `per_load` is the cost of carrying a unit of
    load over a unit of distance.
    """
    bound = np.empty((top + 1, len(stop)))
    second, via = np.empty_like(bound), np.empty(bound.shape, np.int64)
    carried = carrying_costs(stop, top, per_load)
    _complete(stop, arc, sources, carried, *scratch, bound, second, via)
    return bound


def carrying_costs(stop: Table, top: int, per_load: float) -> Floats:
    """By the levels that a path has left: the least that its load costs per unit of distance."""
    return per_load * _least_pickups(stop[:-1], top)[::-1]


def _least_pickups(customers: Table, top: int) -> Floats:
    """By level: a lower bound on the pickups of any customers whose levels add up to it."""
    order = np.argsort(customers["pickup"] / customers["level"], kind="stable")
    levels, pickups = (np.append(0, customers[f][order].cumsum()) for f in ("level", "pickup"))
    least: Floats = np.interp(np.arange(top + 1), levels, pickups)
    return least * (1 - 1e-12)


@entry
def _complete(
    stop: Table,
    arc: Table,
    sources: Table,
    carried: Table,
    cost: Table,
    detour: Table,
    bound: Table,
    second: Table,
    via: Table,
) -> None:
    """The dynamic program. Goods pay their haulage, and the load `carried` pays for detours too.

    To exclude 2-cycles, `via` is the next vertex of the best path, and `second` is the cost of the
    best path with another next vertex.
    """
    depot, whole = len(stop) - 1, sources.shape[1] >= len(stop)
    for j in range(depot + 1):
        for at in range(depot + 1 if whole or j == depot else sources.shape[1]):
            i = at if whole or j == depot else sources[j, at]
            cost[j, i] = arc[j, i].cost
            detour[j, i] = max(0.0, arc[j, i].length + stop[j].home - stop[i].home)
    for room in range(len(bound)):
        least, other, following, load = bound[room], second[room], via[room], carried[room]
        for i in range(depot + 1):
            least[i] = cost[depot, i] + load * detour[depot, i]
            other[i], following[i] = math.inf, depot
        for j in range(depot):
            rest = room - stop[j].level
            if rest < 0:
                continue
            onward, around = stop[j].haulage + bound[rest, j], stop[j].haulage + second[rest, j]
            back, costs, detours = via[rest, j], cost[j], detour[j]
            # The first loop is vectorised.
            if whole:
                for i in range(depot + 1):
                    rest_cost = around if i == back and i < depot else onward
                    _offer(least, other, following, i, j, costs[i] + load * detours[i] + rest_cost)
            else:
                for i in sources[j]:
                    rest_cost = around if i == back and i < depot else onward
                    _offer(least, other, following, i, j, costs[i] + load * detours[i] + rest_cost)


@inline
def _offer(least: Table, other: Table, following: Table, i: int, j: int, total: float) -> None:
    better = total < least[i]
    other[i] = least[i] if better else min(other[i], total)
    following[i] = j if better else following[i]
    least[i] = total if better else least[i]
