"""The user's own word on what a heading means: a field, or nothing."""

import difflib
import re
import unicodedata
from dataclasses import dataclass, field, replace

from lclrp_instances.sheets.reading.headings.meaning import (
    SETTING_NAMES,
    Certainty,
    Meaning,
    meaning_of,
)
from lclrp_instances.sheets.reading.headings.synonyms import PLACE_KEYS, REGIONS
from lclrp_instances.sheets.reading.headings.vocabulary import COLUMNS, SETTINGS, plain, table_named
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.units.parse import Unit, split_heading
from lclrp_instances.sheets.reading.units.shapes import fitted, shape_of

IGNORE = "ignore"
_WITH_PLACES = ("customers", "orders", "depots", "places")
# As headings, these names are first of all those of an id and of goods.
_IF_MAPPED = {
    ("depots", "site"): "site",
    ("customers", "dayweight"): "day_weight",
    ("orders", "dayweight"): "day_weight",
}


def advice(table: str, heading: str, target: str) -> str:
    """The row of settings that maps this heading."""
    return f"the setting 'column {table}.{heading}' as '{target}'"


def _key(heading: str) -> str:
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", heading).casefold())


@dataclass
class _Entry:
    heading: str
    target: str
    place: str
    applied: bool = False
    # The table in which the heading was found, if the target is no field there.
    misfit: str | None = None


@dataclass
class ColumnMap:
    _entries: dict[tuple[str | None, str], _Entry] = field(default_factory=dict)
    _headings: set[str] = field(default_factory=set)

    def add(self, name: str, target: str, place: str) -> None:
        """`name` is a heading in any table, or TABLE.HEADING. A later entry overrides."""
        prefixed = re.fullmatch(r"([^.:]+)[.:](.+)", name, re.DOTALL)
        table = table_named(prefixed[1], loosely=True) if prefixed else None
        heading = prefixed[2].strip() if prefixed and table else name.strip()
        if table is None:
            self._entries = {k: v for k, v in self._entries.items() if k[1] != _key(heading)}
        self._entries[table, _key(heading)] = _Entry(heading, target.strip(), place)

    def _entry(self, table: str, heading: str) -> _Entry | None:
        if not self._entries:
            return None
        scopes = {SETTING_NAMES: ["settings"], "orders": ["orders", "customers"]}.get(
            table, [table]
        )
        entries = (self._entries.get((scope, _key(heading))) for scope in (*scopes, None))
        return next(filter(None, entries), None)

    def name_in_map(self, table: str, heading: str, lower: str | None) -> str:
        """Of two rows of headings, the user may name both, or the lower alone."""
        return (
            lower
            if lower and not self._entry(table, heading) and self._entry(table, lower)
            else heading
        )

    def target(self, table: str, heading: str) -> str:
        entry = self._entry(table, heading)
        return entry.target if entry else ""

    def meaning(
        self, table: str, heading: str, text: str | None = None, lower: str | None = None
    ) -> Meaning | None:
        """`text` is read in place of the heading, where two rows of headings have been joined."""
        entry, text = self._entry(table, self.name_in_map(table, heading, lower)), text or heading
        if entry is None:
            return meaning_of(table, text)
        name = plain(entry.target)
        if name in (IGNORE, "ignored", "skip"):
            return Meaning(IGNORE, Certainty.MAPPED, 0, Unit())
        if name in (*PLACE_KEYS, *REGIONS) and table in _WITH_PLACES:
            return Meaning(name, Certainty.MAPPED, 0, Unit())
        if (table, name) in _IF_MAPPED:
            return Meaning(_IF_MAPPED[table, name], Certainty.MAPPED, 0, Unit())
        if (meant := meaning_of(table, entry.target)) is None:
            entry.misfit = table
            return meaning_of(table, text)
        own, shape = split_heading(text)[1], shape_of(table, meant.field)
        # An export's heading, such as T_QTY_M, may only seem to hold a unit.
        is_code = not re.search(r"[ (\[/]", text)
        if (meant.unit or is_code) and shape and fitted(meant.unit.over(own), shape) is None:
            own = Unit()
        unit = meant.unit.over(replace(own, unknown=()) if meant.unit else own)
        return Meaning(meant.field, Certainty.MAPPED, 0, unit)

    def found(self, table: str, heading: str, meaning: Meaning | None) -> None:
        self._headings.add(heading)
        entry = self._entry(table, heading)
        if entry and meaning and meaning.certainty == Certainty.MAPPED:
            entry.applied = True

    def refuse_unapplied(self, log: ReadingLog) -> None:
        for (table, _), entry in self._entries.items():
            if entry.applied:
                continue
            if entry.misfit:
                fields = SETTINGS if entry.misfit == SETTING_NAMES else COLUMNS[entry.misfit]
                cause = (
                    f"'{entry.target}' is no field of {entry.misfit}; write '{IGNORE}' or one of"
                )
                log.error(entry.place, f"{cause}: {', '.join(fields)}")
                continue
            close = difflib.get_close_matches(entry.heading, sorted(self._headings), n=1)
            hint = f"; did you mean '{close[0]}'?" if close and close[0] != entry.heading else ""
            where = f"{table} has no" if table else "no table has a"
            log.error(entry.place, f"{where} column '{entry.heading}'{hint}")
