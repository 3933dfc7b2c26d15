"""Time windows in one cell: `8-17`, `[08:00, 09:00]`, `9a-5p`, `before 10`, `8-12, 14-18`."""

import datetime
import re
from typing import Any

from lclrp_instances.sheets.reading.cells.clock import LONGEST_CELL, Time, parse_time, time_of_day
from lclrp_instances.sheets.reading.cells.words import Absence, absence, normalised, yes_or_no
from lclrp_instances.sites import MOST_WINDOWS, Window

Ends = tuple[Time | None, Time | None]

_ALWAYS = re.compile(
    r"\(?(?:open )?(?:any(?: ?time)?|always(?: open)?|(?:all|whole)[ -]?day|flexible|ganztägig"
    r"|jederzeit|24 ?[/x-]? ?7)\)?\.?|\[ ?\]"
)
# As one end of a window, these would be midnight.
_ALL_HOURS = re.compile(r"(?:open )?24[ -]?(?:h|hrs?|hours?|std|stunden|horas|h ?/ ?24)\.?|h24")
_FROM = "from|ab|von|de|desde|dalle|van|vanaf|à partir de|a partir de|dès"
_AFTER = rf"{_FROM}|after|nach|après|not? (?:before|earlier than)|nicht vor|earliest|>=?|≥"
_UNTIL = "until|till?|to|bis|hasta|tot|jusqu'à"
_BEFORE = (
    rf"{_UNTIL}|up to|before|pre|by|vor|avant|antes de|not? (?:after|later than)|latest|<=?|≤|-"
)
_OPEN_ENDED = re.compile(rf"(?:{_AFTER}) ?(.+?)(?: onwards?)?|(.+?) ?(?:onwards?|or later|[-+])")
_DEADLINE = re.compile(rf"(?:{_BEFORE}) ?(.+)|(.+?) (?:latest|at the latest|or earlier)")
_OPENING = re.compile(rf"(?:open )?(?:(?:{_FROM}|between|zwischen|entre|kl\.?) )?")
_TO = rf"--?>?|~|→|\.\.+|[至到]|\b(?:{_UNTIL}|and|und|et|y|às?|a|alle)\b|(?<=\d)to(?=\d)"
# Outside brackets, a comma parts no times, and a stroke or a semicolon only those with minutes.
_BETWEEN = re.compile(rf"{_TO}|(?<=:\d\d) ?[/;]|(?<=z)/")
_IN_BRACKETS = re.compile(rf"{_TO}|[,;/]")
_AND = re.compile(r" ?[,;/&+|] ?(?:and |then )?| (?:(?:and|or|then|und|et|y|e|en) )?")
_CLOSED = re.compile(
    r"(?:(.+?)[ ,;]+)??\(?(?:closed(?: for lunch)?|except|excl(?:uding|\.)?|not(?= \d| between)"
    r"|lunch(?: break)?):? ([^()]+?)(?: for lunch)?\)?"
)
_NUMBER = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_PAIR = re.compile(rf"\[({_NUMBER}), ?({_NUMBER}|null)\]")
_PAIRS = re.compile(rf"\[?{_PAIR.pattern}(?:, ?{_PAIR.pattern})*\]?")


def is_always(cell: Any) -> bool:
    said = absence(cell) not in (None, Absence.UNKNOWN)
    return said or (isinstance(cell, str) and bool(_ALWAYS.fullmatch(normalised(cell).lower())))


def says_there_is_none(cell: Any) -> bool:
    """Of a closure or a second window."""
    return isinstance(cell, str | bool) and (
        str(cell).lower() == "closed" or yes_or_no(cell) is False
    )


