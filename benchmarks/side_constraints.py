"""Proofs under a user's rows, beside those of the same instances without them.

python benchmarks/side_constraints.py FOLDER
"""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path

import pyomo.environ as pyo

import lclrp
from lclrp._study.cases import cases_of
from sections.bench import gap, markdown


def exclusion(model, plan):
    """The two depots with the most routes exclude each other."""
    busiest = Counter(route.depot for route in plan.routes).most_common(2)
    return sum(model.y[model.network.node_of_depot[g]] for g, _ in busiest) <= 1


def assignment(model, plan):
    """The first customer must change its depot."""
    route = plan.routes[0]
    return model.z[route.customers[0], model.network.node_of_depot[route.depot]] == 0


def fleet(model, plan):
    """The commonest type drives one route fewer."""
    ((kind, count),) = Counter(route.vehicle_type for route in plan.routes).most_common(1)
    return sum(model.route_count[g, kind] for g in model.J) <= count - 1


ROWS = {row.__name__: row for row in (exclusion, assignment, fleet)}


def outcome(plan, began):
    seconds = f"{time.perf_counter() - began:.0f} s"
    return seconds if plan.status == "optimal" else f"{plan.gap:.2%} left after {seconds}"


def measure(instance, options):
    began = time.perf_counter()
    free = lclrp.solve(instance, method="branch-price", time_limit=options.seconds)
    figures = {"Without": outcome(free, began)}
    for name in options.rows:
        began, model = time.perf_counter(), lclrp.build_model(instance)
        model.mine = pyo.Constraint(expr=ROWS[name](model, free))
        plan = lclrp.solve_model(model, time_limit=options.seconds)
        figures[f"With {name}"] = outcome(plan, began)
        figures[f"Cost of {name}, %"] = gap(plan.cost, free.cost)
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of benchmark files")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="such as C50-5-1")
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=["exclusion"])
    parser.add_argument("--seconds", type=float, default=120)
    options, rows = parser.parse_args(), []
    lclrp.solve(lclrp.generate(5, 2), method="branch-price")
    for case in cases_of("table-8"):
        if case.name in options.only if options.only else case.name.startswith("C50-"):
            rows.append({"Instance": case.name, **measure(case.load(options.data), options)})
            print(rows[-1], file=sys.stderr, flush=True)
    print(markdown(rows))


if __name__ == "__main__":
    main()
