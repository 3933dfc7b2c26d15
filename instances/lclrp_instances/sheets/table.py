"""A grid with its headings found, read column by column."""

import difflib
import re
from dataclasses import dataclass
from typing import Any

from lclrp_instances.instance import SPARSE_FIELDS
from lclrp_instances.sheets.cells import AmbiguousError, decimal_marks, number
from lclrp_instances.sheets.grid import Complaints, Grid
from lclrp_instances.sheets.vocabulary import COLUMNS, lookup, plain, unit

_TITLE_ROWS = 50
# Often pasted from a map, so they say nothing of how the other numbers are written.
DEGREES = {"lat", "lon"}
TEXT_FIELDS = {
    "id",
    "status",
    "setting",
    "from",
    "to",
    "route",
    "depot",
    "vehicle_type",
    "customer",
    "window",
    "vehicle_types",
    "energy",
}
# Their headings, such as 'Service' or 'Volume', are everyday words that may mean something else.
_LIMITS = {"window", "kwh", "kwh_empty", "kwh_full"}.union(*SPARSE_FIELDS.values())


@dataclass(frozen=True)
class Table:
    """`records` holds each row's number and its filled cells by field."""

    grid: Grid
    headings: dict[str, str]
    records: list[tuple[int, dict[str, Any]]]

    def place(self, row: int, field: str) -> str:
        return self.grid.place(row, self.headings.get(field, field))

    def marks(self, *fields: str) -> set[str]:
        """The decimal marks that these columns show, or else all columns of numbers."""
        chosen = (
            set(fields or self.headings.keys() - DEGREES - {"earliest", "latest"}) - TEXT_FIELDS
        )
        return decimal_marks(record.get(field) for _, record in self.records for field in chosen)


def heading_row(grid: Grid) -> tuple[int, int]:
    """Which of the grid's rows has most known headings, and how many."""
    known = lookup(COLUMNS[grid.name])
    counts = [
        len({known[name][0] for cell in cells[:200] if (name := plain(cell)) in known})
        for _, cells in grid.rows[:_TITLE_ROWS]
    ]
    return (counts.index(max(counts)), max(counts)) if counts else (0, 0)


def to_table(grid: Grid, complaints: Complaints, list_unused: bool = True) -> Table | None:
    at, count = heading_row(grid)
    if count == 0:
        complaints.error(grid.name, f"found no headings such as {', '.join(COLUMNS[grid.name])}")
        return None
    top, names = grid.rows[at]
    columns = _columns(grid, top, names, complaints)
    if list_unused:
        _list_unused(grid, top, names, columns, complaints)
    records = []
    for row, cells in grid.rows[at + 1 :]:
        alone = sum(cell is not None for cell in cells) == 1
        if cells == names or (alone and str(cells[0]).startswith("#")):
            continue
        if grid.delimiter and any(cell is not None for cell in cells[len(names) :]):
            cause = (
                f"has more cells than headings; does a value hold an unquoted '{grid.delimiter}'?"
            )
            complaints.error(grid.place(row), cause)
            continue
        filled = {
            f: cells[c] for f, c in columns.items() if c < len(cells) and cells[c] is not None
        }
        if filled:
            records.append((row, filled))
    if grid.ends_abruptly and len(grid.rows) > at + 2:
        (_, before), (row, last) = grid.rows[-2:]
        same_width = all(len(cells) >= len(before) for _, cells in grid.rows[at:-1])
        if same_width and 1 < len(last) <= max(columns.values()) < len(before):
            complaints.error(
                grid.place(row), "has fewer cells than the rest; is the file cut short?"
            )
    return Table(grid, {field: str(names[column]) for field, column in columns.items()}, records)


