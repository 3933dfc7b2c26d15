"""Concatenating forward and backward labels into the routes of least reduced cost per level."""

import math

import numpy as np

from lclrp_mip.branch_price.pricing.records import Direction, penalties
from lclrp_mip.branch_price.pricing.resources import can_join, is_past_half, waiting_at_join
from lclrp_runtime.jit import Row, Table, by_reference, entry, inline, kernel


@entry
def concatenate(forward: Direction, backward: Direction, limits: Row | None, joins: Table) -> None:
    """Lower `joins[i].ratio` to that of the best route whose forward label is at customer i."""
    f, b = by_reference(forward), by_reference(backward)
    depot, top = len(f.stop) - 1, f.rules.top
    # Where the critical resource is a time, a label of any level may be the last forward one.
    half = f.rules.half
    if limits is not None and limits.halved:
        half = 0
    for level in range(1, top + 1):
        for i in range(depot):
            bucket = f.bucket[level, i]
            if bucket.end == bucket.start:
                continue
            concatenate_over(f, b, limits, level, i, depot, 0, joins[i], -math.inf)
            # The backward sources of i are its forward successors.
            for j in b.sources[i]:
                # If forward labelling went on to j, the route is concatenated there or later.
                if j < depot and 2 * level + f.stop[j].level > half:
                    concatenate_over(f, b, limits, level, i, j, top - level, joins[i], -math.inf)


@kernel
def concatenate_over(
    f: Direction,
    b: Direction,
    limits: Row | None,
    own: int,
    i: int,
    j: int,
    room: int,
    join: Row,
    aim: float,
) -> None:
    """Lower the join's ratio with the routes over arc (i, j), and stop once it is below `aim`.

    They pair the forward labels of level `own` with the backward labels of levels up to `room`.
    """
    bucket, arc, rules = f.bucket[own, i], f.arc[j, i], f.rules
    # A route must cost less than the ratio times its levels. The ratio is at most 0, so a route
    # that fails this test with the fewest levels fails it with any.
    fewest = own + f.stop[j].level
    if not bucket.least + arc.cost + b.bucket[room, j].floor < join.ratio * fewest:
        return
    if limits is not None and bucket.earliest + arc.time > f.stop[j].closes:
        return
    out, onward, home = f.stop[j].out, f.stop[j].home, f.stop[i].home
    for first in range(bucket.start, bucket.end):
        head = f.label[first]
        if head.cost + arc.cost + b.bucket[room, j].floor >= join.ratio * fewest:
            break
        if head.memory & arc.banned:
            continue
        if limits is not None and _was_extended(f, limits, head, arc, j):
            continue
        # Each half has paid for carrying its goods over the other by the shortest way. The real way
        # is no shorter, so the terms below only add to the cost.
        detour = head.picked * (arc.length + onward - home)
        base = head.cost + arc.cost + rules.per_load_distance * detour
        # What a unit of the tail's deliveries, and of its length, adds.
        per_load = rules.per_load_distance * (head.length + arc.length - out)
        per_length = rules.per_load_distance * head.picked
        level = room
        while level >= 0 and base + b.bucket[level, j].floor < join.ratio * fewest:
            tails, levels = b.bucket[level, j], own + level
            level = tails.below
            # In the mirror, `picked` is what the tail delivers.
            if tails.end == tails.start or head.peak + tails.picked > rules.capacity:
                continue
            if limits is not None and head.earliest + arc.time > -tails.earliest:
                continue
            least = base + per_load * tails.picked + per_length * (tails.length - onward)
            for second in range(tails.start, tails.end):
                tail, bar = b.label[second], join.ratio * levels
                if least + tail.cost >= bar:
                    break
                cost = base + tail.cost + per_load * tail.picked
                cost += per_length * (tail.length - onward)
                peak = max(head.peak + tail.picked, tail.peak + head.picked)
                length = head.length + arc.length + tail.length
                if (cost >= bar) | (peak > rules.capacity) | (length > rules.max_length):
                    continue
                if head.memory & arc.kept & tail.memory != np.uint64(0):
                    continue
                if limits is not None:
                    waiting = waiting_at_join(head, arc, tail)
                    if not can_join(limits, head, arc, tail, waiting):
                        continue
                    cost += limits.per_duration * waiting
                cost += penalties(f.penalty, j, head.odd & arc.kept_odd & tail.odd, math.inf)
                for cut in range(len(f.load_penalty)):
                    cost += f.load_penalty[cut, 1] * np.floor(peak / f.load_penalty[cut, 0])
                if cost < bar:
                    join.ratio, join.forward, join.backward = cost / levels, first, second
                    if join.ratio < aim:
                        return


@inline
def _was_extended(f: Direction, limits: Row, head: Row, arc: Row, j: int) -> bool:
    """Whether forward labelling took this arc into every window, where the two meet at a time."""
    if not limits.halved or j == len(f.stop) - 1:
        return False
    return not is_past_half(limits, head, arc, f.stop[j].last_opening)


@entry
def trace(
    forward: Table,
    backward: Table,
    joins: Table,
    first_is_backward: bool,
    starts: Table,
    stops: Table,
) -> None:
    """Write out the stops of the joins' routes, one after another, and where each starts."""
    end = 0
    for number in range(len(joins)):
        join, start = joins[number], end
        for second in (False, True):
            label = forward if second == first_is_backward else backward
            index = join.forward if second == first_is_backward else join.backward
            while index > 0:
                stops[end] = label[index].node
                index, end = label[index].parent, end + 1
            # Parents lead back to the depot, which is the wrong way round for the first part.
            for i in range(0 if second else (end - start) // 2):
                stops[start + i], stops[end - 1 - i] = stops[end - 1 - i], stops[start + i]
        starts[number + 1] = end
