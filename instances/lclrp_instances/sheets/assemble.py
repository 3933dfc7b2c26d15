"""From grids to an instance, with every fault named by table, row and column."""

import contextlib
import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

from lclrp_instances.clock import is_road_speed
from lclrp_instances.consistency import first_use_of_time
from lclrp_instances.instance import (
    Customer,
    Depot,
    Instance,
    Objective,
    VehicleType,
)
from lclrp_instances.record import Record, cause
from lclrp_instances.sheets.cells import identifier, number
from lclrp_instances.sheets.distances import read_matrix
from lclrp_instances.sheets.fleet_cells import settle_energy, type_list
from lclrp_instances.sheets.grid import Complaints, Grid
from lclrp_instances.sheets.settings import read_settings
from lclrp_instances.sheets.table import DEGREES, TEXT_FIELDS, NumberReader, Table, to_table
from lclrp_instances.sheets.time_columns import (
    TIME_FIELDS,
    TimeReader,
    in_own_unit,
    on_the_night_shift,
    per_hour,
    settle_window,
    shows_real_time,
)
from lclrp_instances.sheets.times import means_no_limit
from lclrp_instances.sheets.vocabulary import plain, unit

_KINDS: dict[str, type[Record]] = {
    "customers": Customer,
    "depots": Depot,
    "vehicle_types": VehicleType,
}
_NEEDED = {"customers": ("delivery",), "depots": (), "vehicle_types": ("capacity",)}
_AXES = {"euclidean": ("x", "y"), "haversine": ("lat", "lon"), "matrix": ()}
_TOTALS = {"total", "totals", "sum", "grandtotal"}
_UNLIMITED = {"unlimited", "inf", "none", "nolimit", "-"}
# As accounting formats show it.
_DASH_IS_ZERO = {"delivery", "pickup", "fixed_cost", "distance_cost", "co2"} | {
    "service_time",
    "delivery_volume",
    "pickup_volume",
    "handling_cost",
    "handling_co2",
    "time_cost",
    "kwh",
    "kwh_empty",
    "kwh_full",
}
_MAY_BE_UNLIMITED = {
    "customers": (),
    "depots": ("capacity", "available"),
    "vehicle_types": ("available", "max_distance", "volume", "max_duration"),
}
_VOLUMES = ("delivery_volume", "pickup_volume", "volume")
_KM_PER_MILE = 1.609344


@dataclass(frozen=True)
class _Context:
    """What the other tables say about how to read one."""

    metric: str
    decimal: str
    marks: set[str]
    real_time: bool
    vehicle_types: list[str]


def assemble(name: str, grids: dict[str, Grid]) -> Instance:
    complaints = Complaints()
    for missing in (table for table in _KINDS if table not in grids):
        complaints.error(missing, "there is no sheet or CSV file of this name")
    found = {t: to_table(g, complaints) for t, g in grids.items() if t in _KINDS}
    tables = {title: _without_margins(table, complaints) for title, table in found.items() if table}
    tables = _without_lone_volumes(tables, complaints)
    marks = set[str]().union(*(table.marks() for table in tables.values()))
    settings: dict[str, Any] = {}
    listed = grids.get("settings")
    if listed and listed.rows and (table := to_table(listed, complaints, list_unused=False)):
        settings = read_settings(table, marks, complaints)
        marks |= table.marks()
    has_matrix = "distances" in grids and len(grids["distances"].rows) > 1
    metric = settings.get("metric") or _metric(tables, has_matrix, complaints)
    on_roads = metric == "haversine" or is_road_speed(settings.get("speed", 0))
    real_time = on_roads or shows_real_time(tables.values())
    types = _ids(tables["vehicle_types"]) if "vehicle_types" in tables else []
    context = _Context(metric, settings.get("decimal", ""), marks, real_time, types)
    data: dict[str, Any] = {t: _rows(table, context, complaints) for t, table in tables.items()}
    data["distance"] = {"metric": metric}
    if metric == "matrix" and not has_matrix:
        complaints.error("distances", "the metric is 'matrix', but there is no such table")
    elif has_matrix and metric != "matrix":
        complaints.warn("distances", f"not used, since the setting 'metric' is '{metric}'")
    elif metric == "matrix" and len(tables) == len(_KINDS):
        ids = [*dict.fromkeys(_ids(tables["customers"]) + _ids(tables["depots"]))]
        data["distance"]["ids"] = ids
        for title, field in (("distances", "values"), ("durations", "durations")):
            if title in grids and len(grids[title].rows) > 1:
                matrix = read_matrix(grids[title], ids, settings, marks, real_time, complaints)
                data["distance"][field] = matrix
    if "durations" in grids and metric != "matrix":
        complaints.warn("durations", "not used, since it needs a table 'distances' beside it")
    _settle_speed(data, settings, complaints)
    for setting, own in (
        ("scale", "euclidean"),
        ("rounding", "euclidean"),
        ("detour", "haversine"),
    ):
        if setting in settings and metric == own:
            data["distance"][setting] = settings[setting]
        elif setting in settings:
            complaints.warn("settings", f"'{setting}' is not used with {metric} distances")
    _ask_for_prices(data.get("vehicle_types", ()), settings, complaints)
    complaints.raise_any()
    if real_time and not in_own_unit(tables["customers"]):
        data["customers"] = on_the_night_shift(data["customers"], data["depots"], complaints)
    for goods in (("delivery", "pickup", "capacity"), _VOLUMES):
        _compare_units(tables, goods, complaints)
    data["objective"] = {key: settings[key] for key in Objective.model_fields if key in settings}
    return Instance.parse(
        {"name": settings.get("name", name), "note": settings.get("note"), **data}
    )


