"""The routes of least reduced cost from one depot on one vehicle type."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.branch_price import labels
from lclrp_mip.branch_price.arcs import price_arcs
from lclrp_mip.branch_price.columns import Rows
from lclrp_mip.branch_price.completion import complete
from lclrp_mip.branch_price.goods import Goods, has_resources
from lclrp_mip.branch_price.halving import BY_LEVEL, Halving, Measure
from lclrp_mip.branch_price.joining import join_sides
from lclrp_mip.branch_price.labelling import grow
from lclrp_mip.branch_price.labels import Side
from lclrp_mip.branch_price.limiting import halve, limit_side
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.settings import PRICING
from lclrp_mip.branch_price.shortlist import Shortlist
from lclrp_mip.counts import ROOM
from lclrp_runtime.jit import Row, Table


class Effort(NamedTuple):
    """What dominance compares, and how many near arcs lead into a customer; 0 is all."""

    compares: int
    arcs: int


GREEDY, EXACT = Effort(labels.COST, PRICING.greedy_arcs), Effort(labels.EVERYTHING, 0)
HEURISTIC = Effort(labels.LOADS, PRICING.heuristic_arcs)
EFFORTS = (GREEDY, HEURISTIC, EXACT)


class TooManyLabelsError(Exception):
    """Pricing gave up, and proved nothing."""


@dataclass(frozen=True)
class Priced:
    """After an exact search, no route's reduced cost is below `rate` times its level.

    The rate is at most 0. `labels`, for each direction, shows how hard the search was.
    """

    tours: list[Tour]
    rate: float
    labels: tuple[int, int]


class Pricer:
    """Holds one thread's tables."""

    def __init__(
        self, arrays: Arrays, most_labels: int, shortlist: Shortlist | None = None
    ) -> None:
        n = arrays.customers
        self._limited = has_resources(arrays)
        self._layouts = labels.WITH_RESOURCES if self._limited else labels.PLAIN
        self._labels = [np.empty(most_labels, self._layouts.label) for _ in range(2)]
        self._arcs = [np.zeros((n + 1, n + 1), self._layouts.arc) for _ in range(2)]
        self._matrix = np.ascontiguousarray(arrays.matrix)
        self._shortlist = shortlist or Shortlist(arrays)
        self._kept: Table = None

    def price(
        self,
        goods: Goods,
        memory: Memory,
        rows: Rows,
        duals: Floats,
        depot: int,
        vehicle: int,
        effort: Effort,
        halving: Halving = BY_LEVEL,
    ) -> Priced:
        arrays, scale = goods.arrays, goods.scales[effort != EXACT]
        if self._kept is not memory.kept:
            self._kept = memory.kept
            for arcs in self._arcs:
                arcs["kept"], arcs["banned"] = memory.kept, memory.banned.T
        stop, arrival = _stops(goods, depot, vehicle, self._layouts.stop)
        stop["level"][:-1], stop["bit"] = scale.levels, memory.bits
        penalty = _mark_cuts(stop, rows, duals)
        prices, site = rows.prices(duals, depot, vehicle), arrays.customers + depot
        price_arcs(prices, self._matrix, site, arrays.per_distance[vehicle], arrival, *self._arcs)
        # With one flow, the direction that picks it up need not remember the length of its paths.
        turned = not goods.pickup.any()
        one_way = turned or not goods.delivery.any()
        one_way &= bool(arrays.per_load_distance[vehicle]) and not rows.subset_cuts
        top, sides, counts, limits = scale.top[vehicle], [], [], []
        halves = (2 * top, 0) if one_way else (top, top)
        if halving.measure != Measure.LEVEL:
            halves = 2 * top, 2 * top
        for way, half in zip((turned, not turned), halves, strict=True):
            stops, arcs, own = _mirrored(stop) if way else stop, self._arcs[way], None
            if self._limited:
                own = limit_side(goods, depot, vehicle, stops, arcs, way)
                halve(own, goods.timetable.times(depot, vehicle), halving, way, way == turned)
            limits.append(own)
            rules = _rules(goods, vehicle, stops, top, half, effort)
            cells = np.empty((top + 1, len(stop)), self._layouts.cell)
            completion = _completion(stops, arcs, top, worthwhile=half > 0 and effort != GREEDY)
            sources, space = self._shortlist.sources(effort.arcs)[way], self._labels[way]
            sides.append(Side(stops, arcs, sources, penalty, completion, space, cells, rules))
            counts.append(grow(sides[-1], own))
            if counts[-1] == labels.OVERFLOW:
                raise TooManyLabelsError
        joints = np.zeros(arrays.customers, labels.JOINT)
        join_sides(sides[0], sides[1], limits[0], joints)
        found = []
        for rate, first, second in joints[joints["rate"].argsort()[: PRICING.most_routes]].tolist():
            if rate < 0:
                path = _path(sides[0].label, first)[::-1] + _path(sides[1].label, second)
                found.append(Tour(depot, vehicle, tuple(path[::-1] if turned else path)))
        return Priced(found, float(joints["rate"].min()), (counts[0], counts[1]))


