"""A sweep as tables: one for programs, and for people the scenarios and each frontier."""

from lclrp._outputs.caps import mass
from lclrp._outputs.checked import CheckedScenario, CheckedSweep
from lclrp._outputs.emissions import scope_rows, source_columns, source_table
from lclrp._outputs.horizon import Horizon, whole
from lclrp._outputs.money import Money, only_in_a_design
from lclrp._outputs.table import Rows, Table
from lclrp._outputs.tables import count_heading, count_names
from lclrp._units import Shown, headed
from lclrp._words import figure, sentences
from lclrp_instances.design import FrontierPoint
from lclrp_verify.days import of_day


def sweep_sheet(sweep: CheckedSweep) -> Rows:
    axes = _axes(sweep)
    names = "cost operating_cost co2 routes frontier open_depots cost_per_tonne cash"
    counts = count_names(sweep.instance)
    rows: Rows = [["scenario", *axes, *names.split(), *counts]]
    for number, scenario in enumerate(sweep.scenarios, start=1):
        start, verdict = [number, *_values(scenario, axes)], scenario.verdict
        if verdict is None:
            rows.append([*start, None, None, None, None, "no", scenario.failure, None, None])
            rows[-1] += [None] * len(counts)
            continue
        figures = [verdict.cost, scenario.operating_cost, verdict.co2, len(verdict.routes)]
        choice = ["yes" if scenario.on_frontier else "no", ", ".join(verdict.open_depots)]
        rows.append([*start, *figures, *choice, scenario.cost_per_tonne, verdict.cash])
        rows[-1] += (getattr(of_day(verdict), name) for name in counts)
    return rows


def sweep_sheets(sweep: CheckedSweep) -> dict[str, Rows]:
    sheets = {"scenarios": sweep_sheet(sweep)}
    if columns := source_columns([scenario.verdict for scenario in sweep.scenarios]):
        rows = enumerate(zip(*columns.values(), strict=True), start=1)
        sheets["co2"] = [["scenario", *columns], *([number, *kg] for number, kg in rows)]
        sheets["co2 covers"] = [
            ["figure", "value"],
            *scope_rows([s.instance for s in sweep.scenarios]),
        ]
    return sheets


def sweep_sources(sweep: CheckedSweep) -> Table:
    verdicts = {str(n): s.verdict for n, s in enumerate(sweep.scenarios, start=1) if s.verdict}
    return source_table(sweep.instance, "Scenario", verdicts)


def scenario_table(sweep: CheckedSweep) -> Table:
    """The cost of a tonne has a table of its own."""
    axes, shown = _axes(sweep), Shown(sweep.instance)
    money = Money(*(scenario.instance for scenario in sweep.scenarios))
    cash, *aside = money.names
    # The prices to try are given in lclrp's units, whatever the workbook's are.
    units = {"carbon_price": "per kg", "fuel_price": "per litre"} if sweep.instance.units else {}
    headings = ["Scenario"]
    headings += [headed(axis.replace("_", " ").capitalize(), units.get(axis)) for axis in axes]
    headings += [headed(cash, shown.money), *aside, headed("Operating cost", shown.money)]
    counts = ["routes", *count_names(sweep.instance)]
    headings += [headed("CO2", shown.co2_unit), *map(count_heading, counts)]
    headings += ["Frontier", "Open depots"]
    rows = []
    for number, scenario in enumerate(sweep.scenarios, start=1):
        cells = [str(number), *("-" if v is None else f"{v:g}" for v in _values(scenario, axes))]
        if (verdict := scenario.verdict) is None:
            ending = ["no", scenario.failure or "-"]
            rows.append([*cells, *["-"] * (len(headings) - len(cells) - len(ending)), *ending])
            continue
        sums = [*money.split(verdict), scenario.operating_cost, shown.co2(verdict.co2)]
        choice = ["yes" if scenario.on_frontier else "no", ", ".join(verdict.open_depots)]
        numbers = (str(getattr(of_day(verdict), name)) for name in counts)
        rows.append([*cells, *map(figure, sums), *numbers, *choice])
    note = (
        f"{cash} is at the scenario's prices. Operating cost is cash at the instance's"
        " own energy prices, so that scenarios can be compared. Each plan was checked against the"
        f" limits in the input, and is the best found by {money.objective}."
    )
    cap = sweep.instance.rules.max_co2
    note += "" if cap is None else f" CO2 is capped at {mass(sweep.instance, cap)}."
    note = sentences(note, only_in_a_design(sweep.instance), *sweep.shortfalls)
    return Table("Scenarios", headings, rows, "<<".rjust(len(headings), ">"), note)


def frontier_tables(sweep: CheckedSweep) -> list[Table]:
    """What a tonne of CO2 costs, for each level of demand that has a trade-off."""
    levels = dict.fromkeys(s.demand for s in sweep.scenarios if s.cost_per_tonne is not None)
    tables = []
    for demand in levels:
        points = {
            s.verdict.co2: FrontierPoint(
                open_depots=s.verdict.open_depots,
                operating_cost=s.operating_cost or 0.0,
                co2=s.verdict.co2,
                cost_per_tonne=s.cost_per_tonne,
            )
            for s in sweep.scenarios
            if s.verdict and s.on_frontier and s.demand == demand
        }
        ordered = sorted(points.values(), key=lambda point: -point.co2)
        table = _frontier_table(ordered, Horizon(sweep.instance))
        level = "" if demand == 1 else f" at {demand:g} times the demand"
        tables.append(table._replace(title=table.title + level))
    return tables


def _frontier_table(points: list[FrontierPoint], horizon: Horizon) -> Table:
    rows = [
        [
            "the same" if point.open_depots == above else ", ".join(point.open_depots),
            whole(horizon.cost(point.operating_cost)),
            whole(horizon.co2(point.co2)),
            "-" if point.cost_per_tonne is None else whole(point.cost_per_tonne),
        ]
        for point, above in zip(points, [None, *(p.open_depots for p in points)], strict=False)
    ]
    headings = [
        "Depots",
        horizon.money_heading("Operating cost"),
        horizon.co2_heading("CO2"),
        headed("Each tonne avoided", horizon.currency),
    ]
    note = (
        "Each row is cleaner and dearer than the one above, by its depots, vehicles or routes."
        " Operating cost is cash, without the carbon charge."
        " Better rows than those found may exist."
    )
    return Table("What a tonne of CO2 costs", headings, rows if len(rows) > 1 else [], "<>>>", note)


def _axes(sweep: CheckedSweep) -> list[str]:
    electric = any(s.instance.objective.electricity_price is not None for s in sweep.scenarios)
    return ["carbon_price", "fuel_price", *(["electricity_price"] if electric else []), "demand"]


def _values(scenario: CheckedScenario, axes: list[str]) -> list[float | None]:
    values = dict(scenario.instance.objective, demand=scenario.demand)
    return [values[axis] for axis in axes]
