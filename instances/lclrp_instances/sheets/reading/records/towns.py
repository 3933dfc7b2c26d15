"""Sites that have only a town, put at its centre by the gazetteer."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from statistics import median
from typing import NamedTuple

from lclrp_instances import gazetteer
from lclrp_instances.codes import Assumed
from lclrp_instances.gazetteer import Town, key_of
from lclrp_instances.instance import EARTH_RADIUS_KM
from lclrp_instances.sheets.reading.cells import postcodes
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.headings.place_keys import (
    key_columns,
    place_name,
    region_columns,
    town_columns,
)
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.records.lines import Line
from lclrp_instances.sheets.reading.tables.table import Column

Position = tuple[float, float]
# Towns of one name that are this near are one place, such as a borough and its centre.
SAME_PLACE_KM = 15
# Among the towns within the network's reach, one that is so many times larger is the likelier.
_LARGER = 10
# That reach is so many times the distance of the furthest sure site from their middle, plus km.
_REACH, _LEAST_REACH_KM = 1.5, 100
# A country must lead the next by nearly one name.
_LEAD = 0.9
_MOST_OFFERED = 5
_COMPLAINED = {"lat": math.nan, "lon": math.nan}
_OF_A_DEPOT = re.compile(r"\b(?:depot|dépôt|r?dc|warehouse|hub|lager)\b", re.IGNORECASE)


class _Clue(NamedTuple):
    """A cell, and the country and the state that its row gives."""

    text: str
    country: str | None
    state: str | None


def km_between(first: Position, second: Position) -> float:
    (a, b), (c, d) = map(math.radians, first), map(math.radians, second)
    share = math.sin((c - a) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((d - b) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(share)))


def put_in_towns(
    lines: Sequence[Line], placed: Sequence[Position], country: str | None, log: ReadingLog
) -> None:
    """Each line gets a position or a complaint, unless it names no town. `placed` are the rest."""
    cells: dict[_Clue, list[tuple[Line, Column]]] = defaultdict(list)
    for table in dict.fromkeys(line.table for line in lines):
        columns, regions = town_columns(table), region_columns(table)
        for line in (line for line in lines if line.table is table):
            if column := next((c for c in columns if c.cells[line.at] is not None), None):
                cells[_clue(line, column, regions, country, log)].append((line, column))
    known = gazetteer.named(
        frozenset(key_of(name) for clue in cells for name, _ in _readings(clue))
    )
    options = _in_likeliest_country({clue: _options(clue, known) for clue in cells}, placed)
    sure = [*placed, *(towns[0][1:3] for towns in options.values() if len(towns) == 1)]
    found: dict[Column, list[tuple[Line, Town]]] = defaultdict(list)
    for clue, uses in cells.items():
        line, column = uses[0]
        place = line.table.grid.place(line.row, column.heading)
        setting = f"the setting 'place {place_name(line.table, column, line.at)}'"
        town = _choose(clue, options[clue], sure, place, setting, log)
        for line, column in uses:
            line.values |= {"lat": town.lat, "lon": town.lon} if town else _COMPLAINED
            column.accounted_for = True
            if clue.state and not (town and town.country != "US"):
                region_columns(line.table).get("state", column).accounted_for = True
            found[column] += [(line, town)] if town else []
    for column, pairs in found.items():
        if pairs:
            counts = Counter(gazetteer.countries()[town.country]["name"] for _, town in pairs)
            where = ", ".join(f"{count:,} in {name}" for name, count in counts.most_common())
            table = pairs[0][0].table
            finer = ". To use the postcodes, add GeoNames' file of them, or a table 'places'"
            finer *= any(kind == "postcode" for kind, _ in key_columns(table))
            log.warn(
                Assumed.TOWN_CENTRE,
                table.column_place(column),
                f"sites ({where}) are put at the centres of their towns, so those of one town are"
                f" at one point. The positions are from {gazetteer.CREDIT}{finer}",
            )


def _clue(
    line: Line, column: Column, regions: Mapping[str, Column], country: str | None, log: ReadingLog
) -> _Clue:
    given = {k: identifier(c.cells[line.at]) for k, c in regions.items() if c.cells[line.at]}
    if "country" in given:
        regions["country"].accounted_for, country = True, gazetteer.country_code(given["country"])
        if country is None and log.is_first(("country", given["country"])):
            place = line.table.grid.place(line.row, regions["country"].heading)
            log.error(
                place, f"'{given['country']}' is no country that lclrp knows; write it like FR"
            )
    state = gazetteer.state_code(given.get("state", "")) if country in (None, "US") else None
    return _Clue(identifier(column.cells[line.at]), country, state)


def _readings(clue: _Clue) -> list[tuple[str, str]]:
    """The names that it may hold, the likeliest first, each with what follows that."""
    code = postcodes.in_address(f", {clue.text}")
    bare = re.sub(re.escape(code), ",", clue.text, flags=re.IGNORECASE) if code else clue.text
    parts = [
        part.strip() for part in re.split("[,()\n]", _OF_A_DEPOT.sub("", bare)) if part.strip()
    ]
    pairs = [*zip(parts, [*parts[1:], ""], strict=False)]
    # An address ends with its town, or with that and a state or a country.
    towns = [(name, rest) for at, (name, rest) in enumerate(pairs) if not (at and _is_region(name))]
    return [(clue.text, ""), *reversed(towns)]


def _is_region(text: str) -> bool:
    return bool(gazetteer.country_code(text) or gazetteer.state_code(text))


def _options(clue: _Clue, known: Mapping[str, list[tuple[Town, bool]]]) -> list[Town]:
    """The largest first. In a country, another name counts only where no town has it as its own."""
    for name, after in _readings(clue):
        state, named = gazetteer.state_code(after), gazetteer.country_code(after)
        towns = [
            (town, is_own)
            for town, is_own in known.get(key_of(name), ())
            if clue.country in (None, town.country)
            and (town.country != "US" or clue.state in (None, town.region))
            and (not (state or named) or town.country == named or town[3:5] == ("US", state))
        ]
        # München is Munich, though a village has that name as its own.
        largest = {town.country: town.population for town, is_own in reversed(towns) if is_own}
        distinct: list[Town] = []
        for town, is_own in towns:
            counts = is_own or town.population >= _LARGER * largest.get(town.country, 0)
            if counts and all(km_between(town[1:3], t[1:3]) > SAME_PLACE_KM for t in distinct):
                distinct.append(town)
        if distinct:
            return distinct
    return []


def _in_likeliest_country(
    options: dict[_Clue, list[Town]], placed: Sequence[Position]
) -> dict[_Clue, list[Town]]:
    """That of the sites with positions, or else the one whose towns of these names are largest."""
    scores: dict[str, float] = defaultdict(float)
    for towns in options.values():
        for country, town in {town.country: town for town in reversed(towns)}.items():
            # Each name counts once, and less where a far larger town has it too.
            scores[country] += 0.5 + 0.5 * (town.population + 1) / (towns[0].population + 1)
    for position in placed[:: len(placed) // 5 + 1]:
        scores[_nearest_city(position).country] += 1
    first, second, *_ = [*sorted(scores.values(), reverse=True), 0.0, 0.0]
    if first - second < _LEAD:
        return options
    home = max(scores, key=scores.__getitem__)
    near = gazetteer.countries()[home]["neighbours"].split(",")

    def kept(towns: list[Town]) -> list[Town]:
        """A far larger town across a border stays in question."""
        least = _LARGER * max(
            (town.population for town in towns if town.country == home), default=0
        )
        own = [
            t for t in towns if t.country == home or (t.country in near and t.population >= least)
        ]
        return own or towns

    return {clue: kept(towns) for clue, towns in options.items()}


def _choose(
    clue: _Clue,
    towns: list[Town],
    sure: Sequence[Position],
    place: str,
    setting: str,
    log: ReadingLog,
) -> Town | None:
    if not towns:
        where = f" in {gazetteer.countries()[clue.country]['name']}" if clue.country else ""
        cause = f"'{clue.text}' is no town{where} that lclrp knows"
        log.error(place, f"{cause}; mend it, or add {setting} as 'LATITUDE, LONGITUDE'")
        return None
    if len(towns) == 1:
        return towns[0]
    near = _within_reach(towns, sure)
    first, *rest = ordered = [*near, *(town for town in towns if town not in near)]
    answers = [
        f"{_described(town)}, add {setting} as '{town.lat:.4f}, {town.lon:.4f}'"
        for town in ordered[:_MOST_OFFERED]
    ]
    if _has_leader(near):
        taken = f"of {len(towns)} towns named '{clue.text}', the first is taken"
        log.warn(Assumed.AMBIGUOUS_TOWN, place, f"{taken}. For {'; for '.join(answers)}")
        return first
    abroad = any(town.country != first.country for town in rest)
    country = "; or add the setting 'country', such as FR" * abroad
    cause = f"'{clue.text}' could be any of {len(towns)} towns"
    log.error(place, f"{cause}. For {'; for '.join(answers)}{country}")
    return None


def _has_leader(towns: list[Town]) -> bool:
    sizes = [max(town.population, 1) for town in towns[:2]]
    return len(sizes) == 1 or (len(sizes) == 2 and sizes[0] >= _LARGER * sizes[1])


def _within_reach(towns: list[Town], sure: Sequence[Position]) -> list[Town]:
    if not sure:
        return []
    middle = median(lat for lat, _ in sure), median(lon for _, lon in sure)
    reach = _REACH * max(km_between(middle, each) for each in sure) + _LEAST_REACH_KM
    return [town for town in towns if km_between(middle, town[1:3]) <= reach]


def _described(town: Town) -> str:
    city = _nearest_city(town[1:3], larger_than=town.population)
    near = f" near {city.name}" * (km_between(city[1:3], town[1:3]) < 100)
    state = f", {town.region}" * (town.country == "US")
    country = gazetteer.countries()[town.country]["name"]
    people = f", {town.population:,} people" * bool(town.population)
    return f"{town.name}{near} ({country}{state}{people})"


def _nearest_city(position: Position, larger_than: int = 0) -> Town:
    every = gazetteer.towns(gazetteer.VILLAGES)[:6000]
    cities = [city for city in every if city.population > larger_than] or every
    return min(cities, key=lambda city: km_between(position, city[1:3]))
