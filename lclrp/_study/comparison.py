"""Strategies against each other: the paper's ranking points, and paired significance tests."""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from statistics import fmean

import numpy as np

from lclrp._study.journal import RunRow
from lclrp._study.summary import mean
from lclrp._study.tables import Cell, Table, grouped

# Section 3.2 of the paper: the eight best means on an instance score these.
POINTS = (10, 8, 6, 5, 4, 3, 2, 1)
_PAPER_POINTS = {
    **{"qs": 379, "as": 350, "sfs": 381, "ncs": 333, "ala": 393, "aea": 275, "gd": 387, "sa": 388},
    **{"qs-gd": 107, "as-sa": 99, "sfs-gd": 111, "ncs-ala": 100},
}


def mean_costs(rows: Sequence[RunRow], label: Callable[[RunRow], str]) -> list[dict[str, float]]:
    """For each instance, the mean cost under each label."""
    return [
        {name: cost for name, own in grouped(runs, label).items() if (cost := mean(own, "cost"))}
        for runs in grouped(rows, lambda row: (row.group, row.instance)).values()
    ]


def points(costs: dict[str, float]) -> dict[str, int]:
    """Strategies that tie to two decimals all score their best place."""
    rounded = {name: round(cost, 2) for name, cost in costs.items()}
    ahead = {name: sum(o < cost for o in rounded.values()) for name, cost in rounded.items()}
    return {name: POINTS[place] if place < len(POINTS) else 0 for name, place in ahead.items()}


def ranking(rows: Sequence[RunRow]) -> Table:
    """Table 6. The uniform control is left out, so that the points compare with the paper's."""
    pairs = Counter[str]()
    entrants = [row for row in rows if not row.strategy.startswith("uniform")]
    for costs in mean_costs(entrants, lambda row: row.strategy):
        pairs.update(points(costs))
    totals = dict(pairs)
    for side in (0, -1):
        for name, score in pairs.items():
            if "-" in name:
                totals[name.split("-")[side]] = totals.get(name.split("-")[side], 0) + score
    lines: list[dict[str, Cell]] = [
        {"strategy": name, "points": score, "paper points": _PAPER_POINTS.get(name)}
        for name, score in totals.items()
    ]
    return Table("Ranking points", lines)


def significance(rows: Sequence[RunRow], title: str, label: Callable[[RunRow], str]) -> Table:
    """Wilcoxon's signed-rank test over instances for each two labels, with Holm's correction."""
    from scipy.stats import wilcoxon

    instances, lines, chances = mean_costs(rows, label), [], []
    for a, b in itertools.combinations(dict.fromkeys(map(label, rows)), 2):
        shared = [costs for costs in instances if a in costs and b in costs]
        differences = [round(100 * (costs[a] / costs[b] - 1), 7) for costs in shared]
        if len(differences) > 1:
            unequal = [difference for difference in differences if difference]
            chances.append(float(wilcoxon(unequal).pvalue) if unequal else 1.0)
            line: dict[str, Cell] = {
                "a": a,
                "b": b,
                "instances": len(differences),
                "a better": sum(difference < 0 for difference in differences),
                "b better": sum(difference > 0 for difference in differences),
                "a above b %": fmean(differences),
                "p value": chances[-1],
            }
            lines.append(line)
    corrected = 0.0
    for place, index in enumerate(np.argsort(chances, kind="stable")):
        corrected = min(1.0, max(corrected, (len(chances) - place) * chances[index]))
        lines[index]["p after Holm"] = corrected
    return Table(title, lines)


def comparisons(suite: str, rows: Sequence[RunRow]) -> list[Table]:
    if suite != "experiment-2":
        return [significance(rows, "Strategies compared", lambda row: row.strategy)]
    return [
        ranking(rows),
        significance(rows, "Selection compared", lambda row: row.strategy.split("-")[0]),
        significance(rows, "Acceptance compared", lambda row: row.strategy.split("-")[-1]),
    ]
