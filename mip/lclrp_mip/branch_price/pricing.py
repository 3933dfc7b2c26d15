"""The routes of least reduced cost from one depot on one vehicle type."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.branch_price import labels
from lclrp_mip.branch_price.arcs import price_arcs
from lclrp_mip.branch_price.columns import Rows
from lclrp_mip.branch_price.completion import completion_bounds
from lclrp_mip.branch_price.enumeration import Listed, list_routes
from lclrp_mip.branch_price.goods import Goods, has_resources
from lclrp_mip.branch_price.halving import BY_LEVEL, Halving, Measure
from lclrp_mip.branch_price.joining import join_sides, trace
from lclrp_mip.branch_price.labelling import grow
from lclrp_mip.branch_price.labels import Side
from lclrp_mip.branch_price.limiting import halve, limit_side
from lclrp_mip.branch_price.lookahead import NO_LOOKAHEAD, looking_ahead
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.pool import Part
from lclrp_mip.branch_price.settings import POOL, PRICING
from lclrp_mip.branch_price.shortlist import Shortlist
from lclrp_mip.branch_price.sieve import empty_sieve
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
    """Pricing gave up on this vehicle type, and proved nothing."""

    def __init__(self, vehicle: int, effort: Effort) -> None:
        self.vehicle, self.effort = vehicle, effort


@dataclass(frozen=True)
class Priced:
    """After an exact search, no real route's reduced cost is below `rate` times its level.

    The rate is at most 0. `labels`, for each direction, shows how hard the search was. Route r has
    `stops[starts[r] : starts[r + 1]]` and the r-th of `rates`; the best come first. It was joined
    at the r-th of `joins`. A real route of negative cost visits a join whose rate is no higher.
    """

    part: tuple[int, int]
    starts: Ints
    stops: Ints
    rates: Floats
    joins: Ints
    labels: tuple[int, int]

    @property
    def rate(self) -> float:
        return float(self.rates.min(initial=0.0))

    @cached_property
    def tours(self) -> list[Tour]:
        stops, starts = self.stops.tolist(), self.starts[: PRICING.most_routes + 1].tolist()
        return [Tour(*self.part, tuple(stops[a:b])) for a, b in pairwise(starts)]


class Pricer:
    """Holds one thread's tables, for any goods with as many customers and no more limits."""

    def __init__(self, arrays: Arrays, most_labels: int, customers: int | None = None) -> None:
        n = customers or arrays.customers
        self._limited = has_resources(arrays)
        self._layouts = labels.WITH_RESOURCES if self._limited else labels.PLAIN
        self._labels = [np.empty(most_labels, self._layouts.label) for _ in range(2)]
        self._arcs = [np.zeros((n + 1, n + 1), self._layouts.arc) for _ in range(2)]
        self._costs = np.zeros((2, n + 1, n + 1))
        self._sieve = empty_sieve(n, most_labels)
        self._kept: Table = None
        self._kept_odd: Table = None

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
        most_labels: int | None = None,
        shortlist: Shortlist | None = None,
        looks_ahead: bool = False,
    ) -> Priced:
        arrays, part, top = (
            goods.arrays,
            (depot, vehicle),
            goods.scales[effort != EXACT].top[vehicle],
        )
        penalty = self._lay_out(goods, memory, rows, duals, part, effort)
        # With one flow, the direction that picks it up need not remember the length of its paths.
        turned = not goods.loads[1].any()
        one_way = turned or not goods.delivery.any()
        one_way &= bool(arrays.per_load_distance[vehicle]) and not rows.subset_cuts
        if goods.burns_fuel:
            # The other direction would have to keep both loads apart.
            one_way, halving = True, BY_LEVEL
        first = 2 * top if one_way else max(1, round(2 * top * halving.share))
        halves = first, 2 * top - first
        if halving.measure != Measure.LEVEL:
            halves = 2 * top, 2 * top
        sources = (shortlist or Shortlist(arrays)).sources(effort.arcs)
        sides, counts, limits = [], [], []
        for way, half in zip((turned, not turned), halves, strict=True):
            side, own = self._side(
                goods, part, way, half, effort, sources[way], penalty, most_labels
            )
            if own is not None:
                halve(own, goods.timetable.times(depot, vehicle), halving, way, way == turned)
            if looks_ahead and half > 0 and effort == EXACT:
                side = looking_ahead(side, arrays.per_distance[vehicle], self._costs)
            sides.append(side)
            limits.append(own)
            counts.append(grow(side, own))
            if counts[-1] == labels.OVERFLOW:
                raise TooManyLabelsError(vehicle, effort)
        joints = np.zeros(arrays.customers, labels.JOINT)
        join_sides(sides[0], sides[1], limits[0], joints)
        joins = joints["rate"].argsort(kind="stable")[: (joints["rate"] < 0).sum()]
        joints = joints[joins]
        # Every stop has a level of at least 1.
        starts, path = np.zeros(len(joints) + 1, np.int64), np.empty(len(joints) * top, np.int64)
        trace(sides[0].label, sides[1].label, joints, turned, starts, path)
        found = starts, path[: starts[-1]], joints["rate"], joins
        return Priced(part, *found, (counts[0], counts[1]))

    def list_routes(
        self, goods: Goods, memory: Memory, rows: Rows, duals: Floats, part: Part, gap: float
    ) -> Listed | None:
        """All real routes with a reduced cost below `gap`, or None if they need too many labels."""
        penalty = self._lay_out(goods, memory, rows, duals, part, EXACT)
        turned, top = not goods.pickup.any(), goods.scales[False].top[part[1]]
        sources = Shortlist(goods.arrays).sources(EXACT.arcs)

        def side(way: bool, half: int) -> tuple[Side, Row | None]:
            most = POOL.most_tails
            made, limits = self._side(goods, part, way, half, EXACT, sources[way], penalty, most)
            made.completion[:] -= gap
            return made, limits

        (heads, limits), (tails, tail_limits) = side(not turned, top), side(turned, 2 * top)
        if grow(heads, limits) == labels.OVERFLOW:
            return None
        # What the tails lack past their middle is a first half, and those are all known.
        for room, cells in enumerate(heads.cell[: top // 2 + 1]):
            least = (cells["floor"] + heads.arc["cost"]).min(axis=1) - gap
            tails.completion[room] = np.maximum(tails.completion[room], least)
        if grow(tails, tail_limits) == labels.OVERFLOW:
            return None
        heads = heads._replace(label=self._labels[not turned][: POOL.most_heads])
        return list_routes(heads, tails, limits, rows.paid(duals, *part), gap, not turned)

    def _lay_out(
        self, goods: Goods, memory: Memory, rows: Rows, duals: Floats, part: Part, effort: Effort
    ) -> Table:
        """Fill in the stops and arcs of both directions, and return the subset cuts' penalties."""
        arrays, (depot, vehicle) = goods.arrays, part
        if self._kept is not memory.kept:
            self._kept = memory.kept
            for arcs in self._arcs:
                arcs["kept"], arcs["banned"] = memory.kept, memory.banned.T
        if self._kept_odd is not rows.cut_bits.kept:
            self._kept_odd = rows.cut_bits.kept
            for arcs in self._arcs:
                arcs["kept_odd"] = self._kept_odd
        tables, key = goods.tables, (part, self._limited)
        if key not in tables:
            tables[key] = _stops(goods, depot, vehicle, self._layouts.stop)
        *both_ways, arrival = tables[key]
        in_cuts, penalty = rows.cut_bits.marks(duals)
        for stop in both_ways:
            stop["in_cuts"] = in_cuts
            stop["level"][:-1], stop["bit"] = goods.scales[effort != EXACT].levels, memory.bits
        prices, site = rows.prices(duals, depot, vehicle), arrays.customers + depot
        matrix, rate = np.ascontiguousarray(arrays.matrix), arrays.per_distance[vehicle]
        price_arcs(prices, matrix, site, rate, arrival, self._costs[0].ravel(), *self._arcs)
        return penalty

    def _side(
        self,
        goods: Goods,
        part: Part,
        mirrored: bool,
        half: int,
        effort: Effort,
        sources: Ints,
        penalty: Table,
        most_labels: int | None,
    ) -> tuple[Side, Row | None]:
        """One direction, ready to be grown, and its limits on time and volume."""
        stops, arcs = goods.tables[part, self._limited][mirrored], self._arcs[mirrored]
        vehicle = part[1]
        top = goods.scales[effort != EXACT].top[vehicle]
        limits = limit_side(goods, *part, stops, arcs, mirrored) if self._limited else None
        cells = np.empty((top + 1, len(stops)), self._layouts.cell)
        completion = np.full(cells.shape, -1e300)
        if half > 0 and effort != GREEDY:
            fuel = goods.arrays.per_load_distance[vehicle]
            completion = completion_bounds(stops, arcs, top, fuel, self._costs)
        space = self._labels[mirrored][:most_labels]
        by_level = np.empty(cells.shape, np.int64), np.empty(top + 1, labels.LIGHTEST)
        room = penalty, completion, *NO_LOOKAHEAD, space, cells, *by_level, *self._sieve
        rules = _rules(goods, vehicle, stops, top, half, effort)
        return Side(stops, arcs, sources, *room, rules), limits


def _stops(
    goods: Goods, depot: int, vehicle: int, layout: np.dtype[np.void]
) -> tuple[Table, Table, Floats]:
    """The nodes both ways, and the cost of arriving at each. The vehicle is paid on its return."""
    arrays, (out, home) = goods.arrays, (way[depot] for way in goods.shortest)
    reachable, rate = goods.servable[depot, vehicle], arrays.per_load_distance[vehicle]
    stop = np.zeros(arrays.customers + 1, layout)
    stop["node"], customers = np.arange(len(stop)), stop[:-1]
    customers["delivery"], customers["pickup"] = goods.delivery, goods.pickup
    customers["out"], customers["home"] = np.where(reachable, [out, home], 0.0)
    customers["haulage"] = rate * (
        goods.delivery * customers["out"] + goods.pickup * customers["home"]
    )
    visit = rate * goods.direct_load_distance[depot] + goods.handling[depot]
    arrival = np.where(reachable, visit, np.inf)
    mirror = _mirrored(stop)
    stop["bulk"][:-1], mirror["bulk"][:-1] = goods.loads
    return stop, mirror, np.append(arrival, arrays.vehicle_cost[vehicle])


def _mirrored(stop: Table) -> Table:
    mirror = stop.copy()
    mirror["delivery"], mirror["pickup"] = stop["pickup"], stop["delivery"]
    mirror["out"], mirror["home"] = stop["home"], stop["out"]
    return mirror


def _rules(goods: Goods, vehicle: int, stops: Table, top: int, half: int, effort: Effort) -> Row:
    arrays, rules = goods.arrays, np.zeros(1, labels.RULES)[0]
    rules["capacity"] = arrays.capacity[vehicle] * ROOM
    rules["max_length"] = arrays.max_distance[vehicle] * ROOM
    rules["per_load_distance"] = rate = arrays.per_load_distance[vehicle]
    rules["top"], rules["half"], rules["compares"] = top, half, effort.compares
    strict = effort.compares == labels.EVERYTHING
    rules["length_weight"] = rate if stops["delivery"].any() else 0.0
    rules["length_slack"] = 0.0 if strict and arrays.max_distance[vehicle] < np.inf else np.inf
    rules["memory_mask"] = 2**64 - 1 if strict else 0
    return rules
