"""Numbers and ids from cells, whichever way the decimal mark and the thousands are written."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

from lclrp_instances.sheets.workbook import UNCALCULATED, Padded

_PLAIN = re.compile(r"[-+]?\d+")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_CURRENCY = "$€£¥₹元°"


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"  # noqa: RUF001
    return re.compile(rf"[-+]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")


_WITH_MARK = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class AmbiguousError(ValueError):
    """A number like 1,234, with no decimal mark known."""


def _bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    return text.strip(_CURRENCY + " ").removeprefix("'")


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The marks of the cells that can be read in only one way."""
    marks = set()
    for text in {cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}:
        fitting = [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(_bare(text))]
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
