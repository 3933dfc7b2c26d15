"""Lower bounds on the length and time of drives. None assumes the triangle inequality."""

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from lclrp_instances.arrays import ROUNDING_GUARD, Arrays, Floats

_MOST_SITES_FOR_PATHS = 2500


def depot_distances(arrays: Arrays) -> tuple[Floats, Floats]:
    """Outward and homeward, each by depot and customer; infinite where no roads lead."""
    n, spec = arrays.customers, arrays.instance.distance
    depots = np.arange(n, n + arrays.depots)
    if spec.metric != "matrix" and spec.rounding == "none":
        direct = arrays.distances(depots, np.arange(n))
        return direct, direct
    if spec.metric == "matrix" or n + arrays.depots <= _MOST_SITES_FOR_PATHS:
        return depot_paths(arrays.matrix, n)
    if spec.rounding == "up":
        # Rounding up the whole way adds less than 1, and no leg is rounded down beyond the guard.
        direct = np.maximum(0.0, arrays.distances(depots, np.arange(n)) - 1 - n * ROUNDING_GUARD)
        return direct, direct
    # Short legs may each be rounded to nothing.
    return np.zeros((arrays.depots, n)), np.zeros((arrays.depots, n))


def depot_times(arrays: Arrays, distances: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """The same for driving times, given the result of `depot_distances`."""
    spec = arrays.instance.distance
    if spec.durations is not None:
        return depot_paths(arrays.travel_times, arrays.customers)
    out, home = (_at_speed(arrays, way) for way in distances)
    return out, home


def depot_paths(matrix: Floats, customers: int) -> tuple[Floats, Floats]:
    """Shortest paths out and home over a table of all sites, by way of customers only."""
    paths, depots = [], np.arange(customers, len(matrix))
    for way in (matrix, matrix.T):
        passable = way.copy()
        passable[:, customers:] = np.inf
        paths.append(dijkstra(csgraph_from_dense(passable, np.inf), indices=depots)[:, :customers])
    return paths[0], paths[1]


def all_paths(matrix: Floats) -> Floats:
    paths: Floats = dijkstra(csgraph_from_dense(matrix, np.inf))
    return paths


def leg_lengths(arrays: Arrays) -> Floats:
    """Half of the shortest leg into each customer, plus half of the shortest leg out.

    A route is at least as long as the sum of these over its customers.
    """
    n = arrays.customers
    if arrays.instance.distance.metric == "matrix":
        return _half_legs(arrays.matrix)[:n]
    from scipy.spatial import KDTree  # Slow to import, and the three-index model seldom needs it.

    # The nearest site to a customer is itself, so the second nearest is asked for.
    nearest = KDTree(arrays.points).query(arrays.points[:n], [2])[1]
    return np.array([arrays.distances(np.array([i]), nearest[i])[0, 0] for i in range(n)])


def leg_times(arrays: Arrays) -> Floats:
    """The same for driving times; 0 for a customer whom no road reaches."""
    if arrays.instance.distance.durations is None:
        times = _at_speed(arrays, leg_lengths(arrays))
    else:
        times = _half_legs(arrays.travel_times)[: arrays.customers]
    return np.where(np.isfinite(times), times, 0.0)


def _half_legs(matrix: Floats) -> Floats:
    others = matrix + np.diag(np.full(len(matrix), np.inf))
    halves: Floats = (others.min(axis=0) + others.min(axis=1)) / 2
    return halves


def _at_speed(arrays: Arrays, lengths: Floats) -> Floats:
    speed = arrays.instance.distance.speed
    return np.where(np.isinf(lengths), np.inf, 0.0) if speed is None else lengths / speed
