"""VRPLIB `.sol` files: customers by number, and with a mixed fleet, route k on vehicle k."""

import bisect
import itertools
import re

from lclrp_instances.errors import InputError
from lclrp_instances.formats.numbers import finite
from lclrp_instances.instance import Instance, positions
from lclrp_instances.plan import Plan

_ROUTE = re.compile(r"route\s*#?\s*\d*\s*:(.*)", re.IGNORECASE)
_FIELD = re.compile(r"(cost|depots|types)(?:\s*[:=]\s*|\s+(?=[-+.\d]))(.*)", re.IGNORECASE)


def _split(text: str) -> tuple[list[list[int]], dict[str, str], float | None]:
    """The routes, the lines that number depots and types, and the cost. Others are remarks."""
    stops, fields, cost = [], dict[str, str](), None
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        route, field = _ROUTE.fullmatch(line), _FIELD.fullmatch(line)
        if route and re.fullmatch(r"[\d\s]*", route[1]):
            stops.append([int(finite(word, number)) for word in route[1].split()])
        elif route or re.match(r"route\s*[#\d]", line, re.IGNORECASE):
            raise InputError(f"line {number}: expected 'Route #1: 3 1 2', not {line!r:.60}")
        elif field:
            key = field[1].lower()
            if fields.setdefault(key, field[2]) != field[2]:
                raise InputError(f"line {number}: '{key.title()}' is given twice")
            cost = finite(field[2], number) if key == "cost" else cost
    return stops, fields, cost


def parse_sol(text: str, instance: Instance) -> Plan:
    stops, solution, cost = _split(text)
    if not stops and cost is None:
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
    return Plan.parse({"routes": routes, "cost": cost})


def _listed(solution: dict[str, str], key: str, ids: list[str], count: int) -> list[str] | None:
    if key not in solution:
        return None
    words = solution[key].split()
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
