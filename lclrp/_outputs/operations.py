"""The design's own network as tables for people: its fleet, sites, money, customers and days."""

from collections import defaultdict

from lclrp._outputs.carriers import design_carrier_table
from lclrp._outputs.checked import CheckedDesign
from lclrp._outputs.driving import LATE_IF_SLOWER, has_windows
from lclrp._outputs.emissions import brief_scope, by_source
from lclrp._outputs.horizon import Horizon, whole
from lclrp._outputs.money import Money, cash_parts
from lclrp._outputs.table import Table
from lclrp._outputs.tables import count_heading, count_names
from lclrp._outputs.times import SLACK
from lclrp._units import Shown, headed
from lclrp._words import figure, in_words, sentences
from lclrp_verify.serving import cost_to_serve, depots_by_customer

_DEAREST = 10
_MOST_NAMED = 25


def operations(checked: CheckedDesign) -> list[Table]:
    """Those that have something to say."""
    makers = _proposed, _fleet, design_carrier_table, _territories, _money
    return [table for make in makers if (table := make(checked)).rows]


def _proposed(checked: CheckedDesign) -> Table:
    design, (east, north) = checked.result, checked.instance.coordinates or ("x", "y")
    axes = (north, east) if east == "lon" else (east, north)
    rows = [
        [
            depot.id,
            *(f"{getattr(depot, axis) or 0.0:.7g}" for axis in axes),
            "yes" if depot.id in design.open_depots else "no",
        ]
        for depot in design.proposed
    ]
    headings = ["Site", *(("Latitude", "Longitude") if east == "lon" else axes), "In the design"]
    note = "These are places to look for a site near. Their costs are those of the template depot."
    return Table("Proposed sites", headings, rows, "<>><", note)


def _fleet(checked: CheckedDesign) -> Table:
    needed, horizon, rows = checked.figures.vehicles, Horizon(checked.instance), []
    for kind in checked.instance.vehicle_types:
        if based := {depot: own[kind.id] for depot, own in needed.items() if kind.id in own}:
            count, held = sum(based.values()), "owned" if kind.standing_cost else "hired"
            where = ", ".join(f"{number} at {depot}" for depot, number in based.items())
            standing = whole(horizon.cost(count * kind.standing_cost)) if held == "owned" else "-"
            rows.append([kind.id, held, str(count), standing, where])
    headings = ["Type", "Held", "Vehicles", horizon.money_heading("Standing cost"), "Based"]
    note = sentences(
        "Each depot has the most that it uses on any one day.",
        "Owned vehicles are paid for every day." * any(row[1] == "owned" for row in rows),
        "Hired ones are paid for only when they drive." * any(row[1] == "hired" for row in rows),
    )
    table = Table("The fleet", headings, rows, "<<>><", note)
    return table if checked.figures.standing_cost else table.without("Standing cost")


def _territories(checked: CheckedDesign) -> Table:
    served = defaultdict(list)
    for customer, depots in sorted(depots_by_customer(checked.figures).items()):
        for depot in depots if checked.result.territories is not None else ():
            served[depot].append(customer)
    rows = [
        [depot, f"{len(served[depot]):,}", in_words(served[depot], _MOST_NAMED)]
        for depot in checked.result.open_depots
        if depot in served
    ]
    cut = any(len(customers) > _MOST_NAMED for customers in served.values())
    note = "The design's workbook lists them all." if cut else ""
    return Table("Territories", ["Depot", "Customers", "Served on all days"], rows, "<><", note)


def _money(checked: CheckedDesign) -> Table:
    figures, horizon, money = checked.figures, Horizon(checked.instance), Money(*checked.days)
    total = figures.running_cost
    parts = cash_parts(figures.cash_breakdown, figures.mean, figures.standing_cost)
    rows = [[n, whole(horizon.cost(part)), f"{part / total:.0%}"] for n, part in parts.items()]
    rows.append(["Running cost, in all", whole(horizon.cost(total)), "100%"])
    sums = {}
    if figures.one_off_cost:
        sums["One-off cost, spread over the horizon"] = figures.one_off_share
    if not money.is_cash:
        sums[f"{money.names[-1]}, apart from the cash"] = money.split(figures)[-1]
    rows += ([name, whole(horizon.cost(cost)), ""] for name, cost in sums.items())
    headings = ["", horizon.money_heading(money.names[0]), "Share"]
    return Table("Where the money goes", headings, rows, "<>>")


def design_sources(checked: CheckedDesign) -> Table:
    horizon, total = Horizon(checked.instance), checked.figures.mean.co2
    rows = [
        [source.capitalize(), whole(horizon.co2(kg)), f"{kg / total:.0%}"]
        for source, kg in by_source(checked.figures.emissions).items()
    ]
    headings = ["", horizon.co2_heading("CO2"), "Share"]
    return Table("Where the CO2 comes from", headings, rows, "<>>", brief_scope(checked.days))


def dearest_customers(checked: CheckedDesign) -> Table:
    horizon, goods = Horizon(checked.instance), Shown(checked.instance).goods
    rows = [
        [
            each.customer,
            ", ".join([*each.depots, *["a carrier"] * (each.customer in checked.figures.carried)]),
            whole(horizon.cost(each.goods)),
            whole(horizon.cost(each.running_cost)),
            whole(each.running_cost / each.goods) if each.goods else "-",
            whole(horizon.cost(each.saving)),
            whole(horizon.co2(each.co2)),
            whole(horizon.co2(each.co2_saving)),
        ]
        for each in cost_to_serve(checked.days, checked.verdicts, checked.figures, _DEAREST)
    ]
    headings = ["Customer", "Served from", f"Goods ({goods or 'for'} a {horizon.period})"]
    headings.append(horizon.money_heading("Share of the running cost"))
    headings.append(headed(f"For each {goods or 'unit'}", horizon.currency))
    headings += [horizon.money_heading("Dropping it saves"), horizon.co2_heading("Share of CO2")]
    headings.append(horizon.co2_heading("Dropping it avoids"))
    note = (
        "Shares are by mass and direct distance, following ISO 14083, and over all customers they"
        " add up to the total. Dropping a customer takes out its stops and keeps all else, the"
        " depots and the vehicles owned too; planning again may save more. The design's workbook"
        " has every customer."
    )
    return Table("The dearest customers to serve", headings, rows, "<<>>>>>>", note)


def day_by_day(checked: CheckedDesign) -> Table:
    shown, money, figures = Shown(checked.instance), Money(*checked.days), checked.figures
    counts = ["stops", "routes", *count_names(*checked.days)]
    headings = ["Day", "Weight", *map(count_heading, counts)]
    headings += money.headings(Horizon(checked.instance).currency)
    headings += [headed("CO2", shown.co2_unit), "Stops with no slack", LATE_IF_SLOWER]
    routes = (route for verdict in checked.verdicts for route in verdict.routes)
    has_slack = any(slack is not None for route in routes for slack in route.slack)
    weighted = len({day.weight for day in checked.days}) > 1
    names, rows = [*checked.result.days, "Mean", "Worst"], []
    weights = [*(f"{day.weight:g}" for day in checked.days), "", ""]
    days = [*figures.each, figures.mean, figures.worst]
    for name, weight, day in zip(names, weights, days, strict=True):
        sums = map(figure, [*money.split(day), shown.co2(day.co2)])
        numbers = (f"{getattr(day, count):,.0f}" for count in counts)
        tight = f"{day.stops_without_slack:,.0f}", f"{day.late_if_slower:,.0f}"
        rows.append([name, weight, *numbers, *sums, *tight])
    apart = figures.standing_cost or figures.one_off_cost
    note = sentences(
        "Each day pays for every depot, used or not.",
        "Standing and one-off costs come on top." if apart else "",
        "The mean goes by the weights." if weighted else "",
        "Each column has its own worst day.",
        f"{SLACK} The design's workbook has that of every stop." if has_slack else "",
    )
    table = Table("Day by day", headings, rows, "<".ljust(len(headings), ">"), note)
    table = table if has_slack else table.without("Stops with no slack")
    table = table if has_windows(*checked.days) else table.without(LATE_IF_SLOWER)
    return table if weighted else table.without("Weight")
