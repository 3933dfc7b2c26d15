"""Summing a journey up as a route, on the vehicle type that suits it best."""

import math

from lclrp_heuristics.engine.journeys.breaks import exact_time
from lclrp_heuristics.engine.journeys.loads import peaks_on, survey
from lclrp_heuristics.engine.journeys.spans import store_backwards, store_forwards
from lclrp_heuristics.engine.pricing import price_on
from lclrp_heuristics.engine.resources import Resources
from lclrp_heuristics.engine.segments import whole_route
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_runtime.jit import Table, inline, kernel, unless_none

_DURATION, _WARP, _VOLUME = map(Resources._fields.index, ("duration", "time_warp", "peak_volume"))
_NO_TYPES = NONE, NONE, NONE


@unless_none(NONE)
def sum_up(journeys: Table, s: State, r: int, given: int) -> int:
    """On the `given` type, or if that is NONE, on the best. Returns the type."""
    route = s.route[r]
    survey(s, r, s.scalars.most_trips if given == NONE else s.vehicle[given].max_trips)
    if route.size == 0:
        return NONE
    k, timed = given if len(s.vehicle) > 1 else 0, NONE
    if k == NONE:
        k, timed = _best_type(s, r)
    route.peak_load, route.resources[_VOLUME] = peaks_on(s, r, k)
    if timed != s.vehicle[k].clock:
        _time(s, r, k)
    store_backwards(s, r, k)
    s.scalars.work += 2 * route.size
    return k


@kernel
def _best_type(s: State, r: int) -> tuple[int, int]:
    """With the clock that the journey is left timed by. Its last type is tried first."""
    route, count = s.route[r], len(s.vehicle)
    best, choice, smallest, timed, duration, warp = math.inf, NONE, math.inf, NONE, 0.0, 0.0
    for turn in range(count):
        k = (max(route.vehicle, 0) + turn) % count
        vehicle = s.vehicle[k]
        if vehicle.max_trips < route.trips:
            continue
        route.peak_load, route.resources[_VOLUME] = peaks_on(s, r, k)
        if timed != vehicle.clock:
            # Timing is slow, and cannot lower the price.
            route.resources[_DURATION] = route.resources[_WARP] = 0.0
            if choice == NONE or s.scalars.smallest_fit or _price(s, r, k)[0] < best:
                _time(s, r, k)
                timed = vehicle.clock
                duration, warp = route.resources[_DURATION], route.resources[_WARP]
            route.resources[_DURATION], route.resources[_WARP] = duration, warp
            if timed != vehicle.clock:
                continue
        price, surcharge = _price(s, r, k)
        if s.scalars.smallest_fit and surcharge == 0:
            if vehicle.capacity < smallest or (vehicle.capacity == smallest and price < best):
                best, choice, smallest = price, k, vehicle.capacity
        elif choice == NONE or (price < best and smallest == math.inf):
            best, choice = price, k
    return choice, timed


@kernel
def _price(s: State, r: int, k: int) -> tuple[float, float]:
    return price_on(s, whole_route(s, r), k, _NO_TYPES, _NO_TYPES)


@inline
def _time(s: State, r: int, k: int) -> None:
    route = s.route[r]
    duration, warp, _, _ = store_forwards(s, r, k)
    if route.split_windows or duration > s.vehicle[k].break_after:
        duration, warp = exact_time(s, r, k)
    route.resources[_DURATION], route.resources[_WARP] = duration, warp
