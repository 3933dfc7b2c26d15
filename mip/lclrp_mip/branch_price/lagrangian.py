"""A node's bounds after exact pricing. They hold for any duals of the right signs."""

import math

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.branch_price.master import Master, Proof
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pool import Part


def raise_bounds(node: Node, master: Master, duals: Floats, rates: dict[Part, float]) -> None:
    """`rates` has the least reduced cost for each level of every part that the node allows."""
    rows, arrays, used = master.rows, master.arrays, duals != 0
    terms: Floats = duals[used] * np.where(duals > 0, rows.low, rows.high)[used]
    # A route's reduced cost is at least its part's rate times the levels of its customers.
    shortfall = np.zeros(arrays.customers)
    for (depot, vehicle), rate in rates.items():
        goods = master.relaxation.goods[vehicle]
        levels = goods.scales[False].levels * goods.servable[depot, vehicle]
        shortfall = np.minimum(shortfall, rate * levels)
    reduced = arrays.depot_cost - duals @ rows.opening
    depot_terms = (reduced * node.opening).min(axis=0)
    bound = math.fsum([*terms, *depot_terms, shortfall.sum()])
    bound -= 1e-13 * float(np.abs(terms).sum() + np.abs(duals).sum())
    if math.isnan(bound):
        return
    # A free depot's term is at its least, and setting it the other way adds its reduced cost.
    regret = np.maximum(0.0, [-reduced, reduced]) * (node.opening[0] < node.opening[1])
    node.by_depot = np.maximum(node.by_depot, bound + regret * (1 - 1e-12))
    node.bound = max(node.bound, bound)
    if master.proof is None or bound > master.proof.bound:
        master.proof = Proof(duals, bound)
