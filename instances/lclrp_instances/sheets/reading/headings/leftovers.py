"""Telling the user which columns were read as what, and which were not read at all."""

import difflib
import re

from lclrp_instances.codes import Assumed, Ignored, Read
from lclrp_instances.sheets.reading.cells import clock
from lclrp_instances.sheets.reading.cells.numbers import is_numeric
from lclrp_instances.sheets.reading.cells.stored import shown
from lclrp_instances.sheets.reading.cells.windows import is_always
from lclrp_instances.sheets.reading.cells.words import yes_or_no
from lclrp_instances.sheets.reading.headings.choice import LOADS, SUMMABLE, is_limit, stated_unit
from lclrp_instances.sheets.reading.headings.guesses import share_read, spelt_time, spelt_window
from lclrp_instances.sheets.reading.headings.mapping import IGNORE, advice
from lclrp_instances.sheets.reading.headings.meaning import meaning_of
from lclrp_instances.sheets.reading.headings.remarks import mind_remarks
from lclrp_instances.sheets.reading.headings.row_marks import marked_rows
from lclrp_instances.sheets.reading.headings.synonyms import COST_PARTS, RENT, WEIGHT
from lclrp_instances.sheets.reading.headings.unmodelled import ONE_OFF, OWN_HOURS, unmodelled
from lclrp_instances.sheets.reading.headings.vocabulary import COLUMNS, plain
from lclrp_instances.sheets.reading.log import ReadingLog, some
from lclrp_instances.sheets.reading.quantities import RECORDS
from lclrp_instances.sheets.reading.tables.table import TEXT_FIELDS, Column, Table
from lclrp_instances.sheets.reading.trials import is_later_field
from lclrp_instances.sheets.reading.units.parse import Unit, folded, split_heading
from lclrp_instances.sheets.reading.units.shapes import GOODS, as_price
from lclrp_instances.sheets.reading.units.words import ENERGY

_LOOKS = {
    look: re.compile(rf"{stems}|\b(?:{'|'.join(words.split())})\b")
    for look, stems, words in (
        (
            "a cost",
            "cost|kost|cout|price|preis|prix|preci|(?<!de)charge|penalt",
            f"fee fees rate toll {RENT} {COST_PARTS}",
        ),
        ("a limit", "max|limit|capa[cz]|kapaz", "min minimum range cap"),
        ("an amount", "demand|quantit|volum|menge|amount|co2|emission|fuel", f"qty load {WEIGHT}"),
    )
}
_LABELS = re.compile(r"phone|tel\b|fax|zip|post|plz|code|\b(?:id|no|nr|number|ref|date|year)$")
_TIMES = re.compile(r"time|hour|window|slot|shift|zeit|horaire|horario|temps|tiempo|\b(?:eta|tw)\b")
_COUNTS = re.compile(r"how many|in fleet|^(?:number|no|units|nombre)\W*$")


def report_columns(table: Table, log: ReadingLog) -> None:
    for name in {"unit", "currency", "period"} & table.used.keys() - table.applied:
        column = table.used.pop(name)
        cause = f"is not used, since no number lacks a {name} that it could give: {_sample(column)}"
        log.warn(Ignored.UNUSED_COLUMN, table.column_place(column), cause)
    _list_used(table, log)
    mind_remarks(table, log)
    unused = [column for column in table.columns if not column.accounted_for]
    _refuse_slips(table, unused, log)
    plain_ones = []
    for column in unused:
        if marked := marked_rows(table, column):
            log.warn(Ignored.UNUSED_COLUMN, table.column_place(column), marked)
        elif found := _why_it_matters(table, column):
            cause, field = found
            option = f'--column "{table.name}.{column.heading}={field}"'
            remedy = f"to {'use it' if field != IGNORE else 'silence this'}, give {option}"
            remedy += f", or add {advice(table.name, column.heading, field)}"
            if field in table.used and field in SUMMABLE and column.field != field:
                remedy += f"; to add it to '{table.used[field].heading}', map that too"
            log.warn(
                Ignored.UNUSED_COLUMN,
                table.column_place(column),
                f"{cause} ({_sample(column)}); {remedy}",
            )
        else:
            plain_ones.append(f"'{column.heading}'")
            if column.sample():
                log.note(
                    Ignored.UNUSED_COLUMN, table.column_place(column), f"holds {_sample(column, 8)}"
                )
    if plain_ones:
        # A list of places has its names in columns that no site happens to need.
        tell = log.note if table.name == "places" else log.warn
        tell(Ignored.UNUSED_COLUMN, table.name, "columns not used: " + ", ".join(plain_ones))


