"""How hard a node's pricing is made: its relaxation, its label limit and its subset-row cuts.

A node moves to a tighter relaxation when that is cheap or needed for its gap. When labels run out,
it is rolled back: it gets more labels, loses its subset-row cuts, or takes a looser relaxation.
"""

from dataclasses import replace

from lclrp_instances.arrays import Tour
from lclrp_mip.branch_price.master.lp import Master
from lclrp_mip.branch_price.model.relaxation import Hierarchy, Relaxation, Relaxations, in_words
from lclrp_mip.branch_price.model.rows import AnyRow, SubsetRowCut
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pricing.parallel import Pricing
from lclrp_mip.branch_price.tree.settings import RelaxationSettings
from lclrp_mip.events import Emit, Note

# A small instance gets the label limit of one with so many customers.
_LEAST_CUSTOMERS = 50


class RelaxationPolicy:
    def __init__(
        self, emit: Emit, hierarchy: Hierarchy, pricing: Pricing, settings: RelaxationSettings
    ) -> None:
        self._emit, self._hierarchy = emit, hierarchy
        self._pricing, self._settings = pricing, settings
        self._arrays = arrays = pricing.arrays
        self._exact = hierarchy.for_all_types(Relaxation.EXACT)
        wanted = settings.first_labels * max(arrays.customers, _LEAST_CUSTOMERS)
        self.first_labels = min(wanted, pricing.most_labels)
        self.incumbent: list[Tour] = []
        # The loosest relaxation that a lack of labels has forced on each type.
        self._forced = list(self._exact)

    def at_root(self) -> tuple[Relaxations, Relaxations]:
        """The root's relaxations, and the tightest that it may take."""
        if self._arrays.customers > self._settings.relax_above:
            return self._hierarchy.for_all_types(Relaxation.ONE_LOAD), self._exact
        return self._exact, self._exact

    def rolled_back(self, node: Node, vehicle: int, cutoff: float) -> Node | None:
        """The node after labels ran out on this type. None if nothing is left to give up."""
        robust: list[AnyRow] = [row for row in node.rows if not isinstance(row, SubsetRowCut)]
        has_cuts, gap = len(robust) < len(node.rows), cutoff - node.bound
        looser = self._hierarchy.looser(node.relaxations, vehicle)
        # More labels are better than giving up subset-row cuts, windows, or much of the gap.
        costly = has_cuts or node.relaxations[vehicle] >= Relaxation.ROUNDED
        costly = costly or (looser is not None and self._explains(looser, node.relaxations, gap))
        if costly and self._can_have_more_labels(node):
            return self._with_more_labels(node)
        if has_cuts:
            return replace(node, rows=robust, cut_allowance=0, may_raise_allowance=False)
        if looser is None:
            return None
        if looser[vehicle] > self._forced[vehicle]:
            self._forced[vehicle] = looser[vehicle]
            self._emit(Note("labels_ran_out", True))
            self._emit(Note("relaxed", in_words(self._arrays, tuple(self._forced))))
        tightest = (*node.tightest[:vehicle], looser[vehicle], *node.tightest[vehicle + 1 :])
        return replace(self._under(node, looser), tightest=tightest)

    def should_tighten(self, node: Node, master: Master, cutoff: float) -> bool:
        """If pricing is quick, many routes in use are infeasible, or much cost is overlooked."""
        settings, gap = self._settings, max(cutoff - node.bound, 0.0)
        if node.relaxations != node.tightest:
            quick = self._pricing.labels < settings.few_labels or not self.incumbent
            # Leaving ONE_LOAD costs little, so it need not wait until the depots are fixed.
            one_load = Relaxation.ONE_LOAD in node.relaxations
            if quick or (one_load and self._forbids_many(master, node.tightest)):
                return True
        # Once loads have had to be rounded, more labels are unlikely to allow a tighter relaxation.
        rounded = max(node.relaxations) >= Relaxation.ROUNDED
        hoped = node.tightest if rounded else self._attainable(node)
        if node.depots_fixed and self._forbids_many(master, hoped):
            return True
        return self._explains(node.relaxations, self._attainable(node), gap)

    def lost_much(self, node: Node, value: float, cutoff: float) -> bool:
        """Whether the master lost much of the gap when labels ran out, and more can be had."""
        lost = min(max(node.value_at_overflow, node.bound), cutoff) - value
        hopeful = node.depots_fixed and any(node.relaxations) and self._can_have_more_labels(node)
        own_bound = node.bound > node.enumerated_below
        return hopeful and own_bound and lost > self._settings.lost_share * (cutoff - value)

    def tightened(self, node: Node) -> list[Node]:
        """The node under the next tighter relaxation. Empty if its labels would not suffice."""
        if node.relaxations == node.tightest and any(node.relaxations):
            node = replace(self._with_more_labels(node), tightest=self._attainable(node))
        pairs = zip(node.relaxations, node.tightest, strict=True)
        tighter = tuple(max(self._hierarchy.tighter(own), most) for own, most in pairs)
        return [self._under(node, tighter)] if tighter != node.relaxations else []

    def with_more_cuts(self, node: Node, master: Master) -> list[Node]:
        """The node with a larger allowance of subset-row cuts, if it needs and can afford one."""
        settings, labels = self._settings, self._pricing.labels
        more = next((more for most, more in settings.allowance_steps if labels < most), 0)
        allowance = min(settings.most_allowance, node.cut_allowance + more)
        used_up = master.active_subset_row_cuts() >= settings.used_share * node.cut_allowance
        wanted = node.may_raise_allowance and node.pool is None and used_up
        grows = wanted and allowance > node.cut_allowance
        return [replace(node, cut_allowance=allowance)] if grows else []

    def _can_have_more_labels(self, node: Node) -> bool:
        return node.most_labels < self._pricing.most_labels

    def _with_more_labels(self, node: Node) -> Node:
        wanted = self._settings.label_growth * node.most_labels
        return replace(node, most_labels=min(wanted, self._pricing.most_labels))

    def _attainable(self, node: Node) -> Relaxations:
        """The tightest worth trying: with more labels, even one at which they ran out before."""
        return self._exact if self._can_have_more_labels(node) else node.tightest

    def _explains(self, loose: Relaxations, tight: Relaxations, gap: float) -> bool:
        """Whether the cost that `loose` overlooks in the incumbent is much of the gap."""
        lower, higher, overlooked = self._hierarchy[loose], self._hierarchy[tight], 0.0
        for tour in self.incumbent:
            cost = higher.cost(tour)
            if tight[tour.vehicle] < Relaxation.ROUNDED <= loose[tour.vehicle]:
                cost *= 1 + self._settings.rounding_loss
            overlooked += cost - lower.cost(tour)
        return self._settings.explained_gap * overlooked > gap

    def _forbids_many(self, master: Master, relaxations: Relaxations) -> bool:
        """Whether many of the routes in use are infeasible under these tighter relaxations."""
        if relaxations == master.model.relaxations:
            return False
        (support, usage), tighter = master.support(), self._hierarchy[relaxations]
        infeasible = [not tighter.fits(tour) for tour in support.tours]
        return bool(usage @ infeasible > self._settings.infeasible_share * usage.sum())

    def _under(self, node: Node, relaxations: Relaxations) -> Node:
        """The node with its columns costed anew, less those that are now infeasible."""
        model, columns = self._hierarchy[relaxations], {}
        for tour, cost in node.routes.items():
            new, old = relaxations[tour.vehicle], node.relaxations[tour.vehicle]
            if new >= old or model.fits(tour):
                columns[tour] = cost if new == old else model.cost(tour)
        return replace(node, relaxations=relaxations, routes=columns)
