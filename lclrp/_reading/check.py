"""`check`: how an instance was read, and totals to compare with one's own."""

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

from lclrp._checking.verify import expect
from lclrp._reading.files import read
from lclrp._units import Shown
from lclrp._words import amount
from lclrp_instances.arrays import to_arrays
from lclrp_instances.clock import counts_hours, usual_speed
from lclrp_instances.codes import Doubted, NoteKind
from lclrp_instances.days import doubts_of_days, present_depots
from lclrp_instances.doubts import doubts_of
from lclrp_instances.errors import InputError
from lclrp_instances.fields import ORDERS, Quantity, declared
from lclrp_instances.instance import Customer, Instance
from lclrp_instances.moves import doubts_of_moves
from lclrp_instances.notes import Note, collect_warnings, emit, warning
from lclrp_instances.plausibility import lopsided, rough_costs
from lclrp_instances.sites import customer_of
from lclrp_instances.units import kind_of, size, tidied
from lclrp_verify.obstacles import obstacles
from lclrp_verify.verdict import Verdict

_MOST_LISTED = 12


class Total(NamedTuple):
    """A figure of an instance, in the user's own units.

    Attributes:
        name: What it is, such as `customers` or `delivery`.
        value: The figure.
        unit: Its unit. Empty for a count, and where the input names none.
    """

    name: str
    value: float
    unit: str = ""


@dataclass(frozen=True, repr=False)
class Reading:
    """The record of how an instance was read. Printed, it is what `lclrp check` shows.

    Attributes:
        instance: The instance.
        notes: What was read, converted, assumed, ignored and doubted, in that order.
        totals: Counts, amounts and costs, to compare with your own.
    """

    instance: Instance
    notes: tuple[Note, ...]
    totals: tuple[Total, ...]

    @property
    def warnings(self) -> tuple[Note, ...]:
        """The notes that deserve a look before the answer is trusted."""
        return tuple(note for note in self.notes if note.warning)

    def __repr__(self) -> str:
        return (
            f"<Reading of {self.instance.name!r}: {len(self.notes)} notes,"
            f" {len(self.warnings)} warnings>"
        )

    def __str__(self) -> str:
        lines = []
        for kind in get_args(NoteKind):
            if notes := [note for note in self.notes if note.kind == kind]:
                lines += [kind.capitalize(), *(f"{' !'[n.warning]} {n}" for n in notes), ""]
        cells = [(total.name, amount(total.value), total.unit) for total in self.totals]
        left, right = (max(len(row[column]) for row in cells) for column in (0, 1))
        lines += ["Totals", *(f"  {n:<{left}}  {v:>{right}}  {u}".rstrip() for n, v, u in cells)]
        return "\n".join(lines)


