"""Doubts about trips, breaks and windows."""

import math
from collections.abc import Iterator
from itertools import pairwise

from lclrp_instances.codes import Doubted, Ignored
from lclrp_instances.instance import Instance
from lclrp_instances.notes import Note, warning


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
