"""Column generation at one node, and the Lagrangian bound that each exact pricing gives."""

import math
import queue
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pricing import EFFORTS, EXACT, Effort, Priced, Pricer

_NEW_ROUTES = 150
# The box around the customers' prices starts at this share of their mean (du Merle and others, 1999).
_FIRST_BOX = 0.08


class Generator:
    def __init__(self, arrays: Arrays, threads: int, most_labels: int) -> None:
        self.arrays, self.memory = arrays, Memory(arrays)
        self._pool = ThreadPoolExecutor(threads)
        self._pricers: queue.SimpleQueue[Pricer] = queue.SimpleQueue()
        for _ in range(threads):
            self._pricers.put(Pricer(most_labels))
        out, home = Goods(arrays, False).shortest
        shortest = min(float((out + home)[arrays.usable].min()), 1e300)
        self._cheapest_route = float((arrays.vehicle_cost + arrays.per_distance * shortest).min())

    def converge(
        self, master: Master, node: Node, cutoff: float, exactly: bool, on_bound: Callable[[], None]
    ) -> None:
        """Add routes until none improves the master, or the node's bound reaches `cutoff`.

        Only when asked to go on `exactly` does it raise the bound.
        """
        n = self.arrays.customers
        box = np.full(n, _FIRST_BOX * max(np.abs(node.prices).mean(), master.unit))
        limit = float(master.ceiling[-1])
        while True:
            floor, ceiling = np.full((2, len(master.floor)), [[-limit], [limit]])
            floor[:n], ceiling[:n] = node.prices - box, node.prices + box
            master.confine(floor, ceiling)
            self._generate(master, node, cutoff, EFFORTS[:-1])
            pressing = master.slack > 1e-7
            # The first bound need not wait for the box to settle if it is likely to end the node.
            if (exactly and not pressing[:n].any()) or master.value >= cutoff:
                self._generate(master, node, cutoff, EFFORTS, on_bound)
                pressing = master.slack > 1e-7
            node.prices = master.duals[:n]
            if node.bound >= cutoff or not pressing.any() or limit > 1e14 * master.unit:
                return
            box = np.where(pressing[:n], 2 * box, box)
            if not pressing[:n].any():
                limit *= 10
            if box.max() > 1e14 * master.unit:
                return

    def _generate(
        self,
        master: Master,
        node: Node,
        cutoff: float,
        efforts: tuple[Effort, ...],
        on_bound: Callable[[], None] = lambda: None,
    ) -> None:
        depots = np.flatnonzero(node.opening[1]).tolist()
        everything = [
            (g, k) for g in depots for k in np.flatnonzero(self.arrays.available).tolist()
        ]
        fruitful, rounds = everything, 0
        master.solve()
        while node.bound < cutoff:
            attempts = [(efforts[0], fruitful)] * (fruitful != everything)
            for effort, parts in attempts + [(effort, everything) for effort in efforts]:
                results = self._price(master, parts, effort)
                if effort == EXACT:
                    least = min((result.least for result in results), default=0.0)
                    node.bound = max(node.bound, self._lagrangian(master, node, least, cutoff))
                    on_bound()
                found: dict[Tour, float] = {
                    tour: master.goods.cost(tour) for result in results for tour in result.tours
                }
                duals = master.duals
                if len(master.tours) > 1000 + 10 * len(duals) and rounds < 2000:
                    master.shed(500 + 4 * len(duals))
                    master.solve()
                if master.add_routes(found, duals, _NEW_ROUTES):
                    fruitful = [
                        part
                        for part, result in zip(parts, results, strict=True)
                        if result.least < -1e-6 * master.unit
                    ]
                    break
            else:
                return
            rounds += 1
            master.solve()

    def _price(self, master: Master, parts: list[tuple[int, int]], effort: Effort) -> list[Priced]:
        def price(part: tuple[int, int]) -> Priced:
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
        return min(cutoff, bound - rounding)
