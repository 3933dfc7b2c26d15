"""Growing all paths from the depot that no other path dominates, level by level."""

import math

import numpy as np

from lclrp_mip.branch_price.labels import COST, OVERFLOW, Side, penalties
from lclrp_mip.branch_price.lookahead import is_hopeless
from lclrp_mip.branch_price.resources import (
    extend_resources,
    extra_waiting,
    is_past_half,
    start_resources,
    uses_more,
)
from lclrp_mip.branch_price.sieve import cleared, copy_label
from lclrp_runtime.jit import Row, by_reference, entry, inline, kernel
from lclrp_runtime.jit.lanes import LANES, last_lane


@entry
def grow(side: Side, limits: Row | None) -> int:
    """Fill the cells, and return the number of labels, or OVERFLOW."""
    s = by_reference(side)
    depot, count = len(s.stop) - 1, 1
    root = s.label[0]
    root.cost = root.length = root.delivered = root.picked = root.peak = 0.0
    root.memory = root.odd = 0
    root.node, root.parent = depot, -1
    if limits is not None:
        start_resources(root, s.stop[depot])
    for j in range(depot):
        s.copies[j] = 0
    for level in range(s.rules.top + 1):
        occupied, first = 0, count if level else 0
        for j in range(depot + 1):
            cell = s.cell[level, j]
            cell.start = cell.end = count
            cell.least, cell.floor, cell.below, cell.clean = math.inf, math.inf, -1, -1
            if level:
                lower = s.cell[level - 1, j]
                cell.floor = lower.floor
                cell.below = level - 1 if lower.end > lower.start else lower.below
            size = s.stop[j].level
            if level == 0 and j == depot:
                cell.start, cell.least, cell.floor = 0, 0.0, 0.0
                cell.picked = cell.length = 0.0
                if limits is not None:
                    cell.earliest = root.earliest
            elif j < depot and size <= level and _within_half(s.rules.half, level, size):
                if not _fill(s, limits, level, j):
                    return OVERFLOW
                count = cell.end
            if cell.end > cell.start:
                s.occupied[level, occupied] = j
                occupied += 1
        s.occupied[level, depot], picked, peak = occupied, math.inf, math.inf
        for label in s.label[first:count]:
            picked, peak = min(picked, label.picked), min(peak, label.peak)
        s.lightest[level].picked, s.lightest[level].peak = picked, peak
    return count


@inline
def _within_half(half: int, level: int, size: int) -> bool:
    """A direction that goes at all keeps its first customers, since routes are joined after one."""
    return 2 * level - size <= half or (level == size and half > 0)


@kernel
def _fill(s: Side, limits: Row | None, level: int, j: int) -> bool:
    cell, stop, rules = s.cell[level, j], s.stop[j], s.rules
    # A label that has just dominated one path is likely to dominate the next.
    rival = -1
    sources, occupied = s.sources[j], s.occupied[level - stop.level]
    # Near sources come first and dominate the rest, which is worth more until few have labels.
    if len(sources) == len(occupied) and 3 * occupied[-1] < len(sources):
        sources = occupied[: occupied[-1]]
    # A new label must cost less than this.
    ceiling, lightest = -s.completion[rules.top - level, j], s.lightest[level - stop.level]
    if rules.compares == COST:
        ceiling = min(ceiling, cell.floor)
    elif limits is None and occupied[-1]:
        ceiling = _lowered(s, cell, stop, lightest, ceiling)
    for i in sources:
        source, arc = s.cell[level - stop.level, i], s.arc[j, i]
        # Loads, waiting and cuts only add to a step's cost.
        step = arc.cost + stop.haulage
        if not source.least + step < ceiling:
            continue
        if limits is not None and source.earliest + arc.time > stop.closes:
            continue
        for parent in range(source.start, source.end):
            if s.label[parent].cost + step >= ceiling:
                break
            if cell.end + 2 > len(s.label):
                return False
            new = s.label[cell.end]
            # A first customer is always kept, since routes are joined after a customer.
            if limits is not None and parent and is_past_half(limits, s.label[parent], arc, stop):
                continue
            if not extend(s, s.label[parent], arc, stop, s.stop[i].home, new):
                continue
            if limits is not None and not extend_resources(limits, s.label[parent], arc, stop, new):
                continue
            if not new.cost < ceiling or is_hopeless(s, new, rules.top - level, j):
                continue
            new.node, new.parent = j, parent
            if rules.compares == COST:
                # The heuristic: cost alone dominates, whatever the loads and memories.
                s.label[cell.start] = new
                ceiling, cell.end = new.cost, cell.start + 1
            elif rival < 0 or not dominates(s, limits, s.label[rival], new):
                rival = _dominator(s, limits, j, cell.end)
                if rival < 0:
                    if limits is None:
                        ceiling = min(ceiling, _beats_all_from(s, new, stop, lightest))
                    copy_label(s, limits, j, cell.end)
                    cell.end += 1
    if cell.end - cell.start > 1:
        s.copies[j] -= cell.end - cell.start
        _sort(s, limits, cell)
        for index in range(cell.start, cell.end):
            copy_label(s, limits, j, index)
    cell.picked = cell.length = math.inf
    if limits is not None:
        cell.earliest = math.inf
    for index in range(cell.end - 1, cell.start - 1, -1):
        label = s.label[index]
        cell.clean = index if _is_clean(s, label, stop) else cell.clean
        cell.least = min(cell.least, label.cost)
        cell.picked, cell.length = min(cell.picked, label.picked), min(cell.length, label.length)
        if limits is not None:
            cell.earliest = min(cell.earliest, label.earliest)
    cell.floor = min(cell.floor, cell.least)
    return True


