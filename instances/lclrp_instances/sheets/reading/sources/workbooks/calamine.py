"""Grids from `.xls`, `.xlsb` and `.ods` workbooks, of which calamine gives the values alone."""

import datetime
import re
from pathlib import Path
from typing import Any

from lclrp_instances.sheets.reading.cells.clock import duration
from lclrp_instances.sheets.reading.cells.stored import SheetTime
from lclrp_instances.sheets.reading.grid import Grid, Span, check_rows, tidy
from lclrp_instances.sheets.reading.sources.workbooks.book import Workbook, fill_merged, guarded

_ODS_DURATION = re.compile(r"PT\d+H\d+M[\d.]+S")


class CalamineBook(Workbook):
    def __init__(self, path: Path) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        super().__init__(path)
        # From an open file, it goes by the content, which need not be what the suffix says.
        with guarded(), path.open("rb") as file:
            self._book = self.enter_context(CalamineWorkbook.from_filelike(file))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.titles = [sheet.name for sheet in sheets]
        self.hidden_titles = {s.name for s in sheets if s.visible != SheetVisibleEnum.Visible}
        self._sees_merges = path.suffix.lower() == ".xls"
        merged = "" if self._sees_merges else ", merged cells"
        self.caveats.append(
            f"in a {path.suffix.lower()} file, errors like #N/A are read as blanks, and hidden rows"
            f"{merged} and units in number formats are not seen; if it has any, save it as .xlsx"
        )

    def grid(self, title: str, table: str) -> Grid:
        with guarded():
            sheet = self._book.get_sheet_by_name(title)
            check_rows(table, 0, (sheet.total_height + 1) * (sheet.total_width + 1))
            lines = sheet.to_python(skip_empty_area=False)
            ranges = sheet.merged_cell_ranges if self._sees_merges else None
        numbered = ((n, [*map(_value, line)]) for n, line in enumerate(lines, start=1))
        rows = [(n, row) for n, row in numbered if row.count(None) < len(row)]
        check_rows(table, len(rows))
        merged = tuple(
            Span(top + 1, bottom + 1, left, right) for (top, left), (bottom, right) in ranges or ()
        )
        fill_merged(table, rows, merged)
        return Grid(table, rows, title=title, merged=merged)


def _value(cell: Any) -> Any:
    if isinstance(cell, str):
        return SheetTime(hours=duration(cell)) if _ODS_DURATION.fullmatch(cell) else tidy(cell)
    if isinstance(cell, datetime.date) and cell.year <= 1900:
        return SheetTime(hours=duration(cell))
    if isinstance(cell, datetime.timedelta):
        return SheetTime(seconds=cell.total_seconds())
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell
