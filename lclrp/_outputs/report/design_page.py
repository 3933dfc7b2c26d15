"""The report on a design."""

from collections.abc import Sequence
from statistics import fmean

from lclrp._outputs.answers import Answers
from lclrp._outputs.decision import design_decision
from lclrp._outputs.geometry import depot_colours
from lclrp._outputs.horizon import Horizon, whole
from lclrp._outputs.report.charts import bar
from lclrp._outputs.report.map_section import Tiles, map_section
from lclrp._outputs.report.markup import (
    Markup,
    answer_section,
    asset,
    decision_box,
    headlines,
    page,
    section,
    table,
    tag,
)
from lclrp._outputs.report.plan_page import routes_section
from lclrp._outputs.report.reading import reading_section, warnings_box
from lclrp._outputs.text import counted, figure, forced_open, quality
from lclrp._reading.check import reading_of_days
from lclrp_instances.design import Design
from lclrp_instances.instance import Instance
from lclrp_verify.verdict import Verdict


def design_page(
    days: Sequence[Instance], design: Design, verdicts: Sequence[Verdict], tiles: Tiles | None
) -> str:
    horizon, answers = Horizon(days[0]), Answers(days, design)
    usual = min(
        range(len(days)), key=lambda d: (not days[d].customers, abs(verdicts[d].cost - design.cost))
    )
    day, verdict, name = days[usual], verdicts[usual], design.days[usual]
    colours, reading = depot_colours(design.open_depots), reading_of_days(days, design.days)
    caption = f"The routes are those of {name}, the day nearest the mean cost." * (len(days) > 1)
    header = [
        decision_box(design_decision(days[0], design)),
        _headlines(days[0], design, horizon),
        tag("p", days[0].note or "", class_="note"),
        warnings_box(reading),
    ]
    return page(
        design.name,
        header,
        map_section(day, verdict, colours, tiles, caption),
        *map(answer_section, answers.all()),
        _costs(verdicts, horizon),
        answer_section(answers.days()),
        routes_section(day, verdict, colours, f"Routes on {name}" if caption else "Routes"),
        reading_section(reading),
        _details(days[0], design, horizon),
        tag("script", asset("map.js")),
    )


def _headlines(instance: Instance, design: Design, horizon: Horizon) -> Markup:
    figures = {
        f"cost a {horizon.period}": horizon.money(design.cost),
        f"CO2 a {horizon.period}": horizon.emissions(design.co2),
    }
    if design.today and design.today.cost is not None:
        saving = design.today.cost - design.cost
        name = "saved against today" if saving >= 0 else "more than today"
        figures[f"a {horizon.period} {name}"] = horizon.money(abs(saving))
    figures["sites used"] = f"{len(design.open_depots)} of {len(instance.depots)}"
    return headlines(figures)


def _costs(verdicts: Sequence[Verdict], horizon: Horizon) -> Markup:
    parts = {
        term.title(): fmean(getattr(verdict.breakdown, term) for verdict in verdicts)
        for term, _ in verdicts[0].breakdown
    }
    total = sum(parts.values())
    rows = [[name, whole(horizon.cost(p)), bar(p / total)] for name, p in parts.items() if p]
    rows.append([tag("b", "Total"), tag("b", whole(horizon.cost(total))), ""])
    headings = ["", horizon.money_heading("Cost"), "Share"]
    return section("Where the money goes", table(headings, rows), wide=True)


def _details(instance: Instance, design: Design, horizon: Horizon) -> Markup:
    run = design.run
    proof = "No lower bound was computed; lclrp design --certify gives one."
    if design.lower_bound is not None:
        proof = (
            f"The design is {quality(design)}: its mean cost is {figure(design.cost)}, and the"
            f" lower bound is {figure(design.lower_bound)}."
        )
    checked = "On every day, every customer is served once and every limit is kept."
    year = "For figures by the year, give the setting days_per_year."
    if horizon.is_yearly:
        year = (
            f"A year is {horizon.cost(1):g} times the mean of {counted(len(design.days), 'plan')}."
        )
    facts = (
        f"Seed {run.seed}, {counted(int(run.settings.get('sets_tried') or 0), 'set')} of depots"
        f" tried, {run.iterations:,} iterations, {run.seconds:.1f} s"
        + (", interrupted." if run.interrupted else ".")
    )
    forced = forced_open(instance)
    return section(
        "Solver details",
        tag("p", tag("b", "Verified. "), f"{checked} {proof}", id="verdict"),
        tag("p", " ".join(filter(None, [year, forced and f"{forced}.", facts])), class_="note"),
        wide=True,
    )
