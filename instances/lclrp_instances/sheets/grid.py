"""A table's cells before they have a meaning, and the complaints that reading them raises."""

import unicodedata
import warnings
from dataclasses import dataclass, field
from typing import Any

from lclrp_instances.errors import InputError, InputWarning, listing

MOST_ROWS = 200_000
MOST_DISTANCE_ROWS = 4_500_000
MOST_CELLS = 15_000_000
LARGEST_TABLE_BYTES = 200 * 2**20
_INVISIBLE = {0xA0: " ", 0x200B: None, 0xFEFF: None}


@dataclass(frozen=True)
class Grid:
    """`rows` has those that are not empty, with their numbers. An empty cell is None.

    `title` is the name of the sheet or file, which may hold a unit.
    """

    name: str
    rows: list[tuple[int, list[Any]]]
    delimiter: str | None = None
    ends_abruptly: bool = False
    title: str = ""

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


@dataclass
class Complaints:
    """Collects errors, so that a user sees them all at once."""

    errors: list[str] = field(default_factory=list)
    _topics: set[object] = field(default_factory=set)

    def error(self, place: str, cause: str) -> None:
        self.errors.append(f"{place}: {cause}")

    def warn(self, place: str, cause: str) -> None:
        warnings.warn(f"{place}: {cause}", InputWarning, stacklevel=2)

    def warn_once(self, place: str, cause: str, topic: object) -> None:
        """For what may hold of many rows: only the first is named."""
        if topic not in self._topics:
            self._topics.add(topic)
            self.warn(place, cause)

    def raise_any(self) -> None:
        if self.errors:
            raise InputError(listing(self.errors))
