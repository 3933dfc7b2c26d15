"""Writing tables so that text stays text when a spreadsheet program opens them."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from lclrp_instances.files import replacing, write_text

Rows = Sequence[Sequence[Any]]


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    """Text that would start a formula gets an apostrophe, which our readers take off again."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        ["'" + cell if _could_run(cell) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def _could_run(cell: Any) -> bool:
    return isinstance(cell, str) and cell != "-" and cell.startswith(tuple("=+-@'\t\r"))


def write_csv(path: Path, rows: Rows) -> None:
    text = csv_text(rows)
    # Excel takes a file without the mark for the local code page.
    write_text(path, text if text.isascii() else "\ufeff" + text)


def _needs_every_digit(number: float) -> bool:
    """openpyxl writes 16 digits, and some numbers need 17 to come back the same."""
    return math.isfinite(number) and float(f"{number:.16g}") != number


def write_workbook(path: Path, sheets: Mapping[str, Rows]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row, start=1):
                if isinstance(value, str):
                    cell = sheet.cell(number, column, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
                    cell.data_type = "s"
                    cell.quotePrefix = value.startswith(tuple("=+-@"))
                elif isinstance(value, float) and _needs_every_digit(value):
                    sheet.cell(number, column, repr(float(value))).data_type = "n"
                elif value is not None:
                    sheet.cell(number, column, value)
        for heading in sheet[1]:
            heading.font = Font(bold=True)
            cells = [row[heading.column - 1] for row in rows[:200] if len(row) >= heading.column]
            widest = max(len(cell) if isinstance(cell, str) else 9 for cell in cells)
            sheet.column_dimensions[heading.column_letter].width = min(widest, 90) + 3
    with replacing(path) as scratch:
        book.save(scratch)