def _settle_speed(data: dict[str, Any], settings: dict[str, Any], complaints: Complaints) -> None:
    distance = data["distance"]
    if "speed" in settings and "durations" in distance:
        complaints.error("settings", "give 'speed' or a table 'durations', not both")
    elif "speed" in settings:
        distance["speed"] = settings["speed"]
        if settings.get("in_miles") and distance["metric"] == "haversine":
            distance["speed"] *= _KM_PER_MILE
        elif settings.get("in_miles"):
            complaints.warn("settings", "the speed is in miles, so distances must be in miles too")
    elif "durations" not in distance and (use := first_use_of_time(data)):
        complaints.error(
            "settings",
            f"'speed' is needed, such as 50 for km per hour, since {use}; or add a table"
            " 'durations' beside 'distances'",
        )


def _ask_for_prices(
    fleet: Sequence[VehicleType], settings: dict[str, Any], complaints: Complaints
) -> None:
    if any(v.fuel_full for v in fleet if v.energy == "fuel") and "fuel_price" not in settings:
        complaints.error("settings", "'fuel_price' is needed, since vehicle types have fuel rates")
    electric = [vehicle.id for vehicle in fleet if vehicle.energy == "electricity"]
    for name, meaning in (("electricity_price", "money"), ("co2_per_kwh", "kg of CO2")):
        if electric and name not in settings:
            cause = f"'{name}' is needed, in {meaning} per kWh, since '{electric[0]}' is electric"
            complaints.error("settings", cause)


def _without_lone_volumes(tables: dict[str, Table], complaints: Complaints) -> dict[str, Table]:
    """'Volume' or 'Pallets' is a second load only if both customers and vehicles have one."""
    found = {t: table.headings.keys() & _VOLUMES for t, table in tables.items()}
    if found.get("customers") and found.get("vehicle_types"):
        return tables
    kept = dict(tables)
    for title, table in tables.items():
        lone = {field for field in found[title] if plain(table.headings[field]) != plain(field)}
        if title == "vehicle_types" and unit(table.headings.get("volume", "")):
            lone = found[title]
        for field in sorted(lone):
            cause = "is not used, since a second load needs a column for customers and for vehicles"
            complaints.warn(f"{title}, column '{table.headings[field]}'", cause)
        if lone:
            headings = {f: name for f, name in table.headings.items() if f not in lone}
            records = [(n, {f: r[f] for f in r if f not in lone}) for n, r in table.records]
            kept[title] = Table(table.grid, headings, [(n, r) for n, r in records if r])
    return kept


def _compare_units(tables: dict[str, Table], goods: Sequence[str], complaints: Complaints) -> None:
    headings = [
        t.headings[field] for t in tables.values() for field in goods if field in t.headings
    ]
    if len({unit(heading) for heading in headings} - {""}) > 1:
        complaints.warn(", ".join(headings), "the units differ, and nothing is converted")


def _metric(tables: dict[str, Table], has_matrix: bool, complaints: Complaints) -> str:
    if has_matrix:
        return "matrix"
    sites = [tables[title] for title in ("customers", "depots") if title in tables]
    filled = {field for table in sites for _, record in table.records for field in record}
    if filled >= {"lat", "lon", "x", "y"}:
        complaints.error(
            "settings", "sites have x, y and lat, lon; set 'metric' to say which count"
        )
    return "haversine" if filled & {"lat", "lon"} else "euclidean"


def _without_margins(table: Table, complaints: Complaints) -> Table:
    """Less a row of units under the headings, and rows of totals."""
    records: list[tuple[int, dict[str, Any]]] = []
    for position, (row, record) in enumerate(table.records):
        figures = [str(cell) for field, cell in record.items() if field not in TEXT_FIELDS]
        unnamed = plain(record.get("id", "")) in ("", "text", "unit", "units")
        if plain(record.get("id")) in _TOTALS and _adds_up(record, records):
            complaints.warn(table.grid.place(row), "looks like a row of totals and is not used")
        elif position == 0 and unnamed and figures and not re.search(r"\d", "".join(figures)):
            complaints.warn(table.grid.place(row), "looks like a row of units and is not used")
        else:
            records.append((row, record))
    return replace(table, records=records)


