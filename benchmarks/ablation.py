"""What each part of the default search is worth: the mean gap, in per cent, without it.

python benchmarks/ablation.py DATA [--large] [--seeds N] [--seconds S]
"""

import argparse
import itertools
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest.mock import patch

import numpy as np

import lclrp
from lclrp._study.cases import known_cases
from lclrp._study.tables import Table
from lclrp_heuristics.decisions.operators.catalogue import operator_names, operators_for

CASES = [
    ("prins", "200-10-1"),
    ("tuzun", "P131212"),
    ("schneider", "200-10-3c"),
    ("table-7", "D150x10"),
    ("table-8", "C100-10-1"),
    ("table-4", "C200-10-1b"),
    ("hfvrp", "X115-HVRP"),
    ("hfvrp", "X120-FSMF"),
    ("vrpspd", "R1_2_1"),
]
LARGE_CASES = [("cvrp", "Leuven1")]
SELECTIONS = ("thrift", "uniform")


def gap(arguments, key, change, seed):
    """A change is a selection rule, or operators to leave out, as in "no strings, no new_route"."""

    def remaining(*instance):
        return [o for o in operators_for(*instance) if f"no {o}" not in change.split(", ")]

    selection = change if change in SELECTIONS else None
    case, limits = known_cases()[key], {"time_limit": arguments.seconds, "threads": 1}
    with patch("lclrp_heuristics.search.operators_for", remaining):
        plan = lclrp.solve(case.load(arguments.data), selection=selection, seed=seed, **limits)
    return 100 * (plan.cost / case.reference - 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--changes", nargs="+")
    parser.add_argument("--large", action="store_true", help="one instance of 3,000 customers")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=1.5)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    cases, other_rule = (LARGE_CASES, "uniform") if arguments.large else (CASES, "thrift")
    removals = [f"no {o}" for o in operator_names("default")]
    changes = arguments.changes or ["none", other_rule, *removals]
    lclrp.solve(lclrp.generate(3, 2))
    # The changes take turns, so that the machine's drift touches all alike.
    trials = itertools.product(range(arguments.seeds), cases, changes)
    with ProcessPoolExecutor(arguments.workers) as pool:
        runs = [pool.submit(gap, arguments, key, change, seed) for seed, key, change in trials]
        gaps = np.reshape([run.result() for run in runs], (arguments.seeds, len(cases), -1))
    rows = [
        {
            "change": change,
            "mean gap %": float(own.mean()),
            "standard error": float(np.sqrt(own.var(axis=0, ddof=1).mean() / own.size)),
            **{name: float(mean) for (_, name), mean in zip(cases, own.mean(axis=0), strict=True)},
        }
        for change, own in zip(changes, np.moveaxis(gaps, 2, 0), strict=True)
    ]
    print(Table("", rows).markdown())


if __name__ == "__main__":
    main()
