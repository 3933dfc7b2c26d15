"""Order lines, added up for each customer."""

import math
from collections import defaultdict
from dataclasses import replace

from lclrp_instances.codes import Assumed, Converted, Doubted, Ignored
from lclrp_instances.sheets.reading.cells.codes import Codes, identifier, loosely
from lclrp_instances.sheets.reading.log import ReadingLog, rows_text, some
from lclrp_instances.sheets.reading.records.lines import Line
from lclrp_instances.sheets.reading.tables.table import AMOUNTS, Table
from lclrp_instances.units import tidied

# About ten metres, as between two roundings of one address.
_SAME_DEGREES = 1e-4


def match_customers(orders: Table, customers: Table, log: ReadingLog) -> None:
    """Gives each order its customer's id as the table of customers spells it."""
    if "id" not in orders.used or "id" not in customers.used:
        return
    known = {identifier(cell): cell for cell in customers.used["id"].cells if cell is not None}
    codes, cells, respelt = Codes(known), orders.used["id"].cells, {}
    for at, cell in enumerate(cells):
        name = identifier(cell)
        if cell is not None and name not in known and (found := codes.find(name)):
            cells[at], respelt[name] = known[found], found
    if respelt:
        pairs = some((f"'{name}' for '{found}'" for name, found in respelt.items()), quote="")
        cause = f"ids are spelt otherwise than in 'customers', and are taken alike: {pairs}"
        log.warn(Assumed.ID_SPELLING, orders.column_place(orders.used["id"]), cause)


def take_credits(lines: list[Line], log: ReadingLog) -> set[object]:
    """An amount below 0 is a credit note, if its customer has an order. Returns those customers."""
    credited = set()
    for field in AMOUNTS:
        credits = [line for line in lines if line.values.get(field, 0) < 0]
        ordering = {line.values.get("id") for line in lines if line.values.get(field, 0) > 0}
        for line in (line for line in credits if line.values.get("id") not in ordering):
            log.error(line.place(field), f"should be at least 0, not {line.cell(field)}")
            line.values[field] = math.nan
        if credits := [line for line in credits if line.values[field] < 0]:
            credited |= {line.values.get("id") for line in credits}
            first, rest = credits[0], [line.row for line in credits[1:]]
            cause = (
                f"'{first.cell(field)}' is taken as a credit, and is netted against what"
                f" '{first.values.get('id')}' has ordered for that day"
            )
            log.warn(
                Assumed.CREDIT_NOTE,
                first.place(field),
                cause + (f"; likewise {rows_text(rest)}" if rest else ""),
            )
    return credited


def net_of_credits(lines: list[Line], credited: set[object], log: ReadingLog) -> list[Line]:
    """Of one day's added lines, those that leave something to carry."""
    kept, emptied = list[Line](), list[Line]()
    for line in lines:
        amounts = {f: line.values[f] for f in AMOUNTS if f in line.values}
        line.values |= {field: 0.0 for field, amount in amounts.items() if amount < 0}
        is_empty = line.values.get("id") in credited and all(a <= 0 for a in amounts.values())
        (emptied if is_empty else kept).append(line)
    if emptied:
        names = some(line.values.get("id") for line in emptied)
        log.warn(
            Ignored.NO_VISIT, emptied[0].table.name, f"credits leave nothing, so no visit: {names}"
        )
    return kept


def weigh(table: Table, lines: list[Line], log: ReadingLog) -> None:
    """Where the orders count pieces, and a column has the weight of one."""
    if "unit_weight" not in table.used:
        return
    for line in lines:
        weight = line.values.pop("unit_weight", None)
        if weight is None and line.values.get("delivery"):
            log.error(line.place("unit_weight"), "is missing")
        elif "delivery" in line.values:
            line.values["delivery"] = tidied(line.values["delivery"] * (weight or 0.0))
    cause = f"is multiplied by '{table.used['unit_weight'].heading}' to give the delivery"
    log.note(Converted.CONVERTED, table.column_place(table.used["delivery"]), cause)


def added_up(table: Table, lines: list[Line], log: ReadingLog) -> list[Line]:
    """One line for each customer, in the order of their first lines."""
    groups: dict[object, list[Line]] = defaultdict(list)
    for line in lines:
        groups[line.values.get("id", line)].append(line)
    repeated = [group for group in groups.values() if len(group) > 1]
    _mind_spellings([group[0] for group in groups.values()], log)
    if not repeated:
        return lines
    # A merged amount is that of the whole order, and not of each of its lines.
    copies = {
        (row, column)
        for span in table.grid.merged
        for row in range(span.top + 1, span.bottom + 1)
        for column in range(span.left, span.right + 1)
    }
    twins = [row for group in repeated for row in _twins(table, group)]
    for group in repeated:
        _add(group, copies, log)
    first = repeated[0]
    log.warn(
        Assumed.ORDER_LINES,
        table.name,
        f"{len(lines):,} order lines are added up for {len(groups):,}"
        f" {'customers' if len(groups) > 1 else 'customer'}, such as"
        f" {rows_text([line.row for line in first])} for '{first[0].values['id']}'",
    )
    if twins:
        cause = "the same as an earlier row in every cell, and added to it; was it pasted twice?"
        log.warn(Doubted.REPEATED_ROWS, f"{table.name}, {rows_text(twins)}", cause)
    return [group[0] for group in groups.values()]


