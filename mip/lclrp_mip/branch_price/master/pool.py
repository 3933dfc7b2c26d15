"""A pool of enumerated routes. A node that has one is priced by inspection."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Floats, Ints, Tour
from lclrp_mip.branch_price.model.columns import Rows
from lclrp_mip.branch_price.model.subproblem import Subproblem
from lclrp_runtime.jit import Table, entry


class RouteTable(NamedTuple):
    """Each row of `stops` is a route, padded with at least one depot. `co2` is for a cap."""

    stops: Table
    costs: Floats
    co2: Floats | None = None

    def only(self, chosen: Table) -> "RouteTable":
        co2 = None if self.co2 is None else self.co2[chosen]
        return RouteTable(self.stops[chosen], self.costs[chosen], co2)


class Rank1Duals(NamedTuple):
    """The active rank-1 cuts, in compressed sparse form by vertex.

    Vertex j has `weight[e]` in `cut[e]`, for e from `starts[j]` up to `starts[j + 1]`.
    """

    starts: Table
    cut: Table
    weight: Table
    divisor: Table
    penalty: Table


def rank1_duals(rows: Rows, duals: Floats) -> Rank1Duals:
    penalty = -duals[rows.rank1_cuts]
    weights = rows.rank1_weights[penalty > 0].T
    node, cut = np.nonzero(weights)
    starts = np.searchsorted(node, np.arange(len(weights) + 1))
    divisor = rows.divisors[penalty > 0]
    return Rank1Duals(starts, cut.copy(), weights[node, cut], divisor, penalty[penalty > 0])


@dataclass(frozen=True, eq=False)
class RoutePool:
    """Holds every route of each plan of the node that costs less than `ceiling`.

    Plans in which a route has a cheaper order are excepted, since they are never optimal. Under
    a cap on CO2, that order must also emit no more.
    """

    tables: dict[Subproblem, RouteTable]
    ceiling: float

    def __len__(self) -> int:
        return sum(len(routes.costs) for routes in self.tables.values())

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(part.nbytes for own in self.tables.values() for part in own if part is not None)

    def reduced(
        self, subproblem: Subproblem, rows: Rows, duals: Floats, cuts: Rank1Duals, enough: float
    ) -> Floats:
        """A subproblem's reduced costs. Those of `enough` or more are only lower bounds."""
        (stops, costs, co2), sums = self.tables[subproblem], np.zeros(len(cuts.divisor), np.int64)
        reduced = costs.copy() if co2 is None else costs + rows.carbon_price(duals) * co2
        if len(penalties := rows.load_penalties(duals, subproblem[0])):
            loads = rows.goods[stops].sum(axis=1, keepdims=True)
            reduced += np.floor(loads / penalties[:, 0]) @ penalties[:, 1]
        _reduce(stops, rows.arc_duals(duals, *subproblem), cuts, sums, enough, reduced)
        return reduced

    def tours(self, subproblem: Subproblem, chosen: Ints) -> dict[Tour, float]:
        stops, costs, _ = self.tables[subproblem].only(chosen)
        sizes = (stops != stops[:, -1:]).sum(axis=1).tolist()
        routes = zip(stops.tolist(), sizes, costs.tolist(), strict=True)
        return {Tour(*subproblem, tuple(route[:size])): cost for route, size, cost in routes}


@entry
def _reduce(
    stops: Table, arc_duals: Table, cuts: Rank1Duals, sums: Table, enough: float, costs: Table
) -> None:
    depot = len(arc_duals) - 1
    for number in range(len(costs)):
        cost, last, size = costs[number], depot, 0
        while stops[number, size] != depot:
            cost -= arc_duals[last, stops[number, size]]
            last, size = stops[number, size], size + 1
        cost -= arc_duals[last, depot]
        done = 0
        while done < size and cost < enough:
            stop, done = stops[number, done], done + 1
            for at in range(cuts.starts[stop], cuts.starts[stop + 1]):
                cut = cuts.cut[at]
                # No weight reaches its divisor, so a stop adds at most 1 to the coefficient.
                total = sums[cut] + cuts.weight[at]
                full = total >= cuts.divisor[cut]
                sums[cut] = total - full * cuts.divisor[cut]
                cost += full * cuts.penalty[cut]
        for place in range(done):
            stop = stops[number, place]
            for at in range(cuts.starts[stop], cuts.starts[stop + 1]):
                sums[cuts.cut[at]] = 0
        costs[number] = cost
