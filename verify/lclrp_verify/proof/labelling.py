"""One pass of labelling, in integers, which gives a lower bound on the cost of every route.

A label stands for paths from the depot. It *covers* a path if no completion is dearer, or harder
to drive, after the label than after the path. Each step keeps this true: every path that starts a
negative route is covered by some label at its last vertex, of no higher level.

Labels of one vertex and level share a cell. Those that find it full are merged into its last
label, which takes the least of each field, and so covers them all.
"""

import math
from threading import Event
from typing import NamedTuple

import numpy as np
from numba import njit

from lclrp_verify.proof.problem import Ints

# No route can gain so much, so a cost of HUGE rules it out. Seven of them still fit in 64 bits.
HUGE = 2**60
# Bits that are used of each word of a label.
BITS = 62

# A label's fields, of which less is always better. After its reduced cost come
COST = 0
# the detour that further deliveries would take, and the length;
DETOUR, LENGTH = 1, 2
# the weight picked up, and the peak load of its own customers' goods; the same for volume;
PICKED, PEAK, PICKED_VOLUME, PEAK_VOLUME = 3, 4, 5, 6
# the earliest end of its last service, its least duration, and minus its latest end with that;
READY, DURATION, HASTE = 7, 8, 9
# and words with a bit for each set that it has visited an odd number of times.
SETS = 10


class Graph(NamedTuple):
    """The depot is the last vertex. Tables of two have deliveries first, or openings first."""

    arcs: Ints
    lengths: Ints
    detours: Ints
    drives: Ints
    loads: Ints
    volumes: Ints
    service: Ints
    windows: Ints
    capacity: int
    volume: int
    max_distance: int
    max_duration: int
    load_rate: float
    time_rate: float
    tracks_duration: bool
    members: Ints
    penalties: Ints
    levels: Ints
    top: int


class Labels(NamedTuple):
    """By vertex and level: a cell's first row in `table`, its end, and the least cost up to it."""

    table: Ints
    first: Ints
    end: Ints
    cheapest: Ints


