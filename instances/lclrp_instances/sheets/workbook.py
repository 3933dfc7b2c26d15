"""Grids from an Excel workbook."""

import re
import warnings
import zipfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from lclrp_instances.errors import InputError, InputWarning
from lclrp_instances.files import check_size
from lclrp_instances.sheets.grid import LARGEST_TABLE_BYTES, Grid, check_rows, tidy
from lclrp_instances.sheets.vocabulary import table_named

_EXCEL_ROWS = 2**20
UNCALCULATED = "#formula with no saved result; open the workbook and save it again"


def is_workbook(path: Path) -> bool:
    if path.suffix.lower() in (".xls", ".xlsb", ".ods", ".numbers"):
        raise InputError("this kind of workbook cannot be read; save it as .xlsx")
    return path.suffix.lower() in (".xlsx", ".xlsm")


def read_workbook(path: Path, tables: Sequence[str]) -> dict[str, Grid]:
    check_size(path.stat().st_size, LARGEST_TABLE_BYTES)
    try:
        with zipfile.ZipFile(path) as archive:
            check_size(sum(part.file_size for part in archive.infolist()), 2 * LARGEST_TABLE_BYTES)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would lose in saving.
            warnings.simplefilter("ignore")
            grids, unused = _grids(path, tables)
    except (InputError, OSError):
        raise
    except Exception as error:  # A damaged archive can fail anywhere in openpyxl.
        raise InputError(f"not a readable workbook; is it damaged or locked? ({error})") from None
    if unused and "customers" in tables:
        warnings.warn(f"{path}: sheets not used: {', '.join(unused)}", InputWarning, stacklevel=2)
    return grids


def _grids(path: Path, tables: Sequence[str]) -> tuple[dict[str, Grid], list[str]]:
    from openpyxl import load_workbook

    grids: dict[str, Grid] = {}
    unused = []
    with (
        closing(load_workbook(path, read_only=True, data_only=True)) as values,
        closing(load_workbook(path, read_only=True)) as formulas,
    ):
        for sheet in values.worksheets:
            alone = len(tables) == len(values.worksheets) == 1
            table = tables[0] if alone else table_named(sheet.title)
            if table in grids:
                raise InputError(f"two sheets could be the {table}; one is '{sheet.title}'")
            if table and table in tables:
                grids[table] = _grid(table, sheet, formulas[sheet.title])
            elif sheet.title != "help":
                unused.append(f"'{sheet.title}'")
    return grids, unused


def _grid(table: str, sheet: Any, formulas: Any) -> Grid:
    # The size that a file states can be wrong either way.
    sheet.reset_dimensions()
    rows: list[tuple[int, list[Any]]] = []
    doubtful, cells = [], 0
    for number, line in enumerate(sheet.iter_rows(), start=1):
        row = [_value(cell) for cell in line]
        cells += len(row)
        check_rows(table, len(rows), cells)
        if number > _EXCEL_ROWS:
            raise InputError(f"{table}: has more rows than a worksheet can")
        if any(cell is not None for cell in row):
            rows.append((number, row))
            # A cell that is stored without a value may be a formula that was never worked out.
            doubtful += [(row, c) for c in line if c.value is None and _is_stored_number(c)]
    if doubtful:
        formulas.reset_dimensions()
        found = {c.coordinate for line in formulas.iter_rows() for c in line if c.data_type == "f"}
        for row, cell in doubtful:
            if cell.coordinate in found:
                row[cell.column - 1] = UNCALCULATED
    return Grid(table, rows, title=sheet.title)


def _is_stored_number(cell: Any) -> bool:
    return hasattr(cell, "coordinate") and cell.data_type == "n"


class Padded(int):
    """A whole number that the sheet shows with leading zeros, as ids often are."""

    text: str


def _value(cell: Any) -> Any:
    value = cell.value
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        value = Padded(value)
        value.text = f"{value:0{len(cell.number_format)}d}"
    return tidy(value)
