"""Branching on the depots' y, which comes before any branching on routes."""

import math

import numpy as np

from lclrp_instances.arrays import Arrays
from lclrp_mip.branch_price.branching.candidates import fractionality
from lclrp_mip.branch_price.master.lp import Master, Openings
from lclrp_mip.branch_price.model.rows import depot_count, has_opening_decision, routes
from lclrp_mip.branch_price.node import UNUSED, USED, Node

_SIDES = {UNUSED: (-math.inf, 0.0), USED: (1.0, math.inf)}


def branch_on_depots(node: Node, master: Master) -> list[Node]:
    """Empty if the node has fixed every depot."""
    if node.depots_fixed:
        return []
    # The node may have fixed some depots since the master was solved.
    free, opened = node.openings.free, np.clip(master.opened, *node.openings)
    doubt = free * fractionality(opened)
    if doubt.max() > master.noise:
        # Take the depot that is most open. Closing it raises the bound most, and opening it tends
        # to settle the others.
        depot = int(np.where(doubt > master.noise, opened + doubt / 2, -1).argmax())
        return [_with_fixed(node, depot, y) for y in (0, 1)]
    # All y are integral. One child excludes this set by a no-good row, and the other fixes it.
    chosen = opened.round()
    differs, same = depot_count(free * (1 - 2 * chosen)), -float(chosen @ free)
    return [
        node.child(differs.within(same + 1, math.inf)),
        node.child(differs.within(-math.inf, same), Openings(chosen, chosen)),
    ]


def _with_fixed(node: Node, depot: int, y: int) -> Node:
    opening = depot_count(np.eye(len(node.openings.low))[depot])
    return node.child(opening.within(*_SIDES[y]), node.openings.with_fixed(depot, y))


def branch_on_use(arrays: Arrays, node: Node, depot: int) -> list[Node]:
    """The node's plans without the depot, and those with it. Each takes its bound by depot."""
    children = []
    for used in (UNUSED, USED):
        if has_opening_decision(arrays)[depot]:
            child = _with_fixed(node, depot, used)
        else:
            child = node.child(routes(arrays.customers, depot=depot).within(*_SIDES[used]))
        child.bound = max(node.bound, float(node.by_depot[used, depot]))
        child.by_depot = node.by_depot.copy()
        child.by_depot[1 - used, depot] = math.inf
        children.append(child)
    return children


def fix_by_reduced_cost(arrays: Arrays, node: Node, cutoff: float) -> tuple[Node, list[Node]]:
    """The node with each y fixed whose other value reaches the cutoff, and the parts split off.

    Those parts stay in the tree, since proofs about depots may want to raise their bounds.
    """
    split_off = []
    for used, depot in np.argwhere(node.openings.free & (node.by_depot >= cutoff)).tolist():
        if node.openings.free[depot]:
            sides = branch_on_use(arrays, node, depot)
            split_off.append(sides[used])
            node = sides[1 - used]
    return node, split_off
