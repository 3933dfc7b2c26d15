"""An instance as the tables of a workbook."""

import json
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from lclrp_instances.clock import clock_text, counts_hours
from lclrp_instances.days import day_names
from lclrp_instances.fields import TIMES, Declaration, Quantity, declared
from lclrp_instances.instance import TABLES, Instance, Objective, Rules
from lclrp_instances.record import Record
from lclrp_instances.sheets.reading.cells.clock import OWN_UNIT
from lclrp_instances.sheets.reading.cells.type_lists import type_list_text
from lclrp_instances.sheets.reading.quantities import names_of
from lclrp_instances.sites import Window

Rows = list[list[Any]]

_MEASURED = ("goods", "volume", "distance", "fuel", "co2", "time")


def instance_tables(instance: Instance) -> dict[str, Rows]:
    distance, hours = instance.distance, counts_hours(instance)
    prices = declared(Objective).values()
    settings = {
        "name": instance.name,
        "note": instance.note,
        **distance.model_dump(exclude={"ids", "values", "durations"}, exclude_defaults=True),
        **instance.objective.model_dump(exclude_defaults=True),
        **{f.name: getattr(instance.objective, f.name) for f in prices if not f.sparse},
        **instance.rules.model_dump(exclude={"buffer"}),
        "weight": None if instance.weight == 1 else instance.weight,
    }
    if buffer := instance.rules.buffer:
        heading, cell = _time_column(declared(Rules)["buffer"], [buffer], hours)
        settings[heading] = cell
    if distance.metric == "euclidean" and any(site.lat is not None for site in instance.sites):
        settings["metric"] = "euclidean"
    if instance.units is not None:
        named = instance.units.model_dump().items()
        settings |= {name + ("_unit" if name in _MEASURED else ""): unit for name, unit in named}
    held = _held_units(instance, hours, electric=False)
    settings = {_with_unit(name, held): value for name, value in settings.items()}
    electric = any(vehicle.energy == "electricity" for vehicle in instance.vehicle_types)
    held = _held_units(instance, hours, electric)
    tables = {
        "customers": _rows(instance, "customers", hours)
        or [["id", "x", "y", "lat", "lon", "delivery"]],
        "depots": _rows(instance, "depots", hours),
        "vehicle_types": _rows(instance, "vehicle_types", hours),
        "settings": [["setting", "value"], *([k, v] for k, v in settings.items() if v is not None)],
    }
    for table in TABLES:
        tables[table][0] = [_with_unit(heading, held) for heading in tables[table][0]]
    for title, corner, matrix in (
        ("distances", None, distance.values),
        ("durations", "hours" if hours else OWN_UNIT, distance.durations),
    ):
        if distance.ids is not None and matrix is not None:
            tables[title] = [[corner, *distance.ids]] + [
                [name, *("-" if cell is None else cell for cell in row)]
                for name, row in zip(distance.ids, matrix, strict=True)
            ]
    return tables


def dated_tables(network: Instance, days: Sequence[Instance]) -> dict[str, Rows]:
    """The network's tables, with a row of `customers` for each visit on each day."""
    visits = tuple(customer for day in days for customer in day.customers)
    tables = instance_tables(network.model_copy(update={"customers": visits, "weight": 1.0}))
    dates = [name for name, day in zip(day_names(days), days, strict=True) for _ in day.customers]
    for row, cell in zip(tables["customers"], ["date", *dates], strict=True):
        row.append(cell)
    if any(day.weight != 1 for day in days):
        weights = zip(day_names(days), (day.weight for day in days), strict=True)
        tables["days"] = [["date", "weight"], *map(list, weights)]
    return tables


