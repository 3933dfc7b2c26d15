"""Branching at a node whose solution is integral, yet does not close it.

The solution may break a limit by less than HiGHS can see, or one that the model relaxes; or
rounding may keep the bound below its cost.
"""

import math
from dataclasses import replace

import numpy as np

from lclrp_instances.arrays import Arrays, Flags, Tour
from lclrp_mip.branch_price.model.rows import arcs_of, customer_cover, visits
from lclrp_mip.branch_price.model.subproblem import SubproblemData
from lclrp_mip.branch_price.node import Node
from lclrp_mip.counts import ROOM
from lclrp_mip.overloads import depot_overloads
from lclrp_mip.validity import broken_constraints


def unvisited(arrays: Arrays, tours: list[Tour]) -> Flags:
    return ~np.isin(np.arange(arrays.customers), [stop for tour in tours for stop in tour.stops])


def cost_in_pricing(data: SubproblemData, tours: list[Tour]) -> float:
    """Of routes and carriers, under pricing's widened limits. Infinite if it is no plan there."""
    arrays, left = data.arrays, unvisited(data.arrays, tours)
    fit = all(map(data.fits, tours)) and not any(depot_overloads(arrays, tours))
    co2 = 0.0
    if fit and arrays.capped:
        used = np.isin(np.arange(arrays.depots), [t.depot for t in tours]) | arrays.forced_open
        co2 = sum(map(data.co2, tours)) + float(arrays.depot_co2 @ used + arrays.carrier_co2 @ left)
    fit = fit and co2 <= arrays.max_co2 * ROOM and not broken_constraints(arrays, tours, co2 / ROOM)
    return sum(map(data.cost, tours)) + float(arrays.carrier_cost @ left) if fit else math.inf


def without_route(arrays: Arrays, node: Node, tour: Tour) -> Node:
    row = arcs_of(arrays.customers, tour).within(-math.inf, len(tour.stops))
    return replace(node, rows=[*node.rows, row], no_goods=node.no_goods | {(tour, False)})


def with_cover(arrays: Arrays, node: Node, tours: list[Tour]) -> list[Node]:
    """The node with a new cut against a depot that these routes overfill, if there is one."""
    for depot, customers in depot_overloads(arrays, tours):
        if (key := (depot, frozenset(customers))) not in node.no_goods:
            row = customer_cover(arrays.customers, depot, customers)
            return [replace(node, rows=[*node.rows, row], no_goods=node.no_goods | {key})]
    return []


def branch_around_plan(arrays: Arrays, node: Node, tours: list[Tour]) -> list[Node] | None:
    """Nodes that hold all the node's plans but this one, which the caller has verified.

    None if that is impossible: the routes are no partition, or are already excluded.
    """
    n = arrays.customers
    if covered := with_cover(arrays, node, tours):
        return covered
    left = np.flatnonzero(unvisited(arrays, tours)).tolist()
    if len(left) + sum(len(tour.stops) for tour in tours) != n or not arrays.optional[left].all():
        return None
    if frozenset(left) in node.no_goods or any((tour, False) in node.no_goods for tour in tours):
        return None
    # The first child lacks the first route, the second has it but lacks the second, and so on.
    children = []
    for tour in tours:
        if (tour, True) not in node.no_goods:
            children.append(without_route(arrays, node, tour))
            row = arcs_of(n, tour).within(len(tour.stops) + 1, math.inf)
            node = replace(node, rows=[*node.rows, row], no_goods=node.no_goods | {(tour, True)})
    if left:
        # The last has all these routes, and one more.
        rows = [*node.rows, visits(n, left, low=1.0)]
        children.append(replace(node, rows=rows, no_goods=node.no_goods | {frozenset(left)}))
    return children
