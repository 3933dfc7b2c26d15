"""Best-first branching on the depots: one tree for the bound, and one to decide each depot."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lclrp_instances.arrays import Arrays, Flags, Tour
from lclrp_instances.plan import IN_REACH, PHASES_LEFT
from lclrp_mip.events import Emit, Note
from lclrp_mip.location import Bounds
from lclrp_mip.zones.day import Day
from lclrp_mip.zones.node import Node
from lclrp_mip.zones.settings import ZoneSettings
from lclrp_mip.zones.zone import Pricers

METHOD = "facility location with route prices"


class ZoneBound:
    """On the weighted sum of the costs of some days, which open the same depots.

    Each vehicle makes one trip. Each day has customers, and a finite facility-location bound.
    """

    def __init__(
        self,
        days: Sequence[tuple[Arrays, list[Tour] | None, float]],
        settings: ZoneSettings,
        threads: int = 1,
    ) -> None:
        """Each day comes with a plan if one is known, and with its weight."""
        every = [arrays for arrays, *_ in days]
        pricers = Pricers(every, min(threads, settings.most_threads), settings)
        own = [Day(arrays, start, pricers, settings) for arrays, start, _ in days]
        self.root = Node(own, np.array([weight for *_, weight in days]), settings)
        self._settings, self._leaves, self._best = settings, [self.root], self.root.bounds
        self._nodes, self._most_nodes = 1, settings.most_nodes(every)

    def bounds(
        self, emit: Emit, cutoff: float = math.inf, plan: Flags | None = None, refund: float = 0.0
    ) -> Iterator[Bounds]:
        """Each is at least the one before. `refund` is taken off them all.

        No bound needs to pass `cutoff`. With the open depots of a `plan`, they are to be decided.
        """
        cutoff += refund
        probing = iter(()) if plan is None else self._decide(plan, cutoff)
        for _ in self._raise_bound(emit, cutoff, refund):
            yield self._best.less(refund)
            wait = self._nodes < self._settings.nodes_before_probing
            for _ in zip(range(0 if wait else self._settings.probing_steps), probing, strict=False):
                yield self._best.less(refund)
        emit(Note(PHASES_LEFT, 0))
        for _ in probing:
            yield self._best.less(refund)

    def _raise_bound(self, emit: Emit, cutoff: float, refund: float) -> Iterator[None]:
        """Works on the leaf of least bound, and pauses after each proof."""
        leaves, settings = self._leaves, self._settings
        # This ends: the nodes are limited, and each has its phases only once.
        while (node := min(leaves, key=lambda leaf: leaf.bounds.value)).bounds.value < cutoff:
            emit(Note(PHASES_LEFT, len(node.phases_left) + (not node.is_proved)))
            if not node.is_proved:
                target = min(cutoff, *(leaf.estimate for leaf in leaves))
                emit(Note(IN_REACH, target - refund))
                node.prove(target)
                emit(Note("relaxed", node.days[0].relaxed))
                self._best = self._best.joined(_least(leaves))
                yield
            elif len(node.phases_left) > len(settings.leaf_phases) or not self._branch(leaves, node):
                if not node.phases_left:
                    break
                node.next_phase()
        self._best = self._best.joined(_least(leaves))
        yield

    def _branch(self, leaves: list[Node], node: Node) -> bool:
        """False if its depots are integral, or if memory allows no more nodes."""
        if (depot := node.fractional()) is None or self._nodes >= self._most_nodes:
            return False
        leaves.remove(node)
        leaves += [node.child(depot, False), node.child(depot, True)]
        self._nodes += 2
        return True

    def _decide(self, plan: Flags, cutoff: float) -> Iterator[None]:
        """A depot's tree has the plans that differ there. It is proved only if that should do."""
        trees: dict[int, list[Node]] = {}

        def undecided(depot: int) -> bool:
            return bool(self._best.by_depot[int(not plan[depot]), depot] <= cutoff)

        def hoped(node: Node) -> float:
            return node.bounds.value if node.is_proved else node.estimate

        nearest = np.argsort(-self._best.by_depot[1 - plan, np.arange(len(plan))], kind="stable")
        waiting = [int(g) for g in nearest[::-1] if g in self.root.free]
        # This ends: each pass adds a node, proves one, or drops a depot.
        while waiting or trees:
            depot = max(trees, key=lambda g: min(map(hoped, trees[g])), default=None)
            if depot is None or (waiting and min(map(hoped, trees[depot])) <= cutoff):
                if undecided(depot := waiting.pop()) and self._nodes < self._most_nodes:
                    trees[depot] = [self.root.child(depot, not plan[depot])]
                    self._nodes += 1
                    yield
                continue
            leaves = trees[depot]
            if not undecided(depot):
                del trees[depot]
            elif hoped(node := min(leaves, key=hoped)) <= cutoff:
                if not self._branch(leaves, node):
                    del trees[depot]
            else:
                if (node := min(leaves, key=lambda leaf: leaf.bounds.value)).bounds.value <= cutoff:
                    node.prove(cutoff)
                by_depot = np.zeros_like(self._best.by_depot)
                by_depot[int(not plan[depot]), depot] = _least(leaves).value
                self._best = self._best.joined(Bounds(0.0, by_depot))
            yield


def _least(leaves: list[Node]) -> Bounds:
    """For the plans of all these nodes."""
    values, by_depot = zip(*(leaf.bounds for leaf in leaves), strict=True)
    return Bounds(min(values), np.min(by_depot, axis=0))
