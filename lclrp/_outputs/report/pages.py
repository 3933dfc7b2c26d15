"""What the template of each page is given."""

from collections.abc import Sequence

from lclrp._outputs import proofs
from lclrp._outputs.answers import Answers
from lclrp._outputs.business_case import BusinessCase
from lclrp._outputs.carriers import carrier_table
from lclrp._outputs.caveats import caveats
from lclrp._outputs.checked import Backdrop, CheckedDesign, CheckedPlan, CheckedSweep, RoadShapes
from lclrp._outputs.decision import design_decision, plan_decision
from lclrp._outputs.driving import has_trips
from lclrp._outputs.emissions import factor_table
from lclrp._outputs.geometry import depot_colours
from lclrp._outputs.horizon import Horizon, whole
from lclrp._outputs.money import Money, cash_parts, co2_parts, savings
from lclrp._outputs.operations import day_by_day, dearest_customers, operations
from lclrp._outputs.report.change import change_of_design, change_of_plan
from lclrp._outputs.report.charts import LineChart, Point, line_chart
from lclrp._outputs.report.map_data import Day, map_of
from lclrp._outputs.report.render import render
from lclrp._outputs.report.timeline import timeline_of
from lclrp._outputs.sweeps import frontier_tables, scenario_table, sweep_sources
from lclrp._outputs.tables import is_electric
from lclrp._outputs.timetable import trip_names
from lclrp._units import Shown, headed
from lclrp._words import counted, figure, sentences
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Run
from lclrp_verify.verdict import Verdict


def plan_page(checked: CheckedPlan, shapes: RoadShapes, backdrop: Backdrop) -> str:
    instance, plan, verdict = checked.instance, checked.result, checked.verdict
    shown, money, baseline = Shown(instance), Money(instance), checked.baseline
    return render(
        "plan.html",
        title=instance.name,
        note=instance.note,
        reading=checked.reading,
        decision=plan_decision(checked),
        headlines=_plan_headlines(instance, verdict),
        map=map_of([Day(None, instance, verdict, shapes)], backdrop, change_of_plan(checked)),
        **_one_day(instance, verdict),
        savings=None if baseline is None else savings(instance, baseline, verdict),
        money=money,
        costs=cash_parts(verdict.cash_breakdown, verdict),
        emissions={name: shown.co2(kg) for name, kg in co2_parts(verdict.emissions).items()},
        factors=factor_table([instance]),
        depots=[*zip(instance.depots, verdict.depots, strict=True)],
        vehicle_types=[*zip(instance.vehicle_types, verdict.vehicle_types, strict=True)],
        forced=proofs.forced_depots(instance),
        stated=checked.origin.stated,
        proof_summary=proofs.summary(checked),
        depot_proofs=[(proof.depot, proofs.claim(proof)) for proof in proofs.in_order(plan)],
        verified=sentences(
            proofs.what_was_checked(instance),
            proofs.bound_sentence(checked),
            *proofs.relaxation(plan),
            *proofs.evidence(checked),
        ),
        run=plan.run,
        convergence=plan.run and _convergence(plan.run),
    )


def design_page(checked: CheckedDesign, shapes: Sequence[RoadShapes], backdrop: Backdrop) -> str:
    design, instance, day = checked.result, checked.instance, checked.usual_day
    horizon, money = Horizon(instance), Money(*checked.days)
    names: Sequence[str | None] = design.days if len(design.days) > 1 else [None]
    days = [*map(Day, names, checked.days, checked.verdicts, shapes)]
    verified = [
        "The routes of every day were checked.",
        proofs.what_was_checked(instance),
        proofs.bound_sentence(checked),
        *proofs.relaxation(design),
    ]
    if design.lower_bound is not None:
        verified.append(f"Its mean cost, as {money.objective}, is {figure(design.cost)}.")
    return render(
        "design.html",
        title=design.name,
        note=instance.note,
        reading=checked.reading,
        decision=design_decision(checked),
        caveats=caveats(checked),
        headlines=BusinessCase(checked).headlines(),
        map=map_of(days, backdrop, change_of_design(checked), day),
        straight_days=any(each.verdict.routes and not each.shapes for each in days),
        **_one_day(checked.days[day], checked.verdicts[day], names[day]),
        answers=Answers(checked).all(),
        operations=operations(checked),
        dearest=dearest_customers(checked),
        day_by_day=day_by_day(checked),
        days=design.days,
        horizon=horizon,
        emissions=co2_parts(checked.figures.emissions),
        factors=factor_table(checked.days),
        co2=checked.figures.mean.co2,
        over_horizon=lambda kg: whole(horizon.co2(kg)),
        forced=proofs.forced_depots(instance),
        verified=sentences(*verified),
        run=design.run,
    )


