"""A front in sentences and tables for people, the same in the terminal and on its page."""

from lclrp._outputs import proofs
from lclrp._outputs.caps import mass
from lclrp._outputs.carriers import has_carriers
from lclrp._outputs.checked import CheckedFront
from lclrp._outputs.emissions import source_table
from lclrp._outputs.horizon import Horizon, whole
from lclrp._outputs.money import Money, only_in_a_design, uncounted_co2
from lclrp._outputs.table import Table
from lclrp._outputs.trade_offs import cheapest_at, option_of, steps
from lclrp._units import Shown, headed
from lclrp._words import figure, rounded_down, rounded_up, sentences
from lclrp_instances.plan import OPTIMAL_GAP

# With more vehicle types than this, a point has only their number.
_MOST_TYPES = 6


def front_decision(checked: CheckedFront) -> list[str]:
    instance, verdicts = checked.instance, [point.verdict for point in checked.points]
    asides = sentences(
        _cap(checked),
        _own_price(checked),
        Money(instance).meaning,
        only_in_a_design(instance),
        uncounted_co2(verdicts),
    )
    return [*filter(None, [_range(checked), asides, what_is_proved(checked)])]


def _range(checked: CheckedFront) -> str:
    instance, first, last = checked.instance, checked.points[0].verdict, checked.points[-1].verdict
    sign = "" if Money(instance).weighted else Horizon(instance).sign
    cheapest = f"costs {sign}{figure(first.cost)} and emits {mass(instance, first.co2)}"
    if len(checked.points) == 1:
        return f"There is one point, so no trade-off is shown: its plan {cheapest}."
    dearer = f"{last.cost / first.cost - 1:.1%}" if first.cost else sign + figure(last.cost)
    return (
        f"{len(checked.points):,} plans trade cost against CO2. The cheapest {cheapest}. The"
        f" cleanest emits {1 - last.co2 / first.co2:.1%} less, and costs {dearer} more."
    )


def _cap(checked: CheckedFront) -> str:
    cap = checked.instance.rules.max_co2
    return "" if cap is None else f"CO2 is capped at {mass(checked.instance, cap)}."


def _own_price(checked: CheckedFront) -> str:
    if not (price := checked.carbon_price):
        return ""
    options = [option_of(point.verdict, point.verdict.cost) for point in checked.points]
    best = f"; with it, point {cheapest_at(price, options) + 1} would cost least" * (
        len(options) > 1
    )
    return f"Costs leave out the input's carbon price of {price:g} a kg{best}."


def what_is_proved(checked: CheckedFront) -> str:
    front, origin, claims = checked.result, checked.origin, _claims(checked)
    text = "Nothing is proved: better points may exist; --certify looks for a proof."
    if front.run and front.run.settings.get("certify"):
        text = "Nothing is proved: better points may exist."
    if claims:
        that = f"that{proofs.given(checked.instance)} {', and that '.join(claims)}"
        text = f"It is proved {that}."
        if origin.stated:
            text = f"The front's file states {that}, but that was not checked."
        if front.status != "complete" and not front.tolerance:
            text += " Points may be missing."
    thinned = (
        f"It is thinned to {100 * front.tolerance:.4g}%: each point that was left out has a cleaner"
        " one here that costs at most so much more."
    )
    return sentences(
        origin.unsearched,
        "The run was interrupted." if front.run and front.run.interrupted else "",
        text,
        *proofs.relaxation(front),
        thinned if front.tolerance else "",
    )


def _claims(checked: CheckedFront) -> list[str]:
    front, count, claims = checked.result, len(checked.points), []
    if front.status == "complete":
        under = " under the cap" * (checked.instance.rules.max_co2 is not None)
        return [f"the front is complete: no efficient pair of cost and CO2 is missing{under}"]
    above = [
        point.verdict.cost / bound - 1
        for point in checked.points
        if (bound := point.lower_bound or 0.0) > OPTIMAL_GAP * point.verdict.cost
    ]
    if above:
        # A bound under one cap holds under all tighter ones, so only the first points can lack one.
        which = "each point" + f" from {count - len(above) + 1} on" * (len(above) < count)
        claim = f"costs at most {rounded_up(max(above))} more than any plan that emits no more"
        # The gap of an optimum is a share of the cost, and this is one of the bound.
        if max(above) <= OPTIMAL_GAP / (1 - OPTIMAL_GAP):
            claim = "is the cheapest plan that emits no more"
        claims.append(f"{which} {claim}")
    if front.least_co2:
        shown = Shown(checked.instance)
        least = rounded_down(shown.co2(front.least_co2))
        claims.append(f"no plan emits less than {least} {shown.co2_unit}")
    return claims


def point_table(checked: CheckedFront) -> Table:
    instance, points, rows = checked.instance, checked.points, []
    shown, weighted = Shown(instance), Money(instance).weighted
    used = {kind.id for point in points for kind in point.verdict.vehicle_types if kind.routes}
    types = [kind.id for kind in instance.vehicle_types if kind.id in used]
    by_type = 1 < len(types) <= _MOST_TYPES
    options = [option_of(point.verdict, point.verdict.cost) for point in points]
    chosen = cheapest_at(checked.carbon_price, options) if len(points) > 1 else None
    for number, (point, step) in enumerate(zip(points, steps(options), strict=True), start=1):
        verdict = point.verdict
        fleet = "+".join(str(kind.vehicles) for kind in verdict.vehicle_types if kind.id in used)
        rows.append(
            [
                str(number),
                figure(verdict.cost),
                figure(shown.co2(verdict.co2)),
                "-" if point.cost_per_tonne is None else whole(point.cost_per_tonne),
                "Chosen: " * (number - 1 == chosen) + step,
                fleet if by_type else str(verdict.vehicles),
                f"{len(verdict.by_carrier):,}",
                "yes" if point.supported else "no",
            ]
        )
    headings = ["Point", "Weighted cost" if weighted else headed("Cost", shown.money)]
    headings.append(headed("CO2", shown.co2_unit))
    headings.append(headed("Each tonne avoided", None if weighted else shown.currency))
    headings += ["Depots, and what changes", "Vehicles", "By carrier", "Reached by a price"]
    note = sentences(
        "Each tonne avoided is against the point above. A point is reached by a price if, at some"
        " price of carbon, no other point here is cheaper; the rest need a cap."
        * (len(points) > 1),
        f"Vehicles are {' + '.join(types)}." if by_type else "",
        "'lclrp adopt' gives any point as a plan.",
    )
    lead = (
        "Each point is cleaner and dearer than the one above. The chosen one is the cheapest at"
        f" the input's own carbon price, {checked.carbon_price:g} a kg."
    )
    table = Table("The front", headings, rows, ">>>><>>>", note, lead * (len(points) > 1), chosen)
    return table if has_carriers(instance) else table.without("By carrier")


def sources(checked: CheckedFront) -> Table:
    """Of its two ends."""
    ends = {str(number): checked.points[number - 1].verdict for number in (1, len(checked.points))}
    return source_table(checked.instance, "Point", ends)
