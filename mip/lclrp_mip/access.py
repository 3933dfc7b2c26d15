"""Which depots and vehicle types could serve each customer on a route of its own."""

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.counts import ROOM


def bases(arrays: Arrays) -> NDArray[np.bool_]:
    """By depot and vehicle type: whether such a route may start at all."""
    depots = arrays.usable & (arrays.depot_available > 0)
    return arrays.permitted[arrays.customers :] & depots[:, None] & (arrays.available > 0)


def may_serve(arrays: Arrays) -> NDArray[np.bool_]:
    """By customer and vehicle type: whether it may call, and has room for the customer's goods."""
    weight = np.maximum(arrays.delivery, arrays.pickup)[:, None]
    bulk = np.maximum(arrays.delivery_volume, arrays.pickup_volume)[:, None]
    fits = (weight <= arrays.capacity * ROOM) & (bulk <= arrays.volume * ROOM)
    return arrays.permitted[: arrays.customers] & fits


def can_drive(arrays: Arrays) -> bool:
    """If not, and there is no obstacle, the only plan leaves every customer to a carrier."""
    return bool(arrays.customers and arrays.usable.any() and arrays.available.any())


def least_durations(arrays: Arrays, vehicle: int, out: Floats, home: Floats) -> Floats:
    """By depot and customer: a lower bound on the duration of this type's routes that serve it.

    It is infinite if all would be late. `out` and `home` are lower bounds on the driving times.
    """
    n, closes = arrays.customers, arrays.latest * ROOM
    ready = np.maximum(arrays.release[:n], arrays.shift_start[vehicle])
    start = np.maximum(arrays.earliest[:n], np.maximum(arrays.earliest[n:, None], ready) + out)
    end = np.minimum(closes[n:, None], arrays.shift_end[vehicle] * ROOM)
    rest = arrays.service_time[:n] + home
    return np.where((start <= closes[:n]) & (start + rest <= end), out + rest, np.inf)
