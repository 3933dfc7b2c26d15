"""Which column fills a field, when none, one or several could."""

import contextlib
import dataclasses
import re
from collections.abc import Sequence, Set

from lclrp_instances.fields import COSTS, LOAD_QUANTITIES, TIMES, declared
from lclrp_instances.instance import TABLES, fields_of
from lclrp_instances.sheets.reading.cells.codes import identifier, loosely
from lclrp_instances.sheets.reading.cells.numbers import is_numeric, number, split_unit
from lclrp_instances.sheets.reading.cells.words import absence, yes_or_no
from lclrp_instances.sheets.reading.headings.cost_words import COST_FIELDS
from lclrp_instances.sheets.reading.headings.guesses import judge_guesses, share_read, spelt_window
from lclrp_instances.sheets.reading.headings.mapping import IGNORE, advice
from lclrp_instances.sheets.reading.headings.meaning import Certainty
from lclrp_instances.sheets.reading.headings.remarks import says_the_opposite
from lclrp_instances.sheets.reading.headings.synonyms import COST_PARTS, RENT
from lclrp_instances.sheets.reading.headings.vocabulary import plain
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.quantities import YES_NO_FIELDS, names_of
from lclrp_instances.sheets.reading.tables.table import TEXT_FIELDS, Column, Table
from lclrp_instances.sheets.reading.units.parse import Unit, split_heading, unit_of
from lclrp_instances.sheets.reading.units.shapes import FUEL_RATES, as_price, fitted, shape_of

# These are chosen across the tables, by their units.
LOADS = fields_of(*LOAD_QUANTITIES)
_CHOSEN_LATER = (*LOADS, "unit_weight", "date", "fuel", "present_depot", "site", *COST_FIELDS)
SUMMABLE = (*LOADS, *fields_of(*COSTS))
_CORE = {"x", "y", "lat", "lon", "present_depot"}
# Their headings, such as 'Service' or 'Volume', are everyday words that may mean something else.
_LIMITS = {"window", "kwh", "kwh_empty", "kwh_full"} | {
    name for record in TABLES.values() for name, field in declared(record).items() if field.sparse
} - _CORE
_PARTS = frozenset(f"{RENT} {COST_PARTS}".split())
_TIMES = set(names_of(*TIMES)) - {"window"}
_SAME_RATIO = 1.02


def is_limit(table: Table, field: str) -> bool:
    return field in _LIMITS and (table.name, field) != ("vehicle_types", "available")


def choose_columns(table: Table, log: ReadingLog, referred_to: Set[str] = frozenset()) -> None:
    """`referred_to` has the ids, loosely spelt, by which other tables know these rows."""
    judge_guesses(table, log)
    for column in table.columns:
        _judge_by_cells(table, column)
    # Without 'Close' beside it, 'Open' is more likely a yes or no.
    for column in table.candidates("earliest"):
        if plain(column.label) == "open" and not table.candidates("latest"):
            column.meaning = None
    fields = dict.fromkeys(column.field for column in table.columns if column.field)
    for field in (f for f in fields if f not in _CHOSEN_LATER):
        columns = table.candidates(field)
        if field == "id":
            columns = _as_referred_to(_naming_rows(table, columns), referred_to)
        pick(table, field, columns, log)
    pair = [table.used[field] for field in ("fuel_empty", "fuel_full") if field in table.used]
    single = [column for column in table.candidates("fuel") if _fills_a_gap(column, pair)]
    pick(table, "fuel", single, log)
    if table.name == "depots" and "fixed_cost" in table.used:
        _ask_about_other_costs(table, log)


