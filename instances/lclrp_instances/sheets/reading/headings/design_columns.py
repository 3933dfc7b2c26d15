"""The columns of a design in cash. Some share their headings with other fields."""

import re
from collections import Counter

from lclrp_instances.codes import Assumed
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.cells.numbers import is_numeric
from lclrp_instances.sheets.reading.cells.words import presence
from lclrp_instances.sheets.reading.headings.choice import pick
from lclrp_instances.sheets.reading.headings.cost_words import (
    COST_FIELDS,
    is_plain_opening,
    part_named,
)
from lclrp_instances.sheets.reading.headings.mapping import advice
from lclrp_instances.sheets.reading.headings.meaning import Certainty, Meaning
from lclrp_instances.sheets.reading.headings.synonyms import DAY_WEIGHT, SITE, SIZE
from lclrp_instances.sheets.reading.headings.vocabulary import plain
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.tables.own_layout import written_columns
from lclrp_instances.sheets.reading.tables.table import Column, Table
from lclrp_instances.sheets.reading.units.parse import Unit, folded, split_heading


def tell_apart(table: Table, has_horizon: bool, log: ReadingLog) -> None:
    """Before any column is chosen."""
    if table.name == "depots":
        for column in _unmapped(table.candidates("present")):
            if column.sample() and all(presence(cell) is None for cell in column.sample()):
                column.meaning = None
        _opening_or_fixed_cost(table, has_horizon, log)
        _site_or_id(table, log)
    elif table.name in ("customers", "orders") and table.candidates("date"):
        _day_weight_or_goods(table)


def choose_design_columns(table: Table, log: ReadingLog) -> None:
    """After the other columns are chosen."""
    for field in COST_FIELDS:
        columns = table.candidates(field)
        if columns and columns[0].certainty == Certainty.MAPPED:
            pick(table, field, columns, log)
        else:
            for column in _whole_or_parts(field, columns):
                table.use(field, column)
    if table.name == "depots":
        pick(table, "site", table.candidates("site") or _spare_sites(table, log), log)


def _unmapped(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.certainty != Certainty.MAPPED]


def _with_numbers(columns: list[Column]) -> list[Column]:
    return [column for column in columns if any(map(is_numeric, column.sample()))]


def _whole_or_parts(field: str, columns: list[Column]) -> list[Column]:
    """A lease and insurance add up, but neither is added to a standing cost, which has them."""
    columns = [column for column in columns if column.sample()] or columns
    if whole := [column for column in columns if not part_named(field, column.label)]:
        return [min(whole, key=lambda column: "total" not in plain(column.label))]
    chosen, named = [], set[str]()
    for column in columns:
        if named.isdisjoint(part := part_named(field, column.label)):
            chosen.append(column)
            named |= part
    return chosen


def _opening_or_fixed_cost(table: Table, has_horizon: bool, log: ReadingLog) -> None:
    """In the literature, an opening cost is the fixed cost. Beside a rent, it is paid once."""
    once = _with_numbers(_unmapped(table.candidates("opening_cost")))
    opening = [column for column in once if is_plain_opening(column.label)]
    alike = opening or [c for c in once if plain(c.label) in ("openingcost", "fixedcost", "cost")]
    if not alike or has_horizon:
        return
    rents = [column for column in table.candidates("fixed_cost") if column.sample()]
    if rents and rents[0].certainty > Certainty.OWN_NAME:
        if log.may_guess(table.column_place(rents[0]), "fixed_cost"):
            return
        for column in rents:
            column.meaning, column.accounted_for = None, True
    elif rents or table.candidates("present") or _with_numbers(table.candidates("closing_cost")):
        return
    if not opening:
        return
    column = opening[0]
    column.meaning = Meaning("fixed_cost", Certainty.VOCABULARY, 0, column.unit)
    # With neither money nor a map, this is a benchmark.
    tell = log.warn if column.unit or table.candidates("lat") else log.note
    cause = (
        "is the depots' only cost, so it is their 'fixed_cost', charged in every plan like a rent;"
        " if it is paid once, add the setting 'years' with the years over which to spread it"
    )
    tell(Assumed.OPENING_COST, table.column_place(column), cause)


def _repeated(column: Column) -> set[str]:
    counts = Counter(identifier(cell) for cell in column.cells if cell is not None)
    return {name for name, count in counts.items() if count > 1}


def _site_or_id(table: Table, log: ReadingLog) -> None:
    """'Site' heads the ids, unless it does not tell the rows apart and something else does."""
    ids = table.candidates("id")
    for column in (c for c in _unmapped(ids) if plain(c.label) in SITE.split()):
        others = [c for c in ids if c is not column and None not in c.cells and not _repeated(c)]
        stored = column.heading == "site" and written_columns(table)
        if not (stored or _repeated(column) or (others and None in column.cells)):
            continue
        if stored or others or _name_by_size(table, column, log):
            column.meaning = Meaning("site", Certainty.VOCABULARY, 0, Unit())


def _name_by_size(table: Table, site: Column, log: ReadingLog) -> bool:
    """Two rows of 'York', with the sizes 'small' and 'large', are 'York small' and 'York large'."""
    sizes = [c for c in table.columns if not c.meaning and plain(c.label) in SIZE.split()]
    if not sizes:
        return False
    size, repeated = sizes[0], _repeated(site)
    size.cells = [
        f"{identifier(name)} {identifier(own)}"
        if own is not None and name is not None and identifier(name) in repeated
        else name
        for name, own in zip(site.cells, size.cells, strict=True)
    ]
    size.meaning = Meaning("id", Certainty.OWN_NAME, 0, Unit())
    cause = (
        f"is joined to '{site.heading}' to name the depots of a site with several rows; for other"
        f" names, add a column 'id' and {advice(table.name, size.heading, 'ignore')}"
    )
    log.note(Assumed.ID_SPELLING, table.column_place(size), cause)
    return True


def _spare_sites(table: Table, log: ReadingLog) -> list[Column]:
    """Beside the ids, 'Site' is the site. So is 'Site name', if rows share one."""
    for column in (c for c in table.columns if not c.accounted_for and c.sample()):
        name = plain(column.label)
        if column.field not in (None, "id") or column.certainty == Certainty.MAPPED:
            continue
        if name == "site" or (name in SITE.split() and _repeated(column)):
            return [column] if log.may_guess(table.column_place(column), "site") else []
    return []


def _day_weight_or_goods(table: Table) -> None:
    """'Day weight' is the goods if it is in kg, or if nothing else is."""
    if table.candidates("day_weight"):
        return
    for column in _unmapped([c for c in table.columns if not c.accounted_for]):
        top = split_heading(column.label)[1].top
        if plain(column.label) not in DAY_WEIGHT.split() or (top and top.kind != "share"):
            continue
        goods = [c for c in table.candidates("delivery", "delivery_volume") if c is not column]
        weighed = any(re.search(r"\d ?(kg|t|lb)", str(cell)) for cell in column.sample(20))
        if (_with_numbers(goods) or column.field is None) and not weighed:
            meaning = Meaning("day_weight", Certainty.VOCABULARY, 0, Unit(), guessed=True)
            for twin in [c for c in table.columns if folded(c.label) == folded(column.label)]:
                twin.meaning = meaning
            return
