"""The settings: the table's rows, and those that the caller gives beside the file."""

import difflib
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lclrp_instances.codes import Assumed, Ignored, Read
from lclrp_instances.fleet import MOST_TRIPS
from lclrp_instances.instance import Rules
from lclrp_instances.sheets.reading.cells.clock import heading_unit
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.cells.numbers import decimal_marks, split_unit
from lclrp_instances.sheets.reading.cells.postcodes import plain_name
from lclrp_instances.sheets.reading.cells.words import Absence, absence
from lclrp_instances.sheets.reading.columns.durations import DURATION_FIELDS, DurationReader
from lclrp_instances.sheets.reading.columns.number_reader import Evidence, NumberReader
from lclrp_instances.sheets.reading.columns.values import fit, known_unit, read_cell
from lclrp_instances.sheets.reading.grid import Grid, tidy
from lclrp_instances.sheets.reading.headings.choice import choose_columns
from lclrp_instances.sheets.reading.headings.mapping import IGNORE, ColumnMap, advice
from lclrp_instances.sheets.reading.headings.meaning import (
    SETTING_NAMES,
    Certainty,
    Meaning,
)
from lclrp_instances.sheets.reading.headings.rows import find_headings
from lclrp_instances.sheets.reading.headings.tariffs import WHOLE, tariff_parts
from lclrp_instances.sheets.reading.headings.vocabulary import SETTINGS, TABLES, plain, table_named
from lclrp_instances.sheets.reading.log import ReadingLog, some
from lclrp_instances.sheets.reading.tables.horizon import HORIZONS
from lclrp_instances.sheets.reading.tables.layout import lay_out
from lclrp_instances.sheets.reading.tables.setting_values import design_values, is_valid, word_of
from lclrp_instances.sheets.reading.units.figures import Conversion, Figures
from lclrp_instances.sheets.reading.units.parse import (
    Unit,
    folded,
    remarks_beside,
    split_heading,
    unit_of,
)
from lclrp_instances.sheets.reading.units.shapes import shape_of
from lclrp_instances.sheets.reading.units.words import ADVERBS, MEASURES, PERIODS_IN_A_YEAR

_NOTICE = re.compile(r"(column|sheet)\b[ :]*(.+)", re.IGNORECASE | re.DOTALL)
_PLACE = re.compile(r"place[ :]+(.+)", re.IGNORECASE | re.DOTALL)
_POSITION = re.compile(r"([-+]?\d+(?:\.\d+)?)\s*[,; ]\s*([-+]?\d+(?:\.\d+)?)")
_FOR_A_CUT = "give kg or tonnes, or for a cut against today, run 'design --cut-co2'"
_NO_LIMIT = (Absence.UNLIMITED, Absence.NONE)
_WITH_NO_LIMIT = {"max_trips": MOST_TRIPS, "break_after": math.inf, "break_time": 0.0}
# A planner may list these before they are decided. Each has what follows from leaving it out.
_MAY_WAIT = {
    "max_co2": "plans have no cap on CO2",
    "co2_scope": "reports do not say what their CO2 covers",
}


class Entry(NamedTuple):
    """One row. `unit` is the cell beside the value, if the table has such a column."""

    label: str
    cell: Any
    label_place: str
    place: str
    unit: Any = None
    from_caller: bool = False

    @property
    def named_place(self) -> str:
        row = self.place.partition(", column")[0]
        return self.place if self.from_caller else f"{row}, '{self.label}'"


