"""Reading instances and plans, in the format that the file shows."""

import os
from pathlib import Path

import lclrp_instances
from lclrp._reading.stated_cost import settle_cost
from lclrp_instances.formats import detect
from lclrp_instances.instance import Instance, Rounding
from lclrp_instances.plan import Plan
from lclrp_instances.recipes import Recipe

PathLike = str | os.PathLike[str]

EXAMPLE = Path(lclrp_instances.__file__).parent / "example"


def read(
    path: PathLike,
    recipe: Recipe = "clrp",
    *,
    vehicle_capacity: float | None = None,
    encoding: str | None = None,
    rounding: Rounding | None = None,
) -> Instance:
    """Read an instance in any format of docs/formats.md.

    `rounding` takes the place of the file's own rule for euclidean distances.
    """
    return detect.read_instance(Path(path), recipe, vehicle_capacity, encoding, rounding)


def read_plan(
    path: PathLike, instance: Instance | None = None, *, encoding: str | None = None
) -> Plan:
    """Read a plan from JSON, a table of stops or, given its instance, a `.sol` file."""
    return detect.read_plan(Path(path), instance, encoding, settle_cost)


def example() -> Instance:
    """Real towns of central England, with invented demand and costs."""
    return read(EXAMPLE)
