"""Checking plans, and the one gate through which a plan leaves the product."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from lclrp._checking.bounds import with_checked_bound
from lclrp._checking.depot_proofs import depot_proofs
from lclrp_instances.arrays import Floats, plan_with, to_arrays
from lclrp_instances.codes import Ignored
from lclrp_instances.digest import digest_of
from lclrp_instances.errors import InputError, InvalidPlanError, listing
from lclrp_instances.instance import Instance, has_travel_times
from lclrp_instances.notes import warn
from lclrp_instances.plan import OPTIMAL_GAP, Plan, Route, RouteTimes, Run
from lclrp_verify.check import check
from lclrp_verify.verdict import RouteFigures, Verdict, Violation


def expect(value: object, kind: type[Instance] | type[Plan]) -> None:
    if not isinstance(value, kind):
        reader = "lclrp.read" if kind is Instance else "lclrp.read_plan"
        raise InputError(
            f"expected lclrp.{kind.__name__}, not {type(value).__name__}; {reader} opens a file"
        )


def verify(
    instance: Instance, plan: Plan, *, mip: bool = False, proof: str | Path | None = None
) -> Verdict:
    """Recompute a plan from its routes and list every violation.

    The verifier shares no cost code with the solvers. Figures that the plan claims are checked too.

    Args:
        instance: The problem.
        plan: The plan to check, from any source.
        mip: Also evaluate every constraint of the Pyomo model, and add what that finds.
        proof: A file that `solve` or `certify` wrote. It is checked against the instance alone,
            which gives the verdict's `checked_bound`. A step that fails is a violation, and so is a
            plan's `lower_bound` that the file does not reach.

    Returns:
        The violations and the recomputed figures. An invalid plan raises no error.

    Raises:
        InputError: An argument is not an instance or a plan, the proof cannot be read, or with
            `mip`, the model would be too large.
    """
    expect(instance, Instance)
    expect(plan, Plan)
    verdict = check(instance, plan)
    if proof is not None:
        verdict = with_checked_bound(instance, plan, verdict, Path(proof))
    if not mip:
        return verdict
    return replace(
        verdict, violations=(*verdict.violations, *_model_faults(instance, plan, verdict))
    )


def _model_faults(instance: Instance, plan: Plan, verdict: Verdict) -> list[Violation]:
    from lclrp_mip.three_index.audit import accounts_for, audit
    from lclrp_mip.three_index.model import build

    if idle := plan.idle_depots:
        depots = [d.replace(status="open") if d.id in idle else d for d in instance.depots]
        instance = instance.replace(depots=depots)
    faults, cost = audit(build(to_arrays(instance)), plan)
    if verdict.valid and not faults and not accounts_for(instance, cost, verdict.cost):
        message = f"is {cost:.12g}, but the verifier's cost is {verdict.cost:.12g}"
        faults.append(Violation("1", "eq01_cost", message, abs(cost - verdict.cost)))
    return [replace(fault, subject=f"model {fault.subject}") for fault in faults]


def require_valid(instance: Instance, plan: Plan, role: str = "the plan") -> Verdict:
    verdict = verify(instance, plan)
    if not verdict.valid:
        raise InvalidPlanError(f"{role} is invalid: {listing([*map(str, verdict.violations)])}")
    return verdict


def without_stale_bound(instance: Instance, plan: Plan) -> Plan:
    """A bound that was proved with a depot closed, say, does not hold with it open."""
    if plan.bound_instance is None or plan.bound_instance == digest_of(instance):
        return plan
    message = "the plan's lower bound is for other data or other forced depots; left out"
    warn(Ignored.STALE_BOUND, message)
    run = plan.run and without_costs(plan.run)
    return finished(instance, plan.routes, run, idle=plan.idle_depots, schedule=plan.schedule)


def without_costs(run: Run) -> Run:
    """For routes that move to another instance, where the costs that the search saw do not hold."""
    unknown = dict.fromkeys(["runner_up_cost", "last_tonne_cost", "cheaper_cost", "cheaper_co2"])
    return run.replace(trace=(), costs=(), runner_up_depots=(), **unknown)


def _times(route: RouteFigures) -> RouteTimes:
    return RouteTimes.parse({name: getattr(route, name) for name in RouteTimes.model_fields})


def finished(
    instance: Instance,
    routes: Sequence[Route],
    run: Run | None = None,
    bound: tuple[float, str] | None = None,
    depot_bounds: Floats | None = None,
    idle: tuple[str, ...] | None = None,
    schedule: tuple[RouteTimes, ...] | None = None,
) -> Plan:
    """A verified plan with the verifier's own figures, and the bound and its method if any."""
    plan = plan_with(instance, routes, idle_depots=idle, schedule=schedule)
    verdict = require_valid(instance, plan, "the solver's plan")
    lower_bound = gap = None
    if bound is not None:
        # Only rounding can put it above: `run_exact` drops a bound that a plan contradicts.
        lower_bound = min(bound[0], verdict.cost)
        gap = (verdict.cost - lower_bound) / verdict.cost if verdict.cost else 0.0
    proofs = None if depot_bounds is None else depot_proofs(instance, verdict, depot_bounds)
    return Plan(
        status="optimal" if gap is not None and gap <= OPTIMAL_GAP else "feasible",
        lower_bound=lower_bound,
        gap=gap,
        bound_method=bound[1] if bound else None,
        bound_instance=digest_of(instance) if bound else None,
        depot_proofs=proofs,
        idle_depots=idle,
        routes=plan.routes,
        by_carrier=plan.by_carrier,
        run=run,
        **_figures(instance, verdict),
    )


def finished_day(
    day: Instance,
    routes: Sequence[Route],
    idle: tuple[str, ...] | None,
    role: str = "the solver's plan",
) -> tuple[Plan, Verdict]:
    """The same for one day of a design, with the verdict that it is made from."""
    verdict = require_valid(day, plan_with(day, routes, idle_depots=idle), role)
    figures = _figures(day, verdict)
    return plan_with(day, routes, status="feasible", idle_depots=idle, **figures), verdict


def _figures(instance: Instance, verdict: Verdict) -> dict[str, Any]:
    names = "cost", "open_depots", "breakdown", "distance", "litres", "kwh", "co2"
    return {
        "instance": instance.name,
        **{name: getattr(verdict, name) for name in names},
        "schedule": tuple(map(_times, verdict.routes)) if has_travel_times(instance) else None,
    }
