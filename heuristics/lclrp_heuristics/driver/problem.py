"""The read-only tables of one instance, shared by all threads."""

import copy
import math
from dataclasses import replace

import numpy as np

from lclrp_heuristics.driver.neighbours import (
    chain_of_nearest,
    closeness,
    nearest_by_matrix,
    nearest_in_space,
)
from lclrp_heuristics.driver.settings import DRIVER
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.engine import resources, tables
from lclrp_heuristics.engine.limits import needs_resources
from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_instances.depot_rules import DepotRules
from lclrp_instances.instance import TOLERANCE
from lclrp_runtime.jit import Table
from lclrp_runtime.records import table

# Half of the verifier's tolerance, so that another order of summing cannot tip a plan over it.
ROOM = 1 + TOLERANCE / 2


class Problem:
    """Customers are renumbered so that neighbours lie close in memory; `original` leads back.

    Costs and CO2 here leave out the depots that are forced open, which every plan pays for alike.
    A depot that those rule out is not `usable`.
    """

    def __init__(self, arrays: Arrays) -> None:
        possible = arrays.forced_open | DepotRules(arrays).may_join(arrays.forced_open)
        if (arrays.usable & ~possible).any():
            arrays = replace(arrays, usable=possible)
        self.arrays, self.depot_rules = arrays, DepotRules(arrays)
        self.customers = n = arrays.customers
        self.available = np.minimum(arrays.available, 2 * n + 2).astype(np.int64)
        self.max_distance = arrays.max_distance * ROOM
        # The most that one vehicle of each type could carry, over all its trips.
        self.daily_capacity: Floats = arrays.capacity * np.minimum(arrays.max_trips, max(n, 1))
        self.depot_capacity = self._depot_capacity()
        depots = np.arange(n, n + arrays.depots)
        in_matrix = arrays.instance.distance.metric == "matrix"
        if in_matrix or n + arrays.depots <= DRIVER.most_sites_in_matrix:
            matrix = self._passable_matrix()
            self.original: Ints = chain_of_nearest(matrix[:n, :n])
            order = np.concatenate([self.original, depots])
            self.matrix = matrix[np.ix_(order, order)]
            self.neighbours = nearest_by_matrix(self.matrix[:n, :n])
            self.round_trip: Floats = self.matrix[:n, n:] + self.matrix[n:, :n].T
        else:
            self.matrix = np.zeros((0, 0))
            self.original, self.neighbours = nearest_in_space(arrays.points[:n])
            blocks = np.array_split(self.original, 1 + n // 2000)
            self.round_trip = np.vstack([2 * arrays.distances(block, depots) for block in blocks])
        self.symmetric = not in_matrix or bool(np.array_equal(self.matrix, self.matrix.T))
        self.shortcuts = in_matrix and _has_shortcuts(self.matrix)
        self.near_depots = np.argsort(self.round_trip, axis=1, kind="stable").astype(np.int16)
        self.delivery, self.pickup = arrays.delivery[self.original], arrays.pickup[self.original]
        self.site = table(tables.SITE, n + arrays.depots)
        self.site["delivery"][:n], self.site["pickup"][:n] = self.delivery, self.pickup
        self.site["round_trip"][:n] = self.round_trip[:, arrays.usable].min(axis=1)
        self.typical_round_trip = float(np.median(self.site["round_trip"][:n]))
        self._take_rates(arrays)
        self.depot_co2: Floats = np.where(arrays.forced_open, 0.0, arrays.depot_co2)
        self.capped, self.sunk_co2 = arrays.capped, float(arrays.depot_co2 @ arrays.forced_open)
        self.max_co2 = arrays.max_co2 * ROOM - self.sunk_co2
        sites = np.concatenate([self.original, depots])
        if not in_matrix:
            self.site["x"], self.site["y"], self.site["z"] = arrays.points[sites].T
        self.closeness = closeness(self.neighbours, self.matrix, arrays, self.original)
        self.depot_available = np.minimum(arrays.depot_available, 2 * n + 2).astype(np.int64)
        self.resources: Table = None
        if needs_resources(arrays):
            self.resources = table(tables.SITE_RESOURCES, len(sites))
            self.resources["own"] = resources.of_sites(arrays)[sites]
        # Travel time is looked up in `durations`, or else it is `pace` times the distance.
        spec = arrays.instance.distance
        self.durations, self.pace = np.zeros((0, 0)), 1 / spec.speed if spec.speed else 0.0
        if spec.durations is not None and (arrays.timed or arrays.by_speed):
            self._take_durations(arrays.travel_times[np.ix_(sites, sites)])
        self.drag = arrays.drag[np.ix_(sites, sites)] if arrays.by_speed else np.zeros((0, 0))
        # A longer way at a better speed can burn less.
        self.shortcuts |= arrays.by_speed

    def _depot_capacity(self) -> Floats:
        """Or what its routes can carry, if less. An overload then shows where room is lacking."""
        arrays = self.arrays
        largest = (arrays.permitted[self.customers :] * self.daily_capacity).max(axis=1)
        carried = np.where(largest > 0, arrays.depot_available, 0.0) * largest
        capacity: Floats = np.minimum(arrays.depot_capacity, carried) * ROOM
        return capacity

    def _take_rates(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.depot_cost: Floats = np.where(arrays.forced_open, 0.0, arrays.depot_cost)
        self.sunk_cost = float(arrays.depot_cost[arrays.forced_open].sum())
        self.per_distance: Floats = _with_ties_broken(arrays, self.typical_round_trip)

    def priced(self, carbon_price: float) -> "Problem":
        """With this price in place of the cap. At an infinite one, only CO2 counts."""
        other, arrays = copy.copy(self), self.arrays
        other._take_rates(
            arrays.priced(carbon_price) if carbon_price < math.inf else arrays.emissions
        )
        other.capped, other.max_co2 = False, math.inf
        return other

    def _take_durations(self, times: Floats) -> None:
        """A missing road needs no time of its own, since its length keeps plans off it."""
        exists = np.isfinite(times)
        self.durations = np.where(exists, times, times[exists].max())
        self.shortcuts |= _has_shortcuts(self.durations)
        moving = exists & (self.matrix > 0)
        self.pace = float(np.median(times[moving] / self.matrix[moving])) if moving.any() else 0.0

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

    def solution(self, tours: list[Tour]) -> Solution:
        """With its cost unknown until a worker has loaded it."""
        rows = [(0.0, 0.0, tour.depot, tour.vehicle, len(tour.stops)) for tour in tours]
        routes = np.array(rows, tables.ROUTE_SUMMARY)
        stops = np.array([stop for tour in tours for stop in tour.stops], dtype=np.int64)
        number, left = np.argsort(self.original).astype(np.int32), self.arrays.optional.copy()
        left[stops] = False
        reloads = number[[tour.stops[place] for tour in tours for place in tour.reloads]]
        return Solution(routes, number[stops], reloads=reloads, carried=number[left])

    def tours(self, solution: Solution) -> list[Tour]:
        stops = np.split(self.original[solution.stops], np.cumsum(solution.routes["size"]))
        starts = set(self.original[solution.reloads].tolist())
        return [
            Tour(
                int(route["depot"]),
                int(route["vehicle"]),
                tuple(own.tolist()),
                tuple(i for i in range(1, len(own)) if own[i] in starts) if starts else (),
            )
            for route, own in zip(solution.routes, stops, strict=False)
        ]


def _with_ties_broken(arrays: Arrays, round_trip: float) -> Floats:
    """Where driving is free, a rate too small to outweigh any real cost prefers short routes."""
    length = round_trip * arrays.customers or 1.0
    handling = arrays.handling_cost * (arrays.delivery.sum() + arrays.pickup.sum())
    fixed = [arrays.vehicle_cost, arrays.depot_cost, handling, arrays.per_duration]
    fixed.append(arrays.carrier_cost)
    costs = np.concatenate([*fixed, arrays.per_distance * length])
    least = costs[costs > 0].min() if costs.any() else 1e-6
    if arrays.instance.distance.metric == "matrix" and not arrays.per_distance.all():
        # A matrix may have legs far beyond any round trip, and a plan is free to take them.
        longest = float(arrays.matrix.max(where=np.isfinite(arrays.matrix), initial=0.0))
        length = max(length, longest * arrays.customers / 10)
    return np.where(arrays.per_distance > 0, arrays.per_distance, DRIVER.tie_break * least / length)


def _has_shortcuts(matrix: Floats) -> bool:
    """Whether a sample breaks the triangle inequality by more than rounding would."""
    step = 1 + len(matrix) // 150
    sample = matrix[::step, ::step]
    return any((sample[:, [via]] + sample[via] < 0.95 * sample).any() for via in range(len(sample)))
