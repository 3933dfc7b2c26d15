"""A design in cash, in sentences: what it costs to run, what moving costs, and when that pays."""

import math

from lclrp._cash import running_saving
from lclrp._outputs.checked import CheckedDesign
from lclrp._outputs.comparison import Comparison, row_of
from lclrp._outputs.horizon import Horizon
from lclrp._outputs.money import Money, against, apart_from_cash
from lclrp._words import sentences
from lclrp_instances.codes import Assumed
from lclrp_instances.design import Network

_WITHOUT_A_MOVE = " against meeting the target from today's depots"


class BusinessCase:
    def __init__(self, checked: CheckedDesign) -> None:
        self._checked, self._compared = checked, Comparison(checked)
        self._horizon, self._money = Horizon(checked.instance), Money(*checked.days)
        today = self._compared.today
        self._today = today if today and today.running_cost is not None else None

    def paragraph(self) -> str:
        compared, figures, today = self._compared, self._checked.figures, self._today
        # Today has no verdict, so its charge is what the design's record leaves over.
        charged_today = None if today is None else (today.cost or 0.0) - (today.cash or 0.0)
        stated = "Other networks, today's among them, are as the design's file states."
        return sentences(
            self._running_cost(),
            self._staying() if compared.stays else self._moving(),
            self._co2(),
            apart_from_cash(self._horizon, self._money, figures, charged_today),
            stated if compared.stated and compared.base else "",
        )

    def headlines(self) -> dict[str, str]:
        compared, figures, horizon = self._compared, self._checked.figures, self._horizon
        period, stated = f"a {horizon.period}", ", as stated" if compared.stated else ""
        tiles = {f"running cost {period}": horizon.money(figures.running_cost)}
        if (saving := running_saving(compared.own, self._today)) is not None:
            name = "saved against today" if saving >= 0 else "more than today"
            name += ("" if self._money.is_cash else " in cash") + stated
            if not (compared.stays or figures.one_off_cost):
                name += ", before one-off costs"
            tiles[f"{period} {name}"] = horizon.money(abs(saving))
        if figures.one_off_cost:
            tiles["one-off cost"] = horizon.once(figures.one_off_cost)
        if (days := compared.payback(compared.own)) is not None:
            name = "to pay back" + _WITHOUT_A_MOVE * compared.base_meets_target + stated
            tiles[name] = horizon.span(days) if days < math.inf else "never"
        if self._money.charged and not self._money.weighted:
            tiles[f"carbon charge {period}"] = horizon.money(figures.carbon_charge)
        target = self._checked.result.max_co2
        allowed = "" if target is None else f", of {horizon.emissions(target)} allowed"
        tiles[f"CO2 {period}{allowed}"] = horizon.emissions(figures.mean.co2)
        sites = len(self._checked.instance.depots)
        return tiles | {"sites used": f"{len(compared.own.open_depots)} of {sites}"}

    def _running_cost(self) -> str:
        horizon, own, count = self._horizon, self._checked.figures, len(self._checked.days)
        these = "this one day is" if count == 1 else f"these {count:,} days are"
        text = f"If {these} typical, it" if horizon.is_yearly else "It"
        text += f" costs {self._yearly(own.running_cost)} to run"
        text += "" if self._money.is_cash else ", in cash"
        if self._today:
            before = self._today.running_cost or 0.0
            text += f", which is {against(own.running_cost, before, horizon.money)} today"
        elif today := self._compared.today:
            text += f". There is no figure for today: {today.reason or 'its cash is not known'}"
        return f"{text}."

    def _co2(self) -> str:
        horizon, co2 = self._horizon, self._checked.figures.mean.co2
        before = self._today.co2 if self._today else None
        if not co2 and not before:
            return ""
        text = f"The design emits {horizon.emissions(co2)} of CO2 a {horizon.period}"
        if before is not None:
            text += f", {against(co2, before, horizon.emissions)} today"
        return f"{text}."

    def _staying(self) -> str:
        compared, said = self._compared, []
        if running_saving(compared.own, self._today):
            aim = " to meet the target" * compared.today_is_above
            said.append(
                f"That comes from planning the routes and the fleet anew{aim}, with no move."
            )
        if (best := compared.rival) and (saving := running_saving(best, compared.base)) is not None:
            steps = compared.change(best, joint=", and ")
            said.append(f"The best move found{row_of(best)} is to {steps}.")
            effect = f"{'save' if saving >= 0 else 'add'} {self._yearly(abs(saving))}"
            if best.one_off_cost:
                effect += f", cost {self._horizon.once(best.one_off_cost)} once"
                effect += f", and {self._paid_back(best, 'pay')}"
            said.append(
                f"{'Against the design, it' if compared.has_target else 'It'} would {effect}."
            )
            if (quickest := compared.quickest) and quickest.open_depots != best.open_depots:
                soonest = self._horizon.span(compared.payback(quickest) or 0.0)
                said.append(f"The quickest to pay back{row_of(quickest)} would take {soonest}.")
        return sentences(*said)

    def _moving(self) -> str:
        compared, own, keep = self._compared, self._compared.own, self._compared.rerouted
        once, said = self._horizon.once(own.one_off_cost or 0.0), []
        if not compared.present:
            return f"Opening its depots costs {once} once." if own.one_off_cost else ""
        effects = []
        if (saving := running_saving(own, keep)) is not None:
            effect = f"{'saves' if saving >= 0 else 'adds'} {self._yearly(abs(saving))}"
            if (by_routes := running_saving(keep, self._today)) is None:
                base = " against the best routes found from today's depots"
                effects.append(effect + (_WITHOUT_A_MOVE if compared.has_target else base))
            elif compared.has_target:
                kept = (keep and keep.running_cost) or 0.0
                change = against(kept, kept + by_routes, self._yearly)
                said.append(f"Meeting the target from today's depots would cost {change} today.")
                effects.append(f"{effect} against that")
            else:
                by = f"{'save' if by_routes >= 0 else 'add'} {self._yearly(abs(by_routes))}"
                if by_routes:
                    said.append(f"New routes from today's depots would {by}, with no move.")
                effects.append(f"{effect} beyond that" if by_routes else effect)
        elif keep:
            what = "Today's network with new routes"
            what = "Meeting the target from today's depots" if compared.has_target else what
            said.append(f"{what} has no figure: {_lack(compared, keep)}.")
        if own.one_off_cost:
            effects.append(f"costs {once} once")
        if compared.payback(own) is not None:
            base = "" if saving is not None else "against today "
            effects.append(f"and {base}{self._paid_back(own, 'pays')}")
        if effects:
            before = "" if compared.has_one_offs else ", before one-off costs"
            said.append(f"Moving {', '.join(effects)}{before}.")
        return sentences(*said)

    def _paid_back(self, network: Network, pay: str) -> str:
        days = self._compared.payback(network) or 0.0
        if days == math.inf:
            return f"never {pay} back in cash"
        limit = self._checked.instance.objective.horizon_days or math.inf
        assumed = any(note.code == Assumed.NO_HORIZON for note in self._checked.reading.warnings)
        where = f"{'within' if days <= limit else 'beyond'} the {'assumed ' if assumed else ''}"
        return f"{pay} back in {self._horizon.span(days)}, {where}horizon"

    def _yearly(self, cost: float) -> str:
        return f"{self._horizon.money(cost)} a {self._horizon.period}"


def _lack(compared: Comparison, keep: Network) -> str:
    it = ("it is " if compared.stated else "it ") if keep.failed_day and keep.proved else ""
    return it + compared.failure(keep)
