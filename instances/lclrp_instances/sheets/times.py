"""Times of day, durations and windows as people write them, in hours.

Each function raises ValueError with the cause.
"""

import datetime
import re
import unicodedata
from typing import Any

from lclrp_instances.clock import clock_text
from lclrp_instances.sheets.headings.vocabulary import plain, unit
from lclrp_instances.sheets.units.parse import split_heading
from lclrp_instances.sheets.units.words import MEASURES

# The heading's word for numbers that are to be taken as they stand.
OWN_UNIT = "own unit"
HOUR, MINUTE = 3600, 60

_UNITS = {
    HOUR: "h|hrs?|hours?",
    MINUTE: "m|mins?|minutes?",
    1: "s|secs?|seconds?",
    24 * HOUR: "d|days?",
}
_ON_THE_CLOCK = re.compile(
    r"(?:(?P<days>\d+) days?,? )?(?P<hours>\d{1,3})"
    r"(?:(?: ?h ?|:|\.(?=\d\d ?[ap]))(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|h|hrs)?"
)
_WITH_UNIT = re.compile(r" ?(\d+(?:\.\d+|,\d\d?)?) ?([a-z]+)\.?")
_RANGE = re.compile(r"(?:from )?(.+?) ?(?:[-\u2010-\u2015\u2212~]|\bto\b|\buntil\b) ?(.+)")
_ALWAYS = {"", "any", "anytime", "always", "allday", "24h", "247", "none", "nolimit", "unlimited"}
_LONGEST_NIGHT = 12


def seconds_in(word: str) -> int | None:
    if (measure := MEASURES.get(word)) and measure.kind == "time":
        word = measure.name
    return next((size for size, names in _UNITS.items() if re.fullmatch(names, word)), None)


def heading_unit(heading: object) -> int | None:
    """Seconds in the unit of `Service (min)` or `service_minutes`. Own units pass as hours."""
    stated = unit(heading)
    if stated == plain(OWN_UNIT) or plain(heading) == plain(OWN_UNIT):
        return HOUR
    suffix = re.search(r"(min|minute|hour|hr|sec|second)s?$", plain(heading))
    top = split_heading(str(heading))[1].top
    return (
        seconds_in(re.sub(r"^in|(per\w+|aftermidnight)$", "", stated))
        or (seconds_in(top.name) if top and top.kind == "time" else None)
        or (seconds_in(suffix[1]) if suffix else None)
    )


def _text(cell: Any) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(cell)).lower().split()).removeprefix("'")


def is_spelt(cell: Any) -> bool:
    """Whether the cell says for itself what time it is, as a bare number does not."""
    if isinstance(cell, datetime.time | datetime.timedelta | datetime.date):
        return True
    return isinstance(cell, str) and bool(
        re.fullmatch(r"0\d{3}|noon|midday|midnight", text := _text(cell))
        or re.search(r"\d ?(:|[a-df-z])", text)
    )


def means_no_limit(cell: Any) -> bool:
    return isinstance(cell, str) and (plain(cell) in _ALWAYS - {"24h", "247"} or cell == "inf")


def time_of_day(cell: Any) -> float:
    if not isinstance(cell, str):
        return _of_excel(cell)
    text = {"noon": "12", "midday": "12", "midnight": "0"}.get(_text(cell), _text(cell))
    found = _ON_THE_CLOCK.fullmatch(re.sub(r"^([0-2]\d)([0-5]\d)$", r"\1:\2", text))
    if not found or (found["half"] and not 1 <= int(found["hours"]) <= 12):
        raise ValueError(f"'{cell[:40]}' is not a time; write it like 08:30 or 5 pm")
    hours = int(found["hours"]) + 24 * int(found["days"] or 0)
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"] == "p")
    return (
        hours * HOUR + int(found["minutes"] or 0) * MINUTE + float(found["seconds"] or 0)
    ) / HOUR


def duration(cell: Any) -> float:
    if not isinstance(cell, str):
        return _of_excel(cell)
    text = _text(cell)
    parts = [(amount, seconds_in(word)) for amount, word in _WITH_UNIT.findall(text)]
    if parts and not _WITH_UNIT.sub("", text) and all(size for _, size in parts):
        return sum(float(amount.replace(",", ".")) * (size or 0) for amount, size in parts) / HOUR
    if (found := _ON_THE_CLOCK.fullmatch(text)) and found["minutes"] and not found["half"]:
        return time_of_day(text)
    raise ValueError(f"'{cell[:40]}' is not a duration; write it like 30 min, 1.5 h or 0:30")


def _of_excel(cell: Any) -> float:
    if isinstance(cell, datetime.datetime) and cell.year <= 1900:
        # Excel shows 24:00 and later as the first days of its calendar.
        cell = cell - datetime.datetime(1899, 12, 31)
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell, None) - datetime.datetime.min
    if isinstance(cell, datetime.date):
        raise ValueError(
            f"{cell:%Y-%m-%d} is a date, perhaps made by the spreadsheet from text like 8-17;"
            " write times alone, like 08:00 or 08:00-17:00"
        )
    if not isinstance(cell, datetime.timedelta):
        raise ValueError(f"'{cell}' is not a time")
    # Excel holds a time as a share of the day, which is not exact.
    return round(cell.total_seconds(), 2) / HOUR


def window(cell: Any) -> tuple[float, float | None]:
    """From `8-17`, `08:00-17:00`, `9am to 5pm` or `before 12`. The end may be below the start."""
    if isinstance(cell, datetime.date):
        _of_excel(cell)
    text = _text(cell)
    if isinstance(cell, str) and plain(text) in _ALWAYS:
        return 0.0, None
    if re.search(r"\d.*(,|;|/|&|\band\b).*\d.*(-|\bto\b)", text):
        raise ValueError(f"'{text[:40]}' has several windows, but a site can have only one")
    if found := _RANGE.fullmatch(text):
        start, end = _end_of_window(found[1]), _end_of_window(found[2])
        # In "1-5 pm", the half of the day holds for both.
        if (
            re.fullmatch(r"[1-9][\d:.]*", found[1])
            and re.search("p.? ?m", found[2])
            and start + 12 < end
        ):
            start += 12
        return start, end
    if found := re.fullmatch(r"(from|after)? ?(?:before |by |until )?(.+)", text):
        if found[1]:
            return _end_of_window(found[2]), None
        if found[2] != text:
            return 0.0, _end_of_window(found[2]) or 24.0
    raise ValueError(f"'{text[:40]}' is not a window; write it like 8-17 or 08:00-17:00")


def _end_of_window(text: str) -> float:
    if re.fullmatch(r"\d\d?\.[0-5]\d", text):
        # Between two times, 8.30 is how half past eight is often written.
        return time_of_day(text.replace(".", ":"))
    hours = float(text) if re.fullmatch(r"\d\d?\.\d+", text) else time_of_day(text)
    if hours > 99:
        raise ValueError(f"'{text}' is not a time; write it like 08:30 or 5 pm")
    return hours


def past_midnight(start: float, end: float) -> float:
    """The end of a window that seems to close before it opens, counted on into the next day."""
    if start < 24 and (end == 0 or (start > 12 and end + 24 - start <= _LONGEST_NIGHT)):
        return end + 24
    later = f"{clock_text(end + 12)} for the afternoon, or " if start < end + 12 < 24 else ""
    raise ValueError(
        f"the window ends at {clock_text(end)}, before it starts at {clock_text(start)}; write"
        f" {later}{clock_text(end + 24)} for the next day"
    )
