"""One turn of a node: pricing and cutting, one after the other, while the cuts help."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lclrp_instances.arrays import Tour
from lclrp_mip.branch_price import cuts
from lclrp_mip.branch_price.branching import depots_settled
from lclrp_mip.branch_price.covers import CoverCuts
from lclrp_mip.branch_price.fleet_cuts import FleetCuts
from lclrp_mip.branch_price.generation import Generator
from lclrp_mip.branch_price.goal import Goal
from lclrp_mip.branch_price.magnitudes import refit_unit
from lclrp_mip.branch_price.master import Master, route_count
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pooling import Pooler
from lclrp_mip.branch_price.pricing import EFFORTS, EXACT, GREEDY, Effort, TooManyLabelsError
from lclrp_mip.branch_price.relaxation import Relaxation, Step
from lclrp_mip.branch_price.rounding_cuts import rounding_cuts
from lclrp_mip.branch_price.rows import AnyRow
from lclrp_mip.branch_price.settings import CUTS, MASTER
from lclrp_mip.branch_price.subset_cuts import subset_cuts


@dataclass(frozen=True)
class Turn:
    """`goal` is asked anew after each plan. A node that `is_leaving` its relaxation cuts little."""

    node: Node
    relaxation: Relaxation
    generator: Generator
    covers: CoverCuts
    fleet_cuts: FleetCuts
    pooler: Pooler
    goal: Callable[[], Goal]
    on_plan: Callable[[list[Tour]], None]
    on_bound: Callable[[], None]
    is_leaving: Callable[[Master], bool]

    def run(self) -> Master:
        """Raises the node's bound, with ever more effort in pricing."""
        node, values = self.node, list[float]()
        effort = GREEDY if node.pool is None else EXACT
        # This ends: each round adds to `values`, whose length is limited, or raises the effort.
        while True:
            master = self._converged(self._master(), effort)
            if not self.generator.labels and len(node.prices) > CUTS.bound_first_above:
                master = self._converged(master, EXACT)
            values.append(master.value)
            left = min(self.goal().cutoff, (1 + CUTS.widest_gap) * master.value) - master.value
            stalled = len(values) > 2 and values[-1] - values[-3] < CUTS.stall * left
            new = None
            high = left <= 0 or master.value >= self.goal().enough
            if not high and not stalled and len(values) < CUTS.most_rounds:
                new = self._tighten(master)
            if new is None and effort != EXACT:
                master = self._converged(master, EXACT)
                # If the heuristic missed much, the cuts were chosen for the wrong solution.
                cutoff, enough, *_ = self.goal()
                missed = values[-1] - master.value > CUTS.missed_share * (cutoff - master.value)
                if (high or (missed and depots_settled(node))) and master.value < enough:
                    effort, values = EFFORTS[EFFORTS.index(effort) + 1], [master.value]
                    new = self._tighten(master)
            node.routes = master.best_routes(route_count(MASTER.inherited, len(node.rows)))
            node.basis = master.basis()
            if node.bound < self.goal().cutoff:
                self.pooler.shorten(node, master)
            duals = zip(node.rows, master.duals, strict=True)
            node.rows = [row for row, dual in duals if dual or not row.is_cut] + (new or [])
            if new is None or node.bound >= self.goal().enough:
                return master

    def _converged(self, master: Master, effort: Effort) -> Master:
        """The master after pricing, or a new one if its unit proves unsuitable."""
        node = self.node
        for refits in itertools.count():
            try:
                self.generator.converge(master, node, self.goal(), effort, self.on_bound)
            except TooManyLabelsError as error:
                # The looser node that takes over goes on from here.
                node.routes = master.best_routes(route_count(MASTER.inherited, len(node.rows)))
                node.prices = master.duals[: len(node.prices)]
                if error.effort == EXACT:
                    node.promise = master.value
                raise
            if master.is_whole():
                self.on_plan(master.rounded())
            done = node.bound >= self.goal().cutoff or refits == MASTER.most_refits
            if done or not refit_unit(node, master, self.goal().precision):
                break
            node.routes = master.best_routes(route_count(MASTER.inherited, len(node.rows)))
            master = self._master()
        return master

    def _master(self) -> Master:
        node, allows = self.node, self.generator.allows
        master = Master(self.relaxation, node.rows, node.opening, node.unit)
        master.add_routes(
            {
                tour: cost
                for tour, cost in node.routes.items()
                if node.opening[1, tour.depot] and allows(tour, node.steps)
            }
        )
        if node.basis is not None:
            master.start_from(node.basis)
        return master

    def _tighten(self, master: Master) -> list[AnyRow] | None:
        """New cuts; None if there are none and the ng-routes' memory has not grown either."""
        node, arrays = self.node, self.relaxation.arrays
        support, usage = master.support()
        if not len(usage):
            return None
        new = cuts.links(arrays, support, usage, master.opened)
        new += cuts.depot_cover(arrays, master.opened)
        fleet = np.bincount(support.vehicle, usage, arrays.vehicles).astype(float)
        new += self.covers.violated(fleet, master.opened)
        new += self.fleet_cuts.at_depots(support, usage, master.opened)
        if self.is_leaving(master):
            return new or None
        new += cuts.capacity_cuts(arrays, support, usage)
        new += self.fleet_cuts.on_sets(support, usage)
        if any(node.steps):
            new += cuts.mean_limits(arrays, support, usage)
        if not depots_settled(node):
            return new or None
        new += cuts.customer_covers(arrays, support, usage)
        if node.pool is not None:
            return new + rounding_cuts(support, usage) or None
        remembering = [tour for tour in support.tours if node.steps[tour.vehicle] < Step.BARE]
        grown = self.generator.labels < CUTS.labels_for_memory
        grown = grown and self.generator.memory.forbid_cycles(tour.stops for tour in remembering)
        if len(new) < CUTS.few_other_cuts:
            room = node.subset_cuts - master.binding_subset_cuts()
            new += subset_cuts(
                support, usage, master.rows.subset_cuts.values(), min(room, CUTS.subset_cuts)
            )
        return new if new or grown else None
