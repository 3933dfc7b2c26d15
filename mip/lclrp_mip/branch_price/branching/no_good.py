"""Branching at a node whose solution is integral, yet does not close it.

The solution may break a limit by less than HiGHS can see, or one that the model relaxes; or
rounding may keep the bound below its cost.
"""

import math
from dataclasses import replace

import numpy as np

from lclrp_instances.arrays import Arrays, Tour
from lclrp_mip.branch_price.model.rows import arcs_of, customer_cover
from lclrp_mip.branch_price.model.subproblem import SubproblemData
from lclrp_mip.branch_price.node import Node
from lclrp_mip.counts import ROOM
from lclrp_mip.overloads import depot_overloads


def cost_in_pricing(data: SubproblemData, tours: list[Tour]) -> float:
    """The routes' cost under pricing's widened limits. Infinite if they are no plan even there."""
    fit = all(map(data.fits, tours)) and not any(depot_overloads(data.arrays, tours))
    if fit and (arrays := data.arrays).capped:
        used = np.isin(np.arange(arrays.depots), [t.depot for t in tours]) | arrays.forced_open
        fit = sum(map(data.co2, tours)) + float(arrays.depot_co2 @ used) <= arrays.max_co2 * ROOM
    return sum(map(data.cost, tours)) if fit else math.inf


def branch_around_plan(arrays: Arrays, node: Node, tours: list[Tour]) -> list[Node] | None:
    """Nodes that hold all the node's plans but this one, which the caller has verified.

    None if that is impossible: the routes are no partition, or are already excluded.
    """
    n = arrays.customers
    for depot, customers in depot_overloads(arrays, tours):
        if (key := (depot, frozenset(customers))) not in node.no_goods:
            row = customer_cover(n, depot, customers)
            return [replace(node, rows=[*node.rows, row], no_goods=node.no_goods | {key})]
    if sorted(stop for tour in tours for stop in tour.stops) != list(range(n)):
        return None
    if any((tour, False) in node.no_goods for tour in tours):
        return None
    # The first child lacks the first route, the second has it but lacks the second, and so on.
    children, rows, no_goods = [], node.rows, node.no_goods
    for tour in tours:
        if (tour, True) not in no_goods:
            row, legs = arcs_of(n, tour), len(tour.stops) + 1
            without = [*rows, row.within(-math.inf, legs - 1)]
            children.append(replace(node, rows=without, no_goods=no_goods | {(tour, False)}))
            rows, no_goods = [*rows, row.within(legs, math.inf)], no_goods | {(tour, True)}
    return children
