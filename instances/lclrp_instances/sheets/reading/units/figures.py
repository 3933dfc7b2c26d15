"""Numbers that share a unit, and what all conversions of one workbook have in common."""

import math
import re
import statistics
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lclrp_instances.codes import Assumed, Converted
from lclrp_instances.fields import Quantity
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.quantities import quantity_of
from lclrp_instances.sheets.reading.units.parse import Unit
from lclrp_instances.sheets.reading.units.shapes import is_economy
from lclrp_instances.sheets.reading.units.words import REGIONAL, VARIANTS, Measure
from lclrp_instances.units import size, tidied

_SYMBOLS = {"tonne": "t", "metre": "m"}
_SETTING_OF = {"gal": "gallon", "ton": "ton", "t": "ton"}
_QUESTIONS = {
    "gallon": "could be in US or imperial gallons; write 'US gal' or 'imperial gal' (or 'mpg US'"
    " or 'mpg UK'), or add the setting 'gallon' as 'US' or 'imperial'",
    "ton": "could be in tonnes of 1,000 kg, or in tons of 2,000 or 2,240 lb; write 'tonnes', 'short"
    " tons' or 'long tons', or add the setting 'ton' as 'metric', 'short' or 'long'",
}


def symbol(name: str) -> str:
    return _SYMBOLS.get(name, name)


@dataclass(eq=False)
class Figures:
    """The cells of a column, or the one cell of a setting, that are in the same unit.

    `values` is the whole column, and `rows` has the positions of these cells. Conversions change
    `unit` and `factor`, and `apply` then changes the values.
    """

    table: str
    name: str
    heading: str
    place: str
    unit: Unit
    # lclrp's own names have documented units, and the user's names have none.
    own_name: bool
    values: list[Any]
    rows: list[int]
    factor: float = 1.0
    in_question: bool = False
    _stated: tuple[Unit, float] = field(init=False)

    def __post_init__(self) -> None:
        self._stated = self.unit, next((v for at in self.rows if (v := self.values[at])), 0.0)
        self.factor = self.unit.multiple / self.unit.per_multiple
        self.unit = replace(self.unit, multiple=1.0, per_multiple=1.0)

    @property
    def quantity(self) -> Quantity | None:
        return quantity_of(self.table, self.name)

    @property
    def matters(self) -> bool:
        """Zeros are the same in any unit."""
        return bool(self._stated[1])

    @property
    def in_hundredths(self) -> bool:
        """Whether they were written in pence or cents."""
        return self._stated[0].multiple == 0.01

    @property
    def is_idiom(self) -> bool:
        """Whether the unit was written like mpg or l/100 km."""
        return is_economy(self._stated[0]) or self._stated[0].per_multiple != 1

    @cached_property
    def _sorted(self) -> list[float]:
        return sorted(abs(value) for at in self.rows if (value := self.values[at])) or [0.0]

    @property
    def typical(self) -> float:
        return statistics.median_low(self._sorted) * self.factor

    @property
    def largest(self) -> float:
        return self._sorted[-1] * self.factor

    @property
    def total(self) -> float:
        return math.fsum(self._sorted) * self.factor

    @property
    def measures(self) -> list[Measure]:
        return [measure for measure in (self.unit.top, *self.unit.per) if measure]

    @property
    def stated(self) -> list[Measure]:
        """As they were written or assumed, before any conversion."""
        return [measure for measure in (self._stated[0].top, *self._stated[0].per) if measure]

    def beside(self, other: "Figures") -> str:
        """How to name the other in a message about these."""
        if other.values is self.values:
            return "another cell of its column"
        return f"'{other.heading}'" + (
            f" of {other.table}" if other.heading == self.heading else ""
        )

    def written(self, unit: str) -> str:
        """How the heading would look with this unit."""
        return f"'{re.sub(r' ?[(].*[)]', '', self.heading)} ({unit})'"

    def convert(self, measure: Measure, to: str, ratio: float, divides: bool = False) -> None:
        """One `measure` is `ratio` of `to`. In kg per kg, `divides` picks the second."""
        new = measure._replace(name=to)
        if measure == self.unit.top and not divides:
            self.unit, self.factor = replace(self.unit, top=new), self.factor * ratio
        else:
            per = tuple(new if each == measure else each for each in self.unit.per)
            self.unit, self.factor = replace(self.unit, per=per), self.factor / ratio

    def assume(self, measure: Measure, divides: bool = False) -> Measure:
        """Give them the unit that the heading left out."""
        change: dict[str, Any] = {"per": (*self.unit.per, measure)} if divides else {"top": measure}
        self.unit = replace(self.unit, **change)
        if self._stated[0].top != measure and measure not in self._stated[0].per:
            stated = self._stated[0]
            change = {"per": (*stated.per, measure)} if divides else {"top": measure}
            self._stated = replace(stated, **change), self._stated[1]
        return measure

    def invert(self) -> None:
        """From distance for fuel to fuel for distance."""
        assert self.unit.top is not None
        for at in self.rows:
            self.values[at] = self.values[at] and 1 / self.values[at]
        self.unit = replace(self.unit, top=self.unit.per[0], per=(self.unit.top,))
        self.factor = 1 / self.factor

    def apply(self, log: ReadingLog) -> None:
        stated, before = self._stated
        if self.factor != 1:
            for at in self.rows:
                self.values[at] = tidied(self.values[at] * self.factor)
        after = next((value for at in self.rows if (value := self.values[at])), 0.0)
        if not math.isclose(before, after, rel_tol=1e-12):
            was, now = (
                " ".join(f"{n:,.6g} {u}".split()) for n, u in ((before, stated), (after, self.unit))
            )
            others = ", and the rest likewise" if len(self.rows) > 1 else ""
            log.note(Converted.CONVERTED, self.place, f"{was} is {now}{others}")


