"""Each vehicle's day on one axis of time: driving, waiting, service, reloading and breaks."""

import math
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from lclrp._outputs.report.charts import Tick, ticks
from lclrp._outputs.table import Table
from lclrp._outputs.times import TimeFormat, windows
from lclrp._outputs.timetable import Break, Timetable, breaks_of, vehicle_name
from lclrp_instances.instance import Instance
from lclrp_instances.plan import StopTimes
from lclrp_verify.tolerance import exceeds
from lclrp_verify.usage import by_vehicle
from lclrp_verify.verdict import RouteFigures, Verdict

_WIDTH, _BAR, _LANE, _MOST_LANES = 1000, 16, 4, 10


class Block(NamedTuple):
    """A rectangle. Its kind is its class in page.css."""

    kind: str
    x: float
    width: float
    y: int
    height: int


class Call(NamedTuple):
    """A stop, a turnaround or a break. `dot` marks the start of service on a window."""

    words: str
    blocks: list[Block]
    dot: tuple[float, int] | None


class VehicleDay(NamedTuple):
    routes: str
    # Its vehicle, departure, return and duration.
    cells: list[str]
    driving: list[Block]
    calls: list[Call]
    height: int


class Timeline(NamedTuple):
    marks: list[Tick]
    days: list[VehicleDay]
    # The kinds of block to explain.
    key: list[str]
    timetable: Table
    width: int = _WIDTH


def timeline_of(instance: Instance, verdict: Verdict) -> Timeline | None:
    routes = [route for route in verdict.routes if route.stops]
    if not routes:
        return None
    show = TimeFormat(instance)
    marks = _marks([t or 0.0 for r in routes for t in (r.departure, r.return_time)], show.on_clock)
    key = ["driving", "waiting", "service"]
    key += ["reloading"] * any(route.trip > 1 for route in routes)
    key += ["break"] * any(route.breaks for route in routes)
    return Timeline(
        [Tick(_x(m, marks), show.moment(m) if show.on_clock else f"{m:,.10g}") for m in marks],
        [*map(_Drawing(instance, marks, show).day, by_vehicle(routes))],
        [*key, "window"],
        Timetable(instance).table(routes),
    )


def _marks(times: list[float], on_clock: bool) -> list[float]:
    if not on_clock:
        return ticks(times)
    first = math.floor(min(times))
    step = math.ceil((max(times) - first) / 8) or 1
    return [first + step * n for n in range(max(1, math.ceil((max(times) - first) / step)) + 1)]


def _x(time: float, marks: list[float]) -> float:
    share = (time - marks[0]) / (marks[-1] - marks[0])
    return round(_WIDTH * min(max(share, 0.0), 1.0), 1)


class _Drawing:
    def __init__(self, instance: Instance, marks: list[float], show: TimeFormat) -> None:
        self._marks, self._show = marks, show
        self._customers = {customer.id: customer for customer in instance.customers}
        self._reload_times = {depot.id: depot.reload_time for depot in instance.depots}
        self._break_times = {kind.id: kind.break_time or 0.0 for kind in instance.vehicle_types}

    def day(self, trips: Sequence[RouteFigures]) -> VehicleDay:
        show, first, lanes = self._show, trips[0], count()
        calls = [self._turnaround(*pair) for pair in pairwise(trips)]
        for trip in trips:
            calls += (self._stop(*pair, lanes) for pair in zip(trip.stops, trip.slack, strict=True))
        # Last, since a break may lie over a wait.
        calls += (self._break(trip, rest) for trip in trips for rest in breaks_of(trip))
        duration = show.span(math.fsum(trip.paid_time for trip in trips))
        if shift := first.use_of("max_duration"):
            duration += f" of {show.span(shift.limit)}"
        ends = map(show.moment, (first.departure, trips[-1].return_time))
        return VehicleDay(
            ", ".join(str(trip.number) for trip in trips),
            [vehicle_name(first), *ends, duration],
            [self._block("driving", t.departure or 0.0, t.return_time or 0.0) for t in trips],
            calls,
            height=_BAR + 3 + _LANE * min(next(lanes), _MOST_LANES),
        )

    def _stop(self, stop: StopTimes, slack: float | None, lanes: Iterator[int]) -> Call:
        show, customer, dot = self._show, self._customers[stop.customer], None
        blocks = [self._block("service", stop.start, stop.departure)]
        if not math.isclose(stop.start, stop.arrival):
            blocks.insert(0, self._block("waiting", stop.arrival, stop.start))
        words = (
            f"{stop.customer}: arrives {show.moment(stop.arrival)}, starts"
            f" {show.moment(stop.start)}, leaves {show.moment(stop.departure)}"
        )
        if window := show.window(customer):
            top = _BAR + 3 + _LANE * (next(lanes) % _MOST_LANES)
            for opens, closes in windows(customer):
                end = math.inf if closes is None else closes
                if not (exceeds(opens, self._marks[-1]) or exceeds(self._marks[0], end)):
                    blocks.append(self._block("window", opens, end, top, 2))
            dot, words = (_x(stop.start, self._marks), top + 1), f"{words}; window {window}"
        if slack is not None:
            words += f"; slack {show.span(slack)}"
        return Call(words, blocks, dot)

    def _turnaround(self, before: RouteFigures, trip: RouteFigures) -> Call:
        """Reloading starts on the return, and a break puts off the rest of it."""
        show, back, leaves = self._show, before.return_time or 0.0, trip.departure or 0.0
        loaded = back + self._reload_times[trip.depot]
        for start in trip.breaks or ():
            loaded += self._break_times[trip.vehicle_type] * exceeds(loaded, start)
        blocks = [self._block("waiting", loaded, leaves)] if exceeds(leaves, loaded) else []
        words = (
            f"{trip.depot}: returns {show.moment(back)}, reloads until {show.moment(loaded)},"
            f" leaves on route {trip.number} at {show.moment(leaves)}"
        )
        return Call(words, [*blocks, self._block("reloading", back, loaded)], None)

    def _break(self, trip: RouteFigures, rest: Break) -> Call:
        show, end = self._show, rest.start + self._break_times[trip.vehicle_type]
        words = f"Break {rest.place}: {show.moment(rest.start)} to {show.moment(end)}"
        return Call(words, [self._block("break", rest.start, end)], None)

    def _block(self, kind: str, start: float, end: float, top: int = 0, high: int = _BAR) -> Block:
        left, right = _x(start, self._marks), _x(end, self._marks)
        # A stop that takes no time must still be seen.
        return Block(kind, left, max(round(right - left, 1), 2), top, high)
