"""Money and CO2 as a manager reads them: by the year where that is known, and in round figures."""

from lclrp._units import Shown, headed
from lclrp_instances.instance import Instance, Units

_SIGNS = {"GBP": "£", "EUR": "€"}
_PERIODS_IN_A_YEAR = {"week": 52, "month": 12}


class Horizon:
    """Its methods take the figures of one plan, which covers a day unless the instance says not."""

    def __init__(self, instance: Instance) -> None:
        units, self._shown = instance.units or Units(), Shown(instance)
        in_a_year = _PERIODS_IN_A_YEAR.get(units.period or "", units.days_per_year)
        self.is_yearly, self._factor = in_a_year is not None, in_a_year or 1.0
        self.period = "year" if self.is_yearly else "day"
        self.currency = _SIGNS.get(units.currency or "", units.currency or "")
        self.sign = self.currency + " " * self.currency[-1:].isalpha()
        self._in_tonnes = self.is_yearly and self._shown.co2_unit == "kg"
        self.co2_unit = "t" if self._in_tonnes else self._shown.co2_unit

    def cost(self, cost: float) -> float:
        return cost * self._factor

    def co2(self, kg: float) -> float:
        return self._shown.co2(kg) * self._factor / (1000 if self._in_tonnes else 1)

    def money(self, cost: float) -> str:
        """Such as `£612,000`."""
        return self.sign + rough(self.cost(cost))

    def once(self, cost: float) -> str:
        """A sum that is paid once, which is known in full."""
        return self.sign + whole(cost)

    def periods(self, days: float) -> str:
        """In years, if their length is known."""
        count = days / self._factor
        return f"{count:,.0f}" if count >= 100 else f"{count:.1f}" if count >= 1 else whole(count)

    def span(self, days: float) -> str:
        return f"{self.periods(days)} {'years' if self.is_yearly else 'working days'}"

    def emissions(self, kg: float) -> str:
        return f"{rough(self.co2(kg))} {self.co2_unit}"

    def money_heading(self, name: str) -> str:
        return headed(name, f"{self.currency or 'for'} a {self.period}")

    def co2_heading(self, name: str) -> str:
        return headed(name, f"{self.co2_unit} a {self.period}")


def rough(value: float) -> str:
    """Three digits, since a year is only reckoned from a few days, or all those of a small sum."""
    return f"{float(f'{value:.3g}'):,.0f}" if abs(value) >= 10_000 else whole(value)


def whole(value: float, sign: bool = False) -> str:
    """With no decimals where they would only be noise."""
    size = abs(value)
    form = ",.0f" if size >= 100 else ".1f" if size >= 10 else ".2f" if size >= 1 else ".2g"
    return format(value, f"+{form}" if sign and value > 0 else form)
