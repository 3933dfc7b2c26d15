"""The rules on time, for a journey's best timetable and for the one that a plan states."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import NamedTuple

from lclrp_instances.plan import RouteTimes
from lclrp_verify.claims import agrees
from lclrp_verify.journey import Event, Journey
from lclrp_verify.schedule import timetables
from lclrp_verify.time_words import TimeWords
from lclrp_verify.timing import Call, best_timetable
from lclrp_verify.tolerance import exceeds
from lclrp_verify.verdict import Violation


class Timetable(NamedTuple):
    calls: Sequence[Call]
    duration: float
    trips: Sequence[RouteTimes]


@dataclass(frozen=True)
class TimeRules:
    """`subjects` names the journey, and then each trip. It is `paid` if its duration is a cost."""

    subjects: Sequence[str]
    journey: Journey
    paid: bool
    words: TimeWords

    def timetable(self, stated: Sequence[RouteTimes] | None) -> tuple[Timetable, list[Violation]]:
        """The stated timetable if it holds, or else the best, and the violations."""
        found = best_timetable(self.journey)
        best = self._table(found.calls, found.duration)
        if (broken := [*self._broken_limits(best)]) or stated is None:
            return best, broken
        made = [[stop.id for stop in trip] for trip in self.journey.trips]
        if [[call.customer for call in trip.stops] for trip in stated] != made:
            return best, [self._false("lists other stops than it makes", 1)]
        said, own = (_figures(trips) for trips in (stated, best.trips))
        if len(said) == len(own) and all(map(agrees, said, own)):
            return best, []
        # A stated departure may be rounded, and one that just keeps a window is then a little late.
        ends, first = [time for time in found.departures if time < inf], stated[0].departure
        for departure in [first, *filter(partial(agrees, first), ends)]:
            calls = self._replayed(stated, departure)
            duration = calls[-1].start - departure
            longer = exceeds(calls[-1].start, departure + best.duration)
            times = self._table(calls, duration if longer else best.duration)
            if not (faults := [*self._faults(stated, times, best.duration)]):
                return times, []
            broken = broken or faults
        return best, broken

    def _table(self, calls: Sequence[Call], duration: float) -> Timetable:
        return Timetable(calls, duration, timetables(self.journey, calls, duration))

    def _replayed(self, stated: Sequence[RouteTimes], departure: float) -> list[Call]:
        """A timetable chooses when to leave, rest and wait longer. All else follows."""
        starts = [t for trip in stated for t in (trip.departure, *(s.start for s in trip.stops))]
        waiting = deque(sorted(start for trip in stated for start in trip.breaks or ()))
        calls, clock, rest = [Call(departure)], departure, self.journey.break_time
        events = self.journey.events
        for event, said in zip(events[1:], [*starts[1:], stated[-1].return_time], strict=True):
            breaks, free = list[float](), clock
            while rest and waiting and waiting[0] + rest / 2 < said:
                breaks.append(_settled(waiting.popleft(), free))
                free = breaks[-1] + rest
            soonest = max(clock + event.way + len(breaks) * rest, free)
            soonest = max(soonest, event.window_at(_settled(said, soonest)).opens)
            held = bool(breaks) or event is not events[-1]
            calls.append(Call(_settled(said, soonest) if held else soonest, tuple(breaks)))
            clock = calls[-1].start + event.service
        return calls

    def _faults(
        self, stated: Sequence[RouteTimes], times: Timetable, least: float
    ) -> Iterator[Violation]:
        words, journey = self.words, self.journey
        if fault := self._false_break(stated, times) or self._false_time(stated, times):
            # The times that follow would be out only because this one is.
            yield fault
            return
        departure, ready = times.calls[0].start, journey.events[0].windows[0].opens
        if exceeds(ready, departure):
            what = "its goods are released"
            if ready == journey.depot.earliest:
                what = f"depot '{journey.depot.id}' opens"
            elif ready == journey.vehicle.earliest:
                what = f"the hours of '{journey.vehicle.id}' begin"
            early = ready - departure
            message = f"leaves at {words.moment(departure)}, which is {words.excess(early)} before"
            yield self._false(f"{message} {what}", early)
        for limit in self._broken_limits(times):
            yield self._false(f"breaks a limit: {limit.message}", limit.amount)
        if self.paid and exceeds(times.duration, least):
            over, whose = times.duration - least, "route" if len(stated) == 1 else "vehicle"
            message = (
                f"takes {words.excess(over)} longer than the {whose}'s least duration,"
                f" {words.span(least)}, which is all that the cost pays for"
            )
            yield self._false(message, over)

    def _false_break(self, stated: Sequence[RouteTimes], times: Timetable) -> Violation | None:
        said = sorted(start for trip in stated for start in trip.breaks or ())
        taken = [start for call in times.calls for start in call.breaks]
        if said and not self.journey.break_time:
            return self._false(f"has a break, but '{self.journey.vehicle.id}' has no break_time", 1)
        for start, true in zip(said, [*taken, inf], strict=False):
            if true == inf or not agrees(start, true):
                why = "after its return" if true == inf else "before it is free to take one"
                return self._false(f"has a break at {self.words.moment(start)}, {why}", 1)
        return None

    def _false_time(self, stated: Sequence[RouteTimes], times: Timetable) -> Violation | None:
        """On a way with a break, it may leave and arrive at any times that allow the drive."""
        rest, free = self.journey.break_time, set[int]()
        said, true = [*_named_times(stated)], [*_named_times(times.trips)]
        place = 0
        for event, call in zip(self.journey.events[1:], times.calls[1:], strict=True):
            # Each way has its leaving, its arrival and the start that follows, in this order.
            leaving, arrival = said[place][1], said[place + 1][1]
            in_order = true[place][1] <= leaving <= arrival <= call.start
            if call.breaks and in_order and _allows(event, call, leaving, arrival, rest):
                free |= {place, place + 1}
            place += 2 + (event.customer is not None)
        pairs = [
            (*a, b[1]) for i, (a, b) in enumerate(zip(said, true, strict=True)) if i not in free
        ]
        for own, real in zip(stated, times.trips, strict=True):
            spanned = free and agrees(own.duration, own.return_time - own.departure)
            pairs += [] if spanned else [("duration", own.duration, real.duration)]
        for name, claimed, real_time in pairs:
            if claimed != real_time and not agrees(claimed, real_time):
                show = self.words.span if name == "duration" else self.words.moment
                off = abs(claimed - real_time)
                message = f"claims {name} {show(claimed)}, but driving, windows and service give"
                return self._false(
                    f"{message} {show(real_time)}, a difference of {self.words.excess(off)}", off
                )
        return None

    def _false(self, message: str, amount: float) -> Violation:
        return Violation("schedule", self.subjects[0], f"its schedule {message}", amount)

    def _broken_limits(self, times: Timetable) -> Iterator[Violation]:
        words, journey, trip = self.words, self.journey, 0
        what, duration, vehicle = "duration", times.duration, journey.vehicle
        for event, call in zip(journey.events, times.calls, strict=True):
            trip = min(trip + (event.customer is None), len(journey.trips))
            if exceeds(call.start, event.windows[-1].closes):
                yield self._late(self.subjects[trip], event, call.start)
                # It is timed from the depot's opening, so its waiting may not be its own fault.
                what = "driving and service time"
                duration = sum(each.way + each.service for each in journey.events)
        if exceeds(duration, vehicle.max_duration):
            over = duration - (vehicle.max_duration or 0.0)
            message = (
                f"{what} {words.span(duration)} is {words.excess(over)} over the limit of"
                f" '{vehicle.id}'"
            )
            yield Violation("max_duration", self.subjects[0], message, over)
        breaks = [start for call in times.calls for start in call.breaks]
        rested = [times.calls[0].start, *(start + journey.break_time for start in breaks)]
        for begin, end in zip(rested, [*breaks, times.calls[-1].start], strict=True):
            if exceeds(end, begin + journey.break_after):
                over = end - begin - journey.break_after
                message = (
                    f"has no break from {words.moment(begin)} to {words.moment(end)}, which is"
                    f" {words.excess(over)} over the break_after of '{vehicle.id}'"
                )
                yield Violation("break_after", self.subjects[0], message, over)

    def _late(self, subject: str, event: Event, time: float) -> Violation:
        words, (_, latest, end) = self.words, event.windows[-1]
        what = f"returns to depot '{self.journey.depot.id}'"
        if event.customer is not None:
            what = f"service at customer '{event.customer.id}' starts"
        message = (
            f"{what} at {words.moment(time)}, which is {words.excess(time - latest)} after the"
            f" latest time, {words.moment(latest)}"
        )
        if latest < end:
            message += ", with the buffer taken off"
        elif event.customer is None and latest != self.journey.depot.latest:
            message += f", of '{self.journey.vehicle.id}'"
        return Violation("latest", subject, message, time - latest)


def _settled(said: float, soonest: float) -> float:
    """A stated time that is the soonest but for rounding, or is sooner still, counts as that."""
    return said if said > soonest and not agrees(said, soonest) else soonest


def _allows(event: Event, call: Call, leaving: float, arrival: float, rest: float) -> bool:
    def fits(work: float, begin: float, end: float) -> bool:
        resting = (max(0.0, min(end, start + rest) - max(begin, start)) for start in call.breaks)
        return not exceeds(begin + work + sum(resting), end)

    return fits(event.drive, leaving, arrival) and fits(event.reload, arrival, call.start)


def _named_times(trips: Sequence[RouteTimes]) -> Iterator[tuple[str, float]]:
    for trip in trips:
        yield "departure", trip.departure
        for stop in trip.stops:
            for name in ("arrival", "start", "departure"):
                yield f"customer '{stop.customer}' {name}", getattr(stop, name)
        yield "return_time", trip.return_time


def _figures(trips: Sequence[RouteTimes]) -> list[float]:
    times = [t for trip in trips for s in trip.stops for t in (s.arrival, s.start, s.departure)]
    times += [t for trip in trips for t in (trip.departure, trip.return_time, trip.duration)]
    return times + [start for trip in trips for start in trip.breaks or ()]
