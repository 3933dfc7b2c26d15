"""When a node's routes are listed, up to what cost, and when the list is shortened."""

import weakref
from dataclasses import replace

import numpy as np

from lclrp_instances.arrays import Arrays
from lclrp_mip.branch_price.branching import depots_settled
from lclrp_mip.branch_price.generation import Generator
from lclrp_mip.branch_price.master import Master, Proof, route_count
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pool import Pool, charges
from lclrp_mip.branch_price.rows import AnyRow, RoundingCut, SubsetCut
from lclrp_mip.branch_price.settings import MASTER, POOL
from lclrp_mip.counts import ROOM
from lclrp_mip.limits import MOST_POOLED_BYTES


class Pooler:
    def __init__(self, generator: Generator, first_reach: float = POOL.first_reach) -> None:
        self._generator = generator
        # The widest gap, as a multiple of what a customer costs, at which listing is tried.
        self._reach = first_reach
        self._alive: weakref.WeakSet[Pool] = weakref.WeakSet()
        self._allowed, self._has_listed = _has_sharp_clock(generator.arrays), False

    def forgo(self) -> bool:
        """Do without lists from now on. False if it is too late for that."""
        self._allowed &= self._has_listed
        return not self._has_listed

    def _has_room(self) -> bool:
        return sum(pool.size for pool in self._alive) + POOL.most_bytes <= MOST_POOLED_BYTES

    def split_at_cutoff(self, node: Node, master: Master, cutoff: float) -> list[Node]:
        """Empty unless the routes of all plans below the cutoff can be listed."""
        if master.proof is None:
            return []
        near = cutoff - master.proof.bound < POOL.stretch * self._reach * _share(master)
        return self._split(node, master, master.proof, cutoff) if near else []

    def split_within_reach(
        self, node: Node, master: Master, cutoff: float, by_branching: float
    ) -> list[Node]:
        """The node as it is, unless a list would lift its bound well above what branching may."""
        if master.proof is None:
            return [node]
        reach = self._reach * _share(master)
        ceiling = min(master.proof.bound + reach, cutoff)
        gain = max(POOL.least_gain * reach, POOL.least_gain_of_gap * (cutoff - node.bound))
        worth = ceiling - max(node.bound, by_branching) > gain
        return (worth and self._split(node, master, master.proof, ceiling)) or [node]

    def _split(self, node: Node, master: Master, proof: Proof, ceiling: float) -> list[Node]:
        """The plans below the ceiling, with a list of their routes, and then the others."""
        ready = node.pool is None and not any(node.steps) and depots_settled(node)
        if not (ready and self._allowed and self._has_room()):
            return []
        listed = self._generator.list_routes(master, node, proof.duals, ceiling - proof.bound)
        tried = (ceiling - proof.bound) / _share(master)
        if listed is None:
            self._reach = POOL.retreat * tried
            return []
        pool, self._has_listed = Pool(listed, ceiling), True
        factor = min((POOL.wanted_routes / max(len(pool), 1)) ** POOL.steering, POOL.advance)
        self._reach = tried * factor if factor < 1 else max(self._reach, tried * factor)
        self._alive.add(pool)
        cheap = replace(node, pool=pool, rows=[_in_full(row) for row in node.rows])
        self.shorten(cheap, master)
        return [cheap, replace(node, bound=ceiling, floor=ceiling)]

    def shorten(self, node: Node, master: Master) -> None:
        """Drop the routes that the latest duals rule out, and start from the best of the rest."""
        if (pool := node.pool) is None or master.proof is None:
            return
        (duals, bound), ceiling = master.proof, pool.ceiling
        cuts, gap = charges(master.rows, duals), ceiling - bound
        reduced = {part: pool.reduced(part, master.rows, duals, cuts, gap) for part in pool.listed}
        values = np.concatenate([*reduced.values(), [gap]])
        most = min(route_count(MASTER.inherited, len(node.rows)), len(values) - 1)
        bar = min(gap, np.partition(values, most)[most])
        # Open nodes that share their routes take far less memory.
        known, node.routes = {tour: tour for tour in master.tours}, {}
        for part, own in reduced.items():
            best = pool.tours(part, np.flatnonzero(own < bar))
            node.routes |= {known.get(tour, tour): cost for tour, cost in best.items()}
        if (values < gap).sum() < POOL.shortening * len(pool) and self._has_room():
            kept = {part: pool.listed[part].only(own < gap) for part, own in reduced.items()}
            node.pool = Pool(kept, ceiling)
            self._alive.add(node.pool)


def _has_sharp_clock(arrays: Arrays) -> bool:
    """Times such as seconds since 1970 are widened by enough to change the best order of stops."""
    if not arrays.timed:
        return True
    legs, clock = arrays.travel_times, arrays.latest[np.isfinite(arrays.latest)].max(initial=0.0)
    legs = legs[(legs > 0) & (legs < np.inf)]
    return not len(legs) or bool((ROOM - 1) * clock < POOL.blur * np.median(legs))


def _share(master: Master) -> float:
    """What a customer costs."""
    return abs(master.value - master.sunk) / master.arrays.customers or master.unit


def _in_full(row: AnyRow) -> AnyRow:
    """With no labels to slow down, a subset cut need forget nothing."""
    if not isinstance(row, SubsetCut):
        return row
    return RoundingCut(frozenset((customer, 1) for customer in row.customers), 2)
