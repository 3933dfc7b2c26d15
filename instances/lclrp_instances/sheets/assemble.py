"""From grids to an instance: the steps of reading, in their order.

Columns are chosen, cells become numbers, units are converted, and rows become records. Each step
carries on after a fault, so that the user hears of all at once.
"""

from collections.abc import Sequence
from typing import Any

from lclrp_instances.clock import is_road_speed
from lclrp_instances.design import day_name
from lclrp_instances.instance import Customer, Instance, Objective, VehicleType, reading_notes
from lclrp_instances.plausibility import DEGREES_AS_DISTANCES
from lclrp_instances.sheets import geometry
from lclrp_instances.sheets.blanks import mind_blanks
from lclrp_instances.sheets.days import lines_by_day, log_of_day
from lclrp_instances.sheets.depot_status import settle_status
from lclrp_instances.sheets.fleet import settle_consumption
from lclrp_instances.sheets.full_loads import split_large_orders
from lclrp_instances.sheets.grid import Grid
from lclrp_instances.sheets.headings.leftovers import report_columns
from lclrp_instances.sheets.lines import Line, ids_of, lines_of, records_of, refuse_repeats
from lclrp_instances.sheets.log import ReadingLog
from lclrp_instances.sheets.matrices import read_matrices
from lclrp_instances.sheets.network_tables import NEEDED, ask_for_columns, network_tables
from lclrp_instances.sheets.orders import added_up, mind_the_idle, weigh, with_customers
from lclrp_instances.sheets.own_layout import is_our_own
from lclrp_instances.sheets.places import Places
from lclrp_instances.sheets.present_depots import take_present_depots
from lclrp_instances.sheets.settings import Settings
from lclrp_instances.sheets.table import DEGREES, Table
from lclrp_instances.sheets.time_columns import in_own_unit, on_the_night_shift, shows_real_time
from lclrp_instances.sheets.units.convert import convert_units
from lclrp_instances.sheets.units.figures import Conversion, Figures
from lclrp_instances.sheets.values import Evidence, read_values

# Any speed on roads will do, since it only shows that times are hours until `roads` replaces it.
_STAND_IN_SPEED = 50.0


def assemble(
    name: str, grids: dict[str, Grid], settings: Settings, by_day: bool, log: ReadingLog
) -> list[Instance]:
    """One instance, or with `by_day`, one for each date of the orders."""
    tables = network_tables(grids, settings, log)
    sites = [tables[title] for title in ("customers", "depots") if title in tables]
    mapped = [*sites, *([tables["places"]] if "places" in tables else [])]
    geometry.take_as_degrees(mapped, settings.values)
    has_matrix = "distances" in grids and len(grids["distances"].rows) > 1
    metric = settings.values.get("metric") or geometry.choose_metric(
        sites, tables.get("places"), has_matrix, log
    )
    ask_for_columns(tables, geometry.AXES[metric], log)

    evidence, figures = _read_numbers(tables, settings, metric, log)
    matrices = read_matrices(grids, tables, metric, settings, evidence, log)
    figures += [group for matrix in matrices.values() for group in matrix.figures]
    settings.columns.refuse_unapplied(log)
    like_degrees = metric == "euclidean" and geometry.ask_if_degrees(mapped, settings.values, log)
    on_the_globe = "lat" in geometry.filled_axes(mapped) and metric != "euclidean"
    units = convert_units(Conversion(figures, settings.values, log), metric, on_the_globe)
    values = settings.converted()
    # An instance that names a unit of distance is not doubted later, but this unit is a guess.
    if like_degrees and units and units.distance and not log.errors:
        log.warn("doubted", "", DEGREES_AS_DISTANCES)

    lines = _lines(tables, figures, geometry.AXES[metric], log)
    days = _customers(tables, lines, by_day, values.get("day"), geometry.AXES[metric], log)
    data: dict[str, Any] = {
        title: records_of(lines[title], (*NEEDED[title], *geometry.AXES[metric] * located), log)
        for title, located in (("depots", True), ("vehicle_types", False))
        if title in tables
    }
    data["customers"] = [customer for customers in days.values() for customer in customers]
    for table in tables.values():
        report_columns(table, log)
    if settings.for_roads and "durations" not in matrices:
        values.setdefault("speed", _STAND_IN_SPEED)
    distance = geometry.distance_fields(metric, "durations" in matrices, data, values, log)
    for field, matrix in matrices.items():
        distance |= {"ids": matrix.ids, field: matrix.completed(values.get("two_way"))}
    _ask_for_prices(data.get("vehicle_types", ()), values, log)
    log.raise_any()

    split = values.get("split_orders", not is_our_own(tables.values(), values))
    data |= {
        "note": values.get("note"),
        "objective": {key: values[key] for key in Objective.model_fields if key in values},
        "units": units,
    }
    instances = []
    for day, customers in days.items():
        own = log_of_day(day, log) if len(days) > 1 else log
        if evidence.real_time and not in_own_unit(tables["customers"]):
            customers = on_the_night_shift(customers, data["depots"], own)
        visits, owners = split_large_orders(
            customers, data["depots"], data["vehicle_types"], split, own
        )
        log.raise_any()
        ids = [site.id for site in (*visits, *data["depots"])]
        fields = {
            "name": day_name(values.get("name", name), day),
            "customers": visits,
            "distance": geometry.for_sites(distance, ids, owners),
        }
        instances.append(Instance.parse(data | fields))
    for instance in instances:
        reading_notes(instance).extend(log.notes)
    return instances