def window(cell: Any, in_hours: bool = False) -> Ends:
    """None for an end that is open. The end may seem to come before the start."""
    if isinstance(cell, datetime.date):
        raise ValueError(date_for_a_time(cell))
    if isinstance(cell, list | tuple) and len(cell) == 2:
        start, end = (None if time is None else time_of_day(time, in_hours) for time in cell)
        return start, end
    text = normalised(str(cell)).lower()
    if is_always(cell) or _ALL_HOURS.fullmatch(_unbracketed(text)):
        return None, None
    if ends := _one(text, in_hours):
        return ends
    raise ValueError(
        f"'{str(cell)[:40]}' is not a window; write it like 8-17, 08:00-17:00 or 8-12, 14-18"
    )


def windows(cell: Any, in_hours: bool = False) -> tuple[list[Ends], Ends | None]:
    """All that the cell has, and the closure of one like `8-17 (closed 12-13)`."""
    if isinstance(cell, list | tuple) and cell and all(isinstance(w, list | tuple) for w in cell):
        return [window(each, in_hours) for each in cell], None
    try:
        return [window(cell, in_hours)], None
    except ValueError:
        if not isinstance(cell, str) or len(cell) > MOST_WINDOWS * len("08:00 - 12:00; "):
            raise
        text, closure = normalised(cell).lower(), None
        if (closed := _CLOSED.fullmatch(text)) and (closure := _one(closed[2], in_hours)):
            text = closed[1]
            if text is None or is_always(text) or _ALL_HOURS.fullmatch(text):
                return [(None, None)], closure
        if found := _several(text, in_hours):
            return found, closure
        raise


def stored_windows(cell: Any) -> tuple[Window, ...] | None:
    """Of `[8, 12], [14.5, null]`, whose numbers are taken as they stand."""
    text = (
        repr(cell).translate(str.maketrans("()", "[]")) if isinstance(cell, list | tuple) else cell
    )
    text = normalised(str(text)).lower().replace("none", "null")
    if not _PAIRS.fullmatch(text):
        return None
    return tuple((float(a), None if z == "null" else float(z)) for a, z in _PAIR.findall(text))


def _several(text: str, in_hours: bool) -> list[Ends] | None:
    """A comma or a space may also lie within a window, so each is tried as the one between two."""
    marks = [*_AND.finditer(text)]
    # What the text holds from each mark on, found from its end.
    tails: dict[int, list[Ends]] = {}
    for start in reversed([0, *(mark.end() for mark in marks)]):
        if last := _one(text[start:], in_hours):
            tails[start] = [last]
            continue
        for mark in (m for m in marks if m.end() in tails and m.start() > start):
            if (first := _one(text[start : mark.start()], in_hours)) and first[1]:
                tails[start] = [first, *tails[mark.end()]]
                break
    return tails.get(0)


def _unbracketed(text: str) -> str:
    return re.sub(r"^[(\[]+(.*?)[)\]]+$", r"\1", text).strip()


def _one(text: str, in_hours: bool) -> Ends | None:
    if len(text) > LONGEST_CELL:
        return None
    inner = _unbracketed(text)
    return _ends(inner, inner != text, in_hours)


def date_for_a_time(cell: datetime.date) -> str:
    return (
        f"{cell:%Y-%m-%d} is a date, perhaps made by the spreadsheet from text like 8-17;"
        " write times alone, like 08:00 or 08:00-17:00"
    )


def _ends(text: str, bracketed: bool, in_hours: bool) -> Ends | None:
    def time(part: str) -> Time | None:
        return parse_time(part.strip(" '\"" if bracketed else " "), in_hours)

    both = _OPENING.sub("", text, count=1)
    # Dates have dashes and strokes of their own, so each is tried as the one between the ends.
    for mark in (_IN_BRACKETS if bracketed else _BETWEEN).finditer(both):
        start, end = time(both[: mark.start()]), time(both[mark.end() :])
        if start and end:
            return start, end
    if (found := _OPEN_ENDED.fullmatch(text)) and (start := time(found[1] or found[2])):
        return start, None
    if (found := _DEADLINE.fullmatch(text)) and (end := time(found[1] or found[2])):
        return None, end
    return None
