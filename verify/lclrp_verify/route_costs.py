"""What one route of a day costs, and what it would cost without one of its customers."""

from collections.abc import Collection, Sequence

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
        self._alone: dict[tuple[str, str], Instance] = {}

    def stops(self, route: RouteFigures) -> list[Customer]:
        return [self._customers[name] for name in route.customers]

    def of_depot(self, depot: str) -> Sums:
        """What it costs to have it open."""
        return self._sums(depot, self._day.vehicle_types[0].id, [])

    def with_depot(self, route: RouteFigures) -> Sums:
        """The route, the handling and trunk haulage of its goods, and its open depot."""
        return self._sums(route.depot, route.vehicle_type, [route])

    def without(self, route: RouteFigures, dropped: Collection[str]) -> Sums:
        """The same with some stops left out. With none left, the route is not driven."""
        stops = self.stops(route)
        kept = [stop for stop in stops if stop.id not in dropped]
        if not kept:
            return self.of_depot(route.depot)
        shorter, holds = self._driven(route, kept, self.roads)
        if not holds:
            # The direct road is missing or too slow, but the old way is still there.
            past = [s.model_copy(update=_NO_CALL) if s.id in dropped else s for s in stops]
            shorter, _ = self._driven(route, past, Roads(self._day))
        return self.with_depot(shorter)

    def _driven(
        self, route: RouteFigures, stops: Sequence[Customer], roads: Roads
    ) -> tuple[RouteFigures, bool]:
        """With whether it keeps its limits. Those on loads cannot break when goods are dropped."""
        depot, vehicle = self.depots[route.depot], self._types[route.vehicle_type]
        driver = Driver(self._day, roads)
        (driven,), broken = driver.drive(None, depot, vehicle, {route.number: stops})
        return driven, all(leg.exists for leg in driven.legs) and not broken

    def _sums(self, depot: str, vehicle: str, routes: Sequence[RouteFigures]) -> Sums:
        if (depot, vehicle) not in self._alone:
            only = {"depots": (self.depots[depot],), "vehicle_types": (self._types[vehicle],)}
            self._alone[depot, vehicle] = self._day.model_copy(update=only | {"customers": ()})
        verdict = add_up(self._alone[depot, vehicle], routes, (depot,))
        return np.array([verdict.cost, verdict.cash, verdict.co2])
