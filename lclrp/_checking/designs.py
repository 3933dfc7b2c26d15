"""Checking a design against its days."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean

from lclrp._checking.verify import digest_of, expect, verify
from lclrp._outputs.text import counted
from lclrp_instances.days import aligned, day_names
from lclrp_instances.design import Design
from lclrp_instances.errors import InputError, InvalidPlanError, listing
from lclrp_instances.instance import Instance
from lclrp_instances.plan import OPTIMAL_GAP, Plan
from lclrp_verify.claims import agrees
from lclrp_verify.verdict import Verdict


def expect_days(days: object) -> list[Instance]:
    many = isinstance(days, Iterable) and not isinstance(days, Instance | str)
    listed: list[Instance] = [*days] if many else [days]  # type: ignore[misc, list-item]
    if not listed:
        raise InputError("days: give at least one")
    for day in listed:
        expect(day, Instance)
    return listed


def days_digest(days: Sequence[Instance]) -> str:
    return hashlib.sha256(" ".join(map(digest_of, days)).encode()).hexdigest()[:16]


def require_valid_design(days: Sequence[Instance], design: Design) -> list[Verdict]:
    """Each day's verdict. Other networks have no stored routes, so the digest stands for them."""
    if not len(days) == len(design.plans) == len(design.days):
        raise InvalidPlanError(
            f"the design has {counted(len(design.plans), 'plan')}, for {counted(len(days), 'day')}"
        )
    names = day_names(days)
    if names != [*design.days] and sorted(names) == sorted(design.days):
        raise InvalidPlanError(f"give the days in the design's order: {', '.join(design.days)}")
    days = aligned(days, design.days)
    verdicts = [verify(day, plan) for day, plan in zip(days, design.plans, strict=True)]
    faults = []
    for name, verdict in zip(design.days, verdicts, strict=True):
        faults += [f"{name}: {violation}" for violation in verdict.violations]
        if set(verdict.open_depots) != set(design.open_depots):
            faults.append(f"{name}: its plan pays for other depots than the design has")
    if faults := faults or [*_false_claims(design, verdicts)]:
        raise InvalidPlanError(f"the design is invalid: {listing(faults)}")
    if design.digest != days_digest(days):
        raise InvalidPlanError(
            "the design's plans are valid, but it was made for other data or other forced depots,"
            " so its bound and its alternatives may not hold; give the same input and options"
        )
    return verdicts


def _false_claims(design: Design, verdicts: Sequence[Verdict]) -> Iterable[str]:
    costs, emissions = [v.cost for v in verdicts], [v.co2 for v in verdicts]
    cost = fmean(costs)
    figures = {"cost": cost, "co2": fmean(emissions)}
    for name, true in (figures | {"worst_cost": max(costs), "worst_co2": max(emissions)}).items():
        if not agrees(claimed := getattr(design, name), true):
            yield f"{name}: claims {claimed:.12g}, but the plans give {true:.12g}"
    if design.vehicles != vehicles_needed(design.open_depots, design.plans):
        yield "vehicles: the plans need others"
    bound = design.lower_bound
    if bound is not None and bound > cost and not agrees(bound, cost):
        yield f"lower_bound: {bound:.12g} is above the design's own cost"
    claimed_gap = OPTIMAL_GAP if design.status == "optimal" else design.gap
    if claimed_gap is not None and (bound is None or cost - bound > (claimed_gap + 1e-9) * cost):
        yield "its status or its gap is not supported by its lower bound"


def vehicles_needed(depots: Sequence[str], plans: Sequence[Plan]) -> dict[str, dict[str, int]]:
    """By depot and type, the most routes on any one day."""
    most: Counter[tuple[str, str]] = Counter()
    for plan in plans:
        most |= Counter((route.depot, route.vehicle_type) for route in plan.routes)
    return {
        name: {kind: count for (depot, kind), count in sorted(most.items()) if depot == name}
        for name in depots
    }
