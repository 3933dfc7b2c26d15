"""VRPLIB `.sol` files: customers by number, and with a mixed fleet, route k on vehicle k."""

import bisect
import itertools
import re

from vrplib.parse import parse_solution

from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance, positions
from lclrp_instances.plan import Plan


def parse_sol(text: str, instance: Instance) -> Plan:
    try:
        solution = parse_solution(re.sub(r"[^\S\n]", " ", text))
    except (ValueError, IndexError) as error:
        raise InputError(f"not a VRPLIB solution: {error}") from None
    stops: list[list[int]] = solution["routes"]
    if not stops and "cost" not in solution:
        raise InputError("not a plan: expected JSON, a CSV of stops or 'Route #1: ...' lines")
    for number, route in enumerate(stops, start=1):
        for stop in route:
            if not 1 <= stop <= len(instance.customers):
                raise InputError(f"route {number}: the instance has no customer number {stop}")
    depots = _listed(solution, "depots", [d.id for d in instance.depots], len(stops))
    types = _listed(solution, "types", [v.id for v in instance.vehicle_types], len(stops))
    if depots is None and len(instance.depots) > 1:
        raise InputError("with several depots, a 'Depots:' line must give one for each route")
    routes = [
        {
            "depot": depots[k] if depots else instance.depots[0].id,
            "vehicle_type": types[k] if types else _type_of_vehicle(k, instance),
            "customers": [instance.customers[stop - 1].id for stop in route],
        }
        for k, route in enumerate(stops)
        if route
    ]
    return Plan.parse({"routes": routes, "cost": solution.get("cost")})


def _listed(solution: dict[str, object], key: str, ids: list[str], count: int) -> list[str] | None:
    if key not in solution:
        return None
    words = str(solution[key]).split()
    if len(words) != count or not all(w.isdecimal() and 1 <= int(w) <= len(ids) for w in words):
        raise InputError(f"'{key.title()}:' needs a number from 1 to {len(ids)} for each route")
    return [ids[int(word) - 1] for word in words]


def _type_of_vehicle(vehicle: int, instance: Instance) -> str:
    types = instance.vehicle_types
    if len(types) == 1:
        return types[0].id
    counts = [v.available for v in types if v.available is not None]
    if len(counts) < len(types) or vehicle >= sum(counts):
        raise InputError(f"route {vehicle + 1}: no vehicle has that number; add a 'Types:' line")
    return types[bisect.bisect_right(list(itertools.accumulate(counts)), vehicle)].id


def to_sol(plan: Plan, instance: Instance) -> str:
    customer, depot, vehicle = positions(instance)
    lines = [
        f"Route #{number}: {' '.join(str(customer[name] + 1) for name in route.customers)}"
        for number, route in enumerate(plan.routes, start=1)
    ]
    if len(depot) > 1:
        lines.append(f"Depots: {' '.join(str(depot[route.depot] + 1) for route in plan.routes)}")
    if len(vehicle) > 1:
        lines.append(f"Types: {' '.join(str(vehicle[r.vehicle_type] + 1) for r in plan.routes)}")
    return "\n".join([*lines, f"Cost: {plan.cost!r}", ""])
