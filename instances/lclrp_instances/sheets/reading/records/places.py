"""Sites without coordinates, looked up in the user's table of places, or else in the gazetteer."""

import math
import re
from collections import defaultdict
from statistics import median
from typing import Any

from lclrp_instances import gazetteer
from lclrp_instances.codes import Assumed, Ignored, Read
from lclrp_instances.sheets.reading.cells import postcodes
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.headings.meaning import Certainty, Meaning
from lclrp_instances.sheets.reading.headings.place_keys import (
    how_to_place,
    key_columns,
    names_towns,
    place_name,
)
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.records.lines import Line
from lclrp_instances.sheets.reading.records.towns import km_between, put_in_towns
from lclrp_instances.sheets.reading.tables.settings import Settings
from lclrp_instances.sheets.reading.tables.table import Column, Table
from lclrp_instances.sheets.reading.units.parse import DOUBT, Unit, folded

_KINDS = ("address", "postcode", "town", "place")
# Rows of GeoNames that are further apart than this are two places of one name.
_WIDEST_AREA_KM = 50
_AXES = ("x", "y", "lat", "lon")
_PAIR = re.compile(r"\(?\s*(.+?)\s*(?:;|,\s|/|,(?=[^,]*\.)|(?<=[\dNS])\s+(?=[-\d]))\s*(.+?)\s*\)?")


def split_pairs(table: Table) -> None:
    """A column of cells like `52.48, -1.90` becomes one of latitudes and one of longitudes."""
    for column in table.candidates("lat_lon")[:1]:
        pairs = [_PAIR.fullmatch(cell) if isinstance(cell, str) else None for cell in column.cells]
        if table.candidates(*_AXES) or not any(pairs):
            column.meaning = None
            continue
        words = folded(column.label)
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


def _keys(kind: str, text: str) -> dict[str, str]:
    """What to look for, and its name, from the most exact to the widest."""
    return postcodes.areas(text) if kind == "postcode" else {postcodes.plain_name(text): text}


def _clues(kind: str, text: str) -> list[tuple[str, str]]:
    """An address may hold a postcode and a town."""
    if kind != "address":
        return [(kind, text), *([("postcode", text)] if kind == "place" else [])]
    postcode = postcodes.in_address(text)
    rest = re.sub(re.escape(postcode), ",", text, flags=re.IGNORECASE) if postcode else text
    towns = [("town", part.strip()) for part in re.split("[,\n]", rest)[1:] if part.strip()]
    return [(kind, text), *([("postcode", postcode)] if postcode else []), *towns]


def _mind_doubt(line: Line, column: Column, log: ReadingLog) -> None:
    text = identifier(column.cells[line.at])
    if (sign := DOUBT.search(text)) and log.is_first((column, sign[0])):
        place = line.table.grid.place(line.row, column.heading)
        log.warn(Ignored.UNUSED_TEXT, place, f"in '{text}', '{sign[0]}' changes nothing")


def locate_sites(
    tables: dict[str, Table],
    lines: dict[str, list[Line]],
    axes: tuple[str, ...],
    settings: Settings,
    log: ReadingLog,
) -> None:
    """A site that has coordinates of its own keeps them."""
    titles = [title for title in ("customers", "depots") if title in tables]
    for title in titles if "lat" in axes else ():
        _take_from_settings(tables[title], lines[title], settings, log)
    places = Places(tables["places"], lines["places"], log) if "places" in tables else None
    if places:
        for title in titles:
            places.locate(tables[title], lines[title])
    sites = [line for title in titles for line in lines[title]]
    by_town = "lat" in axes and names_towns(tables)
    if by_town and (lacking := [*filter(_lacks_position, sites)]):
        known = [(line.values.get("lat"), line.values.get("lon")) for line in sites]
        placed = [
            (a, b) for a, b in known if a is not None and b is not None and math.isfinite(a + b)
        ]
        put_in_towns(lacking, placed, settings.values.get("country"), log)
    elif "country" in settings.values:
        log.note(Ignored.UNUSED_SETTING, "settings", "'country' is not used: no town is looked up")
    for line in filter(_lacks_position, sites) if axes and (places or by_town) else ():
        cells = sorted(_filled_keys(line), key=lambda key: key[0] == "address")
        column = cells[0][1] if cells else None
        cause = "has no place; name its town"
        if column:
            cause = f"'{column.cells[line.at]}' is not in the table 'places'; add it there"
        place = line.table.grid.place(line.row, column.heading if column else None)
        if column and not places:
            log.error(line.table.name, how_to_place(line.table))
        else:
            log.error(place, f"{cause}, or give the row its coordinates")
        line.values |= dict.fromkeys(axes, math.nan)


def _lacks_position(line: Line) -> bool:
    return not line.values.keys() & _AXES


