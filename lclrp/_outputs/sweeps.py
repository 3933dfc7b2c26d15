"""A sweep as tables: one for programs, and for people the scenarios and each frontier."""

from lclrp._outputs.caps import mass
from lclrp._outputs.checked import CheckedScenario, CheckedSweep
from lclrp._outputs.emissions import scope_rows, source_columns, source_table
from lclrp._outputs.horizon import Horizon, whole
from lclrp._outputs.money import Money, only_in_a_design
from lclrp._outputs.table import Rows, Table
from lclrp._outputs.tables import count_heading, count_names
from lclrp._outputs.trade_offs import Option, cheapest_at, option_of, steps, trade_off, what_changes
from lclrp._units import Shown, headed
from lclrp._words import figure, sentences
from lclrp_verify.days import of_day
from lclrp_verify.tolerance import exceeds

_CHOSEN = "The chosen row is the cheapest at the input's own prices, that of carbon included."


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
    # The prices to try are given in lclrp's units, whatever the workbook's are.
    per = {"carbon_price": "per kg", "fuel_price": "per litre", "electricity_price": "per kWh"}
    units = {axis: f"{shown.currency or ''} {unit}".strip() for axis, unit in per.items()}
    units = (units if sweep.instance.units else {}) | {"demand": "factor"}
    headings = ["Scenario"]
    headings += [headed(axis.replace("_", " ").capitalize(), units.get(axis)) for axis in axes]
    headings += [*money.headings(shown.money), headed("Operating cost", shown.money)]
    counts = ["routes", *count_names(sweep.instance)]
    headings += [headed("CO2", shown.co2_unit), *map(count_heading, counts)]
    headings += ["Frontier", "Open depots", "What changes"]
    rows, above, own = [], None, _options(sweep, 1)
    chosen = _chosen(sweep, own)
    for number, scenario in enumerate(sweep.scenarios, start=1):
        cells = [str(number), *("-" if v is None else f"{v:g}" for v in _values(scenario, axes))]
        if (verdict := scenario.verdict) is None:
            ending = ["no", scenario.failure or "-", "-"]
            rows.append([*cells, *["-"] * (len(headings) - len(cells) - len(ending)), *ending])
            continue
        sums = [*money.split(verdict), scenario.operating_cost, shown.co2(verdict.co2)]
        choice = ["yes" if scenario.on_frontier else "no", ", ".join(verdict.open_depots)]
        numbers = (str(getattr(of_day(verdict), name)) for name in counts)
        option = option_of(verdict, scenario.operating_cost or 0.0)
        step = ["Chosen"] * (number == chosen) + ([what_changes(above, option)] if above else [])
        rows.append([*cells, *map(figure, sums), *numbers, *choice, ": ".join(step) or "-"])
        above = option
    note = (
        f"{money.names[0]} is at the scenario's prices. Operating cost is cash at the instance's"
        " own energy prices, so that scenarios can be compared. Each plan was checked against the"
        f" limits in the input, and is the best found by {money.objective}."
    )
    cap = sweep.instance.rules.max_co2
    note += "" if cap is None else f" CO2 is capped at {mass(sweep.instance, cap)}."
    note = sentences(note, only_in_a_design(sweep.instance), *sweep.shortfalls)
    lead = sentences(_trade_off(sweep), _CHOSEN if chosen else "")
    align = "<<<".rjust(len(headings), ">")
    table = Table("Scenarios", headings, rows, align, note, lead, chosen and chosen - 1)
    # The table is wide enough without them.
    fixed = {
        headings[at]: rows[0][at]
        for at in range(1, len(axes) + 1)
        if len(rows) > 1 and all(row[at] == rows[0][at] for row in rows)
    }
    same = "; ".join(f"{name} {value}" for name, value in fixed.items())
    note = sentences(f"The same in all: {same}." * bool(fixed), note)
    return table.without(*(name.partition(" (")[0] for name in fixed))._replace(note=note)


def _options(sweep: CheckedSweep, demand: float, frontier: bool = False) -> dict[int, Option]:
    """By the number of their scenario."""
    return {
        number: option_of(s.verdict, s.operating_cost or 0.0)
        for number, s in enumerate(sweep.scenarios, start=1)
        if s.verdict and s.demand == demand and (s.on_frontier or not frontier)
    }


