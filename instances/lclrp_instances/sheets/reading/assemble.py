"""From grids to an instance: the steps of reading, in their order.

Columns are chosen, cells become numbers, units are converted, and rows become records. Each step
carries on after a fault, so that the user hears of all at once.
"""

import copy
from collections import defaultdict
from typing import Any

from lclrp_instances.clock import counts_hours, is_road_speed, said_in_hours
from lclrp_instances.codes import Doubted
from lclrp_instances.days import title_of_day
from lclrp_instances.instance import Customer, Instance, Objective, Origin, Rules
from lclrp_instances.plausibility import DEGREES_AS_DISTANCES
from lclrp_instances.sheets.reading.columns.number_reader import Evidence
from lclrp_instances.sheets.reading.columns.values import TIME_FIELDS, read_values, shows_real_time
from lclrp_instances.sheets.reading.columns.window_columns import in_own_unit
from lclrp_instances.sheets.reading.grid import Grid
from lclrp_instances.sheets.reading.headings.leftovers import report_columns
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.records.blanks import mind_blank_goods, mind_blanks
from lclrp_instances.sheets.reading.records.carriers import (
    CARRIER_ASIDE,
    mind_unused_tariff,
    tariff_of,
    with_carriers,
)
from lclrp_instances.sheets.reading.records.day_weights import DayWeights
from lclrp_instances.sheets.reading.records.days import calendar_of, lines_by_day, log_of_day
from lclrp_instances.sheets.reading.records.depot_sites import mind_depots_at_one_point, take_sites
from lclrp_instances.sheets.reading.records.depot_status import settle_status
from lclrp_instances.sheets.reading.records.design_costs import (
    mind_blank_one_offs,
    mind_standing_costs,
)
from lclrp_instances.sheets.reading.records.driving_day import settle_driving_day
from lclrp_instances.sheets.reading.records.fleet import settle_consumption
from lclrp_instances.sheets.reading.records.full_loads import split_large_orders
from lclrp_instances.sheets.reading.records.lines import (
    Line,
    ids_of,
    lines_of,
    records_of,
    refuse_repeats,
    set_aside,
)
from lclrp_instances.sheets.reading.records.opening_hours import HOURS_ASIDE, within_hours
from lclrp_instances.sheets.reading.records.orders import (
    added_up,
    mind_the_idle,
    net_of_credits,
    take_credits,
    weigh,
    with_customers,
)
from lclrp_instances.sheets.reading.records.own_fuel import (
    ask_for_prices,
    mind_other_fuels,
    take_own_fuel,
)
from lclrp_instances.sheets.reading.records.places import locate_sites
from lclrp_instances.sheets.reading.records.present_depots import open_today, take_present_depots
from lclrp_instances.sheets.reading.records.single_vehicles import count_vehicles
from lclrp_instances.sheets.reading.records.working_day import in_one_working_day, without_dates
from lclrp_instances.sheets.reading.tables import geometry
from lclrp_instances.sheets.reading.tables.days_table import days_table
from lclrp_instances.sheets.reading.tables.horizon import horizon_days
from lclrp_instances.sheets.reading.tables.matrices import read_matrices
from lclrp_instances.sheets.reading.tables.network_tables import (
    NEEDED,
    ask_for_columns,
    network_tables,
)
from lclrp_instances.sheets.reading.tables.own_layout import is_our_own
from lclrp_instances.sheets.reading.tables.settings import Settings
from lclrp_instances.sheets.reading.tables.table import Table
from lclrp_instances.sheets.reading.trials import with_guesses
from lclrp_instances.sheets.reading.units.convert import convert_units
from lclrp_instances.sheets.reading.units.figures import Conversion, Figures

# Any speed on roads will do, since it only shows that times are hours until `roads` replaces it.
_STAND_IN_SPEED = 50.0
# Its customers, and by their ids what their lines hold beside their fields.
_Day = tuple[list[Customer], dict[str, Line]]


def assemble(
    name: str, grids: dict[str, Grid], settings: Settings, by_day: bool, log: ReadingLog
) -> list[Instance]:
    """One instance, or with `by_day`, one for each date of the orders."""
    instances = with_guesses(
        lambda trial: _instances(name, grids, copy.deepcopy(settings), by_day, trial), log
    )
    notes = tuple(log.notes)
    return [instance.model_copy(update={"origin": Origin(notes)}) for instance in instances]


