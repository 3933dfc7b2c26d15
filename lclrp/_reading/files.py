"""Reading instances and plans, in the format that the file shows."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import lclrp_instances
from lclrp._reading.stated_cost import settle_cost
from lclrp._reading.stated_times import settle_times
from lclrp_instances.days import day_names, warn_of_days
from lclrp_instances.design import Design
from lclrp_instances.errors import InputError
from lclrp_instances.files import naming, read_text
from lclrp_instances.formats import detect
from lclrp_instances.formats.native import check_format, parse_json
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance, Rounding
from lclrp_instances.plan import Plan
from lclrp_instances.recipes import Recipe
from lclrp_instances.sheets.reading.books import Overrides

PathLike = str | os.PathLike[str]

EXAMPLE = Path(lclrp_instances.__file__).parent / "example"


def read(
    path: PathLike,
    recipe: Recipe = "clrp",
    *,
    vehicle_capacity: float | None = None,
    encoding: str | None = None,
    rounding: Rounding | None = None,
    columns: Mapping[str, str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Instance:
    """Read an instance. The format is detected.

    Args:
        path: A JSON file, a workbook, a folder of CSV files, or a public benchmark file.
        recipe: For location-routing benchmark files, which of the paper's problems to build from
            them: `clrp` (as published), `lrpspd`, `lclrp` or `lclrpspdhf`.
        vehicle_capacity: For Barreto's files, which state none. The published ones are built in.
        encoding: The encoding of a text file, such as `cp1252`. By default it is detected.
        rounding: Takes the place of the file's own rule for euclidean distances: `none`, `up`,
            `down` or `nearest`.
        columns: For tables, what some of your headings mean: a field, perhaps with a unit, or
            `ignore`. A heading may start with its table, as in
            `{"customers.NETWT": "delivery (lb)", "Notes": "ignore"}`.
        settings: For tables, settings to add to the file's or to take their place, such as
            `{"days_per_year": 250}`.

    Returns:
        The checked instance. `check` says how it was read.

    Raises:
        InputError: The file cannot be read or used. The message names the place and the cause.
    """
    given = overrides(columns, settings)
    return detect.read_instance(Path(path), recipe, vehicle_capacity, encoding, rounding, given)


def read_days(
    path: PathLike,
    *,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> list[Instance]:
    """Read a workbook or a folder whose orders have dates, as an instance for each day.

    Args:
        path: As in `read`. A file with no dates gives one day.
        encoding: As in `read`.
        columns: As in `read`. The field of a column of dates or scenarios is `date`.
        settings: As in `read`.

    Returns:
        The days, for `design`. Each has its `date`, and a title like `network | 2026-03-02`.

    Raises:
        InputError: The file cannot be read or used. The message names the place and the cause.
    """
    given = overrides(columns, settings)
    days = detect.read_instances(Path(path), "clrp", None, encoding, None, given, by_day=True)
    warn_of_days(days, day_names(days))
    return days


def read_design(path: PathLike) -> Design:
    """Read a design that `write` stored. It is not verified: `report` and `write` do that.

    Args:
        path: A JSON file.

    Returns:
        The design.

    Raises:
        InputError: The file cannot be read or used. The message names the place and the cause.
    """
    with naming(Path(path)):
        data = parse_json(read_text(Path(path)))
        check_format(data, "design")
        return Design.parse(data)


def read_front(path: PathLike) -> Front:
    """Read a front that `write` stored. It is not verified: `report`, `write` and `adopt` do that.

    Args:
        path: A JSON file.

    Returns:
        The front.

    Raises:
        InputError: The file cannot be read or used. The message names the place and the cause.
    """
    with naming(Path(path)):
        data = parse_json(read_text(Path(path)))
        check_format(data, "front")
        return Front.parse(data)


def several_plans_in(path: Path) -> str | None:
    """`design` or `front`, if the file holds one."""
    with naming(path):
        if path.suffix.lower() != ".json":
            return None
        # An encoding that had to be guessed is named when the file is read for good.
        text = read_text(path, warn=lambda message: None)
    found = re.search(r'"format"\s*:\s*"lclrp-(design|front)/', text)
    return found[1] if found else None


def overrides(columns: Mapping[str, str] | None, settings: Mapping[str, Any] | None) -> Overrides:
    for name, given in (("columns", columns), ("settings", settings)):
        if not isinstance(given, Mapping | None):
            raise InputError(f"{name}: expected a dictionary, not {type(given).__name__}")
    return Overrides(columns or {}, settings or {})


def read_plan(
    path: PathLike, instance: Instance | None = None, *, encoding: str | None = None
) -> Plan:
    """Read a plan. It is not verified: `verify` does that.

    Args:
        path: A JSON file, a table of stops as CSV or in a workbook, or a `.sol` file.
        instance: The instance that the plan is for. A `.sol` file needs it, and so does a table
            that leaves out depots or vehicle types.
        encoding: The encoding of a text file, such as `cp1252`. By default it is detected.

    Returns:
        The plan, with whatever figures the file claims.

    Raises:
        InputError: The file cannot be read or used. The message names the place and the cause.
    """
    return detect.read_plan(Path(path), instance, encoding, settle_cost, settle_times)


def example() -> Instance:
    """The bundled example, for trying things out.

    Returns:
        Real towns of central England, with invented demand, hours and costs. It has shifts,
        windows, towns that are closed to lorries, and an electric van.
    """
    return read(EXAMPLE)
