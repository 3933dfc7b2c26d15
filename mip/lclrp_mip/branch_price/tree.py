"""Best-first search. The least bound among all nodes holds for every plan, at every moment."""

import math
from dataclasses import replace

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_instances.plan import OPTIMAL_GAP
from lclrp_mip.branch_price.bounding import Turn
from lclrp_mip.branch_price.branching import choose_split, depots_settled, split_on_depots
from lclrp_mip.branch_price.covers import CoverCuts
from lclrp_mip.branch_price.decision import Aim, Decision
from lclrp_mip.branch_price.fleet_cuts import FleetCuts
from lclrp_mip.branch_price.frontier import Frontier, split_on_use
from lclrp_mip.branch_price.generation import Generator
from lclrp_mip.branch_price.goal import Goal
from lclrp_mip.branch_price.magnitudes import dearest_plan, first_prices
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pooling import Pooler
from lclrp_mip.branch_price.pricing import TooManyLabelsError
from lclrp_mip.branch_price.rows import first_rows, is_choice
from lclrp_mip.branch_price.settings import DECISION, GENERATION, MASTER, POOL, TREE
from lclrp_mip.branch_price.settling import as_priced, split_on_plan
from lclrp_mip.branch_price.stepping import Stepper
from lclrp_mip.events import Bound, DepotBounds, Emit, Failed, Found, Note
from lclrp_mip.limits import MOST_DEPTH, MOST_LABELS, MOST_OPEN_NODES
from lclrp_mip.validity import verified_cost

METHOD = "branch-and-price"


