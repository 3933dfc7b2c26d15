"""Draw the gap that each time limit ends at, on large routing instances.

An annealing run is paced by its limit, so the course of one long run says little about short ones.

    python benchmarks/cost_by_limit.py DATA docs/images/cost-by-limit.png [--limits S ...]
"""

import argparse
from pathlib import Path

from matplotlib.figure import Figure

import lclrp
from lclrp._study.cases import known_cases


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("image", type=Path)
    parser.add_argument("--limits", type=float, nargs="+", default=[1, 2, 5, 10, 20])
    parser.add_argument("--only", nargs="+", default=["Leuven2", "Antwerp1", "Flanders1"])
    arguments = parser.parse_args()
    lclrp.solve(lclrp.generate(3, 2))
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes, limits = figure.subplots(), arguments.limits
    for name in arguments.only:
        case = known_cases()["belgium", name]
        instance = case.load(arguments.data)
        costs = [lclrp.solve(instance, time_limit=limit, threads=2).cost for limit in limits]
        gaps = [100 * (cost / case.reference - 1) for cost in costs]
        print(name, *(f"{gap:.2f}" for gap in gaps))
        axes.plot(limits, gaps, "o-", label=f"{name}, {len(instance.customers):,} customers")
    axes.set(xscale="log", xlabel="Time limit in seconds", ylabel="Gap to the best known, %")
    axes.set_xticks(limits, [f"{limit:g}" for limit in limits])
    axes.set_ylim(bottom=0)
    axes.legend()
    figure.savefig(arguments.image, dpi=100)


if __name__ == "__main__":
    main()
