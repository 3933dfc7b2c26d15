"""The tuning of column generation. Any values give valid bounds."""

from typing import NamedTuple


class ColumnGenerationSettings(NamedTuple):
    # Half the width of the box around each customer's dual, as a share of the mean dual. A narrow
    # box keeps duals from oscillating. It is multiplied by `box_growth` where a dual reaches it.
    first_box: float = 0.08
    box_growth: float = 3
    # Early termination: a node's bound may stay below the master's value by this share of the
    # tree's gap, since the last rounds gain little. That is the tolerance.
    tail: float = 0.1
    # The share once the depots are fixed, when branching gains less.
    fixed_depots_tail: float = 0.04
    # In the tolerance, the gap counts as at most this share of the master's value.
    widest_gap: float = 0.05
    # Shares of the tolerance. Duals are lowered by the first, which hides routes that barely help.
    # A round that gains less than the second counts as no progress.
    discount: float = 0.3
    stall: float = 0.1
    # Where the master's value is above the target, duals are lowered by this share of the surplus:
    # the bound still reaches the target, and pricing has fewer labels.
    surplus_discount: float = 0.9
    # Routes taken from one subproblem in a round of pricing by inspection.
    inspected_routes: int = 60
    # That bound is often the higher, but no duals prove it, so a proof's file cannot hold it.
    corrects_by_join: bool = True
