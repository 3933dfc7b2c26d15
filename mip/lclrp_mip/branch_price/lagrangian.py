"""A node's bounds after exact pricing. They hold for any duals of the right signs."""

import math

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.branch_price.master import Master, Proof
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pool import Part
from lclrp_mip.branch_price.pricing import Priced


def shortfall_by_rate(master: Master, rates: dict[Part, float]) -> float:
    """The least that a plan's negative reduced costs add up to, given each part's least rate."""
    shortfall = np.zeros(master.arrays.customers)
    for (depot, vehicle), rate in rates.items():
        goods = master.relaxation.goods[vehicle]
        levels = goods.scales[False].levels * goods.servable[depot, vehicle]
        shortfall = np.minimum(shortfall, rate * levels)
    return float(shortfall.sum())


def shortfall_by_join(master: Master, results: list[Priced]) -> float:
    """The same, given that no two routes of a plan share the customer at which they are joined."""
    rate, loss, most_levels = np.zeros((3, master.arrays.customers))
    for result in results:
        scale, joins = master.relaxation.goods[result.part[1]].scales[False], result.joins
        rate[joins] = np.minimum(rate[joins], result.rates)
        loss[joins] = np.minimum(loss[joins], result.rates * scale.top[result.part[1]])
        most_levels = np.maximum(most_levels, scale.levels)
    worst = rate.argsort()[: (rate < 0).sum()]
    # The levels of all customers go to the lowest rates first, each up to one route's loss.
    filled = np.minimum((loss[worst] / rate[worst]).cumsum(), most_levels.sum())
    return float(rate[worst] @ np.diff(filled, prepend=0.0)) * (1 + 1e-12)


def raise_bounds(node: Node, master: Master, duals: Floats, shortfall: float) -> None:
    """`shortfall` is from exact pricing of every part that the node allows, with these duals."""
    rows, arrays, used = master.rows, master.arrays, duals != 0
    terms: Floats = duals[used] * np.where(duals > 0, rows.low, rows.high)[used]
    reduced = arrays.depot_cost - duals @ rows.opening
    depot_terms = (reduced * node.opening).min(axis=0)
    bound = math.fsum([*terms, *depot_terms, shortfall])
    bound -= 1e-13 * float(np.abs(terms).sum() + np.abs(duals).sum())
    if math.isnan(bound):
        return
    # A free depot's term is at its least, and setting it the other way adds its reduced cost.
    regret = np.maximum(0.0, [-reduced, reduced]) * (node.opening[0] < node.opening[1])
    node.by_depot = np.maximum(node.by_depot, bound + regret * (1 - 1e-12))
    node.bound = max(node.bound, bound)
    if master.proof is None or bound > master.proof.bound:
        master.proof = Proof(duals, bound)
