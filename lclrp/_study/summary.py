"""A suite's runs beside the reference values."""

from collections.abc import Iterable, Sequence
from statistics import fmean, stdev

from lclrp._study.cases import Case, known_cases
from lclrp._study.journal import RunRow
from lclrp._study.tables import Cell, Table, grouped


def values(rows: Iterable[RunRow], field: str) -> list[float]:
    return [value for row in rows if (value := getattr(row, field)) is not None]


def mean(rows: Iterable[RunRow], field: str) -> float | None:
    known = values(rows, field)
    return fmean(known) if known else None


def case_of(row: RunRow) -> Case:
    return known_cases().get((row.group, row.instance), Case(row.group, row.instance))


def by_instance(rows: Sequence[RunRow]) -> Table:
    groups = grouped(rows, lambda row: (row.group, row.instance, row.strategy))
    return Table("Instances", [_instance_line(runs) for runs in groups.values()])


def _instance_line(runs: list[RunRow]) -> dict[str, Cell]:
    case, costs = case_of(runs[0]), values(runs, "cost")
    line: dict[str, Cell] = {
        "group": case.group,
        "instance": case.name,
        "strategy": runs[0].strategy,
    }
    line |= {"runs": len(runs), "no plan": len(runs) - len(costs) or None}
    if not costs:
        return line
    best = min((run for run in runs if run.cost is not None), key=lambda run: run.cost or 0.0)
    several, bound = len(costs) > 1, max(values(runs, "lower_bound"), default=None)
    of_paper = runs[0].suite.startswith("experiment")
    line |= {
        "best": best.cost,
        "mean": fmean(costs) if several else None,
        "deviation": stdev(costs) if several else None,
        "seconds": mean(runs, "seconds"),
        "reference": case.best or None,
        "gap %": best.gap_to_reference,
        "paper mean": (of_paper and case.mean) or None,
        "paper seconds": (of_paper and case.seconds) or None,
        "lower bound": bound,
        "bound gap %": min(values(runs, "gap_to_bound"), default=None),
        "proved": "yes" if any(run.status == "optimal" for run in runs) else None,
    }
    if of_paper and case.group == "table-9":
        line |= {"fuel cost": best.fuel_cost, "CO2": best.co2, "distance": best.distance}
    return line


def by_group(rows: Sequence[RunRow]) -> Table:
    lines = []
    for (group, strategy), runs in grouped(rows, lambda row: (row.group, row.strategy)).items():
        instances = grouped(runs, lambda row: row.instance).values()
        sides = [
            case_of(own[0]).compare(min(costs))
            for own in instances
            if own[0].reference and (costs := values(own, "cost"))
        ]
        bounded = bool(values(runs, "lower_bound"))
        line: dict[str, Cell] = {
            "group": group,
            "strategy": strategy,
            "instances": len(instances),
            "runs": len(runs),
            "no plan": sum(run.cost is None for run in runs) or None,
            "mean gap %": mean(runs, "gap_to_reference"),
            "worst gap %": max(values(runs, "gap_to_reference"), default=None),
            "best below": sides.count(-1) if sides else None,
            "best equal": sides.count(0) if sides else None,
            "best above": sides.count(1) if sides else None,
            "proved": sum(run.status == "optimal" for run in runs) if bounded else None,
            "mean bound gap %": mean(runs, "gap_to_bound"),
            "mean seconds": mean(runs, "seconds"),
        }
        lines.append(line)
    return Table("Summary", lines)
