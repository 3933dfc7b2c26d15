"""When a node's routes are enumerated, below what cost, and when its pool is reduced.

Enumeration splits a node on cost. One child has a pool and holds the plans below a ceiling. The
other holds the rest, and so has the ceiling as its bound.
"""

import threading
import weakref
from dataclasses import replace

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.branch_price.enumeration.paths import enumerate_routes
from lclrp_mip.branch_price.enumeration.settings import EnumerationSettings
from lclrp_mip.branch_price.master.lp import DualBound, Master
from lclrp_mip.branch_price.master.pool import RoutePool, RouteTable, rank1_duals
from lclrp_mip.branch_price.model.rows import AnyRow, Rank1Cut, SubsetRowCut
from lclrp_mip.branch_price.model.subproblem import Subproblem
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pricing.parallel import Pricing
from lclrp_mip.counts import ROOM, last_time
from lclrp_mip.fields import BRANCH_PRICE

# The number of routes within a gap grows about as its seventh power.
_GROWTH_EXPONENT = 0.14
# A pool is copied once less than this share of it is left. Until then, nodes share it.
_COPY_BELOW = 0.8
# Bytes of one pool, and of those of all open nodes.
_MOST_BYTES = 30_000_000
_MOST_BYTES_IN_ALL = 600_000_000
# Nothing is enumerated if `ROOM` widens latest times by more than this share of a typical arc.
_MOST_WIDENING = 1e-4


class Enumerator:
    def __init__(self, pricing: Pricing, settings: EnumerationSettings) -> None:
        self._pricing, self._settings = pricing, settings
        self._threshold = settings.first_threshold
        self._pools: weakref.WeakSet[RoutePool] = weakref.WeakSet()
        # Enumeration keeps only the cheapest order of a route's stops. Under a field that pricing
        # relaxes, that order may be invalid and a dearer one needed.
        exact = not BRANCH_PRICE.relaxed(pricing.arrays.instance)
        self._enabled = exact and _widening_is_negligible(pricing.arrays)
        self._has_enumerated = False

    def disable(self) -> bool:
        """Do without enumeration. False if it is too late, because a pool has been made."""
        self._enabled &= self._has_enumerated
        return not self._has_enumerated

    def split_at_cutoff(self, node: Node, master: Master, cutoff: float) -> list[Node]:
        """Empty unless the routes of all plans below the cutoff can be enumerated."""
        if (dual := master.dual_bound) is None:
            return []
        widest = self._threshold * _per_customer(master)
        return self._split(node, master, dual, cutoff) if cutoff - dual.bound < widest else []

    def split_below_cutoff(
        self, node: Node, master: Master, cutoff: float, by_branching: float
    ) -> list[Node]:
        """The node as it is, unless a lower ceiling would lift its bound well above branching."""
        if (dual := master.dual_bound) is None:
            return [node]
        gap = self._threshold * _per_customer(master)
        ceiling = min(dual.bound + gap, cutoff)
        worth = ceiling - max(node.bound, by_branching) > self._settings.least_gain * gap
        return (worth and self._split(node, master, dual, ceiling)) or [node]

    def reduce_pool(self, node: Node, master: Master) -> None:
        """Drop routes by reduced-cost fixing, and make the best of the rest the node's columns."""
        if (pool := node.pool) is None or master.dual_bound is None:
            return
        duals, bound = master.dual_bound
        cuts, gap = rank1_duals(master.rows, duals), pool.ceiling - bound
        reduced = {each: pool.reduced(each, master.rows, duals, cuts, gap) for each in pool.tables}
        values = np.concatenate([*reduced.values(), [gap]])
        most = min(master.inherited_count(len(node.rows)), len(values) - 1)
        bar = min(gap, np.partition(values, most)[most])
        # Open nodes that share the very same route objects take far less memory.
        known, node.routes = {tour: tour for tour in master.tours}, {}
        for subproblem, own in reduced.items():
            best = pool.tours(subproblem, np.flatnonzero(own < bar))
            node.routes |= {known.get(tour, tour): cost for tour, cost in best.items()}
        if (values < gap).sum() < _COPY_BELOW * len(pool) and self._has_room():
            kept = {each: pool.tables[each].only(own < gap) for each, own in reduced.items()}
            node.pool = RoutePool(kept, pool.ceiling)
            self._pools.add(node.pool)

    def _has_room(self) -> bool:
        return sum(pool.size for pool in self._pools) + _MOST_BYTES <= _MOST_BYTES_IN_ALL

    def _split(self, node: Node, master: Master, dual: DualBound, ceiling: float) -> list[Node]:
        """The node of the plans below the ceiling, and that of the others. Empty if it fails."""
        ready = node.pool is None and not any(node.relaxations) and node.depots_fixed
        if not (ready and self._enabled and self._has_room()):
            return []
        settings, gap = self._settings, ceiling - dual.bound
        tables, tried = self._enumerate(node, master, dual.duals, gap), gap / _per_customer(master)
        if tables is None:
            self._threshold = settings.retreat * tried
            return []
        pool, self._has_enumerated = RoutePool(tables, ceiling), True
        factor = (settings.wanted_routes / max(len(pool), 1)) ** _GROWTH_EXPONENT
        moved = tried * min(factor, settings.advance)
        self._threshold = moved if factor < 1 else max(self._threshold, moved)
        self._pools.add(pool)
        below = replace(node, pool=pool, rows=[_with_full_memory(row) for row in node.rows])
        self.reduce_pool(below, master)
        return [below, replace(node, bound=ceiling, enumerated_below=ceiling)]

    def _enumerate(
        self, node: Node, master: Master, duals: Floats, gap: float
    ) -> dict[Subproblem, RouteTable] | None:
        """Each subproblem's routes of reduced cost below `gap`, or None if they are too many."""
        pricing, failed = self._pricing, threading.Event()
        tables: dict[Subproblem, RouteTable] = {}

        def add(subproblem: Subproblem) -> None:
            with pricing.pricers.lent() as pricer:
                if failed.is_set():
                    return
                problem = pricing.problem(master.model, master.rows, duals, subproblem)
                own = enumerate_routes(pricer, problem, gap)
            if own is not None:
                tables[subproblem] = own
            if own is None or RoutePool(dict(tables), 0.0).size > _MOST_BYTES:
                failed.set()

        list(pricing.threads.map(add, pricing.largest_first(node.subproblems(master.model))))
        return None if failed.is_set() else dict(sorted(tables.items()))


def _widening_is_negligible(arrays: Arrays) -> bool:
    """Times such as seconds since 1970 are widened by enough to change the best order of stops."""
    if not arrays.timed:
        return True
    deadlines = arrays.latest, arrays.shift_end, arrays.windows[:, :-1]
    has_deadlines = any(np.isfinite(each).any() for each in deadlines)
    legs, clock = arrays.travel_times / arrays.speed_factor.max(), last_time(arrays) * has_deadlines
    legs = legs[(legs > 0) & (legs < np.inf)]
    return not len(legs) or bool((ROOM - 1) * clock < _MOST_WIDENING * np.median(legs))


def _per_customer(master: Master) -> float:
    return abs(master.value - master.fixed_cost) / master.arrays.customers or master.unit


def _with_full_memory(row: AnyRow) -> AnyRow:
    """Inspection has no labels to slow down, so a subset-row cut can have full memory."""
    if not isinstance(row, SubsetRowCut):
        return row
    return Rank1Cut(frozenset((customer, 1) for customer in row.customers), 2)
