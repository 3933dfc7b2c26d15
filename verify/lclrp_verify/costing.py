"""Loads, fuel and cost, leg by leg: equations (1), (2) and (14) to (16)."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import fsum

from lclrp_instances.instance import Customer, Depot, Instance, Objective, Site, VehicleType
from lclrp_instances.plan import Breakdown
from lclrp_verify.roads import Roads
from lclrp_verify.usage import by_depot, by_vehicle_type
from lclrp_verify.verdict import Emission, Leg, RouteFigures, Verdict


def drive(
    number: int, depot: Depot, vehicle: VehicleType, stops: Sequence[Customer], roads: Roads
) -> RouteFigures:
    loads = _on_board([(stop.delivery, stop.pickup) for stop in stops])
    volumes = _on_board([(stop.delivery_volume, stop.pickup_volume) for stop in stops])
    sites: list[Site] = [depot, *stops, depot] if stops else []
    legs = []
    for (origin, destination), load, volume in zip(pairwise(sites), loads, volumes, strict=False):
        length = roads.length(origin, destination)
        rate = (
            vehicle.fuel_empty + (vehicle.fuel_full - vehicle.fuel_empty) * load / vehicle.capacity
        )
        driven, exists = length or 0.0, length is not None
        energy = driven * rate
        if vehicle.engine_fuel or vehicle.drag_fuel:
            time = (roads.time(origin, destination) or 0.0) / vehicle.speed_factor
            speed = driven / time if time else 0.0
            energy += vehicle.engine_fuel * time + vehicle.drag_fuel * driven * speed * speed
        litres, kwh = (energy, 0.0) if vehicle.energy == "fuel" else (0.0, energy)
        legs.append(Leg(origin.id, destination.id, driven, load, litres, exists, volume, kwh))
    return RouteFigures(
        number=number,
        depot=depot.id,
        vehicle_type=vehicle.id,
        legs=tuple(legs),
        delivery=loads[0],
        pickup=fsum(stop.pickup for stop in stops),
        peak_load=max(loads),
        distance=fsum(leg.distance for leg in legs),
        litres=fsum(leg.litres for leg in legs),
        kwh=fsum(leg.kwh for leg in legs),
        peak_volume=max(volumes),
    )


def _on_board(goods: Sequence[tuple[float, float]]) -> list[float]:
    """On each leg, given what each stop receives and hands over.

    Nothing is subtracted, so a tiny load beside large ones keeps its digits.
    """
    to_deliver = [*accumulate((received for received, _ in reversed(goods)), initial=0.0)]
    picked_up = accumulate((handed_over for _, handed_over in goods), initial=0.0)
    return [ahead + behind for ahead, behind in zip(reversed(to_deliver), picked_up, strict=True)]


def price_and_factor(prices: Objective, vehicle: VehicleType) -> tuple[float, float]:
    """Money and kg of CO2 for a litre or a kWh: the type's own, or else the objective's."""
    price, factor = prices.electricity_price, prices.co2_per_kwh
    if vehicle.energy == "fuel":
        price, factor = prices.fuel_price, prices.co2_per_litre
    return (
        (price or 0.0) if vehicle.fuel_price is None else vehicle.fuel_price,
        (factor or 0.0) if vehicle.co2_per_litre is None else vehicle.co2_per_litre,
    )


def add_up(
    instance: Instance,
    routes: Sequence[RouteFigures],
    idle: Sequence[str],
    by_carrier: Sequence[Customer] = (),
) -> Verdict:
    """The figures of a whole plan, with no rule checked yet."""
    prices = instance.objective
    types = {vehicle.id: vehicle for vehicle in instance.vehicle_types}
    depots = {depot.id: depot for depot in instance.depots}
    at_depots, fleet = by_depot(instance, routes, idle), by_vehicle_type(instance, routes)
    opened = [depots[depot.id] for depot in at_depots if depot.open]
    handled = [(depots[route.depot], route.delivery + route.pickup) for route in routes]
    litres, kwh = fsum(route.litres for route in routes), fsum(route.kwh for route in routes)

    of_depots = fsum(depot.co2 for depot in opened)
    of_handling = fsum(depot.handling_co2 * goods for depot, goods in handled)
    of_trunk = fsum(depot.trunk_co2 * goods for depot, goods in handled)
    emissions = [Emission("depots", None, of_depots), Emission("handling", None, of_handling)]
    emissions.append(Emission("trunk", None, of_trunk))
    bills = []
    for vehicle in fleet:
        price, factor = price_and_factor(prices, types[vehicle.id])
        emissions.append(Emission("fuel", vehicle.id, factor * vehicle.litres))
        emissions.append(Emission("electricity", vehicle.id, factor * vehicle.kwh))
        bills.append(price * (vehicle.litres + vehicle.kwh))
    if any(customer.carrier_cost is not None for customer in instance.customers):
        emissions.append(Emission("carriers", None, fsum(c.carrier_co2 for c in by_carrier)))
    co2 = fsum(emission.co2 for emission in emissions)

    handling = fsum(depot.handling_cost * goods for depot, goods in handled)
    trunk = fsum(depot.trunk_cost * goods for depot, goods in handled)
    wages = fsum(types[r.vehicle_type].time_cost * r.paid_time for r in routes)
    cash = {
        "depots": fsum(depot.fixed_cost for depot in opened) + handling + trunk,
        "vehicles": fsum(types[r.vehicle_type].fixed_cost for r in routes if r.trip == 1) + wages,
        "distance": fsum(types[r.vehicle_type].distance_cost * r.distance for r in routes),
        "fuel": fsum(bills),
        "carriers": fsum(customer.carrier_cost or 0.0 for customer in by_carrier),
    }
    terms = {
        "depots": prices.depot_weight * cash["depots"],
        "vehicles": prices.vehicle_weight * cash["vehicles"],
        "distance": prices.distance_weight * cash["distance"],
        "fuel": prices.fuel_weight * cash["fuel"],
        "carbon": prices.carbon_price * co2,
        "carriers": cash["carriers"],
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
        kwh=kwh,
        cash=fsum(cash.values()),
        cash_breakdown=Breakdown(**cash, carbon=0.0),
        duration=fsum(route.paid_time for route in routes),
        emissions=tuple(emissions),
        depots=at_depots,
        vehicle_types=fleet,
        handling_cost=handling,
        trunk_cost=trunk,
        by_carrier=tuple(customer.id for customer in by_carrier),
    )
