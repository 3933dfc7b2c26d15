"""A journey's exact time with breaks and several windows, by labelling (see docs/day.md).

A label can be ready at `unhindered + work`. At that time t or later, it can have left as late as
`min(left_by, t - work)`, and ended its last break as late as `min(rested_by, t - stretch)`.
"""

import math
from typing import NamedTuple

from lclrp_heuristics.engine.journeys.spans import closing, drive, ready_after, visit
from lclrp_heuristics.engine.tables import State
from lclrp_instances.fleet import MOST_BREAKS
from lclrp_runtime.jit import Row, Table, inline, kernel

# Counts of breaks to try on one way: up to two that rounding may spoil, and three more in a wait.
_TRIES = 6
# An exact fit of a stretch counts as one.
_WIDER = 1 + 1e-12


class _Label(NamedTuple):
    work: float
    unhindered: float
    left_by: float
    stretch: float
    rested_by: float
    breaks: float


class _Event(NamedTuple):
    way: float
    service: float
    opens: float
    closes: float


class _Rule(NamedTuple):
    after: float
    rest: float


@kernel
def exact_time(s: State, r: int, k: int) -> tuple[float, float]:
    """The least duration on type k, and the time warp that it takes to get through at all."""
    vehicle, anchor = s.vehicle[k], s.scalars.customers + r
    rule = _Rule(vehicle.break_after * _WIDER, min(vehicle.break_time, 1e300))
    depot, customer = s.node[anchor].site, s.node[anchor].next
    opening = ready_after(s, vehicle, depot, anchor).earliest
    opening = max(opening, s.node[customer].trip_release)
    _put(s.labels[0, 0], _Label(0.0, opening, math.inf, 0.0, math.inf, 0.0))
    count, warp, way, side = 1, 0.0, 0.0, 0
    for position in range(s.route[r].size):
        node, own = s.node[customer], visit(s, customer)
        if node.starts and position:
            leaving = _Event(way + s.journeys[depot].reload_time, 0.0, node.trip_release, math.inf)
            count, late = _extend(s, side, count, leaving, -1, rule)
            warp, side = warp + late, 1 - side
        if node.starts:
            way = drive(s, vehicle, depot, customer, node.trip_leg)
        # A longer service bars the type, which has a penalty of its own.
        event = _Event(way, min(own.duration, rule.after), own.earliest, own.latest)
        count, late = _extend(s, side, count, event, customer, rule)
        ahead = depot if s.node[node.first].last == customer else node.next
        way, warp, side = drive(s, vehicle, customer, ahead, node.leg), warp + late, 1 - side
        customer = node.next
    back = _Event(way, 0.0, 0.0, closing(s, vehicle, depot).latest)
    count, late = _extend(s, side, count, back, -1, rule)
    best = _get(s.labels[1 - side, 0])
    for i in range(1, count):
        if _duration(_get(s.labels[1 - side, i])) < _duration(best):
            best = _get(s.labels[1 - side, i])
    if best.breaks > MOST_BREAKS:
        late += (best.breaks - MOST_BREAKS) * rule.after
    return _duration(best), warp + late


