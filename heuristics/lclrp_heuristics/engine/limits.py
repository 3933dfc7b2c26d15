"""The limits that a plan must keep, as data.

A limit is a function for its excess and a row in one of the lists below. Totals, prices, penalties
and undo all loop over those rows. docs/extending.md shows how to add one.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lclrp_heuristics.engine.resources import Resources
from lclrp_instances.arrays import Arrays
from lclrp_runtime.jit import Row, inline, unless_none

if TYPE_CHECKING:
    from lclrp_heuristics.engine.segments import Segment


class Limit(NamedTuple):
    """`excess` is how far the limit is broken, and is 0 or less if it is kept.

    The penalty starts at the cost of so many typical `legs` for each typical amount of `unit`,
    which names a field of `driver.scales.Scales`. It then adapts during the run.

    `column` names the column of `Arrays` with each vehicle type's limit, which `excess` then finds
    in `vehicle`. The limit applies if some type has one, unless `applies` tells otherwise.
    """

    name: str
    excess: Callable[..., float]
    legs: float
    unit: str
    column: str | None = None
    applies: Callable[[Arrays], bool] | None = None

    def applies_to(self, arrays: Arrays) -> bool:
        if self.applies is not None:
            return self.applies(arrays)
        return self.column is None or bool(np.isfinite(getattr(arrays, self.column)).any())


@inline
def _load(vehicle: Row, route: "Segment") -> float:
    """Equation (17)."""
    return float(route.peak_load - vehicle.capacity)


@inline
def _length(vehicle: Row, route: "Segment") -> float:
    return float(route.distance - vehicle.max_distance)


@inline
def _lateness(vehicle: Row, route: Resources) -> float:
    return route.time_warp


@inline
def _duration(vehicle: Row, route: Resources) -> float:
    return float(route.duration - vehicle.max_duration)


@inline
def _volume(vehicle: Row, route: Resources) -> float:
    return float(route.peak_volume - vehicle.volume)


@inline
def _site_rules(vehicle: Row, route: Resources) -> float:
    """If any site bars the type, all with a rule count, so that taking one away is progress."""
    barred = int(route.barred_low) & vehicle.bit_low | int(route.barred_high) & vehicle.bit_high
    return route.restricted if barred else 0.0


@inline
def _depot_routes(depot: Row, delivery: float, pickup: float, routes: int) -> float:
    return float(max(0, routes - depot.available))


@inline
def _depot_load(depot: Row, delivery: float, pickup: float, routes: int) -> float:
    """Equation (13)."""
    return float(max(0.0, delivery - depot.delivery_room) + max(0.0, pickup - depot.pickup_room))


@inline
def fleet_excess(vehicle: Row) -> float:
    """Equation (4)."""
    return float(max(0, vehicle.used - vehicle.available))


# Each takes a vehicle type and the summary of a whole route.
ROUTE_LIMITS = (
    Limit("load", _load, legs=2, unit="goods", column="capacity"),
    Limit("length", _length, legs=10, unit="distance", column="max_distance"),
)
# Each takes a vehicle type and a whole route's resources. If one applies, all are compiled in.
RESOURCE_LIMITS = (
    Limit("lateness", _lateness, legs=2, unit="time", applies=lambda a: a.timed),
    Limit("duration", _duration, legs=2, unit="time", column="max_duration"),
    Limit(
        "volume", _volume, legs=2, unit="volume", column="volume", applies=lambda a: a.has_volume
    ),
    Limit("site rules", _site_rules, legs=10, unit="number", applies=lambda a: a.has_site_rules),
)
# Each takes a depot and its totals, and never returns less than 0.
DEPOT_LIMITS = (
    Limit("depot load", _depot_load, legs=2, unit="goods"),
    Limit("depot routes", _depot_routes, legs=10, unit="number"),
)
_FLEET_LIMIT = Limit("fleet", fleet_excess, legs=10, unit="number")

# The rows of `State.limit`, in this order.
LIMITS = (*ROUTE_LIMITS, *RESOURCE_LIMITS, *DEPOT_LIMITS, _FLEET_LIMIT)
FIRST_DEPOT_LIMIT, FLEET = len(ROUTE_LIMITS) + len(RESOURCE_LIMITS), len(LIMITS) - 1
LOAD, LENGTH, LATENESS, VOLUME, DEPOT_ROUTES = map(
    [limit.name for limit in LIMITS].index, ("load", "length", "lateness", "volume", "depot routes")
)
LIMIT_COLUMNS = tuple(limit.column for limit in LIMITS if limit.column)


def needs_resources(arrays: Arrays) -> bool:
    """Whether some limit or cost needs more of a route than its distance and loads."""
    priced = bool(arrays.handling_cost.any() or arrays.per_duration.any())
    priced |= arrays.by_speed or arrays.own_fleet is not None or arrays.has_journeys
    priced |= arrays.capped and bool(arrays.handling_co2.any())
    return priced or any(limit.applies_to(arrays) for limit in RESOURCE_LIMITS)


def _all_of(limits: Sequence[Limit]) -> Callable[..., tuple[float, ...]]:
    """One compiled function that returns the excess of each limit, as a tuple."""
    last = limits[-1].excess
    if len(limits) == 1:
        return inline(lambda arguments: (last(*arguments),))
    earlier = _all_of(limits[:-1])

    def excesses(arguments: tuple[Any, ...]) -> tuple[float, ...]:
        return earlier(arguments) + (last(*arguments),)  # noqa: RUF005  Numba cannot unpack here.

    return inline(excesses)


_of_route, _of_resources = _all_of(ROUTE_LIMITS), _all_of(RESOURCE_LIMITS)
depot_excesses = _all_of(DEPOT_LIMITS)


@inline
def route_excesses(vehicle: Row, route: "Segment") -> tuple[float, ...]:
    return _of_route((vehicle, route)) + _resource_excesses(route.resources, vehicle)


@unless_none(())
def _resource_excesses(resources: Resources, vehicle: Row) -> tuple[float, ...]:
    return _of_resources((vehicle, resources))
