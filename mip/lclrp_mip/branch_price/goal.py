"""How far a node's bound is to be raised, and how near to its master's value."""

from typing import NamedTuple

from lclrp_instances.arrays import Floats
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.settings import GENERATION


class Goal(NamedTuple):
    """A node is done at `cutoff`. The whole search had proved `least_bound` when it was taken.

    Its turn ends at `enough`, which is no higher: other nodes are then far more urgent.
    Differences of cost below `precision` do not matter, nor does the share `tail` of the gap.
    """

    cutoff: float
    enough: float
    least_bound: float
    precision: float
    tail: float

    def tolerance(self, master: Master) -> float:
        """How far the node's bound may stay below the master's value.

        It is 0 for a whole solution, which closes its node only if the bound reaches it.
        """
        gap = min(self.cutoff - self.least_bound, GENERATION.widest_gap * abs(master.value))
        return 0.0 if master.is_whole() else self.tail * gap

    def discounted(self, master: Master) -> Floats:
        """The duals with lower prices for customers, which hide the routes that barely improve."""
        spare = max(
            GENERATION.discount * self.tolerance(master),
            GENERATION.surplus_discount * (master.value - self.enough),
        )
        duals, levels = master.duals.copy(), master.relaxation.goods[0].scales[False].levels
        duals[: len(levels)] -= spare * levels / levels.sum()
        return duals


def unproved(master: Master, node: Node) -> float:
    """A bound that came from a list does not count, since it cannot make the next list short."""
    from_list = node.bound <= node.floor
    return float(master.value - (master.proof.bound if master.proof and from_list else node.bound))
