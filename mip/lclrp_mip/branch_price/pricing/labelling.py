"""Labelling in one direction, bucket by bucket in order of the main resource.

Each bucket pulls its labels from the buckets that are lower by its vertex's level. Every customer
takes at least one level, so the bucket graph has no cycles and one pass is enough.
"""

import math

import numpy as np

from lclrp_mip.branch_price.pricing.dominance_filter import copy_label, ruled_out
from lclrp_mip.branch_price.pricing.ng_completion import is_pruned
from lclrp_mip.branch_price.pricing.records import OVERFLOW, Direction, penalties
from lclrp_mip.branch_price.pricing.resources import (
    extend_resources,
    extra_waiting,
    is_past_half,
    start_resources,
    uses_more,
    window_count,
)
from lclrp_runtime.jit import Row, Table, by_reference, entry, inline, kernel
from lclrp_runtime.jit.lanes import LANES, last_lane

_MOST_CACHED_SOURCES = 350


@entry
def generate_labels(direction: Direction, limits: Row | None) -> int:
    """Fill the buckets, and return the number of labels, or OVERFLOW."""
    d = by_reference(direction)
    depot, count = len(d.stop) - 1, 1
    root = d.label[0]
    root.cost = root.length = root.delivered = root.picked = root.peak = 0.0
    root.memory = root.odd = 0
    root.node, root.parent = depot, -1
    if limits is not None:
        start_resources(root, d.stop[depot])
    for j in range(depot):
        d.copies[j] = 0
    for level in range(d.rules.top + 1):
        occupied, first = 0, count if level else 0
        for j in range(depot + 1):
            bucket = d.bucket[level, j]
            bucket.start = bucket.end = count
            bucket.least, bucket.floor, bucket.below, bucket.memoryless = math.inf, math.inf, -1, -1
            if level:
                lower = d.bucket[level - 1, j]
                bucket.floor = lower.floor
                bucket.below = level - 1 if lower.end > lower.start else lower.below
            size = d.stop[j].level
            if level == 0 and j == depot:
                bucket.start, bucket.least, bucket.floor = 0, 0.0, 0.0
                bucket.picked = bucket.length = 0.0
                if limits is not None:
                    bucket.earliest = root.earliest
            elif j < depot and size <= level and _within_half(d.rules.half, level, size):
                if not _fill(d, limits, level, j):
                    return OVERFLOW
                count = bucket.end
            if bucket.end > bucket.start:
                d.occupied[level, occupied] = j
                occupied += 1
        d.occupied[level, depot], picked, peak = occupied, math.inf, math.inf
        for label in d.label[first:count]:
            picked, peak = min(picked, label.picked), min(peak, label.peak)
        d.lightest[level].picked, d.lightest[level].peak = picked, peak
    return count


@inline
def _within_half(half: int, level: int, size: int) -> bool:
    """Paths of one customer are always kept, since routes are concatenated after a customer."""
    return 2 * level - size <= half or (level == size and half > 0)


@kernel
def _fill(d: Direction, limits: Row | None, level: int, j: int) -> bool:
    """Fill the bucket of this level and vertex. False if there is no room for its labels."""
    bucket, stop, rules = d.bucket[level, j], d.stop[j], d.rules
    sources, occupied = d.sources[j], d.occupied[level - stop.level]
    # Nearest first finds dominating labels early. Where few sources have labels, skipping the empty
    # ones gains more, and so does reading the arcs in order where they overflow the cache.
    in_order = 3 * occupied[-1] < len(sources) or len(sources) > _MOST_CACHED_SOURCES
    if len(sources) == len(occupied) and in_order:
        sources = occupied[: occupied[-1]]
    # A label that costs `ceiling` or more is pruned by its completion bound, or dominated.
    ceiling, lightest = -d.completion[rules.top - level, j], d.lightest[level - stop.level]
    if rules.compares_cost_only:
        ceiling = min(ceiling, bucket.floor)
    elif limits is None and occupied[-1]:
        ceiling = _dominance_ceiling(d, bucket, stop, lightest, ceiling)
    for w in range(window_count(limits, stop)):
        ceiling = _pull(d, limits, level, j, w, sources, ceiling)
        if math.isnan(ceiling):
            return False
    if bucket.end - bucket.start > 1:
        d.copies[j] -= bucket.end - bucket.start
        _sort(d, limits, bucket)
        for index in range(bucket.start, bucket.end):
            copy_label(d, limits, j, index)
    bucket.picked = bucket.length = math.inf
    if limits is not None:
        bucket.earliest = math.inf
    for index in range(bucket.end - 1, bucket.start - 1, -1):
        label = d.label[index]
        bucket.memoryless = index if _is_memoryless(d, label, stop) else bucket.memoryless
        bucket.least = min(bucket.least, label.cost)
        bucket.picked, bucket.length = (
            min(bucket.picked, label.picked),
            min(bucket.length, label.length),
        )
        if limits is not None:
            bucket.earliest = min(bucket.earliest, label.earliest)
    bucket.floor = min(bucket.floor, bucket.least)
    return True


