"""Quick proofs that an instance has no feasible plan."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from math import fsum, inf

from lclrp_instances.instance import Customer, Depot, Instance, VehicleType
from lclrp_verify import depot_rules
from lclrp_verify.reach import Means, depots_in_reach, out_of_reach
from lclrp_verify.shortfall import most_routes, shortfalls
from lclrp_verify.tolerance import above, exceeds

# Each amount of a customer, and the field of a vehicle type that limits it.
_FLOWS = {
    "delivery": "capacity",
    "pickup": "capacity",
    "delivery_volume": "volume",
    "pickup_volume": "volume",
}


def obstacles(instance: Instance) -> list[str]:
    """Reasons why no plan exists. An empty list proves nothing."""
    if (reasons := depot_rules.forced_too_many(instance)) or not _own_customers(instance):
        return reasons
    depots = [depot for depot in instance.depots if depot.status != "closed"]
    fleet = [vehicle for vehicle in instance.vehicle_types if vehicle.available != 0]
    if reasons := _from(instance, depots, fleet):
        return reasons
    depots, why = depot_rules.not_ruled_out(instance, depots)
    if why and (reasons := _from(instance, depots, fleet)):
        return [f"{reason} ({why})" for reason in reasons]
    depots = [depot for depot in depots if depot.available != 0]
    if depot_rules.is_any_set_allowed(instance, depots):
        return []
    return _no_allowed_set(instance, depots, fleet)


def _own_customers(instance: Instance) -> list[Customer]:
    """Those whom no carrier takes."""
    return [customer for customer in instance.customers if customer.carrier_cost is None]


def _no_allowed_set(instance: Instance, depots: list[Depot], fleet: list[VehicleType]) -> list[str]:
    chosen, why = depot_rules.roomiest(instance, depots, _capacity)
    reasons = [*_too_much(instance, chosen, fleet)] or [
        *shortfalls(_own_customers(instance), chosen, fleet)
    ]
    for flow, limit in _FLOWS.items():
        if not reasons:
            chosen, why = depot_rules.roomiest(instance, depots, partial(_room, fleet, limit))
            reasons = [*_too_few_routes(instance, chosen, fleet, [flow])]
    if reasons:
        return [f"{reason} ({why})" for reason in reasons]
    means, _ = _means(_own_customers(instance), depots, fleet)
    return [*depot_rules.too_far_apart(instance, depots_in_reach(instance, means))]


def _from(instance: Instance, depots: list[Depot], fleet: list[VehicleType]) -> list[str]:
    """With all of these depots open together."""
    if not depots:
        return ["every depot is closed"]
    if not fleet:
        return ["no vehicle is available"]
    if not (depots := [depot for depot in depots if depot.available != 0]):
        return ["no depot may start a route: each is closed, or has 0 'available'"]
    means, unserved = _means(_own_customers(instance), depots, fleet)
    return (
        [*_too_much(instance, depots, fleet)]
        or unserved
        or [*_too_few_routes(instance, depots, fleet, [*_FLOWS])]
        or [*shortfalls(_own_customers(instance), depots, fleet)]
        or [*out_of_reach(instance, means)]
    )


def _too_much(instance: Instance, depots: list[Depot], fleet: list[VehicleType]) -> Iterator[str]:
    rooms = [*map(_capacity, depots)]
    largest = {"vehicle": max(vehicle.capacity for vehicle in fleet), "depot": max(rooms)}
    together = {
        "depots": fsum(rooms),
        "available vehicles": fsum(v.capacity * most_routes(v) for v in fleet),
    }
    unit = f" {instance.units.goods}" if instance.units and instance.units.goods else ""
    for flow in ("delivery", "pickup"):
        for customer in _own_customers(instance):
            for holder, room in largest.items():
                if exceeds(amount := getattr(customer, flow), room):
                    yield (
                        f"customer '{customer.id}' has a {flow} of {above(amount, room)}{unit},"
                        f" but the largest {holder} holds {room:.10g}{unit}"
                    )
        total = fsum(getattr(customer, flow) for customer in _own_customers(instance))
        for holders, room in together.items():
            if exceeds(total, room):
                yield (
                    f"total {flow} is {above(total, room)}{unit}, but all {holders} together hold"
                    f" {room:.10g}{unit}: {total - room:.6g}{unit} short"
                )


def _means(
    customers: Sequence[Customer], depots: list[Depot], fleet: list[VehicleType]
) -> tuple[dict[str, Means], list[str]]:
    """The depots and types that could serve each customer, and why some customers have none."""

    @cache
    def bases(types: tuple[str, ...]) -> list[Depot]:
        return [depot for depot in depots if any(_admits(depot, name) for name in types)]

    means: dict[str, Means] = {}
    reasons = []
    for customer in customers:
        name = f"customer '{customer.id}'"
        allowed = [vehicle for vehicle in fleet if _admits(customer, vehicle.id)]
        roomy = [vehicle for vehicle in allowed if not _excess(customer, vehicle)]
        rested = [v for v in roomy if not exceeds(customer.service_time, v.break_after)]
        based = [vehicle for vehicle in rested if bases((vehicle.id,))]
        means[customer.id] = bases(tuple(vehicle.id for vehicle in based)), based
        if not allowed:
            reasons.append(f"no available vehicle may call at {name}")
        elif not roomy:
            flows = dict.fromkeys(_excess(customer, vehicle) for vehicle in allowed)
            goods = " and ".join(f"a {flow} of {getattr(customer, flow):.10g}" for flow in flows)
            sizes = ", ".join(_size(v, _FLOWS[_excess(customer, v)]) for v in allowed)
            reasons.append(f"{name} has {goods}, too much for each vehicle that may call: {sizes}")
        elif not rested:
            sizes = ", ".join(_size(vehicle, "break_after") for vehicle in roomy)
            reasons.append(
                f"{name} has a service_time of {customer.service_time:.10g}, which no break may"
                f" interrupt, and which is too long for each vehicle that could call: {sizes}"
            )
        elif not based:
            types = ", ".join(f"'{vehicle.id}'" for vehicle in rested)
            reasons.append(
                f"{name} needs a vehicle of type {types}, which may be based at no depot"
            )
    return means, reasons


def _admits(site: Customer | Depot, vehicle_type: str) -> bool:
    return site.vehicle_types is None or vehicle_type in site.vehicle_types


def _excess(customer: Customer, vehicle: VehicleType) -> str:
    """The first of the customer's amounts that the vehicle cannot hold, if any."""
    for flow, limit in _FLOWS.items():
        if exceeds(getattr(customer, flow), getattr(vehicle, limit)):
            return flow
    return ""


