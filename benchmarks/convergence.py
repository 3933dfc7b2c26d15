"""Draw the best cost over time for both presets on C200-10-1 of the paper's Table 8.

python benchmarks/convergence.py DATA docs/images/convergence.png
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import lclrp
from lclrp._study.cases import known_cases


def main():
    case = known_cases()["table-8", "C200-10-1"]
    instance = case.load(Path(sys.argv[1]))
    lclrp.solve(lclrp.generate(3, 2))
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    for preset in ("default", "paper"):
        plan = lclrp.solve(instance, preset=preset, time_limit=20, threads=2)
        points = [(point.seconds, point.cost) for point in plan.run.trace] + [(20, plan.cost)]
        axes.step(*zip(*points, strict=True), where="post", label=f"--preset {preset}")
    axes.axhline(case.reference, color="grey", linestyle="--", label="the paper's best of 80 runs")
    limits = (0.98 * case.reference, 1.1 * case.reference)
    axes.set(xscale="log", xlabel="Seconds", ylabel="Best cost", ylim=limits, title=case.name)
    axes.legend()
    figure.savefig(sys.argv[2], dpi=100)


if __name__ == "__main__":
    main()
