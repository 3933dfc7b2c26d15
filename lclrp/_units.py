"""Figures in the user's own units. An instance that names none has them shown as they are."""

from lclrp_instances.instance import Instance, Units
from lclrp_instances.units import size


class Shown:
    def __init__(self, instance: Instance) -> None:
        units = instance.units or Units()
        self.goods, self.currency, self.period = units.goods, units.currency, units.period
        self.fuel_unit = "litres" if units.fuel in (None, "l") else units.fuel or ""
        on_the_globe = instance.distance.metric == "haversine"
        self.distance_unit = units.distance or ("km" if on_the_globe else None)
        self.co2_unit = units.co2 or "kg"
        self._distance = size("km", units.distance or "km") if on_the_globe else 1.0
        self._fuel, self._co2 = size("l", units.fuel or "l"), size("kg", self.co2_unit)

    def distance(self, held: float) -> float:
        return held * self._distance

    def fuel(self, litres: float) -> float:
        return litres * self._fuel

    def co2(self, kg: float) -> float:
        return kg * self._co2

    @property
    def money(self) -> str:
        """Such as `EUR per day`."""
        return " ".join(filter(None, [self.currency, self.period and f"per {self.period}"]))

    @property
    def fuel_heading(self) -> str:
        return "Litres" if self.fuel_unit == "litres" else f"Fuel ({self.fuel_unit})"

    def converted(self, distance: float, litres: float) -> dict[str, float]:
        """For tables whose columns `distance` and `litres` keep the units that programs expect."""
        cells = {}
        if self._distance != 1:
            cells[headed("distance", self.distance_unit)] = self.distance(distance)
        if self._fuel != 1:
            cells[headed("fuel", self.fuel_unit)] = self.fuel(litres)
        return cells


def headed(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name
