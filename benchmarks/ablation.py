"""What each part of the default search is worth: the mean gap, in per cent, without it.

python benchmarks/ablation.py DATA [--seeds N] [--seconds S]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean, stdev
from unittest.mock import patch

import lclrp
from lclrp._study.cases import known_cases
from lclrp._study.tables import Table
from lclrp_heuristics.operators.catalogue import DEFAULT_POOL

CASES = [
    ("prins", "200-10-1"),
    ("tuzun", "P123122"),
    ("schneider", "200-10-3c"),
    ("table-8", "C100-5-1"),
    ("table-4", "C200-10-1b"),
    ("hfvrp", "X101-FSMFD"),
]


def mean_gap(arguments, change, seed):
    pool = [operator for operator in DEFAULT_POOL if change != f"no {operator.name.lower()}"]
    selection = "uniform" if change == "uniform selection" else None
    gaps = []
    with patch("lclrp_heuristics.worker.DEFAULT_POOL", pool):
        for case in (known_cases()[key] for key in CASES):
            limits = {"time_limit": arguments.seconds, "threads": 1, "seed": seed}
            plan = lclrp.solve(case.load(arguments.data), selection=selection, **limits)
            gaps.append(100 * (plan.cost / case.reference - 1))
    return fmean(gaps)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--seconds", type=float, default=2.0)
    arguments = parser.parse_args()
    lclrp.solve(lclrp.generate(3, 2))
    changes = ["none", "uniform selection", *(f"no {o.name.lower()}" for o in DEFAULT_POOL)]
    with ProcessPoolExecutor() as pool:
        runs = {
            change: [pool.submit(mean_gap, arguments, change, s) for s in range(arguments.seeds)]
            for change in changes
        }
        gaps = {change: [run.result() for run in own] for change, own in runs.items()}
    rows = [
        {"change": change, "mean gap %": fmean(own), "standard error": stdev(own) / len(own) ** 0.5}
        for change, own in gaps.items()
    ]
    print(Table("", rows).markdown())


if __name__ == "__main__":
    main()
