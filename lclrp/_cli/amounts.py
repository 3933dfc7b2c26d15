"""Options that are figures with a unit: a mass of CO2, and a share."""

import math
import re

from lclrp._cli.display import say
from lclrp._outputs.horizon import Horizon
from lclrp._units import Shown
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance
from lclrp_instances.record import LARGEST_NUMBER
from lclrp_instances.units import tidied

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_MASS = re.compile(
    rf"({_NUMBER}) *(kg|t|tonnes?)? *(?:(?:of )?co2e?)? *(?:(?:/|a |per ) *(year|month|week|day))?"
)


def kg_of_co2(text: str, instance: Instance) -> float:
    """For the period that one plan covers."""
    if not (match := _MASS.fullmatch(text.strip().lower())):
        advice = "; a cut against today is 'design --cut-co2'" * ("%" in text)
        advice += "; write it with no comma" * ("," in text)
        raise InputError(
            f"--max-co2: expected a mass like 480, 480kg, 0.48t or 120t/year, not '{text}'{advice}"
        )
    number, unit, per = match.groups()
    shown, horizon = Shown(instance), Horizon(instance)
    kg, period = float(number) * (1 if unit in (None, "kg") else 1000), shown.period or "day"
    if per == "year" and not horizon.is_yearly:
        raise InputError(
            "--max-co2: a year needs the working days in it; give the setting days_per_year"
            " (in JSON, under 'units'), or the CO2 of one day"
        )
    if per not in (None, "year", period):
        raise InputError(f"--max-co2: a plan covers a {period}; give that, or a year, not a {per}")
    kg = tidied(kg / horizon.cost(1) if per == "year" else kg)
    if kg > LARGEST_NUMBER:
        raise InputError(f"--max-co2: '{text}' is too large")
    if kg != float(number) or (unit is None and shown.co2_unit != "kg"):
        say(f"converted: --max-co2 {text} is {kg:,.10g} kg a {period}")
    return kg


def share(flag: str, text: str | None, bare_below: float) -> float | None:
    """From `bare_below` up, a number with no sign could as well be a percentage."""
    if text is None:
        return None
    match = re.fullmatch(rf"({_NUMBER}) *(%?)", text.strip().lower())
    number = float(match[1]) if match else math.inf
    if match is None or number >= 100:
        raise InputError(f"{flag}: expected a share from 0% to under 100%, not '{text}'")
    if match[2]:
        return tidied(number / 100)
    if number >= bare_below:
        other = f"{number:.0%}" if number <= 1 else f"{number / 100:g}"
        raise InputError(f"{flag}: '{text}' is ambiguous; write {number:g}% or {other}")
    return number
