"""The two kinds of table: one for people, and one for sheets and programs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

# The first row has the headings. Figures stay numbers.
Rows = list[list[Any]]
# One row, by heading.
Cells = dict[str, Any]


def rows_of(lines: Sequence[Cells], *first: str) -> Rows:
    """With these headings, and then any others that a line has."""
    headings = [*dict.fromkeys([*first, *(name for line in lines for name in line)])]
    return [headings, *([*map(line.get, headings)] for line in lines)]


class Table(NamedTuple):
    """The same in the terminal and on a page. `align` has < for words and > for figures.

    `lead` stands above it. A page highlights the `chosen` row, whose words must say so too.
    """

    title: str
    headings: list[str]
    rows: list[list[str]]
    align: str
    note: str = ""
    lead: str = ""
    chosen: int | None = None

    def without(self, *names: str) -> "Table":
        """Without these columns. A name need not have its heading's unit."""
        kept = [i for i, text in enumerate(self.headings) if text.partition(" (")[0] not in names]
        headings, align, *rows = (
            [cells[i] for i in kept] for cells in (self.headings, self.align, *self.rows)
        )
        return self._replace(headings=headings, rows=rows, align="".join(align))
