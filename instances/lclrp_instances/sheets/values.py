"""The cells of a table's chosen columns as numbers, grouped by the unit that they are in."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from lclrp_instances.sheets.cells import Labelled, degrees, split_unit
from lclrp_instances.sheets.headings.choice import LOADS
from lclrp_instances.sheets.headings.meaning import Certainty
from lclrp_instances.sheets.headings.vocabulary import plain
from lclrp_instances.sheets.log import ReadingLog, some
from lclrp_instances.sheets.number_reader import NumberReader
from lclrp_instances.sheets.table import DEGREES, TEXT_FIELDS, Column, Table
from lclrp_instances.sheets.time_columns import TIME_FIELDS, TimeReader
from lclrp_instances.sheets.times import means_no_limit
from lclrp_instances.sheets.units.figures import Figures
from lclrp_instances.sheets.units.parse import Unit, split_heading, unit_of
from lclrp_instances.sheets.units.shapes import FUEL_RATES, GOODS, Shape, fitted, shape_of
from lclrp_instances.sheets.units.words import Measure

_UNLIMITED = {"unlimited", "inf", "none", "nolimit", "-"}
# As accounting formats show it.
_DASH_IS_ZERO = {
    *("delivery", "pickup", "delivery_volume", "pickup_volume", "service_time", "co2"),
    *("fixed_cost", "distance_cost", "time_cost", "handling_cost", "handling_co2"),
}
_MAY_BE_UNLIMITED = {
    "depots": ("capacity", "available"),
    "vehicle_types": ("available", "max_distance", "volume", "max_duration"),
}
_SIGNED = ("x", "y", "lat", "lon")


@dataclass(frozen=True)
class Evidence:
    """What the rest of the workbook says about how to read a number.

    `marks` has the decimal marks of its numbers, and `degree_marks` the commas of its degrees.
    """

    decimal: str
    marks: set[str]
    degree_marks: set[str]
    real_time: bool


def read_values(table: Table, evidence: Evidence, log: ReadingLog) -> list[Figures]:
    figures = []
    for field in (name for name in table.used if name not in TEXT_FIELDS):
        for column in (table.used[field], *table.added.get(field, ())):
            marks = [table.marks_of(column), table.marks(), evidence.marks, evidence.degree_marks]
            numbers = NumberReader(table.grid, [set(evidence.decimal), *marks], log)
            if shape_of(table.name, field) is None:
                _refuse_rate(table, field, column, log)
            if field in TIME_FIELDS:
                _read_times(table, field, column, numbers, evidence, log)
            else:
                groups = _read_numbers(table, field, column, numbers, log)
                figures += _with_units(table, field, column, groups, log)
    return figures


def _refuse_rate(table: Table, field: str, column: Column, log: ReadingLog) -> None:
    """A time or a count is for one stop or one route, and not for a pallet or a week."""
    for measure in column.unit.per:
        if measure.kind in (*GOODS, "period") and measure.name != "day":
            whole = "one stop" if field == "service_time" else "one day"
            cause = f"'{field}' cannot be per {measure.name}; give it for {whole}"
            log.error(table.heading_place(column), cause)


def _is_unlimited(table: Table, field: str, cell: Any) -> bool:
    return field in _MAY_BE_UNLIMITED.get(table.name, ()) and (plain(cell) or cell) in _UNLIMITED


def _read_times(
    table: Table,
    field: str,
    column: Column,
    numbers: NumberReader,
    evidence: Evidence,
    log: ReadingLog,
) -> None:
    filled = [cell for cell in column.cells if cell is not None]
    reader = TimeReader(field, column.label, filled, numbers, evidence.real_time, log)
    for row, cell in zip(table.rows, column.cells, strict=True):
        value = None
        if cell == "-" and field in _DASH_IS_ZERO:
            value = 0.0
        elif field in ("earliest", "latest") and means_no_limit(cell):
            pass
        elif cell is not None and not _is_unlimited(table, field, cell):
            value = reader.read(cell, table.grid.place(row, column.heading))
            value = math.nan if value is None else value
        column.values.append(value)


def _read_numbers(
    table: Table, field: str, column: Column, reader: NumberReader, log: ReadingLog
) -> dict[str, list[int]]:
    """Returns the positions of the numbers by the unit in their cells."""
    groups: dict[str, list[int]] = defaultdict(list)
    shape, values = shape_of(table.name, field), column.values
    least = -math.inf if field in _SIGNED else 0
    for at, cell in enumerate(column.cells):
        value: float | None = cell
        unit = ""
        if cell is None:
            values.append(None)
            continue
        if type(cell) not in (float, int) or not least <= cell < 1e300:
            if _is_unlimited(table, field, cell) or (
                field in FUEL_RATES and plain(cell) in ("", "na")
            ):
                values.append(None)
                continue
            place = table.grid.place(table.rows[at], column.heading)
            value, unit = read_cell(cell, field, shape, reader, place)
            if value is not None and value < least:
                log.error(place, f"should be at least 0, not {value:g}")
                value = None
        values.append(math.nan if value is None else float(value))
        if value is not None:
            groups[unit].append(at)
    return groups


def read_cell(
    cell: Any, field: str, shape: Shape | None, reader: NumberReader, place: str
) -> tuple[float | None, str]:
    """The number, or None after a complaint, and the text of the cell's own unit."""
    if cell == "-" and field in _DASH_IS_ZERO:
        return 0.0, ""
    digits, text = split_unit(cell)
    if field in DEGREES:
        if (
            isinstance(cell, str)
            and (cell[0].isalpha() or not cell[-1].isdigit())
            and (value := degrees(cell)) is not None
        ):
            return value, ""
        # Degrees have no thousands.
        return reader.read(cell, place, "," if "," in str(cell) else "."), ""
    unit = text and shape and (unit_of(text) or unit_of(text, ask_pint=True))
    # A whole sheet is often formatted as money, weights and all.
    if not unit or (isinstance(cell, Labelled) and shape and fitted(unit, shape) is None):
        return reader.read(cell, place), ""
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
        log.warn("ignored", table.column_place(column), cause)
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
    names = ["unit"] * (field in LOADS and not heading_unit.top and not field.endswith("volume"))
    names += ["currency"] * field.endswith("_cost")
    names += ["period"] * (field == "fixed_cost" and not heading_unit.per)
    return [table.used[name] for name in names if name in table.used]
