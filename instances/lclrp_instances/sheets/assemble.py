"""From grids to an instance, with every fault named by table, row and column."""

import contextlib
import itertools
import math
import re
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from lclrp_instances.instance import Customer, Depot, Instance, Objective, VehicleType
from lclrp_instances.record import Record, cause
from lclrp_instances.sheets.cells import identifier, number
from lclrp_instances.sheets.distances import read_distances
from lclrp_instances.sheets.grid import Complaints, Grid
from lclrp_instances.sheets.settings import read_settings
from lclrp_instances.sheets.table import DEGREES, TEXT_FIELDS, NumberReader, Table, to_table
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
_DASH_IS_ZERO = {"delivery", "pickup", "fixed_cost", "distance_cost", "co2"}


def assemble(name: str, grids: dict[str, Grid]) -> Instance:
    complaints = Complaints()
    for missing in (table for table in _KINDS if table not in grids):
        complaints.error(missing, "there is no sheet or CSV file of this name")
    found = {t: to_table(g, complaints) for t, g in grids.items() if t in _KINDS}
    tables = {title: _without_margins(table, complaints) for title, table in found.items() if table}
    marks = set[str]().union(*(table.marks() for table in tables.values()))
    settings: dict[str, Any] = {}
    listed = grids.get("settings")
    if listed and listed.rows and (table := to_table(listed, complaints, list_unused=False)):
        settings = read_settings(table, marks, complaints)
        marks |= table.marks()
    has_matrix = "distances" in grids and len(grids["distances"].rows) > 1
    metric = settings.get("metric") or _metric(tables, has_matrix, complaints)
    data: dict[str, Any] = {
        title: _rows(table, metric, settings.get("decimal", ""), marks, complaints)
        for title, table in tables.items()
    }
    data["distance"] = {"metric": metric}
    if metric == "matrix" and not has_matrix:
        complaints.error("distances", "the metric is 'matrix', but there is no such table")
    elif has_matrix and metric != "matrix":
        complaints.warn("distances", f"not used, since the setting 'metric' is '{metric}'")
    elif metric == "matrix" and len(tables) == len(_KINDS):
        ids = [*dict.fromkeys(_ids(tables["customers"]) + _ids(tables["depots"]))]
        data["distance"] = read_distances(grids["distances"], ids, settings, marks, complaints)
    for setting, own in (
        ("scale", "euclidean"),
        ("rounding", "euclidean"),
        ("detour", "haversine"),
    ):
        if setting in settings and metric == own:
            data["distance"][setting] = settings[setting]
        elif setting in settings:
            complaints.warn("settings", f"'{setting}' is not used with {metric} distances")
    if any(v.fuel_full for v in data.get("vehicle_types", ())) and "fuel_price" not in settings:
        complaints.error("settings", "'fuel_price' is needed, since vehicle types have fuel rates")
    complaints.raise_any()
    _compare_units(tables, complaints)
    data["objective"] = {key: settings[key] for key in Objective.model_fields if key in settings}
    return Instance.parse(
        {"name": settings.get("name", name), "note": settings.get("note"), **data}
    )


def _compare_units(tables: dict[str, Table], complaints: Complaints) -> None:
    goods = ("delivery", "pickup", "capacity")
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


def _rows(
    table: Table, metric: str, stated: str, marks: set[str], complaints: Complaints
) -> list[Record]:
    title = table.grid.name
    needed = (*_NEEDED[title], *(_AXES[metric] if title != "vehicle_types" else ()))
    absent = [field for field in needed if field not in table.headings]
    for field in absent:
        complaints.error(title, f"has no column '{field}'")
    shared = [table.marks(), marks]
    readers = {
        field: NumberReader(table.grid, [set(stated), table.marks(field), *shared], complaints)
        for field in table.headings.keys() - TEXT_FIELDS
    }
    rows: list[Record] = []
    first_row: dict[str | None, int] = {}
    for count, (row, record) in enumerate(table.records, start=1):
        if "pickup" in record:
            record.setdefault("delivery", 0.0)
        values = {"id": _id(table, count, record), **_values(table, row, record, readers)}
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


def _values(
    table: Table, row: int, record: dict[str, Any], readers: dict[str, NumberReader]
) -> dict[str, Any]:
    values: dict[str, Any] = {}
    limits = ("available", "max_distance") if table.grid.name == "vehicle_types" else ("capacity",)
    for field, cell in record.items():
        if field == "status":
            values[field] = str(cell).lower()
        elif cell == "-" and field in _DASH_IS_ZERO:
            values[field] = 0.0
        elif field in readers and not (field in limits and (plain(cell) or cell) in _UNLIMITED):
            # Degrees have no thousands.
            mark = ("," if "," in str(cell) else ".") if field in DEGREES else None
            values[field] = readers[field].read(cell, table.place(row, field), mark)
    return values