def _sample(column: Column, size: int = 3) -> str:
    cells = [*dict.fromkeys(shown(cell)[:40] for cell in column.cells if cell is not None)]
    more = f" and {len(cells) - size:,} more" if len(cells) > size else ""
    return some(cells[:size]) + more


def _list_used(table: Table, log: ReadingLog) -> None:
    parts = []
    for field, first in sorted(table.used.items(), key=lambda item: item[1].index):
        columns = [first, *table.added.get(field, ())]
        headings = " + ".join(f"'{column.heading}'" for column in columns)
        parts.append(field if headings == f"'{field}'" else f"{headings} as {field}")
        for column in (c for c in columns if c.index in table.grid.hidden_columns):
            log.warn(
                Assumed.HIDDEN_CELLS,
                table.column_place(column),
                f"is hidden, but used as '{field}'",
            )
    source = f" of '{table.grid.title}'" if table.grid.title not in ("", table.name) else ""
    count = "1 row" if len(table.rows) == 1 else f"{len(table.rows):,} rows"
    log.note(Read.READ, table.name, f"{count}{source}, with {', '.join(parts)}")
    if merged := [span for span in table.grid.merged if table.top < span.top < span.bottom]:
        rows = some((f"{span.top} to {span.bottom}" for span in merged), quote="")
        log.note(
            Assumed.MERGED_CELLS, table.name, f"a merged cell holds for each of its rows: {rows}"
        )


def _refuse_slips(table: Table, unused: list[Column], log: ReadingLog) -> None:
    fields = RECORDS[table.name].model_fields if table.name in RECORDS else COLUMNS[table.name]
    # A slip in a later field was no error before it, and the column is warned of as unused.
    spared = {*table.used, *(field for field in fields if is_later_field(table.name, field))}
    absent = {plain(field): field for field in fields if field not in spared}
    for column in unused:
        name = plain(column.label)
        if column.meaning or name in absent or (table.name in ("orders", "places") and name):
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


def _why_it_matters(table: Table, column: Column) -> tuple[str, str] | None:
    """What it looks like, and the field that would use it."""
    cells = column.sample()
    if not cells or table.name == "places":
        return None
    if why := unmodelled(table.name, column.heading):
        return why, IGNORE
    if table.name == "depots" and all(yes_or_no(cell) is not None for cell in cells):
        if "present" not in table.used:
            return "is a yes or no, but is not used; 'present' would mean open today", "must_open"
        return "is a yes or no, but is not used", "must_open"
    if (field := _kind_of_time(table, column)) and column.field != "date":
        if table.name == "vehicle_types" and field == IGNORE:
            return OWN_HOURS, IGNORE
        return "looks like times, but is not used", field
    named = meaning_of(table.name, column.heading)
    if named and named.field == "window" and not named.guessed and not all(map(is_always, cells)):
        return "is not used, since it has no windows like 08:00-12:00", IGNORE
    if 2 * sum(map(is_numeric, cells)) < len(cells) or column.field in TEXT_FIELDS:
        return None
    field = column.field or ""
    if field in ("delivery_volume", "pickup_volume", "volume") and field not in table.used:
        return (
            "is not used, since a second load needs a column for customers and for vehicles",
            field,
        )
    if chosen := table.used.get(field):
        what = "an amount" if field in LOADS else f"'{field}' too"
        cause = f"looks like {what}, but is not used, since '{chosen.heading}' is used in its place"
        return cause, field
    text = folded(column.heading)
    if table.name == "depots" and ONE_OFF.search(text) and not split_heading(text)[1].per:
        leaving = re.search("clos|exit|redundan|dilapid", text)
        return "looks like a cost that is paid once, but is not used", (
            "closing_cost" if leaving else "opening_cost"
        )
    if table.name == "vehicle_types" and "available" not in table.used and _COUNTS.search(text):
        return "looks like a number of vehicles, but is not used", "available"
    unit = stated_unit(column).over(split_heading(column.heading)[1])
    if table.name == "vehicle_types" and (own := _of_its_fuel(text, unit)):
        return f"could be '{own}', but is not used", own
    if table.name == "vehicle_types" and re.search("co2|emission", text):
        return "is not used, since a vehicle's CO2 follows from its fuel or its electricity", IGNORE
    look = next((look for look, pattern in _LOOKS.items() if pattern.search(text)), None)
    if unit.top and unit.top.kind == "money":
        look = "a cost"
    elif unit.top or (unit.per and split_heading(column.heading)[0]) or field:
        look = look or "an amount"
    if look is None or (_LABELS.search(text) and not unit and look != "a cost"):
        return None
    return f"looks like {look}, but is not used", field or _likeliest_field(table, text, unit, look)


