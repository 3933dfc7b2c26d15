"""Column generation at a node whose routes are all listed."""

from collections.abc import Callable

import numpy as np

from lclrp_instances.arrays import Tour
from lclrp_mip.branch_price.goal import Goal, unproved
from lclrp_mip.branch_price.lagrangian import raise_bounds, shortfall_by_rate
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pool import Pool, charges
from lclrp_mip.branch_price.settings import GENERATION, POOL


def look_up(
    master: Master, node: Node, pool: Pool, goal: Goal, on_bound: Callable[[], None]
) -> None:
    levels = np.append(master.relaxation.goods[0].scales[False].levels, 0)
    for _ in range(GENERATION.most_rounds if node.bound < goal.cutoff else 0):
        duals, rates, found = master.duals, {}, dict[Tour, float]()
        cuts = charges(master.rows, duals)
        for part in pool.listed:
            reduced = pool.reduced(part, master.rows, duals, cuts, 0.0)
            useful = np.flatnonzero(reduced < 0)
            own = reduced[useful] / levels[pool.listed[part].stops[useful]].sum(axis=1)
            rates[part] = float(own.min(initial=0.0))
            found |= pool.tours(part, useful[np.argsort(own)[: POOL.new_routes]])
        raise_bounds(node, master, duals, shortfall_by_rate(master, rates))
        on_bound()
        near = unproved(master, node) < POOL.tail * goal.tolerance(master)
        if node.bound >= goal.cutoff or near or not master.improve(found):
            return
