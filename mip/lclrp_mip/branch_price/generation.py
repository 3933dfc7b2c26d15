"""Column generation at one node, and the Lagrangian bound that each exact pricing gives."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.branch_price.enumeration import Listed
from lclrp_mip.branch_price.goal import Goal, unproved
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.lagrangian import raise_bounds, shortfall_by_join, shortfall_by_rate
from lclrp_mip.branch_price.lending import Lender
from lclrp_mip.branch_price.look_up import look_up
from lclrp_mip.branch_price.magnitudes import outgrown
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pool import Part, Pool
from lclrp_mip.branch_price.pricing import EFFORTS, EXACT, HEURISTIC, Effort, Priced, Pricer
from lclrp_mip.branch_price.relaxation import Step, Steps
from lclrp_mip.branch_price.settings import GENERATION, POOL, PRICING
from lclrp_mip.branch_price.shortlist import Shortlist
from lclrp_mip.branch_price.tactics import Tactics


class Generator:
    def __init__(self, arrays: Arrays, threads: int, most_labels: int) -> None:
        self.arrays, self.memory = arrays, Memory(arrays)
        self._short_memory = Memory(arrays, PRICING.bare_neighbourhood)
        self._shortlist = Shortlist(arrays)
        self._most_labels = most_labels
        self.threads = ThreadPoolExecutor(threads)
        self._pricers = Lender(Pricer(arrays, most_labels) for _ in range(threads))
        self._tactics: dict[tuple[Part, Step], Tactics] = {}
        # The most labels that any depot and type needed in the last exact pricing.
        self.labels = 0
        # Those of all finished rounds: a measure of work that does not depend on the clock.
        self.all_labels = 0

    def allows(self, tour: Tour, steps: Steps) -> bool:
        """Whether the route is still an ng-route."""
        return steps[tour.vehicle] == Step.BARE or self.memory.allows(tour.stops)

    def converge(
        self,
        master: Master,
        node: Node,
        goal: Goal,
        effort: Effort,
        on_bound: Callable[[], None],
    ) -> None:
        """Add routes until this `effort` finds no more, or the node's bound is high enough.

        Only exact pricing raises the bound.
        """
        n = self.arrays.customers
        box = np.full(n, GENERATION.first_box * max(np.abs(node.prices).mean(), master.unit))
        limit = GENERATION.first_limit * n * master.unit
        value = -math.inf
        for _ in range(GENERATION.most_rounds):
            floor, ceiling = np.full((2, len(master.rows.rows)), [[-limit], [limit]])
            floor[:n], ceiling[:n] = node.prices - box, node.prices + box
            master.confine(floor, ceiling)
            for step in EFFORTS[: EFFORTS.index(effort) + 1] if node.pool is None else [EXACT]:
                self._generate(master, node, goal, step, on_bound)
                pressing = master.slack > 1e-7
                # A whole solution cannot be split, so it must do without slack.
                gaining = master.value - value >= GENERATION.stall * goal.tolerance(master)
                moving = pressing[n:].any() or (pressing.any() and (gaining or master.is_whole()))
                # While the box is moving, more effort pays only if it is likely to end the node.
                if moving and pressing[:n].any() and master.value < goal.enough:
                    break
            node.prices, value = master.duals[:n], master.value
            hopeless = master.value >= goal.enough and effort != EXACT
            if node.bound >= goal.enough or hopeless or not moving or outgrown(master):
                return
            box = np.where(pressing[:n], GENERATION.box_growth * box, box)
            limit *= 1 if pressing[:n].any() else GENERATION.limit_growth
            size = max(abs(value - master.sunk), n * master.unit)
            if max(limit, box.max()) > GENERATION.last_limit * size:
                if step != effort:
                    self._generate(master, node, goal, effort, on_bound)
                return

    def _generate(
        self,
        master: Master,
        node: Node,
        goal: Goal,
        effort: Effort,
        on_bound: Callable[[], None],
    ) -> None:
        """A part is a depot with a vehicle type. Most have nothing to add, and are seldom asked."""
        master.solve()
        if node.pool is not None:
            look_up(master, node, node.pool, goal, on_bound)
            return
        everything = _parts(master, node)
        self._shortlist.note(master.support()[0].tours)
        for _ in range(GENERATION.most_rounds if node.bound < goal.enough else 0):
            value, duals = master.value, goal.discounted(master)
            results = self._price(master, node, duals, everything, effort)
            if effort == EXACT:
                self.labels = max((sum(result.labels) for result in results), default=0)
                self._shortlist.note(tour for result in results for tour in result.tours)
                by_rate = shortfall_by_rate(master, {own.part: own.rate for own in results})
                raise_bounds(node, master, duals, max(by_rate, shortfall_by_join(master, results)))
                on_bound()
            parts = self._add(master, everything, results)
            if not parts or node.bound >= goal.enough:
                return
            if effort == EXACT and unproved(master, node) < goal.tolerance(master):
                return
            self._follow_up(master, node, parts, goal, effort)
            if effort != EXACT and value - master.value < GENERATION.stall * goal.tolerance(master):
                return

    def list_routes(
        self, master: Master, node: Node, duals: Floats, gap: float
    ) -> dict[Part, Listed] | None:
        """Each part's routes with a reduced cost below `gap`, or None if they are too many."""
        listed: dict[Part, Listed] = {}
        failed = threading.Event()

        def add(part: Part) -> None:
            with self._pricers.lent() as pricer:
                if failed.is_set():
                    return
                goods = master.relaxation.goods[part[1]]
                own = pricer.list_routes(goods, self.memory, master.rows, duals, part, gap)
            if own is not None:
                listed[part] = own
            if own is None or Pool(dict(listed), 0.0).size > POOL.most_bytes:
                failed.set()

        list(self.threads.map(add, self._largest_first(_parts(master, node))))
        return None if failed.is_set() else dict(sorted(listed.items()))

    def _follow_up(
        self, master: Master, node: Node, parts: list[Part], goal: Goal, effort: Effort
    ) -> None:
        """Price the parts that had routes again, with the least effort that finds more."""
        steps = EFFORTS[: EFFORTS.index(effort) + (effort != EXACT)]
        for _ in range(GENERATION.most_rounds):
            if not parts:
                return
            for step in steps:
                results = self._price(master, node, goal.discounted(master), parts, step)
                if fruitful := self._add(master, parts, results):
                    break
            if step == steps[-1]:
                parts = fruitful
            elif len(fruitful) < len(parts) / 2:
                steps = steps[1:]

    def _add(self, master: Master, parts: list[Part], results: list[Priced]) -> list[Part]:
        """Solve again with the new routes, and return the parts that had any."""
        found = {tour: master.relaxation.cost(tour) for result in results for tour in result.tours}
        if not master.improve(found):
            return []
        pairs = zip(parts, results, strict=True)
        return [part for part, result in pairs if result.rate < -1e-8 * master.unit]

    def _price(
        self, master: Master, node: Node, duals: Floats, parts: list[Part], effort: Effort
    ) -> list[Priced]:
        hasty = effort == HEURISTIC and node.most_labels < self._most_labels
        most = node.most_labels // (PRICING.exact_labels_factor if hasty else 1)

        goods, steps = master.relaxation.goods, node.steps
        tactics = {(g, k): self._tactics_for(goods[k], steps[k], (g, k)) for g, k in parts}

        def price(part: Part) -> Priced:
            memory = self._short_memory if steps[part[1]] == Step.BARE else self.memory
            with self._pricers.lent() as pricer:
                search = partial(pricer.price, goods[part[1]], memory, master.rows, duals, *part)
                search = partial(search, most_labels=most, shortlist=self._shortlist)
                return tactics[part].run(search, effort)

        searches = {part: self.threads.submit(price, part) for part in self._largest_first(parts)}
        done: dict[Part, Priced] = {}
        try:
            # Searches after one that fails teach nothing, since chance decides which of them ran.
            for part, search in searches.items():
                self._tactics[part, steps[part[1]]] = tactics[part]
                done[part] = search.result()
            self.all_labels += sum(sum(result.labels) for result in done.values())
            return [done[part] for part in parts]
        finally:
            # A search that outlived another's failure would write into its part's next tables.
            wait([search for search in searches.values() if not search.cancel()])

    def _largest_first(self, parts: list[Part]) -> list[Part]:
        """Large types take longest, and are the likeliest to fail."""
        return sorted(parts, key=lambda part: -self.arrays.capacity[part[1]])

    def _tactics_for(self, goods: Goods, step: Step, part: Part) -> Tactics:
        known = self._tactics.get((part, step))
        return known.copy() if known else Tactics.first(goods, part)


def _parts(master: Master, node: Node) -> list[Part]:
    serving = master.relaxation.goods[0].servable.any(axis=2) & (node.opening[1, :, None] > 0)
    return [(depot, vehicle) for depot, vehicle in np.argwhere(serving).tolist()]
