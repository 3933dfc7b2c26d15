"""Prices and weights."""

from lclrp_instances.record import Amount, Record


class Objective(Record):
    """The prices and weights that make one cost of a plan. A weight of 0 leaves its term out.

    Attributes:
        depot_weight: Factor on the costs of depots. Default 1.
        vehicle_weight: Factor on the costs of vehicles, distance and fuel apart. Default 1.
        distance_weight: Factor on the costs of distance. Default 1.
        fuel_weight: Factor on the cost of fuel. Default 1.
        fuel_price: Money for each litre. Needed if a vehicle type burns fuel.
        co2_per_litre: Kg of CO2 from each litre. Default 2.68, as for diesel.
        carbon_price: Money for each kg of CO2: 80 per tonne is 0.08. Default 0.
        electricity_price: Money for each kWh, weighted by `fuel_weight`. Needed if a vehicle type
            is electric.
        co2_per_kwh: Kg of CO2 from each kWh. Needed if a vehicle type is electric.
    """

    depot_weight: Amount = 1.0
    vehicle_weight: Amount = 1.0
    distance_weight: Amount = 1.0
    fuel_weight: Amount = 1.0
    fuel_price: Amount | None = None
    co2_per_litre: Amount = 2.68
    carbon_price: Amount = 0.0
    electricity_price: Amount | None = None
    co2_per_kwh: Amount | None = None
