"""The read-only tables of one instance, shared by all threads."""

from dataclasses import dataclass

import numpy as np

from lclrp_heuristics.core import tables
from lclrp_heuristics.core.tables import State, row, table
from lclrp_heuristics.starts import TRIP
from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_instances.instance import EARTH_RADIUS_KM, TOLERANCE
from lclrp_runtime.jit import Table

# Beyond so many sites, computing a distance is quicker than fetching it from a matrix.
MOST_SITES_IN_MATRIX = 1200
_NEIGHBOURS = 64
# Half of the verifier's tolerance, so that another order of summing cannot tip a plan over it.
_ROOM = 1 + TOLERANCE / 2
# All driving that is free counts for about this share of the smallest real cost.
_TIE_BREAK = 1e-8
_ROUNDING = {
    "none": tables.ROUND_NONE,
    "up": tables.ROUND_UP,
    "down": tables.ROUND_DOWN,
    "nearest": tables.ROUND_NEAREST,
}


@dataclass(frozen=True, eq=False)
class Solution:
    """A plan outside the compiled state. `cost` is infinite unless it is known to be feasible.

    `score` is the cost with a modest charge for any violation, to compare plans that are not done.
    """

    trips: Table
    stops: Table
    cost: float = np.inf
    score: float = np.inf

    @property
    def rank(self) -> tuple[float, float]:
        return self.cost, self.score

    @property
    def depots(self) -> frozenset[int]:
        return frozenset(self.trips["depot"].tolist())

    @property
    def allowed_depots(self) -> frozenset[int] | None:
        """Those to go on with. Without a feasible plan, more depots may be what it takes."""
        return self.depots if self.cost < np.inf else None

    def part(self, chosen: Table) -> "Solution":
        """The routes that a mask picks."""
        return Solution(self.trips[chosen], self.stops[np.repeat(chosen, self.trips["size"])])


NOTHING = Solution(table(TRIP, 0), np.zeros(0, np.int32))


def melting_point(plan: Solution) -> float:
    """The temperature, in legs, at which routes change shape; long ones need more."""
    return float(0.25 * np.sqrt(len(plan.stops) / len(plan.trips)))


