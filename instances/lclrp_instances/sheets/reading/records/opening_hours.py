"""A customer's windows, less its closure, and less its service where that must end in them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from lclrp_instances.clock import clock_text
from lclrp_instances.codes import Converted, Ignored
from lclrp_instances.instance import Customer
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.records.lines import Line

Window = tuple[float, float]

HOURS_ASIDE = ("closure", "finish_by", "finish_by_closing")


def within_hours(
    customers: Sequence[Customer],
    aside: Mapping[str, Line],
    settings: Mapping[str, Any],
    log: ReadingLog,
) -> list[Customer]:
    """`aside` has what the lines say beside the customers' own fields."""
    by_closing = bool(settings.get("finish_by_closing"))
    return [
        _narrowed(c, aside[c.id], by_closing, log)
        if by_closing or aside[c.id].values.keys() & HOURS_ASIDE
        else c
        for c in customers
    ]


def _narrowed(customer: Customer, line: Line, by_closing: bool, log: ReadingLog) -> Customer:
    given = customer.windows or [(customer.earliest, customer.latest)]
    windows = [(start, math.inf if end is None else end) for start, end in given]
    place = f"{line.table.grid.place(line.row)}, '{customer.id}'"
    if closure := line.values.get("closure"):
        # A night's closure is written as on the clock.
        night = max(end for _, end in windows) < math.inf
        for day in (0, 24) if night else (0,):
            windows = _without(windows, closure[0] + day, closure[1] + day)
        if not windows:
            log.error(place, f"the closure {_text([closure])} leaves nothing of its hours")
            return customer
    deadline, service = line.values.get("finish_by", math.inf), customer.service_time
    held = service if line.values.get("finish_by_closing", by_closing) else 0.0
    latest = [_tidied(min(end - held, deadline - service)) for _, end in windows]
    kept = [(start, end) for (start, _), end in zip(windows, latest, strict=True) if start <= end]
    by = "closing time" if deadline == math.inf else clock_text(deadline)
    rule = f"{service * 60:.6g} min of service must end by {by}"
    if not kept:
        cause = f"{rule}, which no window allows: {_text(windows)}"
        log.error(place, f"{cause}; widen the window, or shorten the service")
        return customer
    if short := [w for w, end in zip(windows, latest, strict=True) if end < w[0]]:
        cause = f"{rule}, so {_text(short)} is dropped"
        if log.is_first("short window"):
            log.warn(Ignored.SHORT_WINDOW, place, f"{cause}; 'check' lists any other such window")
        else:
            log.note(Ignored.SHORT_WINDOW, place, cause)
    if kept != windows and log.is_first("service ends in time"):
        cause = f"{rule}, so it starts within {_text(kept)}, and the rest likewise"
        log.note(Converted.CONVERTED, place, cause)
    ends = [(start, None if end == math.inf else end) for start, end in kept]
    if len(ends) > 1:
        return customer.replace(earliest=0, latest=None, windows=ends)
    return customer.replace(earliest=ends[0][0], latest=ends[0][1], windows=None)


def _without(windows: list[Window], shuts: float, opens: float) -> list[Window]:
    left = []
    for start, end in windows:
        if opens <= start or end <= shuts or shuts == opens:
            left.append((start, end))
        else:
            left += [part for part in ((start, shuts), (opens, end)) if part[0] < part[1]]
    return left


def _tidied(hours: float) -> float:
    """So that a service which fits exactly is not lost to rounding."""
    return round(hours * 3600, 6) / 3600


def _text(windows: Sequence[Window]) -> str:
    return ", ".join(
        f"{clock_text(start)}-{clock_text(end) if end < math.inf else ''}" for start, end in windows
    )
