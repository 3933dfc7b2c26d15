"""Columns of times, read as hours. A bare number that could mean something else is not let by."""

import contextlib
import datetime
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lclrp_instances.clock import MOST_HOURS, clock_text
from lclrp_instances.instance import Customer, Depot
from lclrp_instances.sheets import times
from lclrp_instances.sheets.cells import Labelled, number
from lclrp_instances.sheets.headings.vocabulary import plain, unit
from lclrp_instances.sheets.log import ReadingLog
from lclrp_instances.sheets.number_reader import NumberReader
from lclrp_instances.sheets.table import Table

TIMES_OF_DAY = ("earliest", "latest")
# For each kind of time, the most hours that a bare number is believed to be.
_BELIEVABLE = dict.fromkeys((*TIMES_OF_DAY, "max_duration"), MOST_HOURS) | {
    "service_time": 4,
    "duration": 12,
}
TIME_FIELDS = frozenset(_BELIEVABLE)


def in_own_unit(table: Table) -> bool:
    """Such times have no midnight."""
    return "latest" in table.used and unit(table.used["latest"].label) == plain(times.OWN_UNIT)


def shows_real_time(tables: Iterable[Table]) -> bool:
    """Whether some heading or cell ties the times to hours and minutes."""
    return any(
        field == "window"
        or times.heading_unit(column.label)
        or any(map(times.is_spelt, column.cells))
        for table in tables
        for field, column in table.used.items()
        if field in TIME_FIELDS or field == "window"
    )


class TimeReader:
    """Reads one column as hours.

    Where nothing else in the file shows real time, doubtful numbers may be in a consistent unit of
    the user's own, and get a warning. Otherwise they are an error.
    """

    def __init__(
        self,
        field: str,
        heading: str,
        cells: Sequence[Any],
        numbers: NumberReader,
        real_time: bool,
        log: ReadingLog,
    ) -> None:
        self._field, self._numbers, self._log = field, numbers, log
        self._unit, self._real_time = times.heading_unit(heading), real_time
        self._dotted = field in TIMES_OF_DAY and _has_dotted_minutes(cells)
        self._refused = False

    def read(self, cell: Any, place: str, mark: str | None = None) -> float | None:
        """None after a complaint."""
        if isinstance(cell, Labelled) and times.is_spelt(spelt := f"{cell:f} {cell.unit}"):
            cell = spelt
        if times.is_spelt(cell):
            try:
                return self._spelt(cell)
            except ValueError as error:
                self._log.error(place, str(error))
                return None
        if (value := self._numbers.read(cell, place, mark)) is None:
            return None
        if self._unit is not None:
            return value if self._unit == times.HOUR else value * self._unit / times.HOUR
        if not self._refused:
            self._question(value, place)
        return value

    def _spelt(self, cell: Any) -> float:
        if self._field in TIMES_OF_DAY:
            return times.time_of_day(cell)
        hours = times.duration(cell)
        colon = isinstance(cell, datetime.time) or re.fullmatch(r"\d+:\d\d", str(cell))
        most = {None: _BELIEVABLE[self._field], times.MINUTE: 0.99}.get(self._unit, hours)
        if colon and hours > most:
            raise ValueError(
                f"{clock_text(hours)} could be hours and minutes, or minutes and seconds; write the"
                " unit in the cell, like 15 min"
            )
        return hours

    def _question(self, value: float, place: str) -> None:
        advice = "put (h) or (min) in the heading"
        if self._field == "duration":
            advice += ", or in the corner of a square table"
        if self._field in TIMES_OF_DAY:
            advice = f"write it like 08:30, or {advice}"
        doubt = None
        if value > _BELIEVABLE[self._field]:
            doubt = "is a lot of hours"
        elif self._dotted and value % 0.25:
            doubt = "could be hours and minutes, or hours with decimals"
        elif self._field in TIMES_OF_DAY and 0 < value < 1:
            doubt = "could be hours, or Excel's share of a day"
        if doubt and self._real_time:
            self._log.error(place, f"{value:g} has no unit, and {doubt}; {advice}")
            self._refused = True
        elif doubt or (self._field in ("service_time", "duration") and value >= 1):
            cause = f"{value:g} has no unit, and was read as hours, like the rest of its column"
            if self._log.is_first(self):
                self._log.warn("assumed", place, f"{cause}; {advice}")


def _has_dotted_minutes(cells: Sequence[Any]) -> bool:
    """Whether all decimals could be minutes, as in 8.30 and 16.45."""
    minutes = set()
    for cell in cells:
        with contextlib.suppress(ValueError):
            minutes.add(round(number(cell, None) % 1 * 100, 6))
    return minutes <= set(range(0, 60, 5))


def settle_window(
    table: Table,
    row: int,
    record: Mapping[str, Any],
    values: dict[str, Any],
    log: ReadingLog,
) -> None:
    """Give `values` the window of one row, from one column or two, and past midnight if need be."""
    column = "window" if "window" in record else "latest"
    place = table.place(row, column)
    try:
        if "window" in record:
            if record.keys() & TIMES_OF_DAY:
                raise ValueError("the row has a window in other columns too; keep one of them")
            values["earliest"], latest = times.window(record["window"])
            values |= {} if latest is None else {"latest": latest}
        start, end = values.get("earliest"), values.get("latest")
        if start is None or end is None or end < 0:
            return
        own_unit = in_own_unit(table)
        # 00:00 to 00:00 is how a whole day is often written.
        whole_day = start == end == 0 and (column == "window" or times.is_spelt(record[column]))
        if whole_day or (end < start and not own_unit):
            values["latest"] = times.past_midnight(start, end)
            if end and log.is_first("night"):
                hours = f"{clock_text(start)} to {clock_text(end)}"
                cause = f"{hours} was read as past midnight, like any other such window"
                log.warn("assumed", place, cause)
    except ValueError as error:
        log.error(place, str(error))
        values["latest"] = math.nan


def on_the_night_shift(
    customers: Sequence[Customer], depots: Sequence[Depot], log: ReadingLog
) -> list[Customer]:
    """Where depots open in the evening and close the next day, 01:00 to 03:00 is on that day."""
    opens = min((depot.earliest for depot in depots), default=0.0)
    closes = max((depot.latest or 0.0 for depot in depots), default=0.0)
    moved = []
    for customer in customers:
        latest = customer.latest
        if latest is not None and latest < opens < 24 and customer.earliest + 24 < closes:
            cause = (
                "closes before any depot opens, so its window, like any other such, is a day later"
            )
            if log.is_first("next day"):
                log.warn("assumed", f"customer '{customer.id}'", cause)
            earliest = customer.earliest and customer.earliest + 24
            customer = customer.replace(earliest=earliest, latest=latest + 24)
        moved.append(customer)
    return moved
