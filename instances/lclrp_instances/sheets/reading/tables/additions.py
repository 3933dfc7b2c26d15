"""Rows from a file such as depots.added.csv, put at the end of the table that it names."""

from dataclasses import replace

from lclrp_instances.codes import Read
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.headings.mapping import ColumnMap
from lclrp_instances.sheets.reading.log import ReadingLog, rows_text
from lclrp_instances.sheets.reading.tables.layout import lay_out
from lclrp_instances.sheets.reading.tables.table import Column, Table

_WITHOUT_UNIT = ("id", "lat", "lon")


def append_added(table: Table, mapping: ColumnMap, log: ReadingLog) -> None:
    """Its rows are numbered on from the table's last. A heading that is new adds a column."""
    if table.grid.added is None or not (added := lay_out(table.grid.added, mapping, log)):
        return
    first, count = table.grid.rows[-1][0] + 1, len(added.rows)
    cells = {column: [None] * count for column in table.columns}
    for column in added.columns:
        if (own := _match(table, column)) is None:
            index = max(each.index for each in table.columns) + 1
            table.columns.append(
                own := replace(column, index=index, cells=[None] * len(table.rows))
            )
        cells[own] = column.cells
    for column, more in cells.items():
        column.cells = [*column.cells, *more]
    table.rows = [*table.rows, *(rows := range(first, first + count))]
    log.note(Read.READ, f"{table.name}, {rows_text([*rows])}", f"from {added.grid.title}")


def _match(table: Table, column: Column) -> Column | None:
    alike = [each for each in table.columns if each.heading == identifier(column.heading)]
    if len(alike) != 1 and column.field in _WITHOUT_UNIT:
        alike = table.candidates(column.field)
    return alike[0] if alike else None
