"""A carrier's tariff in one cell, such as `£12 + 10p/kg`, whose units say which part is which."""

import re
from typing import Any

from lclrp_instances.sheets.reading.cells.numbers import is_numeric, split_unit
from lclrp_instances.sheets.reading.headings.day_words import carrier_field_named
from lclrp_instances.sheets.reading.headings.meaning import Meaning

WHOLE = ("carrier_cost", "carrier_co2")
_PLUS = re.compile(r" ?\+ ?| plus | and ", re.IGNORECASE)


def tariff_parts(label: str, meaning: Meaning, cell: Any, unit: str = "") -> dict[Meaning, Any]:
    """`unit` is any that stands beside the cell. One that is no such sum comes back whole."""
    terms = _PLUS.split(cell) if isinstance(cell, str) else [cell]
    parts = {}
    for term in terms if all(map(is_numeric, terms)) else ():
        named = carrier_field_named(f"{label} ({unit} {split_unit(term)[1]})")
        parts[meaning._replace(field=named[0]) if named else meaning] = term
    return parts if len(parts) == len(terms) else {meaning: cell}
