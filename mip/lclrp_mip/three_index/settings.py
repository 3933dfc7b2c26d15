"""Tuning and tolerances of the three-index model and of its solution by HiGHS.

HiGHS sees a scaled copy of the model. A "cost unit" is the money that counts as 1 there, and a
"scaled" number is one of that copy, where columns and rows are of size 1.
"""

from typing import NamedTuple

from lclrp_instances.instance import TOLERANCE
from lclrp_instances.plan import OPTIMAL_GAP


class ModelSettings(NamedTuple):
    # Bytes for one x[i, j, k] with its flows and rows: Pyomo's objects and HiGHS's copy of them.
    bytes_per_arc: int = 8_000
    # Bytes. A model that needs more is far beyond what HiGHS could solve.
    most_bytes: int = 8 * 2**30
    # A share of the largest load. Lighter goods are lost in HiGHS's tolerance, so their flow does
    # not rule out a cycle that misses the depots. Such customers are counted by `to_visit`.
    light_share: float = 1e-3
    # A share of a deadline, added to it because the verifier adds up times in another order. It
    # covers the rounding of several hundred stops.
    clock_rounding: float = 1e-13

    # A share of the sizes of a sum's terms: its floating-point error, with room to spare.
    rounding: float = 1e-14
    # Passes that narrow the columns' bounds. Each follows implications one row further, and
    # stopping early only leaves the bounds wider.
    narrowing_passes: int = 8
    # A share of a bound. Once no bound moves by more, another pass would not change the scaling.
    settled_share: float = 1e-3
    # A whole-number column's bound within this of a whole number is rounded to it, not past it.
    whole_tolerance: float = 1e-9
    # A factor. A binary's coefficient is shrunk if it is so many times what it takes to switch its
    # row off. HiGHS copes with less.
    oversize: float = 100

    # Scaled. HiGHS's tolerance for rows and whole numbers: a tenth of its default, and still a
    # hundred times the verifier's.
    feasibility: float = 1e-7
    # A share of that tolerance. A row needs no widening for an error below it.
    negligible_share: float = 0.1
    # Scaled. HiGHS sees no smaller coefficient. This is a hundred times its tolerance.
    smallest_coefficient: float = 1e-5
    # Scaled. A user's row may have coefficients up to this, so that more of its small ones stay.
    largest_added_coefficient: float = 100.0
    # A share of a row's largest coefficient. Presolve has been wrong on rows with smaller ones.
    presolvable_share: float = 1e-4
    # The same kind of share. Terms between this and the one above have misled HiGHS even without
    # presolve, so such a program is solved twice. Smaller ones are only the verifier's tolerance.
    delicate_share: float = 4 * TOLERANCE
    # Scaled. Larger bounds are left out, since rounding in sums of that size exceeds the tolerance.
    farthest_bound: float = 1e9
    # Scaled. A bound derived from the rows is widened by this, far more than the tolerance, so
    # that the rows and not that bound decide a column's value.
    bound_setback: float = 1e-3

    # Cost units. Until a plan is known, a typical cheapest arc into a site costs so many.
    units_per_arc: float = 100
    # Cost units. The best plan costs between so many: HiGHS's gap is then negligible beside it,
    # and rounding is negligible beside that gap.
    fewest_units: float = 1e2
    most_units: float = 1e6
    # Cost units. A smaller bound shows that the unit is too coarse, and has been too high.
    least_trusted_bound: float = 10.0
    # Cost units. HiGHS overlooks smaller costs, so they are set to 0.
    least_cost: float = 1e-6
    # Cost units. Larger costs are capped at this, which is still ten times the best plan's.
    largest_cost: float = 1e7
    # Cost units. HiGHS stops when its bound is this close to its solution.
    highs_gap: float = 1e-6
    # Cost units. Each bound of HiGHS's is lowered by at least this, well above its gap.
    least_doubt: float = 20 * 1e-6
    # A share of the largest cost of a whole-number column, taken off instead if it is more.
    # Bounds have been too high by 7e-9 of that cost.
    doubt_share: float = 5e-8

    # A share of the best plan's cost. The search ends at this gap, well within that of `optimal`.
    closed_gap: float = OPTIMAL_GAP / 2
    # Relaxations solved before the search gives up. Ordinary numbers need one.
    most_rounds: int = 200
    # Rounds of capacity cuts before branching, and cuts in each. Both keep the relaxation small.
    cut_rounds: int = 30
    cuts_per_round: int = 20
    # Trial branchings on a column before HiGHS trusts its estimate. The relaxation is slow to
    # solve, so more nodes pay better than more work at each.
    trial_branchings: int = 2
    # A share of a full load. Lighter goods get a flow of their own from the second round on: in
    # the common flow they would be too near `smallest_coefficient` for their fuel to count.
    tier_share: float = 1e-4


SETTINGS = ModelSettings()
