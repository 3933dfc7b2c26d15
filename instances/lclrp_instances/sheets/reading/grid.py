"""A table's cells before they have a meaning."""

import unicodedata
from dataclasses import dataclass
from typing import Any, NamedTuple

from lclrp_instances.errors import InputError

MOST_ROWS = 200_000
MOST_DISTANCE_ROWS = 4_500_000
MOST_CELLS = 15_000_000
LARGEST_TABLE_BYTES = 200 * 2**20
_INVISIBLE = {0xA0: " ", 0x200B: None, 0xFEFF: None}


class Span(NamedTuple):
    """Merged cells. Rows count from 1 and columns from 0, and both ends are included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class Grid:
    """`rows` has those that are not empty, with their numbers. An empty cell is None.

    `title` is the name of the sheet or file, which may hold a unit. `omitted` has the rows and
    columns of the keys that a program left out of its dictionaries, to have their defaults.
    """

    name: str
    rows: list[tuple[int, list[Any]]]
    delimiter: str | None = None
    ends_abruptly: bool = False
    title: str = ""
    merged: tuple[Span, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    struck_rows: frozenset[int] = frozenset()
    # Those with nothing but formulas that were never worked out.
    uncalculated_rows: tuple[int, ...] = ()
    omitted: frozenset[tuple[int, int]] = frozenset()
    # More rows, from a file of their own.
    added: "Grid | None" = None
    from_geonames: bool = False

    def place(self, row: int, column: object = None) -> str:
        return f"{self.name}, row {row}" + ("" if column is None else f", column '{column}'")


def check_rows(table: str, rows: int, cells: int = 0) -> None:
    most = MOST_DISTANCE_ROWS if table in ("distances", "durations") else MOST_ROWS
    if rows > most:
        raise InputError(f"{table}: has more rows than the limit of {most:,}")
    if cells > MOST_CELLS:
        raise InputError(f"{table}: has more cells than the limit of {MOST_CELLS:,}")


def tidy(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    if not cell.isascii():
        # Differences that cannot be seen must not keep one id from matching another.
        cell = unicodedata.normalize("NFC", cell).translate(_INVISIBLE)
    return cell.strip() or None
