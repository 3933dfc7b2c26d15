"""What was checked of a result, what is proved of it, and what its file only states, in words."""

from collections.abc import Iterator, Sequence

from lclrp._outputs.checked import Checked, CheckedPlan
from lclrp._outputs.driving import has_breaks
from lclrp._words import counted, figure, in_words, rounded_down, rounded_up
from lclrp_instances.design import Design
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance, has_travel_times
from lclrp_instances.plan import (
    AGREEMENT,
    BOUND_UNFINISHED,
    IN_REACH,
    OPTIMAL_GAP,
    DepotProof,
    Plan,
    Run,
)

_ORDER = ("open", "undecided", "closed")
# A share of the cost.
_WORTH_SAYING = 0.002


def what_was_checked(instance: Instance) -> str:
    """What `verified` means, and what it does not."""
    unchecked = "breaks and delays" if has_travel_times(instance) else "times of day and shifts"
    if has_breaks(instance):
        unchecked = "delays, and rest between one day and the next"
    return (
        "Every customer is served once, within the limits that were read from the input."
        f" Other limits were not checked, such as {unchecked}."
    )


def forced_depots(instance: Instance) -> list[str]:
    """What the solver did not choose, and so what a bound says nothing about."""
    return [
        f"Forced {status}, and not chosen by the solver: {', '.join(names)}"
        for status in ("open", "closed")
        if (names := [depot.id for depot in instance.depots if depot.status == status])
    ]


def given(instance: Instance) -> str:
    """A proof covers only the networks that the user allows."""
    rules = [
        f"{in_words(names)} {rule}"
        for status, rule in (("open", "kept open"), ("closed", "ruled out"))
        if (names := [depot.id for depot in instance.depots if depot.status == status])
    ]
    if most := instance.rules.max_depots:
        rules.append(f"at most {counted(most, 'depot')} allowed")
    return f", with {' and '.join(rules)}," if rules else ""


def noun(result: Plan | Design | Front) -> str:
    return type(result).__name__.lower()


def scope(checked: Checked) -> str:
    """A bound on a user's own model says nothing of the plans that it forbids."""
    among = " among the plans that the given model allows" * checked.origin.users_model
    return among + under_cap(checked)


def under_cap(checked: Checked) -> str:
    """Nor does a bound say anything of plans that emit more than is allowed."""
    days = [checked.instance] if isinstance(checked, CheckedPlan) else checked.days
    if isinstance(checked.result, Design) and checked.result.max_co2 is not None:
        return " under the CO2 target"
    return " under the cap on CO2" * any(day.rules.max_co2 is not None for day in days)


def quality(result: Plan | Design) -> str:
    if result.status == "optimal":
        return "optimal"
    if result.lower_bound is None or result.cost is None:
        return "no lower bound computed"
    if result.lower_bound <= 1e-6 * result.cost or result.lower_bound <= 0:
        return "of unknown distance from optimal"
    # Unlike the gap, this is a share of the optimum, which may be as low as the bound.
    return f"within {rounded_up(max(0.0, result.cost / result.lower_bound - 1))} of optimal"


def bound(result: Plan | Design) -> str:
    """That of an optimal result is its cost, to the one part in a million that `optimal` means."""
    if result.status == "optimal" and result.cost is not None:
        return figure(result.cost)
    return rounded_down(result.lower_bound or 0.0)


def bound_sentence(checked: Checked) -> str:
    result = checked.result
    if result.lower_bound is None:
        command = "certify" if isinstance(result, Plan) else "design --certify"
        return f"No lower bound was computed; lclrp {command} gives one."
    method = isinstance(result, Plan) and result.bound_method
    figures = bound(result) + (f", by {method}" if method else "")
    if not checked.origin.stated:
        return f"The {noun(result)} is {quality(result)}{scope(checked)}: lower bound {figures}."
    status = ", and the status 'optimal'" if result.status == "optimal" else ""
    return (
        f"The {noun(result)}'s file states a lower bound of {figures}{under_cap(checked)}{status}."
        " That cannot be told from the routes, and was not checked."
    )


def checked_bound_sentence(checked: CheckedPlan, lower_bound: float) -> str:
    """For a bound that was worked out from a proof's file, whatever the plan's file states."""
    cost = checked.verdict.cost
    status = "optimal" if cost - lower_bound <= OPTIMAL_GAP * cost else "feasible"
    plan = checked.result.replace(cost=cost, lower_bound=lower_bound, status=status)
    return (
        f"Checked lower bound{under_cap(checked)}: {bound(plan)}, worked out from the instance and"
        f" the proof alone. So the plan is {quality(plan)}{given(checked.instance).rstrip(',')}."
    )


