"""Many routes in two flat arrays, as the master at scale holds them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Flags, Floats, Ints
from lclrp_runtime.jit import Table
from lclrp_runtime.records import layout, table

# `value` is the route's in the master.
ROUTE = layout(f8="cost value", i4="stops depot vehicle")
# A route's deficit is shared in proportion to its customers' goods plus this share of the mean.
_EVEN_SHARE = 0.5


class Routes(NamedTuple):
    """`stops` has those of all routes, one route after another."""

    route: Table
    stops: Ints

    @property
    def _starts(self) -> Ints:
        starts: Ints = self.route["stops"].cumsum() - self.route["stops"]
        return starts

    def sums(self, by_stop: Table) -> Table:
        return np.add.reduceat(by_stop, self._starts)

    def each_stop(self, field: str) -> Table:
        return np.repeat(self.route[field], self.route["stops"])

    def only(self, kept: Flags) -> "Routes":
        return Routes(self.route[kept], self.stops[np.repeat(kept, self.route["stops"])])

    def are_elementary(self) -> Flags:
        owners = np.repeat(np.arange(len(self.route)), self.route["stops"])
        repeats = np.diff(self.stops[np.lexsort((self.stops, owners))]) == 0
        return ~np.isin(np.arange(len(self.route)), owners[1:][repeats & (np.diff(owners) == 0)])

    def peak_loads(self, arrays: Arrays) -> Floats:
        gains = (arrays.pickup - arrays.delivery)[self.stops]
        gained = gains.cumsum()
        highest = np.maximum.reduceat(gained, self._starts) - (gained - gains)[self._starts]
        peaks: Floats = self.sums(arrays.delivery[self.stops]) + np.maximum(highest, 0.0)
        return peaks

    def deficits(self, reduced: Floats, weights: Floats, places: Ints, size: int) -> Floats:
        """By the stops' `places`: the largest share of a negative reduced cost that falls there."""
        sizes, lost = weights[self.stops] + _EVEN_SHARE, np.zeros(size)
        rates = np.repeat(-reduced / self.sums(sizes), self.route["stops"])
        np.maximum.at(lost, places, rates * sizes)
        return lost


def joined(parts: Sequence[Routes]) -> Routes:
    route = np.concatenate([table(ROUTE, 0), *(part.route for part in parts)])
    return Routes(route, np.concatenate([np.zeros(0, np.int64), *(part.stops for part in parts)]))
