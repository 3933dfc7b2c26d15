"""What a stretch of stops needs beyond distance and load: time, volume, and a permitted vehicle.

The paper's problem has none of these. For it `State.resources` is None, and so is every summary.
Functions marked `unless_none` are then not even compiled, so they cost such an instance nothing.

A resource is a field of `Resources`, a line in `of_sites` and a line in `join_resources`.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_runtime.jit import Table, fixed_tuple, inline

# The bits that a float holds exactly.
_TYPES_IN_A_WORD = 52
# A window is widened by some rounding errors, so that an exact fit counts as one. It cannot have
# the room that loads get, since that would also shorten the waiting, and so the duration.
ROUNDING = 1e-14


class Span(NamedTuple):
    """The time of some stops, as in Vidal, Crainic, Gendreau and Prins (2013).

    A vehicle that is late is set back to the end of the window, and `time_warp` adds those amounts
    up. A first service that starts between `earliest` and `latest` gives the least `duration` and
    time warp.
    """

    duration: float
    time_warp: float
    earliest: float
    latest: float


class Resources(NamedTuple):
    """The defaults are those of a site that needs nothing."""

    # These four are its `Span`.
    duration: float = 0.0
    time_warp: float = 0.0
    earliest: float = 0.0
    latest: float = float("inf")
    delivery_volume: float = 0.0
    pickup_volume: float = 0.0
    peak_volume: float = 0.0
    # The number of sites that bar some vehicle type, and two words with a bit for each such type.
    restricted: float = 0.0
    barred_low: float = 0.0
    barred_high: float = 0.0
    # For fuel by speed: the time on the road, and each leg's length times its speed squared.
    driving_time: float = 0.0
    drag: float = 0.0


# Resources, or None. The compiler knows which, but a type checker cannot.
Summary: TypeAlias = Any
FIELDS = len(Resources._fields)


def of_sites(arrays: Arrays) -> Floats:
    """What each site needs by itself: a row for each site, and a column for each resource."""

    def customers(values: Floats) -> Floats:
        return np.append(values, np.zeros(arrays.depots))

    barred = ~arrays.permitted @ type_bits(arrays)
    own: dict[str, Table] = {
        "duration": arrays.service_time,
        "earliest": arrays.earliest,
        "latest": arrays.latest * (1 + ROUNDING),
        "delivery_volume": customers(arrays.delivery_volume),
        "pickup_volume": customers(arrays.pickup_volume),
        "peak_volume": customers(np.maximum(arrays.delivery_volume, arrays.pickup_volume)),
        "restricted": barred.any(axis=1),
        "barred_low": barred[:, 0],
        "barred_high": barred[:, 1],
    }
    sites = np.tile(Resources(), (arrays.customers + arrays.depots, 1))
    for name, values in own.items():
        sites[:, Resources._fields.index(name)] = values
    return sites


def type_bits(arrays: Arrays) -> Ints:
    """Each vehicle type's bit, in the low and the high word."""
    bits, types = np.zeros((arrays.vehicles, 2), np.int64), np.arange(arrays.vehicles)
    bits[types, types // _TYPES_IN_A_WORD] = 1 << types % _TYPES_IN_A_WORD
    return bits


@inline
def join_spans(a: Span | Resources, b: Span | Resources, travel_time: float) -> Span:
    reach = a.duration - a.time_warp + travel_time
    waiting = max(b.earliest - reach - a.latest, 0.0)
    warp = max(a.earliest + reach - b.latest, 0.0)
    return Span(
        duration=a.duration + b.duration + travel_time + waiting,
        time_warp=a.time_warp + b.time_warp + warp,
        earliest=max(b.earliest - reach, a.earliest) - waiting,
        latest=min(b.latest - reach, a.latest) + warp,
    )


@inline
def join_resources(a: Resources, b: Resources, travel_time: float, drag: float) -> Resources:
    span = join_spans(a, b, travel_time)
    return Resources(
        duration=span.duration,
        time_warp=span.time_warp,
        earliest=span.earliest,
        latest=span.latest,
        delivery_volume=a.delivery_volume + b.delivery_volume,
        pickup_volume=a.pickup_volume + b.pickup_volume,
        peak_volume=max(a.peak_volume + b.delivery_volume, b.peak_volume + a.pickup_volume),
        restricted=a.restricted + b.restricted,
        barred_low=float(int(a.barred_low) | int(b.barred_low)),
        barred_high=float(int(a.barred_high) | int(b.barred_high)),
        driving_time=a.driving_time + b.driving_time + travel_time,
        drag=a.drag + b.drag + drag,
    )


@inline
def read(values: Table) -> Resources:
    return Resources(*fixed_tuple(values, FIELDS))


@inline
def write(values: Table, resources: Resources) -> None:
    for i in range(FIELDS):
        values[i] = resources[i]
