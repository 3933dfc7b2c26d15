"""Grids from an Excel workbook."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from lclrp_instances.errors import InputError
from lclrp_instances.files import check_size
from lclrp_instances.sheets.cells import UNCALCULATED, Labelled, Padded
from lclrp_instances.sheets.grid import (
    LARGEST_TABLE_BYTES,
    MOST_CELLS,
    Grid,
    Span,
    check_rows,
    tidy,
)
from lclrp_instances.sheets.units.parse import unit_of

_EXCEL_ROWS = 2**20
_EXCEL_COLUMNS = 2**14
# In its streaming mode, which large sheets need, openpyxl shows neither merged nor hidden cells.
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)(\s[^>]*?hidden=["'](?:1|true)["'][^>]*)>""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")


def is_workbook(path: Path) -> bool:
    if path.suffix.lower() in (".xls", ".xlsb", ".ods", ".numbers"):
        raise InputError("this kind of workbook cannot be read; save it as .xlsx")
    return path.suffix.lower() in (".xlsx", ".xlsm")


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would lose in saving.
            warnings.simplefilter("ignore")
            yield
    except (InputError, OSError):
        raise
    except Exception as error:  # A damaged archive can fail anywhere in openpyxl.
        raise InputError(f"not a readable workbook; is it damaged or locked? ({error})") from None


class Workbook(ExitStack):
    """An open workbook, whose sheets are read when they are asked for."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        check_size(path.stat().st_size, LARGEST_TABLE_BYTES)
        with _guarded():
            with zipfile.ZipFile(path) as archive:
                unpacked = sum(part.file_size for part in archive.infolist())
            check_size(unpacked, 2 * LARGEST_TABLE_BYTES)
            self._values = self._load(data_only=True)
        self.titles: list[str] = [sheet.title for sheet in self._values.worksheets]

    def _load(self, data_only: bool) -> Any:
        from openpyxl import load_workbook

        book = load_workbook(self._path, read_only=True, data_only=data_only)
        return self.enter_context(closing(book))

    def grid(self, title: str, table: str) -> Grid:
        with _guarded():
            sheet = self._values[title]
            with sheet._get_source() as source:
                xml = source.read()
            merged, hidden, has_formulas = _merged(xml), _hidden(xml), bool(_FORMULA.search(xml))
            del xml
            rows, valueless = _rows(table, sheet, has_formulas)
            struck = _struck_rows(sheet)
            if valueless:
                _mark_uncalculated(valueless, self._load(data_only=False)[title])
        empty = {n: row for n, row in rows if valueless and set(row) <= {None, UNCALCULATED}}
        rows = [(n, row) for n, row in rows if n not in empty]
        _fill_merged(table, rows, merged)
        return Grid(
            table,
            rows,
            title=title,
            merged=merged,
            uncalculated_rows=tuple(n for n, row in empty.items() if UNCALCULATED in row),
            struck_rows=struck,
            hidden_rows=frozenset(hidden[b"row"]),
            hidden_columns=frozenset(column - 1 for column in hidden[b"col"]),
        )


def _rows(
    table: str, sheet: Any, has_formulas: bool
) -> tuple[list[tuple[int, list[Any]]], list[tuple[list[Any], Any]]]:
    """The filled rows, and the cells that may be formulas that were never worked out."""
    # The size that a file states can be wrong either way.
    sheet.reset_dimensions()
    rows: list[tuple[int, list[Any]]] = []
    valueless, filled, cells = [], 0, 0
    for number, line in enumerate(sheet.iter_rows(), start=1):
        row = [_value(cell) for cell in line]
        cells += len(row)
        check_rows(table, filled, cells)
        if number > _EXCEL_ROWS:
            raise InputError(f"{table}: has more rows than a worksheet can")
        blanks = (c for c in line if c.value is None and _is_stored_number(c))
        stored = [(row, cell) for cell in blanks] if has_formulas else []
        filled += (is_filled := row.count(None) < len(row))
        if stored or is_filled:
            rows.append((number, row))
            valueless += stored
    return rows, valueless


