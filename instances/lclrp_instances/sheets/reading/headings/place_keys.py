"""The columns by which a site can be looked up in the table of places."""

from collections.abc import Mapping

from lclrp_instances import gazetteer
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.headings.mapping import advice
from lclrp_instances.sheets.reading.headings.meaning import Certainty
from lclrp_instances.sheets.reading.headings.synonyms import PLACE_KEYS, REGIONS
from lclrp_instances.sheets.reading.headings.vocabulary import lookup
from lclrp_instances.sheets.reading.tables.table import Column, Table
from lclrp_instances.sheets.reading.units.parse import split_heading

_FILLERS = ("customer", "depot", "site", "delivery", "ship", "to", "name", "district", "sector")


def key_columns(table: Table) -> list[tuple[str, Column]]:
    """The columns that name a place, with what each holds, the most exact first."""
    known, found = lookup(PLACE_KEYS), []
    for column in table.columns:
        names = ("".join(split_heading(column.label)[0]), _name(column))
        kind = next((known[name][0] for name in names if name in known), None)
        if column.certainty == Certainty.MAPPED:
            kind = column.field if column.field in PLACE_KEYS else None
        if kind:
            found.append((kind, column))
    return sorted(found, key=lambda item: [*PLACE_KEYS].index(item[0]))


def town_columns(table: Table) -> list[Column]:
    """Those that may name a town, the likeliest first. With none, that is the id."""
    keys = sorted(key_columns(table), key=lambda key: key[0] == "address")
    ids = [column for field, column in table.used.items() if field == "id" and not keys]
    return [column for kind, column in keys if _may_name_towns(kind, column)] or ids


def names_towns(tables: Mapping[str, Table]) -> bool:
    """Whether the gazetteer is to be tried."""
    sites = (tables[name] for name in ("customers", "depots") if name in tables)
    keys = (key for table in sites for key in key_columns(table))
    return any(_may_name_towns(*key) for key in keys) and gazetteer.is_installed()


def _may_name_towns(kind: str, column: Column) -> bool:
    """An address of one part is only a street."""
    if kind == "address":
        return any(isinstance(cell, str) and {",", "\n"} & {*cell} for cell in column.cells)
    return kind != "postcode"


def region_columns(table: Table) -> dict[str, Column]:
    """By their kind, `country` or `state`."""
    known = lookup(REGIONS)
    named = ((known.get(_name(column)), column) for column in reversed(table.columns))
    found = {kind[0]: column for kind, column in named if kind and not column.meaning}
    return found | {c.field: c for c in table.columns if c.field and c.field in REGIONS}


def place_name(table: Table, column: Column, at: int) -> str:
    """The cell with its row's state and country, by which the setting `place NAME` goes."""
    regions = sorted(region_columns(table).items(), reverse=True)
    cells = (each.cells[at] for each in (column, *(column for _, column in regions)))
    return ", ".join(identifier(cell) for cell in cells if cell is not None)


def _name(column: Column) -> str:
    return "".join(word for word in split_heading(column.label)[0] if word not in _FILLERS)


def how_to_place(table: Table) -> str:
    """What to do about a table of sites that has no coordinates."""
    keys = [column for _, column in sorted(key_columns(table), key=lambda k: k[0] == "address")]
    if not keys:
        return f"if it has another name, add {advice(table.name, 'HEADING', 'lat')}, or the like"
    more = ""
    if any(_may_name_towns(*key) for key in key_columns(table)) and not gazetteer.is_installed():
        more = f". Or let lclrp find towns, with {gazetteer.HOW_TO_INSTALL}"
    elif any(kind == "postcode" for kind, _ in key_columns(table)):
        more = ". GeoNames' file of your country's postcodes will do for that"
    return (
        f"lclrp does not know where a '{keys[0].heading}' is, so give it a 'lat' and 'lon', or add"
        f" a sheet or file 'places' with the columns '{keys[0].heading}', 'lat' and 'lon'{more}"
    )