@kernel
def _extend(
    s: State, side: int, count: int, event: _Event, customer: int, rule: _Rule
) -> tuple[int, float]:
    """Into the other side of the table. If no label is on time, the least late goes on alone."""
    windows = s.journeys[customer].windows if customer >= 0 else 1
    new, kept, least_late = s.labels[1 - side], 0, math.inf
    fallback = _get(s.labels[side, 0])
    s.scalars.work += 2 * count * windows
    for i in range(count):
        old = _get(s.labels[side, i])
        for w in range(windows):
            opens, closes = event.opens, event.closes
            if windows > 1:
                opens, closes = s.windows[customer, w, 0], s.windows[customer, w, 1]
            fewest = _fewest_breaks(old, event, opens, rule)
            for more in range(_TRIES):
                there = _driven(old, event.way, fewest + more, rule)
                start = max(there.unhindered + there.work, opens)
                due = there.rested_by + rule.after - event.service
                overdue = start > due or there.stretch + event.service > rule.after
                if overdue and more < _TRIES - 1:
                    continue
                label = _served(there, event.service, opens, max(start, min(closes, due)))
                if start <= closes:
                    kept = _add(new, kept, label, rule)
                elif start - closes < least_late:
                    fallback, least_late = label, start - closes
                # With no wait to hold it, one more break does as well after the service.
                if (
                    start > closes
                    or start == there.unhindered + there.work
                    or rule.after == math.inf
                ):
                    break
    if kept:
        return kept, 0.0
    work, unhindered, left_by, stretch, rested_by, breaks = fallback
    back = least_late
    _put(new[0], _Label(work, unhindered - back, left_by - back, stretch, rested_by - back, breaks))
    return 1, least_late


@inline
def _fewest_breaks(old: _Label, event: _Event, opens: float, rule: _Rule) -> float:
    """Rounded down, so it may be one too few."""
    stretch = max(old.stretch, old.unhindered + old.work - old.rested_by) + event.way
    waiting = opens + event.service - rule.after - old.rested_by
    if stretch + event.service <= rule.after and waiting <= 0:
        return 0.0
    needed = max((stretch + event.service) / rule.after - 1, waiting / (rule.after + rule.rest))
    return float(math.floor(min(needed, 1e15)))


@inline
def _driven(old: _Label, way: float, breaks: float, rule: _Rule) -> _Label:
    work, unhindered, left_by, stretch, rested_by, taken = old
    if breaks == 0:
        return _Label(work + way, unhindered, left_by, stretch + way, rested_by, taken)
    return _Label(
        work + way + breaks * rule.rest,
        unhindered,
        left_by,
        max(0.0, stretch + way - breaks * rule.after),
        rested_by + breaks * (rule.after + rule.rest),
        taken + breaks,
    )


@inline
def _served(there: _Label, service: float, opens: float, last: float) -> _Label:
    return _Label(
        there.work + service,
        max(there.unhindered, opens - there.work),
        min(there.left_by, last - there.work),
        there.stretch + service,
        min(there.rested_by, last - there.stretch),
        there.breaks,
    )


@kernel
def _add(labels: Table, count: int, label: _Label, rule: _Rule) -> int:
    """A full table loses the label, which can only make the journey seem worse than it is."""
    for i in range(count):
        if _covers(_get(labels[i]), label, rule):
            return count
    kept = 0
    for i in range(count):
        other = _get(labels[i])
        if not _covers(label, other, rule):
            _put(labels[kept], other)
            kept += 1
    if kept == len(labels):
        return kept
    _put(labels[kept], label)
    return kept + 1


@inline
def _covers(a: _Label, b: _Label, rule: _Rule) -> bool:
    """Whether `a` dominates `b` as it is, or after a break."""
    return _dominates(a, b) or (rule.after < math.inf and _dominates(_driven(a, 0.0, 1.0, rule), b))


@inline
def _dominates(a: _Label, b: _Label) -> bool:
    ready = b.unhindered + b.work
    return (
        a.unhindered + a.work <= ready
        and a.left_by >= b.left_by
        and a.work <= _duration(b)
        and a.rested_by >= b.rested_by
        and a.stretch <= max(b.stretch, ready - b.rested_by)
    )


@inline
def _duration(label: _Label) -> float:
    return label.work + max(0.0, label.unhindered - label.left_by)


@inline
def _get(row: Row) -> _Label:
    return _Label(row.work, row.unhindered, row.left_by, row.stretch, row.rested_by, row.breaks)


@inline
def _put(row: Row, label: _Label) -> None:
    row.work, row.unhindered, row.left_by, row.stretch, row.rested_by, row.breaks = label