def _struck_rows(sheet: Any) -> frozenset[int]:
    """Those whose first filled cell is struck through."""
    # This takes a second pass, which few workbooks need.
    if not any(font.strike for font in sheet.parent._fonts):
        return frozenset()
    firsts = (next((c for c in line if c.value is not None), None) for line in sheet.iter_rows())
    return frozenset(cell.row for cell in firsts if cell is not None and cell.font.strike)


def _is_stored_number(cell: Any) -> bool:
    return hasattr(cell, "coordinate") and cell.data_type == "n"


def _mark_uncalculated(valueless: list[tuple[list[Any], Any]], formulas: Any) -> None:
    formulas.reset_dimensions()
    found = {c.coordinate for line in formulas.iter_rows() for c in line if c.data_type == "f"}
    for row, cell in valueless:
        if cell.coordinate in found:
            row[cell.column - 1] = UNCALCULATED


def _value(cell: Any) -> Any:
    value = cell.value
    if type(value) not in (int, float):
        return tidy(value)
    style = cell.number_format or "General"
    if style == "General":
        return value
    if type(value) is int and re.fullmatch("00+", style):
        value = Padded(value)
        value.text = f"{value:0{len(style)}d}"
    elif unit := _unit_in_format(style):
        value = Labelled(value)
        value.unit = unit
    return value


@lru_cache(maxsize=256)
def _unit_in_format(style: str) -> str:
    """The currency or the unit that a format such as `[$€-407] #,##0` or `0.0 "t"` shows."""
    from openpyxl.styles.numbers import is_builtin

    # The dollar of a built-in format stands for the currency of whoever opens the file.
    if is_builtin(style):
        return ""
    parts = re.findall(
        r'\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|"([^"]*)"|\\(.)|([$€£¥₹])', style.split(";")[0]
    )
    text = "".join("".join(groups) for groups in parts).strip()
    unit = unit_of(text)
    if unit is None or re.search(r"[0#],+(?![0#,])", style):
        # A comma after the digits shows thousands, but the cell holds the whole amount.
        return unit.top.name if unit and unit.top and unit.top.kind == "money" else ""
    return text


def _merged(xml: bytes) -> tuple[Span, ...]:
    from openpyxl.utils import range_boundaries

    ranges = _MERGED.findall(xml) if b"mergeCell" in xml else []
    corners = (range_boundaries(cells.decode()) for cells in ranges)
    return tuple(Span(top, bottom, left - 1, right - 1) for left, top, right, bottom in corners)


def _hidden(xml: bytes) -> dict[bytes, set[int]]:
    hidden: dict[bytes, set[int]] = {b"row": set(), b"col": set()}
    for kind, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
        ends = [int(end) for end in re.findall(rb"""\s(?:r|min|max)=["'](\d+)""", attributes)]
        if ends:
            hidden[kind].update(range(min(ends), min(max(ends), min(ends) + _EXCEL_COLUMNS) + 1))
    return hidden


def _fill_merged(table: str, rows: list[tuple[int, list[Any]]], merged: tuple[Span, ...]) -> None:
    """A merged value holds in all its rows, and a number in all its columns too."""
    by_number, filled = dict(rows), 0
    for span in merged:
        first = by_number.get(span.top, [])
        if span.left >= len(first) or (value := first[span.left]) is None:
            continue
        right = span.right if isinstance(value, int | float) else span.left
        filled += (span.bottom - span.top + 1) * (right + 1)
        if filled > MOST_CELLS:
            raise InputError(f"{table}: has more merged cells than the limit of {MOST_CELLS:,}")
        for row in filter(None, map(by_number.get, range(span.top, span.bottom + 1))):
            row += [None] * (right + 1 - len(row))
            row[span.left : right + 1] = [value] * (right + 1 - span.left)
