"""Caps on CO2 and fronts, on the Prins instances with a mixed fleet. docs/carbon.md has the tables.

python benchmarks/caps_and_fronts.py caps FOLDER       at most 50 minutes
python benchmarks/caps_and_fronts.py fronts FOLDER     at most 45 minutes
python benchmarks/caps_and_fronts.py large FOLDER      10 minutes for each instance
python benchmarks/caps_and_fronts.py frontier          5 minutes
"""

import argparse
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np

import lclrp
from lclrp._cash import at_carbon_price, for_co2, with_cap
from lclrp._checking.fronts import supported
from lclrp._front.points import efficient
from lclrp._study.cases import known_cases
from lclrp_heuristics.search import Point
from sections.bench import gap, markdown
from sections.networks import generated_days
from sections.proofs import outcome

CAP_SECONDS, FRONT_SECONDS = {20: 60, 50: 300}, {10: 60, 20: 600}
LARGE_SECONDS, SWEPT_PRICES, CAP_SHARES = 120, 10, (0.25, 0.5, 0.75)
DESIGN_SECONDS, DESIGN_PRICES = 60, (0.5, 2, 10)


def prins(options, *sizes):
    for (group, name), case in known_cases().items():
        wanted = group == "table-8" and name.startswith(tuple(f"C{size}-" for size in sizes))
        if wanted and (not options.only or name in options.only):
            yield name, at_carbon_price(case.load(options.data), 0.0)


def caps(options):
    """Halfway between the CO2 of the cheapest plan and the least, as searches find those."""
    for name, instance in prins(options, *CAP_SECONDS):
        n = len(instance.customers)
        ends = [lclrp.solve(each, iterations=4000 * n) for each in (instance, for_co2(instance))]
        cap = (ends[0].co2 + ends[1].co2) / 2
        plan = lclrp.solve(
            with_cap(instance, cap),
            certify=True,
            time_limit=CAP_SECONDS[n],
            threads=options.threads,
            seed=options.seed,
        )
        yield {
            "Instance": name,
            "Cap, kg": cap,
            "Cost": plan.cost,
            "Above no cap, %": gap(plan.cost, ends[0].cost),
            "Gap": outcome(plan),
        }


def fronts(options):
    small = [(f"`generate(10, 3, {seed})`", lclrp.generate(10, 3, seed)) for seed in range(5)]
    for name, instance in [*small * (not options.only), *prins(options, 20)]:
        seconds = FRONT_SECONDS[len(instance.customers)]
        front = lclrp.front(
            instance, certify=True, time_limit=seconds, threads=options.threads, seed=options.seed
        )
        yield {
            "Instance": name,
            "Points": len(front.plans),
            "Supported": len(supported([(plan.cost, plan.co2) for plan in front.plans])),
            "Status": front.status,
            "Seconds": f"{front.run.seconds:.0f}",
        }


def large(options):
    """`sweep` is given prices that span the front, which it could not know by itself."""
    run = {"time_limit": options.seconds or LARGE_SECONDS, "seed": options.seed}
    for name, instance in prins(options, 200):
        points = [Point(plan.cost, plan.co2, []) for plan in lclrp.front(instance, **run).plans]
        first, last = points[0], points[-1]
        slope = (last.cost - first.cost) / (first.co2 - last.co2)
        prices = [0, *slope * np.geomspace(1 / 16, 16, SWEPT_PRICES - 1)]
        each = run | {"time_limit": run["time_limit"] * 2 / SWEPT_PRICES, "workers": 2}
        scenarios = lclrp.sweep(instance, carbon_price=prices, **each)
        swept = efficient(Point(own.operating_cost, own.plan.co2, []) for own in scenarios)
        excesses = []
        for share in CAP_SHARES:
            aim = last.co2 + share * (first.co2 - last.co2)
            point = min(points, key=lambda other: abs(other.co2 - aim))
            excesses.append(gap(point.cost, lclrp.solve(with_cap(instance, point.co2), **run).cost))
        yield {
            "Instance": name,
            "Points": len(points),
            "Hypervolume": f"{hypervolume(points, [*points, *swept]):.3f}",
            "Points of `sweep`": len(swept),
            "Its hypervolume": f"{hypervolume(swept, [*points, *swept]):.3f}",
            "Above capped runs, %": ", ".join(f"{excess:.2f}" for excess in excesses),
        }


def hypervolume(points, everything):
    """The share that they dominate of the box around everything, widened by a tenth."""
    spots = np.array([point[:2] for point in everything])
    least, size = spots.min(axis=0), 1.1 * np.ptp(spots, axis=0)
    corners = [*((np.array([point[:2] for point in points]) - least) / size), (1, 0)]
    return sum((after[0] - cost) * (1 - co2) for (cost, co2), after in pairwise(corners))


def frontier(options):
    """Each row of a design's frontier, against a direct run with that row's CO2 as its target."""
    days = [at_carbon_price(day, 0.0) for day in generated_days(5, 60, 8, seed=options.network)]
    run = {"time_limit": options.seconds or DESIGN_SECONDS, "seed": options.seed}
    for row in lclrp.design(days, carbon_price=DESIGN_PRICES, **run).frontier:
        try:
            direct = lclrp.design(days, max_co2=row.co2 * (1 + 1e-9), **run)
        except lclrp.NoPlanFoundError:
            direct = None
        yield {
            "Depots": ", ".join(row.open_depots),
            "CO2, kg": row.co2,
            "Cost": row.operating_cost,
            "A direct run's cost": direct.cost if direct else "none found",
            "Above it, %": gap(row.operating_cost, direct.cost) if direct else "",
        }


def main():
    parts = {part.__name__: part for part in (caps, fronts, large, frontier)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("data", type=Path, nargs="?", help="the folder of benchmark files")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="such as C50-5-1")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int, default=2, help="for caps and fronts")
    parser.add_argument("--seconds", type=float, help="of each run, for large and frontier")
    parser.add_argument("--network", type=int, default=0, help="the seed of frontier's days")
    options, rows = parser.parse_args(), []
    if options.data is None and options.part != "frontier":
        parser.error("name the folder of benchmark files")
    for row in parts[options.part](options):
        print(row, file=sys.stderr)
        rows.append(row)
    print(markdown(rows))


if __name__ == "__main__":
    main()
