"""The bound that serves above 300 customers, on instances whose plans are far nearer to optimal."""

import warnings

import lclrp
from zoned import PHASES, last_bounds, zones_of


def run_route_prices(instance, known, draw, tally):
    """No bound is above a good plan, and nor is that for a depot's decision which the plan made."""
    customers = len(instance.customers)
    with warnings.catch_warnings(action="ignore"):
        plan = lclrp.solve(instance, start=known, iterations=300 * (customers + 20), threads=1)
    zone = int(draw.integers(1, 2 * customers + 1))
    phases = [phase._replace(rounds=int(draw.choice([2, 12]))) for phase in PHASES]
    labels = int(draw.choice([30 * customers, 100_000]))
    tree = {"node_bytes": 20_000 * customers, "nodes_before_probing": int(draw.integers(5))}
    core = int(draw.integers(zone) + 1)
    zones = zones_of(instance, plan, core, zone, phases, most_labels=labels, **tree)
    # Under a lower cutoff, the depots' trees prove leaves that they would otherwise leave.
    bounds = last_bounds(zones, plan.cost * draw.choice([1, 0.97, 0.9]))
    used = {route.depot for route in plan.routes}
    made = [
        bounds.by_depot[int(depot.id in used), g]
        for g, depot in enumerate(instance.depots)
        if depot.status == "candidate"
    ]
    assert max([bounds.value, *made]) <= plan.cost * (1 + 1e-9), (bounds, plan.cost)
    tally["bounds by route prices"] += 1
    tally["nodes of route prices"] += zones.nodes
