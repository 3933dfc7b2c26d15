"""Tables of results, as Markdown and as CSV."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from lclrp._study.journal import RunRow
from lclrp_instances.files import write_text
from lclrp_instances.sheets.writing.files import write_csv

Label = TypeVar("Label", bound=Hashable)
Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    title: str
    rows: Sequence[dict[str, Cell]]

    @property
    def headings(self) -> list[str]:
        """Those that some row has a value for."""
        names = dict.fromkeys(name for row in self.rows for name in row)
        return [name for name in names if any(row.get(name) is not None for row in self.rows)]

    def markdown(self) -> str:
        headings = self.headings
        lines = [
            headings,
            *([_shown(name, row.get(name)) for name in headings] for row in self.rows),
        ]
        widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
        lines.insert(1, ["-" * width for width in widths])
        padded = (map(str.ljust, line, widths) for line in lines)
        return "".join(f"| {' | '.join(cells)} |\n" for cells in padded)


def _shown(heading: str, cell: Cell) -> str:
    if not isinstance(cell, float):
        return "" if cell is None else str(cell).replace("|", "\\|").replace("\n", " ")
    return f"{cell:.2g}" if heading.startswith("p ") else f"{round(cell, 2) + 0:.2f}"


def grouped(rows: Iterable[RunRow], key: Callable[[RunRow], Label]) -> dict[Label, list[RunRow]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return dict(groups)


def markdown(tables: Sequence[Table]) -> str:
    return "\n".join(f"## {table.title}\n\n{table.markdown()}" for table in tables if table.rows)


def write_tables(out: Path, tables: Sequence[Table]) -> None:
    """Beside `out`: all tables in one Markdown file, and a CSV of each."""
    for table in tables:
        slug, headings = re.sub(r"\W+", "-", table.title.lower()).strip("-"), table.headings
        rows = [[row.get(name) for name in headings] for row in table.rows]
        if rows:
            write_csv(out.with_suffix(f".{slug}.csv"), [headings, *rows])
    write_text(out.with_suffix(".md"), markdown(tables))
