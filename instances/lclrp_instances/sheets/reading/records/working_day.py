"""Putting all windows into one working day, which may run through a night."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import TypeVar

from lclrp_instances.clock import clock_text
from lclrp_instances.codes import Assumed, Doubted
from lclrp_instances.instance import Customer, Depot, VehicleType
from lclrp_instances.sheets.reading.log import ReadingLog

Site = TypeVar("Site", Customer, Depot)
Turned = TypeVar("Turned", Customer, VehicleType)
Window = tuple[float, float]

# Hours since the start of the calendar are above this, and those of any plan are below.
_DATED = 1e7
_DAY, _NIGHT = (0.0, 24.0), (12.0, 36.0)
# Windows that open between these are no part of a night's round.
_DAYTIME = (7, 18)


def without_dates(
    customers: Sequence[Customer], depots: Sequence[Depot], only_day: bool, log: ReadingLog
) -> tuple[list[Customer], list[Depot]]:
    """With times that have dates counted from the midnight before the first of them."""
    opening, first = _first_midnight(depots), _first_midnight(customers)
    # With several days, the depots' hours hold for each, whatever their date.
    if only_day and 0 < first - opening <= 7 * 24:
        first = opening
    visits = [_since(first, customer) for customer in customers]
    if (last := max((max(a, z or 0) for c in visits for a, z in _windows(c)), default=0)) > _NIGHT[
        1
    ]:
        cause = f"windows of several dates are in one plan, whose hours run to {clock_text(last)}"
        log.warn(Doubted.SEVERAL_DAYS, "customers", cause)
    return visits, [_since(opening, depot) for depot in depots]


def _windows(row: Customer | Depot | VehicleType) -> Sequence[tuple[float, float | None]]:
    return (row.windows if isinstance(row, Customer) else None) or [(row.earliest, row.latest)]


def _first_midnight(sites: Sequence[Site]) -> float:
    # The end of a day belongs to that day.
    times = [a if a > _DATED else (z or 0) - 1e-6 for site in sites for a, z in _windows(site)]
    return min((time // 24 * 24 for time in times if time > _DATED), default=math.inf)


def _since(midnight: float, site: Site) -> Site:
    def hours(time: float | None) -> float | None:
        return round((time - midnight) * 3600, 2) / 3600 if time and time > _DATED else time

    changes: dict[str, object] = {"earliest": hours(site.earliest), "latest": hours(site.latest)}
    if isinstance(site, Customer):
        # Goods of the day before are there from the start.
        changes["release"] = max(hours(site.release) or 0.0, 0.0)
        changes["windows"] = site.windows and [(hours(a), hours(z)) for a, z in site.windows]
    return site.replace(**changes)


def works_at_night(rows: Sequence[Mapping[str, float]]) -> bool:
    windows = ((times.get("earliest"), times.get("latest")) for times in rows)
    return any(end and (end > 24 or 0 < (start or 0) < 4) for start, end in windows)


def in_one_working_day(
    customers: Sequence[Customer],
    depots: Sequence[Depot],
    fleet: Sequence[VehicleType],
    overnight: Collection[Window],
    as_stored: bool,
    log: ReadingLog,
) -> tuple[list[Customer], list[VehicleType]]:
    """A window comes round every day. Each gets the turn that falls most within working hours.

    `overnight` has those that were written across midnight. Hours that were counted past 24 stay.
    """
    hours = {(d.earliest, d.latest or math.inf) for d in depots if d.status != "closed"}
    if (0.0, math.inf) in hours and not as_stored:
        hours = {_NIGHT if _is_a_night(customers) else _DAY}
    if not hours:
        return [*customers], [*fleet]

    def turn_of(start: float, end: float | None, name: str) -> tuple[float, float | None]:
        if end is None:
            if as_stored or not _is_after_midnight(start, hours):
                return start, end
            _say_moved(name, f"from {clock_text(start + 24)}", True, log)
            return start + 24, end
        turns = [(start, end)]
        if (start, end) in overnight:
            turns.append((0.0, end - 24))
        elif _overlap(turns[0], hours) < 0 and any(start + 24 < c < math.inf for _, c in hours):
            turns.append((start and start + 24, end + 24))
        turn = max(turns, key=lambda each: max(-1e-9, _overlap(each, hours)))
        if turn != (start, end):
            _say_moved(name, " to ".join(map(clock_text, turn)), turn[1] > end, log)
        return turn

    def turned(row: Turned, kind: str) -> Turned:
        name, given = f"{kind} '{row.id}'", [*_windows(row)]
        if (
            isinstance(row, Customer)
            and (release := turn_of(row.release, None, name)[0]) > row.release
        ):
            row = row.replace(release=release)
        listed = isinstance(row, Customer) and row.windows
        if as_stored and (listed or isinstance(row, VehicleType)):
            return row
        if (turns := [turn_of(*window, name) for window in given]) == given:
            return row
        if listed:
            return row.replace(windows=sorted(turns, key=lambda window: window[0]))
        return row.replace(earliest=turns[0][0], latest=turns[0][1])

    return [turned(c, "customer") for c in customers], [turned(v, "vehicle type") for v in fleet]


def _is_after_midnight(start: float, hours: Collection[Window]) -> bool:
    """In a night's work, 'after 01:00' does not mean at any time of the evening before."""
    in_the_night = all(start < opens and start + 24 < closes < math.inf for opens, closes in hours)
    return in_the_night and 0 < start < _DAYTIME[0]


def _is_a_night(customers: Sequence[Customer]) -> bool:
    windows = [(a, z) for c in customers for a, z in _windows(c) if z is not None]
    if any(_DAYTIME[0] <= start < _DAYTIME[1] for start, _ in windows):
        return False
    early = any(start < 4 and end < 12 for start, end in windows)
    return any(
        start >= _DAYTIME[1] and (end > 24 or (early and end > 21)) for start, end in windows
    )


def _overlap(window: Window, hours: Collection[Window]) -> float:
    """With the depot that suits it best. Below 0 if there is none."""
    return max(min(window[1], closes) - max(window[0], opens) for opens, closes in hours)


def _say_moved(name: str, hours: str, later: bool, log: ReadingLog) -> None:
    if log.is_first(("moved window", later)):
        cause = "is a day later, in the working night" if later else "is served after midnight"
        text = f"its window, like any other such, {cause}: {hours}; to settle it, write that"
        log.warn(Assumed.NIGHT_WINDOW, name, text)
