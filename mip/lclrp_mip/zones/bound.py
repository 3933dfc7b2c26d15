"""Best-first branching on the depots: one tree for the bound, and one to decide each depot."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from lclrp_instances.arrays import Arrays, Tour
from lclrp_instances.plan import BOUND_UNFINISHED, IN_REACH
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
        self.nodes, self._most_nodes = 1, settings.most_nodes(every)
        used = [tour.depot for _, start, _ in days for tour in start or ()]
        self._plan = np.isin(np.arange(every[0].depots), used)

    def bounds(
        self, emit: Emit, cutoff: float = math.inf, decides: bool = False, refund: float = 0.0
    ) -> Iterator[Bounds]:
        """Each is at least the one before. `refund` is taken off them all.

        `cutoff` is the cost of the plans, which no bound needs to pass.
        """
        settings, cutoff = self._settings, cutoff + refund
        probing = self._decide(cutoff) if decides and cutoff < math.inf else iter(())
        emit(Note(BOUND_UNFINISHED, True))
        for _ in self._raise_bound(emit, cutoff, refund):
            yield self._best.less(refund)
            steps = settings.probing_steps if self.nodes > settings.nodes_before_probing else 0
            yield from (self._best.less(refund) for _ in islice(probing, steps))
        emit(Note(BOUND_UNFINISHED, False))
        yield from (self._best.less(refund) for _ in probing)

    def _raise_bound(self, emit: Emit, cutoff: float, refund: float) -> Iterator[None]:
        """Works on the leaf of least bound, and pauses after each proof."""
        leaves, last_phases = self._leaves, len(self._settings.leaf_phases)
        in_reach: float | None = None
        # This ends: the nodes are limited, and each has its phases once, with two proofs at most.
        while (node := min(leaves, key=lambda leaf: leaf.bounds.value)).bounds.value < cutoff:
            if not node.is_proved:
                target = min(cutoff, *(leaf.estimate for leaf in leaves))
                emit(Note(IN_REACH, max(target, in_reach or 0.0) - refund))
                node.prove(target)
                emit(Note("relaxed", node.days[0].relaxed))
                self._best = self._best.joined(_least(leaves))
                yield
                if in_reach is None and cutoff < math.inf:
                    emit(Note(IN_REACH, (in_reach := min(self._in_reach(), cutoff)) - refund))
            elif len(node.phases_left) > last_phases or not self._branch(leaves, node):
                if not node.phases_left:
                    break
                node.next_phase()
        self._best = self._best.joined(_least(leaves))
        yield

    def _in_reach(self) -> float:
        """The estimate with the plans' depots, which no branching could pass."""
        if not self._plan.any() or self.root.fractional() is None:
            return self.root.estimate
        return self.root.child({g: bool(self._plan[g]) for g in self.root.free}).estimate

    def _branch(self, leaves: list[Node], node: Node) -> bool:
        """False if its depots are integral, or if memory allows no more nodes."""
        if (depot := node.fractional()) is None or self.nodes >= self._most_nodes:
            return False
        leaves.remove(node)
        leaves += [node.child({depot: False}), node.child({depot: True})]
        self.nodes += 2
        return True

    def _decide(self, cutoff: float) -> Iterator[None]:
        """A depot's tree has the plans that differ there. It is proved only if that should do."""
        plan, trees = self._plan, dict[int, list[Node]]()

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
                if undecided(depot := waiting.pop()) and self.nodes < self._most_nodes:
                    trees[depot] = [self.root.child({depot: not plan[depot]})]
                    self.nodes += 1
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
