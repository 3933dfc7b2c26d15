"""A plan from a table with a row for each stop."""

import itertools
from collections import defaultdict
from contextlib import suppress
from typing import Any
from unicodedata import normalize

from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance, positions
from lclrp_instances.plan import Plan, RouteTimes
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.cells.guards import read_back
from lclrp_instances.sheets.reading.cells.words import yes_or_no
from lclrp_instances.sheets.reading.columns.number_reader import Evidence, NumberReader
from lclrp_instances.sheets.reading.grid import Grid
from lclrp_instances.sheets.reading.headings.choice import choose_columns
from lclrp_instances.sheets.reading.headings.mapping import ColumnMap
from lclrp_instances.sheets.reading.headings.vocabulary import plain
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.tables.layout import lay_out
from lclrp_instances.sheets.reading.tables.table import Table

# Its place in its route, its number in the table, and its cells by field.
_Row = tuple[float, int, dict[str, Any]]


def plan_of_stops(grid: Grid | None, instance: Instance | None) -> Plan:
    """Rows go in the order of `stop`, or else as they stand. One with no customer is a return."""
    if grid is None:
        raise InputError("the workbook has no sheet 'stops'")
    log = ReadingLog()
    if table := lay_out(grid, ColumnMap(), log):
        choose_columns(table, log)
    only = {}
    if instance is not None:
        choices = zip(("depot", "vehicle_type"), positions(instance)[1:], strict=True)
        only = {field: min(ids) for field, ids in choices if len(ids) == 1}
    for field in ("route", "depot", "vehicle_type", "customer"):
        if table is not None and field not in table.used and field not in only:
            log.error("stops", f"has no column '{field}'")
    log.raise_any()
    assert table is not None
    reader = NumberReader(grid, [], table.marks, Evidence(), log)
    _use_later_columns(table, instance)
    routes: dict[tuple[str, str], list[_Row]] = defaultdict(list)
    left: list[str] = []
    for row, record in table.records():
        if _goes_by_carrier(table, row, record, log):
            left += [identifier(record["customer"])] if "customer" in record else []
        elif "route" not in record:
            log.error(table.place(row, "route"), "is missing")
        else:
            order = (
                reader.read(record["stop"], table.place(row, "stop")) if "stop" in record else None
            )
            routes[_route_key(table, record)].append((row if order is None else order, row, record))
    plan = [_route(table, sorted(rows), only, log) for rows in routes.values()]
    rows = [[row for _, row, _ in sorted(each)] for each in routes.values()]
    trips = [
        reader.read(route.pop("trip"), table.place(own[0], "trip")) if "trip" in route else None
        for route, own in zip(plan, rows, strict=True)
    ]
    log.raise_any()
    places = _in_order_of_trips([route.get("vehicle") for route in plan], trips)
    plan, rows = [plan[at] for at in places], [rows[at] for at in places]
    if instance is not None:
        _respell(plan, left, instance, in_csv=grid.delimiter is not None)
    schedule = None if instance is None else _schedule(table, rows, plan)
    by_carrier = left if "by_carrier" in table.used else None
    return Plan.parse({"routes": plan, "by_carrier": by_carrier, "schedule": schedule})


def _use_later_columns(table: Table, instance: Instance | None) -> None:
    """`vehicle` and `trip` also stand for the type and the route, where those have no other column.

    With no sign of trips, a `vehicle` is passed over, as it may be a mere make or size.
    """
    free = {plain(c.heading): c for c in table.columns if c not in table.used.values()}
    has_trips = instance is not None and any(v.max_trips > 1 for v in instance.vehicle_types)
    wanted = ["by_carrier"]
    if "vehicle" in free and (has_trips or any(plain(c.heading) == "trip" for c in table.columns)):
        wanted += ["vehicle", "trip"]
    for field in wanted:
        if plain(field) in free:
            table.use(field, free[plain(field)])


def _route_key(table: Table, record: dict[str, Any]) -> tuple[str, str]:
    """Where routes go by the heading `trip`, each vehicle may count its own."""
    by_vehicle = plain(table.used["route"].heading) == "trip"
    vehicle = identifier(record.get("vehicle", "")) if by_vehicle else ""
    return vehicle, normalize("NFKC", identifier(record["route"]))


