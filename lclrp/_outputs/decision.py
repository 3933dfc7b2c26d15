"""The decision in three sentences: which sites, what they cost and save, and how sure that is."""

from collections.abc import Sequence

from lclrp._outputs.horizon import Horizon
from lclrp._outputs.proofs import are_all_proved
from lclrp._outputs.text import counted, in_words, rounded_up
from lclrp_instances.design import Design
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan
from lclrp_verify.verdict import Verdict


def plan_decision(
    instance: Instance, plan: Plan, verdict: Verdict, today: Verdict | None
) -> list[str]:
    horizon = Horizon(instance)
    money = _cost(horizon, verdict.cost, verdict.co2)
    if horizon.is_yearly:
        period = (instance.units and instance.units.period) or "day"
        money = f"If every {period} is like this one, it {money}"
    else:
        money = f"It {money}"
    if today is not None:
        money += _saving(horizon, verdict.cost, verdict.co2, today.cost, today.co2)
    rival = plan.run and plan.run.runner_up_cost
    lead = rival / verdict.cost - 1 if rival and verdict.cost else None
    interrupted = bool(plan.run and plan.run.interrupted)
    return [
        _sites(instance, verdict.open_depots, None if today is None else today.open_depots),
        f"{money}.",
        _certainty(instance, "plan", "", plan, lead, 0.0, interrupted),
    ]


def design_decision(instance: Instance, design: Design) -> list[str]:
    """`instance` is any of the days."""
    horizon, today = Horizon(instance), design.today
    money = f"It {_cost(horizon, design.cost, design.co2)}"
    if today and today.cost is not None and today.co2 is not None:
        money += _saving(horizon, design.cost, design.co2, today.cost, today.co2)
    rival = design.alternatives[0].cost if design.alternatives else None
    lead = rival / design.cost - 1 if rival and design.cost else None
    days = "this one day" if len(design.days) == 1 else f"these {len(design.days):,} days"
    return [
        _sites(instance, design.open_depots, today.open_depots if today else None),
        f"{money}.",
        _certainty(
            instance,
            "network",
            f" for {days}",
            design,
            lead,
            design.margin or 0.0,
            design.run.interrupted,
        ),
    ]


def _sites(instance: Instance, chosen: Sequence[str], today: Sequence[str] | None) -> str:
    if not chosen:
        return "No depot is needed."
    given = _given(instance).removesuffix(",")
    if today is None:
        sites = counted(len(instance.depots), "site")
        return f"Use {len(chosen):,} of {sites}{given}: {in_words(chosen)}."
    groups = {
        "keep": [name for name in chosen if name in today],
        "open": [name for name in chosen if name not in today],
        "close": [name for name in today if name not in chosen],
    }
    steps = "; ".join(f"{verb} {in_words(names)}" for verb, names in groups.items() if names)
    return f"Use {counted(len(chosen), 'depot')}{given}: {steps}."


def _cost(horizon: Horizon, cost: float, co2: float) -> str:
    emits = f" and emits {horizon.emissions(co2)} of CO2" * bool(co2)
    return f"costs {horizon.money(cost)}{emits} a {horizon.period}"


def _saving(horizon: Horizon, cost: float, co2: float, cost_today: float, co2_today: float) -> str:
    def against(new: float, old: float, amount: str) -> str:
        share = f" ({abs(old - new) / old:.1%})" if old else ""
        return f"{amount}{share} {'more' if new > old else 'less'}"

    parts = [against(cost, cost_today, horizon.money(abs(cost_today - cost)))]
    if co2 or co2_today:
        parts.append(against(co2, co2_today, horizon.emissions(abs(co2_today - co2))))
    return f", which is {' and '.join(parts)} than today"


def _given(instance: Instance) -> str:
    """A proof covers only the networks that the user allows."""
    rules = [
        f"{in_words(names)} {rule}"
        for status, rule in (("open", "kept open"), ("closed", "ruled out"))
        if (names := [depot.id for depot in instance.depots if depot.status == status])
    ]
    return f", with {' and '.join(rules)}," if rules else ""


def _certainty(
    instance: Instance,
    noun: str,
    scope: str,
    result: Plan | Design,
    lead: float | None,
    margin: float,
    cut: bool,
) -> str:
    checked = f"Every route{scope} has been checked"
    given = _given(instance)
    if result.status == "optimal":
        return f"{checked}, and it is proved that{given} no {noun} costs less."
    parts = [checked + ", but the search was interrupted" * cut]
    if isinstance(result, Plan) and are_all_proved(result.depot_proofs):
        parts.append(f"it is sure that{given} using any other set of sites costs more")
    elif lead is not None:
        close = ", which is too close to call" * (lead <= margin)
        parts.append(f"the best other choice of sites found costs {max(lead, 0):.1%} more{close}")
    elif isinstance(result, Design) and result.site_changes and not result.ruled_out:
        parts.append("there was no time to compare any other choice of sites")
    if result.gap is None:
        parts.append(f"it is not proved that no {noun} costs less")
    else:
        most = rounded_up(result.gap)
        parts.append(f"it is proved that{given} no {noun} is more than {most} cheaper")
    return "; ".join(parts) + "."
