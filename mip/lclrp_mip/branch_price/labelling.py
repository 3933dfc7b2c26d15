"""Growing all paths from the depot that no other path dominates, level by level."""

import math

from lclrp_instances.jit import Row, entry, inline, kernel
from lclrp_instances.jit_reference import by_reference
from lclrp_mip.branch_price.labels import COST, LOADS, OVERFLOW, Side, penalties


@entry
def grow(side: Side) -> int:
    """Fill the cells, and return the number of labels, or OVERFLOW."""
    s = by_reference(side)
    depot, count = len(s.stop) - 1, 1
    root = s.label[0]
    root.cost = root.length = root.delivered = root.picked = root.peak = 0.0
    root.memory = root.odd = 0
    root.node, root.parent = depot, -1
    for level in range(s.rules.top + 1):
        for j in range(depot + 1):
            cell = s.cell[level, j]
            cell.start = cell.end = count
            cell.least, cell.floor, cell.below = math.inf, math.inf, -1
            if level:
                lower = s.cell[level - 1, j]
                cell.floor = lower.floor
                cell.below = level - 1 if lower.end > lower.start else lower.below
            size = s.stop[j].level
            if level == 0 and j == depot:
                cell.start, cell.least, cell.floor = 0, 0.0, 0.0
            elif j < depot and size <= level and 2 * level - size <= s.rules.half:
                if not _fill(s, level, j):
                    return OVERFLOW
                count = cell.end
    return count


@kernel
def _fill(s: Side, level: int, j: int) -> bool:
    cell, stop, rules = s.cell[level, j], s.stop[j], s.rules
    # A label that has just dominated one path is likely to dominate the next.
    rival = -1
    for i in s.sources[j]:
        source, arc = s.cell[level - stop.level, i], s.arc[j, i]
        # Loads and cuts only add to a step's cost.
        if source.least + arc.cost + stop.toll + s.completion[rules.top - level, j] >= 0:
            continue
        for parent in range(source.start, source.end):
            if cell.end == len(s.label):
                return False
            new = s.label[cell.end]
            if not _extend(s, s.label[parent], arc, stop, s.stop[i].home, new):
                continue
            if new.cost + s.completion[rules.top - level, j] >= 0:
                continue
            new.node, new.parent = j, parent
            if rules.compares == COST:
                _keep_if_cheapest(s, cell)
            elif rival < 0 or rival >= cell.end or not dominates(s, s.label[rival], new):
                rival = _dominator(s, level, j, new)
                if rival < 0:
                    _admit(s, cell)
    for index in range(cell.start, cell.end):
        cell.least = min(cell.least, s.label[index].cost)
    cell.floor = min(cell.floor, cell.least)
    return True


@inline
def _extend(s: Side, old: Row, arc: Row, stop: Row, old_home: float, new: Row) -> bool:
    rules = s.rules
    picked = old.picked + stop.pickup
    peak, length = max(old.peak + stop.delivery, picked), old.length + arc.length
    if old.memory & arc.banned or peak > rules.capacity or length + stop.home > rules.max_length:
        return False
    carried = old.picked * (arc.length - old_home) + picked * stop.home + stop.delivery * length
    new.cost = old.cost + arc.cost + rules.per_load_distance * carried
    odd = old.odd & stop.remembered_by_cuts
    new.cost += penalties(s.penalty, odd & stop.in_cuts, math.inf)
    new.odd, new.memory = odd ^ stop.in_cuts, old.memory & arc.kept | stop.bit
    new.length, new.delivered = length, old.delivered + stop.delivery
    new.picked, new.peak = picked, peak
    return True


@inline
def dominates(s: Side, a: Row, b: Row) -> bool:
    """Whether `a`, at the same node and no higher a level, ends at least as well as `b` always."""
    lead = b.cost - a.cost
    if (lead < 0) | (a.peak > b.peak) | (a.picked > b.picked):
        return False
    if s.rules.compares == LOADS:
        return True
    if a.memory & ~b.memory:
        return False
    if a.length > b.length:
        if s.rules.max_length < math.inf:
            return False
        if s.rules.has_deliveries:
            # All later deliveries ride the longer way, and only so many fit.
            lead -= s.rules.per_load_distance * (a.length - b.length) * (s.rules.capacity - b.peak)
    return bool(lead >= 0 and penalties(s.penalty, a.odd & ~b.odd, lead) <= lead)


@inline
def _dominator(s: Side, level: int, j: int, new: Row) -> int:
    cell = s.cell[level, j]
    for index in range(cell.start, cell.end):
        if dominates(s, s.label[index], new):
            return index
    while cell.below >= 0 and s.cell[cell.below, j].floor <= new.cost:
        cell = s.cell[cell.below, j]
        if cell.least <= new.cost:
            for index in range(cell.start, cell.end):
                if dominates(s, s.label[index], new):
                    return index
    return -1


@inline
def _admit(s: Side, cell: Row) -> None:
    """Take in the label that waits behind the cell, and drop those it dominates."""
    waiting, kept = cell.end, cell.start
    for index in range(cell.start, waiting + 1):
        if index == waiting or not dominates(s, s.label[waiting], s.label[index]):
            s.label[kept] = s.label[index]
            kept += 1
    cell.end = kept


@inline
def _keep_if_cheapest(s: Side, cell: Row) -> None:
    """The heuristic: cost alone dominates, whatever the loads and memories."""
    new = s.label[cell.end]
    if new.cost < cell.floor:
        cell.floor = new.cost
        s.label[cell.start] = new
        cell.end = cell.start + 1
