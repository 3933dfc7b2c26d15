"""Reading instances and plans, in the format that the file shows."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import lclrp_instances
from lclrp._reading.stated_cost import settle_cost
from lclrp_instances.errors import InputError
from lclrp_instances.formats import detect
from lclrp_instances.instance import Instance, Rounding
from lclrp_instances.plan import Plan
from lclrp_instances.recipes import Recipe
from lclrp_instances.sheets.books import Overrides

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
    return detect.read_plan(Path(path), instance, encoding, settle_cost)


def example() -> Instance:
    """The bundled example, for trying things out.

    Returns:
        Real towns of central England, with invented demand, hours and costs. It has shifts,
        windows, towns that are closed to lorries, and an electric van.
    """
    return read(EXAMPLE)
