"""A plan's cap on CO2 and a design's target, in sentences: how much is used, and at what cost."""

import math

from lclrp._outputs.checked import CheckedDesign, CheckedPlan
from lclrp._outputs.horizon import Horizon, whole
from lclrp._outputs.money import Money
from lclrp._outputs.table import Rows
from lclrp._units import Shown
from lclrp._words import amount, figure, sentences
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Run
from lclrp_verify.tolerance import exceeds
from lclrp_verify.verdict import Verdict

_NONE_CHEAPER = "No cheaper {} was found above the {}, so the last tonne has no figure."
_NO_PROOF = "That is from the {}s found, and is no proof."


def cap_use(instance: Instance, verdict: Verdict) -> str:
    if (cap := instance.rules.max_co2) is None:
        return ""
    return f"CO2 is capped at {mass(instance, cap)}, and the plan uses {_used(verdict.co2, cap)}."


def mass(instance: Instance, kg: float) -> str:
    """Of one plan, such as `480 kg a day`."""
    shown = Shown(instance)
    return f"{amount(shown.co2(kg))} {shown.co2_unit} a {shown.period or 'day'}"


def _used(co2: float, cap: float) -> str:
    """Rounded down, so that only a cap that is used up shows as 100%."""
    return f"{math.floor(1000 * co2 / cap + 1e-6) / 10:g}% of that" if cap else "none"


def last_tonne(checked: CheckedPlan) -> str:
    instance, run, verdict = checked.instance, checked.result.run, checked.verdict
    if instance.rules.max_co2 is None or run is None:
        return ""
    if (cheaper := _with_a_cheaper_plan(checked)) is None:
        # A file does not say which cap its run had, and `certify` does not look above the cap.
        looked = not checked.origin.stated and run.iterations and run.method != "certify"
        none = looked and run.last_tonne_cost is None
        return _NONE_CHEAPER.format("plan", "cap") if none else ""
    shown, saving = Shown(instance), verdict.cost - (cheaper.cheaper_cost or 0.0)
    more = shown.co2((cheaper.cheaper_co2 or 0.0) - verdict.co2)
    return sentences(
        f"{_tonne(checked, cheaper.last_tonne_cost or 0.0)}: a plan above the cap costs"
        f" {Horizon(instance).sign}{figure(saving)} less and emits {figure(more)} {shown.co2_unit}"
        f" more a {shown.period or 'day'}.",
        _NO_PROOF.format("plan"),
    )


def _with_a_cheaper_plan(checked: CheckedPlan) -> Run | None:
    """The plan may be shown under another cap than it was made for."""
    run, cap = checked.result.run, checked.instance.rules.max_co2
    if run is None or None in (run.last_tonne_cost, run.cheaper_cost, run.cheaper_co2):
        return None
    cheaper = (run.cheaper_cost or 0.0) < checked.verdict.cost
    return run if cheaper and exceeds(run.cheaper_co2 or 0.0, cap) else None


def _tonne(checked: CheckedPlan | CheckedDesign, cost: float) -> str:
    money = Money(checked.instance)
    price = f"{whole(cost)} in weighted cost"
    if not money.weighted:
        price = Horizon(checked.instance).once(cost) + " beyond its carbon charge" * money.charged
    stated = "The file states that the" if checked.origin.stated else "The"
    return f"{stated} last tonne avoided cost {price}"


def cap_rows(checked: CheckedPlan) -> Rows:
    """For a workbook's summary."""
    if (cap := checked.instance.rules.max_co2) is None:
        return []
    rows: Rows = [["max_co2", cap], ["max_co2_used", checked.verdict.co2 / cap if cap else None]]
    if run := _with_a_cheaper_plan(checked):
        rows += ([n, getattr(run, n)] for n in ("last_tonne_cost", "cheaper_cost", "cheaper_co2"))
    return rows + [["note", text] for text in [last_tonne(checked)] if text]


def design_target(checked: CheckedDesign) -> str:
    return sentences(_mean_target(checked), _daily_caps(checked))


def _mean_target(checked: CheckedDesign) -> str:
    design, horizon = checked.result, Horizon(checked.instance)
    if design.max_co2 is None:
        return ""
    most = f"at most {horizon.emissions(design.max_co2)}"
    today = design.today.co2 if design.today else None
    target = f"{most} of CO2 a {horizon.period}"
    if design.co2_cut is not None:
        base = "today, as it was when the design was made"
        if today is not None:
            base = f"today's {horizon.emissions(today)} a {horizon.period}"
        target = f"{100 * design.co2_cut:.4g}% less CO2 than {base}, which is {most}"
    elif today is not None:
        target += f", against {horizon.emissions(today)} today"
    used = _used(checked.figures.mean.co2, design.max_co2).replace("that", "what is allowed")
    said = [f"It meets the target of {target}, and uses {used}."]
    if design.last_tonne_cost is not None:
        said += [f"{_tonne(checked, design.last_tonne_cost)}.", _NO_PROOF.format("design")]
    elif not (checked.origin.adopted or checked.origin.stated):
        said.append(_NONE_CHEAPER.format("design", "target"))
    return sentences(*said)


def _daily_caps(checked: CheckedDesign) -> str:
    days = zip(checked.result.days, checked.days, checked.verdicts, strict=True)
    capped = [(n, v.co2, cap) for n, day, v in days if (cap := day.rules.max_co2) is not None]
    if not capped:
        return ""
    name, co2, cap = max(capped, key=lambda day: day[1] / day[2] if day[2] else 0.0)
    return (
        f"The input caps the CO2 of single days. The nearest to its cap is {name}, which may emit"
        f" {mass(checked.instance, cap)} and uses {_used(co2, cap)}."
    )