def sweep_page(sweep: CheckedSweep) -> str:
    levels = dict.fromkeys(s.demand for s in sweep.scenarios if s.verdict)
    only_demand = len(levels) == len(sweep.scenarios) > 1
    shown = Shown(sweep.instance)
    return render(
        "sweep.html",
        axes=[headed("CO2", shown.co2_unit), headed("Operating cost", shown.money)],
        title=f"{sweep.instance.name}: scenarios",
        note=sweep.instance.note,
        reading=sweep.reading,
        by_demand=_by_demand(sweep) if only_demand else None,
        frontiers={} if only_demand else {demand: _frontier(sweep, demand) for demand in levels},
        depots=[depot.id for depot in sweep.instance.depots],
        opened=[s.verdict.open_depots if s.verdict else () for s in sweep.scenarios],
        answers=frontier_tables(sweep),
        scenarios=scenario_table(sweep).without("Open depots"),
        sources=sweep_sources(sweep)._replace(note=""),
        factors=factor_table([scenario.instance for scenario in sweep.scenarios]),
    )


def _one_day(instance: Instance, verdict: Verdict, name: str | None = None) -> dict[str, object]:
    """For the sections on one day's routes. The day has a name only if it is one of several."""
    on_day, carriers = "" if name is None else f" on {name}", carrier_table(instance, verdict)
    return {
        "day": name,
        "on_day": on_day,
        "has_trips": has_trips(instance),
        "trip_names": trip_names(verdict.routes),
        "carriers": carriers._replace(title=carriers.title + on_day),
        "verdict": verdict,
        "shown": Shown(instance),
        "colours": depot_colours(verdict.open_depots),
        "timeline": timeline_of(instance, verdict),
    }


def _plan_headlines(instance: Instance, verdict: Verdict) -> dict[str, str]:
    shown, money = Shown(instance), Money(instance)
    names = [name[0].lower() + name[1:] for name in money.headings(shown.money)]
    figures = dict(zip(names, money.split(verdict), strict=True))
    figures[f"{shown.co2_unit} CO2"] = shown.co2(verdict.co2)
    figures[shown.fuel_unit] = shown.fuel(verdict.litres)
    if cap := instance.rules.max_co2:
        figures[f"{shown.co2_unit} CO2 allowed"] = shown.co2(cap)
    if is_electric(instance):
        figures["kWh"] = verdict.kwh
    figures[shown.distance_unit or "distance"] = shown.distance(verdict.distance)
    tiles = {name: figure(value) for name, value in figures.items()}
    tiles["depots open"] = f"{len(verdict.open_depots)} of {len(instance.depots)}"
    if has_trips(instance):
        tiles["vehicles"] = f"{verdict.vehicles:,}"
    own = len(instance.customers) - len(verdict.by_carrier)
    tiles[f"routes to {counted(own, 'customer')}"] = f"{len(verdict.routes):,}"
    if verdict.by_carrier:
        tiles["left to a carrier"] = f"{len(verdict.by_carrier):,}"
    return tiles


def _convergence(run: Run) -> LineChart | None:
    if not run.trace:
        return None
    last = run.trace[-1]
    # The first plans are so dear that they would flatten the rest of the curve.
    points = [Point(p.seconds, p.cost) for p in run.trace if p.cost <= 1.1 * last.cost]
    return line_chart([*points, Point(max(run.seconds, last.seconds), last.cost)])


def _frontier(sweep: CheckedSweep, demand: float) -> LineChart:
    numbers: dict[tuple[float, float], list[str]] = {}
    for number, scenario in enumerate(sweep.scenarios, start=1):
        if scenario.on_frontier and scenario.demand == demand and scenario.verdict:
            spot = (Shown(sweep.instance).co2(scenario.verdict.co2), scenario.operating_cost or 0.0)
            numbers.setdefault(spot, []).append(str(number))
    return line_chart([Point(*spot, ", ".join(numbers[spot])) for spot in sorted(numbers)])


def _by_demand(sweep: CheckedSweep) -> LineChart:
    points = (
        Point(Shown(sweep.instance).co2(s.verdict.co2), s.operating_cost or 0.0, f"x{s.demand:g}")
        for s in sweep.scenarios
        if s.verdict
    )
    return line_chart(sorted(points))
