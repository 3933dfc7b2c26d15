"""What an exact solver reports as it goes, so that ending it at any moment loses nothing."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from lclrp_instances.arrays import Floats, Tour
from lclrp_instances.proof import Branch, Leaf, Row
from lclrp_runtime.process import Failed as Failed


class Found(NamedTuple):
    """A plan, and from the three-index model the values of its columns."""

    tours: list[Tour]
    values: Floats | None = None


class Bound(NamedTuple):
    """No plan costs less than `value`; infinite if there is no plan at all."""

    value: float
    method: str


class DepotBounds(NamedTuple):
    """No plan without depot g costs less than `values[0, g]`, and none with it `values[1, g]`."""

    values: Floats


class Branched(NamedTuple):
    """For a proof's file: the next node, and the bounds of its depots' y. The root is node 0."""

    parent: int
    branch: Branch
    is_upper: bool
    low: Floats
    high: Floats


class Priced(NamedTuple):
    """Duals that hold in a node's subtree. They bound a plan at `constant + reduced @ y`."""

    node: int
    new_rows: list[Row]
    leaf: Leaf
    constant: float
    reduced: Floats


class Phase(NamedTuple):
    name: str


# The clock stands still in this phase, which is also that of a process that has just started.
LOADING = Phase("loading the solver")


class Note(NamedTuple):
    """A fact for the record of the run."""

    name: str
    value: str | int | float | bool


Event: TypeAlias = Found | Bound | DepotBounds | Branched | Priced | Phase | Note | Failed
Emit: TypeAlias = Callable[[Event], None]
