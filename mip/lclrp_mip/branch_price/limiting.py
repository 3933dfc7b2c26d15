"""Writing the windows, shifts and volumes of one depot and type into the labelling's tables."""

import math

import numpy as np

from lclrp_mip.branch_price import labels
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.halving import Halving, Measure
from lclrp_mip.branch_price.timetable import Times
from lclrp_mip.counts import ROOM
from lclrp_runtime.jit import Row, Table


def measures(goods: Goods, depot: int, vehicle: int) -> list[Measure]:
    """Those by which this depot's routes on this type can be halved."""
    times = goods.timetable.times(depot, vehicle)
    possible = {
        Measure.LEVEL: True,
        Measure.CLOCK: _has_deadlines(times),
        Measure.DURATION: _has_shift(times, goods.arrays.max_duration[vehicle]),
    }
    return [measure for measure in Measure if possible[measure]]


def limit_side(
    goods: Goods, depot: int, vehicle: int, stops: Table, arcs: Table, mirrored: bool
) -> Row:
    """Fill in one direction's stops and arcs, and return its limits. It may go the whole way."""
    arrays, times = goods.arrays, goods.timetable.times(depot, vehicle)
    arcs["time"] = times.step if mirrored else times.step.T
    arcs["cost"] += times.toll if mirrored else times.toll.T
    # The deadlines are narrowed so that a path that keeps them can still reach the depot in time.
    opens, closes = (-times.closes, -times.soonest) if mirrored else (times.opens, times.last)
    stops["opens"], stops["closes"] = opens, closes
    stops["home_time"] = times.out if mirrored else times.home
    volumes = goods.volumes[::-1] if mirrored else goods.volumes
    if arrays.has_volume and sum(flow.sum() for flow in volumes) > arrays.volume[vehicle]:
        stops["delivery_volume"][:-1], stops["pickup_volume"][:-1] = volumes
    limits = np.zeros(1, labels.LIMITS)[0]
    limits["volume"] = arrays.volume[vehicle] * ROOM
    limits["max_duration"] = arrays.max_duration[vehicle] * ROOM
    limits["per_duration"] = arrays.per_duration[vehicle]
    limits["last_opening"] = opens.max()
    limits["has_deadlines"] = _has_deadlines(times)
    limits["has_shift"] = _has_shift(times, arrays.max_duration[vehicle])
    limits["half_time"] = limits["half_duration"] = math.inf
    return limits


def halve(limits: Row, times: Times, halving: Halving, mirrored: bool, first: bool) -> None:
    """Stop one direction where the other takes over."""
    share = halving.share
    limits["halved"] = halving.measure != Measure.LEVEL
    if halving.measure == Measure.DURATION:
        limits["half_duration"] = limits["max_duration"] * (share if first else 1 - share)
    elif halving.measure == Measure.CLOCK:
        begins, ends = times.opens[-1], times.last[np.isfinite(times.last)].max()
        # Both directions must compute the very same number here.
        meeting = begins + (ends - begins) * (share if first != mirrored else 1 - share)
        limits["half_time"] = -meeting if mirrored else meeting


def _has_deadlines(times: Times) -> bool:
    return bool(np.isfinite(times.closes).any())


def _has_shift(times: Times, max_duration: float) -> bool:
    """A longest duration matters only if the depot is open for longer."""
    return bool(max_duration * ROOM < times.closes[-1] - times.opens[-1])