def in_order(plan: Plan) -> list[DepotProof]:
    """The open depots first, and within each kind the closest calls."""
    proofs = plan.depot_proofs or ()
    return sorted(proofs, key=lambda proof: (_ORDER.index(proof.decision), proof.margin or 0.0))


def claim(proof: DepotProof) -> str:
    if proof.margin is None or proof.decision == "undecided":
        return "undecided"
    word = "without" if proof.decision == "open" else "that uses"
    return f"every plan {word} it costs at least {rounded_down(proof.margin)} more"


def are_all_proved(proofs: Sequence[DepotProof] | None) -> bool:
    return bool(proofs) and all(proof.margin is not None for proof in proofs or ())


def summary(checked: CheckedPlan) -> str:
    """Empty if nothing was asked about any depot."""
    if not (proofs := checked.result.depot_proofs):
        return ""
    if checked.origin.stated:
        return "What the plan's file states of each depot was not checked."
    if are_all_proved(proofs):
        return f"The choice of depots is proved{under_cap(checked)}."
    undecided = [proof.depot for proof in proofs if proof.margin is None]
    proved = f"{len(proofs) - len(undecided):,} of {len(proofs):,} depots{under_cap(checked)}"
    return f"The choice is proved for {proved}, and undecided for {in_words(undecided)}."


def relaxation(result: Plan | Design | Front) -> list[str]:
    """Sentences, if the proof was relaxed or cut short and that may have left a gap."""
    bounded = bool(result.bounds) if isinstance(result, Front) else result.lower_bound is not None
    if result.run is None or not bounded or result.status in ("optimal", "complete"):
        return []
    said = []
    if relaxed := result.run.settings.get("relaxed"):
        said.append(
            f"There were too many routes to list, so parts of the bound overlook limits: {relaxed}."
        )
    if fields := result.run.settings.get("relaxed_fields"):
        said.append(f"The bound holds, but may be lower for relaxing these fields: {fields}.")
    return said + (_cut_short(result, result.run) if isinstance(result, Plan) else [])


def _cut_short(plan: Plan, run: Run) -> list[str]:
    """What the gap owes to the length of the run, above 300 customers."""
    if run.settings.get(BOUND_UNFINISHED) is not True or not plan.cost:
        return []
    text, estimate = "The run ended before its bound was finished", run.settings.get(IN_REACH)
    if not isinstance(estimate, float):
        return [f"{text}, or routes had raised it. More time should close most of this gap."]
    owed = (min(estimate, plan.cost) - (plan.lower_bound or 0.0)) / plan.cost
    if owed < _WORTH_SAYING:
        return [f"{text}. More time is likely to raise it only a little."]
    points = f"about {100 * owed:.1f} points"
    return [f"{text}. By an unproved estimate, {points} of the gap are owed to that."]


def evidence(checked: CheckedPlan) -> list[str]:
    """What the search saw of other plans, in sentences. A proof of optimality makes them idle."""
    plan, origin, said = checked.result, checked.origin, []
    if plan.run is None or not plan.cost:
        return []
    if changes := plan.run.start_changes:
        said.append(f"The start plan was repaired: {counted(len(changes), 'change')}.")
    if origin.unsearched:
        said.append(origin.unsearched)
    elif plan.status != "optimal":
        said += _other_plans(plan.run, plan.cost)
    return ["The plan's file says this of its search:", *said] if origin.stated and said else said


def _other_plans(run: Run, cost: float) -> Iterator[str]:
    if len(run.costs) > 1:
        reached = [each for each in run.costs if each is not None]
        agreeing = sum(each <= (1 + AGREEMENT) * cost for each in reached)
        text = f"{agreeing} of {len(run.costs)} independent runs reached this cost"
        if agreeing < len(reached):
            text += f"; the worst was {max(reached) / cost - 1:.2%} above it"
        yield f"{text}. More time may help." if run.stopped_by == "ceiling" else f"{text}."
    elif run.stopped_by == "ceiling":
        yield "At this size the search makes a single run. More time may help."
    if run.runner_up_cost is not None:
        depots = ", ".join(run.runner_up_depots) or "none"
        yield (
            f"The best plan found with other depots ({depots}) costs"
            f" {max(run.runner_up_cost / cost - 1, 0.0):.2%} more."
        )