class Problem:
    """Customers are renumbered so that neighbours lie close in memory; `original` leads back.

    Costs here leave out the depots that are open by decree, which every plan pays for alike.
    """

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.customers = n = arrays.customers
        self.depot_cost: Floats = np.where(arrays.forced_open, 0.0, arrays.depot_cost)
        self.sunk_cost = float(arrays.depot_cost[arrays.forced_open].sum())
        self.depot_capacity = arrays.depot_capacity * _ROOM
        self.available = np.minimum(arrays.available, 2 * n + 2).astype(np.int64)
        self.max_distance = arrays.max_distance * _ROOM
        depots = np.arange(n, n + arrays.depots)
        in_matrix = arrays.instance.distance.metric == "matrix"
        if in_matrix or n + arrays.depots <= MOST_SITES_IN_MATRIX:
            matrix = self._passable_matrix()
            self.original: Ints = _chain_of_nearest(matrix[:n, :n])
            sites = np.concatenate([self.original, depots])
            self.matrix = matrix[np.ix_(sites, sites)]
            self.neighbours = _nearest_by_matrix(self.matrix[:n, :n])
            self.round_trip: Floats = self.matrix[:n, n:] + self.matrix[n:, :n].T
        else:
            self.matrix = np.zeros((0, 0))
            self.original, self.neighbours = _nearest_in_space(arrays.points[:n])
            blocks = np.array_split(self.original, 1 + n // 2000)
            self.round_trip = np.vstack([2 * arrays.distances(block, depots) for block in blocks])
        self.symmetric = not in_matrix or bool(np.array_equal(self.matrix, self.matrix.T))
        self.shortcuts = in_matrix and _has_shortcuts(self.matrix)
        self.near_depots = np.argsort(self.round_trip, axis=1, kind="stable").astype(np.int16)
        self.delivery, self.pickup = arrays.delivery[self.original], arrays.pickup[self.original]
        self.site = table(tables.SITE, n + arrays.depots)
        self.site["delivery"][:n], self.site["pickup"][:n] = self.delivery, self.pickup
        self.site["remoteness"][:n] = self.round_trip[:, arrays.usable].min(axis=1)
        self.per_distance: Floats = _with_ties_broken(arrays, self.site["remoteness"][:n])
        if not in_matrix:
            points = arrays.points[np.concatenate([self.original, depots])]
            self.site["x"], self.site["y"], self.site["z"] = points.T

    def _passable_matrix(self) -> Floats:
        """A missing road becomes longer than any route may be, so one rule keeps plans off it."""
        matrix = self.arrays.matrix
        missing = np.isinf(matrix)
        if not missing.any():
            return matrix
        real = np.where(missing, 0.0, matrix)
        longest_route = float(real.max(axis=1).sum()) * 1.001 or 1.0
        self.max_distance = np.minimum(self.max_distance, longest_route)
        return np.where(missing, 2 * longest_route, matrix)

    def new_state(self, smallest_fit: bool) -> State:
        arrays, n, spec = self.arrays, self.customers, self.arrays.instance.distance
        routes = n + 1
        vehicle = table(tables.VEHICLE, arrays.vehicles)
        vehicle["capacity"], vehicle["max_distance"] = arrays.capacity * _ROOM, self.max_distance
        vehicle["fixed_cost"], vehicle["available"] = arrays.vehicle_cost, self.available
        vehicle["per_distance"] = self.per_distance
        vehicle["per_load_distance"] = arrays.per_load_distance
        facts = row(tables.FACTS)
        facts.customers, facts.symmetric, facts.smallest_fit = n, self.symmetric, smallest_fit
        facts.shortcuts = self.shortcuts
        facts.least_per_distance = self.per_distance.min()
        facts.largest_capacity = vehicle["capacity"].max() * _ROOM
        facts.rounding, facts.scale = _ROUNDING[spec.rounding], spec.scale
        facts.metric = tables.MATRIX if self.matrix.size else tables.PLANE
        if spec.metric == "haversine" and not self.matrix.size:
            facts.metric, facts.scale = tables.SPHERE, 2 * EARTH_RADIUS_KM * spec.detour
        lists = ("order", "touched", "unsaved", "removed", "members", "scratch")
        return State(
            site=self.site,
            matrix=np.ascontiguousarray(self.matrix),
            neighbours=self.neighbours,
            near_depots=np.ascontiguousarray(self.near_depots),
            vehicle=vehicle,
            depot=table(tables.DEPOT, arrays.depots),
            node=table(tables.NODE, n + routes),
            route=table(tables.ROUTE, routes),
            slot=table(tables.SLOT, routes),
            node_before=table(tables.NODE, n + routes),
            route_before=table(tables.ROUTE, routes),
            **{name: np.zeros(routes, np.int32) for name in lists},
            best_next=np.zeros(n + routes, np.uint32),
            facts=facts,
            totals=row(tables.TOTALS),
            totals_before=row(tables.TOTALS),
            penalty=row(tables.PENALTY),
        )

    def solution(self, tours: list[Tour]) -> Solution:
        """With its cost unknown until a worker has loaded it."""
        trips = np.array([(0.0, t.depot, t.vehicle, len(t.stops)) for t in tours], TRIP)
        stops = np.array([stop for tour in tours for stop in tour.stops], dtype=np.int64)
        return Solution(trips, np.argsort(self.original)[stops].astype(np.int32))

    def tours(self, solution: Solution) -> list[Tour]:
        stops = np.split(self.original[solution.stops], np.cumsum(solution.trips["size"]))
        return [
            Tour(int(trip["depot"]), int(trip["vehicle"]), tuple(own.tolist()))
            for trip, own in zip(solution.trips, stops, strict=False)
        ]


def _with_ties_broken(arrays: Arrays, round_trips: Floats) -> Floats:
    """Where driving is free, a rate too small to outweigh any real cost prefers short routes."""
    length = float(np.median(round_trips)) * arrays.customers or 1.0
    costs = np.concatenate([arrays.vehicle_cost, arrays.depot_cost, arrays.per_distance * length])
    least = costs[costs > 0].min() if costs.any() else 1e-6
    return np.where(arrays.per_distance > 0, arrays.per_distance, _TIE_BREAK * least / length)


def _has_shortcuts(matrix: Floats) -> bool:
    """Whether a sample breaks the triangle inequality by more than rounding would."""
    stride = 1 + len(matrix) // 150
    sample = matrix[::stride, ::stride]
    return any((sample[:, [via]] + sample[via] < 0.95 * sample).any() for via in range(len(sample)))


def _chain_of_nearest(matrix: Floats) -> Ints:
    order, barred = np.zeros(len(matrix), np.int64), np.zeros(len(matrix))
    for position in range(1, len(matrix)):
        barred[order[position - 1]] = np.inf
        order[position] = (matrix[order[position - 1]] + barred).argmin()
    return order


def _nearest_by_matrix(matrix: Floats) -> Table:
    closeness = np.minimum(matrix, matrix.T)
    np.fill_diagonal(closeness, np.inf)
    nearest = np.argsort(closeness, axis=1, kind="stable")[:, : min(_NEIGHBOURS, len(matrix) - 1)]
    return np.ascontiguousarray(nearest, dtype=np.uint32)


def _nearest_in_space(points: Floats) -> tuple[Ints, Table]:
    from scipy.spatial import KDTree

    order = np.array(KDTree(points).indices, dtype=np.int64)
    count = min(_NEIGHBOURS + 1, len(points))
    _, found = KDTree(points[order]).query(points[order], count)
    found = found.reshape(len(points), count)
    # Among customers at one spot, a customer need not come first in its own list, or at all.
    others_first = np.argsort(found == np.arange(len(points))[:, None], axis=1, kind="stable")
    nearest = np.take_along_axis(found, others_first[:, :-1], axis=1)
    return order, np.ascontiguousarray(nearest, dtype=np.uint32)
