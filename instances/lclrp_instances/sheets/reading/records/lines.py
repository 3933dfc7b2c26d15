"""The rows of a table as values by field, once their units are settled."""

import math
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from lclrp_instances.codes import Doubted
from lclrp_instances.record import Record, cause
from lclrp_instances.sheets.reading.cells.codes import code, damage, identifier
from lclrp_instances.sheets.reading.cells.type_lists import type_list
from lclrp_instances.sheets.reading.cells.words import yes_or_no
from lclrp_instances.sheets.reading.headings.place_keys import how_to_place, key_columns
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.quantities import RECORDS, YES_NO_FIELDS
from lclrp_instances.sheets.reading.spans import SPAN_FIELDS
from lclrp_instances.sheets.reading.tables.table import TEXT_FIELDS, Table
from lclrp_instances.units import tidied


@dataclass(eq=False, slots=True)
class Line:
    """`at` is its position in the table. A value of NaN has had its complaint."""

    table: Table
    at: int
    values: dict[str, Any]

    @property
    def row(self) -> int:
        return self.table.rows[self.at]

    def place(self, field: str) -> str:
        return self.table.place(self.row, field)

    def cell(self, field: str) -> Any:
        return self.table.used[field].cells[self.at] if field in self.table.used else None


def ids_of(table: Table) -> list[str | None]:
    """With no column of ids, the rows are numbered."""
    if "id" not in table.used:
        letter = "c" if table.name == "orders" else table.name[0]
        return [f"{letter}{count}" for count in range(1, len(table.rows) + 1)]
    return [None if cell is None else identifier(cell) for cell in table.used["id"].cells]


def lines_of(table: Table, vehicle_types: list[str], log: ReadingLog) -> list[Line]:
    columns: dict[str, list[Any]] = {"id": ids_of(table)}
    for field in dict.fromkeys(field for times in table.times for field in times):
        columns[field] = [times.get(field) for times in table.times]
    for field in filter(table.used.__contains__, YES_NO_FIELDS):
        columns[field] = _answers(table, field, log)
    for field in table.used.keys() - TEXT_FIELDS - {*SPAN_FIELDS}:
        columns[field] = table.used[field].values
        for other in table.added.get(field, ()):
            pairs = zip(columns[field], other.values, strict=True)
            columns[field] = [a if b is None else tidied((a or 0.0) + b) for a, b in pairs]
    lines = [
        Line(table, at, {field: v for field, v in zip(columns, row, strict=True) if v is not None})
        for at, row in enumerate(zip(*columns.values(), strict=True))
    ]
    for line in lines if "id" in table.used else ():
        _check_id(line, log)
    for line in lines if "vehicle_types" in table.used else ():
        try:
            cell = line.cell("vehicle_types")
            if cell is not None and (names := type_list(cell, vehicle_types)) is not None:
                line.values["vehicle_types"] = names
        except ValueError as error:
            log.error(line.place("vehicle_types"), str(error))
    return lines


def _answers(table: Table, field: str, log: ReadingLog) -> list[bool | None]:
    cells = table.used[field].cells
    answers = [None if cell is None else yes_or_no(cell) for cell in cells]
    for row, cell, answer in zip(table.rows, cells, answers, strict=True):
        if cell is not None and answer is None:
            log.error(table.place(row, field), f"'{cell}' is neither yes nor no")
    return answers


def set_aside(line: Line, fields: tuple[str, ...]) -> tuple[Line, Line]:
    """The line without these fields, and one with them alone."""
    if not (aside := {field: line.values[field] for field in fields if field in line.values}):
        return line, Line(line.table, line.at, {})
    rest = {field: value for field, value in line.values.items() if field not in aside}
    return Line(line.table, line.at, rest), Line(line.table, line.at, aside)


def _check_id(line: Line, log: ReadingLog) -> None:
    try:
        name = code(line.cell("id"))
    except ValueError as error:
        log.error(line.place("id"), str(error))
        return
    if (harm := damage(line.cell("id"))) and log.is_first((line.table.name, harm)):
        log.warn(Doubted.DAMAGED_ID, line.place("id"), f"'{name}' {harm}; store the ids as text")


def refuse_repeats(lines: list[Line], log: ReadingLog) -> None:
    first: dict[str, Line] = {}
    for line in lines:
        if (name := line.values.get("id")) and first.setdefault(name, line) is not line:
            log.error(line.place("id"), f"'{name}' is also in row {first[name].row}")


def records_of(lines: list[Line], needed: tuple[str, ...], log: ReadingLog) -> list[Any]:
    """The lines that make valid records. The others have their complaints."""
    records: list[Record] = []
    for line in lines:
        values = line.values
        if missing := [field for field in ("id", *needed) if field not in values]:
            alone = sum(column.cells[line.at] is not None for column in line.table.columns) == 1
            hint = "; if the row is a note, start it with #" if alone and "id" in values else ""
            if {"lat", "lon"} <= {*missing} and key_columns(line.table):
                hint = f"; {how_to_place(line.table)}"
            for field in (field for field in missing if field in line.table.used):
                log.error(line.place(field), f"is missing{hint}")
        try:
            records.append(RECORDS[line.table.name].model_validate(values))
        except ValidationError as error:
            _complain(line, error, missing, log)
    return records


def _complain(line: Line, error: ValidationError, missing: list[str], log: ReadingLog) -> None:
    values = line.values
    failed = [f for f, value in values.items() if isinstance(value, float) and math.isnan(value)]
    for fault in error.errors():
        field = str(fault["loc"][0]) if fault["loc"] else None
        if field is None and not missing:
            log.error(line.table.grid.place(line.row), cause(fault))
        elif field is not None and field not in (*missing, *failed):
            swapped = (
                field == "lat" and abs(values.get("lon", 99)) <= 90 < abs(values[field]) <= 180
            )
            hint = "; are latitude and longitude swapped?" if swapped else ""
            log.error(line.place(field), cause(fault) + hint)
