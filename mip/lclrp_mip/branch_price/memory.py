"""ng-routes (Baldacci, Mingozzi and Roberti, 2011): a path remembers only nearby customers."""

from collections.abc import Iterable, Sequence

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
        self._update()

    def _add(self, i: int, other: int) -> None:
        if not self.near[i, other % 64 :: 64].any():
            self.near[i, other] = True

    def _update(self) -> None:
        held = self.near * self.bits
        self.kept: Table = np.ascontiguousarray((csr_array(self.near) @ held.T).T)
        # By origin and destination.
        self.banned: Table = held

    def allows(self, stops: Sequence[int]) -> bool:
        if len(set(stops)) == len(stops):
            return True
        return not any(self.near[between, stop].all() for stop, between in _cycles(stops))

    def forbid_cycles(self, routes: Iterable[Sequence[int]]) -> bool:
        """Widen neighbourhoods against these routes' cycles. False if none could be."""
        before = self.near.sum()
        for stops in routes:
            for stop, between in _cycles(stops):
                lacking = [i for i in between if not self.near[i, stop]]
                if (self.near[lacking].sum(axis=1) < self._largest).all():
                    for i in lacking:
                        self._add(i, stop)
        self._update()
        return bool(self.near.sum() > before)


def _cycles(stops: Sequence[int]) -> Iterable[tuple[int, list[int]]]:
    last: dict[int, int] = {}
    for position, stop in enumerate(stops):
        if stop in last:
            yield stop, list(stops[last[stop] + 1 : position])
        last[stop] = position
