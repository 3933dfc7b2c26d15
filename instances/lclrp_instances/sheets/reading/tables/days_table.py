"""The table `days`, which gives each date or scenario of the orders its weight."""

from lclrp_instances.codes import Ignored, Read
from lclrp_instances.sheets.reading.grid import Grid
from lclrp_instances.sheets.reading.headings.mapping import ColumnMap
from lclrp_instances.sheets.reading.headings.meaning import Certainty
from lclrp_instances.sheets.reading.headings.rows import find_headings
from lclrp_instances.sheets.reading.log import ReadingLog, some
from lclrp_instances.sheets.reading.tables.layout import lay_out
from lclrp_instances.sheets.reading.tables.margins import drop_margins
from lclrp_instances.sheets.reading.tables.table import Table
from lclrp_instances.sheets.reading.units.parse import split_heading


def days_table(
    grid: Grid, mapping: ColumnMap, skip_hidden: bool | None, log: ReadingLog
) -> Table | None:
    """A sheet of this name may hold anything, so it is read on trial unless it is mapped."""
    title, found = grid.title or grid.name, find_headings(grid, mapping)
    named = [(name, mapping.meaning(grid.name, *name)) for name in found.names if name]
    weights = [
        (name.shown, meaning)
        for name, meaning in named
        if meaning and meaning.field == "day_weight" and not _is_of_goods(name.label)
    ]
    if not weights or not any(meaning and meaning.field == "date" for _, meaning in named):
        cause = "is not used; to give the days weights, it needs the columns 'date' and 'weight'"
        log.warn(Ignored.UNUSED_TABLE, title, cause)
        return None
    heading, meaning = min(weights, key=lambda pair: pair[1][1:3])
    sure = meaning.certainty == Certainty.MAPPED
    if not sure and not log.may_guess(f"{grid.name}, column '{heading}'", "day_weight"):
        return None
    if (table := lay_out(grid, mapping, log)) is None:
        return None
    table.use("date", table.candidates("date")[0])
    table.use("day_weight", next(c for c in table.columns if c.heading == heading))
    drop_margins(table, skip_hidden, log)
    read = f"'{table.used['date'].heading}' as date, '{heading}' as each day's weight"
    log.note(Read.READ, grid.name, f"{len(table.rows):,} rows, with {read}")
    for column in (column for column in table.columns if not column.accounted_for):
        cause = f"is not used: {some(column.sample())}"
        log.warn(Ignored.UNUSED_COLUMN, table.column_place(column), cause)
    return table


def _is_of_goods(heading: str) -> bool:
    top = split_heading(heading)[1].top
    return top is not None and top.kind != "share"
