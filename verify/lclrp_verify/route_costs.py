"""What one vehicle's trips cost, and what they would cost without one of their customers."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.instance import Customer, Instance, Site
from lclrp_verify.costing import add_up
from lclrp_verify.roads import Roads
from lclrp_verify.vehicles import Driver
from lclrp_verify.verdict import RouteFigures

# Cost, cash and kg of CO2.
Sums = NDArray[np.float64]

_NO_CALL = {
    **dict.fromkeys(("delivery", "pickup", "delivery_volume", "pickup_volume"), 0.0),
    **{"earliest": 0.0, "latest": None, "service_time": 0.0, "windows": None, "release": 0.0},
}


class _KnownRoads(Roads):
    """A route is driven again for each of its stops, nearly all of it over the same legs."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        # By identity, since a depot may have a customer's id.
        self._lengths: dict[tuple[int, int], float | None] = {}

    def length(self, origin: Site, destination: Site) -> float | None:
        leg = id(origin), id(destination)
        if leg not in self._lengths:
            self._lengths[leg] = super().length(origin, destination)
        return self._lengths[leg]


class RouteCosts:
    """For the valid routes of one day. Every sum is that of `add_up`."""

    def __init__(self, day: Instance) -> None:
        self._day, self.roads = day, _KnownRoads(day)
        self._customers = {customer.id: customer for customer in day.customers}
        self.depots = {depot.id: depot for depot in day.depots}
        self._types = {vehicle.id: vehicle for vehicle in day.vehicle_types}
        self._driver = Driver(day, self.roads)
        # Its stops are copies that do not last, so they cannot be known by identity.
        self._passer = Driver(day, Roads(day))
        self._alone: dict[tuple[str, str], Instance] = {}

    def stops(self, route: RouteFigures) -> list[Customer]:
        return [self._customers[name] for name in route.customers]

    def of_depot(self, depot: str) -> Sums:
        """What it costs to have it open."""
        return self._sums(depot, self._day.vehicle_types[0].id, [])

    def of_carrier(self, customer: Customer) -> Sums:
        nothing = self._day.model_copy(update={"depots": (), "customers": (customer,)})
        verdict = add_up(nothing, (), (), [customer])
        return np.array([verdict.cost, verdict.cash, verdict.co2])

    def of_vehicle(self, route: RouteFigures) -> Sums:
        """What this trip is booked for its vehicle: its time, and if first the fixed cost."""
        unpaid = replace(route, trip=2, turnaround=0.0, duration=None)
        return self.with_depot(route) - self.with_depot(unpaid)

    def with_depot(self, *trips: RouteFigures) -> Sums:
        """A vehicle's trips, the handling and trunk haulage of their goods, and the open depot."""
        return self._sums(trips[0].depot, trips[0].vehicle_type, trips)

    def without(self, trips: Sequence[RouteFigures], dropped: Collection[str]) -> Sums:
        """The same with some stops left out. A trip with none left is not driven."""
        left = {t.number: self.stops(t) for t in trips if set(t.customers).difference(dropped)}
        if not left:
            return self.of_depot(trips[0].depot)
        depot, vehicle = self.depots[trips[0].depot], self._types[trips[0].vehicle_type]
        kept: dict[int, Sequence[Customer]] = {
            number: [stop for stop in stops if stop.id not in dropped]
            for number, stops in left.items()
        }
        # Limits on loads cannot break when goods are dropped.
        shorter, broken = self._driver.drive(None, depot, vehicle, kept)
        if broken or not all(leg.exists for trip in shorter for leg in trip.legs):
            # The direct road is missing or too slow, but the old way is still there.
            kept = {
                number: [s.model_copy(update=_NO_CALL) if s.id in dropped else s for s in stops]
                for number, stops in left.items()
            }
            shorter, _ = self._passer.drive(None, depot, vehicle, kept)
        return self.with_depot(*shorter)

    def _sums(self, depot: str, vehicle: str, routes: Sequence[RouteFigures]) -> Sums:
        if (depot, vehicle) not in self._alone:
            only = {"depots": (self.depots[depot],), "vehicle_types": (self._types[vehicle],)}
            self._alone[depot, vehicle] = self._day.model_copy(update=only | {"customers": ()})
        verdict = add_up(self._alone[depot, vehicle], routes, (depot,))
        return np.array([verdict.cost, verdict.cash, verdict.co2])
