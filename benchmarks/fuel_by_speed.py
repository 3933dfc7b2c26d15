"""How much a plan changes when fuel goes by each leg's speed, on generated road networks.

python benchmarks/fuel_by_speed.py [--networks N] [--iterations N]
"""

import argparse
from itertools import pairwise, product

import numpy as np

import lclrp
from lclrp._study.tables import Table

TOWNS, CUSTOMERS, DEPOTS = 6, 60, 5
TOWN_SPEED, COUNTRY_SPEED, MOTORWAY_SPEED = 20, 50, 90
# Streets and country roads wind more than motorways do.
DETOURS = {TOWN_SPEED: 1.3, COUNTRY_SPEED: 1.2, MOTORWAY_SPEED: 1.05}


def network(seed):
    """Towns of 5 km radius in a square of 100 km. Motorways join them in the shortest tree."""
    draw = np.random.default_rng(seed)
    centres = draw.uniform(0, 100, (TOWNS, 2))
    sites = CUSTOMERS + DEPOTS
    homes = [*draw.integers(TOWNS, size=CUSTOMERS), *draw.permutation(TOWNS)[:DEPOTS]]
    offsets = 5 * np.sqrt(draw.random(sites)) * np.exp(2j * np.pi * draw.random(sites))
    points = np.vstack([centres[homes] + np.column_stack([offsets.real, offsets.imag]), centres])
    straight = np.linalg.norm(points[:, None] - points, axis=2)
    km, hours = np.full((2, *straight.shape), np.inf)

    def join(pairs, speed):
        km[pairs] = DETOURS[speed] * straight[pairs]
        hours[pairs] = km[pairs] / speed

    join(np.s_[sites:, sites:], COUNTRY_SPEED)
    towns = np.array([*homes, *range(TOWNS)])
    join(towns[:, None] == towns, TOWN_SPEED)
    joined, rest = [sites], [*range(sites + 1, len(points))]
    while rest:
        one, other = min(product(joined, rest), key=straight.__getitem__)
        join(([one, other], [other, one]), MOTORWAY_SPEED)
        joined.append(other)
        rest.remove(other)
    # As OSRM does, take the quickest way.
    for via in range(len(points)):
        through = hours[:, via, None] + hours[via]
        km = np.where(through < hours, km[:, via, None] + km[via], km)
        hours = np.minimum(hours, through)
    return lclrp.from_arrays(
        delivery=draw.integers(100, 900, CUSTOMERS),
        matrix=km[:sites, :sites],
        durations=hours[:sites, :sites],
        depot_cost=draw.integers(30, 60, DEPOTS),
        vehicle_types=[lclrp.VehicleType.from_cmem(fixed_cost=100)],
        objective={"fuel_price": 1.45},
    )


def flattened(instance, plan):
    """With rates by distance alone, at which this plan burns the same litres."""
    (lorry,) = instance.vehicle_types
    rolling = lorry.replace(engine_fuel=0, drag_fuel=0)
    rest = plan.litres - judged(instance.replace(vehicle_types=[rolling]), plan).litres
    rates = {f: getattr(lorry, f) + rest / plan.distance for f in ("fuel_empty", "fuel_full")}
    return instance.replace(vehicle_types=[rolling.replace(**rates)])


def judged(instance, plan):
    return lclrp.verify(instance, lclrp.Plan(routes=plan.routes))


def legs(plan):
    return {leg for r in plan.routes for leg in pairwise([r.depot, *r.customers, r.depot])}


def compared(seed, iterations):
    def solve(instance, start=None):
        start = start and lclrp.Plan(routes=start.routes)
        return lclrp.solve(instance, iterations=iterations, threads=1, start=start)

    by_speed = network(seed)
    plan = solve(by_speed)
    flat = flattened(by_speed, plan)
    flat_plan = solve(flat)
    # Each model searches on from the other's plan too, so that luck does not pass for a saving.
    plan = min(plan, solve(by_speed, flat_plan), key=lambda found: found.cost)
    flat_plan = min(flat_plan, solve(flat, plan), key=lambda found: found.cost)
    real = judged(by_speed, flat_plan)
    return {
        "Network": seed,
        "Flat plan's cost": f"{real.cost:,.2f}",
        "Cost by speed": f"{plan.cost:,.2f}",
        "Cost saved": f"{1 - plan.cost / real.cost:.2%}",
        "Litres saved": f"{1 - plan.litres / real.litres:.2%}",
        "Legs changed": f"{len(legs(plan) - legs(flat_plan))} of {len(legs(plan))}",
        "Same depots": "yes" if plan.open_depots == flat_plan.open_depots else "no",
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=int, default=5)
    parser.add_argument("--iterations", type=int, default=100_000)
    arguments = parser.parse_args()
    rows = [compared(seed, arguments.iterations) for seed in range(1, arguments.networks + 1)]
    print(Table("", rows).markdown())


if __name__ == "__main__":
    main()
