"""The cells of a table's chosen columns as numbers, grouped by the unit that they are in."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from lclrp_instances.codes import Assumed, Converted, Ignored
from lclrp_instances.fields import ORDERS, TIMES, Quantity
from lclrp_instances.sheets.reading.cells import clock
from lclrp_instances.sheets.reading.cells.numbers import degrees, split_unit
from lclrp_instances.sheets.reading.cells.stored import Labelled
from lclrp_instances.sheets.reading.columns.durations import DURATION_FIELDS, DurationReader
from lclrp_instances.sheets.reading.columns.no_value import NoValue
from lclrp_instances.sheets.reading.columns.number_reader import Evidence, NumberReader
from lclrp_instances.sheets.reading.columns.window_columns import WindowReader
from lclrp_instances.sheets.reading.headings.choice import LOADS
from lclrp_instances.sheets.reading.headings.meaning import Certainty
from lclrp_instances.sheets.reading.headings.remarks import counts_backwards, remarks
from lclrp_instances.sheets.reading.log import ReadingLog, some
from lclrp_instances.sheets.reading.quantities import names_of
from lclrp_instances.sheets.reading.records.working_day import works_at_night
from lclrp_instances.sheets.reading.spans import IN_ONE_CELL, SPAN_FIELDS
from lclrp_instances.sheets.reading.tables.table import DEGREES, TEXT_FIELDS, Column, Table
from lclrp_instances.sheets.reading.units.figures import Figures
from lclrp_instances.sheets.reading.units.parse import Unit, remarks_beside, split_heading, unit_of
from lclrp_instances.sheets.reading.units.shapes import GOODS, Shape, fitted, shape_of
from lclrp_instances.sheets.reading.units.words import Measure

TIME_FIELDS = frozenset(names_of(*TIMES))
# An amount below 0 is a credit, which is set against the customer's orders.
_SIGNED = names_of(Quantity.COORDINATE, Quantity.DEGREES, *ORDERS)


def shows_real_time(tables: Iterable[Table]) -> bool:
    """Whether some heading or cell ties the times to hours and minutes."""
    return any(
        field in IN_ONE_CELL
        or clock.heading_unit(column.label)
        or any(map(clock.is_spelt, column.cells))
        for table in tables
        for field, column in table.used.items()
        if field in TIME_FIELDS
    )


def read_values(
    tables: dict[str, Table], evidence: Evidence, real_time: bool, log: ReadingLog
) -> list[Figures]:
    figures = [
        group
        for table in tables.values()
        for group in _read_columns(table, evidence, real_time, log)
    ]
    at_night = False
    for table in (
        tables[name]
        for name in ("depots", "customers", "orders", "vehicle_types")
        if name in tables
    ):
        if table.used.keys() & SPAN_FIELDS:
            WindowReader(table, evidence, real_time, log).read(at_night)
            at_night |= table.name == "depots" and works_at_night(table.times)
    return figures


def _read_columns(
    table: Table, evidence: Evidence, real_time: bool, log: ReadingLog
) -> list[Figures]:
    figures = []
    for field in (name for name in table.used if name not in TEXT_FIELDS):
        for column in (table.used[field], *table.added.get(field, ())):
            in_the_afternoon = field in SPAN_FIELDS and "pm" in remarks(column.label)
            if shape_of(table.name, field) is None and not in_the_afternoon:
                _refuse_rate(table, field, column, log)
            if field in SPAN_FIELDS:
                continue
            numbers = NumberReader(table.grid, column.cells, table.marks, evidence, log)
            if field in DURATION_FIELDS:
                reader = DurationReader(field, column.label, numbers, real_time, log)
                _read_durations(table, field, column, reader, log)
            else:
                groups = _read_numbers(table, field, column, numbers, log)
                if field in DEGREES and counts_backwards(column, field):
                    _turn_round(table, column, log)
                figures += _with_units(table, field, column, groups, log)
    return figures


def _turn_round(table: Table, column: Column, log: ReadingLog) -> None:
    """Degrees west or south are below 0. A cell with a side of its own keeps it."""
    bare = {
        at: value
        for at, (cell, value) in enumerate(zip(column.cells, column.values, strict=True))
        if value and not re.search("[NSEW]", str(cell).upper())
    }
    place = table.column_place(column)
    if any(value < 0 for value in bare.values()):
        cause = "has numbers below 0, so all are taken as they stand, with west and south below 0"
        log.warn(Assumed.UNIT, place, f"{cause}; to settle it, take the side out of the heading")
    elif bare:
        for at, value in bare.items():
            column.values[at] = -value
        first = next(iter(bare.values()))
        log.note(Converted.CONVERTED, place, f"{first:g} is {-first:g}, and the rest likewise")


def _refuse_rate(table: Table, field: str, column: Column, log: ReadingLog) -> None:
    """A time or a count is for one stop or one route, and not for a pallet or a week."""
    for measure in column.unit.per:
        if measure.kind in (*GOODS, "period") and measure.name != "day":
            whole = "one stop" if field == "service_time" else "one day"
            cause = f"'{field}' cannot be per {measure.name}; give it for {whole}"
            log.error(table.heading_place(column), cause)


def _read_durations(
    table: Table, field: str, column: Column, reader: DurationReader, log: ReadingLog
) -> None:
    no_value = NoValue(table, field, column, log)
    known: dict[str, float] = {}
    for row, cell in zip(table.rows, column.cells, strict=True):
        if type(cell) is str and cell in known:
            column.values.append(known[cell])
        elif no_value.is_in(cell):
            column.values.append(no_value.read(cell, row))
        elif (value := reader.read(cell, table.grid.place(row, column.heading))) is None:
            column.values.append(math.nan)
        else:
            column.values.append(value)
            if type(cell) is str:
                known[cell] = value


def _read_numbers(
    table: Table, field: str, column: Column, reader: NumberReader, log: ReadingLog
) -> dict[str, list[int]]:
    """Returns the positions of the numbers by the unit in their cells."""
    groups: dict[str, list[int]] = defaultdict(list)
    shape, values = shape_of(table.name, field), column.values
    no_value = NoValue(table, field, column, log)
    least = -math.inf if field in _SIGNED else 0
    # An export repeats its cells from day to day. One that fails is named in every row.
    known: dict[str, tuple[float, str]] = {}
    for at, cell in enumerate(column.cells):
        value: float | None = cell
        unit = ""
        if type(cell) is str and cell in known:
            value, unit = known[cell]
        elif type(cell) not in (float, int) or not least <= cell < 1e300:
            if no_value.is_in(cell):
                values.append(no_value.read(cell, table.rows[at]))
                continue
            place = table.grid.place(table.rows[at], column.heading)
            value, unit = read_cell(cell, field, shape, reader, place, log)
            if value is not None and value < least:
                log.error(place, f"should be at least 0, not {value:g}")
                value = None
            if value is not None and type(cell) is str:
                known[cell] = value, unit
        values.append(math.nan if value is None else float(value))
        if value is not None:
            groups[unit].append(at)
    return groups


def read_cell(
    cell: Any, field: str, shape: Shape | None, reader: NumberReader, place: str, log: ReadingLog
) -> tuple[float | None, str]:
    """The number, or None after a complaint, and the text of the cell's own unit."""
    digits, text = split_unit(cell)
    if field in DEGREES:
        try:
            if isinstance(cell, str) and (value := degrees(cell, field)) is not None:
                return value, ""
        except ValueError as error:
            log.error(place, str(error))
            return None, ""
        # Degrees have no thousands.
        return reader.read(cell, place, "," if "," in str(cell) else "."), ""
    unit = text and shape and (unit_of(text) or unit_of(text, ask_pint=True))
    # A whole sheet is often formatted as money, weights and all.
    if not unit or (isinstance(cell, Labelled) and shape and fitted(unit, shape) is None):
        return reader.read(cell, place), ""
    if (beside := remarks_beside(text)) and log.is_first((reader, beside)):
        log.warn(Ignored.UNUSED_TEXT, place, f"in '{cell}', '{beside}' changes nothing")
    english = bool(re.search(r"[£$]|GBP|USD|lbs?\b|mi\b|miles?\b|gal", text))
    return reader.read(digits, place, custom="." if english else None), text


