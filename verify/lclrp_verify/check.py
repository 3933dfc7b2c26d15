"""The rules of the problem, each named after the paper's equation or the field that sets it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from lclrp_instances.instance import Customer, Depot, Instance, VehicleType
from lclrp_instances.plan import Plan
from lclrp_verify.claims import false_claims
from lclrp_verify.costing import add_up, drive, travel_times
from lclrp_verify.depot_rules import rule_violations
from lclrp_verify.roads import Roads
from lclrp_verify.time_words import TimeWords
from lclrp_verify.timetables import TimeRules
from lclrp_verify.timing import Timing
from lclrp_verify.tolerance import exceeds
from lclrp_verify.verdict import RouteFigures, Use, Verdict, Violation


def check(instance: Instance, plan: Plan) -> Verdict:
    """Recompute the plan from its routes, and list everything that is wrong with it."""
    customers = {customer.id: customer for customer in instance.customers}
    depots = {depot.id: depot for depot in instance.depots}
    types = {vehicle.id: vehicle for vehicle in instance.vehicle_types}
    roads, words = Roads(instance), TimeWords(instance)
    stated = plan.schedule if len(plan.schedule or ()) == len(plan.routes) else None
    violations: list[Violation] = []
    driven = []
    for number, route in enumerate(plan.routes, start=1):
        unknown = [("3", "customer", name) for name in route.customers if name not in customers]
        if route.depot not in depots:
            unknown.append(("11", "depot", route.depot))
        if route.vehicle_type not in types:
            unknown.append(("4", "vehicle type", route.vehicle_type))
        violations += [
            Violation(constraint, f"route {number}", f"the instance has no {kind} '{name}'", 1)
            for constraint, kind, name in unknown
        ]
        if route.depot in depots and route.vehicle_type in types:
            depot, vehicle = depots[route.depot], types[route.vehicle_type]
            stops = [customers[name] for name in route.customers if name in customers]
            driven.append(drive(number, depot, vehicle, stops, roads))
            violations += _route_violations(driven[-1], vehicle)
            violations += _site_violations(number, depot, vehicle, stops)
            if roads.timed and stops:
                timing = Timing(depot, stops, travel_times(depot, stops, roads))
                paid = instance.objective.vehicle_weight * vehicle.time_cost > 0
                rules = TimeRules(f"route {number}", timing, vehicle, paid, words)
                times, broken = rules.timetable(stated[number - 1] if stated else None)
                driven[-1] = replace(driven[-1], **dict(times), slack=timing.slack(times))
                violations += broken
            driven[-1] = replace(driven[-1], uses=_uses(driven[-1], vehicle))
        if not route.customers:
            violations.append(Violation("5", f"route {number}", "visits no customer", 1))
    verdict = add_up(instance, driven, plan.idle_depots or ())
    violations += _visit_violations(instance, plan)
    violations += _depot_violations(instance, verdict)
    opened = [depot for depot in instance.depots if depot.id in verdict.open_depots]
    violations += rule_violations(instance, opened, "open")
    violations += _fleet_violations(instance, plan)
    violations += _idle_violations(depots, plan)
    violations += _cap_violations(instance, verdict)
    return replace(verdict, violations=(*violations, *false_claims(plan, verdict)))


def _uses(route: RouteFigures, vehicle: VehicleType) -> tuple[Use, ...]:
    """Each numeric limit of a vehicle has a line here, and so appears in the outputs."""
    amounts = {
        "capacity": route.peak_load,
        "volume": route.peak_volume,
        "max_distance": route.distance,
        "max_duration": route.duration or 0.0,
    }
    return tuple(
        Use(field, amount, limit)
        for field, amount in amounts.items()
        if (limit := getattr(vehicle, field)) is not None
    )


def _route_violations(route: RouteFigures, vehicle: VehicleType) -> Iterator[Violation]:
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
    if exceeds(route.distance, vehicle.max_distance):
        over = route.distance - (vehicle.max_distance or 0.0)
        message = f"length {route.distance:.10g} is {over:.6g} over the limit of '{vehicle.id}'"
        yield Violation("max_distance", subject, message, over)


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
    for customer in instance.customers:
        subject, seen = f"customer '{customer.id}'", visits[customer.id]
        if not seen:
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
        if depot.available is not None and routes > depot.available:
            message = f"starts {routes} routes, but {depot.available} are available"
            yield Violation("available", subject, message, routes - depot.available)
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
    used = Counter(route.vehicle_type for route in plan.routes)
    for vehicle in instance.vehicle_types:
        if vehicle.available is not None and used[vehicle.id] > vehicle.available:
            message = f"drives {used[vehicle.id]} routes, but {vehicle.available} are available"
            over = used[vehicle.id] - vehicle.available
            yield Violation("4", f"vehicle type '{vehicle.id}'", message, over)
