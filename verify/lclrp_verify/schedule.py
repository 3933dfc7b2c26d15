"""A journey's calls as its trips' timetables, and how much delay those can take."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import Any, NamedTuple

from lclrp_instances.plan import RouteTimes
from lclrp_verify.journey import Journey
from lclrp_verify.timing import Call
from lclrp_verify.tolerance import exceeds

# The factor on all driving times at which a timetable is tried.
SLOWER = 1.1


class Margins(NamedTuple):
    """Of one customer: its forward time slack, and whether it is late if driving is `SLOWER`."""

    slack: float | None
    late_if_slower: bool


def timetables(journey: Journey, calls: Sequence[Call], duration: float) -> list[RouteTimes]:
    """Plain data is parsed once for each trip, since a year's plans have a great many calls."""
    trips: list[dict[str, Any]] = []
    clock, rest = calls[0].start, journey.break_time
    for event, (start, breaks) in zip(journey.events, calls, strict=True):
        arrival, on_road = clock + event.drive, 0
        while on_road < len(breaks) and exceeds(arrival, breaks[on_road]):
            arrival, on_road = arrival + rest, on_road + 1
        arrival, clock = min(arrival, start), start + event.service
        if event.customer is not None:
            times = {"arrival": arrival, "start": start, "departure": clock}
            trips[-1]["stops"].append({"customer": event.customer.id, **times})
            trips[-1]["breaks"] += breaks
            continue
        if is_last := event is journey.events[-1]:
            arrival, on_road = start, len(breaks)
        if trips:
            trips[-1] |= {"return_time": arrival, "duration": arrival - trips[-1]["departure"]}
            trips[-1]["breaks"] += breaks[:on_road]
        if not is_last:
            trips.append({"departure": start, "stops": [], "breaks": breaks[on_road:]})
    if len(trips) == 1:
        # The difference of two clock times would lose digits where they are large.
        trips[0]["duration"] = duration
    return [RouteTimes.parse(trip) for trip in trips]


def margins(journey: Journey, calls: Sequence[Call]) -> Iterator[Margins]:
    """For each customer, against its window without the buffer. A wait takes up so much delay."""
    events, waits, rooms = journey.events, [0.0], [inf]
    for before, left, event, call in zip(events, calls, events[1:], calls[1:], strict=False):
        ready = left.start + before.service + event.way + len(call.breaks) * journey.break_time
        waits.append(max(0.0, call.start - ready))
        end = event.window_at(call.start).end
        # An exact fit has no room, whichever way its sums were rounded.
        rooms.append(end - call.start if exceeds(end, call.start) else 0.0)
    slacks, delay = rooms.copy(), 0.0
    for index in reversed(range(len(events) - 1)):
        slacks[index] = min(slacks[index], slacks[index + 1] + waits[index + 1])
    for event, call, wait, room, slack in zip(events, calls, waits, rooms, slacks, strict=True):
        delay = max(0.0, delay + (SLOWER - 1) * event.drive - wait)
        if event.customer is not None:
            late = exceeds(call.start + delay, call.start + room)
            yield Margins(None if slack == inf else slack, late)
