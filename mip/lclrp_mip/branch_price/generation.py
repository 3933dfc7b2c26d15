"""Column generation at one node, and the Lagrangian bound that each exact pricing gives."""

import itertools
import math
import queue
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pricing import EFFORTS, EXACT, Effort, Priced, Pricer

Part = tuple[int, int]

_NEW_ROUTES = 300
# Customers' prices stay in a box that widens as they press on it, from this share of their mean.
_FIRST_BOX = 0.08
# Limits on the other duals, in mean prices; the first is for each customer.
_FIRST_LIMIT, _LAST_LIMIT = 20, 1e14
_TAIL = 0.08


class Generator:
    def __init__(self, arrays: Arrays, threads: int, most_labels: int) -> None:
        self.arrays, self.memory = arrays, Memory(arrays)
        self._pool = ThreadPoolExecutor(threads)
        self._pricers: queue.SimpleQueue[Pricer] = queue.SimpleQueue()
        for _ in range(threads):
            self._pricers.put(Pricer(arrays, most_labels))
        out, home = Goods(arrays, False).shortest
        shortest = min(float((out + home)[arrays.usable].min()), 1e300)
        self._cheapest_route = float((arrays.vehicle_cost + arrays.per_distance * shortest).min())

    def converge(
        self,
        master: Master,
        node: Node,
        cutoff: float,
        effort: Effort,
        on_bound: Callable[[], None],
    ) -> None:
        """Add routes until this `effort` finds no more, or the node's bound reaches `cutoff`.

        Only exact pricing raises the bound.
        """
        n = self.arrays.customers
        box = np.full(n, _FIRST_BOX * max(np.abs(node.prices).mean(), master.unit))
        limit = _FIRST_LIMIT * n * master.unit
        while max(limit, box.max()) < _LAST_LIMIT * master.unit:
            floor, ceiling = np.full((2, len(master.rows.rows)), [[-limit], [limit]])
            floor[:n], ceiling[:n] = node.prices - box, node.prices + box
            master.confine(floor, ceiling)
            for step in EFFORTS[: EFFORTS.index(effort) + 1]:
                self._generate(master, node, cutoff, step, on_bound)
                pressing = master.slack > 1e-7
                # While the box is moving, more effort pays only if it is likely to end the node.
                if pressing[:n].any() and master.value < cutoff:
                    break
            node.prices = master.duals[:n]
            hopeless = master.value >= cutoff and effort != EXACT
            if node.bound >= cutoff or hopeless or not pressing.any():
                return
            box = np.where(pressing[:n], 3 * box, box)
            limit *= 1 if pressing[:n].any() else 10

    def _generate(
        self,
        master: Master,
        node: Node,
        cutoff: float,
        effort: Effort,
        on_bound: Callable[[], None],
    ) -> None:
        """A part is a depot with a vehicle type. Most have nothing to add, and are seldom asked."""
        depots, types = np.flatnonzero(node.opening[1]), np.flatnonzero(self.arrays.available)
        everything = list(itertools.product(depots.tolist(), types.tolist()))
        master.solve()
        while node.bound < cutoff:
            results = self._price(master, everything, effort)
            if effort == EXACT:
                least = min((result.least for result in results), default=0.0)
                node.bound = max(node.bound, self._lagrangian(master, node, least, cutoff))
                on_bound()
                # The rest would be of no use to a node that must be split anyway.
                if (
                    master.value - node.bound
                    < _TAIL * (min(cutoff, 1.05 * master.value) - master.value)
                    and not master.is_whole()
                ):
                    return
            parts = self._add(master, everything, results)
            if not parts or node.bound >= cutoff:
                return
            steps = EFFORTS[: EFFORTS.index(effort) + 1]
            while parts:
                for step in steps:
                    if fruitful := self._add(master, parts, self._price(master, parts, step)):
                        break
                if step == effort:
                    parts = fruitful
                elif len(fruitful) < len(parts) / 2:
                    steps = steps[1:]

    def _add(self, master: Master, parts: list[Part], results: list[Priced]) -> list[Part]:
        """Solve again with the new routes, and return the parts that had any."""
        found = {tour: master.goods.cost(tour) for result in results for tour in result.tours}
        if not master.add_routes(found, master.duals, _NEW_ROUTES):
            return []
        master.solve()
        if len(master.tours) > 1500 + 10 * len(master.duals):
            master.shed(500 + 4 * len(master.duals))
            master.solve()
        pairs = zip(parts, results, strict=True)
        return [part for part, result in pairs if result.least < -1e-6 * master.unit]

    def _price(self, master: Master, parts: list[Part], effort: Effort) -> list[Priced]:
        def price(part: Part) -> Priced:
            pricer = self._pricers.get()
            try:
                return pricer.price(
                    master.goods, self.memory, master.rows, master.duals, *part, effort
                )
            finally:
                self._pricers.put(pricer)

        return list(self._pool.map(price, parts))

    def _lagrangian(self, master: Master, node: Node, least: float, cutoff: float) -> float:
        """True for any duals of the right signs, however well the master was solved."""
        arrays, rows, duals = self.arrays, master.rows, master.duals
        used = duals != 0
        terms: Floats = duals[used] * np.where(duals > 0, rows.low, rows.high)[used]
        depot_terms = ((arrays.depot_cost - duals @ rows.opening) * node.opening).min(axis=0)
        # A plan below the cutoff has no more routes than this.
        routes = min(arrays.customers, arrays.available.sum())
        if self._cheapest_route > 0:
            routes = min(
                routes, (cutoff - arrays.depot_cost @ node.opening[0]) / self._cheapest_route
            )
        bound = math.fsum([*terms, *depot_terms, max(routes, 0.0) * least])
        rounding = 1e-13 * float(np.abs(terms).sum())
        return -math.inf if math.isnan(bound) else min(cutoff, bound - rounding)
