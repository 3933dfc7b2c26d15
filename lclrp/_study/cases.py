"""The benchmark instances, with the figures to compare against.

references.csv holds the paper's results and the literature's best-known values; docs/benchmarks.md
credits them. Dethloff's values are multiplied by 10,000, into the units of his files.
"""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from lclrp_instances.codes import Ignored
from lclrp_instances.errors import InputError
from lclrp_instances.formats.detect import read_instance
from lclrp_instances.generate import generate
from lclrp_instances.instance import Instance
from lclrp_instances.notes import warn

# The sets of which only samples have reference values: their files, and those files' endings.
_OPEN_SETS = {
    "schneider": ("lrp-instances/schneider/instances/*", (".json",)),
    "french-roads": ("french-roads/*", (".txt",)),
    "monterrey": ("monterrey/*", (".txt",)),
    "belgium": ("vrplib/large/*", (".vrp",)),
    "cordeau": ("cordeau/*", (".txt", "")),
    "solomon": ("solomon/*", (".txt", ".TXT")),
    "vrptw": ("vrplib/time-windows/VRPTW-*", (".vrp",)),
    "mdvrptw": ("vrplib/time-windows/MDVRPTW-*", (".vrp",)),
    "sdvrptw": ("vrplib/time-windows/SDVRPTW-*", (".vrp",)),
    "vrpspdtw": ("vrplib/time-windows/*", (".vrpspdtw",)),
    "multi-trip": ("vrplib/multi-trip/*", (".vrp",)),
    "optional": ("vrplib/optional/*", (".vrp",)),
}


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
    # A user's own.
    instance: Instance | None = None

    @property
    def reference(self) -> float | None:
        return float(self.best) if self.best else None

    def compare(self, cost: float) -> int:
        """-1, 0 or 1 as the cost, rounded like `best`, is below, at or above it."""
        rounded = round(cost, len(self.best.partition(".")[2]))
        return (rounded > float(self.best)) - (rounded < float(self.best))

    def load(self, data: Path | None) -> Instance:
        if self.instance is not None:
            return self.instance
        if not self.file:
            plain = self.name.removesuffix("-limits")
            customers, depots, seed = map(int, plain.split("-")[1:])
            return generate(customers, depots, seed, limits=plain != self.name)
        if data is None:
            raise InputError("name the folder of benchmark files with --data or LCLRP_DATA")
        capacity = float(self.vehicle_capacity) if self.vehicle_capacity else None
        return read_instance(_located(data, self.file), self.recipe, capacity)

    def load_or_skip(self, data: Path | None) -> Instance | None:
        """A file that was only found in the folder must not stop the suite."""
        try:
            return self.load(data)
        except InputError as error:
            if not self.file or (self.group, self.name) in known_cases():
                raise
            warn(Ignored.UNREADABLE_CASE, f"left out: {error}")
            return None


def _located(data: Path, file: str) -> Path:
    """`data` may also be the set's own folder."""
    if not (data / file).exists() and data.resolve().name == Path(file).parts[0]:
        return data.resolve().parent / file
    return data / file


@cache
def known_cases() -> dict[tuple[str, str], Case]:
    text = files("lclrp._study").joinpath("references.csv").read_text(encoding="utf-8")
    rows: Iterable[dict[str, Any]] = csv.DictReader(text.splitlines())
    return {(row["group"], row["name"]): Case(**row) for row in rows}


def cases_of(*groups: str) -> list[Case]:
    return [case for group in groups for case in known_cases().values() if case.group == group]


def cases_in_folder(group: str, data: Path | None) -> list[Case]:
    """The set's cases with a best-known value, and then its other files."""
    place, suffixes = _OPEN_SETS[group]
    folder, _, pattern = place.rpartition("/")
    found = _located(data, folder).glob(pattern) if data else ()
    paths = sorted(path for path in found if not path.name.startswith("."))
    others = {
        path.stem: Case(group, path.stem, f"{folder}/{path.name}")
        for path in paths
        if path.suffix in suffixes and path.is_file() and (group, path.stem) not in known_cases()
    }
    return [*cases_of(group), *others.values()]
