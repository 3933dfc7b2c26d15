"""A sweep as a table, and as a page with the frontier and the depots of each scenario."""

from collections.abc import Sequence
from typing import Any

from lclrp._outputs.answers import Answer, frontier_answer
from lclrp._outputs.horizon import Horizon
from lclrp._outputs.report.charts import Point, line_chart
from lclrp._outputs.report.markup import Markup, answer_section, page, section, table, tag
from lclrp._outputs.report.reading import reading_section, warnings_box
from lclrp._outputs.shown import Shown, headed
from lclrp._outputs.text import figure
from lclrp._reading.check import reading_of
from lclrp._study.sweep import Scenario
from lclrp_instances.design import FrontierPoint
from lclrp_instances.instance import Instance


def sweep_table(scenarios: Sequence[Scenario]) -> list[list[Any]]:
    electric = any(scenario.electricity_price is not None for scenario in scenarios)
    axes = ["carbon_price", "fuel_price", *["electricity_price"] * electric, "demand"]
    names = "cost operating_cost co2 routes frontier open_depots cost_per_tonne"
    rows: list[list[Any]] = [["scenario", *axes, *names.split()]]
    for number, scenario in enumerate(scenarios, start=1):
        start, plan = [number, *(getattr(scenario, axis) for axis in axes)], scenario.plan
        if plan is None:
            rows.append([*start, None, None, None, None, "no", scenario.failure, None])
            continue
        figures = [plan.cost, scenario.operating_cost, plan.co2, len(plan.routes)]
        frontier = "yes" if scenario.on_frontier else "no"
        depots = ", ".join(plan.open_depots or ())
        rows.append([*start, *figures, frontier, depots, scenario.cost_per_tonne])
    return rows


def sweep_rows(scenarios: Sequence[Scenario]) -> tuple[list[str], list[list[str]]]:
    """Headings and cells for people to read."""
    # The cost of a tonne has a table of its own.
    names, *rows = (row[:-1] for row in sweep_table(scenarios))
    shown = Shown(scenarios[0].instance)
    units = {"cost": shown.money, "operating_cost": shown.money, "co2": shown.co2_unit}
    if scenarios[0].instance.units:
        # The prices to try are given in lclrp's units, whatever the workbook's are.
        units |= {"carbon_price": "per kg", "fuel_price": "per litre"}
    titles = (name.replace("_", " ").capitalize().replace("Co2", "CO2") for name in names)
    headings = [headed(title, units.get(name)) for title, name in zip(titles, names, strict=True)]
    for row in rows:
        row[names.index("co2")] = row[names.index("co2")] and shown.co2(row[names.index("co2")])
    first, last = names.index("cost"), names.index("routes")
    return headings, [
        [f"{c:g}" if c is not None else "-" for c in row[:first]]
        + [figure(c) for c in row[first:last]]
        + [str("-" if c is None else c) for c in row[last:]]
        for row in rows
    ]


def frontier_answers(scenarios: Sequence[Scenario]) -> list[Answer]:
    """What a tonne of CO2 costs, for each level of demand that has a trade-off."""
    levels = dict.fromkeys(s.demand for s in scenarios if s.cost_per_tonne is not None)
    answers = []
    for demand in levels:
        points = {
            s.plan.co2: FrontierPoint(
                open_depots=s.plan.open_depots or (),
                operating_cost=s.operating_cost or 0.0,
                co2=s.plan.co2 or 0.0,
                cost_per_tonne=s.cost_per_tonne,
            )
            for s in scenarios
            if s.plan and s.on_frontier and s.demand == demand
        }
        ordered = sorted(points.values(), key=lambda point: -point.co2)
        answer = frontier_answer(ordered, Horizon(scenarios[0].instance))
        level = f" at {demand:g} times the demand" * (demand != 1)
        answers.append(answer._replace(title=answer.title + level))
    return answers


def sweep_page(instance: Instance, scenarios: Sequence[Scenario]) -> str:
    headings, rows = sweep_rows(scenarios)
    note = (
        "Cost is at the scenario's prices. Operating cost is at the instance's own energy prices"
        " and without the carbon charge, so that scenarios can be compared. All plans are verified."
    )
    levels = dict.fromkeys(scenario.demand for scenario in scenarios if scenario.plan)
    charts = [_frontier(scenarios, demand, named=len(levels) > 1) for demand in levels]
    if len(levels) == len(scenarios) > 1:
        charts = [_by_demand(scenarios)]
    reading = reading_of(instance)
    return page(
        f"{instance.name}: scenarios",
        [tag("p", instance.note or ""), warnings_box(reading)],
        *charts,
        _depots(instance, scenarios),
        *map(answer_section, frontier_answers(scenarios)),
        section(
            "Scenarios",
            table(headings, rows, id="scenarios"),
            tag("p", note, class_="note"),
            wide=True,
        ),
        reading_section(reading),
    )


def _frontier(scenarios: Sequence[Scenario], demand: float, named: bool) -> Markup:
    numbers: dict[tuple[float, float], list[str]] = {}
    for number, scenario in enumerate(scenarios, start=1):
        if scenario.on_frontier and scenario.demand == demand and scenario.plan:
            spot = (scenario.plan.co2 or 0.0, scenario.operating_cost or 0.0)
            numbers.setdefault(spot, []).append(str(number))
    points = [Point(*spot, ", ".join(numbers[spot])) for spot in sorted(numbers)]
    note = "Numbers are scenarios. Plans that another beats on both counts are left out."
    return section(
        "Cost and CO2" + (f" at {demand:g} times the demand" if named else ""),
        line_chart(points, "CO2 (kg)", "Operating cost", numbered=True),
        tag("p", note, class_="note"),
    )


def _by_demand(scenarios: Sequence[Scenario]) -> Markup:
    points = [
        Point(s.plan.co2 or 0.0, s.operating_cost or 0.0, f"x{s.demand:g}")
        for s in scenarios
        if s.plan
    ]
    chart = line_chart(sorted(points), "CO2 (kg)", "Operating cost", numbered=True)
    return section("Cost and CO2 as demand changes", chart)


def _depots(instance: Instance, scenarios: Sequence[Scenario]) -> Markup:
    opened = [(scenario.plan and scenario.plan.open_depots) or () for scenario in scenarios]
    rows = [
        [depot.id, *("\N{BLACK CIRCLE}" if depot.id in own else "\N{MIDDLE DOT}" for own in opened)]
        for depot in instance.depots
    ]
    headings = ["Scenario", *map(str, range(1, len(scenarios) + 1))]
    return section("Which depots open", table(headings, rows, id="depots"))
