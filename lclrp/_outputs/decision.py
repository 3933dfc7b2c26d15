"""The decision in paragraphs: which sites, any cap on CO2, what they cost, and how sure that is."""

from collections.abc import Sequence

from lclrp._outputs import proofs
from lclrp._outputs.business_case import BusinessCase
from lclrp._outputs.caps import cap_use, design_target, last_tonne
from lclrp._outputs.carriers import carrier_use, design_carrier_use
from lclrp._outputs.checked import Checked, CheckedDesign, CheckedPlan
from lclrp._outputs.comparison import Comparison, row_of
from lclrp._outputs.driving import fleet_use, lateness
from lclrp._outputs.horizon import Horizon
from lclrp._outputs.money import (
    ONE_OFF_COSTS,
    Money,
    against,
    apart_from_cash,
    only_in_a_design,
    straight_lines,
    uncounted_co2,
)
from lclrp._words import counted, in_words, rounded_up, sentences
from lclrp_instances.design import Design
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan


def plan_decision(checked: CheckedPlan) -> list[str]:
    instance, verdict, today = checked.instance, checked.verdict, checked.baseline
    rival = checked.result.run and checked.result.run.runner_up_cost
    lead = rival / verdict.cost - 1 if rival and verdict.cost else None
    sites = _sites(instance, verdict.open_depots, None if today is None else today.open_depots)
    served = fleet_use(instance, verdict), carrier_use(instance, verdict)
    adopted = "This is a point that was adopted from a front of cost and CO2."
    return [
        sentences(sites, *served, adopted if checked.origin.adopted else ""),
        _plan_cost(checked),
        *filter(None, [sentences(cap_use(instance, verdict), last_tonne(checked))]),
        *filter(None, [lateness([instance], [verdict])]),
        _certainty(checked, Money(instance), "", lead, 0.0),
    ]


def design_decision(checked: CheckedDesign) -> list[str]:
    design, compared = checked.result, Comparison(checked)
    sites = _sites(checked.instance, design.open_depots, compared.present or None)
    if compared.stays:
        depots = counted(len(design.open_depots), "depot").removeprefix("1 ")
        given = proofs.given(checked.instance).removesuffix(",")
        sites = f"Keep today's {depots}{given}: {in_words(design.open_depots)}."
    these = "this one day" if len(design.days) == 1 else f"these {len(design.days):,} days"
    rival = None if checked.origin.adopted else compared.rival
    lead = rival.cost / design.cost - 1 if rival and rival.cost and design.cost else None
    money, row = Money(*checked.days), row_of(rival) if rival else ""
    adoption = _adoption(compared) if checked.origin.adopted else ""
    sure = _certainty(checked, money, f" for {these}", lead, design.margin or 0.0, row)
    return [
        sentences(sites, design_carrier_use(checked), adoption),
        *filter(None, [design_target(checked)]),
        BusinessCase(checked).paragraph(),
        sure,
    ]


def _adoption(compared: Comparison) -> str:
    own, best = compared.own, compared.costed[0]
    text = f"This is row {own.row}, adopted from the design's tables"
    if best.row not in (None, own.row) and own.cost:
        stated = "is stated to cost" if compared.stated else "costs"
        text += f"; row {best.row} {stated} {1 - (best.cost or 0.0) / own.cost:.1%} less"
    return f"{text}."


def _sites(instance: Instance, chosen: Sequence[str], today: Sequence[str] | None) -> str:
    if not chosen:
        return f"No depot is needed: close {in_words(today)}." if today else "No depot is needed."
    given = proofs.given(instance).removesuffix(",")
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


def _plan_cost(checked: CheckedPlan) -> str:
    instance, own, today = checked.instance, checked.verdict, checked.baseline
    horizon, money = Horizon(instance), Money(instance)
    period = (instance.units and instance.units.period) or "day"
    text = f"If every {period} is like this one, it" if horizon.is_yearly else "It"
    text += f" costs {horizon.money(own.cash)}"
    if not money.is_cash:
        text += " in cash"
    if own.co2:
        text += f" and emits {horizon.emissions(own.co2)} of CO2"
    text += f" a {horizon.period}"
    if today is None:
        said = [apart_from_cash(horizon, money, own, None)]
    else:
        parts = [against(own.cash, today.cash, horizon.money)]
        if own.co2 or today.co2:
            parts.append(against(own.co2, today.co2, horizon.emissions))
        if parts[1:] and parts[1].endswith(" than"):
            parts[0] = parts[0].removesuffix(" than")
        text += f", which is {' and '.join(dict.fromkeys(parts))} today"
        said = [
            apart_from_cash(horizon, money, own, today.carbon_charge),
            "" if today.valid else "Today's figure is for routes that break limits.",
            f"{ONE_OFF_COSTS}." if set(today.open_depots) != set(own.open_depots) else "",
        ]
    verdicts = [own] if today is None else [own, today]
    left_out = only_in_a_design(instance), uncounted_co2(verdicts), straight_lines(instance)
    return sentences(f"{text}.", *said, *left_out)


def _certainty(
    checked: Checked, money: Money, days: str, lead: float | None, margin: float, row: str = ""
) -> str:
    result, origin, scope = checked.result, checked.origin, proofs.scope(checked)
    routes = f"Every route{days} has been checked against the limits in the input"
    noun = "plan" if isinstance(result, Plan) else "network"
    proved = f"{'' if origin.stated else 'it is proved '}that{proofs.given(checked.instance)}"
    claims, doubts = [], []
    if result.status == "optimal":
        claims.append(f"{proved} no {noun} costs less{scope}")
    else:
        if isinstance(result, Plan) and proofs.are_all_proved(result.depot_proofs):
            claims.append(
                f"{proved} using any other set of sites costs more{proofs.under_cap(checked)}"
            )
        elif lead is not None and not origin.unsearched:
            close = ", which is too close to call" if lead <= margin else ""
            rival = f"the best other choice of sites found{row}, with less search,"
            claim = f"{rival} costs {max(lead, 0):.1%} more{close}"
            claims.append(f"that {claim}" if origin.stated else claim)
        elif isinstance(result, Design) and result.site_changes and not result.ruled_out:
            doubts.append("no other choice of sites was costed on all days")
        if result.gap is not None:
            most = rounded_up(result.gap)
            claims.append(f"{proved} no {noun} is more than {most} cheaper{scope}")
        elif not origin.adopted:
            doubts.append(f"it is not proved that no {noun} costs less")
        if result.run and result.run.interrupted:
            routes += ", but the search was interrupted"
        elif origin.lost_worker:
            routes += ", but the search ended early, when a worker was lost"
    meaning = money.meaning if claims else ""
    if origin.stated and claims:
        file = f"the {proofs.noun(result)}'s file states {' and '.join(claims)}"
        claims = [f"{file}, but that was not checked"]
    return sentences(origin.unsearched, "; ".join([routes, *claims, *doubts]) + ".", meaning)
