"""Customers and depots."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lclrp_instances.record import Amount, Id, Number, Record


class Site(Record):
    """A place on the map: what customers and depots have in common.

    Attributes:
        id: A name, unique in its table.
        x: Position to the east on a flat map, in units of distance. Needed for `euclidean`
            distances.
        y: Position to the north on a flat map.
        lat: Latitude in degrees. Needed for `haversine` distances.
        lon: Longitude in degrees.
    """

    id: Id
    x: Number | None = None
    y: Number | None = None
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None


class Customer(Site):
    """A place that one route must visit once, to deliver goods, pick them up, or both.

    Attributes:
        id: A name, unique among the customers. With a matrix, no depot may have it either.
        x: Position to the east on a flat map, in units of distance. Needed for `euclidean`
            distances.
        y: Position to the north on a flat map.
        lat: Latitude in degrees. Needed for `haversine` distances.
        lon: Longitude in degrees.
        delivery: Goods brought from the depot, in the unit of vehicle capacity, such as kg.
        pickup: Goods taken back to the depot, in the same unit. Default 0.
        earliest: Service starts no sooner; a vehicle that is early waits. In the instance's unit of
            time, such as hours after midnight. Default 0.
        latest: Service starts no later, though it may end later. Default: no limit.
        service_time: How long service takes. Default 0.
        delivery_volume: Room that the delivery takes, in the unit of vehicle volume, such as
            pallets. Default 0.
        pickup_volume: Room that the pickup takes. Default 0.
        vehicle_types: Ids of the vehicle types that may call. Default: all.
        present_depot: The id of the depot that serves it today. It binds no plan: `design` uses it
            to show the saving against today. Default: not known.
    """

    delivery: Amount
    pickup: Amount = 0.0
    earliest: Amount = 0.0
    latest: Amount | None = None
    service_time: Amount = 0.0
    delivery_volume: Amount = 0.0
    pickup_volume: Amount = 0.0
    vehicle_types: tuple[Id, ...] | None = None
    present_depot: Id | None = None

    @model_validator(mode="after")
    def _window_is_in_order(self) -> Self:
        _check_window(self.earliest, self.latest)
        return self


class Depot(Site):
    """A site where routes may start and end. It is paid for only if it is open.

    Attributes:
        id: A name, unique among the depots.
        x: Position to the east on a flat map, in units of distance. Needed for `euclidean`
            distances.
        y: Position to the north on a flat map.
        lat: Latitude in degrees. Needed for `haversine` distances.
        lon: Longitude in degrees.
        capacity: Limit of the total delivery of its routes, and separately of their total pickup,
            in units of goods. Default: no limit.
        fixed_cost: Money paid if it is open, for the period that the plan covers. Default 0.
        co2: Kg of CO2 emitted if it is open, for the same period. Default 0.
        status: `candidate` (the default) lets the solver decide, `open` is paid for even if idle,
            and `closed` may not be used.
        earliest: No route leaves sooner. In the instance's unit of time. Default 0.
        latest: No route returns later. Default: no limit.
        handling_cost: Money for each unit of goods delivered from it, and each unit picked up to
            it. Default 0.
        handling_co2: Kg of CO2 for each such unit. Default 0.
        vehicle_types: Ids of the vehicle types that may be based here. Default: all.
        available: The most routes that may start here, of all types together. Default: no limit.
    """

    capacity: Amount | None = None
    fixed_cost: Amount = 0.0
    co2: Amount = 0.0
    status: Literal["candidate", "open", "closed"] = "candidate"
    earliest: Amount = 0.0
    latest: Amount | None = None
    handling_cost: Amount = 0.0
    handling_co2: Amount = 0.0
    vehicle_types: tuple[Id, ...] | None = None
    available: Annotated[int, Field(ge=0)] | None = None

    @model_validator(mode="after")
    def _window_is_in_order(self) -> Self:
        _check_window(self.earliest, self.latest)
        return self


def _check_window(earliest: float, latest: float | None) -> None:
    if latest is not None and latest < earliest:
        raise ValueError(
            f"the window ends before it starts: latest ({latest:.10g}) is below earliest"
            f" ({earliest:.10g}); past midnight, count on, as in 22 to 30 hours"
        )
