"""The settings table."""

import difflib
import re
from typing import Any

from pydantic import ValidationError

from lclrp_instances.instance import Distance, Objective
from lclrp_instances.record import cause
from lclrp_instances.sheets.cells import identifier
from lclrp_instances.sheets.grid import Complaints
from lclrp_instances.sheets.table import NumberReader, Table
from lclrp_instances.sheets.vocabulary import SETTINGS, lookup, plain, unit

_YES_NO = dict.fromkeys(("yes", "true", "1"), True) | dict.fromkeys(("no", "false", "0"), False)
_CHOICES: dict[str, dict[str, Any]] = {
    "decimal": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "two_way": _YES_NO,
    "in_miles": _YES_NO,
    "metric": {name: name for name in ("euclidean", "haversine", "matrix")},
    "rounding": {name: name for name in ("none", "up", "down", "nearest")},
}
# Units in which a setting would be misread, and what it should be in.
_OTHER_UNITS = {
    "speed": (
        r"^(?!(km|kilomet(re|er)s?|mi|miles?)?(per|p)?(h|hr|hour)$|kph$|mph$).",
        "speed is by the hour, in km or miles",
    ),
    "electricity_price": (
        r"mwh|^(p|c|ct|pence|cents?)(per)?(kwh)?$",
        "the price is in whole money per kWh",
    ),
    "co2_per_kwh": (r"mwh|^(g|grams?)(co2e?)?(per)?(kwh)?$", "this is in kg per kWh"),
}


def read_settings(table: Table, marks: set[str], complaints: Complaints) -> dict[str, Any]:
    cells = _cells(table, complaints)
    settings: dict[str, Any] = {}
    for name in ("name", "note", *_CHOICES):
        if name in cells:
            cell, place = cells.pop(name)
            if name not in _CHOICES:
                settings[name] = identifier(cell)
            elif (word := identifier(cell).lower()) in _CHOICES[name]:
                settings[name] = _CHOICES[name][word]
            else:
                complaints.error(place, f"'{cell}' is none of: {' '.join(_CHOICES[name])}")
    evidence = [set(settings.get("decimal", "")), table.marks(), marks]
    reader = NumberReader(table.grid, evidence, complaints)
    for name, (cell, place) in cells.items():
        if (value := reader.read(cell, place)) is not None:
            try:
                if name in Objective.model_fields:
                    Objective.model_validate({name: value})
                else:
                    metric = "haversine" if name == "detour" else "euclidean"
                    Distance.model_validate({"metric": metric, name: value})
                settings[name] = value
            except ValidationError as error:
                complaints.error(place, f"{name} {cause(error.errors()[0])}")
    return settings


def _cells(table: Table, complaints: Complaints) -> dict[str, tuple[Any, str]]:
    """Each setting's cell and its place."""
    known, cells = lookup(SETTINGS), {}
    if set(table.headings) != {"setting", "value"}:
        complaints.error("settings", "needs the columns 'setting' and 'value'")
        return {}
    for row, record in table.records:
        given, place = record.get("setting", ""), table.place(row, "setting")
        if "value" not in record:
            continue
        if plain(given) not in known:
            close = difflib.get_close_matches(str(given).lower(), SETTINGS, n=1)
            advice = f"did you mean '{close[0]}'?" if close else f"known: {', '.join(SETTINGS)}"
            complaints.error(place, f"unknown setting '{given}'; {advice}")
        elif (name := known[plain(given)][0]) in cells:
            complaints.error(place, f"'{name}' is set twice")
        elif name == "carbon_price" and re.search(r"ton|t(co2e?)?$", unit(given)):
            complaints.error(place, "the carbon price is per kg; divide by 1000 and rename the row")
        elif name in _OTHER_UNITS and re.search(_OTHER_UNITS[name][0], unit(given)):
            complaints.error(place, f"{_OTHER_UNITS[name][1]}; convert it and rename the row")
        else:
            cells[name] = record["value"], table.place(row, "value")
            if name == "speed" and re.search("mph|mi", unit(given)):
                cells["in_miles"] = "yes", place
    return cells
