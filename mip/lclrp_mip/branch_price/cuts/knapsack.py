"""Knapsack cuts on the numbers of vehicles, on the open depots, and on the vehicles of each depot.

Each must hold all the goods that no carrier takes, which is an integer covering knapsack. Its
minimal solutions are enumerated, and Fenchel cuts separate the master's point from them.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.branch_price.cuts.settings import CutSettings
from lclrp_mip.branch_price.model.rows import AnyRow, depot_count, on_arcs, routes
from lclrp_mip.counts import ROOM, fleet_sizes, needs, own_weight
from lclrp_mip.fenchel import by_enumeration, fenchel_cut

# Solutions that are enumerated at most.
_MOST_SOLUTIONS = 300_000
# With more kinds, such as many closed depots, fewer choices fit in the same memory.
_USUAL_KINDS = 20
# Sets of depots whose solutions stay in memory.
_KEPT_SETS = 8


def covers(most: Floats, needs: Sequence[tuple[Floats, float]]) -> Floats:
    """Integer counts, up to `most`, whose sizes reach the total of each of `needs`.

    Every solution is at least one of the rows. There are none if there would be too many.
    """
    shares = np.array([np.minimum(sizes * ROOM / total, 1.0) for sizes, total in needs if total])
    if not len(shares):
        return np.zeros((0, len(most)))
    # More of one kind than would do on their own never help.
    enough = np.ceil(1 / np.where(shares > 0, shares, np.inf)).max(axis=0)
    most = np.minimum(most, enough)
    last = int(most.argmax())
    counts = _all_counts(np.where(np.arange(len(most)) == last, 0, most))
    lacking = np.maximum(0.0, 1 - 1e-12 - counts @ shares.T)
    counts[:, last] = np.ceil(lacking / np.maximum(shares[:, last], 1e-300)).max(axis=1)
    solutions: Floats = counts[counts[:, last] <= most[last]]
    return solutions


def covers_by_depot(arrays: Arrays, depots: Sequence[int]) -> Floats:
    """As `covers`, for the routes of each of these depots on each type, in the plans with no other.

    A depot serves the lesser of its capacity and that of its routes.
    """
    goods, available = own_weight(arrays), np.array(fleet_sizes(arrays))
    sizes, rooms = np.minimum(arrays.capacity, goods), np.minimum(arrays.depot_capacity, goods)
    counts, served = np.zeros((1, 0, arrays.vehicles)), np.zeros(1)
    for number, depot in enumerate(depots):
        room = rooms[depot]
        own = _all_counts(np.minimum(available, np.ceil(room / np.maximum(sizes, 1e-100))))
        # A fleet is left out if it fills the depot without one of its vehicles.
        own = own[own @ sizes - np.where(own > 0, sizes, np.inf).min(axis=1) < room]
        if len(counts) * len(own) > _MOST_SOLUTIONS:
            return np.zeros((0, len(depots) * arrays.vehicles))
        served = served[:, None] + np.minimum(own @ sizes, room)
        enough = (served + rooms[[*depots[number + 1 :]]].sum()) * ROOM >= goods
        allowed = (counts.sum(axis=1)[:, None] + own <= available).all(axis=2)
        before, added = np.nonzero(enough & allowed)
        counts, served = np.hstack([counts[before], own[added, None]]), served[before, added]
    return counts.reshape(len(counts), len(depots) * arrays.vehicles)


def _all_counts(most: Floats) -> Floats:
    """From 0 up to `most` of each kind. There are none if there would be too many."""
    ranges = [int(count) + 1 for count in most]
    if math.prod(ranges) * max(1, len(ranges) // _USUAL_KINDS) > _MOST_SOLUTIONS:
        return np.zeros((0, len(most)))
    numbers = np.arange(math.prod(ranges))[:, None]
    return (numbers // np.cumprod([1, *ranges[:-1]]) % ranges).astype(float)


class KnapsackCuts:
    def __init__(self, arrays: Arrays, settings: CutSettings) -> None:
        self._customers, self._violation = arrays.customers, settings.knapsack_violation
        self._fleets = by_enumeration(covers(np.array(fleet_sizes(arrays), float), needs(arrays)))
        goods = [(arrays.depot_capacity, own_weight(arrays))]
        self._depots = by_enumeration(covers(arrays.usable.astype(float), goods))
        self._by_depot = lru_cache(_KEPT_SETS)(partial(covers_by_depot, arrays))

    def in_total(self, fleet: Floats, opened: Floats) -> list[AnyRow]:
        cuts: list[AnyRow] = []
        if found := fenchel_cut(self._fleets, fleet, self._violation):
            weights, low = found
            cuts.append(routes(self._customers, low=low, by_vehicle=weights, kind="capacity"))
        if found := fenchel_cut(self._depots, opened, self._violation):
            weights, low = found
            cuts.append(depot_count(weights).within(low, math.inf))
        return cuts

    def by_depot(self, counts: Floats) -> list[AnyRow]:
        """`counts` are the routes by depot and type."""
        n, used = self._customers, np.flatnonzero(counts.any(axis=1))
        oracle = by_enumeration(self._by_depot(tuple(used.tolist())))
        if not (found := fenchel_cut(oracle, counts[used].ravel(), self._violation)):
            return []
        weights, low = found
        # One route from any other depot satisfies the cut.
        by_route = np.full(counts.shape, low)
        by_route[used] = weights.reshape(len(used), -1)
        arrivals = by_route[:, :, None] * (np.arange(n + 1) == n)
        return [on_arcs(n, [], [], low=low, own_arrivals=arrivals, is_cut=True)]
