"""Lagrangian bounds from exact pricing. They hold for any duals of the right signs.

The bound is the duals' objective plus a correction: a lower bound on the sum of the reduced costs
of a plan's routes. There are two such corrections, and the caller takes the higher.
"""

import math

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.branch_price.master.lp import DualBound, Master
from lclrp_mip.branch_price.model.subproblem import Subproblem
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pricing.pricer import PricingResult


def correction_by_ratio(master: Master, ratios: dict[Subproblem, float]) -> Floats:
    """By customer: its worst ratio of reduced cost to level, in any subproblem that serves it."""
    correction = np.zeros(master.arrays.customers)
    for (depot, vehicle), ratio in ratios.items():
        data = master.model.data[vehicle]
        levels = data.main_resource.levels * data.servable[depot, vehicle]
        correction = np.minimum(correction, ratio * levels)
    return correction


def correction_by_join(master: Master, results: list[PricingResult]) -> float:
    """From the least ratio at each point of concatenation. A plan's routes share no such point."""
    ratio, loss, most_levels = np.zeros((3, master.arrays.customers))
    for result in results:
        vehicle, joins = result.subproblem.vehicle, result.joins
        resource = master.model.data[vehicle].main_resource
        ratio[joins] = np.minimum(ratio[joins], result.ratios)
        loss[joins] = np.minimum(loss[joins], result.ratios * resource.top[vehicle])
        most_levels = np.maximum(most_levels, resource.levels)
    worst = ratio.argsort()[: (ratio < 0).sum()]
    # A continuous knapsack: the levels of all customers go to the lowest ratios, a route to each.
    filled = np.minimum((loss[worst] / ratio[worst]).cumsum(), most_levels.sum())
    return float(ratio[worst] @ np.diff(filled, prepend=0.0)) * (1 + 1e-12)


def raise_bounds(node: Node, master: Master, duals: Floats, correction: float) -> None:
    """`correction` must come from exact pricing of all the node's subproblems, with these duals."""
    rows, arrays, used = master.rows, master.arrays, duals != 0
    terms: Floats = duals[used] * np.where(duals > 0, rows.low, rows.high)[used]
    reduced = arrays.depot_cost - duals @ rows.on_depots
    depot_terms = np.minimum(reduced * node.openings.low, reduced * node.openings.high)
    extra_terms = np.minimum(0.0, master.extras.costs - duals @ master.on_extras)
    terms = np.append(terms, extra_terms * master.extras.most)
    bound = math.fsum([*terms, *depot_terms, correction])
    # A margin for the rounding errors of the terms.
    bound -= 1e-13 * float(np.abs(terms).sum() + np.abs(duals).sum())
    if math.isnan(bound):
        return
    # A free y is at its better bound, and moving it to the other adds its reduced cost.
    regret = np.maximum(0.0, [-reduced, reduced]) * node.openings.free
    node.by_depot = np.maximum(node.by_depot, bound + regret * (1 - 1e-12))
    node.bound = max(node.bound, bound)
    if master.dual_bound is None or bound > master.dual_bound.bound:
        master.dual_bound = DualBound(duals, bound)
