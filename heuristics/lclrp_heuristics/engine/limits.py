"""The limits that a plan must keep, as data.

A limit is a function for its excess and a row in one of the lists below. Totals, prices, penalties
and undo all loop over those rows. docs/extending.md shows how to add one.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from lclrp_runtime.jit import Row, inline

if TYPE_CHECKING:
    from lclrp_heuristics.engine.segments import Segment


class Limit(NamedTuple):
    """`excess` is how far the limit is broken, and is 0 or less if it is kept.

    The penalty starts at the cost of so many typical `legs` for each typical amount of `unit`,
    which names a field of `driver.scales.Scales`. It then adapts during the run.
    """

    name: str
    excess: Callable[..., float]
    legs: float
    unit: str


@inline
def _load(vehicle: Row, route: "Segment") -> float:
    """Equation (17)."""
    return float(route.peak_load - vehicle.capacity)


@inline
def _length(vehicle: Row, route: "Segment") -> float:
    return float(route.distance - vehicle.max_distance)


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
    Limit("load", _load, legs=2, unit="goods"),
    Limit("length", _length, legs=10, unit="distance"),
)
# Each takes a depot and its totals, and never returns less than 0.
DEPOT_LIMITS = (Limit("depot load", _depot_load, legs=2, unit="goods"),)

# The rows of `State.limit`, in this order.
LIMITS = (*ROUTE_LIMITS, *DEPOT_LIMITS, Limit("fleet", fleet_excess, legs=10, unit="number"))
FIRST_DEPOT_LIMIT, FLEET = len(ROUTE_LIMITS), len(LIMITS) - 1
LOAD, LENGTH = 0, 1


def _all_of(limits: Sequence[Limit]) -> Callable[..., tuple[float, ...]]:
    """One compiled function that returns the excess of each limit, as a tuple."""
    last = limits[-1].excess
    if len(limits) == 1:
        return inline(lambda arguments: (last(*arguments),))
    earlier = _all_of(limits[:-1])

    def excesses(arguments: tuple[Any, ...]) -> tuple[float, ...]:
        return earlier(arguments) + (last(*arguments),)  # noqa: RUF005  Numba cannot unpack here.

    return inline(excesses)


route_excesses, depot_excesses = _all_of(ROUTE_LIMITS), _all_of(DEPOT_LIMITS)
