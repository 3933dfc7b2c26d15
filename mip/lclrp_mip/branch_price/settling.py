"""Splitting a node whose solution is whole, yet does not close it.

Either the solution breaks a limit by less than HiGHS can see, or rounding keeps the bound below it.
"""

import math
from dataclasses import replace

from lclrp_instances.arrays import Arrays, Tour
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.rows import driven, not_all_from
from lclrp_mip.overloads import depot_overloads


def as_priced(goods: Goods, tours: list[Tour]) -> float:
    """The routes' cost under pricing's widened limits. Infinite if they are no plan even there."""
    fit = all(map(goods.fits, tours)) and not any(depot_overloads(goods.arrays, tours))
    return sum(map(goods.cost, tours)) if fit else math.inf


def split_on_plan(arrays: Arrays, node: Node, tours: list[Tour]) -> list[Node] | None:
    """Nodes with all the node's plans but this one, or None. The caller has tried this one."""
    n = arrays.customers
    for depot, customers in depot_overloads(arrays, tours):
        if (key := (depot, frozenset(customers))) not in node.decided:
            row = not_all_from(n, depot, customers)
            return [replace(node, rows=[*node.rows, row], decided=node.decided | {key})]
    if sorted(stop for tour in tours for stop in tour.stops) != list(range(n)):
        return None
    if any((tour, False) in node.decided for tour in tours):
        return None
    # The first child lacks the first route, the second has it but lacks the second, and so on.
    children, rows, decided = [], node.rows, node.decided
    for tour in tours:
        if (tour, True) not in decided:
            row, legs = driven(n, tour), len(tour.stops) + 1
            without = [*rows, row.within(-math.inf, legs - 1)]
            children.append(replace(node, rows=without, decided=decided | {(tour, False)}))
            rows, decided = [*rows, row.within(legs, math.inf)], decided | {(tour, True)}
    return children
