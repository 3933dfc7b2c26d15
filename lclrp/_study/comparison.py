"""Strategies against each other: the paper's ranking points, and significance tests."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from statistics import fmean

from lclrp._study.journal import RunRow
from lclrp._study.summary import mean, values
from lclrp._study.tables import Cell, Table, grouped

# Section 3.2 of the paper: the eight best means on an instance score these.
POINTS = (10, 8, 6, 5, 4, 3, 2, 1)
# Enough to try all for eight runs against eight.
_MOST_PERMUTATIONS = 13_000
_PAPER_POINTS = {
    **{"qs": 379, "as": 350, "sfs": 381, "ncs": 333, "ala": 393, "aea": 275, "gd": 387, "sa": 388},
    **{"qs-gd": 107, "as-sa": 99, "sfs-gd": 111, "ncs-ala": 100},
}


def means(
    rows: Sequence[RunRow], label: Callable[[RunRow], str], field: str = "cost"
) -> list[dict[str, float]]:
    """For each instance, the mean under each label."""
    return [
        {name: value for name, own in grouped(runs, label).items() if (value := mean(own, field))}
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
    for costs in means(entrants, lambda row: row.strategy):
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
    lines: list[dict[str, Cell]] = []
    for a, b, ratios in _paired(rows, label, "cost"):
        differences = [round(100 * (ratio - 1), 7) for ratio in ratios]
        lines.append(
            {
                "a": a,
                "b": b,
                "instances": len(ratios),
                "a better": sum(difference < 0 for difference in differences),
                "b better": sum(difference > 0 for difference in differences),
                "a above b %": fmean(differences),
                "p value": _signed_rank(differences),
            }
        )
    return _after_holm(title, lines)


def times_compared(rows: Sequence[RunRow]) -> Table:
    """The same on logarithms, so that twice as slow weighs as much as twice as quick."""
    lines: list[dict[str, Cell]] = []
    for a, b, ratios in _paired(rows, lambda row: row.strategy, "seconds"):
        logarithms = [round(math.log(ratio), 9) for ratio in ratios]
        lines.append(
            {
                "a": a,
                "b": b,
                "instances": len(ratios),
                "a quicker": sum(value < 0 for value in logarithms),
                "b quicker": sum(value > 0 for value in logarithms),
                "a's time over b's": math.exp(fmean(logarithms)),
                "p value": _signed_rank(logarithms),
            }
        )
    return _after_holm("Times compared", lines)


def runs_compared(rows: Sequence[RunRow], labels: Collection[str]) -> Table:
    """Mann and Whitney's test on each instance, for these labels against all others.

    A run with no valid plan ranks last.
    """
    lines: list[dict[str, Cell]] = []
    for name, runs in grouped(rows, lambda row: row.instance).items():
        scale = max(values(runs, "cost"), default=0.0) or 1.0
        costs = {
            label: [2.0 if run.cost is None else round(run.cost / scale, 9) for run in own]
            for label, own in grouped(runs, lambda row: row.strategy).items()
            if len(own) > 1
        }
        for a, b in itertools.combinations(costs, 2):
            if a in labels or b in labels:
                wins, chance = _rank_sum(costs[a], costs[b])
                lines.append(
                    {"instance": name, "a": a, "b": b, "a wins %": wins, "p value": chance}
                )
    return _after_holm("Runs compared", lines)


def _rank_sum(a: list[float], b: list[float]) -> tuple[float, float]:
    """The percentage of pairs that `a` wins, and the p value.

    Runs often tie, and SciPy then approximates: three against three would give 0.047 for 0.1.
    """
    from scipy.stats import PermutationMethod, mannwhitneyu

    if len({*a, *b}) == 1:
        return 50.0, 1.0
    few = math.comb(len(a) + len(b), len(a)) <= _MOST_PERMUTATIONS
    test = mannwhitneyu(b, a, method=PermutationMethod(_MOST_PERMUTATIONS) if few else "auto")
    return 100 * float(test.statistic) / (len(a) * len(b)), float(test.pvalue)


def _paired(
    rows: Sequence[RunRow], label: Callable[[RunRow], str], field: str
) -> Iterator[tuple[str, str, list[float]]]:
    """Each two labels that share several instances, with the ratio of their means on each."""
    instances = means(rows, label, field)
    for a, b in itertools.combinations(dict.fromkeys(map(label, rows)), 2):
        if len(ratios := [own[a] / own[b] for own in instances if a in own and b in own]) > 1:
            yield a, b, ratios


def _signed_rank(differences: list[float]) -> float:
    from scipy.stats import wilcoxon

    unequal = [difference for difference in differences if difference]
    return float(wilcoxon(unequal).pvalue) if unequal else 1.0


def _after_holm(title: str, lines: list[dict[str, Cell]]) -> Table:
    corrected = 0.0
    chances = sorted((float(line["p value"] or 0), index) for index, line in enumerate(lines))
    for place, (chance, index) in enumerate(chances):
        corrected = min(1.0, max(corrected, (len(lines) - place) * chance))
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
