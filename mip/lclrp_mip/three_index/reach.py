"""What a vehicle type can really do, whatever limits were typed for it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays
from lclrp_mip.counts import ROOM
from lclrp_mip.shortest import depot_distances


class Reach(NamedTuple):
    """No valid route drives from i to j unless `arcs[i, j]`.

    Nor does it exceed the other figures by more than the verifier's tolerance.
    """

    arcs: NDArray[np.bool_]
    delivery: float
    pickup: float
    load: float
    length: float


def longest_route(arrays: Arrays, arcs: NDArray[np.bool_]) -> float:
    """No route on these arcs is longer: it enters each customer once, and one depot."""
    longest, n = np.where(arcs, arrays.matrix, 0.0).max(axis=0), arrays.customers
    return float(longest[:n].sum() + longest[n:].max())


def reaches(arrays: Arrays) -> list[Reach]:
    """For each vehicle type."""
    n, nothing = arrays.customers, np.zeros(arrays.depots)
    delivery, pickup = np.append(arrays.delivery, nothing), np.append(arrays.pickup, nothing)
    # The least load before, on and after the leg from i to j.
    load = np.maximum.reduce(
        [delivery[:, None] + delivery, pickup[:, None] + delivery, pickup[:, None] + pickup]
    )
    out, home = (
        np.append(
            way[arrays.usable].min(axis=0, initial=np.inf), np.where(arrays.usable, 0, np.inf)
        )
        for way in depot_distances(arrays)
    )
    trip = out[:, None] + arrays.matrix + home
    trip[n:, n:] = np.inf
    np.fill_diagonal(trip, np.inf)
    found = []
    for capacity, limit, available in zip(
        arrays.capacity, arrays.max_distance, arrays.available, strict=True
    ):
        arcs = (
            (load <= capacity * ROOM) & (trip <= limit * ROOM) & (trip < np.inf) & (available > 0)
        )
        served = arcs.any(axis=0)
        goods = [
            float(min(capacity, amounts[served].sum()))
            for amounts in (delivery, pickup, np.maximum(delivery, pickup))
        ]
        length = float(min(limit, longest_route(arrays, arcs)))
        found.append(Reach(arcs, goods[0], goods[1], goods[2], length))
    return found
