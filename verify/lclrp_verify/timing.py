"""The timetable of least duration for a journey, by labelling. docs/day.md derives the steps."""

from collections.abc import Iterator, Sequence
from math import floor, inf
from typing import NamedTuple

from lclrp_instances.fleet import MOST_BREAKS
from lclrp_verify.journey import Event, Journey
from lclrp_verify.tolerance import exceeds

# Counts of breaks to try on one way: up to two that rounding may spoil, and three more in a wait.
_TRIES = 6


class Call(NamedTuple):
    """When an event starts, and when the breaks on the way to it do."""

    start: float
    breaks: tuple[float, ...] = ()


class Best(NamedTuple):
    calls: list[Call]
    duration: float
    # The first departure and the last that give this duration, with the same breaks and windows.
    departures: tuple[float, float]


class _Label(NamedTuple):
    """A journey so far, with a choice of windows, and of the ways that have a break.

    To be ready at a time t of at least `unhindered + work`, it can have left as late as
    `min(left_by, t - work)`, and ended its last break as late as `min(rested_by, t - stretch)`.
    """

    work: float
    unhindered: float
    left_by: float
    stretch: float
    rested_by: float
    breaks: int = 0
    opens: float = 0.0
    before: "_Label | None" = None

    @property
    def ready(self) -> float:
        return self.unhindered + self.work

    @property
    def duration(self) -> float:
        return self.work + max(0.0, self.unhindered - self.left_by)


def best_timetable(journey: Journey) -> Best:
    """Of the timetables of least duration, the earliest: it has the most slack at each stop.

    A journey that cannot keep its rules at all leaves as soon as it may.
    """
    events, opening = journey.events, journey.events[0].windows[0].opens
    rule = journey.break_after, journey.break_time
    labels = [_Label(0.0, opening, inf, 0.0, inf, 0, opening)]
    for event in events[1:]:
        labels = _undominated([new for old in labels for new in _steps(old, event, *rule)], *rule)
    if labels:
        label = min(labels, key=lambda each: (each.duration, each.ready, each.breaks))
    else:
        label = _Label(0.0, opening, opening, 0.0, opening, 0, opening)
        for event in events[1:]:
            label = _forced_step(label, event, *rule)
    last = max(opening, label.left_by)
    first = min(label.unhindered, last)
    return Best(_calls(journey, label, first), label.duration, (first, last))


def _steps(old: _Label, event: Event, after: float, rest: float) -> Iterator[_Label]:
    for opens, closes, _ in event.windows:
        if exceeds(old.ready + event.way, closes):
            continue
        fewest = _fewest_breaks(old, event, opens, after, rest)
        for count in range(fewest, fewest + _TRIES if after < inf else 1):
            there = _driven(old, event.way, count, after, rest)
            start = max(there.ready, opens)
            if exceeds(start, closes) or there.breaks > MOST_BREAKS:
                break
            overdue = exceeds(start + event.service, there.rested_by + after)
            if overdue or exceeds(there.stretch + event.service, after):
                continue
            last = (
                max(start, min(closes, there.rested_by + after - event.service))
                if after < inf
                else max(start, closes)
            )
            yield _served(old, there, event, opens, last)
            # With no wait to hold it, one more break does as well after the service.
            if there.ready >= opens:
                break


def _forced_step(old: _Label, event: Event, after: float, rest: float) -> _Label:
    """As soon as can be, whatever that breaks."""
    short, step = event._replace(service=min(event.service, after)), None
    for window in event.windows:
        step = next(_steps(old, short._replace(windows=[window]), after, rest), None)
        if step is not None:
            break
    late = short._replace(windows=[event.windows[-1]._replace(closes=inf)])
    step = step or next(_steps(old, late, after, rest), None) or next(_steps(old, late, inf, 0.0))
    longer = event.service - short.service
    return step._replace(work=step.work + longer, rested_by=step.rested_by + longer)


def _fewest_breaks(old: _Label, event: Event, opens: float, after: float, rest: float) -> int:
    """Rounded down, so it may be one too few."""
    if after == inf:
        return 0
    stretch = max(old.stretch, old.ready - old.rested_by) + event.way + event.service
    waiting = opens + event.service - after - old.rested_by
    return floor(min(max(0.0, stretch / after - 1, waiting / (after + rest)), MOST_BREAKS + 1))


