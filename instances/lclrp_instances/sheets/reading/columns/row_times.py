"""The spans of one row, once they are hours, as the values of its line."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from lclrp_instances.clock import clock_text
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.spans import LISTED, MAIN, Span

FAILED = {"latest": math.nan}


class Timed(NamedTuple):
    """`midnight` is that of its date, in hours from the start of the calendar, or else 0."""

    span: Span
    start: float | None
    end: float | None
    midnight: float
    place: str


def row_times(spans: Sequence[Timed], table: str, log: ReadingLog) -> dict[str, Any]:
    if any(span.end != span.end for span in spans):
        return FAILED
    windows = [span for span in spans if span.span.role == "windows"]
    if len(windows) > 1:
        windows = [window for window in windows if window.start or window.end is not None]
    if fault := _fault(spans, windows, table):
        log.error(*fault)
        return FAILED
    values: dict[str, Any] = {}
    for span in spans:
        start, end = _dated(span)
        if span.span.role == "closure":
            values["closure"] = start, end
        elif span.span.role != "windows":
            values[span.span.role] = end if start is None else start
    joined: list[tuple[float | None, float | None]] = []
    for start, end in sorted(map(_dated, windows), key=lambda window: window[0] or 0):
        if joined and joined[-1][1] == start:
            start = joined.pop()[0]
        joined.append((start, end))
    if len(joined) > 1:
        values["windows"] = tuple((start or 0.0, end) for start, end in joined)
    elif joined:
        values["earliest"], values["latest"] = joined[0]
    return {field: value for field, value in values.items() if value is not None}


def _dated(span: Timed) -> tuple[float | None, float | None]:
    start, end = (None if t is None else span.midnight + t for t in (span.start, span.end))
    return start, end


def _fault(spans: Sequence[Timed], windows: list[Timed], table: str) -> tuple[str, str] | None:
    for span in spans:
        role = span.span.role
        if role == "closure" and None in (span.start, span.end):
            return span.place, "a closure needs a start and an end, like 12:30-13:30"
        if role == "closure" and sum(other.span.role == role for other in spans) > 1:
            return span.place, "the row has a closure in another column too; keep one of them"
        if not span.midnight:
            continue
        if table == "vehicle_types" or role not in ("windows", "release"):
            return span.place, "has a date; write the time alone, like 08:30"
        if not (windows and all(window.midnight for window in windows)):
            return span.place, "has a date, but not every window of the row has; write times alone"
    if len(windows) < 2:
        return None
    if table not in ("customers", "orders"):
        who = "a depot" if table == "depots" else "a vehicle type"
        remedy = "give its whole day" if table == "depots" else "give each shift a row of its own"
        return windows[1].place, f"has several windows, but {who} can have only one; {remedy}"
    if {MAIN, LISTED} <= {window.span for window in windows}:
        return windows[-1].place, "the row has a window in other columns too; keep one of them"
    for first, second in pairwise(sorted(windows, key=lambda window: _dated(window)[0] or 0)):
        if (_dated(second)[0] or 0) < (_dated(first)[1] or math.inf):
            cause = f"the windows {_text(first)} and {_text(second)} overlap"
            return second.place, f"{cause}; write them apart, like 08:00-12:00, 14:00-18:00"
    return None


def _text(window: Timed) -> str:
    return "-".join("" if time is None else clock_text(time) for time in (window.start, window.end))