def _held_units(instance: Instance, hours: bool, electric: bool) -> dict[str, str]:
    """Where results are shown in one unit and the numbers are in another, headings say which."""
    units, held = instance.units, dict[Quantity, str]()
    if units is None:
        return {}
    length: str = "km" if instance.distance.metric == "haversine" else units.distance or ""
    if units.distance and (length != units.distance or length not in ("km", "mi")):
        length = "metres" if length == "m" else length
        held |= {
            Quantity.MONEY_PER_DISTANCE: f"per {length}",
            Quantity.ROUTE_LENGTH: length,
            Quantity.SPEED: f"{length}/h",
        }
    if held or units.fuel not in (None, "l"):
        energy = "l or kWh" if electric else "l"
        rate = f"{energy} per {length}" if length else energy
        held |= {
            Quantity.ENERGY_PER_DISTANCE: rate,
            Quantity.ENERGY_PER_TIME: f"{energy} per h" if hours else energy,
            Quantity.ENERGY_OF_DRAG: f"{rate} per ({length}/h)^2" if length else energy,
            Quantity.MONEY_PER_LITRE: "per l or kWh" if electric else "per litre",
        }
    if units.co2 not in (None, "kg"):
        held |= {Quantity.CO2_PER_PERIOD: "kg", Quantity.MONEY_PER_CO2: "per kg"}
    return {name: unit for quantity, unit in held.items() for name in names_of(quantity)}


def _with_unit(name: str, held: dict[str, str]) -> str:
    return f"{name} ({held[name]})" if name in held else name


def _rows(instance: Instance, table: str, hours: bool) -> Rows:
    records: Sequence[Record] = getattr(instance, table)
    if not records:
        return []
    types = [vehicle.id for vehicle in instance.vehicle_types]
    columns = []
    for name, field in declared(TABLES[table]).items():
        cells = [getattr(record, name) for record in records]
        if field.sparse and all(cell == field.default for cell in cells):
            continue
        if field.quantity in TIMES:
            columns.append(_time_column(field, cells, hours))
        elif field.quantity is Quantity.WINDOWS:
            columns.append(_windows_column(cells, hours))
        elif name == "vehicle_types":
            columns.append([name, *(c if c is None else type_list_text(c, types) for c in cells)])
        elif name == "present":
            columns.append([name, *({True: "yes", False: "no"}.get(cell) for cell in cells)])
        else:
            columns.append([name, *cells])
    return [list(row) for row in zip(*columns, strict=True)]


def _is_in_minutes(hours: Iterable[float | None]) -> bool:
    return all(time is None or round(time * 60) / 60 == time for time in hours)


def _windows_column(cells: list[tuple[Window, ...] | None], in_hours: bool) -> list[Any]:
    """On the clock, unless reading would sort them, join them or take one for a plain window."""

    def is_plain(windows: tuple[Window, ...]) -> bool:
        times = [math.inf if time is None else time for window in windows for time in window]
        rising = all(first < second for first, second in pairwise(times))
        return len(windows) > 1 and rising and times[-1] < math.inf and _is_in_minutes(times)

    def on_the_clock(windows: tuple[Window, ...]) -> str:
        return ", ".join(f"{clock_text(start)}-{clock_text(end or 0)}" for start, end in windows)

    if in_hours and all(map(is_plain, filter(None, cells))):
        return ["windows", *(cell and on_the_clock(cell) for cell in cells)]
    unit = "h" if in_hours else OWN_UNIT
    return [f"windows ({unit})", *(cell and json.dumps(cell)[1:-1] for cell in cells)]


def _time_column(field: Declaration, hours: list[float | None], in_hours: bool) -> list[Any]:
    """On the clock or in minutes, where that loses nothing."""
    if not in_hours:
        return [f"{field.name} ({OWN_UNIT})", *hours]
    whole = _is_in_minutes(hours)
    # As a limit, 00:00 would be read as the end of the day.
    if field.quantity is Quantity.TIME_OF_DAY and whole and not (field.limit and 0 in hours):
        return [field.name, *(clock_text(time) if time else None for time in hours)]
    if field.quantity is Quantity.STOP_DURATION and whole:
        return [f"{field.name} (min)", *(None if t is None else round(t * 60) for t in hours)]
    return [f"{field.name} (h)", *hours]
