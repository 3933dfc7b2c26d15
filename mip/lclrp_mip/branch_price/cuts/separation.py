"""One round of separation. A new family of cuts is a function in this folder, called from here."""

from collections.abc import Collection
from typing import NamedTuple

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.branch_price.cuts.days import day_cuts
from lclrp_mip.branch_price.cuts.fleet import FleetCuts
from lclrp_mip.branch_price.cuts.knapsack import KnapsackCuts
from lclrp_mip.branch_price.cuts.rank1 import rank1_cuts
from lclrp_mip.branch_price.cuts.robust import (
    aggregate_limit_cuts,
    capacity_cuts,
    customer_covers,
    depot_cover,
    linking_cuts,
)
from lclrp_mip.branch_price.cuts.route_load import route_load_cuts
from lclrp_mip.branch_price.cuts.settings import CutSettings
from lclrp_mip.branch_price.cuts.subset_row import subset_row_cuts
from lclrp_mip.branch_price.model.columns import Columns
from lclrp_mip.branch_price.model.rows import AnyRow, SubsetRowCut


class Solution(NamedTuple):
    """The master's solution: the routes in use, their values, the depots' y and the fleets' v."""

    support: Columns
    usage: Floats
    opened: Floats
    fleets: Floats


class Separator:
    """Its methods are in the order in which a node tries them."""

    def __init__(self, arrays: Arrays, settings: CutSettings) -> None:
        self._arrays, self._settings = arrays, settings
        self._knapsacks, self._fleet = KnapsackCuts(arrays, settings), FleetCuts(arrays, settings)

    def location_cuts(self, solution: Solution) -> list[AnyRow]:
        """On depots and on numbers of vehicles. They are few, and serve under any relaxation."""
        arrays, settings, (support, usage, opened, fleets) = self._arrays, self._settings, solution
        return [
            *linking_cuts(arrays, support, usage, opened, settings),
            *depot_cover(arrays, opened, settings),
            *self._knapsacks.in_total(support.counts(usage).sum(axis=0), opened),
            *self._fleet.at_depots(support, usage, opened),
            *day_cuts(arrays, support, usage, fleets, settings),
        ]

    def routing_cuts(self, solution: Solution, relaxed: bool) -> list[AnyRow]:
        """On arcs and loads. `relaxed` says that routes may break some of their limits."""
        arrays, settings, (support, usage, opened, _) = self._arrays, self._settings, solution
        cuts = capacity_cuts(arrays, support, usage, settings) + self._fleet.on_sets(support, usage)
        if relaxed:
            return cuts + aggregate_limit_cuts(arrays, support, usage, settings)
        return cuts + route_load_cuts(arrays, support, usage, opened, settings)

    def cover_cuts(self, solution: Solution) -> list[AnyRow]:
        """For a node whose depots are fixed."""
        support, usage, *_ = solution
        cuts = customer_covers(self._arrays, support, usage, self._settings)
        return cuts + self._knapsacks.by_depot(support.counts(usage))

    def subset_row_cuts(
        self, solution: Solution, known: Collection[SubsetRowCut], room: int, other_cuts: int
    ) -> list[AnyRow]:
        """At most `room`, and none in a round that has found many `other_cuts`."""
        if other_cuts >= self._settings.few_other_cuts:
            return []
        most = min(room, self._settings.cuts_per_round)
        return subset_row_cuts(solution.support, solution.usage, known, most, self._settings)

    def rank1_cuts(self, solution: Solution) -> list[AnyRow]:
        """Only for a node with enumerated routes, since labelling cannot price them."""
        return rank1_cuts(solution.support, solution.usage, self._settings)
