"""Sites without coordinates, looked up by postcode or town in the user's table of places."""

import re
from collections import defaultdict
from functools import cache
from typing import Any

from lclrp_instances.sheets.cells import identifier
from lclrp_instances.sheets.headings.mapping import advice
from lclrp_instances.sheets.headings.meaning import Certainty, Meaning
from lclrp_instances.sheets.headings.synonyms import PLACE_KEYS
from lclrp_instances.sheets.headings.vocabulary import lookup
from lclrp_instances.sheets.lines import Line
from lclrp_instances.sheets.log import ReadingLog
from lclrp_instances.sheets.table import Column, Table
from lclrp_instances.sheets.units.parse import Unit, folded, split_heading

_AXES = ("x", "y", "lat", "lon")
_PAIR = re.compile(r"\(?\s*(.+?)\s*(?:;|,\s|/|,(?=[^,]*\.)|(?<=[\dNS])\s+(?=[-\d]))\s*(.+?)\s*\)?")
_FILLERS = ("customer", "depot", "site", "delivery", "ship", "to", "name", "district", "sector")


def split_pairs(table: Table) -> None:
    """A column of cells like `52.48, -1.90` becomes one of latitudes and one of longitudes."""
    for column in table.candidates("lat_lon")[:1]:
        pairs = [_PAIR.fullmatch(cell) if isinstance(cell, str) else None for cell in column.cells]
        if table.candidates(*_AXES) or not any(pairs):
            column.meaning = None
            continue
        words = "".join(split_heading(column.label)[0])
        order = (
            ("lon", "lat")
            if 0 <= max(words.find("lon"), words.find("lng")) < words.find("lat")
            else ("lat", "lon")
        )
        table.columns.remove(column)
        for part, field in enumerate(order, start=1):
            cells = [
                pair[part] if pair else cell for pair, cell in zip(pairs, column.cells, strict=True)
            ]
            meaning = Meaning(field, Certainty.OWN_NAME, 0, Unit())
            table.columns.append(Column(column.heading, field, column.index, meaning, cells))


def key_columns(table: Table) -> list[tuple[str, Column]]:
    """The columns that name a place, with what each holds, the most exact first."""
    known, found = lookup(PLACE_KEYS), []
    for column in table.columns:
        words = split_heading(column.label)[0]
        names = ("".join(words), "".join(word for word in words if word not in _FILLERS))
        kind = next((known[name][0] for name in names if name in known), None)
        if column.certainty == Certainty.MAPPED:
            kind = column.field if column.field in PLACE_KEYS else None
        if kind:
            found.append((kind, column))
    return sorted(found, key=lambda item: [*PLACE_KEYS].index(item[0]))


def how_to_place(table: Table) -> str:
    """What to do about a table of sites that has no coordinates."""
    keys = [column for kind, column in key_columns(table) if kind != "address"]
    if not keys:
        return f"if it has another name, add {advice(table.name, 'HEADING', 'lat')}, or the like"
    return (
        f"lclrp does not know where a '{keys[0].heading}' is, so add the columns 'lat' and"
        " 'lon', or"
        f" a sheet or file 'places' with the columns '{keys[0].heading}', 'lat' and 'lon'"
    )


@cache
def _plain(text: str) -> str:
    # A spreadsheet drops the 0 of the postcode 01067.
    return re.sub(r"[\W_]", "", folded(text.upper())).lstrip("0")


class Places:
    def __init__(self, table: Table, lines: list[Line], log: ReadingLog) -> None:
        self._log = log
        self._keys = (
            key_columns(table) or [("place", c) for c in table.columns if not c.accounted_for][:1]
        )
        self._lines: dict[tuple[str, str], list[Line]] = defaultdict(list)
        for kind, column in self._keys:
            column.accounted_for = True
            for line in lines:
                if column.cells[line.at] is not None and line.values.keys() & _AXES:
                    self._lines[kind, _plain(identifier(column.cells[line.at]))].append(line)

    def locate(self, table: Table, lines: list[Line], axes: tuple[str, ...]) -> None:
        """A site that has coordinates of its own keeps them."""
        keys = key_columns(table) or [("place", c) for f, c in table.used.items() if f == "id"]
        found: dict[Column, int] = defaultdict(int)
        for line in (line for line in lines if not line.values.keys() & _AXES):
            cells = [(kind, c) for kind, c in keys if c.cells[line.at] is not None]
            if column := self._look_up(line, cells):
                found[column] += 1
            elif axes:
                column = (
                    next((c for kind, c in cells if kind != "address"), cells[0][1])
                    if cells
                    else None
                )
                place = table.grid.place(line.row, column.heading if column else None)
                cause = (
                    f"'{column.cells[line.at]}' is not in the table 'places'"
                    if column
                    else "has no place"
                )
                self._log.error(place, f"{cause}; add it there, or give the row its coordinates")
                line.values |= dict.fromkeys(axes, float("nan"))
        for column, count in found.items():
            column.accounted_for = True
            self._log.note("read", table.column_place(column), f"{count:,} looked up in 'places'")

    def _look_up(self, line: Line, cells: list[tuple[str, Column]]) -> Column | None:
        missed = None
        for kind, column in cells:
            text = identifier(column.cells[line.at])
            kinds = [own for own, _ in self._keys if kind == own or "place" in (kind, own)]
            # A list often has only the district of a postcode: B1 for B1 1AA, 10001 for 10001-1234.
            district = re.split(r"[ -]", text)[0] if kind == "postcode" else text
            for name in dict.fromkeys((text, district)):
                matches = next(
                    filter(None, (self._lines.get((k, _plain(name))) for k in kinds)), None
                )
                if matches:
                    self._take(line, column, text, matches)
                    rough = missed or (name != text and f"'{text}'")
                    if rough and self._log.is_first((column, "rough")):
                        cause = (
                            f"{rough} is not in 'places', so '{name}' stands for it, and"
                            " likewise in other rows"
                        )
                        self._log.warn(
                            "assumed", line.table.grid.place(line.row, column.heading), cause
                        )
                    return column
            missed = f"'{text}'" if kinds and kind != "address" else missed
        return None

    def _take(self, line: Line, column: Column, text: str, matches: list[Line]) -> None:
        def position(match: Line) -> dict[str, Any]:
            return {axis: match.values[axis] for axis in _AXES if axis in match.values}

        line.values |= position(matches[0])
        if other := next((m for m in matches[1:] if position(m) != position(matches[0])), None):
            self._log.error(
                line.table.grid.place(line.row, column.heading),
                f"'{text}' has two positions in 'places', in rows {matches[0].row} and {other.row};"
                " keep one, or give this row its own coordinates",
            )
