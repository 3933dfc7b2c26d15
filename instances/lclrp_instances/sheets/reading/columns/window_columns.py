"""The time windows of a table, and its other times of day, all read by one convention."""

import datetime
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from lclrp_instances.clock import MOST_HOURS, clock_text
from lclrp_instances.codes import Assumed, Converted
from lclrp_instances.sheets.reading.cells import clock, dates
from lclrp_instances.sheets.reading.cells.clock import DECIMAL, DOTTED, MINUTES, NOTATIONS, Time
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.cells.conventions import Choice, choose
from lclrp_instances.sheets.reading.cells.numbers import is_numeric
from lclrp_instances.sheets.reading.cells.windows import (
    Ends,
    date_for_a_time,
    is_always,
    says_there_is_none,
    stored_windows,
    windows,
)
from lclrp_instances.sheets.reading.cells.words import Absence, absence
from lclrp_instances.sheets.reading.columns.durations import as_typed
from lclrp_instances.sheets.reading.columns.number_reader import Evidence, NumberReader
from lclrp_instances.sheets.reading.columns.row_times import FAILED, Timed, row_times
from lclrp_instances.sheets.reading.columns.twelve_hours import TwelveHours, has_half
from lclrp_instances.sheets.reading.headings.meaning import Certainty, Meaning
from lclrp_instances.sheets.reading.headings.remarks import half_of_day
from lclrp_instances.sheets.reading.headings.vocabulary import plain, unit
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.spans import (
    CLOSURE,
    FURTHER,
    IN_ONE_CELL,
    LISTED,
    MAIN,
    SPAN_FIELDS,
    SPANS,
    Span,
)
from lclrp_instances.sheets.reading.tables.table import Column, Table
from lclrp_instances.sheets.reading.units.parse import Unit
from lclrp_instances.sites import Window

_ADVICE = "write it like 08:30, or put (h) or (min) in the heading"
_LONGEST_NIGHT = 12


def in_own_unit(table: Table, fields: Iterable[str]) -> bool:
    """Such times have no midnight."""
    columns = (table.used[field] for field in fields if field in table.used)
    return any(unit(column.label) == plain(clock.OWN_UNIT) for column in columns)


class _Written(NamedTuple):
    """One window, closure or time of a row. `fields` are those of its one or two cells."""

    span: Span
    fields: tuple[str, ...]
    ends: Ends
    stored: tuple[Window, ...] | None = None