def check(
    source: Instance | str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Reading:
    """Say what was read, converted, assumed and ignored, and add up the instance.

    Args:
        source: An instance, or a file to read. An instance keeps the record of the tables that it
            was read from; one from JSON or arrays has only doubts and totals.
        columns: For a file, as in `read`.
        settings: For a file, as in `read`.

    Returns:
        The record. Its warnings are in it, and are not raised.

    Raises:
        InputError: The file cannot be read or used. The message names the place and the cause.
    """
    if isinstance(source, str | os.PathLike):
        return checked(lambda: read(source, columns=columns, settings=settings))
    expect(source, Instance)
    if columns or settings:
        raise InputError(
            "columns and settings apply to a file; this instance has been read already"
        )
    return checked(lambda: source)


def checked(reader: Callable[[], Instance]) -> Reading:
    return checked_days(lambda: ([reader()], [""]))


def checked_days(reader: Callable[[], tuple[Sequence[Instance], Sequence[str]]]) -> Reading:
    """The reader's warnings go into the record, with any plain reason why no plan can exist."""
    try:
        with collect_warnings() as caught:
            days, names = reader()
    except InputError:
        # There is no record to hold them, and they may explain the error.
        for note in caught:
            emit(note)
        raise
    reading = reading_of_days(days, names)
    no_plan = [
        warning(Doubted.NO_PLAN, f"no plan exists{f' for {name}' if days[1:] else ''}: {reason}")
        for name, day in zip(names, days, strict=True)
        for reason in obstacles(day)
    ]
    more = (note for note in (*caught, *no_plan[:_MOST_LISTED]) if note not in reading.notes)
    return Reading(reading.instance, _in_order([*reading.notes, *more]), reading.totals)


def reading_of_days(days: Sequence[Instance], names: Sequence[str]) -> Reading:
    """The record of them all. Customers and goods are added up over the days."""
    if len(days) == 1:
        return reading_of(days[0])
    notes = [*dict.fromkeys(note for day in days for note in day.origin.notes)]
    notes += doubts_of_days(days, names)
    visits = tuple(customer for day in days for customer in day.customers)
    totals = _totals(days[0].model_copy(update={"customers": visits}), estimate=False)
    return Reading(days[0], _in_order(notes), (Total("days", len(days)), *totals))


def reading_of(instance: Instance, verdict: Verdict | None = None) -> Reading:
    """With a plan's verdict, the parts of its real cost are judged, and not an estimate."""
    doubts = [*doubts_of(instance)]
    if verdict is not None:
        doubts = [doubt for doubt in doubts if doubt.code != Doubted.LOPSIDED_COSTS]
        costs = dict(verdict.breakdown)
        costs["driving"] = costs.pop("distance") + costs.pop("fuel")
        standing = {vehicle.id: vehicle.standing_cost for vehicle in instance.vehicle_types}
        firsts = (route for route in verdict.routes if route.trip == 1)
        costs["vehicles"] += sum(standing.get(route.vehicle_type, 0) for route in firsts)
        doubts += lopsided(costs, estimated=False)
    else:
        doubts += doubts_of_moves(instance.depots, present_depots([instance]))
    notes = _in_order([*instance.origin.notes, *doubts])
    return Reading(instance, notes, tuple(_totals(instance, estimate=verdict is None)))


def _in_order(notes: list[Note]) -> tuple[Note, ...]:
    return tuple(sorted(notes, key=lambda note: get_args(NoteKind).index(note.kind)))


def _totals(instance: Instance, estimate: bool) -> Iterator[Total]:
    shown, units = Shown(instance), instance.units
    customers = len({customer_of(customer.id) for customer in instance.customers})
    yield Total("customers", customers)
    if customers < len(instance.customers):
        yield Total("visits", len(instance.customers))
    yield Total("depots", len(instance.depots))
    yield Total("vehicle types", len(instance.vehicle_types))
    for field in (f for f in declared(Customer).values() if f.quantity in ORDERS):
        total = math.fsum(getattr(customer, field.name) for customer in instance.customers)
        unit = (units and (units.goods if field.quantity is Quantity.ORDER else units.volume)) or ""
        if total or field.needed:
            yield Total(field.words, total, unit)
        if total and unit not in ("", "t", "ton") and kind_of(unit) == "mass":
            yield Total(f"{field.words} in tonnes", total * size(unit, "t"), "t")
    goods = shown.goods or ""
    yield Total("largest vehicle", max(v.capacity for v in instance.vehicle_types), goods)
    usable = [depot for depot in instance.depots if depot.status != "closed"]
    if usable and all(depot.capacity is not None for depot in usable):
        yield Total("capacity of all depots", math.fsum(d.capacity or 0 for d in usable), goods)
    period = f"per {shown.period or 'day'}" if units or instance.origin.notes else None
    money = " ".join(filter(None, (shown.currency, period)))
    yield Total("fixed cost of all depots", math.fsum(d.fixed_cost for d in usable), money)
    for depot in usable if 1 < len(usable) <= _MOST_LISTED else ():
        yield Total(f"fixed cost of '{depot.id}'", depot.fixed_cost, money)
    yield from _totals_of_a_design(instance, shown, money)
    yield from _totals_of_fuel(instance, shown)
    yield from _totals_of_a_day(instance)
    yield from _totals_of_carriers(instance, shown)
    if (cap := instance.rules.max_co2) is not None:
        yield Total("cap on CO2", shown.co2(cap), f"{shown.co2_unit} {period or ''}".strip())
    if estimate and instance.customers:
        for part, cost in rough_costs(to_arrays(instance)).items():
            yield Total(f"rough cost of a plan's {part}", float(f"{cost:.2g}"), money)


def _totals_of_a_day(instance: Instance) -> Iterator[Total]:
    hours = counts_hours(instance)

    def time(name: str, value: float, minutes: bool = False) -> Total:
        if hours and minutes:
            return Total(name, tidied(60 * value), "min")
        return Total(name, value, "h" if hours else "")

    for name, count in (
        ("several windows", sum(len(c.windows or ()) > 1 for c in instance.customers)),
        ("a release time", sum(c.release > 0 for c in instance.customers)),
    ):
        if count:
            yield Total(f"visits with {name}", count)
    if instance.rules.buffer:
        yield time("buffer before a window closes", instance.rules.buffer, minutes=True)
    if reloading := max(depot.reload_time for depot in instance.depots):
        yield time("longest reload time", reloading, minutes=True)
    for vehicle in instance.vehicle_types[:_MOST_LISTED]:
        name = f"'{vehicle.id}'"
        if vehicle.max_trips > 1:
            yield Total(f"most trips of one {name}", vehicle.max_trips)
        if vehicle.earliest:
            yield time(f"start of the shift of {name}", vehicle.earliest)
        if vehicle.latest is not None:
            yield time(f"end of the shift of {name}", vehicle.latest)
        if vehicle.break_after and vehicle.break_time:
            yield time(f"break of {name}", vehicle.break_time, minutes=True)
            yield time(f"longest stretch of {name} without one", vehicle.break_after)
        if vehicle.speed_factor != 1:
            yield Total(f"speed factor of {name}", vehicle.speed_factor)


def _totals_of_carriers(instance: Instance, shown: Shown) -> Iterator[Total]:
    if priced := [c for c in instance.customers if c.carrier_cost is not None]:
        cost, co2 = (
            math.fsum(getattr(c, name) for c in priced) for name in ("carrier_cost", "carrier_co2")
        )
        yield Total("visits that a carrier may make", len(priced))
        yield Total("carrier's price for them all", cost, shown.currency or "")
        yield Total("carrier's CO2 for them all", shown.co2(co2), shown.co2_unit)


def _totals_of_fuel(instance: Instance, shown: Shown) -> Iterator[Total]:
    """For each type with a fuel of its own or rates by speed, whose units are easily wrong."""
    speed, hundred = usual_speed(instance), 100 / shown.distance(1)
    length = shown.distance_unit or ""
    for vehicle in instance.vehicle_types[:_MOST_LISTED]:
        name, electric = f"'{vehicle.id}'", vehicle.energy == "electricity"
        unit = "kWh" if electric else "l" if shown.fuel_unit == "litres" else shown.fuel_unit
        in_one = 1.0 if electric else shown.fuel(1)
        if vehicle.fuel_price is not None:
            money = f"{shown.currency or ''} per {unit}".strip()
            yield Total(f"price of energy for {name}", vehicle.fuel_price / in_one, money)
        if vehicle.co2_per_litre is not None:
            yield Total(
                f"CO2 of energy for {name}", vehicle.co2_per_litre / in_one, f"kg per {unit}"
            )
        if speed and (vehicle.engine_fuel or vehicle.drag_fuel):
            rate = vehicle.fuel_empty + vehicle.engine_fuel / speed + vehicle.drag_fuel * speed**2
            pace = f" {length}/h" if length and counts_hours(instance) else ""
            yield Total(
                f"empty {name} at {shown.distance(speed):.3g}{pace}",
                rate * hundred * in_one,
                f"{unit} per 100 {length}".strip(),
            )


def _totals_of_a_design(instance: Instance, shown: Shown, money: str) -> Iterator[Total]:
    for vehicle in [v for v in instance.vehicle_types if v.standing_cost][:_MOST_LISTED]:
        yield Total(f"standing cost of one '{vehicle.id}'", vehicle.standing_cost, money)
    present = present_depots([instance])
    if any(depot.opening_cost or depot.closing_cost for depot in instance.depots):
        once = f"{shown.currency or ''} once".strip()
        closing = math.fsum(d.closing_cost for d in instance.depots if d.id in present)
        new = (d for d in instance.depots if d.id not in present and d.status != "closed")
        yield Total("depots open today", len(present))
        yield Total("closing cost of all today's depots", closing, once)
        yield Total(
            "opening cost of all other depots", math.fsum(d.opening_cost for d in new), once
        )
    if (horizon := instance.objective.horizon_days) is not None:
        longer = shown.period in ("week", "month")
        yield Total("horizon", horizon, f"{shown.period}s" if longer else "working days")
    if instance.rules.max_depots is not None:
        yield Total("most depots", instance.rules.max_depots)