@inline
def _pull(
    d: Direction, limits: Row | None, level: int, j: int, w: int, sources: Table, ceiling: float
) -> float:
    """Extend the sources' labels into window w of j. Returns the new ceiling, or NaN if full."""
    bucket, stop, rules = d.bucket[level, j], d.stop[j], d.rules
    lightest = d.lightest[level - stop.level]
    # A label that has just dominated one path is likely to dominate the next.
    last_dominator = -1
    for i in sources:
        source, arc = d.bucket[level - stop.level, i], d.arc[j, i]
        # A lower bound on the extension's cost: loads, waiting and cuts only add to it.
        step = arc.cost + stop.haulage
        if not source.least + step < ceiling:
            continue
        if limits is not None and source.earliest + arc.time > d.window[j, w].closes:
            continue
        for parent in range(source.start, source.end):
            if d.label[parent].cost + step >= ceiling:
                break
            if bucket.end + 2 > len(d.label):
                return math.nan
            old, new = d.label[parent], d.label[bucket.end]
            # Label 0 is the depot's, whose extensions are always kept.
            if (
                limits is not None
                and parent
                and is_past_half(limits, old, arc, d.window[j, w].opens)
            ):
                continue
            if not extend(d, old, arc, stop, d.stop[i].home, new):
                continue
            if limits is not None and not extend_resources(
                limits, old, arc, stop, d.window[j, w], new
            ):
                continue
            if not new.cost < ceiling or is_pruned(d, new, rules.top - level, j):
                continue
            new.node, new.parent = j, parent
            if rules.compares_cost_only:
                # Greedy pricing keeps only the cheapest label of the bucket.
                d.label[bucket.start] = new
                ceiling, bucket.end = new.cost, bucket.start + 1
            elif last_dominator < 0 or not dominates(d, limits, d.label[last_dominator], new):
                last_dominator = _dominator(d, limits, j, bucket.end)
                if last_dominator < 0:
                    if limits is None:
                        ceiling = min(ceiling, _dominates_from(d, new, stop, lightest))
                    copy_label(d, limits, j, bucket.end)
                    bucket.end += 1
    return ceiling


@inline
def extend(d: Direction, old: Row, arc: Row, stop: Row, old_home: float, new: Row) -> bool:
    """Extend `old` along the arc into `new`. False if that is infeasible."""
    rules = d.rules
    picked = old.picked + stop.pickup
    peak, length = max(old.peak + stop.bulk, picked), old.length + arc.length
    if old.memory & arc.banned or peak > rules.capacity or length + stop.home > rules.max_length:
        return False
    load_distance = added_load_distance(old, arc, stop, old_home)
    new.cost = old.cost + arc.cost + rules.per_load_distance * load_distance
    odd = old.odd & arc.kept_odd
    new.cost += penalties(d.penalty, stop.node, odd & stop.in_cuts, math.inf)
    new.odd, new.memory = odd ^ stop.in_cuts, old.memory & arc.kept | stop.bit
    new.length, new.delivered = length, old.delivered + stop.delivery
    new.picked, new.peak = picked, peak
    return True


@inline
def added_load_distance(old: Row, arc: Row, stop: Row, old_home: float) -> float:
    """With the pickups taken home by the shortest path."""
    homeward = old.picked * (arc.length - old_home) + (old.picked + stop.pickup) * stop.home
    return float(homeward + stop.delivery * (old.length + arc.length))