def _of_its_fuel(text: str, unit: Unit) -> str | None:
    kind = unit.top.kind if unit.top else None
    if kind in ENERGY and unit.divisor("time"):
        return "engine_fuel"
    if kind in (None, "money", "mass") and unit.divisor(*ENERGY):
        return "co2_per_litre" if re.search("co2|emission|carbon", text) else "fuel_price"
    return None


def _kind_of_time(table: Table, column: Column) -> str | None:
    cells, text = column.sample(), folded(column.heading)
    length = {"depots": IGNORE, "vehicle_types": "max_duration"}.get(table.name, "service_time")
    has_windows = table.name in ("customers", "orders", "depots")
    edge = "earliest" if re.search("start|from|open|earl|after|ready|begin", text) else "latest"
    # A house's number or a range of weights reads as a window too.
    if share_read(spelt_window, cells) >= 0.5 and (
        _TIMES.search(text) or any(map(clock.is_spelt, cells))
    ):
        return "window" if has_windows else IGNORE
    # With no word of time beside it, 'm' is metres. And 'Hora' names a time of day as well.
    size = None if "(m)" in text and not _TIMES.search(text) else clock.heading_unit(column.heading)
    lasts = re.search(r"dur|servic|load|dwell|wait|\((?:h|hrs?|hours)\)", text)
    if share_read(spelt_time, cells) >= 0.5 and not lasts and size in (None, clock.HOUR):
        return edge if has_windows else IGNORE
    if share_read(lambda cell: clock.is_spelt(cell) and clock.duration(cell), cells) >= 0.5:
        return length
    timed = _TIMES.search(text) or "duration" in text or size
    is_rate = stated_unit(column).per or _LOOKS["a cost"].search(text)
    if timed and not is_rate and share_read(is_numeric, cells) >= 0.5:
        return length if lasts or size or not has_windows else edge
    return None


def _likeliest_field(table: Table, text: str, unit: Unit, look: str) -> str:
    """Where several columns are mapped to it, they are added up."""
    if table.name == "depots":
        by_goods = unit.divisor(*GOODS)
        rate = "trunk" if re.search("trunk|haul|freight|transport", text) else "handling"
        if re.search("co2|emission", text):
            return f"{rate}_co2" if by_goods else "co2"
        return "capacity" if look != "a cost" else f"{rate}_cost" if by_goods else "fixed_cost"
    if table.name == "vehicle_types" and look == "a cost":
        kinds = {"length": "distance_cost", "time": "time_cost"}
        period = unit.divisor("period")
        stands = (period and period.name != "day") or re.search("leas|insur|deprec|standing", text)
        usual = "standing_cost" if stands else "fixed_cost"
        return next((f for kind, f in kinds.items() if as_price(unit).divisor(kind)), usual)
    is_goods = unit.top.kind in GOODS if unit.top else look == "an amount"
    if is_goods and table.name in RECORDS:
        return "capacity" if table.name == "vehicle_types" else "delivery"
    return IGNORE
