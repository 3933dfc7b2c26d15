"""Joining forward and backward paths into the routes of least reduced cost."""

import math

import numpy as np

from lclrp_instances.jit import Row, Table, entry, kernel
from lclrp_instances.jit_reference import by_reference
from lclrp_mip.branch_price.labels import Side, penalties


@entry
def join_sides(forward: Side, backward: Side, joints: Table) -> None:
    """Lower `joints[i].cost` to that of the best route whose forward part ends at customer i."""
    f, b = by_reference(forward), by_reference(backward)
    depot, top = len(f.stop) - 1, f.rules.top
    for level in range(1, top + 1):
        for i in range(depot):
            cell = f.cell[level, i]
            if cell.end == cell.start:
                continue
            _join_cell(f, b, cell, i, depot, 0, joints[i])
            # The backward side's sources of i are the forward side's ways on from it.
            for j in b.sources[i]:
                # Where the forward search went on to j, it is joined there or later.
                if j < depot and 2 * level + f.stop[j].level > f.rules.half:
                    _join_cell(f, b, cell, i, j, top - level, joints[i])


@kernel
def _join_cell(f: Side, b: Side, cell: Row, i: int, j: int, room: int, joint: Row) -> None:
    arc, rules, highest = f.arc[j, i], f.rules, b.cell[room, j]
    if not cell.least + arc.cost + highest.floor < joint.cost:
        return
    out, home = f.stop[j].out, f.stop[i].home
    for first in range(cell.start, cell.end):
        head = f.label[first]
        if head.memory & arc.banned:
            continue
        # Each label has paid for the shortest way; what is left of the cross terms is not negative.
        detour = head.picked * (arc.length + f.stop[j].home - home)
        base = head.cost + arc.cost + rules.per_load_distance * detour
        level = room
        while level >= 0 and base + b.cell[level, j].floor < joint.cost:
            tails = b.cell[level, j]
            level = tails.below
            if base + tails.least >= joint.cost:
                continue
            for second in range(tails.start, tails.end):
                tail = b.label[second]
                if base + tail.cost >= joint.cost:
                    continue
                # In the mirror, `picked` is what the tail delivers.
                peak = max(head.peak + tail.picked, tail.peak + head.picked)
                length = head.length + arc.length + tail.length
                if peak > rules.capacity or length > rules.max_length:
                    continue
                if head.memory & arc.kept & tail.memory != np.uint64(0):
                    continue
                carried = tail.picked * (head.length + arc.length - out)
                carried += head.picked * (tail.length - f.stop[j].home)
                cost = base + tail.cost + rules.per_load_distance * carried
                cost += penalties(f.penalty, head.odd & tail.odd, math.inf)
                if cost < joint.cost:
                    joint.cost, joint.forward, joint.backward = cost, first, second
