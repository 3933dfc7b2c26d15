"""The tables of sites and vehicles, laid out and with their columns chosen."""

from lclrp_instances.codes import Ignored
from lclrp_instances.sheets.reading.cells.codes import loosely
from lclrp_instances.sheets.reading.cells.numbers import is_numeric
from lclrp_instances.sheets.reading.grid import Grid
from lclrp_instances.sheets.reading.headings.choice import choose_columns
from lclrp_instances.sheets.reading.headings.day_columns import tell_day_columns_apart
from lclrp_instances.sheets.reading.headings.design_columns import choose_design_columns, tell_apart
from lclrp_instances.sheets.reading.headings.loads import choose_loads
from lclrp_instances.sheets.reading.headings.mapping import advice
from lclrp_instances.sheets.reading.headings.meaning import Certainty
from lclrp_instances.sheets.reading.headings.place_keys import (
    how_to_place,
    key_columns,
    names_towns,
)
from lclrp_instances.sheets.reading.headings.rows import find_headings
from lclrp_instances.sheets.reading.log import ReadingLog, some
from lclrp_instances.sheets.reading.records.orders import match_customers
from lclrp_instances.sheets.reading.records.places import split_pairs
from lclrp_instances.sheets.reading.tables.additions import append_added
from lclrp_instances.sheets.reading.tables.layout import lay_out
from lclrp_instances.sheets.reading.tables.margins import drop_margins
from lclrp_instances.sheets.reading.tables.settings import Settings
from lclrp_instances.sheets.reading.tables.table import Table

NEEDED = {"customers": ("delivery",), "depots": (), "vehicle_types": ("capacity",)}


def network_tables(grids: dict[str, Grid], settings: Settings, log: ReadingLog) -> dict[str, Table]:
    """`orders` and `places` are among them only if they are needed."""
    grids = dict(grids)
    if "customers" not in grids and "orders" in grids:
        grids["customers"] = grids.pop("orders")
    tables: dict[str, Table] = {}

    def add(name: str) -> None:
        if table := lay_out(grids[name], settings.columns, log):
            split_pairs(table)
            drop_margins(table, settings.values.get("hidden_rows"), log)
            append_added(table, settings.columns, log)
            log.tables[table.name] = table
            tell_apart(table, settings.has_horizon, log)
            tell_day_columns_apart(table, log)
            choose_columns(table, log, _references(grids, name))
            choose_design_columns(table, log)
            tables[name] = table

    for name in NEEDED:
        if name in grids:
            add(name)
        else:
            cause = (
                "there is no sheet or CSV file of this name; if it has another, add the"
                f" setting 'sheet NAME' as '{name}'"
            )
            log.error(name, cause)
    for name, needed in (("orders", _lacks_goods(tables)), ("places", _lacks_positions(tables))):
        if (
            name in grids
            and needed
            and (
                name == "orders"
                or find_headings(grids[name], settings.columns).fields
                or "distances" not in grids
            )
        ):
            add(name)
        elif name in grids:
            own = "deliveries" if name == "orders" else "coordinates"
            log.warn(
                Ignored.UNUSED_TABLE,
                grids[name].title or name,
                f"is not used, since the sites have their own {own}",
            )
    if "orders" in grids and "orders" not in tables and _lacks_goods(tables):
        # With the orders unread, all that could be said of the customers would mislead.
        log.raise_any()
    choose_loads(tables, log)
    by_town, has_matrix = names_towns(tables) and _lacks_positions(tables), "distances" in grids
    for table in tables.values():
        _drop_empty_rows(table, "places" in tables or (by_town and not has_matrix), log)
    if tables.keys() >= {"orders", "customers"}:
        match_customers(tables["orders"], tables["customers"], log)
    return tables


def _references(grids: dict[str, Grid], table: str) -> set[str]:
    """The text in the first rows of the tables that name this one's rows."""
    others = {"customers": ("orders", "distances", "durations"), "depots": ("distances",)}
    rows = (cells for t in others.get(table, ()) if t in grids for _, cells in grids[t].rows[:50])
    return {loosely(c) for cells in rows for c in cells if isinstance(c, str) and not is_numeric(c)}


def _lacks_goods(tables: dict[str, Table]) -> bool:
    goods = tables["customers"].candidates("delivery") if "customers" in tables else []
    return not any(column.certainty < Certainty.SYNONYM for column in goods)


def _lacks_positions(tables: dict[str, Table]) -> bool:
    sites = (tables[name] for name in ("customers", "depots") if name in tables)
    return any(
        not any(axis in table.used and None not in table.used[axis].cells for axis in ("x", "lat"))
        for table in sites
    )


def _drop_empty_rows(table: Table, with_places: bool, log: ReadingLog) -> None:
    columns = [*table.used.values(), *(column for _, column in key_columns(table) if with_places)]
    rows = zip(*(column.cells for column in columns), strict=True)
    kept = [at for at, cells in enumerate(rows) if cells.count(None) < len(cells)]
    if columns and len(kept) < len(table.rows):
        empty = sorted(set(table.rows) - {table.rows[at] for at in kept})
        cause = f"rows with nothing in the columns that are read: {some(empty, quote='')}"
        log.warn(Ignored.UNUSED_ROWS, table.name, cause)
        table.keep(kept)


def _has_spare_amounts(table: Table) -> bool:
    spare = (column for column in table.columns if not column.accounted_for)
    return any(is_numeric(cell) for column in spare for cell in column.sample(5))


def ask_for_columns(tables: dict[str, Table], axes: tuple[str, ...], log: ReadingLog) -> None:
    for name, table in tables.items():
        needed = NEEDED.get(name, ())
        if "orders" in tables and name in ("customers", "orders"):
            needed = ("id", *(["delivery"] if name == "orders" else []))
        # A network may only collect.
        given = {
            *table.used,
            *(["delivery"] if "pickup" in table.used and not _has_spare_amounts(table) else []),
        }
        for field in (field for field in needed if field not in given):
            spare = [column.heading for column in table.columns if not column.accounted_for]
            example = advice(table.name, spare[0] if len(spare) == 1 else "HEADING", field)
            among = f" among {some(spare)}" if spare else ""
            log.error(
                table.name,
                f"has no column '{field}'; if it is{among or ' named otherwise'}, add {example}",
            )
        looked_up = "places" in tables or ("lat" in axes and names_towns(tables))
        located = name == "places" or (name in ("customers", "depots") and not looked_up)
        located |= name in ("customers", "depots") and "places" not in tables and "x" in table.used
        if absent := [axis for axis in axes if located and axis not in table.used]:
            cause = f"has no column {' or '.join(map(repr, absent))}"
            own = [table.used[a].heading for a in ("x", "y", "lat", "lon") if a in table.used]
            if len(own) == len(absent) == 2:
                cause = (
                    f"has the positions {some(own)}, while other sites have {some(absent)}; give"
                    " all in one way. If x and y are longitude and latitude, add the setting"
                    " 'distance_unit' as 'degrees'"
                )
            elif name != "places":
                cause += f"; {how_to_place(table)}"
            log.error(table.name, cause)
