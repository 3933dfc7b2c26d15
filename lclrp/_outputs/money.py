"""A cost as cash, and apart from it what else the objective counts."""

import math
from collections.abc import Callable, Iterable, Sequence

from lclrp._cash import is_weighted
from lclrp._outputs.driving import has_trips
from lclrp._outputs.horizon import Horizon, rough
from lclrp._outputs.table import Table
from lclrp._outputs.times import TimeFormat
from lclrp._units import Shown, headed
from lclrp._words import amount, counted, figure, in_words, sentences
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Breakdown
from lclrp_verify.days import DayFigures, DaysFigures
from lclrp_verify.verdict import Emission, Verdict

ONE_OFF_COSTS = "One-off costs of opening and closing depots are left out"


class Money:
    """A charge for carbon may be paid to nobody, and a weighted cost is not money at all."""

    def __init__(self, *days: Instance) -> None:
        self.weighted = any(map(is_weighted, days))
        self.charged = any(day.objective.carbon_price for day in days)
        self.is_cash = not (self.weighted or self.charged)
        aside = "Weighted cost" if self.weighted else "Carbon charge"
        self.names = ["Cost"] if self.is_cash else ["Cash", aside]

    def headings(self, unit: str) -> list[str]:
        """The `names`, with the unit of those that are money."""
        return [name if name == "Weighted cost" else headed(name, unit) for name in self.names]

    def split(self, figures: Verdict | DayFigures | DaysFigures) -> list[float]:
        """A figure for each of `names`."""
        if self.is_cash:
            return [figures.cash]
        return [figures.cash, figures.cost if self.weighted else figures.carbon_charge]

    def unit(self, money: str) -> str:
        """What stands beside the value of the objective."""
        if self.weighted:
            return "weighted, so not money"
        return f"{money} with the carbon charge".lstrip() if self.charged else money

    @property
    def objective(self) -> str:
        """What is minimised, in words."""
        if self.weighted:
            charge = " with the carbon charge" if self.charged else ""
            return f"the weighted cost{charge}, which is not money"
        return "cash plus the carbon charge" if self.charged else "cash"

    @property
    def meaning(self) -> str:
        """A sentence for claims about the cost, unless that is plain cash."""
        return "" if self.is_cash else f"Cost here is {self.objective}."


def against(new: float, old: float, show: Callable[[float], str]) -> str:
    """Such as `£900 (4.5%) less than`."""
    if math.isclose(new, old, rel_tol=1e-9):
        return "the same as"
    share = f" ({abs(old - new) / old:.1%})" if old else ""
    return f"{show(abs(old - new))}{share} {'more' if new > old else 'less'} than"


def apart_from_cash(
    horizon: Horizon, money: Money, own: Verdict | DaysFigures, charged_today: float | None
) -> str:
    """A sentence, unless the objective is plain cash."""
    if money.weighted:
        weighted = f"{rough(horizon.cost(own.cost))} a {horizon.period}"
        return f"Its choice goes by {money.objective}: {weighted}."
    if not money.charged:
        return ""
    today = "" if charged_today is None else f", against {horizon.money(charged_today)} today"
    charge = f"{horizon.money(own.carbon_charge)} a {horizon.period}{today}"
    return f"The carbon charge is not in the cash, and comes to {charge}."


def cash_parts(
    terms: Breakdown, figures: Verdict | DayFigures, standing_cost: float = 0.0
) -> dict[str, float]:
    """Those that are not 0, with handling and trunk haulage apart from the depots."""
    by_goods = figures.handling_cost + figures.trunk_cost
    with_trips = isinstance(figures, DayFigures) and figures.vehicles < figures.routes
    driving = f"Vehicles, by the {'day' if with_trips else 'route'} and the hour"
    parts = {
        "Depots": 0.0 if math.isclose(terms.depots, by_goods) else terms.depots - by_goods,
        "Handling": figures.handling_cost,
        "Trunk haulage": figures.trunk_cost,
        "Vehicles owned, standing": standing_cost,
        driving if standing_cost else "Vehicles": terms.vehicles,
        "Distance": terms.distance,
        "Fuel": terms.fuel,
        "Carriers": terms.carriers,
    }
    return {name: part for name, part in parts.items() if part}


