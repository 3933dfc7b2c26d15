"""A front as the sheets of a workbook, in the instance's own units."""

from typing import Any

from lclrp._outputs.carriers import has_carriers
from lclrp._outputs.checked import CheckedFront
from lclrp._outputs.driving import has_trips
from lclrp._outputs.emissions import scope_rows, source_columns
from lclrp._outputs.fronts import front_decision
from lclrp._outputs.table import Rows
from lclrp._outputs.tables import count_names
from lclrp_verify.days import of_day


def point_sheet(checked: CheckedFront) -> Rows:
    points, stated = checked.points, "stated_" * checked.origin.stated
    verdicts = [point.verdict for point in points]
    columns: dict[str, list[Any]] = {
        "point": [*range(1, len(points) + 1)],
        "cost": [verdict.cost for verdict in verdicts],
        "co2": [verdict.co2 for verdict in verdicts],
        "cost_per_tonne": [point.cost_per_tonne for point in points],
        "open_depots": [", ".join(verdict.open_depots) for verdict in verdicts],
        "routes": [len(verdict.routes) for verdict in verdicts],
        "reached_by_a_price": ["yes" if point.supported else "no" for point in points],
        f"{stated}lower_bound": [point.lower_bound for point in points],
        **{n: [getattr(v, n) for v in verdicts] for n in ("cash", "distance", "litres", "kwh")},
        **{f"co2 of {source}": kg for source, kg in source_columns(verdicts).items()},
    }
    for index, kind in enumerate(checked.instance.vehicle_types):
        columns[f"routes of {kind.id}"] = [v.vehicle_types[index].routes for v in verdicts]
        if has_trips(checked.instance):
            columns[f"vehicles of {kind.id}"] = [v.vehicle_types[index].vehicles for v in verdicts]
    for name in count_names(checked.instance):
        columns[name] = [getattr(of_day(verdict), name) for verdict in verdicts]
    if has_carriers(checked.instance):
        columns["cost of carriers"] = [verdict.breakdown.carriers for verdict in verdicts]
    return [[*columns], *map(list, zip(*columns.values(), strict=True))]


def front_sheets(checked: CheckedFront) -> dict[str, Rows]:
    front, stated = checked.result, "stated " * checked.origin.stated
    summary: Rows = [
        ["figure", "value"],
        ["instance", checked.instance.name],
        *(["decision", paragraph] for paragraph in front_decision(checked)),
        ["points", len(checked.points)],
        *([stated + name, getattr(front, name)] for name in ("status", "tolerance", "least_co2")),
        *scope_rows([checked.instance]),
        ["note", "Costs and kg of CO2 are those of one plan, with no charge for carbon."],
        *(["warning", str(note)] for note in checked.reading.warnings),
    ]
    return {"summary": summary, "points": point_sheet(checked)}
