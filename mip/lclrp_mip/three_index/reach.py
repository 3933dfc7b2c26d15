"""Preprocessing: the arcs, loads and lengths that each vehicle type can attain."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.counts import ROOM
from lclrp_mip.shortest import depot_distances
from lclrp_mip.three_index.timetable import Timetable, longest_sum


class Reach(NamedTuple):
    """No valid route drives from i to j unless `arcs[i, j]`.

    Nor does it exceed the other figures by more than the verifier's tolerance.
    """

    arcs: NDArray[np.bool_]
    delivery: float
    pickup: float
    load: float
    length: float


def reaches(arrays: Arrays, tables: list[Timetable]) -> list[Reach]:
    """For each vehicle type."""
    n, nothing = arrays.customers, np.zeros(arrays.depots)
    delivery, pickup = np.append(arrays.delivery, nothing), np.append(arrays.pickup, nothing)
    load = _least_on_board(delivery, pickup)
    volume = _least_on_board(
        np.append(arrays.delivery_volume, nothing), np.append(arrays.pickup_volume, nothing)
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
    for kind, (capacity, limit) in enumerate(
        zip(arrays.capacity, arrays.max_distance, strict=True)
    ):
        arcs = (load <= capacity * ROOM) & (trip <= limit * ROOM) & (trip < np.inf)
        arcs &= (volume <= arrays.volume[kind] * ROOM) & (arrays.available[kind] > 0)
        arcs &= arrays.permitted[:, kind, None] & arrays.permitted[:, kind]
        if tables:
            table = tables[kind]
            arcs &= table.step <= arrays.max_duration[kind] * ROOM
            arcs &= (table.slack >= 0) | (not table.has_clock)
        served = arcs.any(axis=0)
        goods = [
            float(min(capacity, amounts[served].sum()))
            for amounts in (delivery, pickup, np.maximum(delivery, pickup))
        ]
        length = float(min(limit, longest_sum(arrays.matrix, arcs, n)))
        found.append(Reach(arcs, goods[0], goods[1], goods[2], length))
    return found


def _least_on_board(delivery: Floats, pickup: Floats) -> Floats:
    """By arc: a lower bound on the peak load of a route that uses it, from its two ends' goods."""
    peak: Floats = np.maximum.reduce(
        [delivery[:, None] + delivery, pickup[:, None] + delivery, pickup[:, None] + pickup]
    )
    return peak
