"""Best-first search. The least bound among all nodes holds for every plan, at every moment."""

import heapq
import itertools
import math
from dataclasses import replace

import numpy as np

from lclrp_instances.arrays import Arrays, Tour
from lclrp_instances.plan import OPTIMAL_GAP
from lclrp_mip.branch_price import cuts
from lclrp_mip.branch_price.branching import (
    depots_settled,
    split_on_depots,
    split_on_routes,
)
from lclrp_mip.branch_price.generation import Generator, Goal
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.labels import CUT_BITS
from lclrp_mip.branch_price.magnitudes import dearest_plan, first_prices, refit_unit
from lclrp_mip.branch_price.master import Master, route_count
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pricing import EFFORTS, EXACT, GREEDY, Effort, TooManyLabelsError
from lclrp_mip.branch_price.rows import AnyRow, SubsetCut, first_rows
from lclrp_mip.branch_price.settings import CUTS, MASTER, TREE
from lclrp_mip.branch_price.settling import split_on_plan
from lclrp_mip.events import Bound, Emit, Failed, Found, Note
from lclrp_mip.limits import MOST_DEPTH, MOST_LABELS, MOST_OPEN_NODES
from lclrp_mip.validity import verified_cost

METHOD = "branch-and-price"


class Tree:
    def __init__(
        self,
        emit: Emit,
        arrays: Arrays,
        threads: int = 1,
        most_labels: int = MOST_LABELS,
        most_nodes: int = MOST_OPEN_NODES,
        relax_above: int = TREE.relax_above,
    ) -> None:
        self._emit, self._arrays, self._most_nodes = emit, arrays, most_nodes
        self._generator = Generator(arrays, threads, most_labels)
        self._goods = {relaxed: Goods(arrays, relaxed) for relaxed in (False, True)}
        self._two_flows = bool(arrays.delivery.any() and arrays.pickup.any())
        self._starts_relaxed = self._two_flows and arrays.customers > relax_above
        self._open: list[tuple[float, int, Node]] = []
        self._ticket = itertools.count()
        self._best = self._relaxation_loss = math.inf
        # Without a plan, a node is done once its bound is above what any plan could cost.
        self._cutoff = 2 * dearest_plan(arrays) or 1.0
        # The least bound of all nodes that were dropped unfinished, and of those among them that
        # were dropped because of rounding errors.
        self._given_up = self._stuck = math.inf
        self._reported = self._least_bound = -math.inf

    def search(self, start: list[Tour] | None, routes: list[Tour], bound: float) -> None:
        arrays, goods = self._arrays, self._goods[self._starts_relaxed]
        if start is not None:
            self._offer(start)
        costs = {tour: goods.cost(tour) for tour in [*(start or ()), *routes]}
        costs = {tour: cost for tour, cost in costs.items() if cost < math.inf}
        prices = first_prices(goods, start or [])
        unit = float(prices.mean()) or self._cutoff / arrays.customers or 1.0
        opening = np.array([arrays.forced_open, arrays.usable], float)
        # Opening a depot with no fixed cost loses no plan, since an open depot may stay idle.
        opening[0, arrays.usable & (arrays.depot_cost == 0)] = 1.0
        self._push(Node(bound, first_rows(arrays), opening, costs, prices, unit, goods.relaxed))
        for count in itertools.count(1):
            self._report()
            if not self._open or len(self._open) > self._most_nodes:
                break
            node = heapq.heappop(self._open)[2]
            if node.bound < self._cutoff:
                for child in self._children(node):
                    self._push(child)
                self._emit(Note("nodes", count))
        if self._stuck < self._best * (1 - OPTIMAL_GAP):
            self._emit(Failed("the numbers are too far apart in size to finish the proof"))

    def _push(self, node: Node) -> None:
        heapq.heappush(self._open, (node.bound, -next(self._ticket), node))

    def _report(self, at_hand: float = math.inf) -> None:
        bound = min(at_hand, self._given_up, self._open[0][0] if self._open else math.inf)
        if bound >= self._cutoff:
            bound = self._cutoff if self._best < math.inf else math.inf
        if bound > self._reported:
            self._reported = bound
            self._emit(Bound(bound, METHOD))

    def _offer(self, tours: list[Tour]) -> None:
        if (cost := verified_cost(self._arrays, tours)) < self._best:
            # The closing gap is a share of the routes' cost alone. As a share of the whole cost, it
            # would hide all differences between routes where depots are very dear. Routes that are
            # free have no differences to hide.
            routing = sum(map(self._goods[False].cost, tours))
            self._best = cost
            self._relaxation_loss = routing - sum(map(self._goods[True].cost, tours))
            closed = max(TREE.closed_gap * (routing or cost), 1e-14 * cost)
            self._cutoff = min(self._cutoff, cost - closed)
            self._emit(Found(tours))

    def _children(self, node: Node) -> list[Node]:
        """The nodes that take this one's place."""
        self._least_bound = node.bound
        node.depth += 1
        if node.depth > MOST_DEPTH:
            return self._dropped(node)
        try:
            master = self._bound(node)
        except TooManyLabelsError:
            return self._weakened(node)
        if node.bound >= self._cutoff:
            return []
        if self._needs_both_flows(node):
            return [self._with_goods(node, relaxed=False)]
        gained = node.bound - self._least_bound > TREE.least_gain * (self._cutoff - node.bound)
        if gained and 2 * master.value > self._cutoff + node.bound:
            # Most of its gap is pricing's tolerance, which will be smaller at its next turn.
            return [node]
        children = (
            split_on_depots(self._arrays, node, master)
            or self._deepened(node, master)
            or split_on_routes(self._arrays, node, master, self._cutoff)
        )
        if children:
            return children
        if node.relaxed and node.may_tighten:
            return [self._with_goods(node, relaxed=False)]
        if node.relaxed:
            self._given_up = min(self._given_up, node.bound)
            return []
        return self._settled(node, master)

    def _settled(self, node: Node, master: Master) -> list[Node]:
        """The nodes that replace one whose solution is whole, but whose bound is still too low."""
        tours = master.rounded()
        self._offer(tours)
        if node.bound >= self._cutoff:
            return []
        fine = MASTER.fine_unit * (self._best - master.sunk) / self._arrays.customers
        if master.value >= self._cutoff and 0 < 2 * fine < node.unit:
            return [replace(node, unit=fine)]
        children = split_on_plan(self._arrays, node, tours)
        return self._dropped(node) if children is None else children

    def _dropped(self, node: Node) -> list[Node]:
        self._stuck = min(self._stuck, node.bound)
        self._given_up = min(self._given_up, node.bound)
        return []

    def _needs_both_flows(self, node: Node) -> bool:
        """Whether to leave the relaxation: if pricing is quick, or it causes much of the gap."""
        explains = TREE.explained_gap * self._relaxation_loss > self._cutoff - node.bound
        affordable = self._generator.labels < TREE.few_relaxed_labels
        return node.relaxed and node.may_tighten and (explains or affordable)

    def _deepened(self, node: Node, master: Master) -> list[Node]:
        """The node with room for more subset cuts, if it has used its room and prices quickly."""
        wide = self._cutoff - master.value > CUTS.wide_gap * (master.value - master.sunk)
        stages = CUTS.subset_stages[:1] if wide else CUTS.subset_stages
        more = next((more for most, more in stages if self._generator.labels < most), 0)
        room = min(CUT_BITS, node.subset_cuts + more)
        full = master.binding_subset_cuts() >= CUTS.used_share * node.subset_cuts
        wanted = node.may_cut_deeper and not node.relaxed and full and room > node.subset_cuts
        return [replace(node, subset_cuts=room)] if wanted else []

    def _weakened(self, node: Node) -> list[Node]:
        """A version of the node that needs fewer labels; it keeps the bound it has."""
        self._emit(Note("labels_ran_out", True))
        plain: list[AnyRow] = [row for row in node.rows if not isinstance(row, SubsetCut)]
        if len(plain) < len(node.rows):
            return [replace(node, rows=plain, subset_cuts=0, may_cut_deeper=False)]
        if self._two_flows and not node.relaxed:
            return [replace(self._with_goods(node, relaxed=True), may_tighten=False)]
        self._given_up = min(self._given_up, node.bound)
        return []

    def _with_goods(self, node: Node, relaxed: bool) -> Node:
        goods = self._goods[relaxed]
        tours = [tour for tour in node.routes if relaxed or goods.fits(tour)]
        return replace(node, relaxed=relaxed, routes={tour: goods.cost(tour) for tour in tours})

    def _bound(self, node: Node) -> Master:
        """Price and cut in turn while the cuts help, with ever more effort in pricing."""
        values: list[float] = []
        effort = GREEDY
        # This ends: each round adds to `values`, whose length is limited, or raises the effort.
        while True:
            master = self._converged(self._master(node), node, effort)
            values.append(master.value)
            left = min(self._cutoff, (1 + CUTS.widest_gap) * master.value) - master.value
            stalled = len(values) > 2 and values[-1] - values[-3] < CUTS.stall * left
            new = None
            if left > 0 and not stalled and len(values) < CUTS.most_rounds:
                new = self._tighten(node, master)
            if new is None and effort != EXACT:
                master = self._converged(master, node, EXACT)
                # If the heuristic missed much, the cuts were chosen for the wrong solution.
                missed = values[-1] - master.value > CUTS.missed_share * (
                    self._cutoff - master.value
                )
                if missed and node.bound < self._cutoff and depots_settled(node):
                    effort, values = EFFORTS[EFFORTS.index(effort) + 1], [master.value]
                    new = self._tighten(node, master)
            node.routes = master.best_routes(route_count(MASTER.inherited, len(node.rows)))
            duals = zip(node.rows, master.duals, strict=True)
            node.rows = [row for row, dual in duals if dual or not row.is_cut] + (new or [])
            if new is None or node.bound >= self._cutoff:
                return master

    def _converged(self, master: Master, node: Node, effort: Effort) -> Master:
        """The master after pricing, or a new one if its unit proves unsuitable."""
        for refits in itertools.count():
            goal = Goal(self._cutoff, self._least_bound)
            self._generator.converge(master, node, goal, effort, lambda: self._report(node.bound))
            if master.is_whole():
                self._offer(master.rounded())
            done = node.bound >= self._cutoff or refits == MASTER.most_refits
            precision = self._best - self._cutoff if self._best < math.inf else 0.0
            if done or not refit_unit(node, master, precision):
                break
            node.routes = master.best_routes(route_count(MASTER.inherited, len(node.rows)))
            master = self._master(node)
        return master

    def _master(self, node: Node) -> Master:
        master = Master(self._goods[node.relaxed], node.rows, node.opening, node.unit)
        allows = self._generator.memory.allows
        master.add_routes(
            {t: c for t, c in node.routes.items() if node.opening[1, t.depot] and allows(t.stops)}
        )
        return master

    def _tighten(self, node: Node, master: Master) -> list[AnyRow] | None:
        """New cuts; None if there are none and the ng-routes' memory has not grown either."""
        support, usage = master.support()
        if not len(usage):
            return None
        new = cuts.links(self._arrays, support, usage, master.opened)
        new += cuts.depot_cover(self._arrays, master.opened)
        if self._needs_both_flows(node):
            return new or None
        new += cuts.capacity_cuts(self._arrays, support, usage)
        if not depots_settled(node):
            return new or None
        new += cuts.customer_covers(self._arrays, support, usage)
        grown = self._generator.memory.forbid_cycles(tour.stops for tour in support.tours)
        if len(new) < CUTS.few_other_cuts and not node.relaxed:
            room = node.subset_cuts - master.binding_subset_cuts()
            new += cuts.subset_cuts(support, usage, min(room, CUTS.subset_cuts))
        return new if new or grown else None
