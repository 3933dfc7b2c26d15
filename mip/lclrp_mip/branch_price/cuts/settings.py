"""The tuning of separation. Any values give valid cuts."""

from typing import NamedTuple


class CutSettings(NamedTuple):
    # The least violation of a cut, in routes or depots. Less hardly moves the bound.
    depot_violation: float = 0.02
    fleet_violation: float = 0.03
    rank1_violation: float = 0.05
    subset_row_violation: float = 0.08
    route_load_violation: float = 0.03
    customer_cover_violation: float = 0.1
    # The same as a share of one vehicle's limit, and of the fleet or depots that the goods need.
    aggregate_violation: float = 0.005
    knapsack_violation: float = 0.002
    # Cuts in one round, which keeps the master small: capacity or subset-row cuts, and fleet cuts.
    cuts_per_round: int = 20
    fleet_cuts: int = 15
    # The share of their customers that two fleet cuts of one round may have in common.
    fleet_overlap: float = 0.8
    # Linking cuts for each depot in one round; or one for so many customers, if that is more.
    linking_cuts: int = 10
    customers_per_linking_cut: int = 8
    # Pricing by inspection is not slowed by cuts, so it takes more rank-1 cuts.
    rank1_cuts: int = 60
    # Cuts of one round that may share a customer. More would cut off the same routes.
    subset_row_cuts_per_customer: int = 2
    rank1_cuts_per_customer: int = 5
    # A route load cut divides the load of some route in use into at most so many steps.
    most_load_steps: int = 6
    # Subset-row cuts slow pricing down, so they wait for a round with fewer other cuts than this.
    few_other_cuts: int = 5
    # In vehicles. Any excess at all may call for one more, so this is small.
    day_violation: float = 1e-3