def _with_units(
    table: Table, field: str, column: Column, groups: dict[str, list[int]], log: ReadingLog
) -> list[Figures]:
    if (shape := shape_of(table.name, field)) is None:
        return []
    heading_unit = known_unit(column.unit, column.label, field)
    if heading_unit.unknown and groups and not heading_unit.fault:
        cause = f"{some(heading_unit.unknown)} is no unit that lclrp knows, and changes nothing"
        log.warn(Ignored.UNUSED_TEXT, table.column_place(column), cause)
    beside = _unit_columns(table, field, heading_unit)
    own_name = column.certainty <= Certainty.OWN_NAME
    figures = []
    for text, positions in groups.items():
        by_row: dict[tuple[Any, ...], list[int]] = defaultdict(list) if beside else {(): positions}
        for at in positions if beside else ():
            by_row[tuple(other.cells[at] for other in beside)].append(at)
        for cells, rows in by_row.items():
            row, unit = table.rows[rows[0]], heading_unit
            for other, cell in zip(beside, cells, strict=True):
                if cell is not None and (stated := unit_of(str(cell), ask_pint=True)):
                    unit = stated.over(unit)
                elif cell is not None:
                    log.error(
                        table.grid.place(row, other.heading),
                        f"'{cell}' is no unit that lclrp knows",
                    )
            if text:
                unit = (unit_of(text) or unit_of(text, ask_pint=True) or Unit()).over(unit)
            whole = len(groups) == len(by_row) == 1 and not text
            place = table.heading_place(column) if whole else table.grid.place(row, column.heading)
            if (taken := fit(unit, shape, field, place, log)) is not None:
                figures.append(
                    Figures(
                        table.name,
                        field,
                        column.heading,
                        place,
                        taken,
                        own_name,
                        column.values,
                        rows,
                    )
                )
    return figures


