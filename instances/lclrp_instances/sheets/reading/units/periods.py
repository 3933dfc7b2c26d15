"""Amounts by the week, month or year, brought to the day that a plan covers."""

from lclrp_instances.codes import Assumed
from lclrp_instances.fields import COSTS, ORDERS, Quantity
from lclrp_instances.sheets.reading.units.figures import Conversion, Figures
from lclrp_instances.sheets.reading.units.words import PERIODS_IN_A_YEAR, Measure

_BY_PERIOD = (Quantity.MONEY_PER_PERIOD, Quantity.CO2_PER_PERIOD, Quantity.THROUGHPUT)


def _period(figures: Figures) -> str | None:
    measure = figures.unit.divisor("period")
    return measure.name if measure else None


def settle_periods(conversion: Conversion) -> str | None:
    """Returns the period of a plan, if the workbook speaks of any."""
    timed = [figures for figures in conversion.figures if figures.matters and _period(figures)]
    longer = [figures for figures in timed if _period(figures) != "day"]
    days = conversion.settings.get("days_per_year")
    period = conversion.settings.get("period") or (None if days else _shared(conversion, timed))
    if period not in (None, "day"):
        for figures in (f for f in timed if _period(f) != period):
            conversion.ask(figures, f"is by the {_period(figures)}, but a plan covers a {period}")
        return period
    for figures in longer:
        name = _period(figures) or ""
        if figures.table == "vehicle_types" and figures.quantity not in COSTS:
            conversion.ask(figures, f"is by the {name}, but this limit is for one route")
        elif days is None:
            conversion.ask(
                figures,
                f"is by the {name}, but a plan covers one day; add the setting 'days_per_year' with"
                " the days that you work, such as 250",
            )
        else:
            figures.convert(Measure("period", name), "day", _days_in(name, days))
    _mind_the_bare(conversion, [f for f in longer if f.table != "settings"], days)
    return "day" if timed or days or period else None


def _days_in(period: str, days_per_year: float) -> float:
    days = days_per_year / PERIODS_IN_A_YEAR[period]
    # A year is a little more than 52 weeks.
    return min(days, {"week": 7, "fortnight": 14}.get(period, days))


def _shared(conversion: Conversion, timed: list[Figures]) -> str | None:
    """With orders and depots' costs all by the week, the routes are a weekly round."""
    periods = {_period(figures) for figures in timed}
    orders, rents = conversion.of("delivery"), conversion.of(Quantity.MONEY_PER_PERIOD)
    if periods not in ({"week"}, {"month"}) or not orders or not all(map(_period, orders + rents)):
        return None
    capacities = conversion.of(Quantity.PAYLOAD)
    if not capacities or orders[0].unit.top not in (
        None,
        capacities[0].unit.top or orders[0].unit.top,
    ):
        return None
    if max(f.largest for f in orders) > max(f.largest for f in capacities):
        return None
    period = periods.pop()
    conversion.log.warn(
        Assumed.PERIOD,
        orders[0].place,
        f"is by the {period}, like all else, so a plan covers a {period} and visits each customer"
        " once in it; for a plan of one day, add the setting 'days_per_year'",
    )
    return period


def _mind_the_bare(conversion: Conversion, longer: list[Figures], days: float | None) -> None:
    """Columns that may be by the same long period as their neighbours, but do not say."""
    orders = [figures for figures in longer if figures.quantity in ORDERS]
    depots = [figures for figures in longer if figures.table == "depots"]
    bare = conversion.of(*ORDERS) if orders else []
    if orders or depots or days:
        bare += [f for f in conversion.of(*_BY_PERIOD) if f.table != "settings"]
    for figures in (f for f in bare if not f.unit.per):
        example = figures.written("per day")
        related = orders or [f for f in depots if f.name == figures.name]
        if related and (figures.quantity in ORDERS or not figures.own_name or not orders):
            cause = (
                f"names no period, but {figures.beside(related[0])} does; write one, as in"
                f" {example}"
            )
            conversion.ask(figures, cause)
        elif longer or not figures.own_name:
            cause = "names no period, and is taken to be for one day; if it is not, write"
            conversion.log.warn(
                Assumed.PERIOD, figures.place, f"{cause} {figures.written('per year')}"
            )
    for figures in conversion.of(Quantity.MONEY_PER_VEHICLE, "max_co2"):
        if not _period(figures) and figures.heading not in (figures.name, "max_co2 (kg)"):
            cause = "names no period, and is taken to be for one day; if it is not, write"
            example = figures.written("t per year" if figures.name == "max_co2" else "per month")
            conversion.log.warn(Assumed.PERIOD, figures.place, f"{cause} {example}")
