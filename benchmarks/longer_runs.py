"""Runs that take too long for docs/benchmarks.md. Each has two threads, or two workers.

python benchmarks/longer_runs.py towns FOLDER     proofs on twenty networks of towns, 20 minutes
python benchmarks/longer_runs.py seeds FOLDER     six seeds on each of them, with no options
python benchmarks/longer_runs.py scale FOLDER     proofs on 320 to 10,000 customers, 55 minutes
python benchmarks/longer_runs.py design FOLDER    a design's proof for 20 days, 5 minutes
"""

import argparse
import sys
from pathlib import Path

import lclrp
from lclrp._study.cases import known_cases
from lclrp_mip.limits import MOST_CUSTOMERS_TO_BRANCH
from sections.bench import gap, markdown
from sections.networks import generated_days, towns
from sections.proofs import decided, outcome

# Customers and seed. None was used for tuning.
TOWNS = [(45 + 5 * (seed % 4), seed) for seed in range(500, 520)]


def proof(name, instance, seconds):
    plan = lclrp.solve(instance, certify=True, time_limit=seconds, threads=2)
    return {
        "Instance": name,
        "Customers": len(instance.customers),
        "Limit, s": f"{seconds}",
        "Cost": plan.cost,
        "Gap": outcome(plan),
        "Depots decided": decided(plan),
    }


def proofs_in_towns(data):
    for customers, seed in TOWNS:
        yield proof(f"`towns({customers}, {seed})`", towns(customers, seed), 60)


def seeds_in_towns(data):
    for customers, seed in TOWNS:
        plans = [lclrp.solve(towns(customers, seed), seed=run, threads=2) for run in range(6)]
        costs = [plan.cost for plan in plans]
        yield {
            "Instance": f"`towns({customers}, {seed})`",
            "Spread %": gap(max(costs), min(costs)),
            "Longest run, s": max(plan.run.seconds for plan in plans),
        }


def proofs_at_scale(data):
    for (group, name), case in known_cases().items():
        if group == "monterrey" and len(case.load(data).customers) > MOST_CUSTOMERS_TO_BRANCH:
            yield proof(name, case.load(data), 240)
    yield proof("`generate(1000, 20)`", lclrp.generate(1000, 20), 240)
    yield proof("`generate(10000, 100)`", lclrp.generate(10000, 100), 600)


def proof_of_a_design(data):
    days = generated_days(20, 200, 10, seed=300)
    design = lclrp.design(days, certify=True, time_limit=300, workers=2)
    yield {"Mean cost": design.cost, "Gap %": 100 * design.gap}


PARTS = {
    "towns": proofs_in_towns,
    "seeds": seeds_in_towns,
    "scale": proofs_at_scale,
    "design": proof_of_a_design,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("data", type=Path, help="the folder of benchmark files")
    options, rows = parser.parse_args(), []
    for row in PARTS[options.part](options.data):
        rows.append(row)
        print(row, file=sys.stderr, flush=True)
    print(markdown(rows))


if __name__ == "__main__":
    main()
