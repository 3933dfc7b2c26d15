"""Solomon's format for time windows, which Gehring and Homberger's files share."""

import re

from lclrp_instances.errors import InputError
from lclrp_instances.formats.numbers import Line, finite
from lclrp_instances.instance import Instance

_HEADING = re.compile(r"^[^\S\n]*(CUST[\s.]*NO\b|NUMBER\s+CAPACITY)", re.MULTILINE | re.IGNORECASE)
_WORDS = re.compile(r"\b(VEHICLES?|NUMBER|CAPACITY|CUSTOMERS?)\b|:", re.IGNORECASE)
_COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")


def is_solomon(text: str) -> bool:
    return bool(_HEADING.search(text[:2000]))


def parse_solomon(name: str, text: str) -> Instance:
    title, fleet, rows = _parts(text)
    if len(fleet.values) != 2:
        raise InputError("expected the vehicles' NUMBER and CAPACITY above the table of customers")
    if not rows:
        raise InputError("expected a line 'CUST NO. XCOORD. ...', and then the depot and customers")
    sites = []
    for place, row in enumerate(rows):
        number, x, y, demand, ready, due, service = row.first(*_COLUMNS)
        if len(row.values) > len(_COLUMNS):
            raise InputError(f"line {row.number}: expected only {', '.join(_COLUMNS)}")
        # The depot is number 0 in most copies, and 1 in some.
        if number != (expected := place + (rows[0].values[0] == 1)):
            raise InputError(f"line {row.number}: expected site number {expected}, not {number:g}")
        if due < ready:
            raise InputError(f"line {row.number}: the due date {due:g} is before the ready time")
        site = {"id": f"c{place}" if place else "d0", "x": x, "y": y}
        if place:
            site |= {"delivery": demand, "service_time": service}
        elif demand or service:
            raise InputError(f"line {row.number}: the depot should have no demand or service time")
        sites.append(site | {"earliest": ready, "latest": due})
    vehicle = {"id": "vehicle", "capacity": fleet.values[1], "distance_cost": 1}
    return Instance.parse(
        {
            "name": title or name,
            "note": "The cost is distance alone, not rounded, and travel time equals distance.",
            "customers": sites[1:],
            "depots": sites[:1],
            "vehicle_types": [vehicle | {"available": fleet.whole(0, "number of vehicles")}],
            "distance": {"speed": 1},
        }
    )


def _parts(text: str) -> tuple[str, Line, list[Line]]:
    """The title, the numbers above the table, and the table's rows."""
    title, fleet = "", Line(0, [])
    rows: list[Line] | None = None
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if not line or line.startswith("#"):
            continue
        if rows is not None:
            rows.append(Line(number, [finite(word, number) for word in line.split()]))
        elif re.match(r"CUST[\s.]*NO\b", line, re.IGNORECASE):
            rows = []
        elif not fleet.number and not _WORDS.match(line):
            title = title or line
        else:
            values = [finite(word, number) for word in _WORDS.sub(" ", line).split()]
            fleet = Line(number if values else fleet.number or number, fleet.values + values)
    return title, fleet, rows or []
