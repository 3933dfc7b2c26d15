"""A grid with its headings found: columns, of which some have been chosen to fill fields."""

import dataclasses
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from lclrp_instances.fields import ORDERS, Quantity
from lclrp_instances.sheets.reading.cells.numbers import decimal_marks
from lclrp_instances.sheets.reading.grid import Grid
from lclrp_instances.sheets.reading.headings.meaning import Certainty, Meaning
from lclrp_instances.sheets.reading.quantities import names_of
from lclrp_instances.sheets.reading.spans import IN_ONE_CELL, SPAN_FIELDS
from lclrp_instances.sheets.reading.units.parse import Unit

AMOUNTS = names_of(*ORDERS)
DEGREES = {"lat", "lon"}
TEXT_FIELDS = {
    *names_of(Quantity.TEXT),
    *("must_open", "must_close", *IN_ONE_CELL, "lat_lon"),
    *("unit", "currency", "period", "date", "day_weight", "address", "postcode", "town", "place"),
    *("country", "state"),
    *("setting", "from", "to", "route", "depot", "vehicle_type", "customer"),
}


@dataclass(eq=False)
class Column:
    """`heading` is what the user sees, and `label` is the text that names the field and its unit.

    They differ if the user has mapped the heading, or if it takes two rows.
    """

    heading: str
    label: str
    index: int
    meaning: Meaning | None
    cells: list[Any]
    # The cells as numbers, once read: None is blank, and NaN has had its complaint.
    values: list[float | None] = dataclasses.field(default_factory=list)
    # Whether it is used, or the user has been told why it is not.
    accounted_for: bool = False

    @property
    def field(self) -> str | None:
        return self.meaning.field if self.meaning else None

    @property
    def unit(self) -> Unit:
        return self.meaning.unit if self.meaning else Unit()

    @property
    def certainty(self) -> Certainty:
        return self.meaning.certainty if self.meaning else Certainty.SYNONYM

    def sample(self, size: int = 200) -> list[Any]:
        """Filled cells from all over the column."""
        filled = [cell for cell in self.cells if cell is not None]
        return filled[:: len(filled) // size + 1]


@dataclass(eq=False)
class Table:
    """`top` is the row of the headings, and `rows` has the row of each cell of a column.

    `used` has the column of each field, and `added` any more that the user has mapped to it.
    """

    grid: Grid
    top: int
    rows: list[int]
    columns: list[Column]
    used: dict[str, Column] = field(default_factory=dict)
    added: dict[str, list[Column]] = field(default_factory=dict)
    # Of the columns of units, currencies and periods, those that bear on some number.
    applied: set[str] = field(default_factory=set)
    # Each row's times of day, once read, and the windows that were written across midnight.
    times: list[dict[str, Any]] = field(default_factory=list)
    overnight: set[tuple[float, float]] = field(default_factory=set)
    has_dated_windows: bool = False
    # The columns by which its rows are looked up, with their kinds, once those are needed.
    place_keys: list[tuple[str, Column]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.grid.name

    def candidates(self, *fields: str) -> list[Column]:
        """The columns still free that could fill these fields, the likeliest first."""
        found = [c for c in self.columns if c.field in fields and not c.accounted_for]
        return sorted(found, key=lambda c: (c.certainty, c.meaning and c.meaning.rank))

    def use(self, name: str, column: Column) -> None:
        column.accounted_for = True
        if self.used.setdefault(name, column) is not column:
            self.added.setdefault(name, []).append(column)

    def place(self, row: int, name: str) -> str:
        return self.grid.place(row, self.used[name].heading if name in self.used else name)

    def column_place(self, column: Column) -> str:
        return f"{self.name}, column '{column.heading}'"

    def heading_place(self, column: Column) -> str:
        return self.grid.place(self.top, column.heading)

    def record(self, at: int) -> dict[str, Any]:
        """The filled cells of one row, by field."""
        return {f: c.cells[at] for f, c in self.used.items() if c.cells[at] is not None}

    def records(self) -> list[tuple[int, dict[str, Any]]]:
        """Each row's number and record, unless it is blank in every column used."""
        return [(row, record) for at, row in enumerate(self.rows) if (record := self.record(at))]

    def keep(self, positions: list[int]) -> None:
        if len(positions) < len(self.rows):
            self.rows = [self.rows[at] for at in positions]
            for column in self.columns:
                column.cells = [column.cells[at] for at in positions]

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that the columns of numbers show.

        Degrees pasted from a map have a point in any country, but a comma is the user's own. Times
        have marks of their own.
        """

        def shown(fields: set[str]) -> set[str]:
            return decimal_marks(cell for name in fields for cell in self.used[name].cells)

        numbers = self.used.keys() - TEXT_FIELDS - DEGREES - {*SPAN_FIELDS}
        return shown(numbers) or shown(self.used.keys() & DEGREES) & {","}
