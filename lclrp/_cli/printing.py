"""Results, on standard output. Users' text is never read as markup."""

import textwrap
from collections.abc import Iterable, Sequence

from rich.cells import cell_len

from lclrp._cli.fitting import WIDTH, fitted
from lclrp._outputs import fronts, proofs
from lclrp._outputs.answers import Answers
from lclrp._outputs.caps import cap_use, last_tonne
from lclrp._outputs.carriers import carrier_table
from lclrp._outputs.caveats import caveats
from lclrp._outputs.checked import Checked, CheckedDesign, CheckedFront, CheckedPlan, Reading
from lclrp._outputs.decision import design_decision
from lclrp._outputs.driving import fleet_use, lateness
from lclrp._outputs.emissions import brief_scope, by_source
from lclrp._outputs.money import Money, only_in_a_design, savings
from lclrp._outputs.operations import day_by_day, design_sources, operations
from lclrp._outputs.table import Table
from lclrp._outputs.tables import by_goods, is_electric
from lclrp._outputs.times import TimeFormat
from lclrp._outputs.timetable import Timetable, trip_names
from lclrp._units import Shown, headed
from lclrp._words import amount, counted, figure, printable
from lclrp_instances.instance import Instance, has_travel_times
from lclrp_verify.verdict import Verdict

_PARAGRAPH = textwrap.TextWrapper(WIDTH, break_on_hyphens=False)
_MOST_ROUTES = 100
_MOST_DEPOTS = 30
_MOST_TIMETABLE_ROWS = 200


def emit(text: str = "") -> None:
    print(printable(text))


def print_paragraph(text: str) -> None:
    if text:
        emit(_PARAGRAPH.fill(text))


def print_table(rows: Iterable[Sequence[object]], align: str) -> None:
    """`align` has < or > for each column. Lines are not wrapped, so that they can be searched."""
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        padded = (c + g if a == "<" else g + c for c, g, a in zip(row, gaps, align, strict=True))
        print("  ".join(padded).rstrip())


def print_routes(instance: Instance, verdict: Verdict, shorten: bool) -> None:
    if verdict.routes or not verdict.by_carrier:
        _print_own_routes(instance, verdict, shorten)
    if (left := carrier_table(instance, verdict)).rows:
        first = left.rows[: _MOST_ROUTES if shorten else None]
        print_table([[left.title, *left.headings[1:]], *first], left.align)
        if len(first) < len(left.rows):
            emit(f"and {len(left.rows) - len(first):,} more in the written plan")
        emit()


def _print_own_routes(instance: Instance, verdict: Verdict, shorten: bool) -> None:
    shown = verdict.routes[: _MOST_ROUTES if shorten else None]
    electric, timed, show = is_electric(instance), has_travel_times(instance), TimeFormat(instance)
    units = Shown(instance)
    rows: list[list[object]] = [
        [
            route.number,
            route.depot,
            vehicle,
            f"{amount(route.peak_load)}/{amount(route.capacity)}",
            figure(units.distance(route.distance)),
            figure(units.fuel(route.litres)),
            *([figure(route.kwh)] if electric else []),
            *([show.span(route.duration)] if timed else []),
            " > ".join(route.customers),
        ]
        for route, vehicle in zip(shown, trip_names(verdict.routes), strict=False)
    ]
    headings = ["Route", "Depot", "Vehicle", headed("Peak load", units.goods)]
    headings += [headed("Distance", units.distance_unit), units.fuel_heading]
    headings += [name for name, wanted in (("kWh", electric), ("Duration", timed)) if wanted]
    print_table([[*headings, "Customers"], *rows], "><<".ljust(len(headings), ">") + "<")
    if len(shown) < len(verdict.routes):
        emit(f"and {counted(len(verdict.routes) - len(shown), 'more route')} in the written plan")
    emit()
    if timed and verdict.routes:
        times = Timetable(instance).table(verdict.routes)
        first = times.rows[: _MOST_TIMETABLE_ROWS if shorten else None]
        print_table([times.headings, *first], times.align)
        if len(first) < len(times.rows):
            emit(f"and {counted(len(times.rows) - len(first), 'more row')} of the timetable")
        if any(slack is not None for route in verdict.routes for slack in route.slack):
            emit(times.note)
        emit()


def _print_depots(instance: Instance, open_depots: Sequence[str]) -> None:
    emit(f"Open depots: {', '.join(open_depots) or 'none'}")
    for forced in proofs.forced_depots(instance):
        emit(forced)