def known_unit(unit: Unit, label: str, field: str) -> Unit:
    """With the words that our own list lacks looked up in Pint, or judged by their look."""
    if unit.unknown and unit == split_heading(label)[1]:
        unit = split_heading(label, ask_pint=True)[1]
    word = unit.unknown[0] if len(unit.unknown) == 1 and unit.top is None else ""
    # Goods may be counted in anything. A plural or an abbreviation is such a unit.
    if field in LOADS and word.isalpha() and (word.endswith(("s", "en")) or len(word) <= 3):
        return replace(unit, top=Measure("count", word), unknown=())
    if field.endswith(("_cost", "_price")) and len(word) == 3 and word.upper() in label:
        return (
            replace(unit, top=Measure("money", word.upper()), unknown=())
            if word.isalpha()
            else unit
        )
    return unit


def fit(unit: Unit, shape: Shape, field: str, place: str, log: ReadingLog) -> Unit | None:
    """The unit as the field takes it. None after a complaint."""
    taken = fitted(unit, shape)
    if taken is None:
        cause = unit.fault or f"'{field}' cannot be in '{replace(unit, multiple=1)}'"
        log.error(place, f"{cause}; give it in a unit such as ({shape.example})")
    return taken


def _unit_columns(table: Table, field: str, heading_unit: Unit) -> list[Column]:
    """The columns that give each row's unit for this field, as 'UoM' does for 'Qty'."""
    names = (
        ["unit"] if field in LOADS and not heading_unit.top and not field.endswith("volume") else []
    )
    names += ["currency"] if field.endswith("_cost") else []
    names += ["period"] if field in ("fixed_cost", "standing_cost") and not heading_unit.per else []
    table.applied.update(names)
    return [table.used[name] for name in names if name in table.used]
