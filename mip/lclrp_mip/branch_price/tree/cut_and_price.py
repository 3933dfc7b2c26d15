"""The cut-and-price loop of one node: column generation and separation in turn."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lclrp_instances.arrays import Floats, Tour
from lclrp_mip.branch_price.column_generation.loop import ColumnGeneration
from lclrp_mip.branch_price.column_generation.scaling import rescale
from lclrp_mip.branch_price.column_generation.target import Target
from lclrp_mip.branch_price.cuts.separation import Separator, Solution
from lclrp_mip.branch_price.enumeration.enumerator import Enumerator
from lclrp_mip.branch_price.master.lp import Master
from lclrp_mip.branch_price.model.relaxation import Hierarchy, Relaxation
from lclrp_mip.branch_price.model.rows import AnyRow
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pricing.parallel import Pricing
from lclrp_mip.branch_price.pricing.pricer import Stage, TooManyLabelsError
from lclrp_mip.branch_price.tree.relaxation_policy import RelaxationPolicy
from lclrp_mip.branch_price.tree.settings import Settings

# Changes of a master's unit. Each spans powers of ten, so these reach any number in an input.
_MOST_RESCALINGS = 40


class Parts(NamedTuple):
    """The parts of the method that all nodes share."""

    hierarchy: Hierarchy
    pricing: Pricing
    separator: Separator
    enumerator: Enumerator
    policy: RelaxationPolicy
    settings: Settings
    # The cuts among some that the run may use.
    admitted: Callable[[list[AnyRow]], list[AnyRow]]


@dataclass(frozen=True)
class CutAndPrice:
    node: Node
    parts: Parts
    # A function, since each new incumbent lowers the target.
    target: Callable[[], Target]
    on_plan: Callable[[list[Tour]], None]
    on_bound: Callable[[Master, Floats], None]

    def run(self) -> Master:
        """Raise the node's bound, and return its last master.

        Rounds of cuts use heuristic pricing. Exact pricing follows once they tail off.
        """
        node, settings = self.node, self.parts.settings.cut_and_price
        stage, values = Stage.GREEDY if node.pool is None else Stage.EXACT, list[float]()
        # This ends: each round adds to `values`, whose length is limited, or raises the stage.
        while True:
            master = self._priced(self._new_master(), stage)
            has_no_bound = not self.parts.pricing.labels
            if has_no_bound and len(node.centre) > settings.bound_first_above:
                master = self._priced(master, Stage.EXACT)
            values.append(master.value)
            target = self.target()
            gap = min(target.cutoff, (1 + settings.widest_gap) * master.value) - master.value
            stalled = len(values) > 2 and values[-1] - values[-3] < settings.stall * gap
            high = gap <= 0 or master.value >= target.enough
            done = high or stalled or len(values) >= settings.most_rounds
            cuts = None if done else self._separate(master)
            if cuts is None and stage != Stage.EXACT:
                master, target = self._priced(master, Stage.EXACT), self.target()
                drop = values[-1] - master.value
                missed = drop > settings.missed_share * (target.cutoff - master.value)
                # The heuristic missed much, so cutting starts again with the next stage.
                if (high or (missed and node.depots_fixed)) and master.value < target.enough:
                    stage, values = Stage(stage + 1), [master.value]
                    cuts = self._separate(master)
            self._keep(master, cuts or [])
            if cuts is None or node.bound >= self.target().enough:
                return master

    def _keep(self, master: Master, cuts: list[AnyRow]) -> None:
        """Store the warm start in the node, and replace its inactive cuts with the new ones."""
        node = self.node
        node.routes, node.basis = master.best_routes(), master.basis()
        if node.bound < self.target().cutoff:
            self.parts.enumerator.reduce_pool(node, master)
        duals = zip(node.rows, master.duals, strict=True)
        node.rows = [row for row, dual in duals if dual or not row.is_cut] + cuts

    def _priced(self, master: Master, stage: Stage) -> Master:
        """The master after column generation, or a new one if its unit proves unsuitable."""
        node, pricing, settings = self.node, self.parts.pricing, self.parts.settings
        for rescalings in itertools.count():
            generation = ColumnGeneration(
                master, node, self.target(), pricing, settings.column_generation, self.on_bound
            )
            try:
                generation.run(stage)
            except TooManyLabelsError as error:
                # The node that is rolled back starts from here.
                node.routes, node.centre = master.best_routes(), master.duals[: len(node.centre)]
                if error.stage == Stage.EXACT:
                    node.value_at_overflow = master.value
                raise
            if master.is_integral():
                self.on_plan(master.rounded())
            target = self.target()
            done = node.bound >= target.cutoff or rescalings == _MOST_RESCALINGS
            if done or not rescale(node, master, target.precision):
                break
            node.routes = master.best_routes()
            master = self._new_master()
        return master

    def _new_master(self) -> Master:
        node, parts = self.node, self.parts
        model = parts.hierarchy[node.relaxations]
        master = Master(model, node.rows, node.openings, node.unit, parts.settings.master)
        master.add_routes(
            {
                tour: cost
                for tour, cost in node.routes.items()
                if node.openings.high[tour.depot] and parts.pricing.allows(tour, node.relaxations)
            }
        )
        if node.basis is not None:
            master.start_from(node.basis)
        return master

    def _separate(self, master: Master) -> list[AnyRow] | None:
        """New cuts. None if there are none, and the ng-neighbourhoods have not grown either."""
        node, separator, admitted = self.node, self.parts.separator, self.parts.admitted
        solution = Solution(*master.support(), master.opened, master.fleets)
        if not len(solution.usage):
            return None
        cuts = admitted(separator.location_cuts(solution))
        # Cuts against the routes of a relaxation that the node is about to leave would be wasted.
        if self.parts.policy.should_tighten(node, master, self.target().cutoff):
            return cuts or None
        cuts += admitted(separator.routing_cuts(solution, relaxed=any(node.relaxations)))
        # Until the depots are fixed, branching on them gains more than anything that slows pricing.
        if not node.depots_fixed:
            return cuts or None
        cuts += admitted(separator.cover_cuts(solution))
        if node.pool is not None:
            return cuts + separator.rank1_cuts(solution) or None
        grown = self._grow_ng(solution.support.tours)
        room = node.cut_allowance - master.active_subset_row_cuts()
        known = master.rows.subset_row_cuts.values()
        cuts += separator.subset_row_cuts(solution, known, room, other_cuts=len(cuts))
        return cuts if cuts or grown else None

    def _grow_ng(self, tours: Sequence[Tour]) -> bool:
        pricing, relaxations = self.parts.pricing, self.node.relaxations
        if pricing.labels >= self.parts.settings.cut_and_price.labels_for_ng_growth:
            return False
        growing = (tour for tour in tours if relaxations[tour.vehicle] < Relaxation.NO_WINDOWS)
        return pricing.ng.forbid_cycles(tour.stops for tour in growing)
