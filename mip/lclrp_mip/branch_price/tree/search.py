"""Best-first branch-and-bound. At every moment, the least bound of a leaf holds for all plans."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_instances.plan import OPTIMAL_GAP
from lclrp_mip.branch_price.branching.depots import (
    branch_on_depots,
    branch_on_use,
    fix_by_reduced_cost,
)
from lclrp_mip.branch_price.branching.no_good import (
    branch_around_plan,
    cost_in_pricing,
    unvisited,
    with_cover,
    without_route,
)
from lclrp_mip.branch_price.branching.strong import strong_branching
from lclrp_mip.branch_price.column_generation.target import Target
from lclrp_mip.branch_price.cuts.separation import Separator
from lclrp_mip.branch_price.enumeration.enumerator import Enumerator
from lclrp_mip.branch_price.master.lp import Master, Openings
from lclrp_mip.branch_price.model.costs import dearest_plan, first_duals
from lclrp_mip.branch_price.model.relaxation import Hierarchy
from lclrp_mip.branch_price.model.rows import formulation_rows, has_opening_decision
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pricing.parallel import Pricing
from lclrp_mip.branch_price.pricing.pricer import TooManyLabelsError
from lclrp_mip.branch_price.tree.cut_and_price import CutAndPrice, Parts
from lclrp_mip.branch_price.tree.depot_proofs import Aim, DepotProofs
from lclrp_mip.branch_price.tree.open_nodes import OpenNodes
from lclrp_mip.branch_price.tree.recorder import Recorder
from lclrp_mip.branch_price.tree.relaxation_policy import RelaxationPolicy
from lclrp_mip.branch_price.tree.settings import Settings
from lclrp_mip.events import Bound, DepotBounds, Emit, Failed, Found, Note
from lclrp_mip.fields import BRANCH_PRICE
from lclrp_mip.grouping import Grouping
from lclrp_mip.limits import MOST_DEPTH, MOST_LABELS, MOST_OPEN_NODES
from lclrp_mip.trips import trips_of
from lclrp_mip.validity import verified_cost

METHOD = "branch-and-price"
_TOO_WIDE = "the numbers are too far apart in size to finish the proof"

# A node is pruned within this share of the incumbent's routing cost. `optimal` asks for less.
_CLOSED_GAP = 2e-7
# Where an integral solution does not close its node, the master is solved again in a unit of this
# share of a customer's cost, so that HiGHS sees smaller differences.
_FINE_UNIT = 1e-2
# The bounds by depot take a pass over all open nodes, so so many of those delay them by one node.
_NODES_PER_REPORT = 500


class Tree:
    """With `decides`, some of the work goes to proofs about each depot.

    With `records`, it takes only steps that a proof's file can hold, and sends each as an event.
    """

    def __init__(
        self,
        emit: Emit,
        arrays: Arrays,
        settings: Settings,
        threads: int = 1,
        decides: bool = False,
        most_labels: int = MOST_LABELS,
        most_nodes: int = MOST_OPEN_NODES,
        records: bool = False,
    ) -> None:
        self._recorder = Recorder(emit, arrays) if records else None
        if records:
            settings = settings.for_a_file()
        self._emit, self._arrays, self._settings = emit, arrays, settings
        self._threads, self._decides, self._most_nodes = threads, decides, most_nodes
        hierarchy = Hierarchy(arrays, settings.model, bidirectional=arrays.timed)
        pricing = Pricing(arrays, settings.pricing, settings.model.long_route, threads, most_labels)
        self._parts = Parts(
            hierarchy,
            pricing,
            Separator(arrays, settings.cuts),
            Enumerator(pricing, settings.enumeration),
            RelaxationPolicy(emit, hierarchy, pricing, settings.relaxation),
            settings,
            self._recorder.admitted if self._recorder else list,
        )
        if records:
            self._parts.enumerator.disable()
        self._leaves, self._proofs = OpenNodes(arrays), DepotProofs(arrays, settings.depot_proofs)
        self._incumbent, self._incumbent_cost = list[Tour](), math.inf
        # Nodes are pruned at this bound. Without an incumbent, it is above the cost of any plan.
        self._global_cutoff = 2 * dearest_plan(arrays) or 1.0
        # Of the node in process: its aim if it serves a depot's proof, its pool's ceiling, its
        # bound when it was selected, and the least bound of all other leaves.
        self._aim: Aim | None = None
        self._ceiling = math.inf
        self._selected_bound = self._others_bound = -math.inf
        # The least bound of the nodes that had to be given up.
        self._abandoned = math.inf
        self._reported = -math.inf
        self._grouping, self._relaxes = (
            Grouping(arrays),
            bool(BRANCH_PRICE.relaxed(arrays.instance)),
        )
        self._exclusions = 0
        # One more than the nodes so far, if side constraints left the search without a plan.
        self._unstarted = 0

    @property
    def _cutoff(self) -> float:
        """Of the node in process."""
        own = self._global_cutoff if self._aim is None else self._proofs.cutoff(self._aim)
        return min(own, self._ceiling)

    def search(
        self,
        start: list[Tour] | None,
        columns: list[Tour],
        bound: float,
        by_depot: Floats | None = None,
    ) -> None:
        """From a first plan, further `columns`, and bounds that are known to hold."""
        leaves, pricing, sharing = self._leaves, self._parts.pricing, self._settings.depot_proofs
        if start is not None:
            self._offer(start)
        self._unstarted = int(start is None and bool(self._arrays.side_constraints))
        leaves.add(self._root(start or [], columns, bound, by_depot))
        for_gap = for_depots = 0
        # The work that is owed to the proofs about depots.
        credit = 0.0
        # This ends: the depth of a node is limited, and so is the number of its children.
        while len(leaves) <= self._most_nodes:
            self._others_bound, self._aim, node = leaves.bound, None, None
            self._report()
            if (for_gap + for_depots) % (1 + len(leaves) // _NODES_PER_REPORT) == 0:
                self._emit(DepotBounds(leaves.by_depot()))
            # The root is not split for a depot's proof, or each part would repeat its work.
            if credit > 0 and len(leaves) > 1:
                node = self._select_for_depots()
            # The bound cannot rise above a node that a relaxed field has kept open.
            stuck = self._abandoned if self._relaxes else math.inf
            node = node or leaves.take(min(self._global_cutoff, stuck))
            if node is None and for_depots < sharing.last_nodes + for_gap:
                node = self._select_for_depots()
            if node is None:
                break
            labels_before = pricing.all_labels
            self._process(node)
            work = sharing.labels_per_node + pricing.all_labels - labels_before
            credit += (self._proofs.share - bool(self._aim)) * work
            for_gap, for_depots = for_gap + (not self._aim), for_depots + bool(self._aim)
            self._emit(Note("nodes", for_gap + for_depots))
            if len(leaves) > self._most_nodes:
                leaves.retire_from(self._global_cutoff)
        self._others_bound = leaves.bound
        self._report()
        self._emit(DepotBounds(leaves.by_depot()))
        if self._abandoned < self._incumbent_cost * (1 - OPTIMAL_GAP):
            self._emit(Failed(BRANCH_PRICE.why_unfinished(self._arrays.instance, _TOO_WIDE)))

    def _root(
        self, start: list[Tour], columns: list[Tour], bound: float, by_depot: Floats | None
    ) -> Node:
        arrays, policy = self._arrays, self._parts.policy
        relaxations, tightest = policy.at_root()
        model = self._parts.hierarchy[relaxations]
        costs = {tour: model.cost(tour) for tour in trips_of([*start, *columns])}
        centre = first_duals(model, start)
        rows = formulation_rows(arrays)
        always_open = arrays.usable & ~has_opening_decision(arrays)
        return Node(
            rows=[*rows[: arrays.customers], *self._parts.admitted(rows[arrays.customers :])],
            openings=Openings(always_open.astype(float), arrays.usable.astype(float)),
            bound=bound,
            by_depot=np.full((2, arrays.depots), bound) if by_depot is None else by_depot,
            routes={tour: cost for tour, cost in costs.items() if cost < math.inf},
            centre=centre,
            unit=float(centre.mean()) or self._global_cutoff / arrays.customers or 1.0,
            relaxations=relaxations,
            tightest=tightest,
            most_labels=policy.first_labels,
        )

    def _select_for_depots(self) -> Node | None:
        """A node that holds only one depot's alternatives. Sets the aim for it."""
        if not self._decides or self._incumbent_cost == math.inf:
            return None
        bounds = self._leaves.by_depot(retired=False)
        if (aim := self._proofs.next_aim(self._incumbent, self._incumbent_cost, bounds)) is None:
            return None
        node = self._leaves.take(aim.cutoff, (aim.used, aim.depot))
        if node is not None and node.by_depot[1 - aim.used, aim.depot] < math.inf:
            sides = branch_on_use(self._arrays, node, aim.depot)
            node = sides[aim.used]
            self._leaves.add(sides[1 - aim.used])
            self._record(sides)
        self._aim = None if node is None else aim
        return node

    def _report(self, in_process: float = math.inf) -> None:
        bound = min(in_process, self._others_bound)
        if bound >= self._global_cutoff:
            bound = self._global_cutoff if self._incumbent_cost < math.inf else math.inf
        if bound > self._reported:
            self._reported = bound
            self._emit(Bound(bound, METHOD))

    def _offer_routes(self, routes: list[Tour]) -> None:
        if (tours := self._grouping.cheapest(routes, thorough=False).tours) is not None:
            self._offer(tours)

    def _offer(self, tours: list[Tour]) -> None:
        """Only a plan that the verifier accepts can become the incumbent, and at its cost."""
        if (cost := verified_cost(self._arrays, tours)) == math.inf:
            return
        # As a share of the whole cost, the gap would hide all differences between routes where
        # depots are very dear. Routes that are free have no differences to hide.
        arrays, data, trips = self._arrays, self._parts.hierarchy.real, trips_of(tours)
        routing = sum(map(data.cost, trips)) + float(arrays.carrier_cost @ unvisited(arrays, tours))
        routing += sum(float(arrays.vehicle_cost[k] - data.route_costs[g, k]) for g, k, *_ in tours)
        cutoff = cost - max(_CLOSED_GAP * (routing or cost), 1e-14 * cost)
        self._proofs.note_plan(tours, cutoff)
        if cost < self._incumbent_cost:
            self._incumbent, self._incumbent_cost = tours, cost
            self._global_cutoff = min(self._global_cutoff, cutoff)
            self._parts.policy.incumbent = trips
            self._emit(Found(tours))

    def _target(self, node: Node) -> Target:
        cutoff, has_incumbent = self._cutoff, self._incumbent_cost < math.inf
        precision = self._incumbent_cost - self._global_cutoff if has_incumbent else 0.0
        runner_up = max(self._selected_bound, self._leaves.open_bound)
        ahead = runner_up + self._settings.search.lead * (cutoff - runner_up)
        stops_early = has_incumbent and self._aim is None and node.pool is None
        enough = ahead if stops_early and runner_up < ahead < cutoff else cutoff
        return Target(cutoff, enough, self._selected_bound, precision)

    def _process(self, node: Node) -> None:
        self._selected_bound, self._others_bound = node.bound, self._leaves.bound
        self._ceiling = math.inf if node.pool is None else node.pool.ceiling
        for child in self._record(self._successors(node)):
            # Such a child holds no plan: those from the ceiling up are in another node.
            if child.pool is not None and child.bound >= child.pool.ceiling:
                continue
            pruned = child.bound >= self._global_cutoff and not self._decides
            (self._leaves.retire if pruned else self._leaves.add)(child)

    def _record(self, nodes: list[Node]) -> list[Node]:
        if self._recorder:
            for node in nodes:
                self._recorder.node(node)
        return nodes

    def _on_bound(self, node: Node, master: Master, duals: Floats) -> None:
        if self._recorder:
            self._recorder.duals(node, master, duals)
        self._report(node.bound)

    def _successors(self, node: Node) -> list[Node]:
        """Bound the node, and return those that take its place: itself, a variant, or children."""
        policy = self._parts.policy
        node.depth += 1
        if node.depth > MOST_DEPTH:
            return self._abandon(node)
        target, on_bound = partial(self._target, node), partial(self._on_bound, node)
        try:
            master = CutAndPrice(node, self._parts, target, self._offer_routes, on_bound).run()
        except TooManyLabelsError as error:
            if (easier := policy.rolled_back(node, error.vehicle, self._cutoff)) is None:
                self._leaves.retire(node)
            return [] if easier is None else [easier]
        self._seek_plan(master)
        cutoff, enough, *_ = target()
        if node.bound >= enough:
            return [node]
        loose = policy.should_tighten(node, master, cutoff)
        loose = loose or policy.lost_much(node, master.value, cutoff)
        if loose and (tighter := policy.tightened(node)):
            return tighter
        return (
            self._branch_on_depots(node, master)
            or self._parts.enumerator.split_at_cutoff(node, master, cutoff)
            or self._branch_or_cut_more(node, master)
            or policy.tightened(node)
            or self._exclude_solution(node, master)
        )

    def _seek_plan(self, master: Master) -> None:
        """The search knows no side constraints, so it may have had no plan to start from."""
        self._unstarted += bool(self._unstarted)
        # A power of two, so that a long run spends little on it.
        if self._unstarted.bit_count() == 1 and (routes := master.best_integral()) is not None:
            self._offer_routes(routes)

    def _branch_on_depots(self, node: Node, master: Master) -> list[Node]:
        node, split_off = fix_by_reduced_cost(self._arrays, node, self._cutoff)
        children = branch_on_depots(node, master)
        return [*split_off, *(children or [node])] if split_off else children

    def _branch_or_cut_more(self, node: Node, master: Master) -> list[Node]:
        """Subset-row cuts slow down all descendants, so they wait until branching gains little."""
        parts, cutoff, value = self._parts, self._cutoff, master.value
        with_cuts = parts.policy.with_more_cuts(node, master)
        choice = strong_branching(
            master, cutoff, self._settings.branching, parts.pricing.threads, self._threads
        )
        if choice is None:
            return with_cuts
        good = choice.estimate - value >= self._settings.search.good_branching_gain * (
            cutoff - value
        )
        # Cuts seldom make a number of routes integral, so branching on one does not wait.
        if with_cuts and not (good or choice.candidate.counts_routes):
            return with_cuts
        *pooled, rest = parts.enumerator.split_below_cutoff(node, master, cutoff, choice.estimate)
        return choice.candidate.children(rest) + pooled

    def _exclude_solution(self, node: Node, master: Master) -> list[Node]:
        """The successors of a node whose solution is integral, but whose bound is still too low."""
        arrays, routes = self._arrays, master.rounded()
        tours, proved = self._grouping.cheapest(routes, thorough=True)
        if tours is not None:
            self._offer(tours)
        if node.bound >= self._cutoff:
            return [node]
        fine = _FINE_UNIT * (self._incumbent_cost - master.fixed_cost) / arrays.customers
        if master.value >= self._cutoff and 0 < 2 * fine < node.unit:
            return [replace(node, unit=fine)]
        if self._recorder:
            # A plan cannot be a leaf there, so only a cut can exclude it.
            return with_cover(arrays, node, routes) or self._abandon(node)
        self._exclusions += self._relaxes
        if not proved or self._exclusions > self._settings.search.most_exclusions:
            return self._abandon(node)
        for route in routes if self._relaxes else ():
            if (route, False) not in node.no_goods and not self._grouping.can_be_driven(route):
                return [without_route(arrays, node, route)]
        if (children := branch_around_plan(arrays, node, routes)) is None:
            return self._abandon(node)
        # The plan becomes a leaf of its own: it may be the cheapest with or without some depot.
        cost = math.inf if tours is None else verified_cost(arrays, tours)
        used = np.isin(np.arange(arrays.depots), [t.depot for t in routes]) | arrays.forced_open
        priced = cost_in_pricing(self._parts.hierarchy.real, routes) + float(
            arrays.depot_cost @ used
        )
        # Enumeration drops the orders that this plan beats in pricing, though it may not beat them
        # in truth. If that has happened, the plan must stand in for them at its priced cost.
        if priced < cost * (1 - 1e-12) and not self._parts.enumerator.disable():
            cost, self._abandoned = priced, min(self._abandoned, priced)
        own = np.where([~used, used], cost, math.inf)
        self._leaves.retire(replace(node, bound=cost, by_depot=own))
        return children

    def _abandon(self, node: Node) -> list[Node]:
        if not any(node.relaxations):
            self._abandoned = min(self._abandoned, node.bound)
        self._leaves.retire(node)
        return []
