"""The benchmark instances, with the figures to compare against.

references.csv holds the paper's results and the literature's best-known values; docs/benchmarks.md
credits them. Dethloff's values are multiplied by 10,000, into the units of his files.
"""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from lclrp_instances.errors import InputError
from lclrp_instances.formats.detect import read_instance
from lclrp_instances.generate import generate
from lclrp_instances.instance import Instance

_SCHNEIDER = "lrp-instances/schneider/instances"


@dataclass(frozen=True)
class Case:
    """`best` is as printed, with its precision. With no `file`, the name says what to generate."""

    group: str
    name: str
    file: str = ""
    recipe: str = "clrp"
    vehicle_capacity: str = ""
    best: str = ""
    mean: str = ""
    seconds: str = ""
    reproduced: str = ""

    @property
    def reference(self) -> float | None:
        return float(self.best) if self.best else None

    def compare(self, cost: float) -> int:
        """-1, 0 or 1 as the cost, rounded like `best`, is below, at or above it."""
        rounded = round(cost, len(self.best.partition(".")[2]))
        return (rounded > float(self.best)) - (rounded < float(self.best))

    def load(self, data: Path | None) -> Instance:
        if not self.file:
            return generate(*map(int, self.name.split("-")[1:]))
        if data is None:
            raise InputError("name the folder of benchmark files with --data or LCLRP_DATA")
        path = data / self.file
        if not path.exists() and data.resolve().name == Path(self.file).parts[0]:
            path = data.resolve().parent / self.file
        capacity = float(self.vehicle_capacity) if self.vehicle_capacity else None
        return read_instance(path, self.recipe, capacity)


@cache
def known_cases() -> dict[tuple[str, str], Case]:
    text = files("lclrp._study").joinpath("references.csv").read_text(encoding="utf-8")
    return {(row["group"], row["name"]): Case(**row) for row in csv.DictReader(text.splitlines())}


def cases_of(*groups: str) -> list[Case]:
    return [case for group in groups for case in known_cases().values() if case.group == group]


def other_schneider_cases(data: Path | None) -> list[Case]:
    """Files of that set for which no best-known value is carried."""
    names = sorted(path.stem for path in (data / _SCHNEIDER).glob("*.json")) if data else []
    return [
        Case("schneider", name, f"{_SCHNEIDER}/{name}.json")
        for name in names
        if ("schneider", name) not in known_cases()
    ]
