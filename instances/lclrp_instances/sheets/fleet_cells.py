"""Cells about vehicles: lists of types, and what they run on."""

import contextlib
import json
import re
from collections.abc import Sequence
from typing import Any

from lclrp_instances.sheets.cells import identifier
from lclrp_instances.sheets.grid import Complaints, tidy
from lclrp_instances.sheets.table import Table
from lclrp_instances.sheets.vocabulary import plain, unit

_WORDS: dict[str, list[str] | None] = {"all": None, "any": None, "-": None, "none": []}
# The least likely to be part of a name come first.
_SEPARATORS = (r"[;|\n]", r"[;|\n,]", r"[;|\n,/+&]| or | and ", r"[;|,\s]+")
_ENERGIES = dict.fromkeys(("electricity", "electric", "ev", "bev", "battery"), "electricity")
_ENERGIES |= dict.fromkeys(
    (
        "fuel",
        "diesel",
        "petrol",
        "gasoline",
        "gas",
        "lpg",
        "cng",
        "lng",
        "hvo",
        "biodiesel",
        "hybrid",
    ),
    "fuel",
)
_KWH = {
    "kwh": ("fuel_empty", "fuel_full"),
    "kwh_empty": ("fuel_empty",),
    "kwh_full": ("fuel_full",),
}


def type_list(cell: Any, known: Sequence[str]) -> list[str] | None:
    """The ids that a cell lists, or None for all. Raises ValueError with the cause."""

    def spelt_right(name: str) -> str:
        alike = [other for other in known if other.casefold() == name.casefold()]
        return alike[0] if len(alike) == 1 else name

    text = identifier(cell)
    if text.startswith("[") and text not in known:
        with contextlib.suppress(ValueError, RecursionError):
            cell = json.loads(text)
    if isinstance(cell, list | tuple | set):
        readings = [[identifier(tidy(name)) for name in cell]]
    elif text not in known and text.lower() in _WORDS:
        return _WORDS[text.lower()]
    else:
        parts = ([part.strip() for part in re.split(mark, text)] for mark in _SEPARATORS)
        readings = [[text], *([*filter(None, names)] or [text] for names in parts)]
    readings = [[*map(spelt_right, names)] for names in readings]
    for names in readings:
        if set(names) <= set(known):
            return names
    unknown = next(name for name in readings[:3][-1] if name not in known)
    raise ValueError(f"there is no vehicle type '{unknown}'; the types are {', '.join(known)}")


def type_list_text(names: Sequence[str], known: Sequence[str]) -> str:
    """As `type_list` reads it back, whatever the ids hold."""
    if any(re.search(r"[;|\n]|^[\['=]", name) or name.lower() in _WORDS for name in known):
        return json.dumps(list(names), ensure_ascii=False)
    return "; ".join(names) or "none"


def settle_energy(
    table: Table, row: int, record: dict[str, Any], values: dict[str, Any], complaints: Complaints
) -> None:
    """A type is electric if its `energy` says so, or if its rates are in kWh."""
    rates = [field for field in ("fuel_empty", "fuel_full") if values.get(field)]
    shown = {_energy_of(table.headings[field]) for field in rates}
    for column, fields in _KWH.items():
        if rate := values.pop(column, None):
            if rates:
                cause = "the row has fuel rates too, but a type runs on fuel or on electricity"
                complaints.error(table.place(row, column), cause)
            values |= dict.fromkeys(fields, rate)
            shown = {"electricity"}
    place = table.place(row, "energy" if "energy" in record else next(iter(rates), "id"))
    if "energy" not in record:
        if "either" in shown or {"fuel", "electricity"} <= shown:
            complaints.error(place, "could be litres or kWh; add a column 'energy' to say which")
        elif "electricity" in shown:
            values["energy"] = "electricity"
        return
    energy = values["energy"] = _ENERGIES.get(plain(record["energy"]))
    if energy is None:
        complaints.error(place, f"'{record['energy']}' is neither 'fuel' nor 'electricity'")
    elif energy == "fuel" and "electricity" in shown:
        complaints.error(place, f"is '{record['energy']}', but the row's rates are in kWh")
    elif energy == "electricity" and "fuel" in shown:
        complaints.warn(place, "is electric, so its rates are read as kWh, and not as litres")
    elif energy == "electricity" and not shown:
        complaints.warn(place, "is electric but has no rates in kWh, so it uses no electricity")


def _energy_of(heading: str) -> str | None:
    litres = re.match("l(?!oad)", unit(heading)) or re.search("lit(re|er)|orl", unit(heading))
    if "kwh" in unit(heading):
        return "either" if litres else "electricity"
    return "fuel" if litres else None
