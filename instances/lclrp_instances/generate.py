"""Seeded random instances of the full problem."""

import math
import random

from lclrp_instances.errors import InputError
from lclrp_instances.instance import MOST_CUSTOMERS, MOST_DEPOTS, Instance

_CUSTOMERS_PER_TOWN = 60
_FLEET = (
    {"id": "small", "capacity": 100, "fixed_cost": 100, "fuel_empty": 1.0, "fuel_full": 2.0},
    {"id": "medium", "capacity": 150, "fixed_cost": 120, "fuel_empty": 1.2, "fuel_full": 2.2},
    {"id": "large", "capacity": 220, "fixed_cost": 160, "fuel_empty": 1.5, "fuel_full": 2.6},
)


def generate(customers: int, depots: int, seed: int = 0) -> Instance:
    """Draw a feasible instance with pickups, three vehicle types and depot capacities that bind.

    Half of the customers live in towns. The square grows with their number, so density is constant.

    Args:
        customers: How many customers, up to 50,000.
        depots: How many candidate depots, from 1 to 1,000.
        seed: The same seed gives the same instance on every machine.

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
    return Instance.parse(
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