def _mind_spellings(customers: list[Line], log: ReadingLog) -> None:
    """Ids are exact, so 'Cafe' and 'CAFE' at one address are two visits."""
    seen: dict[tuple[object, ...], Line] = {}
    for line in (line for line in customers if "id" in line.values):
        name = loosely(line.values["id"])
        first = seen.setdefault((name, *map(line.values.get, ("x", "y", "lat", "lon"))), line)
        if first is not line and log.is_first("spellings of an id"):
            log.warn(
                Doubted.SIMILAR_IDS,
                line.place("id"),
                f"'{line.values['id']}' is a visit of its own beside '{first.values['id']}' in row"
                f" {first.row}; if they are one customer, spell them alike",
            )


def _twins(table: Table, group: list[Line]) -> list[int]:
    seen: dict[str, Line] = {}
    cells = ((line, repr([column.cells[line.at] for column in table.columns])) for line in group)
    return [line.row for line, text in cells if seen.setdefault(text, line) is not line]


def _add(group: list[Line], copies: set[tuple[int, int]], log: ReadingLog) -> None:
    first, rows = group[0], {line.row for line in group}
    for field in (name for name in AMOUNTS if name in first.table.used):
        column = first.table.used[field].index
        own = (
            line for line in group if (line.row, column) not in copies or line.row - 1 not in rows
        )
        amounts = [line.values[field] for line in own if field in line.values]
        if amounts:
            first.values[field] = tidied(math.fsum(amounts))
    for line in group[1:]:
        if (
            "delivery" not in line.values
            and "delivery" in line.table.used
            and "pickup" not in line.values
        ):
            log.error(line.place("delivery"), "is missing")
        _join(first, line, log)


def _join(first: Line, line: Line, log: ReadingLog) -> None:
    """The lines of one customer may leave out what is said once, but may not differ in it."""
    for pair in (("x", "y"), ("lat", "lon")):
        # Half a position is a slip, and not a way of leaving it to another line.
        lacking = [axis for axis in pair if axis not in line.values]
        if len(lacking) == 1 and lacking[0] in line.table.used:
            log.error(line.place(lacking[0]), "is missing")
    for field, value in line.values.items():
        kept = first.values.setdefault(field, value)
        if field in AMOUNTS or kept == value or kept != kept or value != value:
            continue
        if field in ("lat", "lon") and abs(kept - value) < _SAME_DEGREES:
            cause = f"{value} gives way to {kept} in row {first.row}, like any other so near"
            if log.is_first(("near", field)):
                log.note(Ignored.UNUSED_TEXT, line.place(field), cause)
            continue
        if field == "release":
            first.values[field] = max(kept, value)
            if log.is_first("two release times"):
                cause = f"'{line.values['id']}' has goods that are ready at different times"
                log.note(Assumed.ORDER_LINES, line.place(field), f"{cause}; the last one counts")
            continue
        if field == "present_depot":
            if log.is_first("two present depots"):
                cause = f"'{line.values['id']}' has the present depot '{kept}' in row {first.row}"
                log.warn(
                    Assumed.TWO_PRESENT_DEPOTS,
                    line.place(field),
                    f"{cause}; a customer's first one counts",
                )
            continue
        heading = line.table.used[field].heading if field in line.table.used else field
        where = f"row {first.row}" + (
            f" of {first.table.name}" if first.table is not line.table else ""
        )
        log.error(
            line.place("id"),
            f"'{line.values['id']}' is also in {where}, with another '{heading}'; make them agree"
            " to have the orders added up, or give each its own id",
        )
        return


def mind_the_idle(orders: list[Line], customers: list[Line], log: ReadingLog) -> None:
    ordered = {line.values.get("id") for line in orders}
    if idle := [name for line in customers if (name := line.values.get("id")) not in ordered]:
        log.warn(Ignored.NO_VISIT, "customers", f"no orders, so no visit: {some(idle)}")


def with_customers(orders: list[Line], customers: list[Line], log: ReadingLog) -> list[Line]:
    """Where one table has the orders, and another says where the customers are."""
    ordered = {line.values.get("id"): line for line in orders}
    known = {line.values.get("id") for line in customers}
    for line in (line for name, line in ordered.items() if name not in known):
        name = line.values.get("id")
        log.error(
            line.place("id"), f"'{name}' is not in the table 'customers'" if name else "is missing"
        )
    # Copies, since the same customer may order again on another day.
    served = [
        replace(line, values=dict(line.values))
        for line in customers
        if line.values.get("id") in ordered
    ]
    for line in served:
        order = ordered[line.values.get("id")]
        if "delivery" not in order.values and "pickup" not in order.values:
            log.error(order.place("delivery"), "is missing")
        _join(line, order, log)
    return served
