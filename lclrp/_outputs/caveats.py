"""What to know before signing a design: room to grow, delays, territories, and what is left out."""

import math

from lclrp._cash import running_saving
from lclrp._outputs.checked import CheckedDesign
from lclrp._outputs.comparison import Comparison, row_of
from lclrp._outputs.driving import lateness
from lclrp._outputs.horizon import Horizon
from lclrp._outputs.money import straight_lines, uncounted_co2
from lclrp._words import counted, in_words, sentences
from lclrp_instances.design import GrowthLimit
from lclrp_verify.serving import depots_by_customer


def caveats(checked: CheckedDesign) -> list[str]:
    """A paragraph for each that has something to say."""
    compared = Comparison(checked)
    paragraphs = (
        _growth(checked),
        lateness(checked.days, checked.verdicts),
        _territories(checked, compared),
        sentences(_horizon(checked, compared), _today(compared), _keep(checked, compared)),
        sentences(_left_out(checked, compared), uncounted_co2(checked.verdicts)),
        straight_lines(checked.instance),
        _no_frontier(checked),
    )
    return [*filter(None, paragraphs)]


def _growth(checked: CheckedDesign) -> str:
    free, owned = checked.result.growth, checked.result.growth_with_fleet
    said = []
    if free:
        said.append(f"If vehicles may be added, {_limit(checked, free)}.")
    if owned and owned == free:
        said.append("The same holds with no more vehicles owned.")
    elif owned:
        said.append(f"With no more vehicles owned, {_limit(checked, owned)}.")
    stated = ", as the design's file states it" if checked.origin.stated else ""
    text = sentences(*said)
    if not text:
        return "Room to grow was not measured."
    apart = ", the CO2 target apart" * (checked.result.max_co2 is not None)
    return f"Room to grow{apart}{stated}: {text[0].lower()}{text[1:]}"


def _limit(checked: CheckedDesign, limit: GrowthLimit) -> str:
    """Growth that holds is rounded down, and growth that fails up, so that both stay true."""
    days = "every day"
    if limit.days_checked < len(checked.days):
        days = "the busiest " + counted(limit.days_checked, "day").removeprefix("1 ")
    holds = math.floor(limit.holds * 1000 + 1e-6) / 10
    text = f"plans were found for {days} with all orders {holds:g}% larger"
    if not holds:
        text = "no room to grow was found"
    if limit.fails is None:
        return f"{text}, and no more was tried"
    day, fails = limit.failed_day or "some day", math.ceil(limit.fails * 1000 - 1e-6) / 10
    if not limit.proved:
        return f"{text}; at {fails:g}% on {day}, {limit.reason or 'no plan was found'}"
    proof = "" if checked.origin.stated else "it is proved that "
    reason = f": {limit.reason}" if limit.reason else ""
    return f"{text}; at {fails:g}%, {proof}{day} has no plan{reason}"


def _territories(checked: CheckedDesign, compared: Comparison) -> str:
    if len(checked.days) < 2 or len(checked.result.open_depots) < 2:
        return ""
    depots = depots_by_customer(checked.figures)
    if not (moving := sum(len(own) > 1 for own in depots.values())):
        return "Each customer is served from one depot on all days."
    text = f"{moving:,} of {counted(len(depots), 'customer')} {'is' if moving == 1 else 'are'}"
    text += " served from more than one depot over the days."
    if (fixed := checked.result.with_territories) is None:
        return text
    if (extra := running_saving(compared.own, fixed)) is None:
        return f"{text} Fixed territories have no figure: {compared.failure(fixed)}."
    horizon = Horizon(checked.instance)
    cost = f"{horizon.money(abs(extra))} a {horizon.period} {'more' if extra >= 0 else 'less'}"
    return f"{text} The best fixed territories found{row_of(fixed)} cost {cost}."


def _horizon(checked: CheckedDesign, compared: Comparison) -> str:
    days = checked.instance.objective.horizon_days
    if not compared.has_one_offs or days is None:
        return ""
    return (
        f"The horizon counts {Horizon(checked.instance).span(days)} of savings, after any"
        " discounting. Payback is not discounted."
    )


def _today(compared: Comparison) -> str:
    if compared.today is None or compared.today.cost is None:
        return ""
    if not compared.homes_known:
        return "No customer names its present depot, so today has the best routes found for it."
    broken = ", and they break limits" if compared.today.reason else ""
    return f"Today is costed on routes from a shorter search, not on those really driven{broken}."


def _keep(checked: CheckedDesign, compared: Comparison) -> str:
    keep = compared.rerouted
    if compared.stays or checked.origin.adopted or keep is None or keep.cost is None:
        return ""
    return "Today's depots got less search than the chosen, so moving may save less than shown."


def _no_frontier(checked: CheckedDesign) -> str:
    design = checked.result
    if len(design.frontier) > 1 or not design.co2 or design.max_co2 is not None:
        return ""
    return (
        "For what a tonne of CO2 costs to avoid, design at more prices of a kg, as with"
        " --carbon-price 0,0.5,2, or to a target, as with --cut-co2 30% or --max-co2."
    )


def _left_out(checked: CheckedDesign, compared: Comparison) -> str:
    day, present = checked.instance, compared.present
    new = [depot for depot in day.depots if depot.id not in present]
    old = [depot for depot in day.depots if depot.id in present]
    acts = ["opening"] if new and not any(depot.opening_cost for depot in new) else []
    acts += ["closing"] if old and not any(depot.closing_cost for depot in old) else []
    trunk = any(depot.trunk_cost for depot in day.depots)
    lacking = {
        "standing costs (a vehicle is paid for only on the days that it drives)": not any(
            vehicle.standing_cost for vehicle in day.vehicle_types
        ),
        f"one-off costs of {' or '.join(acts)} depots": bool(acts),
        "trunk costs": not trunk,
        "the CO2 of trunk haulage": trunk and not any(depot.trunk_co2 for depot in day.depots),
        "today's depots (so no saving is shown)": not present,
        "the working days in a year (so figures are for a day)": not Horizon(day).is_yearly,
    }
    names = [name for name, lacks in lacking.items() if lacks]
    return f"Left out, for want of input: {in_words(names)}." if names else ""
