"""The sheets of one reading as a user would see them, each with the notes at its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lclrp_instances.fields import declared
from lclrp_instances.instance import Customer, Depot, Distance, Objective, Rules, VehicleType
from lclrp_instances.notes import Note
from lclrp_instances.record import Record
from lclrp_instances.sheets.reading.cells.stored import shown
from lclrp_instances.sheets.reading.grid import Grid
from lclrp_instances.sheets.reading.headings.mapping import IGNORE
from lclrp_instances.sheets.reading.headings.place_keys import key_columns, region_columns
from lclrp_instances.sheets.reading.headings.vocabulary import COLUMNS, SETTINGS, TABLES
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.tables.table import Table

_PLACE = re.compile(
    r"(\w+)(?:, rows? (\d+)[\d, ]*?(?: and [\d,]+ more)?)?(?:, column '(.*)'|, '.*')?", re.DOTALL
)
_TITLE_ROWS = 20
_WHERE = {
    "town": "A town, in place of coordinates.",
    "postcode": "A postcode, for the table of places.",
    "address": "An address that ends with a town or a postcode.",
    "country": "The town's country.",
    "state": "The town's state, in the US.",
    "lat_lon": "Latitude and longitude in one cell.",
}
_OF_ORDERS = {"date": "The day of the order.", "window": "Hours such as 8-12."}


class Heading(NamedTuple):
    """A column of a sheet.

    Attributes:
        text: Its heading, by which `columns` maps it.
        field: What it was read as, or `ignore` if that was asked for. `None` if it is not used.
        unit: The unit that its heading, or its mapping, gives. Often empty.
    """

    text: str
    field: str | None = None
    unit: str = ""


class Remark(NamedTuple):
    """A note or an error, at its place in a sheet.

    Attributes:
        row: The number of its row. `None` if it is about a whole column, or the whole sheet.
        column: Its place among the sheet's `headings`, or `None`.
        note: The note.
    """

    row: int | None
    column: int | None
    note: Note


@dataclass(frozen=True, repr=False)
class Sheet:
    """A sheet of a workbook, or a CSV file, as it was read.

    Attributes:
        name: Its name, by which the setting `sheet NAME` says what it is.
        table: What it was taken for, such as `customers`, or `ignore`. `None` if it is not used.
        headings: Its columns.
        rows: The number and the cells of each row of data. `text` gives a cell as it is shown.
        remarks: The notes and errors that name it.
    """

    name: str
    table: str | None
    headings: Sequence[Heading]
    rows: Sequence[tuple[int, Sequence[Any]]]
    remarks: Sequence[Remark]

    @staticmethod
    def text(cell: object) -> str:
        """A cell as a spreadsheet would show it. A blank one is empty."""
        return "" if cell is None else shown(cell)


def sheets_of(log: ReadingLog, notes: Sequence[Note]) -> list[Sheet]:
    sheets = []
    for name, (kind, grid) in (log.sheets or {}).items():
        table = log.tables.get(kind or "")
        headings, rows = _as_read(table) if table else _as_it_stands(grid)
        columns = {heading.text: at for at, heading in reversed([*enumerate(headings)])}
        numbers, remarks = {row for row, _ in rows}, []
        for note in notes:
            if (place := _PLACE.fullmatch(note.place)) and place[1] == kind:
                row = int(place[2]) if place[2] and int(place[2]) in numbers else None
                remarks.append(Remark(row, columns.get(place[3]), note))
        sheets.append(Sheet(name, kind, headings, rows, remarks))
    return sheets


def _as_read(table: Table) -> tuple[list[Heading], list[tuple[int, Sequence[Any]]]]:
    regions = [*region_columns(table).items()]
    fields = {c: kind for kind, c in (*key_columns(table), *regions) if c.accounted_for}
    fields |= {column: IGNORE for column in table.columns if column.field == IGNORE}
    fields |= {column: field for field, more in table.added.items() for column in more}
    fields |= {column: field for field, column in table.used.items()}
    columns = sorted(table.columns, key=lambda column: column.index)
    headings = [Heading(c.heading, fields.get(c), str(c.unit or "")) for c in columns]
    return headings, [*zip(table.rows, zip(*(c.cells for c in columns), strict=True), strict=False)]


def _as_it_stands(grid: Grid | None) -> tuple[list[Heading], list[tuple[int, Sequence[Any]]]]:
    """Its headings are taken to be the first of its widest rows."""
    if grid is None or not grid.rows:
        return [], []
    widths = [len(cells) - cells.count(None) for _, cells in grid.rows[:_TITLE_ROWS]]
    (_, top), *rows = grid.rows[widths.index(max(widths)) :]
    filled = [at for at, cell in enumerate(top) if cell is not None]
    body = [(row, [cells[at] if at < len(cells) else None for at in filled]) for row, cells in rows]
    return [Heading(str(top[at])) for at in filled], [*body]


def choices() -> dict[str, dict[str, str]]:
    """For each table, what its columns can be, with any meaning. For `settings`, their names."""
    records: dict[str, list[type[Record]]]
    records = {"customers": [Customer], "depots": [Depot], "vehicle_types": [VehicleType]}
    records |= {"orders": [Customer], "settings": [Distance, Objective, Rules]}
    more = {"customers": _WHERE | _OF_ORDERS, "orders": _WHERE | _OF_ORDERS}
    more |= {"depots": _WHERE, "places": _WHERE}
    found = {}
    for table in TABLES:
        own = {
            n: f.meaning for record in records.get(table, ()) for n, f in declared(record).items()
        }
        names = SETTINGS if table == "settings" else COLUMNS[table]
        found[table] = {name: own.get(name, "") for name in names} | more.get(table, {})
    return found