def _driven(old: _Label, way: float, breaks: int, after: float, rest: float) -> _Label:
    if not breaks:
        return _Label(old.work + way, *old[1:3], old.stretch + way, *old[4:6])
    return old._replace(
        work=old.work + way + breaks * rest,
        stretch=max(0.0, old.stretch + way - breaks * after),
        rested_by=old.rested_by + breaks * (after + rest),
        breaks=old.breaks + breaks,
    )


def _served(old: _Label, there: _Label, event: Event, opens: float, last: float) -> _Label:
    """With a start from `opens` to `last`."""
    return _Label(
        there.work + event.service,
        max(there.unhindered, opens - there.work),
        min(there.left_by, last - there.work),
        there.stretch + event.service,
        min(there.rested_by, last - there.stretch),
        there.breaks,
        opens,
        old,
    )


def _undominated(labels: list[_Label], after: float, rest: float) -> list[_Label]:
    if len(labels) < 2:
        return labels
    kept: list[tuple[_Label, ...]] = []
    for label in sorted(labels, key=lambda each: (each.ready, each.duration, each.breaks)):
        if not any(_dominates(form, label) for forms in kept for form in forms):
            kept.append((label, _driven(label, 0.0, after < inf, after, rest)))
    return [label for label, _ in kept]


def _dominates(a: _Label, b: _Label) -> bool:
    """At any time when `b` is ready, `a` can have left no sooner and rested no sooner."""
    return (
        a.ready <= b.ready
        and a.left_by >= b.left_by
        and a.work <= b.duration
        and a.rested_by >= b.rested_by
        and a.stretch <= max(b.stretch, b.ready - b.rested_by)
    )


def _calls(journey: Journey, last: _Label, departure: float) -> list[Call]:
    """The earliest times for this label's choices. A break is put off as far as later ones need."""
    steps, label = [], last
    while label.before is not None:
        steps.append((label.opens, label.breaks - label.before.breaks))
        label = label.before
    steps.reverse()
    floors, cycle = [0.0] * last.breaks, journey.break_after + journey.break_time
    calls = _forwards(journey, steps, departure, floors)
    # As in Bellman-Ford, each pass settles at least one more break.
    for _ in range(last.breaks + 1):
        starts, later = [start for call in calls for start in call.breaks], calls[-1].start
        for index in reversed(range(last.breaks)):
            floors[index] = later = max(starts[index], later - cycle)
        if floors == starts:
            break
        calls = _forwards(journey, steps, departure, floors)
    return _in_the_yard(journey, _off_the_road(journey, calls)) if last.breaks else calls


def _forwards(
    journey: Journey, steps: Sequence[tuple[float, int]], departure: float, floors: Sequence[float]
) -> list[Call]:
    """No break comes later than it is due, even where the journey cannot keep its rules."""
    calls, clock, rested, rest = [Call(departure)], departure, departure, journey.break_time
    waiting = iter(floors)
    for event, (opens, count) in zip(journey.events[1:], steps, strict=True):
        breaks: tuple[float, ...] = ()
        for _ in range(count):
            breaks += (max(clock, rested, min(next(waiting), rested + journey.break_after)),)
            rested = breaks[-1] + rest
        calls.append(Call(max(clock + event.way + count * rest, opens, rested), breaks))
        clock = calls[-1].start + event.service
    return calls


def _off_the_road(journey: Journey, calls: list[Call]) -> list[Call]:
    """A break on the road moves to the site ahead, where that changes no other time."""
    moved, rested = calls[:1], calls[0].start
    for before, event, call in zip(journey.events, journey.events[1:], calls[1:], strict=False):
        leaving = moved[-1].start + before.service
        there = leaving + event.way
        on_the_way = len(call.breaks) == 1 and leaving < call.breaks[0] < there
        movable = event is not journey.events[-1] and there <= rested + journey.break_after
        moved.append(call._replace(breaks=(there,)) if on_the_way and movable else call)
        rested = moved[-1].breaks[-1] + journey.break_time if call.breaks else rested
    return moved


def _in_the_yard(journey: Journey, calls: list[Call]) -> list[Call]:
    """A break that would begin at the gate is taken before the trip leaves."""
    for at, event in enumerate(journey.events[1:-1], 1):
        leaving, (start, breaks) = calls[at], calls[at + 1]
        if event.customer is None and breaks and not exceeds(breaks[0], leaving.start):
            calls[at] = Call(breaks[0] + journey.break_time, (*leaving.breaks, breaks[0]))
            calls[at + 1] = Call(start, breaks[1:])
    return calls
