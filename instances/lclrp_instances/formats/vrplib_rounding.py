"""How a VRPLIB file's straight lines are rounded. EUC_2D means different things in each set."""

import re
from typing import NamedTuple

from lclrp_instances.errors import InputError
from lclrp_instances.formats.vrplib_keywords import STATED_VALUES, has_mixed_fleet
from lclrp_instances.formats.vrplib_sections import VrplibFile

_BY_NAME = {"CEIL_2D": "up", "FLOOR_2D": "down", "EXACT_2D": "none"}
_IN_WORDS = {
    "none": "not rounded",
    "nearest": "rounded to the nearest whole number",
    "up": "rounded up",
    "down": "rounded down",
}
# A value counts where a label calls it one, or where it is the whole comment and has decimals.
_LABELLED = re.compile(
    r"\b(?:(?:optimal|best)(?:[ _-]known)?(?: (?:solution )?(?:value|cost|solution))?|optimum|bks)"
    r"(?:\s*[:=]\s*(\d+(?:\.\d+)?)|\s+(?:is\s+)?(\d+\.\d+))(?![\w%]|[.-]\d)",
    re.IGNORECASE,
)
_ALONE = re.compile(r"""["'(\s]*(\d+\.\d+)["')\s]*""")
# A program prints a whole number as 30.0. The unrounded sets print 30.00000.
_DECIMALS = re.compile(r"\.\d\d+$")


class Rule(NamedTuple):
    """Lengths are multiplied by `scale` and then rounded. `note` tells the user, with the cause."""

    rounding: str
    scale: float
    note: str


def rounding_rule(file: VrplibFile, chosen: str | None, windows: bool) -> Rule:
    kind, scale = file.word("EDGE_WEIGHT_TYPE"), file.number("SCALE", 1) or 1
    if kind != "EUC_2D" and kind not in _BY_NAME:
        raise InputError(
            f"EDGE_WEIGHT_TYPE {kind} is not one of EXPLICIT, EUC_2D, {', '.join(_BY_NAME)}"
        )
    if chosen:
        return Rule(chosen, 1, f"Distances are {_IN_WORDS[chosen]}, as asked.")
    rounding, cause = (_BY_NAME[kind], f"as {kind} says") if kind in _BY_NAME else _by_custom(file)
    if windows and kind == "EUC_2D" and _is_cut_off(file, rounding):
        note = (
            "Distances are cut off after one decimal, as is usual for VRPTW; --rounding sets"
            " another rule. Lengths are shown in tenths; costs and times are in the file's units."
        )
        return Rule("down", 10, note)
    note = f"Distances are {_IN_WORDS[rounding]}, {cause}; --rounding sets another rule."
    if rounding == "none" or scale == 1:
        return Rule(rounding, 1, note)
    units = f"SCALE makes their unit 1/{scale:g} of the file's; costs are in the file's own."
    return Rule(rounding, scale, f"{note} {units}")


def _is_cut_off(file: VrplibFile, otherwise: str) -> bool:
    """The DIMACS challenge's rule, which CVRPLIB's values for time windows follow."""
    usual = file.word("TYPE", "CVRP") in ("VRPTW", "CVRPTW", "MTVRPTWR", "PCVRPTW")
    if not usual or file.number("SCALE", 1) not in (0, 1):
        return False
    return otherwise == "nearest" or bool(re.fullmatch(r"\d+\.\d", _stated_value(file) or ""))


def _by_custom(file: VrplibFile) -> tuple[str, str]:
    if file.number("SCALE", 1) not in (0, 1):
        return "none", "since SCALE asks for fractions"
    if has_mixed_fleet(file):
        return "none", "as is usual for mixed fleets"
    if (kind := file.word("TYPE", "CVRP")) in ("MDVRPTW", "SDVRPTW"):
        return "none", f"as is usual for {kind}"
    stated = _stated_value(file)
    if stated and _has_decimals(stated):
        return "none", f"since the stated value {stated} has decimals"
    if not any(_has_decimals(w) for row in file.sections["NODE_COORD"] for w in row.text.split()):
        return "nearest", "as TSPLIB defines EUC_2D"
    # Fisher's set has decimals in its coordinates, and yet its optima are for rounded distances.
    if stated:
        return "nearest", f"since the stated value {stated} is whole"
    return "none", "since the coordinates have decimals"


def _stated_value(file: VrplibFile) -> str | None:
    for key in STATED_VALUES:
        # Some files state 0 for a value that is not known.
        if re.fullmatch(r"\d+(\.\d+)?", value := file.specs.get(key, "")) and float(value):
            return value
    for comment in file.comments:
        if (found := _LABELLED.search(comment) or _ALONE.fullmatch(comment)) and float(
            value := found[found.lastindex or 1]
        ):
            return value
    return None


def _has_decimals(word: str) -> bool:
    return bool(_DECIMALS.search(word)) or not float(word).is_integer()
