"""Telling the user which columns were read as what, and which were not read at all."""

import difflib
import re

from lclrp_instances.instance import Customer, Depot, VehicleType
from lclrp_instances.record import Record
from lclrp_instances.sheets.cells import YES_NO, identifier, is_numeric
from lclrp_instances.sheets.headings.choice import LOADS, is_limit, stated_unit
from lclrp_instances.sheets.headings.mapping import IGNORE, advice
from lclrp_instances.sheets.headings.synonyms import COST_PARTS, RENT, WEIGHT
from lclrp_instances.sheets.headings.vocabulary import COLUMNS, plain
from lclrp_instances.sheets.log import ReadingLog, rows_text, some
from lclrp_instances.sheets.table import TEXT_FIELDS, Column, Table
from lclrp_instances.sheets.units.parse import folded, split_heading

RECORDS: dict[str, type[Record]] = {
    "customers": Customer,
    "orders": Customer,
    "depots": Depot,
    "vehicle_types": VehicleType,
}
_LOOKS = {
    look: re.compile(rf"{stems}|\b(?:{'|'.join(words.split())})\b")
    for look, stems, words in (
        (
            "a cost",
            "cost|kost|cout|price|preis|prix|preci|charge|penalt",
            f"fee fees rate toll {RENT} {COST_PARTS}",
        ),
        ("a limit", "max|limit|capa[cz]|kapaz", "min minimum range cap"),
        ("an amount", "demand|quantit|volum|menge|amount|co2|emission|fuel", f"qty load {WEIGHT}"),
    )
}
_LABELS = re.compile(r"phone|tel\b|fax|zip|post|plz|code|\b(?:id|no|nr|number|ref|date|year)$")
_SWITCHES = (
    "active",
    "include",
    "included",
    "use",
    "inuse",
    "enabled",
    "inscope",
    "aktiv",
    "actif",
)
_CALLED_OFF = frozenset(
    ("cancelled", "canceled", "inactive", "deleted", "void", "on hold", "storniert", "annulé")
)


def report_columns(table: Table, log: ReadingLog) -> None:
    _list_used(table, log)
    unused = [column for column in table.columns if not column.accounted_for]
    _refuse_slips(table, unused, log)
    plain_ones = []
    for column in unused:
        if rows := _rows_called_off(table, column):
            cause = f"seems to rule out {rows_text(rows)}, but is not used, and all rows count"
            remedy = f"delete those rows, or add {advice(table.name, column.heading, IGNORE)}"
            log.warn("ignored", table.column_place(column), f"{cause}; {remedy}")
        elif text := _why_it_matters(table, column):
            silence = f"{advice(table.name, column.heading, IGNORE)}, or as a field"
            log.warn("ignored", table.column_place(column), f"{text}; to settle it, add {silence}")
        else:
            plain_ones.append(f"'{column.heading}'")
    if plain_ones:
        # A list of places has its names in columns that no site happens to need.
        tell = log.note if table.name == "places" else log.warn
        tell("ignored", table.name, "columns not used: " + ", ".join(plain_ones))


def _list_used(table: Table, log: ReadingLog) -> None:
    parts = []
    for field, first in sorted(table.used.items(), key=lambda item: item[1].index):
        columns = [first, *table.added.get(field, ())]
        headings = " + ".join(f"'{column.heading}'" for column in columns)
        parts.append(field if headings == f"'{field}'" else f"{headings} as {field}")
        for column in (c for c in columns if c.index in table.grid.hidden_columns):
            log.warn("assumed", table.column_place(column), f"is hidden, but used as '{field}'")
    source = f" of '{table.grid.title}'" if table.grid.title not in ("", table.name) else ""
    count = f"{len(table.rows):,} row{'s' * (len(table.rows) != 1)}"
    log.note("read", table.name, f"{count}{source}, with {', '.join(parts)}")
    if merged := [span for span in table.grid.merged if table.top < span.top < span.bottom]:
        rows = some((f"{span.top} to {span.bottom}" for span in merged), quote="")
        log.note("assumed", table.name, f"a merged cell holds for each of its rows: {rows}")


def _refuse_slips(table: Table, unused: list[Column], log: ReadingLog) -> None:
    fields = RECORDS[table.name].model_fields if table.name in RECORDS else COLUMNS[table.name]
    absent = {plain(field): field for field in fields if field not in table.used}
    for column in unused:
        name = plain(column.label)
        if column.meaning or (table.name in ("orders", "places") and name):
            continue
        for close in difflib.get_close_matches(name, absent, n=1, cutoff=0.82):
            # 'Service type' and 'Vehicle type' are no slips of the pen.
            slip = difflib.get_close_matches(name, [close], cutoff=0.9)
            if is_limit(table, absent[close]) and (not slip or name == "vehicletype"):
                continue
            cause = f"unknown heading; did you mean '{absent[close]}'? If not, add"
            log.error(
                table.heading_place(column), f"{cause} {advice(table.name, column.heading, IGNORE)}"
            )


def _rows_called_off(table: Table, column: Column) -> list[int]:
    """Those with a 'no' under a heading like 'Active', or with a word like 'Cancelled'."""
    if table.name == "places":
        return []
    is_switch = plain(column.heading) in _SWITCHES
    return [
        row
        for row, cell in zip(table.rows, column.cells, strict=True)
        if (isinstance(cell, str) and cell.lower() in _CALLED_OFF)
        or (is_switch and cell is not None and YES_NO.get(identifier(cell).lower()) is False)
    ]


def _why_it_matters(table: Table, column: Column) -> str | None:
    cells = column.sample()
    if not cells or table.name == "places":
        return None
    if table.name == "depots" and all(identifier(cell).lower() in YES_NO for cell in cells):
        return "is a yes or no, but is not used; a column 'must_open' forces depots open"
    if 2 * sum(map(is_numeric, cells)) < len(cells) or column.field in TEXT_FIELDS:
        return None
    if column.field in ("delivery_volume", "pickup_volume", "volume") and not table.used.get(
        column.field
    ):
        return "is not used, since a second load needs a column for customers and for vehicles"
    if chosen := table.used.get(column.field or ""):
        what = "an amount" if column.field in LOADS else f"'{column.field}' too"
        return f"looks like {what}, but is not used, since '{chosen.heading}' is used in its place"
    text = folded(column.heading)
    if table.name == "vehicle_types" and re.search("co2|emission", text):
        return "is not used, since a vehicle's CO2 follows from its fuel or its electricity"
    unit = stated_unit(column).over(split_heading(column.heading)[1])
    look = next((look for look, pattern in _LOOKS.items() if pattern.search(text)), None)
    if unit.top and unit.top.kind == "money":
        look = "a cost"
    elif unit.top or (unit.per and split_heading(column.heading)[0]) or column.field:
        look = look or "an amount"
    if look is None or (_LABELS.search(text) and not unit and look != "a cost"):
        return None
    return f"looks like {look}, but is not used"