def _by_cost(option: Option) -> tuple[float, float]:
    return option.cost, option.co2


def _chosen(sweep: CheckedSweep, options: dict[int, Option]) -> int | None:
    price = sweep.instance.objective.carbon_price
    return [*options][cheapest_at(price, [*options.values()])] if options else None


def _trade_off(sweep: CheckedSweep) -> str:
    """At the real demand if that was tried. Where only demand changes, what that does."""
    levels, horizon = (
        sorted({s.demand for s in sweep.scenarios if s.verdict}),
        Horizon(sweep.instance),
    )
    if not levels:
        return ""
    demand = min(levels, key=lambda level: abs(level - 1))
    if len(options := [*_options(sweep, demand).values()]) == 1:
        (low, *_), (high, *_) = (
            _options(sweep, level).values() for level in (levels[0], levels[-1])
        )
        return (
            f"From {levels[0]:g} to {levels[-1]:g} times the demand, the operating cost goes from"
            f" {horizon.money(low.cost)} to {horizon.money(high.cost)} a {horizon.period}, and CO2"
            f" from {horizon.emissions(low.co2)} to {horizon.emissions(high.co2)}."
        ) * (len(levels) > 1)
    cheapest, cleanest = min(options, key=_by_cost), min(options, key=lambda o: (o.co2, o.cost))
    level = f"This is at {demand:g} times the demand." * (len(levels) > 1 or demand != 1)
    if not exceeds(cheapest.co2, cleanest.co2):
        return sentences("No trade-off was found: the cheapest plan is also the cleanest.", level)
    return sentences(trade_off(cheapest, cleanest, horizon), level)


def frontier_tables(sweep: CheckedSweep) -> list[Table]:
    """What a tonne of CO2 costs, for each level of demand that has a trade-off."""
    levels = dict.fromkeys(s.demand for s in sweep.scenarios if s.cost_per_tonne is not None)
    return [_frontier_table(sweep, demand) for demand in levels]


def _frontier_table(sweep: CheckedSweep, demand: float) -> Table:
    horizon, found = Horizon(sweep.instance), _options(sweep, demand, frontier=True)
    # Of scenarios with the same plan, the first stands for all.
    firsts = {option.co2: number for number, option in reversed(found.items())}
    options = {firsts[co2]: found[firsts[co2]] for co2 in sorted(firsts, reverse=True)}
    chosen, ordered, rows = _chosen(sweep, options), [*options.values()], []
    for (number, option), step in zip(options.items(), steps(ordered), strict=True):
        price = sweep.scenarios[number - 1].cost_per_tonne
        figures = map(whole, (horizon.cost(option.cost), horizon.co2(option.co2)))
        name = "Chosen: " * (number == chosen) + step
        rows.append([str(number), name, *figures, "-" if price is None else whole(price)])
    headings = ["Scenario", "Depots, and what changes", horizon.money_heading("Operating cost")]
    headings += [horizon.co2_heading("CO2"), headed("Each tonne avoided", horizon.currency)]
    note = (
        "Each row is cleaner and dearer than the one above. Operating cost is cash, without the"
        " carbon charge. Better rows than those found may exist."
    )
    title = "What a tonne of CO2 costs" + f" at {demand:g} times the demand" * (demand != 1)
    if len(rows) < 2 or chosen is None:
        return Table(title, headings, [], "><>>>")
    lead = sentences(trade_off(ordered[0], ordered[-1], horizon), _CHOSEN)
    return Table(title, headings, rows, "><>>>", note, lead, [*options].index(chosen))


def _axes(sweep: CheckedSweep) -> list[str]:
    electric = any(s.instance.objective.electricity_price is not None for s in sweep.scenarios)
    return ["carbon_price", "fuel_price", *(["electricity_price"] if electric else []), "demand"]


def _values(scenario: CheckedScenario, axes: list[str]) -> list[float | None]:
    values = dict(scenario.instance.objective, demand=scenario.demand)
    return [values[axis] for axis in axes]