def _judge_by_cells(table: Table, column: Column) -> None:
    """A heading that is not lclrp's own must be borne out by what stands under it."""
    meaning, cells = column.meaning, column.sample()
    if meaning is None or meaning.certainty == Certainty.MAPPED:
        return
    field, numeric = meaning.field, sum(map(is_numeric, cells))
    if says_the_opposite(column):
        column.meaning = None
    elif field == "energy" and numeric:
        column.meaning = meaning._replace(field="fuel", certainty=Certainty.SYNONYM)
    elif field == "fuel" and cells and not numeric and not meaning.unit:
        column.meaning = meaning._replace(field="energy")
    elif meaning.certainty == Certainty.OWN_NAME or field in (
        "vehicle_types",
        "energy",
        "present_depot",
        "present",
        "site",
    ):
        return
    elif not _is_borne_out(table, column, field, cells, numeric):
        column.meaning = None


def _is_borne_out(
    table: Table, column: Column, field: str, cells: list[object], numeric: int
) -> bool:
    if field in YES_NO_FIELDS:
        return any(yes_or_no(cell) is not None for cell in cells)
    if field in ("must_open", "must_close"):
        return all(yes_or_no(cell) is not None for cell in cells)
    if field in ("unit", "currency", "period"):
        return table.name == "settings" or any(unit_of(str(cell)) for cell in cells)
    if field in ("max_trips", "break_time") and any(map(absence, cells)):
        return True
    if is_limit(table, field) and not any(re.search(r"\d", str(cell)) for cell in cells):
        return False
    if field == "max_duration" and share_read(spelt_window, cells) > 0.5:
        return False
    if column.certainty < Certainty.SYNONYM or field in TEXT_FIELDS or field in _TIMES:
        return True
    if field in ("lat", "lon"):
        return any(re.search(r"\d", str(cell)) for cell in cells)
    unit = stated_unit(column)
    # 'Driver' or 'Running cost' may be by the hour, the day or the km, and 'Mileage' a reading.
    if field in ("time_cost", "distance_cost") and not as_price(unit).per:
        return False
    if field == "distance_cost" and "fuel" in plain(column.label):
        return not table.candidates(*FUEL_RATES)
    if field in FUEL_RATES and not unit.per and "mileage" in plain(column.label):
        return False
    return numeric > 0


def stated_unit(column: Column) -> Unit:
    """The heading's unit, with that of the first cell that has one."""
    texts = (split_unit(cell)[1] for cell in column.sample(20))
    own = next(filter(None, (unit_of(text) for text in texts if text)), None)
    unit = own.over(column.unit) if own else column.unit
    shape = shape_of("", column.field or "")
    return (shape and column.field in LOADS and fitted(unit, shape)) or unit


def _naming_rows(table: Table, columns: list[Column]) -> list[Column]:
    """A town, or a loosely named column, is the id only if it tells the sites apart."""
    if not columns or columns[0].certainty == Certainty.MAPPED:
        return columns
    axes = [column.cells for column in table.candidates("x", "lat")[:1]]
    axes += [table.used[field].cells for field in ("x", "lat") if field in table.used]

    def tells_apart(column: Column) -> bool:
        if column.certainty < Certainty.SYNONYM and plain(column.heading) not in ("town", "city"):
            return True
        if None in column.cells and column.certainty == Certainty.SYNONYM:
            return False
        names = [*map(str, column.cells)]
        if table.name in ("customers", "orders") and column.certainty == Certainty.SYNONYM:
            return len(set(names)) == len({*zip(names, *(map(str, a) for a in axes), strict=True)})
        return len(set(names)) == len(names)

    telling = [column for column in columns if tells_apart(column)]
    return telling or [column for column in columns if column.certainty < Certainty.SYNONYM]


def _as_referred_to(columns: list[Column], referred_to: Set[str]) -> list[Column]:
    """Of a code and a name, the id is the one that the orders or the distances use."""

    def is_unknown(column: Column) -> bool:
        return referred_to.isdisjoint(loosely(identifier(cell)) for cell in column.cells)

    return sorted(columns, key=is_unknown) if len(columns) > 1 else columns


def _fills_a_gap(single: Column, pair: list[Column]) -> bool:
    rows = zip(single.cells, *(column.cells for column in pair), strict=True)
    return any(cell is not None and not any(others) for cell, *others in rows)