def _instances(
    name: str, grids: dict[str, Grid], settings: Settings, by_day: bool, log: ReadingLog
) -> list[Instance]:
    tables = network_tables(grids, settings, log)
    sites = [tables[title] for title in ("customers", "depots") if title in tables]
    mapped = [*sites, *([tables["places"]] if "places" in tables else [])]
    geometry.take_as_degrees(mapped, settings.values)
    has_matrix = "distances" in grids and len(grids["distances"].rows) > 1
    metric = settings.values.get("metric") or geometry.choose_metric(
        sites, tables.get("places"), has_matrix, log
    )
    ask_for_columns(tables, geometry.AXES[metric], log)
    as_stored = is_our_own(tables.values(), settings.values)

    evidence = _evidence(tables, settings)
    of_settings = settings.read_numbers(evidence, log)
    speed_has_unit = any(group.name == "speed" and group.unit for group in of_settings)
    says_hours = (
        shows_real_time(tables.values()) or speed_has_unit or "time_unit" in settings.values
    )
    real_time = (
        says_hours or metric == "haversine" or is_road_speed(settings.values.get("speed", 0))
    )
    figures = read_values(tables, evidence, real_time, log) + of_settings
    matrices = read_matrices(grids, tables, metric, settings, evidence, real_time, log)
    figures += [group for matrix in matrices.values() for group in matrix.figures]
    hidden = settings.values.get("hidden_rows")
    sheet = days_table(grids["days"], settings.columns, hidden, log) if "days" in grids else None
    settings.columns.refuse_unapplied(log)
    like_degrees = metric == "euclidean" and geometry.ask_if_degrees(mapped, settings.values, log)
    on_the_globe = "lat" in geometry.filled_axes(mapped) and metric != "euclidean"
    units = convert_units(Conversion(figures, settings.values, log), metric, on_the_globe)
    values = settings.converted()
    # An instance that names a unit of distance is not doubted later, but this unit is a guess.
    if like_degrees and units and units.distance and not log.errors:
        log.warn(Doubted.DEGREES_AS_XY, "", DEGREES_AS_DISTANCES)

    lines = _lines(tables, figures, geometry.AXES[metric], settings, as_stored, log)
    settle_driving_day(lines, values, settings.from_caller, "durations" in matrices, log)
    tariff = tariff_of(values, log)
    weighing = DayWeights(sheet, values, evidence, log)
    days, weights = _customers(tables, lines, by_day, weighing, geometry.AXES[metric], log)
    data: dict[str, Any] = {
        title: records_of(lines[title], (*NEEDED[title], *axes), log)
        for title, axes in (("depots", geometry.AXES[metric]), ("vehicle_types", ()))
        if title in tables
    }
    data["customers"] = [customer for customers, _ in days.values() for customer in customers]
    for table in tables.values():
        report_columns(table, log)
    if settings.for_roads and "durations" not in matrices:
        values.setdefault("speed", _STAND_IN_SPEED)
    distance = geometry.distance_fields(metric, "durations" in matrices, data, values, log)
    for field, matrix in matrices.items():
        cells = matrix.completed(values.get("two_way"), field == next(iter(matrices)))
        distance |= {"ids": matrix.ids, field: cells}
    ask_for_prices(data.get("vehicle_types", ()), values, log)
    mind_other_fuels(lines.get("vehicle_types", []), values, log)
    period = units.period if units else None
    values["horizon_days"] = horizon_days(values, period, data.get("depots", ()), log)
    log.raise_any()

    data |= {
        "note": values.get("note"),
        "objective": {key: values[key] for key in Objective.model_fields if key in values},
        "rules": {key: values[key] for key in Rules.model_fields if key in values},
        "units": units,
    }
    on_the_clock = real_time and not any(in_own_unit(t, TIME_FIELDS) for t in tables.values())
    instances: list[Instance] = []
    for day, (customers, aside) in days.items():
        own = log_of_day(day, log) if len(days) > 1 else log
        depots, fleet = data["depots"], data["vehicle_types"]
        if any(table.has_dated_windows for table in tables.values()):
            customers, depots = without_dates(customers, depots, len(days) == 1, own)
        if on_the_clock:
            overnight = {window for table in tables.values() for window in table.overnight}
            customers, turned = in_one_working_day(
                customers, depots, fleet, overnight, as_stored, own
            )
            # All days have one fleet.
            fleet = instances[0].vehicle_types if instances else turned
        customers = within_hours(customers, aside, values, own)
        split = values.get("split_orders", not as_stored)
        priced = {name for name, line in aside.items() if tariff or "carrier_cost" in line.values}
        visits, owners = split_large_orders(customers, depots, fleet, split, priced, own)
        visits = with_carriers(visits, owners, aside, tariff, as_stored, log)
        log.raise_any()
        fields = {
            "name": title_of_day(values.get("name", name), day),
            "date": day or None,
            "weight": weights[day],
            "customers": visits,
            "depots": depots,
            "vehicle_types": fleet,
        }
        instance = geometry.instance_of(data | fields, distance, owners)
        # What was stored comes back as it was, but a template may have been given a slow vehicle.
        unsaid = on_the_clock and says_hours and not (as_stored and counts_hours(instance))
        in_hours = "time_unit" in values or unsaid
        instances.append(said_in_hours(instance) if in_hours else instance)
    mind_unused_tariff([visit for day in instances for visit in day.customers], tariff, log)
    return instances


