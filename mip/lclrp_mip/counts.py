"""Lower bounds on the numbers of routes and depots that a plan needs.

Only the customers whom no carrier takes count, and each trip of a vehicle is a route.
"""

from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_instances.depot_rules import DepotRules
from lclrp_instances.instance import TOLERANCE
from lclrp_mip.shortest import leg_times

# Twice the verifier's tolerance: a relaxation must admit every plan that the verifier does.
ROOM = 1 + 2 * TOLERANCE


class Demand(NamedTuple):
    """On a route of type k, the customers' `amounts` add up to at most `room[k] * ROOM`."""

    amounts: Floats
    room: Floats


def longest_days(arrays: Arrays) -> Floats:
    """By depot and type: the most time from a vehicle's first departure to its last return."""
    n = arrays.customers
    # The tolerance on a closing time is relative to the clock, and not to the hours of opening.
    ends = np.minimum(arrays.latest[n:, None], arrays.shift_end) * ROOM
    hours = ends - np.maximum(arrays.earliest[n:, None], arrays.shift_start)
    based = arrays.permitted[n:] & arrays.usable[:, None]
    longest: Floats = np.clip(np.where(based, hours, 0.0), 0.0, arrays.max_duration)
    return longest


def last_time(arrays: Arrays) -> float:
    """The latest time of day that the instance names."""
    named = arrays.earliest, arrays.latest, arrays.release, arrays.shift_start, arrays.shift_end
    times = np.concatenate([*named, arrays.windows.ravel()])
    return float(times[np.isfinite(times)].max())


def working_hours(arrays: Arrays) -> Floats:
    """By depot and type: the most driving, service and reloading in a day, beside its breaks."""
    hours = longest_days(arrays)
    g, k = np.nonzero(np.isfinite(hours + arrays.break_after))
    day = hours[g, k] * ROOM
    # The verifier's tolerance on a stretch or a break is relative to the clock.
    slack = (ROOM - 1) * (last_time(arrays) + day + arrays.break_after[k])
    stretch, rest = arrays.break_after[k] + slack, np.maximum(0.0, arrays.break_time[k] - slack)
    cycles, remainder = np.divmod(day, stretch + rest)
    hours[g, k] = np.minimum(hours[g, k], cycles * stretch + np.minimum(remainder, stretch))
    return hours


def work(arrays: Arrays) -> Demand:
    """Each customer's service and quickest legs, against the working hours of each type."""
    driving = leg_times(arrays) / arrays.speed_factor.max()
    amounts = arrays.service_time[: arrays.customers] + driving
    return Demand(amounts, working_hours(arrays).max(axis=0))


def other_demands(arrays: Arrays) -> list[Demand]:
    """What a route has a limited amount of, besides its capacity for weight."""
    flows = (arrays.delivery_volume, arrays.pickup_volume) if arrays.has_volume else ()
    demands = [Demand(flow, arrays.volume) for flow in flows if flow.any()]
    return [*demands, work(arrays)] if arrays.timed else demands


def total_weight(arrays: Arrays) -> float:
    """The larger of all deliveries and all pickups, by weight."""
    return max(float(arrays.delivery.sum()), float(arrays.pickup.sum()))


def own_weight(arrays: Arrays) -> float:
    """The same for the customers whom no carrier takes."""
    return max(float(flow[~arrays.optional].sum()) for flow in (arrays.delivery, arrays.pickup))


def needs(arrays: Arrays) -> list[tuple[Floats, float]]:
    """What a route of each type holds, and what every plan's routes hold together."""
    own = ~arrays.optional
    others = [(room, float(amounts[own].sum())) for amounts, room in other_demands(arrays)]
    return [(arrays.capacity, own_weight(arrays)), *others]


def _fewest(sizes: Floats, amount: float) -> int:
    return 1 + int((np.cumsum(np.sort(sizes)[::-1]) * ROOM < amount).sum())


def least_depots(arrays: Arrays) -> int:
    if arrays.optional.all():
        return 0
    rules = DepotRules(arrays)

    def fewest(sizes: Floats, amount: float) -> int:
        return _fewest(sizes[rules.cheapest(-np.minimum(sizes, amount), rules.most)], amount)

    least = fewest(arrays.depot_capacity, own_weight(arrays))
    if np.isinf(arrays.depot_available[arrays.usable]).any():
        return least
    routes = arrays.depot_available * arrays.max_trips.max()
    return max(least, fewest(routes, least_vehicles(arrays)))


def fleet_sizes(arrays: Arrays) -> list[int]:
    """The routes that a plan could have on each type."""
    routes = np.minimum(arrays.available * arrays.max_trips, arrays.customers)
    return [int(count) for count in routes]


def least_vehicles(arrays: Arrays) -> int:
    """A vehicle counts once for each trip."""
    if arrays.optional.all():
        return 0
    sizes = fleet_sizes(arrays)
    return max(_fewest(np.repeat(room, sizes), total) for room, total in needs(arrays))


def vehicle_shares(arrays: Arrays) -> Floats:
    """By customer and demand, weights too: the share that it takes of the type with most room."""
    weights = [Demand(flow, arrays.capacity) for flow in (arrays.delivery, arrays.pickup)]
    shares = [
        amounts / (largest * ROOM)
        for amounts, room in [*weights, *other_demands(arrays)]
        if 0 < (largest := room[arrays.available > 0].max(initial=0.0)) < np.inf
    ]
    # A customer who is too much for any vehicle is on no route, so a cap on its share loses no
    # plan. A carrier then stands in for one vehicle at most.
    most = np.where(arrays.optional, 1.0, 2.0)[:, None]
    return np.minimum(np.reshape(shares, (len(shares), arrays.customers)).T, most)