@inline
def extend(s: Side, old: Row, arc: Row, stop: Row, old_home: float, new: Row) -> bool:
    rules = s.rules
    picked = old.picked + stop.pickup
    peak, length = max(old.peak + stop.bulk, picked), old.length + arc.length
    if old.memory & arc.banned or peak > rules.capacity or length + stop.home > rules.max_length:
        return False
    load_distance = (
        old.picked * (arc.length - old_home) + picked * stop.home + stop.delivery * length
    )
    new.cost = old.cost + arc.cost + rules.per_load_distance * load_distance
    odd = old.odd & arc.kept_odd
    new.cost += penalties(s.penalty, stop.node, odd & stop.in_cuts, math.inf)
    new.odd, new.memory = odd ^ stop.in_cuts, old.memory & arc.kept | stop.bit
    new.length, new.delivered = length, old.delivered + stop.delivery
    new.picked, new.peak = picked, peak
    return True


@inline
def dominates(s: Side, limits: Row | None, a: Row, b: Row) -> bool:
    """Whether `a`, at the same node and no higher a level, ends at least as well as `b` always."""
    rules, longer = s.rules, max(0.0, a.length - b.length)
    # Later deliveries are carried over a's extra length, and at most the free capacity of them fit.
    lead = b.cost - a.cost - rules.length_weight * longer * (rules.capacity - b.peak)
    if limits is not None:
        waiting = extra_waiting(limits, a, b)
        if uses_more(limits, a, b, waiting):
            return False
        lead -= limits.per_duration * waiting
    # One test that seldom passes is quicker than several that the processor cannot predict.
    worse = (lead < 0) | (a.peak > b.peak) | (a.picked > b.picked) | (longer > rules.length_slack)
    if worse | (a.memory & ~b.memory & rules.memory_mask != np.uint64(0)):
        return False
    return bool(penalties(s.penalty, a.node, a.odd & ~b.odd, lead) <= lead)


@inline
def _dominator(s: Side, limits: Row | None, j: int, index: int) -> int:
    """An earlier label that dominates this one, or -1. All earlier ones have no higher level."""
    new, blocks = s.label[index], s.block.shape[1]
    newest, last = divmod(s.copies[j] - 1, LANES)
    filled, cost = (2 << last) - 1, np.float32(new.cost)
    for number in range(newest, max(-1, newest - blocks), -1):
        if s.block_floor[j, number & blocks - 1] > cost:
            break
        block = s.block[j, number & blocks - 1]
        suspects, filled = filled & ~cleared(s, limits, block, new), (1 << LANES) - 1
        while suspects:
            lane = last_lane(suspects)
            suspects, other = suspects ^ 1 << lane, block.label[lane]
            # A full ring may have copies of labels that have since been dropped.
            is_current = (other < index) & (s.label[other].node == j)
            if is_current and dominates(s, limits, s.label[other], new):
                return int(other)
    return -1


@inline
def _sort(s: Side, limits: Row | None, cell: Row) -> None:
    """Put the cell's labels in order of cost, and drop those that a later one beats."""
    spare, end = cell.end, cell.start + 1
    for waiting in range(cell.start + 1, cell.end):
        s.label[spare] = s.label[waiting]
        new, place, dropped = s.label[spare], end, False
        while place > cell.start and s.label[place - 1].cost >= new.cost:
            place -= 1
            s.label[place + 1] = s.label[place]
            if dominates(s, limits, new, s.label[place]):
                s.label[place + 1].node, dropped = -1, True
        s.label[place] = new
        end += 1
        if dropped:
            for index in range(place + 1, end):
                if s.label[index].node >= 0:
                    place += 1
                    s.label[place] = s.label[index]
            end = place + 1
    cell.end = end


@inline
def _lowered(s: Side, cell: Row, stop: Row, lightest: Row, ceiling: float) -> float:
    """The ceiling, or the cost from which a clean label of a lower level dominates."""
    while cell.below >= 0 and s.cell[cell.below, stop.node].floor < ceiling:
        cell = s.cell[cell.below, stop.node]
        if cell.clean >= 0:
            ceiling = min(ceiling, _beats_all_from(s, s.label[cell.clean], stop, lightest))
    return ceiling


@inline
def _is_clean(s: Side, label: Row, stop: Row) -> bool:
    return bool(label.memory & ~stop.bit & s.rules.memory_mask == np.uint64(0))


@inline
def _beats_all_from(s: Side, a: Row, stop: Row, lightest: Row) -> float:
    """The cost from which `a` dominates any step to its stop from the level of `lightest`."""
    rules, picked = s.rules, lightest.picked + stop.pickup
    heavier = (a.picked > picked) | (a.peak > max(lightest.peak + stop.bulk, picked))
    if heavier or not _is_clean(s, a, stop) or rules.length_slack < math.inf:
        return math.inf
    riding = rules.length_weight * max(0.0, a.length - stop.out) * (rules.capacity - a.peak)
    return float(a.cost + riding + penalties(s.penalty, stop.node, a.odd, math.inf))
