"""Instances of the SMIO-Hexaly Location Routing Challenge, set in Monterrey in 2026."""

import re
from typing import Any

from lclrp_instances.errors import InputError
from lclrp_instances.formats.numbers import Line, finite, uncommented
from lclrp_instances.instance import Instance, Origin

_NUMBERS = ("CUSTOMERS", "DEPOTS", "VEHICLE_CAPACITY", "ROUTE_FIXED_COST")
_COLUMNS = {
    "DEPOT_SECTION": ("id", "x", "y", "opening cost", "capacity", "most routes"),
    "CUSTOMER_SECTION": ("id", "x", "y", "demand"),
}
_MATRIX = "DISTANCE_SECTION"
_TENTHS = 10
_IN_TENTHS = "Lengths are in tenths of the file's unit, and costs are in its own."

_Keys = dict[str, tuple[int, str]]


def is_monterrey(text: str) -> bool:
    marks = r"^[ \t]*(CUSTOMER_SECTION|ROUTE_FIXED_COST|DISTANCE_FORMAT)\b"
    return re.search(marks, text, re.MULTILINE | re.IGNORECASE) is not None


def parse_monterrey(name: str, text: str) -> Instance:
    """Named after its file, as the challenge's solutions name it."""
    keys, sections = _split(text)
    header = {key: Line(at, [finite(word, at)]) for key in _NUMBERS for at, word in [keys[key]]}
    depots = _sites(sections, "DEPOT_SECTION", header["DEPOTS"])
    customers = _sites(sections, "CUSTOMER_SECTION", header["CUSTOMERS"])
    ids = [f"d{line.whole(0, 'id')}" for line in depots]
    ids += [f"c{line.whole(0, 'id')}" for line in customers]
    capacity, fixed_cost = (header[key].values[0] for key in _NUMBERS[2:])
    distance = _distance(keys, sections, ids)
    in_tenths = "scale" in distance
    return Instance.parse(
        {
            "name": name,
            "note": _IN_TENTHS if in_tenths else None,
            "depots": [
                dict(zip(("x", "y", "fixed_cost", "capacity"), line.values[1:], strict=False))
                | {"id": ids[place], "available": line.whole(5, "most routes")}
                for place, line in enumerate(depots)
            ],
            "customers": [
                dict(zip(("x", "y", "delivery"), line.values[1:], strict=True)) | {"id": ids[place]}
                for place, line in enumerate(customers, start=len(depots))
            ],
            "vehicle_types": [
                {
                    "id": "vehicle",
                    "capacity": capacity,
                    "fixed_cost": fixed_cost,
                    "distance_cost": 1 / _TENTHS if in_tenths else 1,
                }
            ],
            "distance": distance,
            "origin": Origin(is_monterrey=True),
        }
    )


def _split(text: str) -> tuple[_Keys, dict[str, list[Line]]]:
    """Each key has its line and its value."""
    keys: _Keys = {}
    sections: dict[str, list[Line]] = {}
    rows: list[Line] | None = None
    for number, line in uncommented(text):
        key, colon, value = (part.strip() for part in line.partition(":"))
        if (key := key.upper()) in keys or key in sections:
            raise InputError(f"line {number}: {key} is given twice")
        if key in (*_COLUMNS, _MATRIX) and not value:
            rows = sections[key] = []
        elif colon and key in (*_NUMBERS, "NAME", "COMMENT", "DISTANCE_FORMAT"):
            keys[key] = number, value
        elif rows is None or colon or key.endswith("_SECTION"):
            raise InputError(f"line {number}: the challenge's format has no {line!r:.60}")
        else:
            rows.append(Line(number, [finite(word, number) for word in line.split()]))
    for needed in (*_NUMBERS, "DISTANCE_FORMAT", *_COLUMNS):
        if needed not in keys and needed not in sections:
            raise InputError(f"{needed} is missing")
    return keys, sections


def _sites(sections: dict[str, list[Line]], section: str, count: Line) -> list[Line]:
    lines, columns, seen = sections[section], _COLUMNS[section], set[int]()
    if len(lines) != (declared := count.whole(0, "count")):
        raise InputError(f"line {count.number} declares {declared}, but {section} has {len(lines)}")
    for line in lines:
        if len(line.values) != len(columns):
            found = f"there are {len(line.values)} values"
            raise InputError(f"line {line.number}: expected {', '.join(columns)}, but {found}")
        if (own := line.whole(0, "id")) in seen:
            raise InputError(f"line {line.number}: the id {own} is given twice")
        seen.add(own)
    return lines


def _distance(keys: _Keys, sections: dict[str, list[Line]], ids: list[str]) -> dict[str, Any]:
    number, kind = keys["DISTANCE_FORMAT"]
    if kind.upper() not in ("COORDS", "FULL_MATRIX"):
        raise InputError(f"line {number}: expected COORDS or FULL_MATRIX, not {kind!r:.40}")
    if (kind.upper() == "FULL_MATRIX") != (_MATRIX in sections):
        raise InputError(f"line {number}: a {_MATRIX} goes with FULL_MATRIX, and only with that")
    if _MATRIX not in sections:
        return {"scale": _TENTHS, "rounding": "nearest"}
    for section in _COLUMNS:
        for before, line in zip(sections[section], sections[section][1:], strict=False):
            if line.values[0] < before.values[0]:
                cause = "the ids must rise, or the matrix's rows could be meant in either order"
                raise InputError(f"line {line.number}: {cause}")
    size, values = len(ids), [value for line in sections[_MATRIX] for value in line.values]
    for line in sections[_MATRIX]:
        if (least := min(line.values)) < 0:
            raise InputError(f"line {line.number}: a distance should be at least 0, not {least:g}")
    if len(values) != size**2:
        raise InputError(f"{_MATRIX} has {len(values):,} values; {size} sites need {size**2:,}")
    matrix = [values[start : start + size] for start in range(0, size**2, size)]
    return {"metric": "matrix", "ids": ids, "values": matrix}