@dataclass
class Settings:
    """`values` has words at once, and numbers once the tables have shown their decimal mark."""

    grid: Grid
    values: dict[str, Any] = field(default_factory=dict)
    columns: ColumnMap = field(default_factory=ColumnMap)
    # The table of each sheet or file that the user has named, by its plain title.
    sheets: dict[str, tuple[str, str]] = field(default_factory=dict)
    # The latitude and longitude of places, by their plain names.
    positions: dict[str, tuple[float, float]] = field(default_factory=dict)
    for_roads: bool = False
    _numbers: dict[str, tuple[Entry, Meaning]] = field(default_factory=dict)
    _figures: list[Figures] = field(default_factory=list)

    @property
    def has_horizon(self) -> bool:
        return any(name in self._numbers for name in HORIZONS)

    @property
    def from_caller(self) -> set[str]:
        return {name for name, (entry, _) in self._numbers.items() if entry.from_caller}

    def marks(self) -> set[str]:
        return decimal_marks(e.cell for e, _ in self._numbers.values() if not e.from_caller)

    def take(self, entries: list[Entry], log: ReadingLog) -> None:
        plain_entries = [entry for entry in entries if not self._take_notice(entry, log)]
        plain_entries = [entry for entry in plain_entries if not self._take_position(entry, log)]
        chosen: dict[str, tuple[Entry, Meaning]] = {}
        for entry in plain_entries:
            meaning = self.columns.meaning(SETTING_NAMES, entry.label)
            self.columns.found(SETTING_NAMES, entry.label, meaning)
            if meaning is None:
                log.error(entry.label_place, _unknown(entry.label))
            elif meaning.field == IGNORE:
                log.note(
                    Ignored.IGNORED_AS_ASKED,
                    entry.label_place,
                    f"'{entry.label}' is ignored, as asked",
                )
            elif meaning.field in WHOLE:
                parts = tariff_parts(entry.label, meaning, entry.cell, str(entry.unit or ""))
                for part, cell in parts.items():
                    _choose(chosen, entry._replace(cell=cell), part, log)
            else:
                _choose(chosen, entry, meaning, log)
        for name, (entry, meaning) in [*chosen.items()]:
            if (
                name in _MAY_WAIT
                and absence(entry.cell) is Absence.UNKNOWN
                and not entry.from_caller
            ):
                cause = f"'{entry.cell}' is no value, so it is not used, and {_MAY_WAIT[name]}"
                log.warn(Ignored.UNUSED_SETTING, entry.named_place, cause)
                del chosen[name]
                continue
            try:
                word = word_of(name, identifier(entry.cell))
            except ValueError as error:
                log.error(entry.place, f"'{entry.cell}' is {error}")
                continue
            if word is None:
                self._numbers[name] = entry, meaning
            else:
                self.values[name] = word
        said = [
            f"{name} {identifier(entry.cell)}"
            + (f" (from '{entry.label}')" if entry.label != name else "")
            for name, (entry, _) in chosen.items()
            if name not in ("name", "note")
        ]
        if said:
            log.note(Read.READ, "settings", ", ".join(said))

    def _take_notice(self, entry: Entry, log: ReadingLog) -> bool:
        """A row such as `column depots.Labour` or `sheet Export`, which says what that one is."""
        notice = _NOTICE.fullmatch(entry.label)
        if notice and notice[1].lower() == "column":
            self.columns.add(notice[2], identifier(entry.cell), entry.place)
        elif notice:
            table = IGNORE if plain(entry.cell) == IGNORE else table_named(str(entry.cell), True)
            if table in (*TABLES, IGNORE) and table != "settings":
                self.sheets[notice[2].strip()] = table or "", entry.place
            else:
                others = ", ".join(name for name in TABLES if name != "settings")
                log.error(entry.place, f"'{entry.cell}' is none of: {others}, {IGNORE}")
        return notice is not None

    def _take_position(self, entry: Entry, log: ReadingLog) -> bool:
        """A row such as `place Newport`, unless the user has mapped that name to something."""
        place = _PLACE.fullmatch(entry.label)
        if not place or self.columns.target(SETTING_NAMES, entry.label):
            return False
        text = str(entry.cell)
        pair = _POSITION.fullmatch(text.replace(",", ".") if ";" in text else text)
        if pair and abs(float(pair[1])) <= 90 and abs(float(pair[2])) <= 180:
            self.positions[plain_name(place[1])] = float(pair[1]), float(pair[2])
        else:
            log.error(entry.place, f"'{entry.cell}' is no position; write it like 52.48, -1.90")
        return True

    def read_numbers(self, evidence: Evidence, log: ReadingLog) -> list[Figures]:
        for name, (entry, meaning) in self._numbers.items():
            if name in Rules.model_fields and absence(entry.cell) in _NO_LIMIT:
                continue
            if name in _WITH_NO_LIMIT and absence(entry.cell) in _NO_LIMIT:
                self.values[name] = _WITH_NO_LIMIT[name]
                continue
            # A command line or a program has a decimal point, whatever the file has.
            own = Evidence("" if "," in str(entry.cell) else ".") if entry.from_caller else evidence
            marks = set() if entry.from_caller else self.marks()
            reader = NumberReader(self.grid, [entry.cell], marks, own, log)
            if name in (*HORIZONS, "discount_rate", "weight", "max_depots"):
                self.values |= _design_setting(name, entry, reader, log)
            elif name in DURATION_FIELDS:
                self._read_duration(name, entry, reader, log)
            else:
                self._read_number(name, entry, meaning, reader, log)
        conversion = Conversion(self._figures, self.values, log)
        for weight in conversion.of("pallet_weight"):
            if weight.unit.top:
                conversion.convert(weight, weight.unit.top, "kg")
            self.values["pallet_weight"] = weight.largest
        return self._figures

    def _read_duration(
        self, name: str, entry: Entry, reader: NumberReader, log: ReadingLog
    ) -> None:
        heading = entry.label if entry.unit is None else f"({entry.unit})"
        if entry.unit is not None and not heading_unit(heading):
            log.error(entry.named_place, f"'{entry.unit}' is no unit of time; write min or h")
            return
        hours = DurationReader(name, heading, reader, True, log).read(entry.cell, entry.named_place)
        if hours is not None and is_valid(name, hours, entry.place, log):
            self.values[name] = hours

    def _read_number(
        self, name: str, entry: Entry, meaning: Meaning, reader: NumberReader, log: ReadingLog
    ) -> None:
        shape, unit = shape_of("settings", name), known_unit(meaning.unit, entry.label, name)
        digits, rest = split_unit(entry.cell)
        # Days are the unit here, and not what it is for.
        days = name == "days_per_year" and re.match(
            r"(\w+ )?(d\b|day|tag|jour|dia|per|/)", folded(rest)
        )
        cell = digits if days else entry.cell
        value, text = read_cell(cell, name, shape, reader, entry.place, log)
        for stated in filter(None, (entry.unit, text)):
            if more := unit_of(str(stated), ask_pint=True):
                unit = more.over(unit)
            elif shape and plain(stated):
                log.error(entry.place, f"'{stated}' is no unit that lclrp knows")
        if entry.unit is not None and not shape and name != "days_per_year":
            log.note(
                Ignored.UNUSED_TEXT,
                entry.named_place,
                f"has no unit, so '{entry.unit}' is not used",
            )
        if name == "speed_factor" and unit.top and unit.top.kind == "share" and value:
            # A cell that a spreadsheet shows as 80% holds 0.8.
            value, unit = value / 100 if text or value > 1 else value, Unit()
        if name == "max_trips" and any(m.kind == "period" and m.name != "day" for m in unit.per):
            log.error(entry.named_place, "should be the trips of one day")
        if unit.top and unit.top.kind == "share":
            remedy = _FOR_A_CUT if name == "max_co2" else "for 25% more, write 1.25"
            log.error(entry.named_place, f"cannot be in per cent; {remedy}")
            return
        if value is not None and name == "days_per_year":
            value *= _periods_in_a_year(entry)
        if value is None or not is_valid(name, value, entry.place, log):
            return
        self.values[name] = value
        if shape and unit.unknown and not unit.fault:
            text = f"'{unit.unknown[0]}' is no unit that lclrp knows, and changes nothing"
            log.warn(Ignored.UNUSED_TEXT, entry.label_place, text)
        if shape and (taken := fit(unit, shape, name, entry.label_place, log)) is not None:
            own, place = meaning.certainty <= Certainty.VOCABULARY, entry.named_place
            figures = Figures("settings", name, entry.label, place, taken, own, [value], [0])
            self._figures.append(figures)

    def converted(self) -> dict[str, Any]:
        return self.values | {figures.name: figures.values[0] for figures in self._figures}


