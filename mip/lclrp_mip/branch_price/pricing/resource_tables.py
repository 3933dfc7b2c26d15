"""Writing one subproblem's windows, shifts and volumes into the tables of labelling."""

import math

import numpy as np

from lclrp_mip.branch_price.model.subproblem import SubproblemData
from lclrp_mip.branch_price.model.timetable import Times
from lclrp_mip.branch_price.pricing import records
from lclrp_mip.branch_price.pricing.halfway import CriticalResource, Halfway
from lclrp_mip.counts import ROOM
from lclrp_runtime.jit import Row, Table


def critical_resources(data: SubproblemData, depot: int, vehicle: int) -> list[CriticalResource]:
    """The resources on which this subproblem's two directions can meet."""
    times = data.timetable.times(depot, vehicle)
    possible = {
        CriticalResource.LEVEL: True,
        CriticalResource.CLOCK: bool(np.isfinite(times.closes).any()),
        CriticalResource.DURATION: _has_shift(times, data.arrays.max_duration[vehicle]),
    }
    return [resource for resource in CriticalResource if possible[resource]]


def fill_resources(
    data: SubproblemData, depot: int, vehicle: int, stops: Table, arcs: Table, mirrored: bool
) -> Row:
    """Fill in one direction's vertices and arcs, and return its limits, with no half-way point."""
    arrays, times = data.arrays, data.timetable.times(depot, vehicle)
    arcs["time"] = times.step if mirrored else times.step.T
    arcs["cost"] += times.cost if mirrored else times.cost.T
    windows, has_deadlines = windows_of(times, mirrored), np.isfinite(times.windows[..., 1]).any()
    stops["opens"], stops["windows"] = windows["opens"][:, 0], times.counts
    stops["last_opening"], stops["closes"] = windows["opens"][:, -1], windows["closes"][:, -1]
    stops["release"] = -math.inf if mirrored else times.release
    stops["due"] = -times.release if mirrored else math.inf
    stops["home_time"] = times.out if mirrored else times.home
    volumes = data.volumes[::-1] if mirrored else data.volumes
    if arrays.has_volume and sum(flow.sum() for flow in volumes) > arrays.volume[vehicle]:
        stops["delivery_volume"][:-1], stops["pickup_volume"][:-1] = volumes
    limits = np.zeros(1, records.LIMITS)[0]
    limits["volume"] = arrays.volume[vehicle] * ROOM
    limits["max_duration"] = arrays.max_duration[vehicle] * ROOM
    limits["per_duration"] = arrays.per_duration[vehicle]
    limits["last_opening"] = windows["opens"].max()
    limits["last_release"] = stops["release"].max()
    limits["has_deadlines"] = has_deadlines
    limits["has_releases"] = has_deadlines and times.release.max() > times.opens[-1]
    limits["has_shift"] = _has_shift(times, arrays.max_duration[vehicle])
    limits["half_time"] = limits["half_duration"] = math.inf
    return limits


def windows_of(times: Times, mirrored: bool) -> Table:
    """Each vertex's, in this direction's order. The last is repeated to fill its row."""
    table: Table = np.empty(times.windows.shape[:2], records.WINDOW)
    opens, closes = times.windows[..., 0], times.windows[..., 1]
    # The deadlines are narrowed so that a path that keeps them can still reach the depot in time.
    if not mirrored:
        table["opens"], table["closes"] = opens, np.minimum(closes, times.last[:, None])
        return table
    table["opens"], table["closes"] = -closes, -np.maximum(opens, times.soonest[:, None])
    if table.shape[1] == 1:
        return table
    backwards = np.maximum(0, times.counts[:, None] - 1 - np.arange(table.shape[1]))
    return np.take_along_axis(table, backwards, axis=1)


def set_halfway(limits: Row, times: Times, halfway: Halfway, mirrored: bool, first: bool) -> None:
    """Stop this direction at the half-way point, if the critical resource is a time."""
    share = halfway.share
    limits["halved"] = halfway.resource != CriticalResource.LEVEL
    if halfway.resource == CriticalResource.DURATION:
        limits["half_duration"] = limits["max_duration"] * (share if first else 1 - share)
    elif halfway.resource == CriticalResource.CLOCK:
        begins, ends = times.opens[-1], times.last[np.isfinite(times.last)].max()
        # Both directions must compute the very same number here.
        meeting = begins + (ends - begins) * (share if first != mirrored else 1 - share)
        limits["half_time"] = -meeting if mirrored else meeting


def _has_shift(times: Times, max_duration: float) -> bool:
    """A longest duration matters only if the depot is open for longer."""
    return bool(max_duration * ROOM < times.closes[-1] - times.opens[-1])
