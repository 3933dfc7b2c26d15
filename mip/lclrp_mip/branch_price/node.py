"""A node of the branch-and-bound tree."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from lclrp_instances.arrays import Floats, Tour
from lclrp_mip.branch_price.master.lp import Basis, Openings
from lclrp_mip.branch_price.master.pool import RoutePool
from lclrp_mip.branch_price.model.relaxation import Relaxations, RouteModel
from lclrp_mip.branch_price.model.rows import AnyRow, Row
from lclrp_mip.branch_price.model.subproblem import Subproblem

# The rows of a table of bounds by depot: for the plans without the depot, and for those with it.
UNUSED, USED = 0, 1


@dataclass(eq=False)
class Node:
    """The plans that satisfy `rows` and `openings`. None of them costs less than `bound`."""

    rows: list[AnyRow]
    openings: Openings
    bound: float
    # Bounds by `UNUSED` or `USED`, and by depot. Children share the table, so never change it.
    by_depot: Floats

    # The warm start: columns with their costs, and the stability centre of the customers' duals.
    routes: dict[Tour, float]
    centre: Floats
    # The cost that the master counts as 1.
    unit: float

    # How pricing is relaxed now, and the tightest relaxation at which labels have not run out.
    relaxations: Relaxations
    tightest: Relaxations
    most_labels: int
    # The master's value after heuristic pricing, when exact pricing last ran out of labels.
    value_at_overflow: float = -math.inf

    # How many subset-row cuts may be active, and whether that allowance may still grow.
    cut_allowance: int = 0
    may_raise_allowance: bool = True

    # With a pool, the node holds only the plans below the pool's ceiling.
    pool: RoutePool | None = None
    # The plans that cost less than this were handed to a node with a pool.
    enumerated_below: float = -math.inf

    basis: Basis | None = None
    # The keys of the no-good rows among `rows`, so that none is added twice.
    no_goods: frozenset[Hashable] = frozenset()
    # How often it and its ancestors were processed.
    depth: int = 0
    # The way from the root, for a proof's file: each side that was taken, and the openings after.
    branches: tuple[tuple[Row, Openings], ...] = ()

    def child(self, side: Row, openings: Openings | None = None) -> "Node":
        """The master needs no row for a side that amounts to these `openings`."""
        rows, openings = self.rows if openings else [*self.rows, side], openings or self.openings
        branches = *self.branches, (side, openings)
        return replace(self, rows=rows, openings=openings, branches=branches)

    @property
    def depots_fixed(self) -> bool:
        return not self.openings.free.any()

    def subproblems(self, model: RouteModel) -> list[Subproblem]:
        """Those whose depot may open and that can serve some customer."""
        serving = model.servable.any(axis=2) & (self.openings.high[:, None] > 0)
        return [Subproblem(*pair) for pair in np.argwhere(serving).tolist()]