def _stops(
    goods: Goods, depot: int, vehicle: int, layout: np.dtype[np.void]
) -> tuple[Table, Floats]:
    """The table of nodes, and the cost of arriving at each. The vehicle is paid on its return."""
    arrays, (out, home) = goods.arrays, (way[depot] for way in goods.shortest)
    reachable, rate = goods.servable[depot, vehicle], arrays.per_load_distance[vehicle]
    stop = np.zeros(arrays.customers + 1, layout)
    customers = stop[:-1]
    customers["delivery"], customers["pickup"] = goods.delivery, goods.pickup
    customers["out"], customers["home"] = np.where(reachable, [out, home], 0.0)
    customers["haulage"] = rate * (
        goods.delivery * customers["out"] + goods.pickup * customers["home"]
    )
    visit = rate * goods.direct_load_distance[depot] + goods.handling[depot]
    arrival = np.where(reachable, visit, np.inf)
    return stop, np.append(arrival, arrays.vehicle_cost[vehicle])


def _mark_cuts(stop: Table, rows: Rows, duals: Floats) -> Table:
    """Give each binding subset cut a bit, and return the table of their penalties."""
    binding = [index for index in rows.subset_cuts if duals[index] < 0]
    bits = np.uint64(1) << np.arange(len(binding), dtype=np.uint64)
    stop["in_cuts"], stop["remembered_by_cuts"] = (bits @ part[binding] for part in rows.cut_sets)
    return labels.penalty_table(-duals[binding])


def _completion(stops: Table, arcs: Table, top: int, worthwhile: bool) -> Floats:
    bound = np.full((top + 1, len(stops)), -1e300)
    if worthwhile:
        scratch = np.empty(bound.shape), np.empty(bound.shape, np.int64)
        complete(stops, np.ascontiguousarray(arcs["cost"]), bound, *scratch)
    return bound


def _mirrored(stop: Table) -> Table:
    mirror = stop.copy()
    mirror["delivery"], mirror["pickup"] = stop["pickup"], stop["delivery"]
    mirror["out"], mirror["home"] = stop["home"], stop["out"]
    return mirror


def _rules(goods: Goods, vehicle: int, stops: Table, top: int, half: int, effort: Effort) -> Row:
    arrays, rules = goods.arrays, np.zeros(1, labels.RULES).view(np.recarray)[0]
    rules["capacity"] = arrays.capacity[vehicle] * ROOM
    rules["max_length"] = arrays.max_distance[vehicle] * ROOM
    rules["per_load_distance"] = rate = arrays.per_load_distance[vehicle]
    rules["top"], rules["half"], rules["compares"] = top, half, effort.compares
    strict = effort.compares == labels.EVERYTHING
    rules["length_weight"] = rate if strict and stops["delivery"].any() else 0.0
    rules["length_slack"] = 0.0 if strict and arrays.max_distance[vehicle] < np.inf else np.inf
    rules["memory_mask"] = 2**64 - 1 if strict else 0
    return rules


def _path(label: Table, index: int) -> list[int]:
    """From the label back to the depot."""
    nodes, parents, path = label["node"], label["parent"], []
    while index > 0:
        path.append(int(nodes[index]))
        index = parents[index]
    return path
