"""Joining forward and backward paths into the routes of least reduced cost for each level."""

import math

import numpy as np

from lclrp_mip.branch_price.labels import Side, penalties
from lclrp_mip.branch_price.resources import can_join, is_past_half, joint_waiting
from lclrp_runtime.jit import Row, Table, by_reference, entry, inline, kernel


@entry
def join_sides(forward: Side, backward: Side, limits: Row | None, joints: Table) -> None:
    """Lower `joints[i].rate` to that of the best route whose forward part ends at customer i."""
    f, b = by_reference(forward), by_reference(backward)
    depot, top = len(f.stop) - 1, f.rules.top
    # Where routes are halved by time, a path of any level may have ended.
    half = f.rules.half
    if limits is not None and limits.halved:
        half = 0
    for level in range(1, top + 1):
        for i in range(depot):
            cell = f.cell[level, i]
            if cell.end == cell.start:
                continue
            join_cell(f, b, limits, level, i, depot, 0, joints[i], -math.inf)
            # The backward side's sources of i are the forward side's ways on from it.
            for j in b.sources[i]:
                # Where the forward search went on to j, it is joined there or later.
                if j < depot and 2 * level + f.stop[j].level > half:
                    join_cell(f, b, limits, level, i, j, top - level, joints[i], -math.inf)


@kernel
def join_cell(
    f: Side,
    b: Side,
    limits: Row | None,
    own: int,
    i: int,
    j: int,
    room: int,
    joint: Row,
    aim: float,
) -> None:
    """Lower the joint's rate with the routes over this arc, until it is below `aim`."""
    cell, arc, rules = f.cell[own, i], f.arc[j, i], f.rules
    # A route must cost less than the rate times its levels. The rate is at most 0, so a route that
    # fails this test with the fewest levels fails it with any.
    fewest = own + f.stop[j].level
    if not cell.least + arc.cost + b.cell[room, j].floor < joint.rate * fewest:
        return
    if limits is not None and cell.earliest + arc.time > f.stop[j].closes:
        return
    out, onward, home = f.stop[j].out, f.stop[j].home, f.stop[i].home
    for first in range(cell.start, cell.end):
        head = f.label[first]
        if head.cost + arc.cost + b.cell[room, j].floor >= joint.rate * fewest:
            break
        if head.memory & arc.banned:
            continue
        if limits is not None and _went_on(f, limits, head, arc, j):
            continue
        # Each half has paid for carrying its goods over the other by the shortest way. The real way
        # is no shorter, so the terms below only add to the cost.
        detour = head.picked * (arc.length + onward - home)
        base = head.cost + arc.cost + rules.per_load_distance * detour
        # What a unit of the tail's deliveries, and of its length, adds.
        per_load = rules.per_load_distance * (head.length + arc.length - out)
        per_length = rules.per_load_distance * head.picked
        level = room
        while level >= 0 and base + b.cell[level, j].floor < joint.rate * fewest:
            tails, levels = b.cell[level, j], own + level
            level = tails.below
            # In the mirror, `picked` is what the tail delivers.
            if tails.end == tails.start or head.peak + tails.picked > rules.capacity:
                continue
            if limits is not None and head.earliest + arc.time > -tails.earliest:
                continue
            least = base + per_load * tails.picked + per_length * (tails.length - onward)
            for second in range(tails.start, tails.end):
                tail, bar = b.label[second], joint.rate * levels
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
                    waiting = joint_waiting(head, arc, tail)
                    if not can_join(limits, head, arc, tail, waiting):
                        continue
                    cost += limits.per_duration * waiting
                cost += penalties(f.penalty, j, head.odd & arc.kept_odd & tail.odd, math.inf)
                if cost < bar:
                    joint.rate, joint.forward, joint.backward = cost / levels, first, second
                    if joint.rate < aim:
                        return


@inline
def _went_on(f: Side, limits: Row, head: Row, arc: Row, j: int) -> bool:
    """Whether the forward search, halved by time, took this step itself."""
    if not limits.halved or j == len(f.stop) - 1:
        return False
    return not is_past_half(limits, head, arc, f.stop[j])


@entry
def trace(
    forward: Table, backward: Table, joints: Table, turned: bool, starts: Table, stops: Table
) -> None:
    """Write out the joints' routes in turn. If `turned`, they were searched in reverse."""
    end = 0
    for number in range(len(joints)):
        joint, start = joints[number], end
        for second in (False, True):
            label = forward if second == turned else backward
            index = joint.forward if second == turned else joint.backward
            while index > 0:
                stops[end] = label[index].node
                index, end = label[index].parent, end + 1
            # Parents lead back to the depot, which is the wrong way round for the first part.
            for i in range(0 if second else (end - start) // 2):
                stops[start + i], stops[end - 1 - i] = stops[end - 1 - i], stops[start + i]
        starts[number + 1] = end