def _adds_up(record: dict[str, Any], above: list[tuple[int, dict[str, Any]]]) -> bool:
    """A customer may be called Total, but then has a place that is not the sum of the others."""
    for axis, mark in itertools.product(record.keys() & {"x", "lat"}, ".,"):
        with contextlib.suppress(ValueError, KeyError):
            total = sum(number(other[axis], mark) for _, other in above)
            if math.isclose(total, number(record[axis], mark), rel_tol=1e-6):
                return True
    return not record.keys() & {"x", "lat"}


def _id(table: Table, count: int, record: dict[str, Any]) -> str | None:
    if "id" not in table.headings:
        return f"{table.grid.name[0]}{count}"
    return identifier(record["id"]) if "id" in record else None


def _ids(table: Table) -> list[str]:
    records = enumerate((record for _, record in table.records), start=1)
    return [name for count, record in records if (name := _id(table, count, record))]


def _rows(table: Table, context: _Context, complaints: Complaints) -> list[Record]:
    title = table.grid.name
    needed = (*_NEEDED[title], *(_AXES[context.metric] if title != "vehicle_types" else ()))
    absent = [field for field in needed if field not in table.headings]
    for field in absent:
        complaints.error(title, f"has no column '{field}'")
    readers = _readers(table, context, complaints)
    rows: list[Record] = []
    first_row: dict[str | None, int] = {}
    for count, (row, record) in enumerate(table.records, start=1):
        if "pickup" in record:
            record.setdefault("delivery", 0.0)
        values = {"id": _id(table, count, record), **_values(table, row, record, readers)}
        _settle_limits(table, row, record, values, context, complaints)
        if (first := first_row.setdefault(values["id"], row)) != row and values["id"]:
            complaints.error(table.place(row, "id"), f"'{values['id']}' is also in row {first}")
        # A cell that is missing or unreadable has had its complaint.
        excused = {field for field, value in values.items() if value is None} | set(needed) - set(
            values
        )
        for field in ("id", *needed):
            if field not in record and field in table.headings:
                complaints.error(table.place(row, field), "is missing")
        try:
            rows.append(
                _KINDS[title].model_validate({f: v for f, v in values.items() if v is not None})
            )
        except ValidationError as error:
            for fault in error.errors():
                if not fault["loc"] and not excused:
                    complaints.error(table.grid.place(row), cause(fault))
                elif fault["loc"] and fault["loc"][0] not in excused:
                    complaints.error(table.place(row, str(fault["loc"][0])), cause(fault))
    return rows


def _readers(
    table: Table, context: _Context, complaints: Complaints
) -> dict[str, NumberReader | TimeReader]:
    readers: dict[str, NumberReader | TimeReader] = {}
    shared = [table.marks(), context.marks]
    for field in table.headings.keys() - TEXT_FIELDS:
        evidence = [set(context.decimal), table.marks(field), *shared]
        readers[field] = numbers = NumberReader(table.grid, evidence, complaints)
        if field in TIME_FIELDS:
            cells = [record[field] for _, record in table.records if field in record]
            heading = table.headings[field]
            readers[field] = TimeReader(
                field, heading, cells, numbers, context.real_time, complaints
            )
    return readers


def _settle_limits(
    table: Table,
    row: int,
    record: dict[str, Any],
    values: dict[str, Any],
    context: _Context,
    complaints: Complaints,
) -> None:
    """Add to `values` the fields that take more than one cell, or more than a number, to read."""
    if table.grid.name == "vehicle_types":
        settle_energy(table, row, record, values, complaints)
        try:
            if values.get("time_cost"):
                values["time_cost"] *= per_hour(table.headings["time_cost"])
        except ValueError as error:
            complaints.error(table.place(row, "time_cost"), str(error))
        return
    settle_window(table, row, record, values, complaints)
    try:
        if "vehicle_types" in record:
            names = type_list(record["vehicle_types"], context.vehicle_types)
            values |= {} if names is None else {"vehicle_types": names}
    except ValueError as error:
        complaints.error(table.place(row, "vehicle_types"), str(error))


def _values(
    table: Table, row: int, record: dict[str, Any], readers: dict[str, NumberReader | TimeReader]
) -> dict[str, Any]:
    values: dict[str, Any] = {}
    limits = _MAY_BE_UNLIMITED[table.grid.name]
    for field, cell in record.items():
        if field == "status":
            values[field] = str(cell).lower()
        elif field in ("earliest", "latest") and means_no_limit(cell):
            continue
        elif cell == "-" and field in _DASH_IS_ZERO:
            values[field] = 0.0
        elif field in readers and not (field in limits and (plain(cell) or cell) in _UNLIMITED):
            # Degrees have no thousands.
            mark = ("," if "," in str(cell) else ".") if field in DEGREES else None
            values[field] = readers[field].read(cell, table.place(row, field), mark)
    return values
