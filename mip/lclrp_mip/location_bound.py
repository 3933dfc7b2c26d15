"""A bound at any size, from shares of cost that add up to at most the cost of any route.

With those as assignment costs, what is left is a capacitated facility-location problem.
"""

import math
from collections.abc import Iterator

import numpy as np

from lclrp_instances.arrays import Arrays
from lclrp_mip.location import Bounds, Costs, Location, least_shares
from lclrp_mip.shares import Shares

METHOD = "facility-location relaxation"

# The weights of the radial bound on a route's length (its customers' round trips) against that from
# their shortest legs. The first suits short routes, the last long ones, so each is tried.
_RADIAL_SHARES = (1.0, 0.5, 0.0)


def location_bounds(arrays: Arrays) -> Iterator[Bounds]:
    """Ever higher bounds, from the shares that geometry gives."""
    forced = float(arrays.depot_cost[arrays.forced_open].sum())
    best = Bounds(forced, np.full((2, arrays.depots), forced))
    yield best
    shares, location = Shares(arrays), Location(arrays)
    for radial in _RADIAL_SHARES:
        costs = Costs(shares.table(radial), arrays.depot_cost)
        if np.isinf(least_shares(arrays, costs.shares)).any():
            yield Bounds(math.inf, best.by_depot)
            return
        for relaxed in location.ascent(costs):
            risen, best = relaxed.value > best.value, best.joined(location.bounds(relaxed))
            if risen:
                yield best
    yield best
