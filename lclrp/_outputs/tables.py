"""A plan as tables of stops, routes and depots, from the verifier's figures."""

from collections import defaultdict
from typing import Any

from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan
from lclrp_verify.verdict import RouteFigures, Verdict

Rows = list[list[Any]]


def stop_table(instance: Instance, verdict: Verdict) -> Rows:
    """A row for each arrival, with the leg that led to it. The return has no customer."""
    customers = {customer.id: customer for customer in instance.customers}
    names = "route depot vehicle_type stop customer delivery pickup load distance litres"
    rows: Rows = [names.split()]
    for route in verdict.routes:
        for stop, leg in enumerate(route.legs, start=1):
            visit: list[Any] = [None, None, None]
            if stop < len(route.legs):
                customer = customers[leg.destination]
                visit = [customer.id, customer.delivery, customer.pickup]
            start = [route.number, route.depot, route.vehicle_type, stop]
            rows.append([*start, *visit, leg.load, leg.distance, leg.litres])
    return rows


def route_table(instance: Instance, verdict: Verdict) -> Rows:
    capacity = {vehicle.id: vehicle.capacity for vehicle in instance.vehicle_types}
    names = "route depot vehicle_type customers delivery pickup peak_load capacity distance litres"
    rows: Rows = [names.split()]
    for r in verdict.routes:
        loads = [r.delivery, r.pickup, r.peak_load, capacity[r.vehicle_type]]
        rows.append(
            [r.number, r.depot, r.vehicle_type, len(r.legs) - 1, *loads, r.distance, r.litres]
        )
    return rows


def routes_by_depot(verdict: Verdict) -> dict[str, list[RouteFigures]]:
    routes = defaultdict(list)
    for route in verdict.routes:
        routes[route.depot].append(route)
    return routes


def depot_table(instance: Instance, verdict: Verdict) -> Rows:
    routes = routes_by_depot(verdict)
    rows: Rows = [["depot", "open", "routes", "delivery", "pickup", "capacity", "fixed_cost"]]
    for depot in instance.depots:
        own, state = routes[depot.id], "yes" if depot.id in verdict.open_depots else "no"
        amounts = [sum(route.delivery for route in own), sum(route.pickup for route in own)]
        rows.append([depot.id, state, len(own), *amounts, depot.capacity, depot.fixed_cost])
    return rows


def workbook_tables(instance: Instance, plan: Plan, verdict: Verdict) -> dict[str, Rows]:
    summary: Rows = [
        ["figure", "value"],
        ["instance", instance.name],
        ["status", plan.status],
        ["cost", verdict.cost],
        *([f"cost of {term}", cost] for term, cost in verdict.breakdown),
        *([name, getattr(plan, name)] for name in ("lower_bound", "gap", "bound_method")),
        *([name, getattr(verdict, name)] for name in ("distance", "litres", "co2")),
    ]
    if plan.run is not None:
        summary += ([name, getattr(plan.run, name)] for name in ("version", "method", "seed"))
        summary += ([name, value] for name, value in plan.run.settings.items())
    return {
        "summary": summary,
        "depots": depot_table(instance, verdict),
        "routes": route_table(instance, verdict),
        "stops": stop_table(instance, verdict),
    }