def _size(vehicle: VehicleType, limit: str) -> str:
    return f"'{vehicle.id}' ({limit} {getattr(vehicle, limit):.10g})"


def _capacity(depot: Depot) -> float:
    return inf if depot.capacity is None else depot.capacity


def _holds(vehicle: VehicleType, limit: str) -> float:
    return inf if (size := getattr(vehicle, limit)) is None else float(size)


def _room(fleet: list[VehicleType], limit: str, depot: Depot) -> float:
    """What the routes that the depot may start can hold."""
    largest = max(
        (_holds(v, limit) * v.max_trips for v in fleet if _admits(depot, v.id)), default=0
    )
    room = largest and largest * (depot.available or inf)
    return min(room, _capacity(depot)) if limit == "capacity" else room


def _too_few_routes(
    instance: Instance, depots: list[Depot], fleet: list[VehicleType], flows: list[str]
) -> Iterator[str]:
    for flow in flows:
        limit = _FLOWS[flow]
        rooms = {
            "all available vehicles together": fsum(
                _holds(v, limit) * most_routes(v) for v in fleet if _holds(v, limit)
            ),
            "the routes that the depots may start": fsum(_room(fleet, limit, d) for d in depots),
        }
        total = fsum(getattr(customer, flow) for customer in _own_customers(instance))
        for holders, room in rooms.items():
            if exceeds(total, room):
                yield (
                    f"total {flow} is {above(total, room)}, but {holders} hold {room:.10g}:"
                    f" {total - room:.6g} short"
                )