def print_figures(instance: Instance, verdict: Verdict) -> None:
    _print_depots(instance, verdict.open_depots)
    print_paragraph(fleet_use(instance, verdict))
    if verdict.by_carrier:
        emit(f"Left to a carrier: {counted(len(verdict.by_carrier), 'customer')}")
    shown, money = Shown(instance), Money(instance)
    units = {
        "Cost": money.unit(shown.money),
        "Cash": shown.money,
        "Distance": shown.distance_unit or "",
    }
    weight, (depots, *terms) = instance.objective.depot_weight, verdict.breakdown
    rows = [
        ("Cost", verdict.cost),
        ("  depots", depots[1]),
        *((f"    of which {name}", weight * cash) for name, cash in by_goods(verdict)),
        *((f"  {term}", cost) for term, cost in terms),
        *([] if money.is_cash else [("Cash", verdict.cash)]),
        ("Distance", shown.distance(verdict.distance)),
        (headed("Fuel", shown.fuel_unit), shown.fuel(verdict.litres)),
        *([("Electricity (kWh)", verdict.kwh)] if verdict.kwh else []),
        (headed("CO2", shown.co2_unit), shown.co2(verdict.co2)),
        *(
            (f"  of which {source}", shown.co2(kg))
            for source, kg in by_source(verdict.emissions).items()
        ),
    ]
    cells = [(name, figure(value).replace(",", ""), units.get(name, "")) for name, value in rows]
    print_table(cells, "<><")
    print_paragraph(cap_use(instance, verdict))
    print_paragraph(brief_scope([instance]))
    print_paragraph(only_in_a_design(instance))
    print_paragraph(lateness([instance], [verdict]))


def print_warnings(reading: Reading) -> None:
    """Again beside the answer, since the first showing has long scrolled away."""
    if warnings := reading.warnings:
        emit(f"\n{counted(len(warnings), 'warning')} about the input, which may change the answer:")
        for note in warnings:
            emit(f"! {note}")


def print_quality(checked: CheckedPlan) -> None:
    plan = checked.result
    print_paragraph(last_tonne(checked))
    for sentence in [*proofs.evidence(checked), *proofs.relaxation(plan)]:
        emit(sentence)
    if summary := proofs.summary(checked):
        emit(summary)
        proved = [proof for proof in proofs.in_order(plan) if proof.margin is not None]
        if rows := [[f"  {proof.depot}", proofs.claim(proof)] for proof in proved[:_MOST_DEPOTS]]:
            print_table(rows, "<<")
        if len(proved) > _MOST_DEPOTS:
            emit(f"  and {len(proved) - _MOST_DEPOTS:,} more in the written plan")
    _print_status(checked, plan.bound_method)


def _print_status(checked: Checked, method: str | None) -> None:
    plan = checked.result
    emit(_PARAGRAPH.fill(proofs.what_was_checked(checked.instance)))
    if plan.lower_bound is None:
        emit("Status: feasible, verified; no lower bound computed")
        return
    if checked.origin.stated:
        emit("Status: feasible, verified")
        emit(_PARAGRAPH.fill(proofs.bound_sentence(checked)))
        return
    bound = proofs.bound(plan).replace(",", "")
    emit(f"Lower bound{proofs.under_cap(checked)}: {bound}, by {method}")
    gap = "" if plan.status == "optimal" else f"; {proofs.quality(plan)}"
    emit(f"Status: {plan.status}, verified{gap} (gap {plan.gap or 0.0:.4%})")


def print_answer(table: Table) -> None:
    if table.rows:
        emit(f"\n{table.title}")
        _print_body(table)


def _print_fitted(table: Table) -> None:
    if table.rows:
        emit(f"\n{table.title}")
        print_paragraph(table.lead)
        emit(fitted(table))
        print_paragraph(table.note)


def _print_body(table: Table) -> None:
    print_paragraph(table.lead)
    print_table([table.headings, *table.rows], table.align)
    print_paragraph(table.note)


def print_design(checked: CheckedDesign) -> None:
    """The decision comes last, where a terminal leaves the reader."""
    money, unit, figures = Money(*checked.days), Shown(checked.instance).money, checked.figures
    own = day_by_day(checked), *operations(checked), design_sources(checked)
    for table in (*own, *Answers(checked).all()):
        _print_fitted(table)
    emit()
    _print_depots(checked.instance, checked.result.open_depots)
    emit(f"Mean cost: {figure(figures.cost).replace(',', '')} {money.unit(unit)}".rstrip())
    if not money.is_cash:
        emit(f"Mean cash: {figure(figures.cash).replace(',', '')} {unit}".rstrip())
    for sentence in proofs.relaxation(checked.result):
        emit(sentence)
    _print_status(checked, "branching on depots")
    for paragraph in (*design_decision(checked), *caveats(checked)):
        emit(f"\n{_PARAGRAPH.fill(paragraph)}")
    print_warnings(checked.reading)


def print_front(checked: CheckedFront) -> None:
    """What is proved comes last, where a terminal leaves the reader."""
    _print_fitted(fronts.point_table(checked))
    _print_fitted(fronts.sources(checked))
    emit()
    for forced in proofs.forced_depots(checked.instance):
        emit(forced)
    print_paragraph(proofs.what_was_checked(checked.instance))
    for paragraph in fronts.front_decision(checked):
        emit(f"\n{_PARAGRAPH.fill(paragraph)}")
    print_warnings(checked.reading)


def print_savings(instance: Instance, today: Verdict, verdict: Verdict) -> None:
    emit()
    _print_body(savings(instance, today, verdict))
