"""The customers that are left to a carrier, in a sentence and in tables for people."""

from lclrp._outputs.checked import CheckedDesign
from lclrp._outputs.horizon import Horizon, whole
from lclrp._outputs.table import Table
from lclrp._units import Shown, headed
from lclrp._words import amount, counted, figure
from lclrp_instances.instance import Instance
from lclrp_verify.days import left_to_carriers
from lclrp_verify.verdict import Verdict

_TITLE = "Left to a carrier"
_MOST_LISTED = 25


def has_carriers(*days: Instance) -> bool:
    return any(customer.carrier_cost is not None for day in days for customer in day.customers)


def carrier_use(instance: Instance, verdict: Verdict) -> str:
    if not (count := len(verdict.by_carrier)):
        return "No customer is left to a carrier." * has_carriers(instance)
    horizon = Horizon(instance)
    return (
        f"{counted(count, 'customer')} {'is' if count == 1 else 'are'} left to a carrier, for"
        f" {horizon.money(verdict.cash_breakdown.carriers)} a {horizon.period}."
    )


def design_carrier_use(checked: CheckedDesign) -> str:
    if len(checked.days) == 1:
        return carrier_use(checked.instance, checked.verdicts[0])
    figures, horizon = checked.figures, Horizon(checked.instance)
    if not figures.carried:
        return "No customer is left to a carrier." * has_carriers(*checked.days)
    drops = sum(own.drops for own in figures.carried.values())
    return (
        f"Over the {len(checked.days):,} days, a carrier makes {counted(drops, 'drop')} at"
        f" {counted(len(figures.carried), 'customer')}, which comes to"
        f" {horizon.money(figures.cash_breakdown.carriers)} a {horizon.period}."
    )


def carrier_table(instance: Instance, verdict: Verdict) -> Table:
    shown = Shown(instance)
    headings = ["Customer", headed("Delivery", shown.goods), headed("Pickup", shown.goods)]
    headings += [headed("Price", shown.currency), headed("CO2", shown.co2_unit)]
    rows = [
        [
            c.id,
            *map(amount, (c.delivery, c.pickup)),
            *map(figure, (c.carrier_cost, shown.co2(c.carrier_co2))),
        ]
        for c in left_to_carriers(instance, verdict)
    ]
    return Table(_TITLE, headings, rows, "<>>>>", "Their goods pass no depot.")


def design_carrier_table(checked: CheckedDesign) -> Table:
    """The dearest first."""
    horizon = Horizon(checked.instance)
    carried = sorted(checked.figures.carried.items(), key=lambda pair: -pair[1].cost)
    rows = [
        [name, f"{own.drops:,}", whole(horizon.cost(own.cost)), whole(horizon.co2(own.co2))]
        for name, own in carried[:_MOST_LISTED]
    ]
    headings = ["Customer", f"Drops in {counted(len(checked.days), 'day')}"]
    headings += [horizon.money_heading("Price"), horizon.co2_heading("CO2")]
    more = f"The design's workbook lists {len(carried) - len(rows):,} more."
    return Table(_TITLE, headings, rows, "<>>>", more * (len(carried) > len(rows)))
