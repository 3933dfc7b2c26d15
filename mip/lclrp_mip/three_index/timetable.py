"""The coefficients of the rows on time, and the values that a route gives their variables.

A customer's clock counts from the opening of its own window, and waiting that an arc always causes
is part of that arc. So a coefficient is as large as a window is wide, however large the clock
times are. docs/three-index.md shows that every valid route fits these windows.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats
from lclrp_instances.instance import TOLERANCE
from lclrp_mip.counts import ROOM
from lclrp_mip.three_index.settings import SETTINGS
from lclrp_verify.journey import Journey
from lclrp_verify.roads import Roads
from lclrp_verify.timing import best_timetable


class Timetable(NamedTuple):
    """Of one vehicle type. The matrices go by site, and hold 0 where there is no road.

    Attributes:
        step: Service at i, the drive to j, and the waiting at j that no schedule avoids.
        shift: What turns the clock of arc (i, j) into j's clock on arrival.
        slack: The most that the clock of arc (i, j) may show. Negative if the arc is always late.
        most_wait: For each customer, a limit on the waiting that `step` leaves out.
        longest: No valid route lasts longer.
        has_clock: False if no window ends, since a route then leaves late enough never to wait.
    """

    step: Floats
    shift: Floats
    slack: Floats
    most_wait: Floats
    longest: float
    has_clock: bool


class Times(NamedTuple):
    """For each arc of a route, under the names of the model's variables."""

    clock: list[float]
    wait: list[float]
    elapsed: list[float]


def longest_sum(matrix: Floats, arcs: NDArray[np.bool_], customers: int) -> float:
    """No route on these arcs adds up to more: it enters each customer once, and one depot."""
    longest = np.where(arcs, matrix, 0.0).max(axis=0)
    return float(longest[:customers].sum() + longest[customers:].max())


def timetables(arrays: Arrays) -> list[Timetable]:
    """By vehicle type. Empty if time does not matter."""
    return [_timetable(arrays, kind) for kind in range(arrays.vehicles * arrays.timed)]


def _timetable(arrays: Arrays, kind: int) -> Timetable:
    n, earliest, latest = arrays.customers, arrays.earliest.copy(), arrays.latest.copy()
    earliest[n:] = np.maximum(earliest[n:], arrays.shift_start[kind])
    latest[n:] = np.minimum(latest[n:], arrays.shift_end[kind])
    roads = np.isfinite(arrays.matrix)
    roads[n:, n:] = False
    np.fill_diagonal(roads, False)
    drives = arrays.travel_times / arrays.speed_factor[kind]
    work = np.where(roads, arrays.service_time[:, None] + drives, 0.0)
    most_work = longest_sum(work, earliest[:, None] + work <= latest * ROOM, n)
    # A route gains nothing by leaving before `dawn`, or after the last window has opened.
    dawn = max(float(earliest.min()), min(latest.min(), earliest.max()) - most_work)
    dusk = float(earliest.max()) + most_work
    opens = np.maximum(earliest, dawn)
    closes = np.minimum(latest * (1 + TOLERANCE), dusk) * (1 + SETTINGS.clock_rounding)
    width = closes - opens
    arrival = (opens[:, None] - opens) + work
    # A route need not wait for its first stop, so the clock of its first arc starts no sooner.
    arrival[n:] = np.maximum(arrival[n:], 0.0)
    shift = np.maximum(arrival, -width[:, None])
    slack = np.minimum(np.append(width[:n], np.full(arrays.depots, np.inf))[:, None], width - shift)
    step = work + np.where(roads & (np.arange(len(work)) < n), shift - arrival, 0.0)
    # The last two terms leave room for a route that is late, but within the verifier's tolerance.
    most_wait = np.where(roads, -shift, 0.0).max(axis=0) + width + (ROOM - 1) * dusk
    has_clock = bool(np.isfinite(arrays.latest).any() or np.isfinite(arrays.shift_end).any())
    return Timetable(
        step=step,
        shift=np.where(roads, shift, 0.0),
        slack=np.where(roads, slack, 0.0),
        most_wait=np.minimum(most_wait, (opens - dawn) * ROOM + (opens > dawn) * width)[:n],
        longest=most_work + has_clock * (dusk * (1 + SETTINGS.clock_rounding) - most_work - dawn),
        has_clock=has_clock,
    )


def soonest(table: Timetable, sites: Sequence[int]) -> list[float]:
    """The least clock of each arc of a path."""
    shifts = (float(table.shift[arc]) for arc in pairwise(sites[:-1]))
    return list(accumulate(shifts, lambda clock, shift: max(0.0, clock + shift), initial=0.0))


def is_late(table: Timetable, sites: Sequence[int]) -> bool:
    """If so, no valid route contains this path."""
    return bool((soonest(table, sites) > table.slack[sites[:-1], sites[1:]]).any())


def duration(arrays: Arrays, kind: int, sites: Sequence[int]) -> float:
    """The verifier's, of a route from a depot back to it, without what the model relaxes."""
    instance = arrays.instance
    depot = instance.depots[sites[0] - arrays.customers]
    spans = ((i, [(float(arrays.earliest[i]), float(arrays.latest[i]))]) for i in sites[1:-1])
    stops = [
        instance.customers[i].model_copy(update={"windows": span, "release": 0.0})
        for i, span in spans
    ]
    vehicle = instance.vehicle_types[kind].model_copy(update={"break_after": None})
    return best_timetable(Journey(depot, vehicle, [stops], Roads(instance), buffer=0.0)).duration


def times_of(arrays: Arrays, kind: int, table: Timetable, sites: Sequence[int]) -> Times:
    """A schedule with the least waiting, for a route from a depot back to it."""
    arcs = (sites[:-1], sites[1:])
    steps, shifts = table.step[arcs].tolist(), table.shift[arcs].tolist()
    clocks, waits = soonest(table, sites), [0.0] * len(steps)
    if table.has_clock:
        last = table.slack[arcs].tolist()
        for at in reversed(range(len(last) - 1)):
            last[at] = min(last[at], last[at + 1] - shifts[at])
        clocks[0] = max(0.0, last[0])
        for at in range(len(last) - 1):
            arrival = clocks[at] + shifts[at]
            # `last` keeps the rounding of a large clock from spilling into a narrow window.
            clocks[at + 1] = max(clocks[at + 1], min(arrival, last[at + 1]))
            waits[at] = max(0.0, clocks[at + 1] - arrival)
        if not is_late(table, sites):
            # This schedule uses the windows' tolerance to wait less, and the verifier's does not.
            unpaid = duration(arrays, kind, sites) - math.fsum(steps + waits)
            for at, stop in enumerate(sites[1:-1]):
                extra = max(0.0, min(unpaid, table.most_wait[stop] - waits[at]))
                waits[at], unpaid = waits[at] + extra, unpaid - extra
    elapsed = accumulate(step + wait for step, wait in zip(steps, [0.0, *waits], strict=False))
    return Times(clocks, waits, list(elapsed))
