"""All of a workbook's numbers, brought to one consistent set of units."""

from lclrp_instances.sheets.reading.units.drag import settle_drag
from lclrp_instances.sheets.reading.units.energy import invert_economies, settle_energy
from lclrp_instances.sheets.reading.units.figures import Conversion
from lclrp_instances.sheets.reading.units.goods import settle_goods
from lclrp_instances.sheets.reading.units.lengths import Lengths, settle_hours
from lclrp_instances.sheets.reading.units.money import settle_currency
from lclrp_instances.sheets.reading.units.periods import settle_periods
from lclrp_instances.units import Units


def convert_units(conversion: Conversion, metric: str, on_the_globe: bool) -> Units | None:
    """Changes the values in place, and returns the user's units, if the workbook names any.

    `on_the_globe` says that sites have latitudes, so that distances are real ones.
    """
    currency = settle_currency(conversion)
    # Periods come first, since goods are judged by the size of a day's orders.
    period = settle_periods(conversion)
    goods, volume = settle_goods(conversion)
    invert_economies(conversion)
    fuel, co2 = settle_energy(conversion, on_the_globe)
    settle_hours(conversion)
    distance = Lengths(conversion, metric, on_the_globe).settle()
    settle_drag(conversion, "km" if metric == "haversine" else distance)
    for figures in conversion.figures:
        figures.apply(conversion.log)
    named = {
        "goods": goods,
        "volume": volume,
        "distance": distance,
        "fuel": fuel,
        "co2": co2,
        "currency": currency,
        "period": period,
        "days_per_year": conversion.settings.get("days_per_year"),
    }
    return Units.parse(named) if any(named.values()) else None