def _goes_by_carrier(table: Table, row: int, record: dict[str, Any], log: ReadingLog) -> bool:
    answer, place = yes_or_no(record.get("by_carrier", "no")), table.place(row, "by_carrier")
    if answer is None:
        log.error(place, f"expected yes or no, not {record['by_carrier']!r:.60}")
    elif answer and "route" in record:
        log.error(place, "is yes, but the row has a route too; clear one of the two")
    elif answer and "customer" not in record:
        log.error(table.place(row, "customer"), "is missing")
    return answer is not False


def _in_order_of_trips(vehicles: list[str | None], trips: list[float | None]) -> list[int]:
    """The routes' positions, with each vehicle's trips in order however the rows were sorted."""
    numbered, places = defaultdict(list), [*range(len(trips))]
    for at, (vehicle, trip) in enumerate(zip(vehicles, trips, strict=True)):
        if vehicle is not None and trip is not None:
            numbered[vehicle].append((trip, at))
    for own in numbered.values():
        for (_, place), (_, at) in zip(own, sorted(own), strict=True):
            places[place] = at
    return places


def _schedule(
    table: Table, rows: list[list[int]], routes: list[dict[str, Any]]
) -> list[RouteTimes] | None:
    """The times as lclrp writes them, with each route's last row for its return."""
    columns = {c.heading: dict(zip(table.rows, c.cells, strict=True)) for c in table.columns}

    def time(name: str, row: int) -> float:
        return float(str(columns[name][row]).replace(",", "."))

    def breaks(own: list[int]) -> list[float] | None:
        if "breaks" not in columns:
            return None
        cells = (str(cell) for row in own if (cell := columns["breaks"][row]) is not None)
        return [float(t.replace(",", ".")) for cell in cells for t in cell.split(" and ")]

    with suppress(KeyError, ValueError):
        return [
            RouteTimes.parse(
                {
                    "departure": time("route_departure", back),
                    "return_time": time("arrival", back),
                    "duration": time("route_duration", back),
                    "breaks": breaks([*visits, back]),
                    "stops": [
                        {
                            "customer": name,
                            **{n: time(n, row) for n in ("arrival", "start", "departure")},
                        }
                        for name, row in zip(route["customers"], visits, strict=True)
                    ],
                }
            )
            for route, (*visits, back) in zip(routes, rows, strict=True)
        ]
    return None


def _respell(
    routes: list[dict[str, Any]], left: list[str], instance: Instance, in_csv: bool
) -> None:
    """Cells were tidied on reading, but an instance from JSON keeps its ids as they are."""
    customer, depot, vehicle = (
        {back: name for name in ids if (back := read_back(name, in_csv)) not in ids}
        for ids in positions(instance)
    )
    left[:] = [customer.get(name, name) for name in left]
    for route in routes:
        route["customers"] = [customer.get(name, name) for name in route["customers"]]
        route["depot"] = depot.get(route["depot"], route["depot"])
        route["vehicle_type"] = vehicle.get(route["vehicle_type"], route["vehicle_type"])


def _route(
    table: Table,
    rows: list[_Row],
    only: dict[str, str],
    log: ReadingLog,
) -> dict[str, Any]:
    route: dict[str, Any] = {}
    for field in ("depot", "vehicle_type", "vehicle", "trip"):
        for _, row, record in rows:
            if field in record and route.setdefault(field, identifier(record[field])) != identifier(
                record[field]
            ):
                cause = f"differs from '{route[field]}' on the same route; number each route apart"
                log.error(table.place(row, field), cause)
    for field in ("depot", "vehicle_type"):
        if route.setdefault(field, only.get(field)) is None:
            log.error(table.place(rows[0][1], field), "is missing")
    visits = [(order, row, record) for order, row, record in rows if "customer" in record]
    for (before, _, earlier), (order, row, record) in itertools.pairwise(visits):
        if before == order or ("stop" in earlier) != ("stop" in record):
            log.error(table.place(row, "stop"), "give each stop of a route its own number")
    stops = [identifier(record["customer"]) for _, _, record in rows if "customer" in record]
    return {**route, "customers": stops}