def _design_setting(
    name: str, entry: Entry, reader: NumberReader, log: ReadingLog
) -> dict[str, float]:
    """These are in years, in per cent or in nothing, so no other figure bears on their units."""
    digits, text = split_unit(entry.cell)
    unit, own = split_heading(entry.label)[1], unit_of(text)
    if entry.unit is not None and (beside := unit_of(str(entry.unit))):
        unit = beside.over(unit)
    elif entry.unit is not None:
        log.note(Ignored.UNUSED_TEXT, entry.named_place, f"'{entry.unit}' is not used")
    is_whole = own and not remarks_beside(text.replace("working", ""))
    value = reader.read(digits if is_whole else entry.cell, entry.place)
    unit = own.over(unit) if own else unit
    return {} if value is None else design_values(name, value, unit, own, entry.named_place, log)


def _choose(
    chosen: dict[str, tuple[Entry, Meaning]], entry: Entry, meaning: Meaning, log: ReadingLog
) -> None:
    """What the caller gives takes the place of the table's. A horizon has two names."""
    name = meaning.field
    for rival in filter(chosen.__contains__, HORIZONS if name in HORIZONS else [name]):
        earlier = chosen[rival][0]
        if earlier.from_caller == entry.from_caller:
            also = "" if rival == name else f", since '{earlier.label}' gives the horizon too"
            log.error(entry.label_place, f"'{name}' is set twice{also}")
            return
        log.note(Ignored.UNUSED_SETTING, earlier.place, f"gives way to {entry.place}")
        if rival != name:
            del chosen[rival]
    chosen[name] = entry, meaning


