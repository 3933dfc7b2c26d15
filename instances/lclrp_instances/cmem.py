"""The comprehensive modal emissions model (CMEM) on a flat road, as a vehicle type's rates.

In metres, seconds and kg, a leg of length d and time t, at a speed v and with a mass M, burns

    litres = (k*N*V*t + (g*Cr*M*d + 0.5*Cd*rho*A*d*v^2) / (1000*e)) / (kappa*psi)
"""

from typing import Annotated, Literal

from pydantic import Field

from lclrp_instances.record import Amount, Positive, Record
from lclrp_instances.units import size

DistanceUnit = Literal["km", "mi", "m", "ft", "yd"]
TimeUnit = Literal["h", "min", "s"]
GoodsUnit = Literal["kg", "t", "lb"]

_GRAVITY = 9.81
_Share = Annotated[Positive, Field(le=1)]


class Cmem(Record):
    """The arguments of `VehicleType.from_cmem`, which says what each is."""

    curb_weight: Amount
    payload: Positive
    engine_friction: Amount
    engine_speed: Amount
    engine_displacement: Amount
    rolling_resistance: Amount
    drag_coefficient: Amount
    frontal_area: Amount
    air_density: Amount
    drivetrain_efficiency: _Share
    engine_efficiency: _Share
    heating_value: Positive
    fuel_density: Positive
    distance_unit: DistanceUnit
    time_unit: TimeUnit
    goods_unit: GoodsUnit

    def vehicle_fields(self) -> dict[str, float | str]:
        metres, seconds = size(self.distance_unit, "m"), size(self.time_unit, "s")
        per_kj = 1 / self.heating_value / self.fuel_density
        per_newton = per_kj * metres / 1000 / self.drivetrain_efficiency / self.engine_efficiency
        per_kg = per_newton * _GRAVITY * self.rolling_resistance
        friction = self.engine_friction * self.engine_speed * self.engine_displacement
        air = 0.5 * self.drag_coefficient * self.air_density * self.frontal_area
        return {
            "energy": "fuel",
            "capacity": self.payload / size(self.goods_unit, "kg"),
            "fuel_empty": per_kg * self.curb_weight,
            "fuel_full": per_kg * (self.curb_weight + self.payload),
            "engine_fuel": per_kj * friction * seconds,
            "drag_fuel": per_newton * air * (metres / seconds) ** 2,
        }
