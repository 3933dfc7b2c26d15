"""The master's variables besides depots and routes: carriers, and vehicles with several trips."""

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.access import bases
from lclrp_mip.trips import route_costs


class Extras:
    """First z for each customer who has a carrier, then v for each depot and type in `fleets`.

    z is 1 if the carrier serves the customer, and v is the number of vehicles. Each is at most its
    `most` in any plan.
    """

    def __init__(self, arrays: Arrays) -> None:
        self._optional, self.fleets = arrays.optional, bases(arrays) & (arrays.max_trips > 1)
        self.costs = self.joined(arrays.carrier_cost, arrays.vehicle_cost - route_costs(arrays))
        vehicles = np.minimum(arrays.depot_available[:, None], arrays.available)
        self.most = self.joined(np.ones(arrays.customers), np.minimum(vehicles, arrays.customers))

    def __len__(self) -> int:
        return len(self.costs)

    def joined(self, by_customer: Floats | None, by_fleet: Floats | None) -> Floats:
        """A value for each variable. None stands for zeros."""
        parts = (by_customer, self._optional), (by_fleet, self.fleets)
        return np.concatenate([np.zeros(has.sum()) if of is None else of[has] for of, has in parts])

    def split(self, values: Floats) -> tuple[Floats, Floats]:
        """By customer, and by depot and type."""
        by_customer, by_fleet = np.zeros(self._optional.shape), np.zeros(self.fleets.shape)
        by_customer[self._optional], by_fleet[self.fleets] = np.split(
            values, [self._optional.sum()]
        )
        return by_customer, by_fleet
