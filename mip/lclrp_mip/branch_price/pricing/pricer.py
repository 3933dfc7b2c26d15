"""Solving one pricing subproblem: set up both directions, label them, and concatenate."""

from dataclasses import dataclass
from enum import IntEnum
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.branch_price.model.columns import Rows
from lclrp_mip.branch_price.model.subproblem import (
    MainResource,
    Subproblem,
    SubproblemData,
    has_resources,
)
from lclrp_mip.branch_price.pricing import records
from lclrp_mip.branch_price.pricing.arcs import price_arcs
from lclrp_mip.branch_price.pricing.completion import Scratch, completion_bounds
from lclrp_mip.branch_price.pricing.concatenation import concatenate, trace
from lclrp_mip.branch_price.pricing.dominance_filter import empty_filter
from lclrp_mip.branch_price.pricing.halfway import (
    MIDDLE_LEVEL,
    CriticalResource,
    Halfway,
    LabelCounts,
)
from lclrp_mip.branch_price.pricing.labelling import generate_labels
from lclrp_mip.branch_price.pricing.ng import NgNeighbourhoods
from lclrp_mip.branch_price.pricing.ng_completion import with_ng_bounds
from lclrp_mip.branch_price.pricing.records import Direction
from lclrp_mip.branch_price.pricing.reduced_graph import ReducedGraph
from lclrp_mip.branch_price.pricing.resource_tables import fill_resources, set_halfway, windows_of
from lclrp_mip.branch_price.pricing.settings import PricingSettings
from lclrp_mip.counts import ROOM
from lclrp_runtime.jit import Row, Table

# A completion bound that prunes nothing.
_NO_BOUND = -1e300
_NO_MATRIX = np.zeros((0, 0))
_NO_WINDOWS = np.zeros((0, 0), records.WINDOW)


class Stage(IntEnum):
    """The stages of pricing, in the order in which they are tried.

    Both heuristics use a reduced graph. `GREEDY` keeps one label in each bucket. `HEURISTIC` leaves
    ng-memory and `max_distance` out of dominance. Only `EXACT` gives a bound.
    """

    GREEDY = 0
    HEURISTIC = 1
    EXACT = 2


class TooManyLabelsError(Exception):
    """Pricing gave up on this vehicle type, and proved nothing."""

    def __init__(self, vehicle: int, stage: Stage) -> None:
        self.vehicle, self.stage = vehicle, stage


class Rates(NamedTuple):
    """Of one subproblem, with the price of carbon that the duals give."""

    per_distance: float
    per_load_distance: float
    per_energy: float
    handling_cost: float


class PricingProblem(NamedTuple):
    """One subproblem under some duals."""

    data: SubproblemData
    ng: NgNeighbourhoods
    rows: Rows
    duals: Floats
    subproblem: Subproblem

    @property
    def rates(self) -> Rates:
        arrays, (g, k) = self.data.arrays, self.subproblem
        price = self.rows.carbon_price(self.duals) if arrays.capped else 0.0
        return Rates(
            arrays.per_distance[k] + price * arrays.co2_per_distance[k],
            arrays.per_load_distance[k] + price * arrays.co2_per_load_distance[k],
            arrays.per_energy[k] + price * arrays.co2_per_energy[k],
            arrays.handling_cost[g] + price * arrays.handling_co2[g],
        )

    def resource(self, stage: Stage) -> MainResource:
        return self.data.main_resource if stage == Stage.EXACT else self.data.coarse_resource

    def top(self, stage: Stage) -> int:
        return self.resource(stage).top[self.subproblem.vehicle]


@dataclass(frozen=True)
class PricingResult:
    """The best route of negative reduced cost that was concatenated at each customer, best first.

    Route r has `stops[starts[r] : starts[r + 1]]`, the reduced cost per level `ratios[r]`, and was
    concatenated at `joins[r]`. After exact pricing, every feasible route of negative reduced cost
    visits one of `joins` whose ratio is no higher than its own.
    """

    subproblem: Subproblem
    starts: Ints
    stops: Ints
    ratios: Floats
    joins: Ints
    labels: LabelCounts

    @property
    def ratio(self) -> float:
        """The least reduced cost per level, or 0."""
        return float(self.ratios.min(initial=0.0))

    def tours(self, most: int | None = None) -> list[Tour]:
        stops, spans = self.stops.tolist(), islice(pairwise(self.starts.tolist()), most)
        return [Tour(*self.subproblem, tuple(stops[start:end])) for start, end in spans]


