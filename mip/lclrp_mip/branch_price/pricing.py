"""The routes of least reduced cost from one depot on one vehicle type."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Floats, Tour
from lclrp_instances.jit import Table
from lclrp_mip.branch_price import labels
from lclrp_mip.branch_price.columns import Rows
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.joining import join_sides
from lclrp_mip.branch_price.labelling import grow
from lclrp_mip.branch_price.labels import Side
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.counts import ROOM

_MOST_ROUTES = 25


class Effort(NamedTuple):
    """Labels to a cell, and arcs into a customer; 0 is no limit."""

    width: int
    arcs: int


EXACT = Effort(0, 0)
EFFORTS = (Effort(1, 10), Effort(4, 16), EXACT)


class TooManyLabelsError(Exception):
    """Pricing gave up, and proved nothing."""


@dataclass(frozen=True)
class Priced:
    """After an exact search, no route has a reduced cost below `least`, which is at most 0."""

    tours: list[Tour]
    least: float


class Pricer:
    """Holds one thread's labels."""

    def __init__(self, most_labels: int) -> None:
        self._labels = [np.empty(most_labels, labels.LABEL) for _ in range(2)]

    def price(
        self,
        goods: Goods,
        memory: Memory,
        rows: Rows,
        duals: Floats,
        depot: int,
        vehicle: int,
        effort: Effort,
    ) -> Priced:
        n = goods.arrays.customers
        stop, penalty = _stops(goods, memory, rows, duals, depot)
        arc = _arcs(goods, stop, rows.arc_prices(duals, depot, vehicle), depot, vehicle)
        arc["kept"] = memory.kept
        mirror = stop.copy()
        mirror["delivery"], mirror["pickup"] = stop["pickup"], stop["delivery"]
        mirror["out"], mirror["home"] = stop["home"], stop["out"]
        # With one flow, the direction that picks it up has no load to remember on the way out.
        turned = not goods.pickup.any()
        one_way = turned or not goods.delivery.any()
        one_way &= bool(goods.arrays.per_load_distance[vehicle]) and not rows.subset_cuts
        top = goods.top_level(vehicle)
        views = [(stop, arc.T), (mirror, arc)][:: -1 if turned else 1]
        sides = []
        for (stops, arcs), half, space in zip(
            views, (2 * top, 0) if one_way else (top, top), self._labels, strict=True
        ):
            arcs = arcs.copy()
            arcs["banned"] = memory.banned.T
            rules = np.zeros(1, labels.RULES).view(np.recarray)[0]
            rules.capacity = goods.arrays.capacity[vehicle] * ROOM
            rules.max_length = goods.arrays.max_distance[vehicle] * ROOM
            rules.per_load_distance = goods.arrays.per_load_distance[vehicle]
            rules.top, rules.half, rules.width = top, half, effort.width
            rules.has_deliveries = stops["delivery"].any()
            cells = np.empty((top + 1, n + 1), labels.CELL)
            sides.append(
                Side(stops, arcs, _sources(arcs["cost"], effort), penalty, space, cells, rules)
            )
            if grow(sides[-1]) == labels.OVERFLOW:
                raise TooManyLabelsError
        joints = np.zeros(n, labels.JOINT)
        join_sides(sides[0], sides[1], joints)
        found = []
        for cost, first, second in np.sort(joints, order="cost")[:_MOST_ROUTES].tolist():
            if cost < 0:
                path = _path(sides[0].label, first)[::-1] + _path(sides[1].label, second)
                found.append(Tour(depot, vehicle, tuple(path[::-1] if turned else path)))
        return Priced(found, float(joints["cost"].min()))


def _stops(
    goods: Goods, memory: Memory, rows: Rows, duals: Floats, depot: int
) -> tuple[Table, Table]:
    stop = np.zeros(goods.arrays.customers + 1, labels.STOP)
    customers = stop[:-1]
    customers["delivery"], customers["pickup"] = goods.delivery, goods.pickup
    customers["out"], customers["home"] = (way[depot] for way in goods.shortest)
    customers["level"], stop["bit"] = goods.levels, memory.bits
    binding = [index for index in rows.subset_cuts if duals[index] < 0]
    for position, index in enumerate(binding):
        cut, bit = rows.subset_cuts[index], np.uint64(1 << position)
        stop["in_cuts"][list(cut.customers)] |= bit
        stop["remembered_by_cuts"][list(cut.customers | cut.memory)] |= bit
    return stop, labels.penalty_table(-duals[binding])


def _arcs(goods: Goods, stop: Table, prices: Floats, depot: int, vehicle: int) -> Table:
    """By origin and destination; an arc that cannot be used costs infinitely much."""
    arrays, n = goods.arrays, goods.arrays.customers
    sites = np.append(np.arange(n), n + depot)
    length = arrays.matrix[np.ix_(sites, sites)]
    reachable = np.isfinite(stop["out"] + stop["home"])
    reachable[:n] &= np.maximum(arrays.delivery, arrays.pickup) <= arrays.capacity[vehicle] * ROOM
    usable = np.isfinite(length) & reachable & reachable[:, None] & ~np.eye(n + 1, dtype=bool)
    arc = np.zeros((n + 1, n + 1), labels.ARC)
    arc["length"] = np.where(usable, length, 0.0)
    cost = arrays.per_distance[vehicle] * arc["length"] - prices.reshape(n + 1, n + 1)
    cost[:, :n] += arrays.per_load_distance[vehicle] * goods.carried_directly[depot]
    cost[n] += arrays.vehicle_cost[vehicle]
    arc["cost"] = np.where(usable, cost, np.inf)
    return arc


def _sources(cost: Floats, effort: Effort) -> Table:
    """For each node, the depot and then the customers that lead to it, the most promising first."""
    finite = np.isfinite(cost)
    # Prices sit on an arc's end, so each origin's typical cost is taken off to compare them.
    merit = cost - np.where(finite, cost, 0.0).mean(axis=0)
    merit[:, -1] = np.where(finite[:, -1], -np.inf, np.inf)
    order = np.argsort(merit, axis=1)[:, : effort.arcs + 1 if effort.arcs else None]
    return np.where(np.take_along_axis(finite, order, axis=1), order, -1)


def _path(label: Table, index: int) -> list[int]:
    """From the label back to the depot."""
    nodes, parents, path = label["node"], label["parent"], []
    while index > 0:
        path.append(int(nodes[index]))
        index = parents[index]
    return path