@inline
def dominates(d: Direction, limits: Row | None, a: Row, b: Row) -> bool:
    """Whether `a` dominates `b`, given that it has the same vertex and no higher a level."""
    rules, longer = d.rules, max(0.0, a.length - b.length)
    # Later deliveries are carried over a's extra length, and at most the free capacity of them fit.
    lead = b.cost - a.cost - rules.length_weight * longer * (rules.capacity - b.peak)
    if limits is not None:
        waiting = extra_waiting(limits, a, b)
        if uses_more(limits, a, b, waiting):
            return False
        lead -= limits.per_duration * waiting
    # One branch that is seldom taken is faster than several that the processor cannot predict.
    worse = (lead < 0) | (a.peak > b.peak) | (a.picked > b.picked) | (longer > rules.length_slack)
    if worse | (a.memory & ~b.memory & rules.memory_mask != np.uint64(0)):
        return False
    return bool(penalties(d.penalty, a.node, a.odd & ~b.odd, lead) <= lead)


@inline
def _dominator(d: Direction, limits: Row | None, j: int, index: int) -> int:
    """An earlier label that dominates this one, or -1. All earlier ones have no higher level."""
    new, blocks = d.label[index], d.block.shape[1]
    newest, last = divmod(d.copies[j] - 1, LANES)
    filled, cost = (2 << last) - 1, np.float32(new.cost)
    for number in range(newest, max(-1, newest - blocks), -1):
        if d.block_floor[j, number & blocks - 1] > cost:
            break
        block = d.block[j, number & blocks - 1]
        suspects, filled = filled & ~ruled_out(d, limits, block, new), (1 << LANES) - 1
        while suspects:
            lane = last_lane(suspects)
            suspects, other = suspects ^ 1 << lane, block.label[lane]
            # A full ring buffer may have copies of labels that have since been dropped.
            is_current = (other < index) & (d.label[other].node == j)
            if is_current and dominates(d, limits, d.label[other], new):
                return int(other)
    return -1


@inline
def _sort(d: Direction, limits: Row | None, bucket: Row) -> None:
    """Sort the bucket by insertion, and drop the labels that a later and cheaper one dominates."""
    spare, end = bucket.end, bucket.start + 1
    for waiting in range(bucket.start + 1, bucket.end):
        d.label[spare] = d.label[waiting]
        new, place, dropped = d.label[spare], end, False
        while place > bucket.start and d.label[place - 1].cost >= new.cost:
            place -= 1
            d.label[place + 1] = d.label[place]
            if dominates(d, limits, new, d.label[place]):
                d.label[place + 1].node, dropped = -1, True
        d.label[place] = new
        end += 1
        if dropped:
            for index in range(place + 1, end):
                if d.label[index].node >= 0:
                    place += 1
                    d.label[place] = d.label[index]
            end = place + 1
    bucket.end = end


@inline
def _dominance_ceiling(
    d: Direction, bucket: Row, stop: Row, lightest: Row, ceiling: float
) -> float:
    """The ceiling, lowered to the cost from which a label of a lower bucket surely dominates."""
    while bucket.below >= 0 and d.bucket[bucket.below, stop.node].floor < ceiling:
        bucket = d.bucket[bucket.below, stop.node]
        if bucket.memoryless >= 0:
            ceiling = min(ceiling, _dominates_from(d, d.label[bucket.memoryless], stop, lightest))
    return ceiling


@inline
def _is_memoryless(d: Direction, label: Row, stop: Row) -> bool:
    return bool(label.memory & ~stop.bit & d.rules.memory_mask == np.uint64(0))


@inline
def _dominates_from(d: Direction, a: Row, stop: Row, lightest: Row) -> float:
    """The cost from which `a` dominates every extension to its vertex from the level of `lightest`.

    It is infinite unless `a` remembers no other customer and is as light as any such extension.
    """
    rules, picked = d.rules, lightest.picked + stop.pickup
    heavier = (a.picked > picked) | (a.peak > max(lightest.peak + stop.bulk, picked))
    if heavier or not _is_memoryless(d, a, stop) or rules.length_slack < math.inf:
        return math.inf
    riding = rules.length_weight * max(0.0, a.length - stop.out) * (rules.capacity - a.peak)
    return float(a.cost + riding + penalties(d.penalty, stop.node, a.odd, math.inf))