def _read_numbers(
    tables: dict[str, Table], settings: Settings, metric: str, log: ReadingLog
) -> tuple[Evidence, list[Figures]]:
    marks = settings.marks().union(*(table.marks() for table in tables.values()))
    # Degrees pasted from a map have a point in any country, but a comma is the user's own.
    degrees = (
        t.marks_of(t.used[axis]) for t in tables.values() for axis in DEGREES & t.used.keys()
    )
    commas = set() if marks else {","} & set[str]().union(*degrees)
    decimal = settings.values.get("decimal", "")
    figures = settings.read_numbers(Evidence(decimal, marks, commas, False), log)
    speed = is_road_speed(settings.values.get("speed", 0)) or any(
        group.name == "speed" and group.unit for group in figures
    )
    real_time = metric == "haversine" or speed or shows_real_time(tables.values())
    evidence = Evidence(decimal, marks, commas, real_time)
    columns = [group for table in tables.values() for group in read_values(table, evidence, log)]
    return evidence, columns + figures


def _lines(
    tables: dict[str, Table], figures: list[Figures], axes: tuple[str, ...], log: ReadingLog
) -> dict[str, list[Line]]:
    types = [*filter(None, ids_of(tables["vehicle_types"]))] if "vehicle_types" in tables else []
    lines = {title: lines_of(table, types, log) for title, table in tables.items()}
    if "places" in tables:
        places = Places(tables["places"], lines["places"], log)
        for title in filter(tables.__contains__, ["customers", "depots"]):
            places.locate(tables[title], lines[title], axes)
    for title in filter(tables.__contains__, ["customers", "orders"] * ("depots" in tables)):
        take_present_depots(tables[title], lines[title], ids_of(tables["depots"]), log)
    settle_status(lines.get("depots", []), log)
    for title in filter(tables.__contains__, ["depots", "vehicle_types"]):
        refuse_repeats(lines[title], log)
        mind_blanks(tables[title], lines[title], log)
    settle_consumption(lines.get("vehicle_types", []), figures, log)
    return lines


def _customers(
    tables: dict[str, Table],
    lines: dict[str, list[Line]],
    by_day: bool,
    wanted: str | None,
    axes: tuple[str, ...],
    log: ReadingLog,
) -> dict[str, list[Customer]]:
    """By day. Orders with no date are of the day with no name."""
    if "customers" not in tables:
        return {}
    title = "orders" if "orders" in tables else "customers"
    weigh(tables[title], lines[title], log)
    days = lines_by_day(tables[title], lines[title], by_day, wanted, log)
    if title == "orders":
        refuse_repeats(lines["customers"], log)
        mind_the_idle(lines["orders"], lines["customers"], log)
    records = {}
    for day, orders in days.items():
        customers = added_up(tables[title], orders, log_of_day(day, log) if len(days) > 1 else log)
        if title == "orders":
            customers = with_customers(customers, lines["customers"], log)
        for line in customers:
            if "pickup" in line.values:
                line.values.setdefault("delivery", 0.0)
        records[day] = records_of(customers, (*NEEDED["customers"], *axes), log)
    return records


def _ask_for_prices(
    fleet: Sequence[VehicleType], settings: dict[str, Any], log: ReadingLog
) -> None:
    if any(vehicle.fuel_full for vehicle in fleet if vehicle.energy == "fuel"):
        if "fuel_price" not in settings:
            log.error("settings", "'fuel_price' is needed, since vehicle types have fuel rates")
        if "co2_per_litre" not in settings:
            diesel = Objective().co2_per_litre
            log.note(
                "assumed",
                "settings",
                f"with no 'co2_per_litre', a litre emits {diesel} kg, as diesel does",
            )
    electric = [vehicle.id for vehicle in fleet if vehicle.energy == "electricity"]
    for name, meaning in (("electricity_price", "money"), ("co2_per_kwh", "kg of CO2")):
        if electric and name not in settings:
            cause = f"'{name}' is needed, in {meaning} per kWh, since '{electric[0]}' is electric"
            log.error("settings", cause)
