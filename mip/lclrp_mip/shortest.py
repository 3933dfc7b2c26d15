"""Lower bounds on the drive between a depot and a customer, by way of any other customers."""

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
        paths = []
        for matrix in (arrays.matrix, arrays.matrix.T):
            passable = matrix.copy()
            passable[:, n:] = np.inf
            paths.append(dijkstra(csgraph_from_dense(passable, np.inf), indices=depots)[:, :n])
        return paths[0], paths[1]
    if spec.rounding == "up":
        # Rounding up the whole way adds less than 1, and no leg is rounded down beyond the guard.
        direct = np.maximum(0.0, arrays.distances(depots, np.arange(n)) - 1 - n * ROUNDING_GUARD)
        return direct, direct
    # Short legs may each be rounded to nothing.
    return np.zeros((arrays.depots, n)), np.zeros((arrays.depots, n))
