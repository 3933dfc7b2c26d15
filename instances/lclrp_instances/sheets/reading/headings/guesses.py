"""Columns whose headings only suggest a field, and whose cells have to bear that out."""

import re
from collections.abc import Callable
from typing import Any

from lclrp_instances.sheets.reading.cells import clock, dates
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.cells.days import LABEL, day_of
from lclrp_instances.sheets.reading.cells.numbers import is_numeric
from lclrp_instances.sheets.reading.cells.windows import is_always, says_there_is_none, windows
from lclrp_instances.sheets.reading.cells.words import absence
from lclrp_instances.sheets.reading.headings.meaning import Certainty, Meaning
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.spans import IN_ONE_CELL, MAIN, SPAN_FIELDS
from lclrp_instances.sheets.reading.tables.table import Column, Table
from lclrp_instances.sheets.reading.trials import is_later_field
from lclrp_instances.sheets.reading.units.parse import Unit, folded

_RIVALS = {
    "earliest": ("earliest", "window"),
    "latest": ("latest", "window"),
    "window": ("window", "earliest", "latest"),
    "service_time": ("service_time",),
    "capacity": ("capacity",),
}


def share_read(grammar: Callable[[Any], object], cells: list[Any]) -> float:
    """Of the cells that say something, the share that this grammar reads."""

    def reads(cell: Any) -> bool:
        try:
            return bool(grammar(cell))
        except ValueError:
            return False

    said = [cell for cell in cells if not (absence(cell) or is_always(cell))]
    return sum(map(reads, said)) / len(said) if said else 0.0


def spelt_time(cell: Any) -> bool:
    """A date alone is none."""
    time = clock.time_of_day(cell) if clock.is_spelt(cell) else None
    return time is not None and (not time.date or any(r.value for r in time.hours.values()))


def spelt_window(cell: Any) -> bool:
    found, closure = windows(cell)
    return bool(closure) or any(any(ends) for ends in found)


def judge_guesses(table: Table, log: ReadingLog) -> None:
    """Takes the meaning from each guess that has a surer rival, or that its cells belie."""
    _due_dates(table)
    for column in table.columns:
        meaning = column.meaning
        if meaning is None or not (meaning.guessed or _is_later(table, meaning)):
            continue
        rivals = table.candidates(*_RIVALS.get(meaning.field, ()))
        # A capacity in m3 leaves room for one by weight.
        rivals = [c for c in rivals if not c.unit.top or c.unit.top.kind in ("mass", "time")]
        outdone = any(c.meaning and not c.meaning.guessed and c.sample() for c in rivals)
        if meaning.guessed and (outdone or not _is_borne_out(column, meaning.field)):
            column.meaning = None
        elif not log.may_guess(table.column_place(column), meaning.field):
            column.meaning, column.accounted_for = None, True


def _is_later(table: Table, meaning: Meaning) -> bool:
    if meaning.certainty == Certainty.MAPPED or not is_later_field(table.name, meaning.field):
        return False
    # With no other fixed cost, a lease was always read, and the fleet would be free without it.
    return meaning.field != "standing_cost" or any(
        column.sample() for column in table.candidates("fixed_cost")
    )


def _is_borne_out(column: Column, field: str) -> bool:
    cells = column.sample()
    if field in SPAN_FIELDS and field not in MAIN.fields:
        cells = [cell for cell in cells if not says_there_is_none(cell)]
    if field in IN_ONE_CELL:
        return share_read(spelt_window, cells) > 0.5
    if field in SPAN_FIELDS:
        # 'From' and 'To' with numbers under them may be anything.
        words = r"time|window|tw|due|hour|zeit|shift|(open|clos).*(\d|am|pm|morning|noon)"
        named = re.search(words, folded(column.label)) or column.unit
        numbers = bool(named) and share_read(is_numeric, cells) > 0.5
        return numbers or share_read(spelt_time, cells) > 0.5
    if field == "date":
        return share_read(lambda cell: day_of(cell).style != LABEL, cells) > 0.5
    return bool(cells)


def _due_dates(table: Table) -> None:
    """Beside a ready time, Solomon's 'due date' is the end of the window."""
    for column in table.candidates("date"):
        cells = column.sample()
        if column.certainty == Certainty.MAPPED or "due" not in folded(column.label):
            continue

        def is_undated(cell: Any) -> bool:
            return not clock.time_of_day(cell).date

        def is_no_date(cell: Any) -> bool:
            return is_numeric(cell) and not dates.date(identifier(cell))

        timed = share_read(spelt_time, cells) > 0.5
        paired = table.candidates("earliest") and (timed or share_read(is_no_date, cells) > 0.5)
        if paired or (timed and share_read(is_undated, cells) > 0.5):
            column.meaning = Meaning("latest", Certainty.SYNONYM, 0, Unit(), guessed=True)
