"""The rules of the problem, each named after the paper's equation or the field that sets it."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace

from lclrp_instances.instance import Customer, Depot, Instance, VehicleType
from lclrp_instances.plan import Plan, Route, journeys
from lclrp_verify.claims import false_claims
from lclrp_verify.costing import add_up
from lclrp_verify.depot_rules import rule_violations
from lclrp_verify.roads import Roads
from lclrp_verify.tolerance import exceeds
from lclrp_verify.vehicles import Driver
from lclrp_verify.verdict import RouteFigures, Verdict, Violation


def check(instance: Instance, plan: Plan) -> Verdict:
    """Recompute the plan from its routes, and list everything that is wrong with it."""
    customers = {customer.id: customer for customer in instance.customers}
    depots = {depot.id: depot for depot in instance.depots}
    types = {vehicle.id: vehicle for vehicle in instance.vehicle_types}
    driver = Driver(instance, Roads(instance))
    stated = plan.schedule if len(plan.schedule or ()) == len(plan.routes) else None
    violations, driven = [*_unknown_names(plan, customers, depots, types)], list[RouteFigures]()
    for positions in journeys(plan.routes):
        first, routes = plan.routes[positions[0]], {i + 1: plan.routes[i] for i in positions}
        violations += _mixed_trips(routes)
        if first.depot not in depots or first.vehicle_type not in types:
            continue
        depot, vehicle = depots[first.depot], types[first.vehicle_type]
        trips: dict[int, Sequence[Customer]] = {
            number: [customers[name] for name in route.customers if name in customers]
            for number, route in routes.items()
        }
        times = stated and [stated[position] for position in positions]
        figures, broken = driver.drive(first.vehicle, depot, vehicle, trips, times)
        for route in figures:
            violations += _leg_violations(route, vehicle)
            violations += _site_violations(route.number, depot, vehicle, trips[route.number])
        driven += figures
        violations += broken
    driven.sort(key=lambda route: route.number)
    left = [customers[name] for name in plan.by_carrier or () if name in customers]
    verdict = add_up(instance, driven, plan.idle_depots or (), left)
    violations += _visit_violations(instance, plan)
    violations += _depot_violations(instance, verdict)
    opened = [depot for depot in instance.depots if depot.id in verdict.open_depots]
    violations += rule_violations(instance, opened, "open")
    violations += _fleet_violations(instance, plan)
    violations += _idle_violations(depots, plan)
    violations += _cap_violations(instance, verdict)
    return replace(verdict, violations=(*violations, *false_claims(plan, verdict)))


def _unknown_names(
    plan: Plan, customers: Container[str], depots: Container[str], types: Container[str]
) -> Iterator[Violation]:
    for number, route in enumerate(plan.routes, start=1):
        unknown = [("3", "customer", name) for name in route.customers if name not in customers]
        if route.depot not in depots:
            unknown.append(("11", "depot", route.depot))
        if route.vehicle_type not in types:
            unknown.append(("4", "vehicle type", route.vehicle_type))
        for constraint, kind, name in unknown:
            yield Violation(
                constraint, f"route {number}", f"the instance has no {kind} '{name}'", 1
            )
        if not route.customers:
            yield Violation("5", f"route {number}", "visits no customer", 1)
    for name in plan.by_carrier or ():
        if name not in customers:
            yield Violation("3", "by_carrier", f"the instance has no customer '{name}'", 1)


def _mixed_trips(routes: Mapping[int, Route]) -> Iterator[Violation]:
    first, *later = routes.values()
    for field, kind in (("depot", "depot"), ("vehicle_type", "vehicle type")):
        if others := [
            getattr(r, field) for r in later if getattr(r, field) != getattr(first, field)
        ]:
            message = f"has trips with {kind} '{getattr(first, field)}' and with '{others[0]}'"
            yield Violation("vehicle", f"vehicle '{first.vehicle}'", message, 1)


def _leg_violations(route: RouteFigures, vehicle: VehicleType) -> Iterator[Violation]:
    subject = f"route {route.number}"
    for leg in route.legs:
        between = f"from '{leg.origin}' to '{leg.destination}'"
        if not leg.exists:
            yield Violation("road", subject, f"there is no road {between}", 1)
        if exceeds(leg.load, vehicle.capacity):
            over = leg.load - vehicle.capacity
            message = (
                f"load {leg.load:.10g} {between} is {over:.6g} over the '{vehicle.id}' capacity"
            )
            yield Violation("17", subject, message, over)
        if exceeds(leg.volume, vehicle.volume):
            over = leg.volume - (vehicle.volume or 0.0)
            message = (
                f"volume {leg.volume:.10g} {between} is {over:.6g} over that of '{vehicle.id}'"
            )
            yield Violation("volume", subject, message, over)


def _site_violations(
    number: int, depot: Depot, vehicle: VehicleType, stops: Sequence[Customer]
) -> Iterator[Violation]:
    sites: list[Customer | Depot] = [depot, *stops]
    for site in sites:
        if site.vehicle_types is not None and vehicle.id not in site.vehicle_types:
            act = "be based at depot" if site is depot else "call at customer"
            message = f"vehicle type '{vehicle.id}' may not {act} '{site.id}'"
            yield Violation("vehicle_types", f"route {number}", message, 1)


def _visit_violations(instance: Instance, plan: Plan) -> Iterator[Violation]:
    visits = defaultdict(list)
    for number, route in enumerate(plan.routes, start=1):
        for name in route.customers:
            visits[name].append((number, route.depot))
    left = Counter(plan.by_carrier)
    for customer in instance.customers:
        subject, seen = f"customer '{customer.id}'", visits[customer.id]
        if left[customer.id] and customer.carrier_cost is None:
            yield Violation("carrier_cost", subject, "is left to a carrier, but has no price", 1)
        if left[customer.id] and (more := left[customer.id] + bool(seen) - 1):
            twice = f"is on route {seen[0][0]} and" if seen else "is more than once"
            yield Violation("3", subject, f"{twice} left to a carrier", more)
        if not (seen or left[customer.id]):
            yield Violation("3", subject, "is not visited", 1)
        if len(seen) > 1:
            routes = ", ".join(str(number) for number, _ in seen)
            message = f"is visited {len(seen)} times, on routes {routes}"
            yield Violation("3", subject, message, len(seen) - 1)
        if (depots := len({depot for _, depot in seen})) > 1:
            yield Violation("8", subject, f"is served from {depots} depots", depots - 1)


def _depot_violations(instance: Instance, verdict: Verdict) -> Iterator[Violation]:
    for depot, figures in zip(instance.depots, verdict.depots, strict=True):
        subject, routes = f"depot '{depot.id}'", figures.routes
        if routes and depot.status == "closed":
            yield Violation("11", subject, f"is closed but starts {routes} routes", routes)
        if depot.available is not None and (used := figures.vehicles) > depot.available:
            what = f"starts {routes} routes" if used == routes else f"uses {used} vehicles"
            message = f"{what}, but {depot.available} are available"
            yield Violation("available", subject, message, used - depot.available)
        for flow, total in (("delivery", figures.delivery), ("pickup", figures.pickup)):
            if exceeds(total, depot.capacity):
                over = total - (depot.capacity or 0.0)
                message = f"total {flow} {total:.10g} is {over:.6g} over its capacity"
                yield Violation("13", subject, message, over)


def _cap_violations(instance: Instance, verdict: Verdict) -> Iterator[Violation]:
    if exceeds(verdict.co2, cap := instance.rules.max_co2):
        over = verdict.co2 - (cap or 0.0)
        message = f"emits {verdict.co2:.10g} kg of CO2, which is {over:.6g} over max_co2"
        yield Violation("max_co2", "the plan", message, over)


def _idle_violations(depots: Mapping[str, Depot], plan: Plan) -> Iterator[Violation]:
    for name in plan.idle_depots or ():
        if name not in depots:
            yield Violation("11", "idle_depots", f"the instance has no depot '{name}'", 1)
        elif depots[name].status == "closed":
            yield Violation("11", f"depot '{name}'", "is closed but kept open by the plan", 1)
        elif any(route.depot == name for route in plan.routes):
            yield Violation("9", f"depot '{name}'", "is listed as idle but starts a route", 1)


def _fleet_violations(instance: Instance, plan: Plan) -> Iterator[Violation]:
    routes = Counter(route.vehicle_type for route in plan.routes)
    vehicles = Counter(plan.routes[own[0]].vehicle_type for own in journeys(plan.routes))
    for vehicle in instance.vehicle_types:
        if vehicle.available is not None and (used := vehicles[vehicle.id]) > vehicle.available:
            what = f"drives {used} routes" if used == routes[vehicle.id] else f"has {used} vehicles"
            message = f"{what}, but {vehicle.available} are available"
            yield Violation("4", f"vehicle type '{vehicle.id}'", message, used - vehicle.available)
