"""ng-routes (Baldacci, Mingozzi and Roberti, 2011), with neighbourhoods that grow dynamically.

Customers that are added later are remembered only on some arcs (Bulhões, Sadykov and Uchoa, 2018).
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_mip.branch_price.model.timetable import Timetable
from lclrp_mip.counts import total_weight
from lclrp_mip.limits import MOST_CUSTOMERS_TO_BRANCH
from lclrp_runtime.jit import Table


class NgNeighbourhoods:
    """`near[i, j]` says that j is in the neighbourhood of i.

    A memory is one word, in which customer i has bit i mod 64. So no neighbourhood may hold two
    customers with the same bit.
    """

    def __init__(self, arrays: Arrays, size: int, largest: int = 0) -> None:
        """`forbid_cycles` lets a neighbourhood grow from `size` up to `largest` customers."""
        n, self._largest = arrays.customers, largest
        self.bits = np.append(np.uint64(1) << (np.arange(n) % 64).astype(np.uint64), np.uint64(0))
        self.near = np.zeros((n + 1, n + 1), bool)
        closeness = np.minimum(arrays.matrix[:n, :n], arrays.matrix[:n, :n].T)
        # A customer whom a path has no time to visit again need not be remembered. Finding
        # those takes all shortest paths, which is too slow for a large zone.
        timed = arrays.timed and n <= MOST_CUSTOMERS_TO_BRANCH
        if timed:
            closeness = np.where(Timetable(arrays).can_cycle(), closeness, np.nan)
        own, taken = np.arange(n), np.zeros((n, 64), bool)
        for others in (own, *_nearest(closeness, size).T):
            joins = ~taken[own, others % 64] & ~np.isnan(closeness[own, others]) | (others == own)
            self.near[own[joins], others[joins]] = taken[own[joins], others[joins] % 64] = True
        # By tail and head: the bit that forbids the arc, and the bits that survive it.
        self.banned: Table = self.near * self.bits
        self.kept: Table = np.ascontiguousarray((csr_array(self.near) @ self.banned.T).T)

    def allows(self, stops: Sequence[int]) -> bool:
        if len(set(stops)) == len(stops):
            return True
        return not any(self._bars(stop, between) for stop, between in _cycles(stops))

    def _bars(self, stop: int, between: list[int]) -> bool:
        bit, legs = self.bits.item(stop), pairwise([stop, *between])
        return all(self.near.item(j, stop) and self.kept.item(i, j) & bit for i, j in legs)

    def forbid_cycles(self, routes: Iterable[Sequence[int]]) -> bool:
        """Remember each cycle's customer on the arcs among its stops. False if nothing grew."""
        # A new array tells the pricers that their copies are out of date.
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


def has_long_routes(arrays: Arrays, stops: int) -> bool:
    """Whether the largest vehicle holds over so many average customers, with no limit on time."""
    largest, goods = arrays.capacity[arrays.available > 0].max(initial=0.0), total_weight(arrays)
    return bool(not arrays.timed and arrays.customers * min(largest, goods) > stops * goods)


def _nearest(closeness: Floats, count: int) -> Ints:
    """So many of each row, in order and with NaN last. Sorting whole rows would be slow."""
    count = min(count, len(closeness))
    if not count:
        return np.zeros((len(closeness), 0), np.int64)
    furthest = np.partition(closeness, count - 1, axis=1)[:, [count - 1]]
    rows, columns = np.nonzero((closeness <= furthest) | np.isnan(furthest))
    ranked = columns[np.lexsort((closeness[rows, columns], rows))]
    nearest: Ints = ranked[np.searchsorted(rows, range(len(closeness)))[:, None] + np.arange(count)]
    return nearest


def _cycles(stops: Sequence[int]) -> Iterable[tuple[int, list[int]]]:
    last: dict[int, int] = {}
    for position, stop in enumerate(stops):
        if stop in last:
            yield stop, list(stops[last[stop] + 1 : position])
        last[stop] = position