def _evidence(tables: dict[str, Table], settings: Settings) -> Evidence:
    marks: dict[str | None, set[str]] = defaultdict(set)
    marks[settings.grid.delimiter] |= settings.marks()
    for table in tables.values():
        marks[table.grid.delimiter] |= table.marks
    return Evidence(settings.values.get("decimal", ""), dict(marks))


def _lines(
    tables: dict[str, Table],
    figures: list[Figures],
    axes: tuple[str, ...],
    settings: Settings,
    as_stored: bool,
    log: ReadingLog,
) -> dict[str, list[Line]]:
    types = [*filter(None, ids_of(tables["vehicle_types"]))] if "vehicle_types" in tables else []
    lines = {title: lines_of(table, types, log) for title, table in tables.items()}
    locate_sites(tables, lines, axes, settings, log)
    for title in filter(tables.__contains__, ["customers", "orders"] if "depots" in tables else []):
        take_present_depots(tables[title], lines[title], ids_of(tables["depots"]), log)
    settle_status(lines.get("depots", []), log)
    for title in filter(tables.__contains__, ["depots", "vehicle_types"]):
        mind_blanks(tables[title], lines[title], log)
    settle_consumption(lines.get("vehicle_types", []), figures, log)
    take_own_fuel(lines.get("vehicle_types", []), figures, log)
    if fleet := tables.get("vehicle_types"):
        lines["vehicle_types"] = count_vehicles(fleet, lines["vehicle_types"], log)
        mind_standing_costs(fleet, lines["vehicle_types"], log)
    if depots := tables.get("depots"):
        served = [*lines.get("customers", ()), *lines.get("orders", ())]
        mind_blank_one_offs(depots, lines["depots"], open_today(lines["depots"], served, log), log)
        take_sites(depots, lines["depots"], log)
        if not as_stored:
            mind_depots_at_one_point(depots, lines["depots"], log)
    for title in ("depots", "vehicle_types"):
        refuse_repeats(lines.get(title, []), log)
    return lines


def _customers(
    tables: dict[str, Table],
    lines: dict[str, list[Line]],
    by_day: bool,
    weighing: DayWeights,
    axes: tuple[str, ...],
    log: ReadingLog,
) -> tuple[dict[str, _Day], dict[str, float]]:
    """By day, with the days' weights. Orders with no date are of the day with no name."""
    if "customers" not in tables:
        return {}, {}
    title = "orders" if "orders" in tables else "customers"
    if title == "orders" and any("id" not in tables[t].used for t in ("orders", "customers")):
        return {}, {}
    mind_blank_goods(tables[title], lines[title], log)
    weigh(tables[title], lines[title], log)
    credited = take_credits(lines[title], log)
    calendar, wanted = calendar_of(tables[title], log), weighing.settings.get("day")
    if wanted and calendar is None:
        log.error("settings", f"'day' is '{wanted}', but {title} has no column of dates")
    days = lines_by_day(calendar, lines[title], by_day, wanted)
    weights = weighing.of(tables[title], calendar, days)
    if title == "orders":
        refuse_repeats(lines["customers"], log)
        mind_the_idle(lines["orders"], lines["customers"], log)
    records = {}
    for day, orders in days.items():
        own = log_of_day(day, log) if len(days) > 1 else log
        customers = net_of_credits(added_up(tables[title], orders, own), credited, own)
        if title == "orders":
            customers = with_customers(customers, lines["customers"], log)
        for line in customers:
            if "pickup" in line.values:
                line.values.setdefault("delivery", 0.0)
        parts = [set_aside(line, (*HOURS_ASIDE, *CARRIER_ASIDE)) for line in customers]
        records[day] = (
            records_of([line for line, _ in parts], (*NEEDED["customers"], *axes), log),
            {line.values.get("id", ""): aside for line, aside in parts},
        )
    # A credit note may be all that a date has.
    return {day: found for day, found in records.items() if found[0]} or records, weights
