"""When a node's routes are listed, up to what cost, and when the list is shortened."""

import weakref
from dataclasses import replace

import numpy as np

from lclrp_mip.branch_price.branching import depots_settled
from lclrp_mip.branch_price.generation import Generator
from lclrp_mip.branch_price.master import Master, route_count
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pool import Pool, charges
from lclrp_mip.branch_price.rows import AnyRow, RoundingCut, SubsetCut
from lclrp_mip.branch_price.settings import MASTER, POOL
from lclrp_mip.limits import MOST_POOLED_ROUTES


class Pooler:
    def __init__(self, generator: Generator, first_reach: float = POOL.first_reach) -> None:
        self._generator = generator
        # The widest gap, as a multiple of what a customer costs, at which listing is tried.
        self._reach = first_reach
        self._alive: weakref.WeakSet[Pool] = weakref.WeakSet()

    def _has_room(self) -> bool:
        return sum(map(len, self._alive)) + POOL.most_routes <= MOST_POOLED_ROUTES

    def pooled(self, node: Node, master: Master, cutoff: float, in_part: bool) -> list[Node]:
        """A node for the cheapest plans, with a list of their routes. The node keeps the rest.

        Unless `in_part`, these are all plans below the cutoff, or none.
        """
        ready = node.pool is None and not any(node.steps) and depots_settled(node)
        if not ready or master.proof is None or not self._has_room():
            return []
        duals, bound = master.proof
        share = abs(master.value - master.sunk) / len(node.prices)
        reach, ceiling = self._reach * share, cutoff
        if not cutoff - bound < POOL.stretch * reach:
            ceiling = bound + reach
            gain = max(POOL.least_gain * reach, POOL.least_gain_of_gap * (cutoff - node.bound))
            if not (in_part and ceiling - node.bound > gain):
                return []
        listed = self._generator.list_routes(master, node, duals, ceiling - bound)
        tried = (ceiling - bound) / share
        if listed is None:
            self._reach = POOL.retreat * tried
            return []
        pool = Pool(listed, ceiling)
        factor = min((POOL.wanted_routes / max(len(pool), 1)) ** POOL.steering, 1 / POOL.retreat)
        self._reach = tried * factor if factor < 1 else max(self._reach, tried * factor)
        self._alive.add(pool)
        cheap = replace(node, pool=pool, rows=[_in_full(row) for row in node.rows])
        self.shorten(cheap, master)
        node.bound = node.floor = ceiling
        return [cheap]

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
        node.routes = {}
        for part, own in reduced.items():
            node.routes |= pool.tours(part, np.flatnonzero(own < bar))
        if (values < gap).sum() < POOL.shortening * len(pool) and self._has_room():
            kept = {part: pool.listed[part].only(own < gap) for part, own in reduced.items()}
            node.pool = Pool(kept, ceiling)
            self._alive.add(node.pool)


def _in_full(row: AnyRow) -> AnyRow:
    """With no labels to slow down, a subset cut need forget nothing."""
    if not isinstance(row, SubsetCut):
        return row
    return RoundingCut(frozenset((customer, 1) for customer in row.customers), 2)
