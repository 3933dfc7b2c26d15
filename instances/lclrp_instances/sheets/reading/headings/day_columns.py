"""The columns of a driver's day whose field depends on their cells, or on their neighbours."""

import re

from lclrp_instances.sheets.reading.cells.numbers import split_unit
from lclrp_instances.sheets.reading.headings.guesses import share_read, spelt_window
from lclrp_instances.sheets.reading.headings.meaning import Certainty, Meaning, meaning_of
from lclrp_instances.sheets.reading.headings.remarks import remarks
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
_BREAK_AFTER = re.compile(r"(.+?) (?:break )?(?:after|every) (.+)", re.IGNORECASE)


def tell_day_columns_apart(table: Table) -> None:
    """Before any column is chosen."""
    free = [c for c in table.columns if c.certainty != Certainty.MAPPED and not c.accounted_for]
    if table.name == "vehicle_types":
        for column in free:
            _of_the_fleet(table, column)
    elif table.name in ("customers", "orders"):
        for column in free:
            _of_customers(table, column)
        _number_windows(table, free)


def _guess(field: str, unit: Unit | None = None) -> Meaning:
    return Meaning(field, Certainty.SYNONYM, 0, unit or Unit(), guessed=True)


def _of_customers(table: Table, column: Column) -> None:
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
    elif column.meaning and column.field in ("carrier_cost", "carrier_co2"):
        # The cells may say which part of a tariff they are.
        unit = next(filter(None, (split_unit(cell)[1] for cell in column.sample(20))), "")
        if meant := meaning_of(table.name, f"{column.label} ({unit})"):
            column.meaning = column.meaning._replace(field=meant.field)


def _of_the_fleet(table: Table, column: Column) -> None:
    has_windows = share_read(spelt_window, column.sample()) > 0.5
    if has_windows and column.field in ("max_duration", "time_cost") and not column.unit.per:
        column.meaning = _guess("window")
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


def _number_windows(table: Table, columns: list[Column]) -> None:
    """'Closes (pm)' is the end of a second window only beside the end of a first."""
    found: dict[Column, tuple[int, str]] = {}
    for column in (c for c in columns if c.field in (None, *MAIN.fields)):
        for number, pattern in _ORDINALS.items():
            rest, count = pattern.subn(" ", folded(column.label))
            if count == 1:
                # 'Morning' alone may head a window.
                base = meaning_of(table.name, rest if re.search(r"\w", rest) else "window")
                if base and base.field in MAIN.fields:
                    found[column] = number, base.field
    plain = {column.field for column in columns if column not in found}
    firsts = plain | {field for number, field in found.values() if number == 1}
    for column, (number, field) in found.items():
        if number > 1 and firsts & {field, "window"}:
            further = FURTHER[number].fields[MAIN.fields.index(field)]
            column.meaning = _guess(further, column.unit)
        elif number == 1 and column.meaning is None:
            column.meaning = _guess(field)
