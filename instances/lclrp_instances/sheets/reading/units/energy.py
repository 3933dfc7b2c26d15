"""Fuel in litres, electricity in kWh and CO2 in kg, with the prices and factors of each."""

from lclrp_instances.codes import Assumed, Doubted
from lclrp_instances.fields import Quantity
from lclrp_instances.sheets.reading.units.figures import Conversion, Figures
from lclrp_instances.sheets.reading.units.shapes import FUEL_RATES, SPEED_RATES, is_economy
from lclrp_instances.sheets.reading.units.words import ENERGY, Measure

_USUAL = {"volume": "l", "energy": "kWh"}
_CO2_AMOUNTS = (
    Quantity.CO2_PER_PERIOD,
    Quantity.CO2_PER_DROP,
    Quantity.CO2_PER_GOODS,
    Quantity.CO2_PER_LITRE,
    Quantity.CO2_PER_KWH,
)
# Litres or kWh for one km of any road vehicle are fewer, and for 100 km they are more.
_MOST_FOR_ONE_KM = 2.5
# In dollars, a litre costs less than this and a gallon more.
_DEAREST_LITRE = 2.5
# No litre of fuel and no kWh emits so many kg.
_MOST_CO2 = 5


def invert_economies(conversion: Conversion) -> None:
    for figures in conversion.of(*FUEL_RATES):
        if is_economy(figures.unit):
            figures.invert()


def settle_energy(conversion: Conversion, on_the_globe: bool) -> tuple[str | None, str | None]:
    """Returns the units in which to show fuel and CO2, where the workbook names them."""
    rates = conversion.of(*FUEL_RATES, *SPEED_RATES)
    by_volume = conversion.of(Quantity.MONEY_PER_LITRE, Quantity.CO2_PER_LITRE)
    fuel = _settle_fuel(conversion, rates, by_volume)
    for figures in conversion.of(*FUEL_RATES):
        _question_size(conversion, figures, on_the_globe)
    for figures in rates + by_volume + conversion.of(Quantity.MONEY_PER_KWH, Quantity.CO2_PER_KWH):
        for measure in (m for m in figures.measures if m.kind in _USUAL):
            conversion.convert(figures, measure, _USUAL[measure.kind])
    return fuel, _settle_co2(conversion)


def _volume(figures: Figures) -> Measure | None:
    return next((m for m in figures.measures if m.kind in ENERGY), None)


def _settle_fuel(conversion: Conversion, rates: list[Figures], others: list[Figures]) -> str | None:
    related = [figures for figures in rates if "fuel" in figures.name] + others
    # That setting's name has a litre in it, whatever the user counts in.
    counted = [figures for figures in related if figures.name != "co2_per_litre"]
    named = {m.name: f for f in counted if (m := _volume(f)) and m.kind == "volume"}
    gallons = next(((name, f) for name, f in named.items() if name.endswith("gal")), None)
    setting: str | None = conversion.settings.get("fuel_unit")
    for figures in (f for f in related if not _volume(f)):
        if setting and figures.name != "co2_per_litre":
            figures.assume(Measure("volume", setting), divides=figures in others)
        elif gallons:
            rate = "l/h" if figures.name == "engine_fuel" else "l/km"
            rate += " per (km/h)^2" * (figures.name == "drag_fuel")
            example = figures.written("per litre" if figures in others else rate)
            cause = f"has no unit, while '{gallons[1].heading}' has gallons"
            dear = figures.name == "fuel_price" and figures.largest > _DEAREST_LITRE
            if dear or not figures.own_name:
                conversion.ask(figures, f"{cause}; write its unit, as in {example}")
            else:
                cause += f"; it is taken as {example}"
                conversion.log.warn(Assumed.UNIT, figures.place, cause)
    # Who buys by the litre and speaks of mpg counts in litres.
    name = setting or ("l" if "l" in named else gallons[0] if gallons else None)
    return name and conversion.settled(name, ask=False)


def _question_size(conversion: Conversion, figures: Figures, on_the_globe: bool) -> None:
    if figures.unit.divisor("length") or figures.typical <= _MOST_FOR_ONE_KM:
        return
    example = figures.written("kWh/100 km" if figures.name.startswith("kwh") else "l/100 km")
    cause = (
        f"{figures.typical:g} is a lot for one km; if that is not its unit, write it as in"
        f" {example}"
    )
    if not figures.own_name or figures.name == "kwh":
        conversion.ask(figures, cause)
    elif on_the_globe:
        conversion.log.warn(Doubted.ODD_SIZE, figures.place, cause)


def _settle_co2(conversion: Conversion) -> str | None:
    setting = conversion.settings.get("co2_unit")
    emitted = [f for f in conversion.of(Quantity.CO2_PER_PERIOD) if f.table == "depots"]
    for figures in emitted:
        if setting and not figures.unit.top:
            figures.assume(Measure("mass", setting))
    shown = setting or next((f.unit.top.name for f in emitted if f.unit.top), None)
    shown = shown and conversion.settled(shown, ask=False)
    prices = conversion.of(Quantity.MONEY_PER_CO2)
    for figures in prices:
        if measure := figures.unit.divisor("mass"):
            conversion.convert(figures, measure, "kg")
        elif shown == "t":
            cause = "has no unit, while the depots' CO2 is in tonnes"
            if figures.largest > 5:
                conversion.ask(figures, f"{cause}; write it as in {figures.written('per tonne')}")
            else:
                conversion.log.warn(
                    Assumed.UNIT, figures.place, f"{cause}; it is taken to be per kg"
                )
    for figures in conversion.of(*_CO2_AMOUNTS):
        if figures.unit.top:
            conversion.convert(figures, figures.unit.top, "kg")
        elif figures in emitted and prices:
            conversion.log.note(
                Assumed.UNIT, figures.place, "has no unit, and is taken to be in kg"
            )
        elif figures.name == "co2_per_kwh" and figures.largest > _MOST_CO2:
            cause = f"{figures.largest:g} kg for a kWh is more than any grid emits; write it as in"
            conversion.ask(figures, f"{cause} {figures.written('g')}")
        elif figures.name == "max_co2" and (shown in ("t", "lb") or figures.heading != "max_co2"):
            cause = "has no unit, and is taken to be in kg; if it is not, write"
            conversion.log.warn(Assumed.UNIT, figures.place, f"{cause} {figures.written('t')}")
    for figures in conversion.of("co2_per_litre"):
        if figures.table == "vehicle_types":
            _question_factor(conversion, figures)
    return shown if shown in ("t", "lb") else shown and "kg"


def _question_factor(conversion: Conversion, figures: Figures) -> None:
    """A vehicle's emissions are more often stated for a km."""
    remedy = f"write its unit, as in {figures.written('kg per litre')}"
    if figures.largest > _MOST_CO2:
        cause = f"{figures.largest:g} kg is more than a litre or a kWh emits"
        conversion.ask(figures, f"{cause}; {remedy}")
    elif not figures.unit.per:
        cause = "is taken to be for a litre, or a kWh if the type is electric"
        conversion.log.warn(Assumed.UNIT, figures.place, f"{cause}; {remedy}")
