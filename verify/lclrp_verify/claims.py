"""What a plan says of itself, held against what its routes give."""

from collections.abc import Iterator

from lclrp_instances.instance import TOLERANCE
from lclrp_instances.plan import OPTIMAL_GAP, Plan
from lclrp_verify.verdict import Verdict, Violation


def false_claims(plan: Plan, actual: Verdict) -> Iterator[Violation]:
    figures = [
        ("1", "cost", plan.cost, actual.cost),
        ("2", "litres", plan.litres, actual.litres),
        ("2", "kwh", plan.kwh, actual.kwh),
        ("2", "co2", plan.co2, actual.co2),
        ("1", "distance", plan.distance, actual.distance),
    ]
    # Iterating over it would pass over a claim that carriers cost nothing.
    for term, claimed in vars(plan.breakdown).items() if plan.breakdown else ():
        figures.append(("1", f"breakdown.{term}", claimed, getattr(actual.breakdown, term)))
    for constraint, name, claimed, true in figures:
        if claimed is not None and not agrees(claimed, true):
            message = f"claims {claimed:.12g}, but the routes give {true:.12g}"
            yield Violation(constraint, name, message, abs(claimed - true))
    if plan.open_depots is not None:
        for name in sorted(set(plan.open_depots) - set(actual.open_depots)):
            yield Violation("9", f"depot '{name}'", "is listed as open but serves nobody", 1)
        for name in sorted(set(actual.open_depots) - set(plan.open_depots)):
            yield Violation("10", f"depot '{name}'", "is in use but not listed as open", 1)
    yield from _misplaced_times(plan, actual)
    yield from _false_bound_claims(plan, actual.cost)
    for proof in plan.depot_proofs or ():
        if proof.decision == ("closed" if proof.depot in actual.open_depots else "open"):
            message = f"is said to be proved {proof.decision}, but the plan itself has it otherwise"
            yield Violation("depot_proofs", f"depot '{proof.depot}'", message, 1)


def _misplaced_times(plan: Plan, actual: Verdict) -> Iterator[Violation]:
    """The times themselves are checked route by route, in `timetables`."""
    if plan.schedule is None:
        return
    if len(plan.schedule) != len(plan.routes):
        message = f"has times for {len(plan.schedule)} routes, but there are {len(plan.routes)}"
        yield Violation("schedule", "schedule", message, 1)
    elif any(route.legs and not route.stops for route in actual.routes):
        yield Violation("schedule", "schedule", "is given, but the instance has no travel times", 1)


def _false_bound_claims(plan: Plan, cost: float) -> Iterator[Violation]:
    """A bound cannot be checked from routes, but it must not contradict them."""
    bound = plan.lower_bound
    if bound is not None and bound > cost and not agrees(bound, cost):
        message = f"{bound:.12g} is above the plan's own cost of {cost:.12g}"
        yield Violation("lower_bound", "lower_bound", message, bound - cost)
    if plan.gap is not None and (bound is None or plan.gap * cost < cost - bound - 1e-4 * cost):
        message = f"claims {plan.gap:.6g}, which its lower bound does not support"
        yield Violation("gap", "gap", message, cost - (bound or 0.0))
    proved = bound is not None and (agrees(bound, cost) or cost - bound <= OPTIMAL_GAP * cost)
    if plan.status == "optimal" and not proved:
        message = "is 'optimal' without a lower bound that reaches the cost"
        yield Violation("status", "status", message, cost - (bound or 0.0))


def agrees(claimed: float, true: float) -> bool:
    """Equal within the tolerance, or as `true` rounded to two or more decimals."""
    slack = TOLERANCE * abs(true) + 1e-12
    return any(abs(claimed - round(true, places)) <= slack for places in range(2, 17))