class Pricer:
    """One thread's working memory. It serves any data with no more customers and limits."""

    def __init__(
        self,
        arrays: Arrays,
        settings: PricingSettings,
        most_labels: int,
        customers: int | None = None,
    ) -> None:
        n = customers or arrays.customers
        self.settings, self._has_resources = settings, has_resources(arrays)
        self._layouts = records.WITH_RESOURCES if self._has_resources else records.PLAIN
        # Each pair is indexed by whether the direction is mirrored.
        self._labels = [np.empty(most_labels, self._layouts.label) for _ in range(2)]
        self._space = [np.zeros((n + 1) ** 2, kind) for kind in (self._layouts.arc, float) * 2]
        self._lay_out(n + 1)
        self._filter = empty_filter(n, most_labels)
        # What the arcs' masks were last copied from, and the penalties of the loaded problem.
        self._kept: Table = None
        self._kept_odd: Table = None
        self._penalty: Table = None

    def _lay_out(self, vertices: int) -> None:
        tables = [space[: vertices**2].reshape(vertices, vertices) for space in self._space]
        self._arcs, self._scratch = tables[::2], Scratch(*tables[1::2])

    def price(
        self,
        problem: PricingProblem,
        stage: Stage,
        halfway: Halfway = MIDDLE_LEVEL,
        *,
        most_labels: int | None = None,
        graph: ReducedGraph | None = None,
        ng_bounds: bool = False,
    ) -> PricingResult:
        """With `ng_bounds`, exact pricing also uses completion bounds with ng-memory."""
        data, (depot, vehicle) = problem.data, problem.subproblem
        self.load(problem, stage)
        starts_backward, halfway, halves = _split(problem, stage, halfway)
        sources = (graph or ReducedGraph(data.arrays, self.settings)).sources(self._near(stage))
        directions, counts, limits = [], [], []
        for mirrored, half in zip((starts_backward, not starts_backward), halves, strict=True):
            direction, own = self.direction(
                problem, stage, mirrored, half, sources[mirrored], most_labels
            )
            if own is not None:
                times = data.timetable.times(depot, vehicle)
                set_halfway(own, times, halfway, mirrored, first=mirrored == starts_backward)
            if ng_bounds and half > 0 and stage == Stage.EXACT:
                per_distance = problem.rates.per_distance
                direction = with_ng_bounds(direction, per_distance, self._scratch, self.settings)
            if (count := generate_labels(direction, own)) == records.OVERFLOW:
                raise TooManyLabelsError(vehicle, stage)
            directions.append(direction)
            limits.append(own)
            counts.append(count)
        (first, second), (first_limits, _) = directions, limits
        best = np.zeros(data.arrays.customers, records.JOIN)
        concatenate(first, second, first_limits, best)
        joins = best["ratio"].argsort(kind="stable")[: (best["ratio"] < 0).sum()]
        best = best[joins]
        # Every stop takes at least one level, which bounds a route's stops.
        stops = np.empty(len(best) * problem.top(stage), np.int64)
        starts = np.zeros(len(best) + 1, np.int64)
        trace(first.label, second.label, best, starts_backward, starts, stops)
        routes = starts, stops[: starts[-1]], best["ratio"], joins
        return PricingResult(problem.subproblem, *routes, LabelCounts(*counts))

    def _near(self, stage: Stage) -> int | None:
        near = {
            Stage.GREEDY: self.settings.greedy_arcs,
            Stage.HEURISTIC: self.settings.heuristic_arcs,
        }
        return near.get(stage)

    def load(self, problem: PricingProblem, stage: Stage) -> None:
        """Fill in the vertices and the arcs of both directions."""
        data, ng, rows, duals, (depot, vehicle) = problem
        if self._kept is not ng.kept:
            self._kept = ng.kept
            self._lay_out(len(ng.kept))
            for arcs in self._arcs:
                arcs["kept"], arcs["banned"] = ng.kept, ng.banned.T
        if self._kept_odd is not rows.cut_bits.kept:
            self._kept_odd = rows.cut_bits.kept
            for arcs in self._arcs:
                arcs["kept_odd"] = self._kept_odd
        (*both_ways, hauled, fixed), rates = self._vertices(problem), problem.rates
        in_cuts, self._penalty = rows.cut_bits.penalties(duals)
        for stop in both_ways:
            stop["in_cuts"], stop["haulage"] = in_cuts, rates.per_load_distance * hauled
            stop["level"][:-1], stop["bit"] = problem.resource(stage).levels, ng.bits
        arrays, arrival = data.arrays, fixed.copy()
        arrival[:-1] += rates.per_load_distance * data.direct_load_distance[depot]
        arrival[:-1] += rates.handling_cost * data.handled
        price_arcs(
            rows.robust_duals(duals, depot, vehicle),
            np.ascontiguousarray(arrays.matrix),
            arrays.customers + depot,
            rates.per_distance,
            arrays.speed_energy[vehicle] if arrays.by_speed else _NO_MATRIX,
            rates.per_energy,
            arrival,
            self._scratch.cost.ravel(),
            *self._arcs,
        )

    def direction(
        self,
        problem: PricingProblem,
        stage: Stage,
        mirrored: bool,
        half: int,
        sources: Ints,
        most_labels: int | None,
    ) -> tuple[Direction, Row | None]:
        """One direction of the loaded problem, ready for labelling, and its `records.LIMITS`."""
        data, (depot, vehicle), top = problem.data, problem.subproblem, problem.top(stage)
        stops, arcs = self._vertices(problem)[mirrored], self._arcs[mirrored]
        limits, windows = None, _NO_WINDOWS
        if self._has_resources:
            limits = fill_resources(data, depot, vehicle, stops, arcs, mirrored)
            windows = windows_of(data.timetable.times(depot, vehicle), mirrored)
        shape = top + 1, len(stops)
        if half > 0 and stage != Stage.GREEDY:
            per_load = problem.rates.per_load_distance
            completion = completion_bounds(stops, arcs, sources, top, per_load, self._scratch)
        else:
            completion = np.full(shape, _NO_BOUND)
        direction = Direction(
            stop=stops,
            window=windows,
            arc=arcs,
            sources=sources,
            penalty=self._penalty,
            load_penalty=problem.rows.load_penalties(problem.duals, depot),
            completion=completion,
            multipliers=np.empty(0),
            ng_completions=np.empty((0, 0, 0, 0), records.COMPLETION),
            label=self.labels(mirrored, most_labels),
            bucket=np.empty(shape, self._layouts.bucket),
            occupied=np.empty(shape, np.int64),
            lightest=np.empty(top + 1, records.LIGHTEST),
            **self._filter._asdict(),
            rules=_rules(problem, stage, stops, half),
        )
        return direction, limits

    def labels(self, mirrored: bool, most: int | None = None) -> Table:
        return self._labels[mirrored][:most]

    def _vertices(self, problem: PricingProblem) -> tuple[Table, ...]:
        tables, key = problem.data.tables, (problem.subproblem, self._has_resources)
        if key not in tables:
            tables[key] = _vertices(problem.data, *problem.subproblem, self._layouts.stop)
        return tables[key]


