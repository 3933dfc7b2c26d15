"""Doubts about trips, breaks and windows."""

import math
from collections.abc import Iterator
from itertools import pairwise

from lclrp_instances.codes import Doubted, Ignored
from lclrp_instances.instance import Depot, Instance, VehicleType
from lclrp_instances.notes import Note, warning

# No type is so many times as fast as the rest, or as slow.
LARGEST_FACTOR = 5


def doubts_of_the_day(instance: Instance) -> Iterator[Note]:
    fleet = instance.vehicle_types
    for vehicle in fleet:
        if (vehicle.break_time or 0) > (vehicle.break_after or math.inf):
            yield warning(
                Doubted.ODD_SIZE,
                f"vehicle type '{vehicle.id}' has a break_time of {vehicle.break_time:g}, longer"
                f" than its break_after of {vehicle.break_after:g}; are they in one unit of time?",
                vehicle.id,
            )
        if not 1 / LARGEST_FACTOR <= vehicle.speed_factor <= LARGEST_FACTOR:
            yield warning(
                Doubted.ODD_SIZE,
                f"vehicle type '{vehicle.id}' has a speed_factor of {vehicle.speed_factor:g}, so"
                " it drives at that many times the usual speed; for a fifth slower, give 0.8",
                vehicle.id,
            )
    yield from _no_time_to_work(instance)
    if any(depot.reload_time for depot in instance.depots) and all(v.max_trips == 1 for v in fleet):
        yield warning(
            Ignored.NO_RELOAD,
            "reload_time changes nothing, since every vehicle makes one trip; give 'max_trips'",
        )
    for customer in (customer for customer in instance.customers if customer.windows):
        windows = sorted(customer.windows or (), key=lambda window: window[0])
        if any(first[1] is None or second[0] < first[1] for first, second in pairwise(windows)):
            yield warning(
                Doubted.OVERLAPPING_WINDOWS,
                f"customer '{customer.id}' has windows that overlap; as for any other such, service"
                " may start at any time that one of them holds",
                customer.id,
            )
            break


def _no_time_to_work(instance: Instance) -> Iterator[Note]:
    """A plan may exist all the same, but without what the user meant it to have."""
    depots = [depot for depot in instance.depots if depot.status != "closed"]
    for vehicle in instance.vehicle_types if depots else ():
        hours = {depot.id: _shared_time(vehicle, depot) for depot in depots}
        if max(hours.values()) < 0:
            yield warning(
                Doubted.NO_TIME_TO_WORK,
                f"vehicle type '{vehicle.id}' cannot be used, since no depot is open in its hours",
                vehicle.id,
            )
        elif vehicle.max_trips > 1 and all(0 < d.reload_time >= hours[d.id] for d in depots):
            yield warning(
                Doubted.NO_TIME_TO_WORK,
                f"vehicle type '{vehicle.id}' can make only one trip, since every depot's"
                " reload_time fills its whole day; are they in one unit of time?",
                vehicle.id,
            )
    windows = (w for c in instance.customers for w in c.windows or [(c.earliest, c.latest)])
    widest = max((end - start for start, end in windows if end is not None), default=0)
    if 0 < widest <= instance.rules.buffer:
        yield warning(
            Doubted.ODD_SIZE,
            f"a buffer of {instance.rules.buffer:g} is as long as any window, so service must start"
            " just as each opens; are they in one unit of time?",
        )


def _shared_time(vehicle: VehicleType, depot: Depot) -> float:
    ends = [end for end in (vehicle.latest, depot.latest) if end is not None]
    both = min(ends, default=math.inf) - max(vehicle.earliest, depot.earliest)
    return min(both, vehicle.max_duration or math.inf)
