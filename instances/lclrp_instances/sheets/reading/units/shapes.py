"""The kinds of unit that each quantity can be in."""

from dataclasses import replace
from typing import NamedTuple

from lclrp_instances.fields import Quantity
from lclrp_instances.sheets.reading.quantities import quantity_of
from lclrp_instances.sheets.reading.units.parse import Unit
from lclrp_instances.sheets.reading.units.words import ENERGY, Measure


class Shape(NamedTuple):
    """The kinds that may stand above and below the line, and a unit to suggest."""

    top: tuple[str, ...]
    per: tuple[str, ...]
    example: str


GOODS = ("mass", "volume", "count", "area")
FUEL_RATES = ("fuel", "fuel_empty", "fuel_full", "kwh", "kwh_empty", "kwh_full")
SPEED_RATES = ("engine_fuel", "drag_fuel")
_MONEY, _MASS, _LENGTH = ("money",), ("mass",), ("length",)

_SHAPES: dict[Quantity | None, Shape] = {
    Quantity.COORDINATE: Shape(("length", "angle"), (), "km"),
    Quantity.ORDER: Shape(GOODS, ("period", "stop", "site"), "kg"),
    Quantity.ORDER_VOLUME: Shape(GOODS, ("period", "stop", "site"), "kg"),
    Quantity.PAYLOAD: Shape(GOODS, ("period", "route"), "kg"),
    Quantity.PAYLOAD_VOLUME: Shape(GOODS, ("period", "route"), "kg"),
    Quantity.THROUGHPUT: Shape(GOODS, ("period", "site"), "kg per day"),
    Quantity.WEIGHT_OF_ONE: Shape(_MASS, ("count",), "kg"),
    Quantity.LEG_LENGTH: Shape(_LENGTH, (), "km"),
    Quantity.ROUTE_LENGTH: Shape(_LENGTH, ("period", "route", "charge"), "km"),
    Quantity.SPEED: Shape(_LENGTH, ("time",), "km/h"),
    Quantity.MONEY_ONCE: Shape(_MONEY, ("site",), "EUR"),
    Quantity.MONEY_PER_PERIOD: Shape(_MONEY, ("period", "site"), "per year"),
    # To the parser, 'per vehicle' is 'per route'.
    Quantity.MONEY_PER_VEHICLE: Shape(_MONEY, ("period", "route"), "per month"),
    Quantity.MONEY_PER_ROUTE: Shape(_MONEY, ("period", "route"), "per day"),
    Quantity.MONEY_PER_DROP: Shape(_MONEY, ("stop", "site"), "per drop"),
    Quantity.MONEY_PER_GOODS: Shape(_MONEY, GOODS, "per tonne"),
    Quantity.MONEY_PER_DISTANCE: Shape(_MONEY, ("length", "route"), "per km"),
    Quantity.MONEY_PER_TIME: Shape(_MONEY, ("time", "route"), "per hour"),
    Quantity.MONEY_PER_LITRE: Shape(_MONEY, ("volume",), "per litre"),
    Quantity.MONEY_PER_KWH: Shape(_MONEY, ("energy",), "per kWh"),
    Quantity.MONEY_PER_CO2: Shape(_MONEY, _MASS, "per tonne"),
    Quantity.ENERGY_PER_DISTANCE: Shape(ENERGY, _LENGTH, "l/100 km"),
    Quantity.ENERGY_PER_TIME: Shape(ENERGY, ("time",), "l/h"),
    Quantity.ENERGY_OF_DRAG: Shape(ENERGY, ("length", "speed squared"), "l per km per (km/h)^2"),
    Quantity.CO2_PER_PERIOD: Shape(_MASS, ("period", "site"), "kg per day"),
    Quantity.CO2_PER_DROP: Shape(_MASS, ("stop", "site"), "kg per drop"),
    Quantity.CO2_PER_GOODS: Shape(_MASS, GOODS, "kg per tonne"),
    Quantity.CO2_PER_LITRE: Shape(_MASS, ("volume",), "kg per litre"),
    Quantity.CO2_PER_KWH: Shape(_MASS, ("energy",), "g per kWh"),
}


def shape_of(table: str, field: str) -> Shape | None:
    """None for text, counts, degrees and times, which have readers of their own."""
    if field == "speed_factor":
        return Shape(("share",), (), "%")
    shape = _SHAPES.get(quantity_of(table, field))
    if shape and table == "vehicle_types" and shape.per == ("volume",):
        # A type's own price and factor are for whatever it runs on.
        return shape._replace(per=ENERGY)
    # A cap is on the whole plan, and not for each depot.
    return shape._replace(per=("period",)) if shape and field == "max_co2" else shape


def as_price(unit: Unit) -> Unit:
    """In a price, 'pounds' are money, and `Cost (km)` is by the km."""
    if unit.top == Measure("mass", "lb"):
        return replace(unit, top=Measure("money", "GBP"))
    return unit if unit.top is None or unit.top.kind == "money" else _as_divisor(unit)


def _as_divisor(unit: Unit) -> Unit:
    assert unit.top is not None
    per_multiple = unit.per_multiple * unit.multiple
    return replace(unit, top=None, per=(unit.top, *unit.per), multiple=1, per_multiple=per_multiple)


def is_economy(unit: Unit) -> bool:
    """Distance for fuel, as in mpg, and not fuel for distance."""
    return bool(unit.top and unit.top.kind == "length" and unit.divisor(*ENERGY))


def fitted(unit: Unit, shape: Shape) -> Unit | None:
    """The unit as this field takes it, or None if the field cannot be in such a unit."""
    if unit.fault:
        return None
    if shape is _SHAPES[Quantity.ENERGY_PER_DISTANCE] and is_economy(unit):
        return unit if len(unit.per) == 1 else None
    if shape.top == ("money",):
        unit = as_price(unit)
    elif unit.top and unit.top.kind not in shape.top:
        unit = _as_divisor(unit)
    elif unit.top is None and unit.per and unit.per[0].kind in {*shape.top} - {*shape.per, "count"}:
        # Engineers write 'Demand / t' for a demand in tonnes.
        unit = replace(
            unit,
            top=unit.per[0],
            per=unit.per[1:],
            multiple=unit.multiple * unit.per_multiple,
            per_multiple=1,
        )
    if sum(measure.kind in GOODS for measure in unit.per) > 1:
        return None
    return unit if all(measure.kind in shape.per for measure in unit.per) else None
