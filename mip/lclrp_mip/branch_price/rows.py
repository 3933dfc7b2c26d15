"""The rows of the master problem: rules of the problem, cuts, and branching decisions."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.counts import ROOM, least_depots, least_vehicles, volume


@dataclass(frozen=True, eq=False)
class Row:
    """low <= sum over routes + `opening` @ y <= high.

    A route from `depot` on `vehicle` (None: any) counts the `weights` of its `arcs`. The arc from
    i to j is number i * (n + 1) + j, where n stands for the route's depot. `by_vehicle` has a
    factor for each type. `arrivals` has a weight for each node, which counts on all arcs into it.
    `per_route` is added once, by the route's type.
    """

    arcs: Ints
    weights: Floats
    low: float = -math.inf
    high: float = math.inf
    depot: int | None = None
    vehicle: int | None = None
    opening: Floats | None = None
    is_cut: bool = False
    by_vehicle: Floats | None = None
    arrivals: Floats | None = None
    per_route: Floats | None = None

    def within(self, low: float, high: float) -> "Row":
        return replace(self, low=low, high=high)


@dataclass(frozen=True, eq=False)
class SubsetCut:
    """At most one route visits two of three customers (Jepsen and others, 2008).

    A visit is forgotten on any leg but those among the three and those between the pairs of
    customers in `memory` (Pecin and others, 2017), which only weakens the cut.
    """

    customers: frozenset[int]
    memory: frozenset[tuple[int, int]]
    low = -math.inf
    high = 1.0
    is_cut = True

    @cached_property
    def arcs(self) -> Ints:
        """The origins and the destinations of the legs that it remembers."""
        pairs = {*combinations(self.customers, 2), *self.memory}
        return np.array(sorted(pairs | {(j, i) for i, j in pairs})).T

    @cached_property
    def nodes(self) -> Ints:
        return np.unique(self.arcs)


@dataclass(frozen=True)
class RoundingCut:
    """Each route counts the weights of its customers over `divisor`, rounded down.

    `weights` pairs customers with whole numbers below the divisor. Labels cannot price this cut.
    """

    weights: frozenset[tuple[int, int]]
    divisor: int
    low = -math.inf
    is_cut = True

    @property
    def high(self) -> float:
        return sum(weight for _, weight in self.weights) // self.divisor


AnyRow = Row | SubsetCut | RoundingCut


def on_arcs(n: int, origins: Any, destinations: Any, **fields: Any) -> Row:
    arcs = np.ravel(np.asarray(origins) * (n + 1) + np.asarray(destinations)).astype(np.int64)
    return Row(arcs, np.ones(len(arcs)), **fields)


def on_arrivals(weights: Any, **fields: Any) -> Row:
    return Row(np.zeros(0, np.int64), np.zeros(0), arrivals=np.asarray(weights, float), **fields)


def visits(n: int, customer: int | list[int], **fields: Any) -> Row:
    return on_arrivals(np.isin(np.arange(n + 1), customer), **fields)


def routes(n: int, **fields: Any) -> Row:
    return visits(n, n, **fields)


def entries(members: Any, **fields: Any) -> Row:
    """Arrivals in a set of customers from outside it."""
    outside = np.flatnonzero(~np.append(members, False))
    return on_arcs(len(members), outside[:, None], np.flatnonzero(members), **fields)


def driven(n: int, tour: Tour) -> Row:
    """The legs of a route. A plan drives them all only if it has the route."""
    return on_arcs(n, [n, *tour.stops], [*tour.stops, n], depot=tour.depot, vehicle=tour.vehicle)


def not_all_from(n: int, depot: int, customers: list[int], **fields: Any) -> Row:
    return visits(n, customers, depot=depot, high=len(customers) - 1.0, **fields)


def link(arrays: Arrays, customer: int, depot: int) -> Row:
    """Equation (10): a depot serves a customer no more than it is open."""
    opening = -np.eye(arrays.depots)[depot]
    return visits(arrays.customers, customer, depot=depot, opening=opening, high=0.0, is_cut=True)


def is_choice(arrays: Arrays) -> NDArray[np.bool_]:
    """The depots whose y says whether they start a route. One with no fixed cost is simply open."""
    return arrays.usable & ~arrays.forced_open & (arrays.depot_cost > 0)


def first_rows(arrays: Arrays) -> list[AnyRow]:
    """The first n say that each customer is visited once."""
    n = arrays.customers
    rows: list[AnyRow] = [visits(n, i, low=1.0, high=1.0) for i in range(n)]
    for g in np.flatnonzero(arrays.usable).tolist():
        opening = -np.eye(arrays.depots)[g]
        for amounts in (arrays.delivery, arrays.pickup):
            room = min(arrays.depot_capacity[g] * ROOM, amounts.sum() * ROOM)
            if amounts.any():
                unit = amounts.max()
                weights = np.append(amounts / unit, 0.0)
                rows.append(on_arrivals(weights, high=0.0, depot=g, opening=opening * room / unit))
    for k in np.flatnonzero(arrays.available < n).tolist():
        rows.append(routes(n, vehicle=k, high=arrays.available[k]))
    for g in np.flatnonzero(arrays.usable & (arrays.depot_available < n)).tolist():
        opening = -np.eye(arrays.depots)[g] * arrays.depot_available[g]
        rows.append(routes(n, depot=g, opening=opening, high=0.0))
    for g in np.flatnonzero(is_choice(arrays)).tolist():
        rows.append(routes(n, depot=g, opening=-np.eye(arrays.depots)[g], low=0.0))
    rows.append(routes(n, low=least_vehicles(arrays)))
    rows.append(depot_count(arrays.usable.astype(float)).within(least_depots(arrays), math.inf))
    if volume(arrays) > 0:
        rooms = np.minimum(arrays.depot_capacity * ROOM / volume(arrays), 1.0)
        rows.append(depot_count(rooms * arrays.usable).within(1.0, math.inf))
    return rows


def depot_count(weights: Floats) -> Row:
    return Row(np.zeros(0, np.int64), np.zeros(0), opening=weights)