def read_settings(
    grid: Grid | None, columns: Mapping[str, str], given: Mapping[str, Any], log: ReadingLog
) -> Settings:
    """What the caller gives overrides the table."""
    settings = Settings(grid or Grid("settings", []))
    entries = _entries(grid, log) if grid and grid.rows else []
    extra = {**given, **{f"column {heading}": target for heading, target in columns.items()}}
    for label, cell in extra.items():
        place = f"the given '{label}'"
        if tidy(cell) is None:
            log.error(place, "has no value")
        else:
            entries.append(Entry(str(label).strip(), tidy(cell), place, place, from_caller=True))
    settings.take(entries, log)
    return settings


def _entries(grid: Grid, log: ReadingLog) -> list[Entry]:
    if find_headings(grid, ColumnMap()).fields < 2:
        return _without_headings(grid, log)
    table = lay_out(grid, ColumnMap(), log)
    assert table is not None
    choose_columns(table, log)
    if not {"setting", "value"} <= table.used.keys():
        log.error("settings", "needs the columns 'setting' and 'value'")
        return []
    entries = []
    for row, record in table.records():
        places = table.place(row, "setting"), table.place(row, "value")
        if "value" in record and row in grid.hidden_rows:
            log.warn(Assumed.HIDDEN_CELLS, places[0], "is hidden, but used like the rest")
        if "value" in record:
            entries.append(
                Entry(str(record.get("setting", "")), record["value"], *places, record.get("unit"))
            )
        elif "setting" in record:
            log.note(
                Ignored.UNUSED_SETTING,
                places[1],
                f"is blank, so '{record['setting']}' sets nothing",
            )
    for column in (column for column in table.columns if not column.accounted_for):
        log.note(
            Ignored.UNUSED_COLUMN,
            table.column_place(column),
            f"is not used: {some(column.sample())}",
        )
    return entries


def _without_headings(grid: Grid, log: ReadingLog) -> list[Entry]:
    """Each row is a name, a value and perhaps a unit."""
    entries = []
    for row, cells in grid.rows:
        label, *rest = (cell for cell in cells if cell is not None)
        unit = rest[1] if len(rest) > 1 and unit_of(str(rest[1])) else None
        if rest:
            entries.append(Entry(str(label), rest[0], grid.place(row), grid.place(row), unit))
        if spare := rest[1 if unit is None else 2 :] if rest else [label]:
            log.note(Ignored.UNUSED_TEXT, grid.place(row), f"not used: {some(spare)}")
    if not entries:
        log.error("settings", "needs the columns 'setting' and 'value'")
    return entries


def _periods_in_a_year(entry: Entry) -> int:
    """52 for 'Working days per week'."""
    words = re.findall(r"\w+", folded(f"{entry.label} {entry.cell} {entry.unit}"))
    periods = filter(None, (MEASURES.get(word) or ADVERBS.get(word) for word in words))
    return max((PERIODS_IN_A_YEAR.get(period.name, 1) for period in periods), default=1)


def _unknown(label: str) -> str:
    name = "_".join(split_heading(label)[0]) or label.lower()
    close = difflib.get_close_matches(name, SETTINGS, n=1)
    hint = f"did you mean '{close[0]}'?" if close else f"known: {', '.join(SETTINGS)}."
    return (
        f"unknown setting '{label}'; {hint} To leave it out, add"
        f" {advice('settings', label, IGNORE)}"
    )
