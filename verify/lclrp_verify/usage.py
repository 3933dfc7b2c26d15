"""What a plan asks of each depot and of each vehicle type."""

from collections import defaultdict
from collections.abc import Sequence
from math import fsum

from lclrp_instances.instance import Instance, VehicleType
from lclrp_verify.verdict import DepotFigures, RouteFigures, VehicleFigures


def by_depot(
    instance: Instance, routes: Sequence[RouteFigures], idle: Sequence[str]
) -> tuple[DepotFigures, ...]:
    starting, figures = defaultdict(list), []
    for route in routes:
        starting[route.depot].append(route)
    for depot in instance.depots:
        own = starting[depot.id]
        is_open = bool(own) or depot.id in idle or depot.status == "open"
        delivery, pickup = fsum(r.delivery for r in own), fsum(r.pickup for r in own)
        used = max(delivery, pickup) / depot.capacity if depot.capacity else None
        vehicles = sum(route.trip == 1 for route in own)
        figures.append(DepotFigures(depot.id, is_open, len(own), delivery, pickup, used, vehicles))
    return tuple(figures)


def by_vehicle(routes: Sequence[RouteFigures]) -> list[list[RouteFigures]]:
    """Each vehicle's trips."""
    trips = defaultdict(list)
    for position, route in enumerate(routes):
        trips[route.vehicle or position].append(route)
    return [*trips.values()]


def by_vehicle_type(
    instance: Instance, routes: Sequence[RouteFigures]
) -> tuple[VehicleFigures, ...]:
    driven = defaultdict(list)
    for route in routes:
        driven[route.vehicle_type].append(route)
    return tuple(_of_type(vehicle, driven[vehicle.id]) for vehicle in instance.vehicle_types)


def _of_type(vehicle: VehicleType, routes: Sequence[RouteFigures]) -> VehicleFigures:
    peaks = fsum(route.peak_load for route in routes)
    # Routes of one type have the same limits, in the same order.
    by_limit = zip(*(route.uses for route in routes), strict=True)
    return VehicleFigures(
        id=vehicle.id,
        routes=len(routes),
        distance=fsum(route.distance for route in routes),
        litres=fsum(route.litres for route in routes),
        kwh=fsum(route.kwh for route in routes),
        mean_peak=peaks / len(routes) / vehicle.capacity if routes else None,
        uses=tuple(max(uses, key=lambda use: use.amount) for uses in by_limit),
        vehicles=sum(route.trip == 1 for route in routes),
    )