@dataclass
class Conversion:
    figures: list[Figures]
    settings: dict[str, Any]
    log: ReadingLog

    def __post_init__(self) -> None:
        # Before any is converted away.
        self._named = {measure.name for figures in self.figures for measure in figures.measures}

    def of(self, *wanted: Quantity | str) -> list[Figures]:
        """Those of these quantities or fields whose unit can change the answer."""
        found = (f for f in self.figures if f.quantity in wanted or f.name in wanted)
        return [figures for figures in found if figures.matters]

    def ask(self, figures: Figures, cause: str) -> None:
        if not figures.in_question:
            figures.in_question = True
            self.log.error(figures.place, cause)

    def convert(self, figures: Figures, measure: Measure, to: str, divides: bool = False) -> None:
        """Between units of one kind."""
        if measure.name != to:
            unit, other = self.settled(measure.name), self.settled(to)
            if unit and other:
                figures.convert(measure, other, size(unit, other), divides)

    def settled(self, name: str, ask: bool = True) -> str | None:
        """Which gallon or ton it is. None, after a question, if the workbook does not say."""
        if name in REGIONAL and ask:
            return self._regional(name)
        if name not in _SETTING_OF:
            return symbol(name)
        setting = _SETTING_OF[name]
        if setting in self.settings:
            return symbol(self.settings[setting])
        named = self._named
        # Beside pounds, even 't' may be the American ton.
        if name == "t" and not named & {"lb", "short ton"}:
            return name
        variants = (named | {self.settings.get("fuel_unit")}) & set(VARIANTS[name].values())
        # A country has one gallon, but those who spell out one ton often use another too.
        if len(variants) == 1 and name == "gal":
            gallon = str(variants.pop())
            self.log.note(
                Assumed.UNIT, "", f"every gallon is the {gallon}, which the workbook names"
            )
            return gallon
        if ask and self.log.is_first(setting):
            users = (f for f in self.figures if any(m.name == name for m in f.measures))
            self.log.error(next((f.place for f in users), "settings"), _QUESTIONS[setting])
        return None

    def _regional(self, name: str) -> str:
        """A country's pint goes with its gallon, but it has several barrels."""
        gallon = self.settings.get("gallon")
        british = gallon == "imp gal" or (not gallon and bool(self._named & {"imp gal", "GBP"}))
        taken = VARIANTS[name]["uk" if british else "us"]
        if (not gallon or name == "barrels") and self.log.is_first(name):
            usual = "kg" if name == "cwt" else "l"
            sizes = (
                f"'{v}' ({size(v, usual):.4g} {usual})" for v in sorted({*VARIANTS[name].values()})
            )
            users = (f for f in self.figures if any(m.name == name for m in f.measures))
            cause = f"'{name}' are taken as {taken}; to settle it, write one of {', '.join(sizes)}"
            self.log.warn(Assumed.UNIT, next((f.place for f in users), "settings"), cause)
        return taken
