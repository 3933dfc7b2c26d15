"""Quick proofs that an instance has no feasible plan."""

import heapq
from collections.abc import Iterator
from math import fsum, inf

from lclrp_instances.instance import Depot, Instance, Site, VehicleType
from lclrp_verify.roads import Roads
from lclrp_verify.shortfall import shortfalls
from lclrp_verify.tolerance import exceeds


def obstacles(instance: Instance) -> list[str]:
    """Reasons why no plan exists. An empty list proves nothing."""
    if not instance.customers:
        return []
    depots = [depot for depot in instance.depots if depot.status != "closed"]
    fleet = [vehicle for vehicle in instance.vehicle_types if vehicle.available != 0]
    if not depots:
        return ["every depot is closed"]
    if not fleet:
        return ["no vehicle is available"]
    return (
        [*_too_much(instance, depots, fleet)]
        or [*shortfalls(instance.customers, depots, fleet)]
        or [*_out_of_reach(instance, depots, fleet)]
    )


def _too_much(instance: Instance, depots: list[Depot], fleet: list[VehicleType]) -> Iterator[str]:
    rooms = [inf if depot.capacity is None else depot.capacity for depot in depots]
    largest = {"vehicle": max(vehicle.capacity for vehicle in fleet), "depot": max(rooms)}
    together = {
        "depots": fsum(rooms),
        "available vehicles": fsum(v.capacity * (v.available or inf) for v in fleet),
    }
    for flow in ("delivery", "pickup"):
        for customer in instance.customers:
            for holder, room in largest.items():
                if exceeds(amount := getattr(customer, flow), room):
                    yield (
                        f"customer '{customer.id}' has a {flow} of {amount:.10g},"
                        f" but the largest {holder} holds {room:.10g}"
                    )
        total = fsum(getattr(customer, flow) for customer in instance.customers)
        for holders, room in together.items():
            if exceeds(total, room):
                yield (
                    f"total {flow} is {total:.10g}, but all {holders} together hold {room:.10g}:"
                    f" {total - room:.6g} short"
                )


def _out_of_reach(
    instance: Instance, depots: list[Depot], fleet: list[VehicleType]
) -> Iterator[str]:
    roads = Roads(instance)
    doubtful = []
    for customer in instance.customers:
        load = max(customer.delivery, customer.pickup)
        limits = [v.max_distance for v in fleet if not exceeds(load, v.capacity)]
        reach = max(inf if limit is None else limit for limit in limits)
        trips = (_length(roads, d, customer) + _length(roads, customer, d) for d in depots)
        if all(trip == inf or exceeds(trip, reach) for trip in trips):
            doubtful.append((customer, reach))
    if not doubtful:
        return
    # A detour through other customers can be shorter than the direct road, unless distances are
    # true straight lines.
    detours = instance.distance.metric == "matrix" or instance.distance.rounding != "none"
    out = _shortest(instance, depots, roads, outward=True, detours=detours)
    back = _shortest(instance, depots, roads, outward=False, detours=detours)
    for customer, reach in doubtful:
        trip = out[customer.id] + back[customer.id]
        if trip == inf:
            yield f"no roads lead from a depot to customer '{customer.id}' and back"
        elif exceeds(trip, reach):
            yield (
                f"a round trip to customer '{customer.id}' is at least {trip:.10g} long,"
                f" but max_distance allows {reach:.10g}"
            )


def _length(roads: Roads, origin: Site, destination: Site) -> float:
    length = roads.length(origin, destination)
    return inf if length is None else length


def _shortest(
    instance: Instance, depots: list[Depot], roads: Roads, outward: bool, detours: bool
) -> dict[str, float]:
    """Each customer's distance from, or to, the nearest depot (Dijkstra)."""

    def step(near: Site, far: Site) -> float:
        return _length(roads, near, far) if outward else _length(roads, far, near)

    waiting = {customer.id: customer for customer in instance.customers}
    best = {name: min(step(depot, site) for depot in depots) for name, site in waiting.items()}
    queue = sorted((length, name) for name, length in best.items()) if detours else []
    while queue:
        length, name = heapq.heappop(queue)
        if (site := waiting.pop(name, None)) is not None:
            for other in waiting.values():
                if (through := length + step(site, other)) < best[other.id]:
                    best[other.id] = through
                    heapq.heappush(queue, (through, other.id))
    return best