def least_cost(
    graph: Graph, opposite: Labels | None, width: int, most: int, stop: Event, merges: bool
) -> tuple[int, Labels]:
    """0 if no route is negative. Without `merges` it may miss routes, but finds only real ones."""
    depot, shape = len(graph.arcs) - 1, (len(graph.arcs), graph.top + 1)
    own = Labels(
        np.zeros((1, SETS + graph.members.shape[1]), np.int64),
        *np.zeros((2, *shape), np.int64),
        np.full(shape, HUGE),
    )
    returned, used = own.table[0].copy(), 1
    opens, closes = graph.windows[:, depot]
    own.table[0, [READY, HASTE]] = opens, -closes * graph.tracks_duration
    returned[[READY, HASTE]] = -closes, opens * graph.tracks_duration
    own.end[depot, 0], least = 1, 0
    for level in range(1, graph.top + 1):
        if stop.is_set():
            raise KeyboardInterrupt
        room = max(1, min(width, (most - used) // depot))
        if len(own.table) < used + depot * room + 1:
            own = own._replace(
                table=np.resize(own.table, (2 * (used + depot * room), len(returned)))
            )
        how = opposite or own, bool(opposite), room, merges
        used, cost = _fill_level(graph, own, level, used, returned, *how)
        least = min(least, cost)
    return least, own


@njit(nogil=True)
def _fill_level(
    graph: Graph,
    own: Labels,
    level: int,
    used: int,
    returned: Ints,
    opposite: Labels,
    prunes: bool,
    width: int,
    merges: bool,
) -> tuple[int, int]:
    """Returns the rows now used, and the least cost of going home from this level."""
    depot, least = len(graph.arcs) - 1, 0
    for j in range(depot):
        used = _fill(graph, own, opposite, prunes, j, level, used, width, merges)
        for row in range(own.first[j, level], used):
            least = min(least, _join(graph, own.table[row], j, depot, returned))
    return used, least


@njit(nogil=True)
def _fill(
    graph: Graph,
    own: Labels,
    opposite: Labels,
    prunes: bool,
    j: int,
    level: int,
    used: int,
    width: int,
    merges: bool,
) -> int:
    """Makes the cell of vertex j and this level, in order of cost. Returns the rows now used."""
    table, before = own.table, level - graph.levels[j]
    own.first[j, level] = own.end[j, level] = used
    own.cheapest[j, level] = own.cheapest[j, level - 1]
    if before < 0:
        return used
    most = (own.end[:, before] - own.first[:, before]).sum()
    new, sources, count = (
        np.empty((most, table.shape[1]), np.int64),
        np.empty((most, 2), np.int64),
        0,
    )
    rest = opposite.cheapest[j, graph.top - before] if prunes else -HUGE // 2
    for i in range(len(graph.arcs)):
        for row in range(own.first[i, before], own.end[i, before]):
            if table[row, COST] + graph.arcs[i, j] + rest >= 0:
                break
            if _extend(graph, table[row], i, j, new[count]):
                sources[count, 0], sources[count, 1] = i, row
                count += 1
    for place in np.argsort(new[:count, COST]):
        label, i, row = new[place], sources[place, 0], sources[place, 1]
        if _is_dominated(graph, own, label, j, level):
            continue
        if prunes and not _can_be_negative(graph, table[row], i, j, opposite, graph.top - before):
            continue
        if own.end[j, level] - used < width:
            for field in range(len(label)):
                table[own.end[j, level], field] = label[field]
            own.end[j, level] += 1
            own.cheapest[j, level] = min(own.cheapest[j, level], label[COST])
        elif merges:
            last = table[used + width - 1]
            for field in range(len(label)):
                pair = last[field], label[field]
                last[field] = min(pair) if field < SETS else pair[0] & pair[1]
    return int(own.end[j, level])


@njit(inline="always")
def _extend(graph: Graph, a: Ints, i: int, j: int, new: Ints) -> bool:
    """Writes label `a` at i, extended to customer j. False if that breaks a limit."""
    cost = a[COST] + graph.arcs[i, j] + _penalty(graph, a, graph.members[j], 0, False, HUGE)
    new[DETOUR] = a[DETOUR] + graph.detours[0, i, j]
    new[LENGTH] = a[LENGTH] + graph.lengths[i, j]
    new[PICKED] = a[PICKED] + graph.loads[1, j]
    new[PEAK] = max(a[PEAK] + graph.loads[0, j], new[PICKED])
    new[PICKED_VOLUME] = a[PICKED_VOLUME] + graph.volumes[1, j]
    new[PEAK_VOLUME] = max(a[PEAK_VOLUME] + graph.volumes[0, j], new[PICKED_VOLUME])
    drive, service, opens, closes = (
        graph.drives[i, j],
        graph.service[j],
        graph.windows[0, j],
        graph.windows[1, j],
    )
    start, latest = max(a[READY] + drive, opens), drive - a[HASTE]
    wait = max(0, opens - latest)
    new[READY] = start + service
    new[DURATION] = (a[DURATION] + drive + wait + service) * graph.tracks_duration
    new[HASTE] = -(min(latest + wait, closes) + service) * graph.tracks_duration
    hauled = float(a[PICKED]) * graph.detours[1, i, j] + float(graph.loads[0, j]) * new[DETOUR]
    new[COST] = cost + _at_most(graph.load_rate * hauled + graph.time_rate * wait)
    for word in range(graph.members.shape[1]):
        new[SETS + word] = a[SETS + word] ^ graph.members[j, word]
    # Only a merged label can have a detour beyond that of any route.
    new[DETOUR] = min(new[DETOUR], HUGE)
    return bool(
        new[COST] < HUGE // 2
        and new[PEAK] <= graph.capacity
        and new[PEAK_VOLUME] <= graph.volume
        and new[LENGTH] <= graph.max_distance
        and start <= closes
        and new[DURATION] <= graph.max_duration
    )


@njit(inline="always")
def _join(graph: Graph, a: Ints, i: int, j: int, b: Ints) -> int:
    """The cost of label `a` at i, the arc to j, and the mirrored label `b` from there."""
    drive = graph.drives[i, j]
    wait = max(0, a[HASTE] + b[HASTE] - drive)
    if (
        max(a[PEAK] + b[PICKED], b[PEAK] + a[PICKED]) > graph.capacity
        or max(a[PEAK_VOLUME] + b[PICKED_VOLUME], b[PEAK_VOLUME] + a[PICKED_VOLUME]) > graph.volume
        or a[LENGTH] + graph.lengths[i, j] + b[LENGTH] > graph.max_distance
        or a[READY] + drive + b[READY] > 0
        or a[DURATION] + drive + wait + b[DURATION] > graph.max_duration
    ):
        return HUGE
    hauled = float(a[PICKED]) * (graph.detours[1, i, j] + b[DETOUR])
    hauled += float(b[PICKED]) * (a[DETOUR] + graph.detours[0, i, j])
    cost = a[COST] + graph.arcs[i, j] + b[COST]
    cost += _at_most(graph.load_rate * hauled + graph.time_rate * wait)
    return int(cost + _penalty(graph, a, b, SETS, False, -cost))


@njit(inline="always")
def _can_be_negative(graph: Graph, a: Ints, i: int, j: int, opposite: Labels, spare: int) -> bool:
    """The rest of a negative route is covered by an opposite label, of at most `spare` levels."""
    enough = -a[COST] - graph.arcs[i, j]
    for level in range(spare, 0, -1):
        if opposite.cheapest[j, level] >= enough:
            break
        for row in range(opposite.first[j, level], opposite.end[j, level]):
            if opposite.table[row, COST] >= enough:
                break
            if _join(graph, a, i, j, opposite.table[row]) < 0:
                return True
    return False


@njit(inline="always")
def _is_dominated(graph: Graph, own: Labels, b: Ints, j: int, highest: int) -> bool:
    for level in range(highest, 0, -1):
        if own.cheapest[j, level] > b[COST]:
            break
        for row in range(own.first[j, level], own.end[j, level]):
            if own.table[row, COST] > b[COST]:
                break
            if _dominates(graph, own.table[row], b):
                return True
    return False


@njit(inline="always")
def _dominates(graph: Graph, a: Ints, b: Ints) -> bool:
    """Even if all that still fits takes a's longer detour, and all its odd sets are met again."""
    for field in range(LENGTH, SETS):
        if a[field] > b[field]:
            return False
    lead = b[COST] - a[COST]
    if a[DETOUR] > b[DETOUR]:
        fuel = graph.load_rate * (a[DETOUR] - b[DETOUR]) * (graph.capacity - b[PEAK])
        lead -= 1 + int(min(fuel * (1 + 2.0**-39), 2.0 * HUGE))
    return bool(_penalty(graph, a, b, SETS, True, lead + 1) <= lead)


@njit(inline="always")
def _penalty(graph: Graph, a: Ints, words: Ints, at: int, lacking: bool, enough: int) -> int:
    """For a's odd sets that are in these words, or are `lacking` there. It stops at `enough`."""
    penalty = 0
    for word in range(graph.members.shape[1]):
        bits = a[SETS + word] & (~words[at + word] if lacking else words[at + word])
        while bits and penalty < enough:
            lowest = bits & -bits
            penalty += graph.penalties[BITS * word + math.frexp(lowest)[1] - 1]
            bits ^= lowest
    return penalty


@njit(inline="always")
def _at_most(product: float) -> int:
    return int(min(product * (1 - 2.0**-39), HUGE))
