"""Numbers and ids from cells, whichever way the decimal mark and the thousands are written."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

from lclrp_instances.sheets.units.parse import unit_of

UNCALCULATED = "#formula with no saved result; open the workbook and save it again"
_PLAIN = re.compile(r"[-+]?\d+")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_CURRENCY = "$€£¥₹元°"
_DIGITS_ONLY = re.compile(r"[-+.,0-9]*(?<![.,]-)")
_WITH_UNIT = re.compile(
    r"([^\d.,+-]{0,12}?) ?([-+]?[.,]?\d(?:[\d.,'\u2019 ]*\d)?(?:[eE][-+]?\d+)?)(?:[.,]-)? ?(.*)"
)
_DEGREES = re.compile(
    r"([NSEW])? ?(-?\d+(?:[.,]\d+)?) ?°? ?(?:(\d+(?:[.,]\d+)?) ?['\u2032\u2019] ?)?"
    r"(?:(\d+(?:[.,]\d+)?) ?(?:[\"\u201d]|['\u2032]{2}) ?)?([NSEW])?"
)
_YES = "yes y true 1 x ja oui si sí sim wahr vrai 是 ✓ ✔"
_NO = "no n false 0 - nein non nee não falsch faux 否"
YES_NO = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"  # noqa: RUF001
    return re.compile(rf"[-+]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")


_WITH_MARK = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class Padded(int):
    """A whole number that the sheet shows with leading zeros, as ids often are."""

    text: str


class Labelled(float):
    """A number that the sheet's format shows with a currency or a unit."""

    unit: str


class AmbiguousError(ValueError):
    """A number like 1,234, with no decimal mark known."""


def _bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    return text.strip(_CURRENCY + " ").removeprefix("'")


def split_unit(cell: Any) -> tuple[Any, str]:
    """`1.2 t` as its number and its unit. Any other cell comes back whole, with no unit."""
    if isinstance(cell, Labelled):
        return float(cell), cell.unit
    if not isinstance(cell, str) or _DIGITS_ONLY.fullmatch(cell):
        return cell, ""
    text = unicodedata.normalize("NFKC", cell[:80]).replace("\N{MINUS SIGN}", "-")
    found = _WITH_UNIT.fullmatch(text.removeprefix("'"))
    # Only a currency stands before its number: 'm3' and 'l/100km' are no amounts.
    before = unit_of(found[1]) if found and found[1] and not re.search(r"/|per", found[1]) else None
    if not found or (found[1] and not (before and before.top and before.top.kind == "money")):
        return cell, ""
    return found[2], f"{found[1]} {found[3]}".strip()


def is_numeric(cell: Any) -> bool:
    """Whether it is a number, perhaps as text or with a unit."""
    if not isinstance(cell, str):
        return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)
    digits, unit = split_unit(cell)
    written = any(pattern.fullmatch(_bare(digits)) for pattern in _WITH_MARK.values())
    return written and (not unit or unit_of(unit) is not None)


def degrees(text: str) -> float | None:
    """From `52.48 N`, `1.9° W` or `52°28'48"N`."""
    found = _DEGREES.fullmatch(unicodedata.normalize("NFKC", text.replace("º", "°")).upper())
    if found is None or (found[2].startswith("-") and (found[1] or found[5])):
        return None
    parts = [abs(float((part or "0").replace(",", "."))) for part in found.group(2, 3, 4)]
    negative = found[2].startswith("-") or (found[1] or found[5]) in ("S", "W")
    return round(parts[0] + parts[1] / 60 + parts[2] / 3600, 12) * (-1 if negative else 1)


def is_ambiguous(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_EITHER.fullmatch(_bare(cell)))


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The marks of the cells that can be read in only one way."""
    marks = set()
    for text in {cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}:
        digits, unit = split_unit(text)
        digits = _bare(digits if unit and unit_of(unit) else text)
        fitting = [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(digits)]
        if len(fitting) == 1:
            marks.add(fitting[0])
    return marks


def number(cell: Any, mark: str | None) -> float:
    """Raises ValueError with the cause. `mark` settles only what the cell leaves open."""
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        if not math.isfinite(cell):
            raise ValueError(f"{cell} is not a finite number")
        return float(cell)
    if cell == UNCALCULATED:
        raise ValueError(UNCALCULATED[1:])
    text = _bare(cell) if isinstance(cell, str) else ""
    if _PLAIN.fullmatch(text):
        return float(text)
    if _EITHER.fullmatch(text) and mark is None:
        raise AmbiguousError(
            f"'{cell}' could be {text.replace(',', '.')} or {re.sub('[.,]', '', text)}; write it"
            " without a thousands mark, or add the setting 'decimal' as 'point' or 'comma'"
        )
    for each in (mark or ".", ".", ","):
        if _WITH_MARK[each].fullmatch(text):
            return float(re.sub(rf"[^-+\deE{each}]", "", text).replace(",", "."))
    raise ValueError(f"'{str(cell)[:40]}' is not a number")


def identifier(cell: Any) -> str:
    if isinstance(cell, Padded):
        return cell.text
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    # The two ways of keeping a spreadsheet from taking text for a number or a formula.
    guarded = re.fullmatch(r'="(.*)"|\'([-=+@\'].*)', str(cell), re.DOTALL)
    return guarded[1] or guarded[2] or "" if guarded else str(cell)
