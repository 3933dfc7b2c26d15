"""One pass of labelling, in integers, which gives a lower bound on the cost of every route.

A label stands for paths from the depot. It *covers* a path if no completion is dearer, or harder
to drive, after the label than after the path. Each step keeps this true: every path that starts a
negative route is covered by some label at its last vertex, of no higher level.

Labels of one vertex and level share a cell. Those that find it full are merged into its last
label, which takes the least of each field, and so covers them all.
"""

import math
from collections.abc import Callable
from threading import Event
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import njit

from lclrp_verify.proof.problem import Ints

Function = TypeVar("Function", bound=Callable[..., Any])

# No route can gain so much, so a cost of HUGE rules it out. Seven of them still fit in 64 bits.
HUGE = 2**60
# Bits that are used of each word of a label.
BITS = 62
# In one pass, which takes about 100 bytes for each. Beyond so many, cells get narrower.
_MOST_LABELS = 2_000_000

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
    steps: Ints
    levels: Ints
    top: int


class Labels(NamedTuple):
    """By vertex and level: a cell's first row in `table`, its end, and the least cost up to it."""

    table: Ints
    first: Ints
    end: Ints
    cheapest: Ints


class Pass(NamedTuple):
    """Without `merges` it may miss routes, but finds only real ones."""

    width: int
    merges: bool
    prunes: bool
    # The last pass's labels, which went the other way.
    opposite: Labels


def _outer(function: Function) -> Function:
    return cast(Function, njit(nogil=True)(function))


def _inner(function: Function) -> Function:
    """Compiled without counting references to arrays, which would take most of the time."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, njit(_nrt=False, **options)(function))


def least_cost(
    graph: Graph, opposite: Labels | None, width: int, merges: bool, stop: Event
) -> tuple[int, Labels]:
    """A lower bound on the cost of a route, if that may be negative, and otherwise 0."""
    depot, shape = len(graph.arcs) - 1, (len(graph.arcs), graph.top + 1)
    fields, (opens, closes) = SETS + graph.members.shape[1], graph.windows[:, depot]
    leaving, returned = np.zeros((2, fields), np.int64)
    leaving[[READY, HASTE]] = opens, -closes * graph.tracks_duration
    returned[[READY, HASTE]] = -closes, opens * graph.tracks_duration
    first, end = np.zeros((2, *shape), np.int64)
    own = Labels(leaving[None], first, end, np.full(shape, HUGE))
    own.end[depot, 0], used, least = 1, 1, 0
    for level in range(1, graph.top + 1):
        if stop.is_set():
            raise KeyboardInterrupt
        room = max(1, min(width, (_MOST_LABELS - used) // depot))
        if len(own.table) < (needed := used + depot * room):
            own = own._replace(table=np.resize(own.table, (2 * needed, fields)))
        how = Pass(room, merges, opposite is not None, opposite or own)
        used, cost = _fill_level(graph, own, level, used, returned, how)
        least = min(least, cost)
    return least, own


@_outer
def _fill_level(
    graph: Graph, own: Labels, level: int, used: int, returned: Ints, how: Pass
) -> tuple[int, int]:
    """Returns the rows now used, and the least cost of going home from this level."""
    depot, least = len(graph.arcs) - 1, 0
    for j in range(depot):
        own.first[j, level] = own.end[j, level] = used
        own.cheapest[j, level] = own.cheapest[j, level - 1]
        before = level - graph.levels[j]
        if before >= 0:
            most = (own.end[:, before] - own.first[:, before]).sum()
            new, sources = np.empty((most, len(returned)), np.int64), np.empty((most, 2), np.int64)
            count = _extend_all(graph, own, j, before, new, sources, how)
            _fill_cell(graph, own, j, level, new, sources, np.argsort(new[:count, COST]), how)
        used = own.end[j, level]
        for row in range(own.first[j, level], used):
            least = min(least, _join(graph, own.table[row], j, depot, returned))
    return used, least


@_inner
def _extend_all(
    graph: Graph, own: Labels, j: int, level: int, new: Ints, sources: Ints, how: Pass
) -> int:
    """The labels of this level, to customer j. Each of `sources` is a vertex and a row."""
    count, rest = 0, how.opposite.cheapest[j, graph.top - level] if how.prunes else -HUGE // 2
    for i in range(len(graph.arcs)):
        for row in range(own.first[i, level], own.end[i, level]):
            if own.table[row, COST] + graph.arcs[i, j] + rest >= 0:
                break
            sources[count, 0], sources[count, 1] = i, row
            count += _extend(graph, own.table[row], i, j, new[count])
    return count


@_inner
def _fill_cell(
    graph: Graph, own: Labels, j: int, level: int, new: Ints, sources: Ints, order: Ints, how: Pass
) -> None:
    spare = graph.top - level + graph.levels[j]
    for place in order:
        label, i, source = new[place], sources[place, 0], own.table[sources[place, 1]]
        is_full = own.end[j, level] - own.first[j, level] == how.width
        if is_full and not how.merges:
            return
        if _is_dominated(graph, own, label, j, level):
            continue
        if how.prunes and not _can_be_negative(graph, source, i, j, how.opposite, spare):
            continue
        own.end[j, level] += not is_full
        own.cheapest[j, level] = min(own.cheapest[j, level], label[COST])
        last = own.table[own.end[j, level] - 1]
        for field in range(len(label)):
            least = min(last[field], label[field]) if field < SETS else last[field] & label[field]
            last[field] = least if is_full else label[field]


@_inner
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


@_inner
def _join(graph: Graph, a: Ints, i: int, j: int, b: Ints) -> int:
    """The cost of label `a` at i, the arc to j, and the mirrored label `b` from there."""
    drive = graph.drives[i, j]
    wait = max(0, a[HASTE] + b[HASTE] - drive)
    peak = max(a[PEAK] + b[PICKED], b[PEAK] + a[PICKED])
    if (
        peak > graph.capacity
        or max(a[PEAK_VOLUME] + b[PICKED_VOLUME], b[PEAK_VOLUME] + a[PICKED_VOLUME]) > graph.volume
        or a[LENGTH] + graph.lengths[i, j] + b[LENGTH] > graph.max_distance
        or a[READY] + drive + b[READY] > 0
        or a[DURATION] + drive + wait + b[DURATION] > graph.max_duration
    ):
        return HUGE
    hauled = float(a[PICKED]) * (graph.detours[1, i, j] + b[DETOUR])
    hauled += float(b[PICKED]) * (a[DETOUR] + graph.detours[0, i, j])
    cost = a[COST] + graph.arcs[i, j] + b[COST]
    charges = graph.load_rate * hauled + graph.time_rate * wait
    for cut in range(len(graph.steps)):
        charges += float(peak // graph.steps[cut, 0]) * graph.steps[cut, 1]
    cost += _at_most(charges)
    return int(cost + _penalty(graph, a, b, SETS, False, -cost))


@_inner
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


@_inner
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


@_inner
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


@_inner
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


@_inner
def _at_most(product: float) -> int:
    return int(min(product * (1 - 2.0**-39), HUGE))