def _split(
    problem: PricingProblem, stage: Stage, halfway: Halfway
) -> tuple[bool, Halfway, tuple[int, int]]:
    """Whether the first direction is the backward one, where the two meet, and each one's `half`.

    With a single flow, the direction in which goods are picked up has the stronger dominance, since
    a path's length then adds nothing to the cost of later loads. So it comes first, and under
    load-dependent fuel and no subset-row cuts it goes the whole way.
    """
    data, whole = problem.data, 2 * problem.top(stage)
    _, pickups = data.loads
    starts_backward = not pickups.any()
    if data.true_fuel:
        # The other direction would need both loads as resources.
        return starts_backward, MIDDLE_LEVEL, (whole, 0)
    if halfway.resource != CriticalResource.LEVEL:
        return starts_backward, halfway, (whole, whole)
    one_flow = starts_backward or not data.delivery.any()
    load_matters = problem.rates.per_load_distance != 0
    one_way = one_flow and load_matters and not problem.rows.subset_row_cuts
    first = whole if one_way else max(1, round(whole * halfway.share))
    return starts_backward, halfway, (first, whole - first)


def _vertices(
    data: SubproblemData, depot: int, vehicle: int, dtype: np.dtype[np.void]
) -> tuple[Table, Table, Floats, Floats]:
    """Forward and mirrored, each one's least load times distance, and its fixed cost of entry.

    The vehicle is paid for on its return.
    """
    arrays, (out, home) = data.arrays, (way[depot] for way in data.shortest)
    reachable, stop = data.servable[depot, vehicle], np.zeros(arrays.customers + 1, dtype)
    stop["node"], customers = np.arange(len(stop)), stop[:-1]
    customers["delivery"], customers["pickup"] = data.delivery, data.pickup
    customers["out"], customers["home"] = np.where(reachable, [out, home], 0.0)
    hauled = stop["delivery"] * stop["out"] + stop["pickup"] * stop["home"]
    fixed = np.append(np.where(reachable, 0.0, np.inf), data.route_costs[depot, vehicle])
    mirror = stop.copy()
    mirror["delivery"], mirror["pickup"] = stop["pickup"], stop["delivery"]
    mirror["out"], mirror["home"] = stop["home"], stop["out"]
    stop["bulk"][:-1], mirror["bulk"][:-1] = data.loads
    return stop, mirror, hauled, fixed


def _rules(problem: PricingProblem, stage: Stage, stops: Table, half: int) -> Row:
    arrays, vehicle = problem.data.arrays, problem.subproblem.vehicle
    rules, exact = np.zeros(1, records.RULES)[0], stage == Stage.EXACT
    rules["capacity"] = arrays.capacity[vehicle] * ROOM
    rules["max_length"] = arrays.max_distance[vehicle] * ROOM
    rules["per_load_distance"] = per_load = problem.rates.per_load_distance
    rules["top"], rules["half"] = problem.top(stage), half
    rules["compares_cost_only"] = stage == Stage.GREEDY
    rules["length_weight"] = per_load if stops["delivery"].any() else 0.0
    rules["length_slack"] = 0.0 if exact and arrays.max_distance[vehicle] < np.inf else np.inf
    rules["memory_mask"] = 2**64 - 1 if exact else 0
    return rules
