"""Seeded random instances of the full problem."""

import math
import random
from collections.abc import Callable

import numpy as np

from lclrp_instances.errors import InputError
from lclrp_instances.instance import MOST_CUSTOMERS, MOST_DEPOTS, Instance

_CUSTOMERS_PER_TOWN = 60
_FLEET = (
    {"id": "small", "capacity": 100, "fixed_cost": 100, "fuel_empty": 1.0, "fuel_full": 2.0},
    {"id": "medium", "capacity": 150, "fixed_cost": 120, "fuel_empty": 1.2, "fuel_full": 2.2},
    {"id": "large", "capacity": 220, "fixed_cost": 160, "fuel_empty": 1.5, "fuel_full": 2.6},
)
_SHIFTS = {"small": 6, "medium": 7, "large": 8}
# Out, half an hour of service and back fits the shortest shift, and the depots' hours.
_LONGEST_DRIVE_HOURS = 2.5


def generate(customers: int, depots: int, seed: int = 0, *, limits: bool = False) -> Instance:
    """Draw a feasible instance with pickups, three vehicle types and depot capacities that bind.

    Half of the customers live in towns. The square grows with their number, so density is constant.

    Args:
        customers: How many customers, up to 50,000.
        depots: How many candidate depots, from 1 to 1,000.
        seed: The same seed gives the same instance on every machine.
        limits: Add windows, service times, depot hours and shifts to the same network. Times are
            hours after midnight.

    Returns:
        The instance.

    Raises:
        InputError: A number is out of range.
    """
    if not 0 <= customers <= MOST_CUSTOMERS:
        raise InputError(f"customers must be from 0 to {MOST_CUSTOMERS:,}, not {customers:,}")
    if not 1 <= depots <= MOST_DEPOTS:
        raise InputError(f"depots must be from 1 to {MOST_DEPOTS:,}, not {depots:,}")
    # Python promises the same sequence in every version for random() alone.
    draw = random.Random(seed).random
    side = 10 * math.sqrt(max(customers, 25))
    towns = [(side * draw(), side * draw()) for _ in range(1 + customers // _CUSTOMERS_PER_TOWN)]

    def position(in_town: bool) -> dict[str, float]:
        x, y = side * draw(), side * draw()
        if in_town:
            x, y = (at + 30 * (draw() - draw()) for at in towns[int(draw() * len(towns))])
        return {"x": round(x, 2), "y": round(y, 2)}

    amounts = [(5 + int(21 * draw()), int(26 * draw())) for _ in range(customers)]
    volume = max(sum(pair[0] for pair in amounts), sum(pair[1] for pair in amounts))
    sizes = [25 + math.ceil(volume / depots * (2.5 + 2 * draw())) for _ in range(depots)]
    instance = Instance.parse(
        {
            "name": f"generated-{customers}-{depots}-{seed}",
            "customers": [
                {"id": f"c{i + 1}", **position(i % 2 == 1), "delivery": q, "pickup": p}
                for i, (q, p) in enumerate(amounts)
            ],
            "depots": [
                {
                    "id": f"d{g + 1}",
                    **position(False),
                    "capacity": size,
                    "fixed_cost": round(500 + size * (2 + 2 * draw())),
                }
                for g, size in enumerate(sizes)
            ],
            "vehicle_types": _FLEET,
            "objective": {"fuel_price": 6.5, "carbon_price": 0.1},
        }
    )
    return _with_limits(instance, draw) if limits else instance


def _with_limits(instance: Instance, draw: Callable[[], float]) -> Instance:
    """Any vehicle can serve any customer alone from the depot that `_farthest` gives it."""
    customers = []
    for customer in instance.customers:
        times = {"service_time": (0.1, 0.2, 0.25, 0.5)[int(4 * draw())]}
        if draw() < 0.75:
            opens = 7 + int(15 * draw()) / 2
            times |= {"earliest": opens, "latest": opens + 2 + int(3 * draw())}
        customers.append(customer.replace(**times))
    speed = max(30, math.ceil(_farthest(instance) / _LONGEST_DRIVE_HOURS))
    return instance.replace(
        name=f"{instance.name}-limits",
        customers=customers,
        depots=[depot.replace(earliest=6, latest=19) for depot in instance.depots],
        vehicle_types=[v.replace(max_duration=_SHIFTS[v.id]) for v in instance.vehicle_types],
        distance={"speed": speed},
    )


def _farthest(instance: Instance) -> float:
    """The longest way to a customer, if each in turn takes the nearest depot that has room."""
    places = np.array([(depot.x, depot.y) for depot in instance.depots])
    room = np.array([(depot.capacity, depot.capacity) for depot in instance.depots], dtype=float)
    farthest = 0.0
    for customer in instance.customers:
        goods = np.array([customer.delivery, customer.pickup])
        squares = ((places - np.array([customer.x, customer.y])) ** 2).sum(axis=1)
        nearest = np.where((room >= goods).all(axis=1), squares, np.inf).argmin()
        room[nearest] -= goods
        farthest = max(farthest, math.sqrt(squares[nearest]))
    return farthest
