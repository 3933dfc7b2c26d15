"""Distances and durations: a square with ids along both edges, or a row for each pair."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_instances.sheets.cells import decimal_marks, identifier
from lclrp_instances.sheets.grid import MOST_CELLS, Complaints, Grid
from lclrp_instances.sheets.table import NumberReader, heading_row, to_table
from lclrp_instances.sheets.time_columns import TimeReader
from lclrp_instances.sheets.times import heading_unit

# Row, column heading, origin, destination, cell.
Entry = tuple[int, str, str, str, Any]

_NO_ROAD = {None, "-", "x", "inf", "null", "none", "na", "n/a"}


def read_matrix(
    grid: Grid,
    ids: list[str],
    settings: dict[str, Any],
    marks: set[str],
    real_time: bool,
    complaints: Complaints,
) -> list[list[float | None]]:
    """In the order of `ids`, with None for no road. Durations become hours."""
    if len(ids) ** 2 > MOST_CELLS:
        complaints.error(grid.name, f"{len(ids):,} sites are too many for a table of {grid.name}")
        return []
    index = {name: number for number, name in enumerate(ids)}
    listed = heading_row(grid)[1] == 3
    entries = list(_listed(grid, complaints) if listed else _square(grid, index, complaints))
    own_marks = decimal_marks(entry[4] for entry in entries)
    numbers = NumberReader(grid, [set(settings.get("decimal", "")), own_marks, marks], complaints)
    reader: NumberReader | TimeReader = numbers
    if grid.name == "durations" and entries:
        # The unit may be in the column's heading, the corner, a title above, or the sheet's name.
        above = [cells[0] for row, cells in grid.rows[:50] if row < entries[0][0]]
        labels = [entries[0][1]] * listed + [c for c in above if c not in index] + [grid.title]
        label = next(filter(heading_unit, labels), "")
        reader = TimeReader("duration", label, (), numbers, real_time, complaints)
    # NaN is not given; infinity is given as no road.
    matrix = np.full((len(ids), len(ids)), np.nan)
    seen: set[str] = set()
    for row, column, origin, destination, cell in entries:
        seen.update((origin, destination))
        if origin not in index or destination not in index or cell is None:
            continue
        place, at = grid.place(row, column), (index[origin], index[destination])
        length = np.inf if str(cell).lower() in _NO_ROAD else reader.read(cell, place)
        if length is not None and length < 0:
            complaints.error(place, f"should be at least 0, not {length:g}")
        elif length is not None:
            if not np.isnan(matrix[at]) and matrix[at] != length:
                complaints.error(place, f"'{origin}' to '{destination}' was {matrix[at]:g} before")
            matrix[at] = length
    for name in (name for name in ids if entries and name not in seen):
        complaints.error(grid.name, f"'{name}' does not appear")
    if strangers := sorted(seen - set(ids)):
        complaints.warn(grid.name, f"ids in no other table, not used: {', '.join(strangers[:10])}")
    np.fill_diagonal(matrix, 0.0)
    matrix = _completed(grid, matrix, ids, settings.get("two_way"), complaints)
    return [[None if length == np.inf else length for length in row] for row in matrix.tolist()]


def _listed(grid: Grid, complaints: Complaints) -> Iterator[Entry]:
    table = to_table(grid, complaints)
    assert table is not None
    value = grid.name.removesuffix("s")
    for row, record in table.records:
        for field in {"from", "to"} - set(record):
            complaints.error(table.place(row, field), "is missing")
        if "from" in record and "to" in record:
            ends = identifier(record["from"]), identifier(record["to"])
            yield row, table.headings[value], *ends, record.get(value)


def _square(grid: Grid, index: dict[str, int], complaints: Complaints) -> Iterator[Entry]:
    def sites_in(cells: list[Any]) -> int:
        return len({identifier(cell) for cell in cells if cell is not None} & index.keys())

    # A row of whole distances can look like one of ids, but the headings come first.
    counts = [sites_in(cells) for _, cells in grid.rows[:50]]
    at = next((i for i, count in enumerate(counts) if count > 1 and 2 * count >= len(index)), None)
    if at is None or at + 1 == len(grid.rows):
        cause = (
            f"needs the columns from, to and {grid.name[:-1]}, or the ids as headings of rows and"
            " columns"
        )
        complaints.error(grid.name, cause)
        return
    names, body = grid.rows[at][1], grid.rows[at + 1 :]
    edge = next(column for column, cell in enumerate(body[0][1]) if cell is not None)
    if len(names) == len(body) and len(body[0][1]) == len(names) + 1:
        names = [None, *names]  # R writes no corner cell.
    headings = [
        (c, identifier(name)) for c, name in enumerate(names) if c > edge and name is not None
    ]
    origins = set()
    for row, cells in body:
        if edge >= len(cells) or cells[edge] is None:
            complaints.error(grid.place(row), "has no id in its first column")
            continue
        if any(cell is not None for cell in cells[len(names) :]):
            complaints.error(grid.place(row), "has more cells than there are headings")
        origins.add(origin := identifier(cells[edge]))
        for column, name in headings:
            yield row, name, origin, name, cells[column] if column < len(cells) else None
    for name in sorted((origins ^ {name for _, name in headings}) & index.keys()):
        complaints.error(grid.name, f"'{name}' has no {'column' if name in origins else 'row'}")


def _completed(
    grid: Grid, matrix: Floats, ids: list[str], two_way: bool | None, complaints: Complaints
) -> Floats:
    given = ~np.isnan(matrix) & ~np.eye(len(ids), dtype=bool)
    if two_way is None and given.any() and not (given & given.T).any() and not complaints.errors:
        # With all but a few pairs given once, this is a triangle; a sparse list could be one-way.
        two_way = bool(given.sum() >= 0.4 * len(ids) * (len(ids) - 1))
        if two_way:
            complaints.warn(grid.name, "each pair is given once, and was used in both directions")
        else:
            cause = (
                "no pair is given in both directions; add the setting 'two_way' as 'yes' or 'no'"
            )
            complaints.error(grid.name, cause)
    if two_way:
        matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    blank = np.argwhere(np.isnan(matrix))
    if len(blank) and grid.name == "distances" and not complaints.errors:
        first = f"'{ids[blank[0][0]]}' to '{ids[blank[0][1]]}'"
        complaints.warn(grid.name, f"{len(blank):,} blank pairs, such as {first}, have no road")
    return np.where(np.isnan(matrix), np.inf, matrix)
