"""The columns of a driver's day whose field depends on their cells, or on their neighbours."""

import re
from typing import Any

from lclrp_instances.codes import Assumed
from lclrp_instances.sheets.reading.cells.numbers import is_numeric
from lclrp_instances.sheets.reading.headings.guesses import share_read, spelt_window
from lclrp_instances.sheets.reading.headings.meaning import Certainty, Meaning, meaning_of
from lclrp_instances.sheets.reading.headings.remarks import remarks
from lclrp_instances.sheets.reading.headings.tariffs import WHOLE, tariff_parts
from lclrp_instances.sheets.reading.headings.vocabulary import plain
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.spans import FURTHER, MAIN
from lclrp_instances.sheets.reading.tables.table import Column, Table
from lclrp_instances.sheets.reading.units.parse import Unit, folded

_ORDINALS = {
    number: re.compile(rf"(?<![a-z\d])(?:{words})(?![a-z\d])|(?<=[a-z]){number}(?![a-z\d])")
    for number, words in (
        (1, "1|1st|first|am|morning|vormittags?|matin"),
        (2, "2|2nd|second|pm|afternoon|nachmittags?|apres.midi"),
        (3, "3|3rd|third|evening"),
    )
}
_LIKE_HOURS = ("max_duration", "time_cost", "available")
_BREAK_AFTER = re.compile(
    r"(.+?) (?:break )?(?:after|every|per) (\d.*?)(?: (?:of )?(?:work|driving))?", re.IGNORECASE
)
_TRIPS = re.compile(r"(?:up to |max\.? ?|1 ?(?:-|to) ?)?(\d+) ?(?:x|trips?|runs?)?", re.IGNORECASE)


def tell_day_columns_apart(table: Table, log: ReadingLog) -> None:
    """Before any column is chosen."""
    free = [c for c in table.columns if c.certainty != Certainty.MAPPED and not c.accounted_for]
    if table.name == "vehicle_types":
        for column in free:
            _of_the_fleet(table, column)
    elif table.name in ("customers", "orders"):
        for column in free:
            _of_customers(table, column, log)
        _number_windows(table, free)


def _guess(field: str, unit: Unit | None = None) -> Meaning:
    return Meaning(field, Certainty.SYNONYM, 0, unit or Unit(), guessed=True)


def _of_customers(table: Table, column: Column, log: ReadingLog) -> None:
    if column.field == "window" and remarks(column.label)[:1] == ["closed"]:
        column.meaning = _guess("closure")
    elif column.field == "earliest" and "ready" in folded(column.label):
        # It opens a window in Solomon's files. Beside a whole window, it is that of the goods.
        windows = [other.cells for other in table.candidates("window")]
        both = (
            None not in row for cells in windows for row in zip(cells, column.cells, strict=True)
        )
        if any(both) and not table.candidates("latest"):
            column.meaning = _guess("release", column.unit)
    elif column.meaning and column.field in WHOLE:
        _split_tariff(table, column, column.meaning, log)


def _split_tariff(table: Table, column: Column, whole: Meaning, log: ReadingLog) -> None:
    """Each part of a tariff that the cells name gets a column, so no price is taken for a rate."""
    rows = [{} if c is None else tariff_parts(column.label, whole, c) for c in column.cells]
    # Words like 'no' go with the first part that has a figure.
    found = [*dict.fromkeys(m for row in rows for m, cell in row.items() if is_numeric(cell))]
    cells: dict[Meaning, list[Any]] = {meaning: [None] * len(rows) for meaning in found}
    for at, row in enumerate(rows if found else ()):
        for meaning, cell in row.items():
            cells[meaning if meaning in cells else found[0]][at] = cell
    for meaning in found[1:]:
        table.columns.append(
            Column(column.heading, column.label, column.index, meaning, cells[meaning])
        )
    if found:
        column.meaning, column.cells = found[0], cells[found[0]]
    bare = [row[whole] for row in rows if [*row] == [whole] and is_numeric(row[whole])]
    if bare and len(found) > 1:
        cause = f"'{bare[0]}' is taken as for the whole order, though other cells are rates"
        log.warn(Assumed.UNIT, table.column_place(column), f"{cause}; give a rate its unit")


def _of_the_fleet(table: Table, column: Column) -> None:
    cells = column.sample()
    has_windows = share_read(spelt_window, cells) > 0.5
    if has_windows and _may_be_hours(column):
        column.meaning = _guess("window")
    elif column.field == "speed" and cells and all(str(cell).endswith("%") for cell in cells):
        column.meaning = _guess("speed_factor")
    elif column.field == "max_trips":
        counts = (_TRIPS.fullmatch(cell) if type(cell) is str else None for cell in column.cells)
        column.cells = [n[1] if n else c for n, c in zip(counts, column.cells, strict=True)]
    elif column.field == "break_time" and has_windows:
        # A break at a fixed time is not modelled.
        column.meaning = None
    elif column.field == "break_time" and not table.candidates("break_after"):
        # As in '45 min after 4.5 h'.
        found = [_BREAK_AFTER.fullmatch(str(cell)) for cell in column.cells]
        if any(found):
            after = [both and both[2] for both in found]
            column.cells = [b[1] if b else c for b, c in zip(found, column.cells, strict=True)]
            meaning = _guess("break_after")
            table.columns.append(Column(column.heading, "", column.index, meaning, after))


def _may_be_hours(column: Column) -> bool:
    """Under 'Available' or 'Max shift', '8-10' is a range of numbers, and '08:00-10:00' is not."""
    name = plain(column.label)
    if column.unit.per or not (column.field in _LIKE_HOURS or name == "hours"):
        return False
    on_the_clock = any(re.search(r":|[ap]m", str(cell).lower()) for cell in column.sample())
    return on_the_clock or ("max" not in name and bool(re.search("hours|shift|schicht", name)))


def _number_windows(table: Table, columns: list[Column]) -> None:
    """'Closes (pm)' is the end of a second window only beside the end of a first."""
    found: dict[Column, tuple[int, str]] = {}
    units: dict[Column, Unit] = {}
    for column in (c for c in columns if c.field in (None, *MAIN.fields)):
        for number, pattern in _ORDINALS.items():
            rest, count = pattern.subn(" ", folded(column.label))
            if count == 1:
                # 'Morning' alone may head a window.
                base = meaning_of(table.name, rest if re.search(r"\w", rest) else "window")
                if base and base.field in MAIN.fields:
                    found[column] = number, base.field
                    # The whole heading's would have 'pm' as 'per month'.
                    units[column] = base.unit
    unnumbered = {column.field for column in columns if column not in found}
    firsts = unnumbered | {field for number, field in found.values() if number == 1}
    for column, (number, field) in found.items():
        if number > 1 and firsts & {field, "window"}:
            further = FURTHER[number].fields[MAIN.fields.index(field)]
            column.meaning = _guess(further, units[column])
        elif number == 1 and column.meaning is None:
            column.meaning = _guess(field)
    if table.candidates("latest_2") and not table.candidates("earliest_2", "closure_start"):
        # As in 'Opens', 'Closes', 'Reopens' and 'Closes 2'.
        for column in (c for c in columns if c.field == "closure_end"):
            column.meaning = _guess("earliest_2", column.unit)