def _filled_keys(line: Line) -> list[tuple[str, Column]]:
    return [(kind, c) for kind, c in _keys_of(line.table) if c.cells[line.at] is not None]


def _keys_of(table: Table) -> list[tuple[str, Column]]:
    if not table.place_keys:
        ids = [("place", column) for field, column in table.used.items() if field == "id"]
        table.place_keys = key_columns(table) or ids
    return table.place_keys


def _take_from_settings(
    table: Table, lines: list[Line], settings: Settings, log: ReadingLog
) -> None:
    for line in filter(_lacks_position, lines if settings.positions else ()):
        # The site's id comes first, so that one row can be answered apart from its namesakes.
        ids = [column for field, column in table.used.items() if field == "id"]
        keys = [column for _, column in _filled_keys(line)]
        names = [(c, identifier(c.cells[line.at])) for c in (*ids, *keys) if c.cells[line.at]]
        names[len(ids) : len(ids)] = [(c, place_name(table, c, line.at)) for c in keys]
        for column, name in names:
            if position := settings.positions.get(postcodes.plain_name(name)):
                line.values |= {"lat": position[0], "lon": position[1]}
                column.accounted_for = True
                text = f"'{name}' is at {position[0]:g}, {position[1]:g}, as the settings say"
                log.note(Read.READ, table.column_place(column), text)
                break


class Places:
    def __init__(self, table: Table, lines: list[Line], log: ReadingLog) -> None:
        self._log, self._from_geonames = log, table.grid.from_geonames
        self._keys = (
            key_columns(table) or [("place", c) for c in table.columns if not c.accounted_for][:1]
        )
        self._lines: dict[tuple[str, str], list[Line]] = defaultdict(list)
        for kind, column in self._keys:
            column.accounted_for = True
            for line in lines:
                if column.cells[line.at] is not None and line.values.keys() & _AXES:
                    text = identifier(column.cells[line.at])
                    _mind_doubt(line, column, log)
                    for own in ("postcode", "place") if kind == "place" else (kind,):
                        self._lines[own, next(iter(_keys(own, text)))].append(line)

    def locate(self, table: Table, lines: list[Line]) -> None:
        found: dict[Column, int] = defaultdict(int)
        for line in filter(_lacks_position, lines):
            if column := self._look_up(line, _filled_keys(line)):
                found[column] += 1
        for column, count in found.items():
            column.accounted_for = True
            text = f"{count:,} looked up in 'places'"
            text += f", from {gazetteer.CREDIT}" * self._from_geonames
            self._log.note(Read.READ, table.column_place(column), text)

    def _look_up(self, line: Line, cells: list[tuple[str, Column]]) -> Column | None:
        clues = [
            (column, kind, clue)
            for own, column in cells
            for kind, clue in _clues(own, identifier(column.cells[line.at]))
        ]
        # A postcode in an address is more exact than a column of towns.
        clues.sort(key=lambda clue: _KINDS.index(clue[1]))
        missed = None
        for column, kind, clue in clues:
            text = identifier(column.cells[line.at])
            kinds = [own for own in _KINDS if kind == own or "place" in (kind, own)]
            for wider, (key, name) in enumerate(_keys(kind, clue).items()):
                if matches := next(filter(None, (self._lines.get((k, key)) for k in kinds)), None):
                    self._take(line, column, text, matches)
                    _mind_doubt(line, column, self._log)
                    rough = missed or ((wider or (kind == "town" and clue != text)) and text)
                    if rough and self._log.is_first((column, "rough")):
                        cause = f"'{rough}' is not in 'places', so '{name}' stands for it"
                        place = line.table.grid.place(line.row, column.heading)
                        self._log.warn(
                            Assumed.ROUGH_PLACE, place, f"{cause}, and likewise in other rows"
                        )
                    return column
            if kind == "postcode" and any(own == kind for own, _ in self._keys):
                missed = text
        return None

    def _take(self, line: Line, column: Column, text: str, matches: list[Line]) -> None:
        def position(match: Line) -> dict[str, Any]:
            return {axis: match.values[axis] for axis in _AXES if axis in match.values}

        def is_elsewhere(match: Line) -> bool:
            if not self._from_geonames:
                return position(match) != position(matches[0])
            pairs = ((m.values["lat"], m.values["lon"]) for m in (match, matches[0]))
            return km_between(*pairs) > _WIDEST_AREA_KM

        line.values |= position(matches[0])
        if self._from_geonames:
            # It has a row for each pair of a postcode and a town.
            line.values |= {a: median(m.values[a] for m in matches) for a in ("lat", "lon")}
        if other := next(filter(is_elsewhere, matches[1:]), None):
            self._log.error(
                line.table.grid.place(line.row, column.heading),
                f"'{text}' has two positions in 'places', in rows {matches[0].row} and {other.row};"
                " keep one, or give this row its own coordinates",
            )
