"""Orders with dates, sorted into their days."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from lclrp_instances.notes import NoteKind
from lclrp_instances.sheets.cells import identifier
from lclrp_instances.sheets.headings.mapping import IGNORE, advice
from lclrp_instances.sheets.headings.meaning import Certainty
from lclrp_instances.sheets.headings.vocabulary import plain
from lclrp_instances.sheets.lines import Line
from lclrp_instances.sheets.log import ReadingLog, some
from lclrp_instances.sheets.table import Column, Table

_TIME_OF_DAY = re.compile(r"(?i)[ T,]+\d\d?:\d\d(:\d\d(\.\d+)?)? ?(am|pm|z|[-+]\d\d:?\d\d)?$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d{2,4}")
# Where a program has lost a date's format, it leaves the count of days since 1900.
_SERIAL = re.compile(r"([3-6]\d{4})\.\d+")
_WHOLE_SERIAL, _NO_YEAR = re.compile(r"[3-6]\d{4}"), re.compile(r"\d\d?/\d\d?")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_NAMES = {name[:length]: name for name in (*_WEEKDAYS, *_MONTHS) for length in range(3, 10)}


def day_of(cell: Any) -> str:
    """A day is only a label, so whether 03/04 is in March or in April need not be guessed."""
    text = _TIME_OF_DAY.sub("", identifier(cell))
    if found := _YEAR_FIRST.fullmatch(text):
        return "{}-{:0>2}-{:0>2}".format(*found.groups())
    return found[1] if (found := _SERIAL.fullmatch(text)) else text


def _key(day: str) -> tuple[object, ...]:
    """The same for 2/3/26 and 02.03.2026, for Mon and MONDAY, and for 2nd March and Mar 2."""
    words = re.findall(r"\d{1,18}|[^\W\d]+", _ORDINAL.sub("", day.casefold()))
    parts = [int(word) if word.isdecimal() else _NAMES.get(word, word) for word in words]
    if _YEAR_LAST.fullmatch(day):
        parts[2] = int(parts[2]) % 100
    if months := [part for part in parts if part in _MONTHS]:
        numbers = [p - 2000 * (2000 <= p < 2100) for p in parts if isinstance(p, int)]
        return (*months, *numbers, *(p for p in parts if p not in _MONTHS and isinstance(p, str)))
    return tuple(parts) or (day,)


def _style(day: str) -> object:
    """How a date is written; None for any other label. Only like styles can be compared."""
    for pattern in (_YEAR_FIRST, _YEAR_LAST, _NO_YEAR, _WHOLE_SERIAL):
        if pattern.fullmatch(day):
            return pattern
    kinds = [
        "month" if part in _MONTHS else "weekday" if part in _WEEKDAYS else type(part)
        for part in _key(day)
    ]
    return tuple(kinds) if str not in kinds and {"month", "weekday"} & {*kinds} else None


def lines_by_day(
    table: Table, lines: list[Line], by_day: bool, wanted: str | None, log: ReadingLog
) -> dict[str, list[Line]]:
    """The `wanted` day, or with `by_day` each day, or else all lines under no name."""
    dated = {
        column: {_key(day_of(cell)) for cell in set(column.cells) if cell is not None}
        for column in table.candidates("date")
    }
    # Orders placed on several days may well be delivered on one.
    columns = sorted((c for c in dated if dated[c]), key=_is_of_ordering)
    if not columns and wanted:
        log.error("settings", f"'day' is '{wanted}', but {table.name} has no column of dates")
    if not columns:
        return {"": lines}
    column = columns[0]
    if wanted or (by_day and len(dated[column]) > 1):
        days = _sorted_into_days(table, column, lines, log)
        return _one_of(days, wanted, table.column_place(column), log) if wanted else days
    if len(dated[column]) > 1 and not _may_be_one_day(
        table, column, len(dated[column]), lines, log
    ):
        return {}
    return {"": lines}


def _is_of_ordering(column: Column) -> bool:
    return column.certainty != Certainty.MAPPED and "order" in plain(column.heading)


def _sorted_into_days(
    table: Table, column: Column, lines: list[Line], log: ReadingLog
) -> dict[str, list[Line]]:
    """By date where the year comes first, and otherwise in the order of their first rows."""
    table.use("date", column)
    names: dict[tuple[object, ...], str] = {}
    days: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        if (cell := column.cells[line.at]) is None:
            log.error(line.place("date"), "is missing; every order needs its day")
        else:
            days[names.setdefault(_key(day := day_of(cell)), day)].append(line)
    styles = {_style(day): day for day in reversed(days)}
    styles.pop(None, None)
    if len(styles) > 1:
        usual, odd = sorted(styles.values(), key=lambda day: not _YEAR_FIRST.fullmatch(day))[:2]
        log.error(
            days[odd][0].place("date"),
            f"'{odd}' is written in another way than {usual} in row {days[usual][0].row}, so one"
            " day could count as two; write all dates in one way",
        )
    if _is_of_ordering(column):
        cause = "is taken as the day of delivery, since no other column gives that"
        log.warn("assumed", table.column_place(column), cause)
    order = sorted(days) if all(map(_YEAR_FIRST.fullmatch, days)) else [*days]
    log.note("read", table.column_place(column), f"{len(days):,} days: {some(order, quote='')}")
    return {day: days[day] for day in order}


def _one_of(
    days: dict[str, list[Line]], wanted: str, place: str, log: ReadingLog
) -> dict[str, list[Line]]:
    chosen = {day: lines for day, lines in days.items() if _key(day) == _key(day_of(wanted))}
    if not chosen:
        log.error(
            place, f"has no day '{wanted}', which the setting 'day' names; it has {some(days)}"
        )
    elif len(days) > 1:
        log.note("ignored", place, f"all days but {next(iter(chosen))} are left out, as asked")
    return chosen


def _may_be_one_day(
    table: Table, column: Column, days: int, lines: list[Line], log: ReadingLog
) -> bool:
    """A plan is for one day, so the orders of several must not become one load unasked."""
    column.accounted_for = True
    example = day_of(column.sample()[0])
    cause = f"has {days:,} different days, but a plan is for one"
    remedy = (
        f"'lclrp design' plans them all; or choose one with the setting 'day', such as '{example}',"
        f" or add {advice(table.name, column.heading, IGNORE)}"
    )
    adding = len({line.values.get("id", line) for line in lines}) < len(lines)
    if adding and not _is_of_ordering(column):
        log.error(table.heading_place(column), f"{cause}; {remedy} to add up all")
        return False
    log.warn("doubted", table.column_place(column), f"{cause}, and all rows are used; {remedy}")
    return True


@dataclass
class _DayLog(ReadingLog):
    day: str = ""

    def error(self, place: str, cause: str) -> None:
        super().error(f"on {self.day}, {place}", cause)

    def warn(self, kind: NoteKind, place: str, text: str) -> None:
        # The same words with other names and figures would come again for every day.
        if self.is_first((kind, re.sub(r"'.*|\d[\d,.]*", "", text)[:40])):
            super().warn(kind, place, f"first on {self.day}: {text}")


def log_of_day(day: str, log: ReadingLog) -> ReadingLog:
    """Writes to `log`, naming the day. Each kind of warning comes only for its first day."""
    return _DayLog(log.notes, log.errors, log.topics, day)
