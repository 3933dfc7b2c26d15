"""A part of the search: the plans that keep some rows and open or close some depots."""

from collections.abc import Hashable
from dataclasses import dataclass

from lclrp_instances.arrays import Floats, Tour
from lclrp_mip.branch_price.rows import AnyRow


@dataclass
class Node:
    """No plan of the node costs less than `bound`. `opening` holds the least and most of each y.

    `routes` and `prices`, one for each customer, are only a place to start from. Up to
    `subset_cuts` of that kind may bind. Its master counts costs in `unit`. `decided` names the rows
    that `split_on_plan` gave it, and `depth` counts its own turns and those of its ancestors.
    """

    bound: float
    rows: list[AnyRow]
    opening: Floats
    routes: dict[Tour, float]
    prices: Floats
    unit: float
    relaxed: bool
    may_tighten: bool = True
    subset_cuts: int = 0
    may_cut_deeper: bool = True
    decided: frozenset[Hashable] = frozenset()
    depth: int = 0
