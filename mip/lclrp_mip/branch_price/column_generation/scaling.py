"""The unit in which a node's master counts costs, since HiGHS's tolerances are absolute."""

import numpy as np

from lclrp_mip.branch_price.master.lp import Master
from lclrp_mip.branch_price.node import Node

# The least and the most units that a customer's share of the master's value may be.
_FEWEST_UNITS = 0.03
_MOST_UNITS = 1e4
# As a share of the least cost of a column. A value below it comes from HiGHS's tolerance.
_NOISE = 1e-9


def unit_is_too_small(master: Master) -> bool:
    share: float = (master.value - master.fixed_cost) / master.arrays.customers
    return share > _MOST_UNITS * master.unit


def rescale(node: Node, master: Master, precision: float) -> bool:
    """Change the node's unit if it does not suit the master's value, and say whether it did.

    Differences of cost below `precision` do not matter.
    """
    share = max(abs(master.value - master.fixed_cost), precision) / len(node.centre)
    # A value far below every cost is only noise, and following it would never end.
    costs = np.concatenate(
        [[*master.tours.values()], master.arrays.depot_cost, master.extras.costs]
    )
    noise = _NOISE * costs[costs > 0].min(initial=np.inf)
    if noise < share < _FEWEST_UNITS * node.unit:
        # Duals of the old size would cancel each other, and leave only their rounding errors.
        node.centre = np.clip(node.centre, 0.0, share)
    elif not unit_is_too_small(master):
        return False
    node.unit = share
    return True
