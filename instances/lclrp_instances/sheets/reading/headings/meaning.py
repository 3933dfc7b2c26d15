"""The field that a heading names, judged by its words and by its unit."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from lclrp_instances.fields import TIMES
from lclrp_instances.sheets.reading.headings.cost_words import COST_FIELDS, cost_named
from lclrp_instances.sheets.reading.headings.day_words import carrier_field_named, day_field_named
from lclrp_instances.sheets.reading.headings.fuel_words import own_fuel_named
from lclrp_instances.sheets.reading.headings.synonyms import (
    FILLERS,
    GUESSES,
    SETTING_SYNONYMS,
    SYNONYMS,
)
from lclrp_instances.sheets.reading.headings.vocabulary import COLUMNS, SETTINGS, lookup, plain
from lclrp_instances.sheets.reading.quantities import names_of
from lclrp_instances.sheets.reading.units.parse import (
    Unit,
    bracketed_unit,
    bracketed_words,
    folded,
    is_year,
    split_heading,
)
from lclrp_instances.sheets.reading.units.shapes import (
    FUEL_RATES,
    GOODS,
    as_price,
    fitted,
    is_economy,
    shape_of,
)

# The rows of the settings table are named as columns are.
SETTING_NAMES = "setting names"
_TIMES = names_of(*TIMES)
_MOST_WORDS = 6
_LAST = 999


class Certainty(IntEnum):
    """Of two columns for one field, the lower wins."""

    MAPPED = 0
    OWN_NAME = 1
    VOCABULARY = 2
    SYNONYM = 3


class Meaning(NamedTuple):
    field: str
    certainty: Certainty
    rank: int
    unit: Unit
    guessed: bool = False


@cache
def _names(table: str) -> tuple[dict[str, tuple[str, int]], dict[str, tuple[str, int]]]:
    if table == SETTING_NAMES:
        return lookup(SETTINGS), lookup(SETTING_SYNONYMS)
    # 'Site' is the name of a field, but more often heads the ids.
    ids = lookup({"id": COLUMNS[table]["id"]}) if table == "depots" else {}
    return lookup(COLUMNS[table]) | ids, lookup(SYNONYMS[table])


@lru_cache(maxsize=4096)
def meaning_of(table: str, heading: str) -> Meaning | None:
    meaning = _of_network(table, heading)
    if table in ("customers", "orders", SETTING_NAMES) and (found := carrier_field_named(heading)):
        field, unit = found
        own = plain(heading) == plain(field)
        if table != SETTING_NAMES or field in SETTINGS:
            return Meaning(field, Certainty.OWN_NAME if own else Certainty.SYNONYM, 0, unit)
    if meaning and meaning.field == "speed" and table == "vehicle_types":
        if "%" in heading:
            return meaning._replace(field="speed_factor", certainty=Certainty.SYNONYM)
        # A top speed is not the speed of a round.
        return None if "max" in folded(heading) else meaning
    scope = "settings" if table == SETTING_NAMES else table
    if meaning is None and (named := day_field_named(scope, heading)):
        return Meaning(named[0], Certainty.SYNONYM, 0, named[1], guessed=named[2])
    return meaning


def _of_network(table: str, heading: str) -> Meaning | None:
    named = _by_name(table, heading)
    if table not in ("depots", "vehicle_types"):
        return named
    meaning = named
    if table == "vehicle_types" and (fuel := own_fuel_named(heading)):
        # '£/kWh' is spelt like the field `kwh`, but is a price.
        is_own = named and named.certainty == Certainty.OWN_NAME and named.field not in FUEL_RATES
        return named if is_own else Meaning(fuel[0], Certainty.SYNONYM, 0, fuel[1])
    if cost := cost_named(table, heading):
        field, unit = cost
        own = plain(heading) == plain(field)
        field = _by_unit(table, field, unit) if field == "fixed_cost" else field
        meaning = Meaning(field, Certainty.OWN_NAME if own else Certainty.SYNONYM, 0, unit)
        if field == "fixed_cost" and plain(heading) == "openingcost":
            meaning = meaning._replace(certainty=Certainty.VOCABULARY)
    elif table == "depots" and plain(heading) == "open" and "today" in bracketed_words(heading):
        meaning = Meaning("present", Certainty.SYNONYM, 0, Unit())
    if meaning is None or meaning.field not in (*COST_FIELDS, "present"):
        return meaning
    # A network can be planned without these, though not with its fleet's one cost left out.
    sure = heading.partition(" (")[0] == meaning.field or (named and table == "vehicle_types")
    return meaning._replace(guessed=not sure)


def _by_name(table: str, heading: str) -> Meaning | None:
    vocabulary, synonyms = _names(table)
    words, unit = split_heading(heading)
    if found := vocabulary.get(plain(heading)):
        field, rank = found
        if rank == 0 and field != "co2":
            # The brackets overrule the unit in a name such as co2_per_litre.
            unit = bracketed_unit(heading) if unit.fault else unit
            return Meaning(_qualified(field, heading), Certainty.OWN_NAME, 0, unit)
        certainty = Certainty.VOCABULARY if rank else Certainty.OWN_NAME
        return Meaning(_by_unit(table, _qualified(field, heading), unit), certainty, rank, unit)
    # A name such as 'Unit' or 'Day' is a unit's word too.
    if (found := synonyms.get(plain(folded(heading)))) and not shape_of(table, found[0]):
        return Meaning(found[0], Certainty.SYNONYM, found[1], unit)
    for name in _spellings(words, FILLERS.get(table, FILLERS["settings"])):
        found = vocabulary.get(name) or synonyms.get(name) or _nameless(table, name, unit)
        if found:
            field = _by_unit(table, _qualified(found[0], heading), unit)
            if not _changes_the_sense(set(words), field) and _suits(table, field, unit):
                return Meaning(field, Certainty.SYNONYM, found[1], unit)
    for name in _spellings(words, FILLERS[table]) if table in GUESSES else ():
        field = _guesses(table).get(name, ("", 0))[0]
        if field and not _changes_the_sense(set(words), field) and _suits(table, field, unit):
            return Meaning(field, Certainty.SYNONYM, _LAST, unit, guessed=True)
    return None


@cache
def _guesses(table: str) -> dict[str, tuple[str, int]]:
    return lookup(GUESSES[table])


def _changes_the_sense(words: set[str], field: str) -> bool:
    """Some fillers are none here: 'Fuel cost' is no fuel, and 'Delivery no' is no delivery."""
    if words & {"cost", "costs"} and not field.endswith(("_cost", "_price")):
        return True
    if field == "id":
        return bool(words & {"order", "line", "delivery", "shipment", "drop"})
    labels = words & {"id", "no", "number", "code", "name"}
    return bool(labels) and field not in ("from", "to") and not words & {"of", "available"}


def _spellings(words: Sequence[str], fillers: frozenset[str]) -> Iterator[str]:
    """The words joined in each order, with ever more of the fillers left out."""
    words = [word for word in words if not is_year(word)]
    if len(words) > _MOST_WORDS:
        return
    spare = [at for at, word in enumerate(words) if word in fillers]
    for count in range(len(spare) + 1):
        for left_out in itertools.combinations(spare, count):
            kept = [word for at, word in enumerate(words) if at not in left_out]
            yield from map("".join, itertools.permutations(kept) if len(kept) < 4 else [kept])


def _nameless(table: str, name: str, unit: Unit) -> tuple[str, int] | None:
    """The field of a heading that is little but a unit, such as `Tonnes`, `mpg` or `£/km`."""
    kind = unit.top.kind if unit.top else None
    by_distance = unit.divisor("length") or unit.per_multiple == 100
    is_rate = is_economy(unit) or (kind in ("volume", "energy") and by_distance)
    field = None
    if table == "vehicle_types" and is_rate:
        field = _qualified("fuel", f"({name})")
        field = field if field != "fuel" or not name else None
    elif (table, kind) == ("vehicle_types", "length") and name in ("max", "maximum"):
        field = "max_distance" if unit.top and unit.top.name in ("km", "mi") else None
    elif name:
        return None
    elif table in ("customers", "orders") and kind in GOODS:
        field = "delivery"
    elif table == "vehicle_types" and kind in GOODS:
        field = "capacity"
    elif table in ("vehicle_types", "depots") and kind == "money" and unit.per:
        field = "fixed_cost"
    elif table == "distances" and kind == "length":
        field = "distance"
    elif table == "durations" and kind == "time":
        field = "duration"
    return (field, 99) if field else None


def _qualified(field: str, heading: str) -> str:
    """`Fuel (empty, l/km)` says in its brackets which rate it is."""
    if field in ("fuel", "kwh"):
        for word in bracketed_words(heading):
            found = _names("vehicle_types")[1].get(f"fuel{word}", ("", 0))[0]
            if found in ("fuel_empty", "fuel_full"):
                return found.replace("fuel", field)
    return field


def _by_unit(table: str, field: str, unit: Unit) -> str:
    """A word like 'Cost' leaves it to the unit to say which cost it is."""
    price = as_price(unit)
    if table == "vehicle_types" and field.endswith("_cost"):
        for kind, own in (("length", "distance"), ("time", "time"), ("period", "fixed")):
            if price.divisor(kind):
                return f"{own}_cost"
    elif table == "depots" and field == "fixed_cost" and price.divisor(*GOODS[:3]):
        return "handling_cost"
    elif table == "depots" and field == "co2" and unit.divisor(*GOODS[:3]):
        return "handling_co2"
    elif field == "delivery" and unit.divisor("count"):
        return "unit_weight"
    elif field == "co2_per_litre" and unit.divisor("energy"):
        return "co2_per_kwh"
    elif field == "co2_per_litre" and unit.top and unit.top.kind == "money":
        return "carbon_price"
    elif field.startswith("fuel") and field in FUEL_RATES:
        measures = [unit.top, *unit.per]
        if any(measure and measure.kind == "energy" for measure in measures):
            return field.replace("fuel", "kwh")
    return field


def _suits(table: str, field: str, unit: Unit) -> bool:
    """A loose name with a unit of another kind, such as `Load (%)`, is some other column."""
    if shape := shape_of(table, field):
        # With a divisor that we do not know, it is the field all the same, and is asked about.
        return fitted(replace(unit, fault=None), shape) is not None
    if field == "days_per_year":
        return unit.top is None
    if field in _TIMES:
        return unit.top is None or unit.top.kind == "time" or unit.top.name == "m"
    return not unit or (field in ("lat", "lon") and unit == Unit(unit.top, unknown=unit.unknown))