def co2_parts(emissions: Iterable[Emission]) -> dict[str, float]:
    """In kg, those that are not 0."""
    return {
        ": ".join(filter(None, [part.source.title(), part.vehicle_type])): part.co2
        for part in emissions
        if part.co2
    }


def uncounted_co2(verdicts: Sequence[Verdict]) -> str:
    """A sentence, if some vehicles drive on no energy at all, and one if carriers emit nothing."""
    used = (vehicle for verdict in verdicts for vehicle in verdict.vehicle_types)
    kinds = [*dict.fromkeys(v.id for v in used if v.distance and not (v.litres or v.kwh))]
    emitted = {part.source for verdict in verdicts for part in verdict.emissions if part.co2}
    carried = any(verdict.by_carrier for verdict in verdicts) and "carriers" not in emitted
    return sentences(
        f"No CO2 is counted for driving {in_words(kinds)}, for want of a rate of fuel use."
        * bool(kinds),
        "No CO2 is counted for what is left to a carrier, for want of a carrier_co2." * carried,
    )


def straight_lines(instance: Instance) -> str:
    """A sentence, if real places are joined with no allowance for roads."""
    distance = instance.distance
    is_straight = distance.metric == "haversine" and distance.detour == 1
    return "Distances are straight lines, so real roads will be longer." * is_straight


def only_in_a_design(instance: Instance) -> str:
    """A sentence, if the instance has costs that one day's plan leaves out."""
    costs = {
        "the standing costs of vehicles": any(v.standing_cost for v in instance.vehicle_types),
        "the one-off costs of depots": any(
            depot.opening_cost or depot.closing_cost for depot in instance.depots
        ),
    }
    names = [name for name, given in costs.items() if given]
    return f"A day's plan leaves out {in_words(names)}; 'lclrp design' counts them." * bool(names)


def savings(instance: Instance, baseline: Verdict, verdict: Verdict) -> Table:
    shown, money = Shown(instance), Money(instance)
    sums = zip(money.split(baseline), money.split(verdict), strict=True)
    pairs = dict(zip(money.headings(shown.money), sums, strict=True))
    pairs |= {
        headed("CO2", shown.co2_unit): (shown.co2(baseline.co2), shown.co2(verdict.co2)),
        headed("Fuel", shown.fuel_unit): (shown.fuel(baseline.litres), shown.fuel(verdict.litres)),
        headed("Distance", shown.distance_unit): (
            shown.distance(baseline.distance),
            shown.distance(verdict.distance),
        ),
    }
    if baseline.kwh or verdict.kwh:
        pairs["Electricity (kWh)"] = baseline.kwh, verdict.kwh
    if baseline.duration or verdict.duration:
        unit = "hours" if TimeFormat(instance).in_hours else "the input's unit of time"
        pairs[headed("Duration", unit)] = baseline.duration, verdict.duration
    counts = {"Vehicles": (baseline.vehicles, verdict.vehicles)} if has_trips(instance) else {}
    if baseline.by_carrier or verdict.by_carrier:
        counts["Left to a carrier"] = len(baseline.by_carrier), len(verdict.by_carrier)
    rows = []
    for name, (before, after) in (pairs | counts).items():
        share = f"{(before - after) / before:.1%}" if before else "-"
        show = amount if name in counts else figure
        rows.append([name, *map(show, (before, after, before - after)), share])
    headings = ["", "Baseline", "This plan", "Saving", ""]
    return Table("Against the baseline", headings, rows, "<>>>>", _changes(baseline, verdict))


def _changes(baseline: Verdict, verdict: Verdict) -> str:
    before, after = set(baseline.open_depots), set(verdict.open_depots)
    changes = {"Open": after - before, "Close": before - after, "Keep": before & after}
    notes = [f"{verb}: {', '.join(sorted(names))}." for verb, names in changes.items() if names]
    if before != after:
        notes.append(f"{ONE_OFF_COSTS}.")
    if not baseline.valid:
        notes.append(f"The baseline breaks {counted(len(baseline.violations), 'limit')}.")
    return " ".join(notes)