class Tree:
    """With `decides`, some turns go to the bounds for other depots than the best plan's."""

    def __init__(
        self,
        emit: Emit,
        arrays: Arrays,
        threads: int = 1,
        decides: bool = False,
        most_labels: int = MOST_LABELS,
        most_nodes: int = MOST_OPEN_NODES,
        relax_above: int = TREE.relax_above,
        first_reach: float = POOL.first_reach,
    ) -> None:
        self._emit, self._arrays, self._most_nodes = emit, arrays, most_nodes
        self._generator, self._threads = Generator(arrays, threads, most_labels), threads
        self._stepper = Stepper(emit, arrays, self._generator, most_labels)
        self._starts_relaxed, self._decides = arrays.customers > relax_above, decides
        self._frontier, self._decision = Frontier(arrays), Decision(arrays)
        self._covers, self._fleet_cuts = CoverCuts(arrays), FleetCuts(arrays)
        self._pooler = Pooler(self._generator, first_reach)
        self._best, self._best_tours = math.inf, list[Tour]()
        # Without a plan, a node is done once its bound is above what any plan could cost.
        self._closing = 2 * dearest_plan(arrays) or 1.0
        # What the present turn works on, if not the gap.
        self._aim: Aim | None = None
        # The node at hand stands only for plans below this cost.
        self._ceiling = math.inf
        # The least bound of the nodes that were dropped because of rounding errors.
        self._stuck = math.inf
        self._reported = self._least_bound = self._others = -math.inf

    @property
    def _cutoff(self) -> float:
        """The bound at which the node at hand is done."""
        if self._aim is None:
            return min(self._closing, self._ceiling)
        return min(self._decision.cutoff(self._aim), self._ceiling)

    def search(
        self,
        start: list[Tour] | None,
        routes: list[Tour],
        bound: float,
        by_depot: Floats | None = None,
    ) -> None:
        if start is not None:
            self._offer(start)
        self._frontier.add(self._root(start or [], routes, bound, by_depot))
        for_gap = for_depots = 0
        # The work that the depots' share still entitles them to.
        credit = 0.0
        # This ends: a node's turns are limited, and so are the nodes that it can split into.
        while len(self._frontier) <= self._most_nodes:
            self._others, self._aim, node = self._frontier.bound, None, None
            self._report()
            if (for_gap + for_depots) % (1 + len(self._frontier) // TREE.nodes_per_summary) == 0:
                self._emit(DepotBounds(self._frontier.by_depot()))
            # Parts of the first node would each have to repeat its work.
            if credit > 0 and len(self._frontier) > 1:
                node = self._take_rival()
            node = node or self._frontier.take(self._closing)
            if node is None and for_depots < DECISION.last_turns + for_gap:
                node = self._take_rival()
            if node is None:
                break
            self._others = self._frontier.bound
            self._ceiling = math.inf if node.pool is None else node.pool.ceiling
            labels_before = self._generator.all_labels
            for child in self._children(node):
                if child.pool is not None and child.bound >= child.pool.ceiling:
                    continue
                done = child.bound >= self._closing and not self._decides
                (self._frontier.retire if done else self._frontier.add)(child)
            work = DECISION.turn_labels + self._generator.all_labels - labels_before
            credit += (DECISION.share - bool(self._aim)) * work
            for_gap, for_depots = for_gap + (not self._aim), for_depots + bool(self._aim)
            self._emit(Note("nodes", for_gap + for_depots))
            if len(self._frontier) > self._most_nodes:
                self._frontier.retire_from(self._closing)
        self._others = self._frontier.bound
        self._report()
        self._emit(DepotBounds(self._frontier.by_depot()))
        if self._stuck < self._best * (1 - OPTIMAL_GAP):
            self._emit(Failed("the numbers are too far apart in size to finish the proof"))

    def _root(
        self, start: list[Tour], routes: list[Tour], bound: float, by_depot: Floats | None
    ) -> Node:
        arrays, ladder = self._arrays, self._stepper.ladder
        steps, tightest = self._stepper.first_steps(self._starts_relaxed)
        costs = {tour: ladder[steps].cost(tour) for tour in [*start, *routes]}
        prices = first_prices(ladder[steps].goods[0], start)
        opening = np.array([arrays.usable & ~is_choice(arrays), arrays.usable], float)
        return Node(
            bound=bound,
            by_depot=np.full((2, arrays.depots), bound) if by_depot is None else by_depot,
            rows=first_rows(arrays),
            opening=opening,
            routes={tour: cost for tour, cost in costs.items() if cost < math.inf},
            prices=prices,
            unit=float(prices.mean()) or self._closing / arrays.customers or 1.0,
            steps=steps,
            tightest=tightest,
            most_labels=self._stepper.first_labels,
        )

    def _take_rival(self) -> Node | None:
        """A node that holds only rivals for one depot, and the aim for it."""
        if not self._decides or self._best == math.inf:
            return None
        bounds = self._frontier.by_depot(retired=False)
        if (aim := self._decision.next_aim(self._best_tours, self._best, bounds)) is None:
            return None
        node = self._frontier.take(aim.cutoff, (aim.used, aim.depot))
        if node is not None and node.by_depot[1 - aim.used, aim.depot] < math.inf:
            sides = split_on_use(self._arrays, node, aim.depot)
            node = sides[aim.used]
            self._frontier.add(sides[1 - aim.used])
        self._aim = None if node is None else aim
        return node

    def _report(self, at_hand: float = math.inf) -> None:
        bound = min(at_hand, self._others)
        if bound >= self._closing:
            bound = self._closing if self._best < math.inf else math.inf
        if bound > self._reported:
            self._reported = bound
            self._emit(Bound(bound, METHOD))

    def _offer(self, tours: list[Tour]) -> None:
        if (cost := verified_cost(self._arrays, tours)) == math.inf:
            return
        # The closing gap is a share of the routes' cost alone. As a share of the whole cost, it
        # would hide all differences between routes where depots are very dear. Routes that are
        # free have no differences to hide.
        routing = sum(map(self._stepper.ladder.real.cost, tours))
        closing = cost - max(TREE.closed_gap * (routing or cost), 1e-14 * cost)
        self._decision.note(tours, closing)
        if cost < self._best:
            self._best, self._best_tours = cost, tours
            self._closing = min(self._closing, closing)
            self._stepper.best = tours
            self._emit(Found(tours))

    def _goal(self, node: Node) -> Goal:
        precision = self._best - self._closing if self._best < math.inf else 0.0
        tail = GENERATION.settled_tail if depots_settled(node) else GENERATION.tail
        return Goal(self._cutoff, self._enough(node), self._least_bound, precision, tail)

    def _enough(self, node: Node) -> float:
        """The bound at which the node's turn ends, since other open nodes are then more urgent."""
        cutoff, rival = self._cutoff, max(self._least_bound, self._frontier.open_bound)
        if self._aim is not None or node.pool is not None or self._best == math.inf:
            return cutoff
        enough = rival + TREE.lead * (cutoff - rival)
        return enough if rival < enough < cutoff else cutoff

    def _children(self, node: Node) -> list[Node]:
        """The nodes that take this one's place."""
        self._least_bound, stepper = node.bound, self._stepper
        node.depth += 1
        if node.depth > MOST_DEPTH:
            return self._dropped(node)
        turn = Turn(
            node,
            stepper.ladder[node.steps],
            self._generator,
            self._covers,
            self._fleet_cuts,
            self._pooler,
            lambda: self._goal(node),
            self._offer,
            lambda: self._report(node.bound),
            lambda master: stepper.should_tighten(node, master, self._cutoff),
        )
        try:
            master = turn.run()
        except TooManyLabelsError as error:
            if (looser := stepper.loosened(node, error.vehicle, self._cutoff)) is None:
                self._frontier.retire(node)
            return [] if looser is None else [looser]
        if node.bound >= (enough := self._enough(node)):
            return [node]
        loose = stepper.should_tighten(node, master, self._cutoff)
        loose = loose or stepper.fell_short(node, master.value, self._cutoff)
        if loose and (tighter := stepper.tightened(node)):
            return tighter
        gained = node.bound - self._least_bound > TREE.least_gain * (self._cutoff - node.bound)
        if gained and master.value >= min(enough, (self._cutoff + node.bound) / 2):
            # Most of its gap is pricing's tolerance, which will be smaller at its next turn.
            return [node]
        return (
            self._without_hopeless_depots(node, master)
            or self._pooler.split_at_cutoff(node, master, self._cutoff)
            or self._branched_or_deepened(node, master)
            or stepper.tightened(node)
            or self._settled(node, master)
        )

    def _branched_or_deepened(self, node: Node, master: Master) -> list[Node]:
        """Subset cuts slow down all later nodes, so they wait until branching gains little."""
        deeper, value = self._stepper.deepened(node, master), master.value
        choice = choose_split(master, self._cutoff, self._generator.threads, self._threads)
        if choice is None or (deeper and not choice.is_urgent(value, self._cutoff)):
            return deeper
        *cheap, rest = self._pooler.split_within_reach(node, master, self._cutoff, choice.guess)
        return choice.children(rest) + cheap

    def _without_hopeless_depots(self, node: Node, master: Master) -> list[Node]:
        """A split on depots, if any are free. A side that their prices rule out is split off."""
        hopeless, free = list[Node](), node.opening[0] < node.opening[1]
        for used, depot in np.argwhere(free & (node.by_depot >= self._cutoff)).tolist():
            if node.opening[0, depot] < node.opening[1, depot]:
                sides = split_on_use(self._arrays, node, depot)
                hopeless, node = [*hopeless, sides[used]], sides[1 - used]
        children = split_on_depots(self._arrays, node, master)
        return [*hopeless, *(children or [node])] if hopeless else children

    def _settled(self, node: Node, master: Master) -> list[Node]:
        """The nodes that replace one whose solution is whole, but whose bound is still too low."""
        tours = master.rounded()
        self._offer(tours)
        if node.bound >= self._cutoff:
            return [node]
        fine = MASTER.fine_unit * (self._best - master.sunk) / self._arrays.customers
        if master.value >= self._cutoff and 0 < 2 * fine < node.unit:
            return [replace(node, unit=fine)]
        children = split_on_plan(self._arrays, node, tours)
        if children is None:
            return self._dropped(node)
        # The children lack this plan, which may be the cheapest with or without some depot.
        cost, arrays = verified_cost(self._arrays, tours), self._arrays
        used = np.isin(np.arange(arrays.depots), [t.depot for t in tours]) | arrays.forced_open
        priced = as_priced(self._stepper.ladder.real, tours) + float(arrays.depot_cost @ used)
        # Lists leave out orders that this plan beats in pricing, though it may not in truth.
        if priced < cost * (1 - 1e-12) and not self._pooler.forgo():
            cost, self._stuck = priced, min(self._stuck, priced)
        own = np.where([~used, used], cost, math.inf)
        self._frontier.retire(replace(node, bound=cost, by_depot=own))
        return children

    def _dropped(self, node: Node) -> list[Node]:
        if not any(node.steps):
            self._stuck = min(self._stuck, node.bound)
        self._frontier.retire(node)
        return []
