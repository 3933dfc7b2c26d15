"""The price and the CO2 factor of each vehicle type's energy: its own, or else the settings'."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from lclrp_instances.codes import Assumed, Ignored
from lclrp_instances.instance import Objective, VehicleType
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.records.lines import Line
from lclrp_instances.sheets.reading.units.figures import Figures
from lclrp_instances.sheets.reading.units.parse import folded

# A type's field, and the setting or column that gives the same for electricity.
_BY_THE_KWH = {"fuel_price": "electricity_price", "co2_per_litre": "co2_per_kwh"}
_BIOFUELS = r"hvo\d*|bio[ -]?(?:diesel|fuel)|renewable diesel"
_NOT_DIESEL = rf"{_BIOFUELS}|b100|petrol|gasoline|gas|lpg|cng|lng|benzin|essence|gasolina|汽油"
# Kg from a litre of diesel, from the tailpipe alone to the whole of well to wheel.
_LEAST_OF_DIESEL, _MOST_OF_DIESEL = 2.5, 3.4


def take_own_fuel(lines: list[Line], figures: list[Figures], log: ReadingLog) -> None:
    """After each line's energy is settled, since that says which cell is its own."""
    groups = {(f.name, at): f for f in figures if f.table == "vehicle_types" for at in f.rows}
    for line in lines:
        electric = line.values.get("energy") == "electricity"
        for field, other in _BY_THE_KWH.items():
            cells = {name: line.values.pop(name) for name in (other, field) if name in line.values}
            for name, value in cells.items():
                group = groups.get((name, line.at))
                by_the_kwh = name == other or bool(group and group.unit.divisor("energy"))
                if field in line.values or (by_the_kwh and not electric):
                    cause = f"is not used, since the type is {'' if electric else 'not '}electric"
                    (log.warn if value else log.note)(Ignored.UNUSED_TEXT, line.place(name), cause)
                    continue
                line.values[field] = value
                if electric and group:
                    _mind_litres(line.place(name), group, log)


def _mind_litres(place: str, group: Figures, log: ReadingLog) -> None:
    """Of an electric type's price or factor."""
    volume = next((measure.name for measure in group.stated if measure.kind == "volume"), None)
    if volume not in (None, "l"):
        log.error(place, f"is per {volume}, but the type is electric; write 'per kWh' in the cell")
    elif volume and group.heading != group.name:
        cause = "the type is electric, so this is read as per kWh, and not as per litre"
        log.warn(Assumed.ENERGY, place, f"{cause}; if it is not, leave it blank")


def _other_fuel(line: Line) -> str | None:
    """Its name, if the row says that it is not diesel."""
    for text, names in ((line.cell("energy"), _NOT_DIESEL), (line.values.get("id"), _BIOFUELS)):
        if found := re.search(rf"\b(?:{names})\b", folded(str(text or ""))):
            return found[0]
    return None


def mind_other_fuels(lines: list[Line], settings: Mapping[str, Any], log: ReadingLog) -> None:
    """HVO at diesel's price and factor would look no different from diesel."""
    fuels = {
        line: _other_fuel(line)
        for line in lines
        if line.values.get("energy", "fuel") == "fuel"
        and any(line.values.get(rate) for rate in ("fuel_full", "engine_fuel", "drag_fuel"))
    }
    factor = settings.get("co2_per_litre", Objective().co2_per_litre)
    like_diesel = _LEAST_OF_DIESEL <= factor <= _MOST_OF_DIESEL
    for line in (line for line, fuel in fuels.items() if fuel):
        # Where the whole fleet burns one fuel, the settings may well be its own.
        mixed = len({*fuels.values()}) > 1
        taken = {
            "co2_per_litre": (mixed or like_diesel) and f"emits {factor:g} kg a litre",
            "fuel_price": mixed and "is bought at the setting 'fuel_price'",
        }
        if lacking := {name: text for name, text in taken.items() if text}.keys() - line.values:
            names = sorted(lacking)
            log.warn(
                Assumed.OTHER_FUEL,
                line.table.grid.place(line.row),
                f"'{line.values.get('id')}' does not run on diesel, but it"
                f" {' and '.join(str(taken[name]) for name in names)}, like any type that states"
                f" none; give its own under {' and '.join(map(repr, names))}",
            )


def ask_for_prices(
    fleet: Sequence[VehicleType], settings: Mapping[str, Any], log: ReadingLog
) -> None:
    burning = [vehicle for vehicle in fleet if vehicle.energy == "fuel" and vehicle.uses_energy]
    unpriced = [vehicle.id for vehicle in burning if vehicle.fuel_price is None]
    if unpriced and "fuel_price" not in settings:
        some = len(unpriced) < len(burning)
        why = (
            f"'{unpriced[0]}' has no price of its own" if some else "vehicle types have fuel rates"
        )
        log.error("settings", f"'fuel_price' is needed, since {why}")
    if "co2_per_litre" not in settings and any(v.co2_per_litre is None for v in burning):
        diesel = Objective().co2_per_litre
        cause = f"with no 'co2_per_litre', a litre emits {diesel} kg, as diesel does"
        log.note(Assumed.DEFAULT_CO2, "settings", cause)
    for (own, name), meaning in zip(_BY_THE_KWH.items(), ("money", "kg of CO2"), strict=True):
        lacking = [v.id for v in fleet if v.energy == "electricity" and getattr(v, own) is None]
        if lacking and name not in settings:
            cause = f"'{name}' is needed, in {meaning} per kWh, since '{lacking[0]}' is electric"
            log.error("settings", cause)
