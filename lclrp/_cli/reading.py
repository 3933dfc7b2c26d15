"""The options that say how an instance is read, and the rules put on it for one command."""

import difflib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from lclrp._cash import with_cap
from lclrp._checking.baseline import cost_baseline
from lclrp._cli.amounts import kg_of_co2
from lclrp._cli.arguments import listed
from lclrp._cli.display import say
from lclrp._reading.files import read, read_plan
from lclrp_instances.days import aligned, day_names, warn_of_days
from lclrp_instances.design import Design
from lclrp_instances.errors import InputError, InvalidPlanError
from lclrp_instances.formats.detect import read_instances
from lclrp_instances.instance import Instance, Rounding
from lclrp_instances.recipes import Recipe
from lclrp_instances.sheets.reading.books import Overrides
from lclrp_verify.tolerance import exceeds
from lclrp_verify.verdict import Verdict


def _option(meaning: str, *flag: str, metavar: str | None = None) -> Any:
    return Option(*flag, metavar=metavar, help=meaning, rich_help_panel="Reading the instance")


Encoding = Annotated[str | None, _option("Of text files, where the guess is wrong.")]
Columns = Annotated[
    list[str] | None,
    _option(
        "What a heading of yours means: a field, or 'ignore'; repeatable.",
        "--column",
        metavar="HEADING=FIELD",
    ),
]
Settings = Annotated[
    list[str] | None,
    _option(
        "A workbook's setting, such as days_per_year=250; repeatable.",
        "--set",
        metavar="NAME=VALUE",
    ),
]


@dataclass(frozen=True)
class Reader:
    recipe: Annotated[Recipe, _option("How a benchmark file becomes an instance.")] = "clrp"
    vehicle_capacity: Annotated[float | None, _option("For a benchmark file that has none.")] = None
    encoding: Encoding = None
    rounding: Annotated[
        Rounding | None, _option("Of straight-line distances. Default: the file's.")
    ] = None
    columns: Columns = None
    settings: Settings = None

    def as_given(self, path: Path) -> Instance:
        """Its note is shown, since that is where a reader says which conventions it applied."""
        columns, settings = self._overrides()
        instance = read(
            path,
            self.recipe,
            vehicle_capacity=self.vehicle_capacity,
            encoding=self.encoding,
            rounding=self.rounding,
            columns=columns,
            settings=settings,
        )
        _tell_of_reading([instance], quietly=False)
        return instance

    def days_as_given(
        self, paths: list[Path], quietly: bool = False, for_roads: bool = False
    ) -> tuple[list[Instance], list[str]]:
        """The days of all files, `aligned`, and their names: their dates, or their files' names."""
        given = Overrides(*self._overrides(), for_roads)
        how = self.recipe, self.vehicle_capacity, self.encoding, self.rounding
        days, names = [], []
        short = len({path.name for path in paths}) == len(paths)
        for path in paths:
            own = read_instances(path, *how, given, by_day=True)
            file = path.name if short else str(path)
            dates = day_names(own) if len(own) > 1 or len(paths) == 1 else [""]
            days += own
            names += [f"{file} {date}".strip() if len(paths) > 1 else date for date in dates]
        _tell_of_reading(days, quietly)
        days = aligned(days, names)
        warn_of_days(days, names)
        return days, names

    def _overrides(self) -> tuple[dict[str, str], dict[str, str]]:
        return (
            _pairs("--column", self.columns, "'Net wt=delivery (kg)'"),
            _pairs("--set", self.settings, "days_per_year=250"),
        )


@dataclass(frozen=True)
class RuledReader(Reader):
    opened: Annotated[
        list[str] | None, _option("Force it open; repeat, or list.", "--open", metavar="DEPOT")
    ] = None
    closed: Annotated[
        list[str] | None, _option("Rule it out; repeat, or list.", "--close", metavar="DEPOT")
    ] = None
    max_co2: Annotated[
        str | None,
        _option(
            "The most CO2 of a plan, or of a design's mean day: 480 (kg), 0.48t or 120t/year.",
            metavar="MASS",
        ),
    ] = None

    def instance(self, path: Path) -> Instance:
        return self.capped(self._forced(self.as_given(path)))

    def with_baseline(self, path: Path, baseline: Path | None) -> tuple[Instance, Verdict | None]:
        """The options' rules are for the new plan, and do not bind today's."""
        instance, today = self.as_given(path), None
        if baseline:
            today = cost_baseline(instance, read_plan(baseline, instance, encoding=self.encoding))
        return self.capped(self._forced(instance)), today

    def days(self, paths: list[Path], quietly: bool = False) -> tuple[list[Instance], list[str]]:
        """Without the cap, which for a design is on the mean and not on each day."""
        days, names = self.days_as_given(paths, quietly)
        return [self._forced(day) for day in days], names

    def cap(self, instance: Instance) -> float | None:
        return None if self.max_co2 is None else kg_of_co2(self.max_co2, instance)

    def capped(self, instance: Instance) -> Instance:
        cap = self.cap(instance)
        return instance if cap is None else with_cap(instance, cap)

    def require_within_cap(self, day: Instance, design: Design) -> None:
        if exceeds(design.co2, cap := self.cap(day)):
            raise InvalidPlanError(
                f"the design's mean of {design.co2:,.10g} kg of CO2 is over the {cap:,.10g} kg of"
                " --max-co2"
            )

    def _forced(self, instance: Instance) -> Instance:
        ids = [depot.id for depot in instance.depots]
        status: dict[str, str] = {}
        options = ("--open", "open", self.opened), ("--close", "closed", self.closed)
        for flag, state, values in options:
            for name in (n for v in values or () for n in ([v] if v in ids else listed([v]))):
                if name not in ids:
                    close = difflib.get_close_matches(name, ids, n=1)
                    advice = f"there are {', '.join(ids[:12])}"
                    advice = f"did you mean '{close[0]}'?" if close else advice
                    raise InputError(f"{flag}: the instance has no depot '{name}'; {advice}")
                if status.setdefault(name, state) != state:
                    raise InputError(f"depot '{name}' is given to both --open and --close")
        if not status:
            return instance
        return instance.replace(
            depots=[d.replace(status=status.get(d.id, d.status)) for d in instance.depots]
        )


def _tell_of_reading(instances: list[Instance], quietly: bool) -> None:
    notes = [f"note: {instance.note}" for instance in instances if instance.note]
    for instance in () if quietly else instances:
        notes += [f"converted: {n}" for n in instance.origin.notes if n.kind == "converted"]
    for note in dict.fromkeys(notes):
        say(note)


def _pairs(flag: str, values: list[str] | None, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in values or ():
        # A heading may hold an equals sign, and so may the text of a note.
        name, _, value = text.rpartition("=") if flag == "--column" else text.partition("=")
        if not name.strip() or not value.strip():
            raise InputError(f"{flag}: expected something like {example}, not '{text}'")
        if pairs.setdefault(name.strip(), value.strip()) != value.strip():
            raise InputError(f"{flag}: '{name.strip()}' is given twice")
    return pairs