def _columns(grid: Grid, top: int, names: list[Any], complaints: Complaints) -> dict[str, int]:
    known = lookup(COLUMNS[grid.name])
    found = sorted(
        (*known[plain(name)], at) for at, name in enumerate(names) if plain(name) in known
    )
    found = [
        (field, rank, at)
        for field, rank, at in found
        if not (rank and _is_limit(grid, field)) or _holds_a_limit(grid, top, at, field)
    ]
    columns: dict[str, int] = {}
    for field, _, at in found:
        first = columns.setdefault(field, at)
        if first != at and plain(names[first]) == plain(names[at]):
            complaints.error(grid.place(top, names[at]), f"is the second column for '{field}'")
        if re.search(r"100|(?<!k)wh|per kwh|/kwh", str(names[at]).lower().replace("when", "")) and (
            field.startswith("kwh") or (field.startswith("fuel") and "wh" in unit(names[at]))
        ):
            cause = (
                "electricity is in kWh for one unit of distance; convert it and change the heading"
            )
            complaints.error(grid.place(top, names[at]), cause)
        elif field.startswith("fuel") and re.search(
            "100|mpg|km(per)?l|miles?(per)?[gl]", unit(names[at])
        ):
            cause = "fuel is in litres for one unit of distance; convert it and change the heading"
            complaints.error(grid.place(top, names[at]), cause)
    # Without 'Close' beside it, 'Open' is more likely a yes or no.
    if (
        "earliest" in columns
        and plain(names[columns["earliest"]]) == "open"
        and "latest" not in columns
    ):
        del columns["earliest"]
    return columns


def _is_limit(grid: Grid, field: str) -> bool:
    return field in _LIMITS and (grid.name, field) != ("vehicle_types", "available")


def _holds_a_limit(grid: Grid, top: int, column: int, field: str) -> bool:
    """A column of words, such as kinds of service, holds no times or amounts."""
    cells = (cells[column : column + 1] for row, cells in grid.rows if row > top)
    return field in ("vehicle_types", "energy") or any(re.search(r"\d", str(c)) for c in cells)


def _list_unused(
    grid: Grid, top: int, names: list[Any], columns: dict[str, int], complaints: Complaints
) -> None:
    unused = [
        name for at, name in enumerate(names) if name is not None and at not in columns.values()
    ]
    absent = {plain(field): field for field in COLUMNS[grid.name] if field not in columns}
    for name in unused:
        for close in difflib.get_close_matches(plain(name), absent, n=1, cutoff=0.82):
            # 'Service type' and 'Vehicle type' are no slips of the pen.
            slip = difflib.get_close_matches(plain(name), [close], cutoff=0.9)
            if _is_limit(grid, absent[close]) and (not slip or plain(name) == "vehicletype"):
                continue
            cause = f"unknown heading; did you mean '{absent[close]}'? If not, rename it"
            complaints.error(grid.place(top, name), cause)
    if unused:
        complaints.warn(grid.name, "columns not used: " + ", ".join(f"'{name}'" for name in unused))


class NumberReader:
    """Reads one column. The nearest evidence settles a number like 1,234; failing that, custom."""

    def __init__(self, grid: Grid, evidence: list[set[str]], complaints: Complaints) -> None:
        nearest = next((marks for marks in evidence if marks), set())
        # A column that contradicts the setting is as good as mixed.
        nearest = nearest | evidence[:2][-1]
        self._mark = min(nearest) if len(nearest) == 1 else None
        self._mixed = len(nearest) > 1
        self._delimiter, self._complaints, self._warned = grid.delimiter, complaints, False

    def read(self, cell: Any, place: str, mark: str | None = None) -> float | None:
        """None after a complaint."""
        try:
            try:
                return number(cell, mark or self._mark)
            except AmbiguousError:
                if (mark := self._customary_mark(cell)) is None:
                    raise
                value = number(cell, mark)
                if "," in cell and not self._warned:
                    self._warned = True
                    advice = "if that is wrong, add the setting 'decimal' as 'point' or 'comma'"
                    self._complaints.warn(place, f"'{cell}' was read as {value:g}; {advice}")
                return value
        except ValueError as error:
            self._complaints.error(place, str(error))
            return None

    def _customary_mark(self, cell: str) -> str | None:
        if self._mixed:
            return None
        if self._delimiter == ";":
            return "," if "," in cell else None
        return "." if self._delimiter == "," or "." in cell else None
