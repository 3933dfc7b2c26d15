"""A node's routes once they are all listed. Pricing then only looks through the list."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Floats, Ints, Tour
from lclrp_mip.branch_price.columns import Rows
from lclrp_mip.branch_price.enumeration import Listed
from lclrp_runtime.jit import Table, entry

# A depot and a vehicle type.
Part = tuple[int, int]


class Charges(NamedTuple):
    """The binding rounding cuts. Node j has `weight[e]` in `cut[e]`, for e from `starts[j]` on."""

    starts: Table
    cut: Table
    weight: Table
    divisor: Table
    penalty: Table


def charges(rows: Rows, duals: Floats) -> Charges:
    penalty = -duals[rows.rounding_cuts]
    weights = rows.rounding_weights[penalty > 0].T
    node, cut = np.nonzero(weights)
    starts = np.searchsorted(node, np.arange(len(weights) + 1))
    divisor = rows.divisors[penalty > 0]
    return Charges(starts, cut.copy(), weights[node, cut], divisor, penalty[penalty > 0])


@dataclass(frozen=True, eq=False)
class Pool:
    """Each plan of the node that costs less than `ceiling` has only these routes.

    That is, unless one of its routes has a cheaper order: see docs/branch-and-price.md.
    """

    listed: dict[Part, Listed]
    ceiling: float

    def __len__(self) -> int:
        return sum(len(routes.costs) for routes in self.listed.values())

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(stops.nbytes + costs.nbytes for stops, costs in self.listed.values())

    def reduced(
        self, part: Part, rows: Rows, duals: Floats, cuts: Charges, enough: float
    ) -> Floats:
        """The reduced costs of a part's routes. One that is `enough` or more may be too low."""
        stops, costs = self.listed[part]
        reduced, sums = costs.copy(), np.zeros(len(cuts.divisor), np.int64)
        _reduce(stops, rows.paid(duals, *part), cuts, sums, enough, reduced)
        return reduced

    def tours(self, part: Part, chosen: Ints) -> dict[Tour, float]:
        stops, costs = self.listed[part].only(chosen)
        sizes = (stops != stops[:, -1:]).sum(axis=1).tolist()
        routes = zip(stops.tolist(), sizes, costs.tolist(), strict=True)
        return {Tour(*part, tuple(route[:size])): cost for route, size, cost in routes}


@entry
def _reduce(
    stops: Table, paid: Table, cuts: Charges, sums: Table, enough: float, costs: Table
) -> None:
    depot = len(paid) - 1
    for number in range(len(costs)):
        cost, last, size = costs[number], depot, 0
        while stops[number, size] != depot:
            cost -= paid[last, stops[number, size]]
            last, size = stops[number, size], size + 1
        cost -= paid[last, depot]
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
