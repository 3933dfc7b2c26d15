"""Vehicle types."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from lclrp_instances.cmem import Cmem, DistanceUnit, GoodsUnit, TimeUnit
from lclrp_instances.errors import InputError
from lclrp_instances.fields import About, Declared, Quantity
from lclrp_instances.record import Amount, Count, Id, Number, Positive
from lclrp_instances.sites import check_window

# A vehicle's day that would need more has no timetable.
MOST_BREAKS = 1000
# As good as no limit.
MOST_TRIPS = 10**9


class VehicleType(Declared):
    """A kind of vehicle. Each route is driven by one vehicle of one type."""

    id: Annotated[
        Id,
        About(
            "A name, unique among the vehicle types.",
            headings="vehicletype vehicleid type vehicle code name",
            sparse=False,
        ),
    ]
    capacity: Annotated[
        Positive,
        About(
            "The most goods on board at any moment. Above 0.",
            Quantity.PAYLOAD,
            headings="vehiclecapacity payload cap maxload",
            column="capacity",
            sparse=False,
        ),
    ]
    fixed_cost: Annotated[
        Amount,
        About(
            "Money for each vehicle that is driven, however many trips it makes.",
            Quantity.MONEY_PER_ROUTE,
            headings="fixedcosts costperroute cost",
            sparse=False,
        ),
    ] = 0.0
    standing_cost: Annotated[
        Amount,
        About(
            "Money for each day and each vehicle owned or leased, driven or not. A type without it"
            " is hired by the day.",
            Quantity.MONEY_PER_VEHICLE,
            design_only=True,
        ),
    ] = 0.0
    distance_cost: Annotated[
        Amount,
        About(
            "Money for each unit of distance, fuel apart.",
            Quantity.MONEY_PER_DISTANCE,
            headings="costperkm costkm costpermile costperdistance variablecost",
            sparse=False,
        ),
    ] = 0.0
    fuel_empty: Annotated[
        Amount,
        About(
            "Litres for each unit of distance with no load: 9 litres per 100 km is 0.09.",
            Quantity.ENERGY_PER_DISTANCE,
            headings="emptyfuel fuelwhenempty",
            sparse=False,
        ),
    ] = 0.0
    fuel_full: Annotated[
        Amount,
        About(
            "The same at full capacity, and at least `fuel_empty`. In between, the rate is linear"
            " in the load.",
            Quantity.ENERGY_PER_DISTANCE,
            headings="fullfuel fuelwhenfull fuelloaded",
            sparse=False,
        ),
    ] = 0.0
    available: Annotated[
        Count | None,
        About(
            "The most vehicles of this type, over all depots. With a `standing_cost`, also the"
            " most that a design may own.",
            Quantity.COUNT,
            headings="count numavailable quantity fleetsize",
            column="available",
            limit=True,
            sparse=False,
        ),
    ] = None
    max_distance: Annotated[
        Amount | None,
        About(
            "The most that one vehicle drives, over all its trips.",
            Quantity.ROUTE_LENGTH,
            headings="maximumdistance maxroutelength maxkm range",
            column="max_distance",
            limit=True,
            sparse=False,
        ),
    ] = None
    volume: Annotated[
        Amount | None,
        About(
            "The most room taken at any moment: a second load, such as pallets.",
            Quantity.PAYLOAD_VOLUME,
            headings="maxvolume loadvolume palletspaces maxpallets pallets",
            column="volume",
            limit=True,
        ),
    ] = None
    max_duration: Annotated[
        Amount | None,
        About(
            "The longest time from a vehicle's first departure to its last return.",
            Quantity.ROUTE_DURATION,
            headings="maximumduration maxrouteduration maxshift shiftlength shift maxhours"
            " shifthours maxminutes",
            column="max_duration",
            limit=True,
        ),
    ] = None
    time_cost: Annotated[
        Amount,
        About(
            "Money for each unit of that time, such as wages by the hour.",
            Quantity.MONEY_PER_TIME,
            headings="costperhour costhour hourlycost hourlyrate costperminute",
        ),
    ] = 0.0
    energy: Annotated[
        Literal["fuel", "electricity"],
        About(
            "`fuel`, or `electricity`, with which `fuel_empty` and `fuel_full` are in kWh.",
            headings="energytype fueltype powertrain",
        ),
    ] = "fuel"
    engine_fuel: Annotated[
        Amount,
        About(
            "Litres, or kWh, for each unit of travel time, on top of the rates by distance.",
            Quantity.ENERGY_PER_TIME,
            column="engine_fuel",
        ),
    ] = 0.0
    drag_fuel: Annotated[
        Amount,
        About(
            "Litres, or kWh, for each unit of distance, times the square of the leg's speed.",
            Quantity.ENERGY_OF_DRAG,
            column="drag_fuel",
        ),
    ] = 0.0
    fuel_price: Annotated[
        Amount | None,
        About(
            "Money for each litre of its own fuel, such as HVO, or each kWh if it is electric.",
            Quantity.MONEY_PER_LITRE,
            unset="the objective's",
        ),
    ] = None
    co2_per_litre: Annotated[
        Amount | None,
        About(
            "Kg of CO2 from each litre of its own fuel, or each kWh if it is electric.",
            Quantity.CO2_PER_LITRE,
            unset="the objective's",
        ),
    ] = None
    max_trips: Annotated[
        Annotated[int, Field(ge=1, le=MOST_TRIPS)],
        About(
            "The most routes that one vehicle drives in a day.",
            Quantity.COUNT,
            headings="tripsperday",
            column="max_trips",
        ),
    ] = 1
    earliest: Annotated[
        Amount,
        About(
            "It leaves no sooner, whatever its depot's hours.",
            Quantity.TIME_OF_DAY,
            headings="shiftstart",
            column="shift_start",
        ),
    ] = 0.0
    latest: Annotated[
        Amount | None,
        About(
            "It is back no later.",
            Quantity.TIME_OF_DAY,
            headings="shiftend",
            column="shift_end",
            limit=True,
        ),
    ] = None
    speed_factor: Annotated[
        Annotated[Number, Field(ge=1e-6, le=1e6)],
        About(
            "Its travel times are divided by this: 0.8 is a fifth slower.",
            Quantity.FACTOR,
            column="speed_factor",
        ),
    ] = 1.0
    break_after: Annotated[
        Positive | None,
        About(
            "No stretch of its day without a break is longer than this.",
            Quantity.ROUTE_DURATION,
            column="break_after",
            limit=True,
            unset="no breaks",
        ),
    ] = None
    break_time: Annotated[
        Positive | None,
        About(
            "How long a break takes, without driving, service or reloading. Waiting may hold one.",
            Quantity.STOP_DURATION,
            column="break_time",
        ),
    ] = None

    @classmethod
    def from_cmem(
        cls,
        id: str = "lorry",
        *,
        curb_weight: float = 6350,
        payload: float = 3650,
        engine_friction: float = 0.2,
        engine_speed: float = 33,
        engine_displacement: float = 5,
        rolling_resistance: float = 0.01,
        drag_coefficient: float = 0.7,
        frontal_area: float = 3.912,
        air_density: float = 1.2041,
        drivetrain_efficiency: float = 0.4,
        engine_efficiency: float = 0.9,
        heating_value: float = 44,
        fuel_density: float = 737,
        distance_unit: DistanceUnit = "km",
        time_unit: TimeUnit = "h",
        goods_unit: GoodsUnit = "kg",
        **fields: Any,
    ) -> Self:
        """Build a type from the physics of the comprehensive modal emissions model (CMEM).

        The defaults are the lorry of Demir, Bektaş and Laporte (2012). The physical parameters are
        always in the units below. The last three arguments name those of your instance.

        Args:
            id: The type's name.
            curb_weight: Kg of the empty vehicle.
            payload: The most kg that it carries. In `goods_unit`, this is its `capacity`.
            engine_friction: k, in kJ for each revolution and each litre of displacement.
            engine_speed: N, in revolutions per second.
            engine_displacement: V, in litres.
            rolling_resistance: The coefficient Cr.
            drag_coefficient: The coefficient Cd.
            frontal_area: A, in square metres.
            air_density: Rho, in kg per cubic metre.
            drivetrain_efficiency: A share, above 0 and at most 1.
            engine_efficiency: Another. Only the product of the two counts.
            heating_value: Kappa, in kJ for each gram of fuel.
            fuel_density: Psi, in grams per litre.
            distance_unit: `km`, `mi`, `m`, `ft` or `yd`.
            time_unit: `h`, `min` or `s`.
            goods_unit: `kg`, `t` or `lb`.
            **fields: Any other fields of the type, such as `fixed_cost`.

        Returns:
            The type, with its `capacity`, `fuel_empty`, `fuel_full`, `engine_fuel` and `drag_fuel`.

        Raises:
            InputError: A value cannot be used, or `fields` has one that the model gives.
        """
        arguments = locals()
        own = Cmem.parse({name: arguments[name] for name in Cmem.model_fields}).vehicle_fields()
        if given := [name for name in own if name in fields]:
            remedy = "give 'payload' in kg" if given[0] == "capacity" else "leave it out"
            raise InputError(f"{given[0]}: follows from the model's parameters; {remedy}")
        return cls.parse({"id": id, **own, **fields})

    @property
    def uses_energy(self) -> bool:
        """Whether any of its rates of fuel or electricity is above 0."""
        return bool(self.fuel_full or self.engine_fuel or self.drag_fuel)

    @model_validator(mode="after")
    def _load_saves_no_fuel(self) -> Self:
        if self.fuel_full < self.fuel_empty:
            raise ValueError(
                f"fuel_full ({self.fuel_full:g}) is below fuel_empty ({self.fuel_empty:g});"
                " give both, equal if load makes no difference"
            )
        return self

    @model_validator(mode="after")
    def _hours_are_whole(self) -> Self:
        check_window(self.earliest, self.latest)
        if (self.break_after is None) != (self.break_time is None):
            raise ValueError("give both break_after and break_time, such as 4.5 and 0.75 hours")
        return self
