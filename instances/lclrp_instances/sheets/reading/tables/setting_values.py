"""The values that each setting may have."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from lclrp_instances import gazetteer
from lclrp_instances.codes import Doubted
from lclrp_instances.instance import Distance, Objective, Rules, Units, VehicleType
from lclrp_instances.record import cause
from lclrp_instances.sheets.reading.cells.words import YES_NO
from lclrp_instances.sheets.reading.headings.vocabulary import plain
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.quantities import CARRIER_FIELDS, FOR_EVERY_ROW
from lclrp_instances.sheets.reading.tables.horizon import HORIZONS, horizon_of, rate_of
from lclrp_instances.sheets.reading.units.figures import symbol
from lclrp_instances.sheets.reading.units.parse import Unit, unit_of
from lclrp_instances.sheets.reading.units.shapes import GOODS
from lclrp_instances.sheets.reading.units.words import VARIANTS, Measure

_CHOICES: dict[str, Mapping[str, Any]] = {
    "decimal": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "two_way": YES_NO,
    "split_orders": YES_NO,
    "finish_by_closing": YES_NO,
    "metric": {name: name for name in ("euclidean", "haversine", "matrix")},
    "rounding": {name: name for name in ("none", "up", "down", "nearest")},
    "hidden_rows": {"skip": True, "use": False, "ignore": True, "keep": False},
    "gallon": VARIANTS["gal"],
    "ton": VARIANTS["ton"],
    "time_unit": dict.fromkeys(("h", "hour", "hours"), "h"),
    "period": {name: name for name in ("day", "week", "month")},
    "co2_scope": dict.fromkeys(("tailpipe", "tanktowheel", "tanktowheels", "ttw"), "tailpipe")
    | dict.fromkeys(("welltowheel", "welltowheels", "wtw"), "well to wheel"),
}
# The units that each of these settings may name.
_NAMED_UNITS = {
    "distance_unit": ("km", "mi", "m", "ft", "yd", "degrees"),
    "fuel_unit": ("l", "US gal", "imp gal", "gal"),
    "co2_unit": ("kg", "t", "lb"),
}
_SUGGESTED = {
    "two_way": "yes no",
    "split_orders": "yes no",
    "finish_by_closing": "yes no",
    "gallon": "US imperial",
    "ton": "metric short long",
    "hidden_rows": "skip use",
    "co2_scope": "'tailpipe' (or 'tank to wheel', TTW), 'well to wheel' (WTW)",
}


def word_of(name: str, text: str) -> Any:
    """The value of a setting that is no number, or else None. Raises ValueError."""
    if name in ("name", "note", "day", "road_map"):
        return text
    if name == "country":
        if not gazetteer.is_installed():
            raise ValueError(f"for finding towns, which needs {gazetteer.HOW_TO_INSTALL}")
        if (code := gazetteer.country_code(text)) is None:
            raise ValueError("no country that lclrp knows; write its code, such as GB or FR")
        return code
    if name in _CHOICES:
        # 'US gallon' will do for 'US'.
        word = re.sub(r" (gal(lon)?|ton(ne)?)s?$", "", text.lower())
        word = plain(word) if name == "co2_scope" else word
        if word not in _CHOICES[name]:
            raise ValueError(f"none of: {_SUGGESTED.get(name) or ' '.join(_CHOICES[name])}")
        return _CHOICES[name][word]
    if name == "currency" or name.endswith("_unit"):
        return _unit_named(name, text)
    return None


def _unit_named(name: str, text: str) -> str | Measure:
    unit = unit_of(text) or (unit_of(text, ask_pint=True) if name != "currency" else None)
    top = unit.top if unit and not unit.per and unit.multiple == 1 else None
    if name == "currency":
        if unit and top is None:
            raise ValueError("no currency, such as EUR; write thousands in the headings")
        return (
            "GBP" if top and top.name == "lb" else top.name if top and top.kind == "money" else text
        )
    if name in _NAMED_UNITS:
        if top is None or symbol(top.name) not in _NAMED_UNITS[name]:
            raise ValueError(f"none of: {', '.join(_NAMED_UNITS[name])}")
        return symbol(top.name)
    if unit is None:
        # Goods may be counted in anything.
        return Measure("count", text)
    if top is None or top.kind not in GOODS:
        raise ValueError("no unit of goods, such as kg, tonnes, m3 or pallets")
    return top


def is_valid(name: str, value: float, place: str, log: ReadingLog) -> bool:
    try:
        if name in Objective.model_fields:
            Objective.model_validate({name: value})
        elif name in Rules.model_fields:
            Rules.model_validate({name: value})
        elif name in Distance.model_fields:
            metric = "haversine" if name == "detour" else "euclidean"
            Distance.model_validate({"metric": metric, name: value})
        elif name in ("max_trips", "speed_factor"):
            VehicleType.model_validate({"id": name, "capacity": 1, name: value})
        elif name == "days_per_year":
            Units.model_validate({name: value})
    except ValidationError as error:
        log.error(place, f"{name} {cause(error.errors()[0])}")
        return False
    if name in (*CARRIER_FIELDS, *FOR_EVERY_ROW) and (
        value < 0 or (name, value) == ("break_after", 0)
    ):
        least = "greater than" if name == "break_after" else "at least"
        log.error(place, f"{name} should be {least} 0, not {value:g}")
        return False
    if name == "days_per_year" and value <= 7:
        log.error(place, f"{value:g} looks like the days of a week; for 5 of them, write 260")
    elif name == "detour" and not 1 <= value <= 3:
        text = f"a detour of {value:g} is a factor on straight lines; for 25% more, write 1.25"
        log.warn(Doubted.ODD_SIZE, place, text)
    elif name == "pallet_weight" and value <= 0:
        log.error(place, f"{name} should be greater than 0, not {value:g}")
    return True


def design_values(
    name: str, value: float, unit: Unit, of_cell: Unit | None, place: str, log: ReadingLog
) -> dict[str, float]:
    """Empty after a complaint. `unit` includes `of_cell`."""
    if name in HORIZONS:
        return horizon_of(value, unit, place, log)
    if name == "discount_rate":
        rate = rate_of(value, unit, bool(of_cell and of_cell.top), place, log)
        return {} if rate is None else {name: rate}
    if name == "max_depots":
        if value >= 1 and value.is_integer() and not unit:
            return {name: int(value)}
        log.error(
            place, f"should be a whole number of depots, 1 or more, not {value:g} {unit}".strip()
        )
    elif unit.top and unit.top.kind != "share":
        log.error(place, f"is the day's weight in a design's means, and cannot be in {unit}")
    elif value < 0:
        log.error(place, f"should be at least 0, not {value:g}")
    else:
        return {name: value / 100 if unit.top and (of_cell or value > 1) else value}
    return {}
