"""Equations (1) and (2): what a plan costs, burns and emits."""

from typing import Any

import pyomo.environ as pyo

from lclrp_instances.instance import Objective, VehicleType
from lclrp_mip.three_index.network import Network
from lclrp_mip.three_index.rows import leaving


def add_objective(m: Any, net: Network) -> None:
    weights = net.arrays.instance.objective
    energy = _energy(m, net)

    def at_depots(if_open: str, *per_unit: str) -> Any:
        return sum(getattr(depot, if_open) * m.y[g] for g, depot in net.depots.items()) + sum(
            rate * (net.delivery[i] + net.pickup[i]) * m.z[i, g]
            for g, depot in net.depots.items()
            if (rate := sum(getattr(depot, name) for name in per_unit))
            for i in m.I
        )

    emitted = sum(float(net.arrays.co2_per_energy[net.kind[k]]) * energy[k] for k in m.K)
    emitted += sum(c.carrier_co2 * m.by_carrier[i] for i, c in net.optional.items())
    m.co2 = pyo.Expression(expr=emitted + at_depots("co2", "handling_co2", "trunk_co2"))
    bill = sum(_price(weights, net.vehicles[k]) * energy[k] for k in m.K)
    vehicles = sum(net.vehicles[k].fixed_cost * leaving(m, g, k) for g in m.J for k in m.K)
    paid = [k for k in m.K if net.arrays.per_duration[net.kind[k]]]
    wages = sum(net.vehicles[k].time_cost * m.duration[k] for k in paid)
    distance = pyo.quicksum(
        net.vehicles[k].distance_cost * net.length[i, j] * m.x[i, j, k] for i, j in m.E for k in m.K
    )
    m.eq01_cost = pyo.Objective(
        expr=weights.depot_weight * at_depots("fixed_cost", "handling_cost", "trunk_cost")
        + weights.vehicle_weight * (vehicles + wages)
        + weights.distance_weight * distance
        + weights.fuel_weight * bill
        + weights.carbon_price * m.co2
        + sum(c.carrier_cost * m.by_carrier[i] for i, c in net.optional.items())
    )
    m.as_built = [m.eq01_cost.expr]


def _price(prices: Objective, vehicle: VehicleType) -> float:
    usual = prices.fuel_price if vehicle.energy == "fuel" else prices.electricity_price
    return (usual or 0.0) if vehicle.fuel_price is None else vehicle.fuel_price


def _energy(m: Any, net: Network) -> dict[str, Any]:
    """The litres or kWh of each k."""

    def used(i: str, j: str, k: str) -> Any:
        vehicle, length, arc = net.vehicles[k], net.length[i, j], (net.site[i], net.site[j])
        empty = vehicle.fuel_empty * length
        if vehicle.engine_fuel:
            empty += (
                vehicle.engine_fuel * float(net.arrays.travel_times[arc]) / vehicle.speed_factor
            )
        if vehicle.drag_fuel:
            empty += vehicle.drag_fuel * float(net.arrays.drag[arc]) * vehicle.speed_factor**2
        per_load = length * (vehicle.fuel_full - vehicle.fuel_empty) / vehicle.capacity
        return empty * m.x[i, j, k] + per_load * (m.to_deliver[i, j, k] + m.picked_up[i, j, k])

    electric = [k for k, vehicle in net.vehicles.items() if vehicle.energy == "electricity"]
    m.eq02_litres = pyo.Expression(
        m.E, m.K, rule=lambda m, i, j, k: 0.0 if k in electric else used(i, j, k)
    )
    energy = {
        k: pyo.quicksum(used(i, j, k) if k in electric else m.eq02_litres[i, j, k] for i, j in m.E)
        for k in m.K
    }
    m.litres = pyo.Expression(expr=sum(energy[k] for k in m.K if k not in electric))
    m.kwh = pyo.Expression(expr=sum(energy[k] for k in electric))
    return energy


def has_own_objective(m: Any) -> bool:
    """False once a user has replaced or changed it."""
    cost = m.component("eq01_cost")
    if cost is None or not cost.active or not cost.is_minimizing():
        return False
    return cost.expr is m.as_built[0]
