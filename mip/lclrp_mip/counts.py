"""How many depots and vehicles an amount needs at least."""

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_instances.instance import TOLERANCE

# Twice the verifier's tolerance: a relaxation must admit every plan that the verifier does.
ROOM = 1 + 2 * TOLERANCE


def volume(arrays: Arrays) -> float:
    return max(float(arrays.delivery.sum()), float(arrays.pickup.sum()))


def _fewest(sizes: Floats, amount: float) -> int:
    return 1 + int((np.cumsum(np.sort(sizes)[::-1]) * ROOM < amount).sum())


def least_depots(arrays: Arrays) -> int:
    return _fewest(arrays.depot_capacity[arrays.usable], volume(arrays)) if arrays.customers else 0


def fleet_sizes(arrays: Arrays) -> list[int]:
    """The vehicles of each type that a plan could use."""
    return [int(count) for count in np.minimum(arrays.available, arrays.customers)]


def least_vehicles(arrays: Arrays) -> int:
    sizes = np.repeat(arrays.capacity, fleet_sizes(arrays))
    return _fewest(sizes, volume(arrays)) if arrays.customers else 0


def vehicles_needed(arrays: Arrays, delivery: Floats, pickup: Floats) -> Floats:
    """For sets of customers with these totals."""
    largest = arrays.capacity[arrays.available > 0].max(initial=1e-300)
    needed: Floats = np.maximum(1, np.ceil(np.maximum(delivery, pickup) / (largest * ROOM)))
    return needed
