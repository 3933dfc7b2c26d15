"""Vehicle types."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lclrp_instances.record import Amount, Id, Positive, Record


class VehicleType(Record):
    """A kind of vehicle. Each route is driven by one vehicle of one type.

    Attributes:
        id: A name, unique among the vehicle types.
        capacity: The most goods on board at any moment, in the unit of deliveries. Above 0.
        fixed_cost: Money for each route. Default 0.
        distance_cost: Money for each unit of distance, fuel apart. Default 0.
        fuel_empty: Litres for each unit of distance with no load: 9 litres per 100 km is 0.09.
            Default 0.
        fuel_full: The same at full capacity, and at least `fuel_empty`. In between, the rate is
            linear in the load. Default 0.
        available: The most routes of this type, over all depots. Default: no limit.
        max_distance: The longest route, in units of distance. Default: no limit.
        volume: The most room taken at any moment, in the unit of `delivery_volume`. Default: no
            limit.
        max_duration: The longest time from a route's departure to its return, waiting and service
            included. Default: no limit.
        time_cost: Money for each unit of a route's duration, such as wages by the hour. Default 0.
        energy: `fuel` (the default) or `electricity`, with which `fuel_empty` and `fuel_full` are
            kWh for each unit of distance.
    """

    id: Id
    capacity: Positive
    fixed_cost: Amount = 0.0
    distance_cost: Amount = 0.0
    fuel_empty: Amount = 0.0
    fuel_full: Amount = 0.0
    available: Annotated[int, Field(ge=0)] | None = None
    max_distance: Amount | None = None
    volume: Amount | None = None
    max_duration: Amount | None = None
    time_cost: Amount = 0.0
    energy: Literal["fuel", "electricity"] = "fuel"

    @model_validator(mode="after")
    def _load_saves_no_fuel(self) -> Self:
        if self.fuel_full < self.fuel_empty:
            raise ValueError(
                f"fuel_full ({self.fuel_full:g}) is below fuel_empty ({self.fuel_empty:g});"
                " give both, equal if load makes no difference"
            )
        return self
