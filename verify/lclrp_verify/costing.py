"""Loads, fuel and cost, leg by leg: equations (1), (2) and (14) to (16)."""

from collections.abc import Sequence
from itertools import pairwise
from math import fsum

from lclrp_instances.instance import Customer, Depot, Instance, Site, VehicleType
from lclrp_instances.plan import Breakdown
from lclrp_verify.roads import Roads
from lclrp_verify.verdict import Leg, RouteFigures, Verdict


def drive(
    number: int, depot: Depot, vehicle: VehicleType, stops: Sequence[Customer], roads: Roads
) -> RouteFigures:
    delivery = fsum(stop.delivery for stop in stops)
    loads = [delivery]
    for stop in stops:
        loads.append(max(0.0, loads[-1] - stop.delivery + stop.pickup))
    sites: list[Site] = [depot, *stops, depot] if stops else []
    legs = []
    for (origin, destination), load in zip(pairwise(sites), loads, strict=False):
        length = roads.length(origin, destination)
        rate = (
            vehicle.fuel_empty + (vehicle.fuel_full - vehicle.fuel_empty) * load / vehicle.capacity
        )
        driven = length or 0.0
        legs.append(Leg(origin.id, destination.id, driven, load, driven * rate, length is not None))
    return RouteFigures(
        number=number,
        depot=depot.id,
        vehicle_type=vehicle.id,
        legs=tuple(legs),
        delivery=delivery,
        pickup=fsum(stop.pickup for stop in stops),
        peak_load=max(loads),
        distance=fsum(leg.distance for leg in legs),
        litres=fsum(leg.litres for leg in legs),
    )


def add_up(instance: Instance, routes: Sequence[RouteFigures]) -> Verdict:
    """The figures of a whole plan, with no rule checked yet."""
    weights = instance.objective
    types = {vehicle.id: vehicle for vehicle in instance.vehicle_types}
    used = {route.depot for route in routes}
    opened = [depot for depot in instance.depots if depot.id in used or depot.status == "open"]
    litres = fsum(route.litres for route in routes)
    co2 = weights.co2_per_litre * litres + fsum(depot.co2 for depot in opened)
    terms = {
        "depots": weights.depot_weight * fsum(depot.fixed_cost for depot in opened),
        "vehicles": weights.vehicle_weight * fsum(types[r.vehicle_type].fixed_cost for r in routes),
        "distance": weights.distance_weight
        * fsum(types[r.vehicle_type].distance_cost * r.distance for r in routes),
        "fuel": weights.fuel_weight * (weights.fuel_price or 0.0) * litres,
        "carbon": weights.carbon_price * co2,
    }
    return Verdict(
        violations=(),
        cost=fsum(terms.values()),
        breakdown=Breakdown(**terms),
        distance=fsum(route.distance for route in routes),
        litres=litres,
        co2=co2,
        open_depots=tuple(depot.id for depot in opened),
        routes=tuple(routes),
    )
