"""Words in a heading that bear on times, degrees, counts and lists, which have no unit to parse."""

import re

from lclrp_instances.codes import Ignored
from lclrp_instances.fields import TIMES
from lclrp_instances.sheets.reading.cells.clock import seconds_in
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.quantities import names_of
from lclrp_instances.sheets.reading.spans import CLOSURE, FURTHER, MAIN
from lclrp_instances.sheets.reading.tables.table import DEGREES, Column, Table
from lclrp_instances.sheets.reading.units.parse import folded

_TIMES = names_of(*TIMES)
_HARMLESS = "optional max maximum avg average approx in per a day decimal"
_OF_TIMES = "hh mm ss hhmm 12 24 am pm local time own unit stop drop visit route after midnight"
_OF_DEGREES = "deg degree degrees dd dms wgs 84 epsg 4326 gps x y lat lon long lng n north e east"
_NEGATIVE = {"lat": {"s", "south"}, "lon": {"w", "west"}}
_OPPOSITE = {"not", "closed", "except", "excluded", "banned", "forbidden"}


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d]+|\d+|%", folded(text))


def remarks(heading: str) -> list[str]:
    """The words in brackets, as they stand: to the parser of units, 'pm' is 'per month'."""
    return _words(" ".join(re.findall(r"[(\[]([^)\]]*)", heading)))


def half_of_day(heading: str) -> str:
    """Of `Closes (pm)`. Empty if it names neither half, or both."""
    halves = {"am", "pm"}.intersection(remarks(heading))
    return halves.pop() if len(halves) == 1 else ""


def counts_backwards(column: Column, axis: str) -> bool:
    """As `Long (W)` does. `Long (W is negative)` and `Long (E/W)` do not."""
    words = set(_words(column.heading)) - {"latitude", "longitude", "lat", "lon", "long", "lng"}
    sides = words - {"deg", "degrees", "decimal"}
    return bool(sides) and sides <= _NEGATIVE[axis]


def says_the_opposite(column: Column) -> bool:
    """As `Hours (closed)` and `Vehicle types (excluded)` do."""
    words = remarks(column.label)
    return column.field in ("window", "vehicle_types") and bool(words) and words[0] in _OPPOSITE


def mind_remarks(table: Table, log: ReadingLog) -> None:
    for field, column in table.used.items():
        known, words = set(_HARMLESS.split()), remarks(column.label)
        if field in _TIMES:
            known |= {*_OF_TIMES.split(), *filter(seconds_in, words)}
            if field == "window" and not table.used.keys() & FURTHER[2].fields:
                known -= {half_of_day(column.label)}
            elif field in CLOSURE.fields:
                known.add("closed")
            elif table.used.keys() & FURTHER[2].fields and field.split("_")[0] in MAIN.fields:
                known |= {"1", "2", "3", "morning", "afternoon", "evening"}
        elif field in DEGREES:
            known |= set(_OF_DEGREES.split())
            known |= _NEGATIVE[field] if counts_backwards(column, field) else set()
        elif field not in ("available", "vehicle_types", "max_trips"):
            continue
        if rest := " ".join(word for word in words if word not in known):
            cause = f"'{rest}' in the heading changes nothing, and it is read as '{field}'"
            remedy = "if the cells mean something else, write them out in full"
            log.warn(Ignored.UNUSED_TEXT, table.column_place(column), f"{cause}; {remedy}")
