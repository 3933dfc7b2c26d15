"""Gathering all that the outputs may say of a result."""

from collections.abc import Sequence

from lclrp._cash import at_carbon_price, cost_per_tonne
from lclrp._checking.designs import as_it_stands, days_of, require_valid_design
from lclrp._checking.fronts import bound_at, require_valid_front, supported, without_stale_claims
from lclrp._checking.provenance import ADOPTED, USERS_MODEL, is_stated
from lclrp._checking.verify import require_valid, without_stale_bound
from lclrp._outputs.checked import (
    CheckedDesign,
    CheckedFront,
    CheckedPlan,
    CheckedPoint,
    CheckedScenario,
    CheckedSweep,
    Origin,
)
from lclrp._reading.check import reading_of, reading_of_days
from lclrp._solving.shortfalls import LOST_WORKER, is_unsearched, unsearched, unsearched_among
from lclrp._study.sweep import Scenario
from lclrp_instances.design import Design
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan
from lclrp_verify.days import over_days
from lclrp_verify.verdict import Verdict


def checked_plan(
    instance: Instance, plan: Plan, verdict: Verdict, baseline: Verdict | None = None
) -> CheckedPlan:
    """For a plan that `verdict` finds valid."""
    plan, reading = without_stale_bound(instance, plan), reading_of(instance, verdict)
    return CheckedPlan(instance, plan, verdict, _origin(plan), reading, baseline)


def checked_design(days: Sequence[Instance], design: Design) -> CheckedDesign:
    given, days = days, days_of(days, design)
    verdicts = require_valid_design(days, design)
    figures = over_days(days, verdicts)
    return CheckedDesign(
        days=days,
        result=as_it_stands(days, design, figures),
        verdicts=verdicts,
        figures=figures,
        origin=_origin(design),
        reading=reading_of_days(given, design.days),
    )


def checked_front(instance: Instance, front: Front) -> CheckedFront:
    verdicts, free = require_valid_front(instance, front), at_carbon_price(instance, 0.0)
    pairs = [(verdict.cost, verdict.co2) for verdict in verdicts]
    shown, on_hull = without_stale_claims(free, front), supported(pairs)
    points = [
        CheckedPoint(
            verdict=verdict,
            cost_per_tonne=cost_per_tonne(pairs[index - 1], pairs[index]) if index else None,
            supported=index in on_hull,
            lower_bound=bound_at(shown, verdict.co2),
        )
        for index, verdict in enumerate(verdicts)
    ]
    price, reading = instance.objective.carbon_price, reading_of(instance, verdicts[0])
    return CheckedFront(free, shown, points, price, _origin(front), reading)


def checked_sweep(instance: Instance, scenarios: Sequence[Scenario]) -> CheckedSweep:
    checked = [
        CheckedScenario(
            instance=scenario.instance,
            demand=scenario.demand,
            verdict=require_valid(scenario.instance, scenario.plan) if scenario.plan else None,
            failure=scenario.failure,
            operating_cost=scenario.operating_cost,
            on_frontier=scenario.on_frontier,
            cost_per_tonne=scenario.cost_per_tonne,
        )
        for scenario in scenarios
    ]
    shortfalls = []
    if count := sum(is_unsearched(scenario.plan) for scenario in scenarios):
        shortfalls.append(f"But {unsearched_among(count, 'scenarios')}.")
    runs = [scenario.plan.run for scenario in scenarios if scenario.plan and scenario.plan.run]
    if any(run.interrupted or LOST_WORKER in run.settings for run in runs):
        shortfalls.append("The sweep was cut short, so its plans may be far from the best.")
    return CheckedSweep(instance, checked, reading_of(instance), shortfalls)


def _origin(result: Plan | Design | Front) -> Origin:
    return Origin(
        stated=is_stated(result),
        users_model=isinstance(result, Plan) and result.bound_method == USERS_MODEL,
        unsearched=unsearched(result),
        lost_worker=result.run is not None and LOST_WORKER in result.run.settings,
        adopted=result.run is not None and ADOPTED in result.run.settings,
    )