def pick(table: Table, field: str, columns: Sequence[Column], log: ReadingLog) -> None:
    """Use the first of these, unless another has as good a claim."""
    if not columns:
        return
    if mapped := [column for column in columns if column.certainty == Certainty.MAPPED]:
        for column in mapped:
            table.use(field, column)
        if len(mapped) > 1 and field not in SUMMABLE:
            log.error(table.heading_place(mapped[1]), f"is the second column for '{field}'")
        return
    shape = shape_of(table.name, field)
    sound = [c for c in columns if c.sample() and (not shape or fitted(c.unit, shape) is not None)]
    best, *others = sound or columns
    peers = [column for column in others if column.certainty == best.certainty]
    for column in peers:
        if plain(column.label) == plain(best.label) and column.unit == best.unit:
            log.error(table.heading_place(column), f"is the second column for '{field}'")
            column.accounted_for = True
    peers = [column for column in peers if not column.accounted_for and column.cells != best.cells]
    if peers and field not in TEXT_FIELDS:
        best = _settle(table, field, best, peers, log)
    table.use(field, best)


def _settle(table: Table, field: str, best: Column, peers: list[Column], log: ReadingLog) -> Column:
    def plainness(column: Column) -> int:
        names = {measure.name for measure in (column.unit.top, *column.unit.per) if measure}
        return len(names & {"day", "km", "kg", "l"})

    if all(column.unit != best.unit and _in_proportion(column, best) for column in peers):
        return max((best, *peers), key=plainness)
    if best.certainty == Certainty.VOCABULARY and not field.endswith("_cost"):
        return best
    for column in peers:
        ask_which(table, field, best, column, log)
    return best


def ask_which(table: Table, field: str, one: Column, other: Column, log: ReadingLog) -> None:
    other.accounted_for = True
    both = f"; to add them up, map both to '{field}'" if field in SUMMABLE else ""
    log.error(
        table.heading_place(other),
        f"this and '{one.heading}' could both be '{field}'; to use '{one.heading}' alone, add"
        f" {advice(table.name, other.heading, IGNORE)}, or the other way round{both}",
    )


def _in_proportion(one: Column, other: Column) -> bool:
    """As the same amounts in two units are."""
    ratios = []
    for cells in [*zip(one.cells, other.cells, strict=True)][:200]:
        with contextlib.suppress(ValueError, ZeroDivisionError):
            first, second = (number(split_unit(cell)[0], ".") for cell in cells)
            ratios.append(first / second)
    return bool(ratios) and max(ratios) <= _SAME_RATIO * min(ratios)


def _ask_about_other_costs(table: Table, log: ReadingLog) -> None:
    """If a depot's fixed cost is only its rent, its labour and the like would be lost."""
    chosen = table.used["fixed_cost"]
    words = split_heading(chosen.heading)[0]
    if not _PARTS.intersection(words):
        return
    for column in (column for column in table.columns if column.field not in COST_FIELDS):
        name, unit = split_heading(column.heading)
        unit = as_price(dataclasses.replace(unit, unknown=()))
        is_cost = column.field == "fixed_cost" or (
            _PARTS.intersection(name) and not {"count", "no", "number", "end", "term"} & set(name)
        )
        # 'Staff' with no money to it is a number of people.
        if set(name) <= {"staff", "staffing", "personnel", "personal", "driver"} and not unit:
            continue
        if column.accounted_for or not is_cost or any(m.kind != "period" for m in unit.per):
            continue
        same = name == words and _in_proportion(column, chosen)
        if not same and any(map(is_numeric, column.sample())):
            column.accounted_for = True
            log.error(
                table.heading_place(column),
                f"looks like a cost of the depot beside '{chosen.heading}'; to add them up, add"
                f" {advice(table.name, column.heading, 'fixed_cost')} and the same for"
                f" '{chosen.heading}', or give it as '{IGNORE}' to leave it out",
            )
