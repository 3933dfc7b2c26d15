"""A part of the search: the plans that keep some rows and open or close some depots."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

from lclrp_instances.arrays import Floats, Tour
from lclrp_mip.branch_price.master import Basis
from lclrp_mip.branch_price.pool import Pool
from lclrp_mip.branch_price.relaxation import Steps
from lclrp_mip.branch_price.rows import AnyRow


@dataclass(eq=False)
class Node:
    """No plan of the node costs less than `bound`. `opening` holds the least and most of each y.

    Nor does one without depot g cost less than `by_depot[0, g]`, or one with it `by_depot[1, g]`.
    Children share that table, so it is replaced and never changed.

    `routes`, `basis` and `prices`, one for each customer, are only a place to start from. Its
    master counts costs in `unit`. Pricing takes each type at its one of `steps`; at `tightest`,
    labels still sufficed. Up to `subset_cuts` of that kind may bind. `decided` names the rows that
    `split_on_plan` gave it, and `depth` counts its own turns and those of its ancestors. `promise`
    is the value that its master had on the routes of the heuristic searches, when labels ran out.

    With a `pool`, it stands only for the plans below that pool's ceiling. Those below `floor` have
    been handed to such nodes.
    """

    bound: float
    by_depot: Floats
    rows: list[AnyRow]
    opening: Floats
    routes: dict[Tour, float]
    prices: Floats
    unit: float
    steps: Steps
    tightest: Steps
    most_labels: int
    subset_cuts: int = 0
    may_cut_deeper: bool = True
    decided: frozenset[Hashable] = frozenset()
    depth: int = 0
    promise: float = -math.inf
    basis: Basis | None = None
    pool: Pool | None = None
    floor: float = -math.inf
