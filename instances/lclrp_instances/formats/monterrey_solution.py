"""The Monterrey challenge's `.sol` files: each open depot and then its routes, by id."""

import re

from lclrp_instances.arrays import plan_with
from lclrp_instances.errors import InputError
from lclrp_instances.formats.numbers import Line, finite, uncommented
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan, Route

_LINE = re.compile(r"(COST|DEPOTS_OPENED|ROUTES|ROUTE|DEPOT)(?:\s*:|\s|$)(.*)", re.IGNORECASE)


def is_monterrey_solution(text: str) -> bool:
    marks = r"^[ \t]*(DEPOTS_OPENED\b|DEPOT[ \t]+\d)"
    return re.search(marks, text, re.MULTILINE | re.IGNORECASE) is not None


def fits_monterrey(instance: Instance) -> bool:
    """Whether the format can say everything about a plan for it."""
    first, *others = instance.vehicle_types
    named = [("d", instance.depots), ("c", instance.customers)]
    numbered = all(re.fullmatch(rf"{p}(0|[1-9][0-9]*)", s.id) for p, sites in named for s in sites)
    return numbered and not others and first.max_trips == 1


def parse_monterrey_solution(text: str, instance: Instance) -> Plan:
    if not fits_monterrey(instance):
        raise InputError("this is a solution of the Monterrey challenge, but not for this instance")
    known = {site.id for site in instance.sites}
    stated: dict[str, Line] = {}
    depots, routes = list[str](), list[Route]()
    for number, content in uncommented(text):
        if not (found := _LINE.fullmatch(content)):
            raise InputError(f"line {number}: expected 'ROUTE : 7 9 8', not {content!r:.60}")
        key, line = found[1].upper(), Line(number, [finite(w, number) for w in found[2].split()])
        if not line.values or (key != "ROUTE" and len(line.values) > 1):
            raise InputError(f"line {number}: {key} has {len(line.values)} numbers")
        if key == "ROUTE" and not depots:
            raise InputError(f"line {number}: a DEPOT line must come before its routes")
        if key == "ROUTE":
            base = {"depot": depots[-1], "vehicle_type": instance.vehicle_types[0].id}
            routes.append(Route.parse(base | {"customers": _ids(line, "customer", known)}))
        elif key == "DEPOT":
            depots += _ids(line, "depot", known)
        elif stated.setdefault(key, line) is not line:
            raise InputError(f"line {number}: {key} is given twice")
    for key, count in (("DEPOTS_OPENED", len(set(depots))), ("ROUTES", len(routes))):
        if key in stated and (value := stated[key].values[0]) != count:
            raise InputError(f"line {stated[key].number}: {key} is {value:g}, but {count} follow")
    used = {route.depot for route in routes} | {d.id for d in instance.depots if d.status == "open"}
    idle = tuple(depot for depot in dict.fromkeys(depots) if depot not in used) or None
    cost = stated["COST"].values[0] if "COST" in stated else None
    return plan_with(instance, routes, cost=cost, idle_depots=idle)


def _ids(line: Line, kind: str, known: set[str]) -> list[str]:
    ids = [f"{kind[0]}{line.whole(place, f'{kind} id')}" for place in range(len(line.values))]
    if strangers := [name for name in ids if name not in known]:
        raise InputError(f"line {line.number}: the instance has no {kind} {strangers[0][1:]}")
    return ids


def to_monterrey_solution(plan: Plan, instance: Instance) -> str:
    paid = {*(route.depot for route in plan.routes), *(plan.idle_depots or ())}
    depots = [d.id for d in instance.depots if d.id in paid or d.status == "open"]
    lines = [
        f"# instance={' '.join(instance.name.split())}",
        f"COST : {round(plan.cost or 0.0, 6)!r}",
        f"DEPOTS_OPENED : {len(depots)}",
        f"ROUTES : {len(plan.routes)}",
    ]
    for depot in depots:
        lines.append(f"DEPOT {depot[1:]}")
        routes = (route.customers for route in plan.routes if route.depot == depot)
        lines += [f"  ROUTE : {' '.join(name[1:] for name in route)}" for route in routes]
    return "\n".join([*lines, "EOF", ""])
