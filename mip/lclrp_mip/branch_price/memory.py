"""ng-routes (Baldacci, Mingozzi and Roberti, 2011): a path remembers only nearby customers.

What is added later is remembered only on certain legs (Bulhões, Sadykov and Uchoa, 2018).
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from lclrp_instances.arrays import Arrays
from lclrp_mip.branch_price.settings import PRICING
from lclrp_mip.branch_price.timetable import Timetable
from lclrp_mip.counts import volume
from lclrp_mip.limits import MOST_CUSTOMERS_TO_BRANCH
from lclrp_runtime.jit import Table


class Memory:
    """Customer i has bit i mod 64, so no neighbourhood may hold two customers with one bit."""

    def __init__(self, arrays: Arrays, size: int | None = None) -> None:
        n = arrays.customers
        first, self._largest = PRICING.first_neighbourhood, PRICING.largest_neighbourhood
        largest = arrays.capacity[arrays.available > 0].max(initial=0.0)
        if not arrays.timed and n * min(largest, volume(arrays)) > PRICING.long_route * volume(
            arrays
        ):
            first, self._largest = PRICING.long_route_neighbourhoods
        size = first if size is None else size
        self.bits = np.append(np.uint64(1) << (np.arange(n) % 64).astype(np.uint64), np.uint64(0))
        self.near = np.zeros((n + 1, n + 1), bool)
        closeness = np.minimum(arrays.matrix[:n, :n], arrays.matrix[:n, :n].T)
        # A customer whom a path has no time to visit again need not be remembered. Finding
        # those takes all shortest paths, which is too slow for a large zone.
        timed = arrays.timed and n <= MOST_CUSTOMERS_TO_BRANCH
        returns = Timetable(arrays).returns() if timed else np.ones((n, n), bool)
        for i in range(n):
            nearest = np.argsort(closeness[i], kind="stable")
            for other in [i, *nearest[returns[i, nearest]][:size]]:
                self._add(i, other)
        # By origin and destination.
        self.banned: Table = self.near * self.bits
        self.kept: Table = np.ascontiguousarray((csr_array(self.near) @ self.banned.T).T)

    def _add(self, i: int, other: int) -> None:
        if not self.near[i, other % 64 :: 64].any():
            self.near[i, other] = True

    def allows(self, stops: Sequence[int]) -> bool:
        if len(set(stops)) == len(stops):
            return True
        return not any(self._bars(stop, between) for stop, between in _cycles(stops))

    def _bars(self, stop: int, between: list[int]) -> bool:
        bit, legs = self.bits.item(stop), pairwise([stop, *between])
        return all(self.near.item(j, stop) and self.kept.item(i, j) & bit for i, j in legs)

    def forbid_cycles(self, routes: Iterable[Sequence[int]]) -> bool:
        """Remember each cycle's customer on the legs among its stops. False if none could be."""
        # Pricers see from a new table that theirs is out of date.
        before, self.kept = self.kept, self.kept.copy()
        for stops in routes:
            for stop, between in _cycles(stops):
                lacking = self.near[[i for i in between if not self.near[i, stop]]]
                roomy = (lacking.sum(axis=1) < self._largest).all()
                if roomy and not lacking[:, stop % 64 :: 64].any():
                    self.near[between, stop] = True
                    self.kept[np.ix_([stop, *between], [stop, *between])] |= self.bits[stop]
        self.banned = self.near * self.bits
        return bool((self.kept != before).any())


def _cycles(stops: Sequence[int]) -> Iterable[tuple[int, list[int]]]:
    last: dict[int, int] = {}
    for position, stop in enumerate(stops):
        if stop in last:
            yield stop, list(stops[last[stop] + 1 : position])
        last[stop] = position
