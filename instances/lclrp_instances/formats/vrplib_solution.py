"""VRPLIB `.sol` files: customers by number, and where vehicles differ, route k on vehicle k.

A 0 is a reload. A customer who is on no route is left to a carrier, if it has one.
"""

import bisect
import itertools
import re
from collections.abc import Sequence

from lclrp_instances.arrays import plan_with
from lclrp_instances.errors import InputError
from lclrp_instances.formats.numbers import finite
from lclrp_instances.instance import Depot, Instance, VehicleType, positions
from lclrp_instances.plan import Plan, Route, journeys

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
    depots = _listed(solution, "depots", [d.id for d in instance.depots], len(stops))
    types = _listed(solution, "types", [v.id for v in instance.vehicle_types], len(stops))
    numbered = dict(enumerate((customer.id for customer in instance.customers), start=1))
    if depots is None and len(instance.depots) > 1:
        depots = [_owner(k, instance.depots) for k in range(len(stops))]
        if not all(depots) or _owner(len(stops), instance.depots):
            raise InputError(
                "with several depots, a 'Depots:' line must give one for each route, or there must"
                " be a route, empty or not, for each of the depots' vehicles"
            )
        # Such files count the depots among the nodes, as the ids from a VRPLIB file do.
        if all(re.fullmatch(r"c[0-9]{1,9}", name) for name in numbered.values()):
            numbered = {int(name[1:]): name for name in numbered.values()}
    routes, reloads = [], any(vehicle.max_trips > 1 for vehicle in instance.vehicle_types)
    for k, route in enumerate(stops):
        for stop in route:
            if stop not in numbered and (stop or not reloads):
                raise InputError(f"route {k + 1}: the instance has no customer number {stop}")
        if route:
            depot = depots[k] if depots else instance.depots[0].id
            vehicle = types[k] if types else _type_of_vehicle(k, depot, instance)
            base = {"depot": depot, "vehicle_type": vehicle, "vehicle": k + 1 if reloads else None}
            trips = (trip for is_stop, trip in itertools.groupby(route, bool) if is_stop)
            routes += [Route.parse(base | {"customers": [*map(numbered.get, t)]}) for t in trips]
    return plan_with(instance, routes, cost=cost)


def _listed(solution: dict[str, str], key: str, ids: list[str], count: int) -> list[str] | None:
    if key not in solution:
        return None
    words = solution[key].split()
    if len(words) != count or not all(w.isdecimal() and 1 <= int(w) <= len(ids) for w in words):
        raise InputError(f"'{key.title()}:' needs a number from 1 to {len(ids)} for each route")
    return [ids[int(word) - 1] for word in words]


def _owner(vehicle: int, rows: Sequence[Depot | VehicleType]) -> str:
    """The id of the row that has this vehicle, counting from 0 through all; empty if none has."""
    counts = [row.available for row in rows if row.available is not None]
    if len(counts) < len(rows) or vehicle >= sum(counts):
        return ""
    return rows[bisect.bisect_right(list(itertools.accumulate(counts)), vehicle)].id


def _type_of_vehicle(vehicle: int, depot: str, instance: Instance) -> str:
    index = next(i for i, row in enumerate(instance.depots) if row.id == depot)
    allowed = instance.depots[index].vehicle_types
    types = [v for v in instance.vehicle_types if allowed is None or v.id in allowed]
    if len(types) == 1:
        return types[0].id
    before = 0 if allowed is None else sum(d.available or 0 for d in instance.depots[:index])
    if vehicle < before or not (name := _owner(vehicle - before, types)):
        raise InputError(f"route {vehicle + 1}: no vehicle has that number; add a 'Types:' line")
    return name


def lost_in_sol(plan: Plan) -> list[str]:
    """What is not written. A name that only numbers a vehicle is no loss."""
    names = (r.vehicle.removeprefix(f"{r.vehicle_type} #") for r in plan.routes if r.vehicle)
    lost = {
        "the names of vehicles": not all(name.isdecimal() for name in names),
        "the times of breaks": any(times.breaks for times in plan.schedule or ()),
    }
    return [what for what, is_lost in lost.items() if is_lost]


def to_sol(plan: Plan, instance: Instance) -> str:
    customer, depot, vehicle = positions(instance)
    days = [[plan.routes[position] for position in own] for own in journeys(plan.routes)]
    lines = [
        f"Route #{number}: "
        + " 0 ".join(" ".join(str(customer[name] + 1) for name in trip.customers) for trip in day)
        for number, day in enumerate(days, start=1)
    ]
    if len(depot) > 1:
        lines.append(f"Depots: {' '.join(str(depot[day[0].depot] + 1) for day in days)}")
    if len(vehicle) > 1:
        lines.append(f"Types: {' '.join(str(vehicle[day[0].vehicle_type] + 1) for day in days)}")
    return "\n".join([*lines, f"Cost: {plan.cost!r}", ""])
