"""How hard a node's pricing is made: its relaxation, its room for labels and its subset cuts."""

from dataclasses import replace

from lclrp_instances.arrays import Arrays, Tour
from lclrp_mip.branch_price.branching import depots_settled
from lclrp_mip.branch_price.generation import Generator
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.relaxation import Ladder, Step, Steps, in_words
from lclrp_mip.branch_price.rows import AnyRow, SubsetCut
from lclrp_mip.branch_price.settings import CUTS, TREE
from lclrp_mip.events import Emit, Note


class Stepper:
    def __init__(self, emit: Emit, arrays: Arrays, generator: Generator, most_labels: int) -> None:
        self._emit, self._arrays, self._generator = emit, arrays, generator
        self.ladder, self._most_labels = Ladder(arrays, halves_time=arrays.timed), most_labels
        self.first_labels = min(TREE.first_labels * max(arrays.customers, 50), most_labels)
        self.best: list[Tour] = []
        # The loosest step that a lack of labels has forced on each type.
        self._forced = [Step.EXACT] * arrays.vehicles

    def first_steps(self, relaxed: bool) -> tuple[Steps, Steps]:
        """Those of the first node, and the tightest that it may take."""
        exact = self.ladder.steps(Step.EXACT)
        return self.ladder.steps(Step.ROOMLESS) if relaxed else exact, exact

    def loosened(self, node: Node, vehicle: int, cutoff: float) -> Node | None:
        """The node after labels ran out on this type, with the bound that it has."""
        plain: list[AnyRow] = [row for row in node.rows if not isinstance(row, SubsetCut)]
        steps = self.ladder.looser(node.steps, vehicle)
        # More labels are better than giving up subset cuts, windows, or much of the gap.
        dear = len(plain) < len(node.rows) or node.steps[vehicle] >= Step.ROUNDED
        dear = dear or (steps is not None and self._matters(steps, node.steps, cutoff - node.bound))
        if dear and node.most_labels < self._most_labels:
            return self._roomier(node)
        if len(plain) < len(node.rows):
            return replace(node, rows=plain, subset_cuts=0, may_cut_deeper=False)
        if steps is None:
            return None
        if steps[vehicle] > self._forced[vehicle]:
            self._forced[vehicle] = steps[vehicle]
            self._emit(Note("labels_ran_out", True))
            self._emit(Note("relaxed", in_words(self._arrays, tuple(self._forced))))
        tightest = (*node.tightest[:vehicle], steps[vehicle], *node.tightest[vehicle + 1 :])
        return replace(self._at(node, steps), tightest=tightest)

    def _roomier(self, node: Node) -> Node:
        return replace(
            node, most_labels=min(TREE.label_growth * node.most_labels, self._most_labels)
        )

    def _matters(self, loose: Steps, tight: Steps, gap: float) -> bool:
        """Whether what the looser relaxation overlooks in the best plan is much of a gap."""
        lower, higher, overlooked = self.ladder[loose], self.ladder[tight], 0.0
        for tour in self.best:
            rounded = tight[tour.vehicle] < Step.ROUNDED <= loose[tour.vehicle]
            overlooked += higher.cost(tour) * (1 + rounded * TREE.rounding_loss) - lower.cost(tour)
        return TREE.explained_gap * overlooked > gap

    def _within_reach(self, node: Node) -> Steps:
        """With more labels, a step at which they ran out is worth another try."""
        return (
            self.ladder.steps(Step.EXACT) if node.most_labels < self._most_labels else node.tightest
        )

    def should_tighten(self, node: Node, master: Master, cutoff: float) -> bool:
        """If pricing is quick, the master's routes are overloaded, or much cost is overlooked."""
        gap, settled = max(cutoff - node.bound, 0.0), depots_settled(node)
        if node.steps != node.tightest:
            quick = self._generator.labels < TREE.few_relaxed_labels or not self.best
            # Only exact routes can be listed, which closes a narrow gap.
            narrow = settled and gap < TREE.narrow_gap * (cutoff - master.sunk)
            # Exact pricing takes far longer than one flow, but not than the roomless step.
            roomless = Step.ROOMLESS in node.steps
            if quick or narrow or (roomless and self._is_overloaded(master, node.tightest)):
                return True
        # A type whose loads had to be rounded is seldom helped by more labels.
        hoped = self._within_reach(node) if max(node.steps) < Step.ROUNDED else node.tightest
        if settled and self._is_overloaded(master, hoped):
            return True
        return self._matters(node.steps, self._within_reach(node), gap)

    def _is_overloaded(self, master: Master, steps: Steps) -> bool:
        """Whether these steps would bar many of the routes in use."""
        if steps == master.relaxation.steps:
            return False
        (support, usage), tighter = master.support(), self.ladder[steps]
        barred = [not tighter.fits(tour) for tour in support.tours]
        return bool(usage @ barred > TREE.barred_share * usage.sum())

    def fell_short(self, node: Node, value: float, cutoff: float) -> bool:
        """Whether the master lost much of the gap when labels ran out, and more can be had."""
        lost = min(max(node.promise, node.bound), cutoff) - value
        roomy = any(node.steps) and node.most_labels < self._most_labels
        return roomy and node.bound > node.floor and lost > TREE.lost_share * (cutoff - value)

    def tightened(self, node: Node) -> list[Node]:
        """The node one step tighter, if there is hope that its labels will then suffice."""
        if node.steps == node.tightest and any(node.steps):
            node = replace(self._roomier(node), tightest=self._within_reach(node))
        pairs = zip(node.steps, node.tightest, strict=True)
        steps = tuple(max(self.ladder.tighter(step), most) for step, most in pairs)
        return [self._at(node, steps)] if steps != node.steps else []

    def deepened(self, node: Node, master: Master) -> list[Node]:
        """The node with room for more subset cuts, if it has used its room and prices quickly."""
        more = next((more for most, more in CUTS.subset_stages if self._generator.labels < most), 0)
        room = min(CUTS.most_subset_cuts, node.subset_cuts + more)
        full = master.binding_subset_cuts() >= CUTS.used_share * node.subset_cuts
        wanted = node.may_cut_deeper and node.pool is None and full
        return [replace(node, subset_cuts=room)] if wanted and room > node.subset_cuts else []

    def _at(self, node: Node, steps: Steps) -> Node:
        relaxation = self.ladder[steps]
        routes = {
            tour: cost if steps[tour.vehicle] == node.steps[tour.vehicle] else relaxation.cost(tour)
            for tour, cost in node.routes.items()
            if steps[tour.vehicle] >= node.steps[tour.vehicle] or relaxation.fits(tour)
        }
        return replace(node, steps=steps, routes=routes)
