"""Minimal covers: sets of customers that exceed a limit, if only by less than HiGHS can see."""

import math
from collections.abc import Iterator

from lclrp_instances.arrays import Arrays, Tour
from lclrp_verify.tolerance import exceeds

# The verifier adds up in another order, so an amount counts as too much only beyond rounding.
SURELY = 1 - 1e-14


def overload(arrays: Arrays, customers: list[int], limit: float) -> list[int]:
    """A minimal subset whose deliveries or pickups exceed the limit. Empty if there is none."""
    for amounts in (arrays.delivery, arrays.pickup):
        needed = sorted(customers, key=lambda customer: amounts[customer])
        if exceeds(SURELY * math.fsum(amounts[needed]), limit):
            for customer in list(needed):
                others = [other for other in needed if other != customer]
                if exceeds(SURELY * math.fsum(amounts[others]), limit):
                    needed = others
            return needed
    return []


def depot_overloads(arrays: Arrays, tours: list[Tour]) -> Iterator[tuple[int, list[int]]]:
    """Each depot that these routes overfill, with customers that it cannot all serve."""
    for depot in sorted({tour.depot for tour in tours}):
        served = {stop for tour in tours if tour.depot == depot for stop in tour.stops}
        if customers := overload(arrays, sorted(served), arrays.depot_capacity[depot]):
            yield depot, customers