class WindowReader:
    """Fills in `table.times`. A time with a date is counted from the start of the calendar.

    Unless `real_time` ties them to the clock, bare numbers are taken as they stand.
    """

    def __init__(self, table: Table, evidence: Evidence, real_time: bool, log: ReadingLog) -> None:
        self._table, self._real_time, self._log = table, real_time, log
        self._columns = {field: table.used[field] for field in SPAN_FIELDS if field in table.used}
        self._spans = [span for span in SPANS if self._columns.keys() & span.fields]
        self._in_cells = bool(self._columns.keys() & {*IN_ONE_CELL} - {CLOSURE.whole})
        self._has_more = FURTHER[2] in self._spans
        self._own_unit = in_own_unit(table, self._columns.keys() - {"window"})
        self._numbers = {
            field: NumberReader(table.grid, column.cells, table.marks, evidence, log)
            for field, column in self._columns.items()
        }
        self._units = {field: clock.heading_unit(c.label) for field, c in self._columns.items()}
        # Where each time is first written.
        self._places: dict[Time, str] = {}

    def read(self, at_night: bool) -> None:
        """`at_night` says that the depots work in the small hours."""
        table = self._table
        rows = [*self._all_ends()]
        notation = self._choose_notation()
        order = choose({t: t.date.readings for t in self._places if t.date}, dates.ORDERS)
        days_of: dict[Time | None, datetime.date] = {
            time: order.value(time.date.readings) for time in self._places if time.date
        }
        self._mind_dates(days_of)
        hours = {time: notation.value(time.hours) for time in self._places}
        halves = TwelveHours((each.ends for row in rows for each in row or ()), hours, at_night)
        days: list[datetime.date | None] = []
        for at, row in enumerate(rows):
            timed = [*self._timed(at, row or [], halves, days_of)]
            dated = (t.midnight for t in timed if t.midnight and t.span.role == "windows")
            days.append(next((datetime.date.fromordinal(int(m) // 24) for m in dated), None))
            times = FAILED if row is None else row_times(timed, table.name, self._log)
            stored = next((written.stored for written in row or () if written.stored), None)
            table.times.append(times | {"windows": stored} if stored else times)
        halves.report(self._log)
        self._offer_days(days)

    def _timed(
        self,
        at: int,
        row: list[_Written],
        halves: TwelveHours,
        days_of: dict[Time | None, datetime.date],
    ) -> Iterator[Timed]:
        table, first = self._table, None
        for span, fields, ends, _ in (written for written in row if not written.stored):
            opens, closes = map(days_of.get, ends)
            place = table.place(table.rows[at], fields[-1] if ends[1] else fields[0])
            cells = [self._columns[f].cells[at] if f in self._columns else None for f in fields]
            after = first if span.role in ("windows", "closure") else None
            start, end = halves.settle(ends, cells, place, after, span is CLOSURE)
            first = first or start
            if opens and closes and end is not None:
                end += 24 * (closes - opens).days
            try:
                end = self._end(start, end, ends[1], len(fields) == 1, place)
            except ValueError as error:
                self._log.error(place, str(error))
                end = math.nan
            day = opens or closes
            yield Timed(span, start, end, 24 * day.toordinal() if day else 0, place)

    def _all_ends(self) -> Iterator[list[_Written] | None]:
        """An export repeats its windows from day to day. One that fails is named in every row."""
        known: dict[tuple[Any, ...], list[_Written] | None] = {}
        for at, cells in enumerate(zip(*(c.cells for c in self._columns.values()), strict=True)):
            if not all(cell is None or type(cell) is str for cell in cells):
                yield self._row(at)
                continue
            if known.get(cells) is None:
                known[cells] = self._row(at)
            yield known[cells]

    def _row(self, at: int) -> list[_Written] | None:
        """None after a complaint."""
        spans = [self._span(span, at) for span in self._spans]
        if None in spans:
            return None
        return [each for span in spans for each in span or () if any(each.ends) or each.stored]

    def _span(self, span: Span, at: int) -> list[_Written] | None:
        columns = {field: self._columns[field] for field in span.fields if field in self._columns}
        cells = {f: c.cells[at] for f, c in columns.items() if c.cells[at] is not None}
        found: list[_Written] = []
        ends: dict[str, Time | None] = {}
        failed = False
        for field, cell in cells.items():
            place = self._table.place(self._table.rows[at], field)
            try:
                if absence(cell) is Absence.UNKNOWN:
                    if self._log.is_first((self._columns[field], "unknown")):
                        cause = f"'{cell}' is no time, and sets no limit, like any other such cell"
                        self._log.warn(Assumed.NO_VALUE, place, cause)
                elif span not in (MAIN, LISTED) and says_there_is_none(cell):
                    continue
                elif field != span.whole:
                    ends[field] = self._in_its_half(field, self._time(field, cell, place))
                elif len(cells) > 1:
                    raise ValueError("the row has a window in other columns too; keep one of them")
                else:
                    found = self._in_one_cell(span, cell)
            except ValueError as error:
                failed = True
                if error.args:
                    self._log.error(place, str(error))
            for time in filter(None, (*ends.values(), *(t for each in found for t in each.ends))):
                self._places.setdefault(time, place)
        if ends:
            fields = span.start, span.end
            found = [_Written(span, fields, (ends.get(span.start), ends.get(span.end)))]
        return None if failed else found

    def _in_one_cell(self, span: Span, cell: Any) -> list[_Written]:
        size, fields = clock.seconds_in(unit(self._columns[span.whole].label)), (span.whole,)
        if span is LISTED and self._units[span.whole] == clock.HOUR:
            if stored := stored_windows(cell):
                return [_Written(span, fields, (None, None), stored)]
            if self._own_unit and not is_always(cell):
                raise ValueError("in a unit of your own, write windows like [80, 120], [140, 180]")

        def in_its_unit(time: Time | None) -> Time | None:
            if time and size == clock.MINUTE and time.text.isdecimal():
                return clock.exact(time.text, int(time.text) / clock.MINUTE)
            return time

        found, closure = windows(cell, size == clock.HOUR)
        if len(found) > 1 and span is CLOSURE:
            raise ValueError("has several closures; give the windows between them in one cell")
        if closure and (span is CLOSURE or self._table.name not in ("customers", "orders")):
            raise ValueError("has a closure within it, which only a customer's window may have")
        spans = [*((span, ends) for ends in found), *([(CLOSURE, closure)] if closure else [])]
        return [_Written(own, fields, (in_its_unit(a), in_its_unit(z))) for own, (a, z) in spans]

    def _in_its_half(self, field: str, time: Time | None) -> Time | None:
        """Under `Closes (pm)`, 5 and 05:00 are both 17:00."""
        half = half_of_day(self._columns[field].label)
        if not (time and half) or has_half(time):
            return time
        hours = {
            notation: reading._replace(value=reading.value % 12 + (12 if half == "pm" else 0))
            for notation, reading in time.hours.items()
            # A morning ends at noon.
            if 1
            <= reading.value
            < (12 if half == "am" and field == "latest" and self._has_more else 13)
        }
        return replace(time, text=f"{time.text} {half}", hours=time.hours | hours, unmarked=False)

    def _time(self, field: str, cell: Any, place: str) -> Time | None:
        if is_always(cell):
            return None
        size, own = self._units[field], self._own_unit
        cell = as_typed(cell, MOST_HOURS, place, self._log)
        on_the_clock = self._real_time and size in (None, clock.HOUR) and not own
        if clock.is_spelt(cell) and not (is_numeric(cell) and size not in (None, clock.HOUR)):
            return clock.time_of_day(cell, size == clock.HOUR)
        if (value := self._numbers[field].read(cell, place)) is None:
            raise ValueError
        if value < 0:
            raise ValueError(f"should be at least 0, not {value:g}")
        if self._real_time and not own and (instant := clock.of_timestamp(value)):
            return replace(instant, text=identifier(cell))
        if on_the_clock and size and value % 1:
            return clock.exact(value, value)
        if on_the_clock:
            try:
                return clock.time_of_day(cell, size == clock.HOUR)
            except ValueError:
                if size is None:
                    raise ValueError(f"{cell} has no unit, and is no time; {_ADVICE}") from None
        elif size is None and not (value == 0 or 1 <= value <= MOST_HOURS):
            cause = f"{value:g} has no unit, and was read as hours, like the rest of its column"
            if self._log.is_first(self._columns[field]):
                self._log.warn(Assumed.TIME, place, f"{cause}; {_ADVICE}")
        return clock.exact(
            value, value if size in (None, clock.HOUR) else value * size / clock.HOUR
        )

    def _choose_notation(self) -> Choice[Time]:
        # Between two times, 8.25 is more often 08:25 than 08:15.
        preferred = (DOTTED, *NOTATIONS) if self._in_cells else NOTATIONS
        choice = choose({time: time.hours for time in self._places}, preferred)
        bare = [time for time in self._places if len(time.hours) < len(NOTATIONS)]
        for time in bare:
            value, dotted = choice.value(time.hours), time.hours.get(DOTTED)
            as_decimal = DECIMAL in time.hours and value == time.hours[DECIMAL].value
            if MINUTES in time.hours and value and value == time.hours[MINUTES].value:
                cause = f"{time.text} has no unit, and could be {MINUTES}; {_ADVICE}"
            elif as_decimal and 0 < value < 1 and not self._in_cells:
                cause = f"{time.text} has no unit, and could be hours, or Excel's share of a day"
                cause += f"; {_ADVICE}"
            else:
                if as_decimal and dotted and dotted.likely and dotted.value != value:
                    choice = Choice(choice.convention, choice.misfit, DOTTED, time)
                continue
            self._log.error(self._places[time], cause)
            return choice
        odd = [t for t in bare if choice.convention != DECIMAL and DECIMAL not in t.hours]
        odd += [
            t for t in bare if DECIMAL in t.hours and t.hours[DECIMAL][0] != choice.value(t.hours)
        ]
        # A workbook shows 8.30 as 8.3, but so might someone write 08:18.
        if choice.convention == DOTTED and odd and all(time.text[-2] in ".," for time in odd):
            choice = Choice(DOTTED, choice.misfit, DECIMAL, odd[0])
        if time_in_doubt := choice.misfit or choice.witness:
            self._ask(time_in_doubt, choice)
        elif odd:
            hours = clock_text(choice.value(odd[0].hours))
            cause = f"'{odd[0].text}' is {hours}, and the rest likewise"
            self._log.note(Converted.CONVERTED, self._places[odd[0]], cause)
        return choice

    def _ask(self, time: Time, choice: Choice[Time]) -> None:
        cause = f"'{time.text}' is read as {clock_text(choice.value(time.hours))}"
        if choice.misfit or choice.rival is None:
            cause += f", though other times are {choice.convention}"
        else:
            other = clock_text(time.hours[choice.rival].value)
            cause += f", like the rest, but as {choice.rival} it would be {other}"
        self._log.warn(Assumed.TIME, self._places[time], f"{cause}; write all times like 08:30")

    def _mind_dates(self, days: dict[Time | None, datetime.date]) -> None:
        dated = [time for time in self._places if time.date]
        if dated and not any(time.hours[DECIMAL].value for time in dated):
            for time in dated:
                self._log.error(self._places[time], date_for_a_time(days[time]))
        zones = {time.zone.strip("+-0:zutcgm"): time for time in reversed(dated) if time.zone}
        if len(zones) > 1 or "" in zones:
            time = zones.get("") or next(iter(zones.values()))
            cause = (
                f"'{time.text}' is taken as {clock_text(time.hours[DECIMAL].value)}, since no time"
                " zone is converted; if the local clock differs, write local times"
            )
            self._log.warn(Assumed.TIME, self._places[time], cause)

    def _end(
        self, start: float | None, end: float | None, written: Time | None, whole: bool, place: str
    ) -> float | None:
        """Past midnight if need be. `whole` says that one cell holds the window."""
        if end is None or written is None or self._own_unit:
            return end
        # 00:00 is how the end of a day is often written.
        if end == 0 and (start or whole or clock.is_spelt(written.text)) and (start or 0) < 24:
            return 24.0
        if start is None or end >= start:
            return end
        # Two columns may have been swapped, and 17-8 may be a slip for 17-18.
        plainly = whole and end < 12 and not written.unmarked
        if not (12 < start < 24 and (plainly or end + 24 - start <= _LONGEST_NIGHT)):
            later = (
                f"{clock_text(end + 12)} for the afternoon, or " if start < end + 12 < 24 else ""
            )
            raise ValueError(
                f"the window ends at {clock_text(end)}, before it starts at {clock_text(start)};"
                f" write {later}{clock_text(end + 24)} for the next day"
            )
        if self._log.is_first("night"):
            hours = f"{clock_text(start)} to {clock_text(end)}"
            cause = f"{hours} was read as past midnight, like any other such window"
            self._log.warn(Assumed.NIGHT_WINDOW, place, cause)
        self._table.overnight.add((start, end + 24))
        return end + 24

    def _offer_days(self, days: list[datetime.date | None]) -> None:
        """Dates in the windows are the days of the orders, unless a column gives those."""
        table = self._table
        table.has_dated_windows = any(days)
        if (
            table.name in ("customers", "orders")
            and all(days)
            and days
            and not table.candidates("date")
        ):
            source, meaning = (
                next(iter(self._columns.values())),
                Meaning("date", Certainty.SYNONYM, 0, Unit()),
            )
            table.columns.append(Column(source.heading, "date", source.index, meaning, [*days]))
