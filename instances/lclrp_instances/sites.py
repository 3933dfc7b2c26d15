"""Customers and depots."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from lclrp_instances.fields import About, Declared, Quantity
from lclrp_instances.record import Amount, Count, Id, Number

_OPENS = (
    "opens opening openingtime opentime openfrom earliesttime earlieststart readytime windowstart"
    " timefrom twstart open"
)
_CLOSES = (
    "closes closing closingtime closetime openuntil latesttime lateststart duetime windowend timeto"
    " twend close"
)
_ALLOWED = "allowedvehicletypes allowedvehicles allowedtypes vehiclesallowed permittedvehicles"
MOST_WINDOWS = 100
# With no end, it stays open.
Window = tuple[Amount, Amount | None]
# The end of the id of one load of an order that was split.
_LOAD = re.compile(r" \(\d+/\d+\)'*$")


def customer_of(stop: str) -> str:
    """The id of a stop, without the number of its load."""
    return _LOAD.sub("", stop)


class Site(Declared):
    """A place on the map: what customers and depots have in common."""

    id: Annotated[Id, About("A name, unique in its table.")]
    x: Annotated[
        Number | None,
        About(
            "Position to the east on a flat map. Needed for `euclidean` distances.",
            Quantity.COORDINATE,
            headings="xcoord xcoordinate easting",
        ),
    ] = None
    y: Annotated[
        Number | None,
        About(
            "Position to the north on a flat map.",
            Quantity.COORDINATE,
            headings="ycoord ycoordinate northing",
        ),
    ] = None
    lat: Annotated[
        Annotated[Number, Field(ge=-90, le=90)] | None,
        About(
            "Latitude in degrees. Needed for `haversine` distances.",
            Quantity.DEGREES,
            headings="latitude",
        ),
    ] = None
    lon: Annotated[
        Annotated[Number, Field(ge=-180, le=180)] | None,
        About("Longitude in degrees.", Quantity.DEGREES, headings="longitude lng long"),
    ] = None


class Customer(Site):
    """A place that one route must visit once, to deliver goods, pick them up, or both."""

    id: Annotated[
        Id,
        About(
            "A name, unique among the customers. With a matrix, no depot may have it either.",
            headings="customerid customer client code number no name customername town city",
            sparse=False,
        ),
    ]
    delivery: Annotated[
        Amount,
        About(
            "Goods brought from the depot, in the unit of the vehicles' capacity.",
            Quantity.ORDER,
            headings="deliveries demand deliverydemand deliveryquantity quantity qty",
            column="delivery",
            sparse=False,
        ),
    ]
    pickup: Annotated[
        Amount,
        About(
            "Goods taken back to the depot from the same stop.",
            Quantity.ORDER,
            headings="pickups pickupdemand pickupquantity returns return collection",
            column="pickup",
            sparse=False,
        ),
    ] = 0.0
    earliest: Annotated[
        Amount,
        About(
            "Service starts no sooner; a vehicle that is early waits.",
            Quantity.TIME_OF_DAY,
            headings=_OPENS,
            column="earliest",
        ),
    ] = 0.0
    latest: Annotated[
        Amount | None,
        About(
            "Service starts no later, though it may end later.",
            Quantity.TIME_OF_DAY,
            headings=_CLOSES,
            column="latest",
            limit=True,
        ),
    ] = None
    service_time: Annotated[
        Amount,
        About(
            "How long service takes.",
            Quantity.STOP_DURATION,
            headings="service serviceduration stoptime unloadingtime dwelltime servicemin"
            " servicemins serviceminutes servicetimemin servicetimeminutes servicehours",
            column="service_time",
        ),
    ] = 0.0
    delivery_volume: Annotated[
        Amount,
        About(
            "Room that the delivery takes, in the unit of the vehicles' volume, such as pallets.",
            Quantity.ORDER_VOLUME,
            headings="volume deliverypallets pallets",
            column="delivery_volume",
        ),
    ] = 0.0
    pickup_volume: Annotated[
        Amount,
        About(
            "Room that the pickup takes.",
            Quantity.ORDER_VOLUME,
            headings="returnvolume pickuppallets returnpallets",
            column="pickup_volume",
        ),
    ] = 0.0
    vehicle_types: Annotated[
        tuple[Id, ...] | None,
        About(
            "Ids of the vehicle types that may call.", headings=_ALLOWED, limit=True, unset="all"
        ),
    ] = None
    present_depot: Annotated[
        Id | None,
        About(
            "The depot that serves it today. It binds no plan: `design` uses it to show the saving"
            " against today.",
            headings="currentdepot existingdepot todaysdepot depottoday servingdepot homedepot"
            " assigneddepot servedfrom servedby currentwarehouse currentsite currentdc depot"
            " warehouse",
            unset="not known",
            in_digest=False,
        ),
    ] = None
    windows: Annotated[
        Annotated[tuple[Window, ...], Field(min_length=1, max_length=MOST_WINDOWS)] | None,
        About(
            "A list of `[from, to]`, in place of `earliest` and `latest`. Service starts in one of"
            " them.",
            Quantity.WINDOWS,
            headings="timewindows deliverywindows timeslots deliveryslots openingwindows",
            limit=True,
            unset="from `earliest` to `latest`",
        ),
    ] = None
    release: Annotated[
        Amount,
        About(
            "The trip that serves it leaves the depot no sooner, as its goods are not yet there.",
            Quantity.TIME_OF_DAY,
            headings="releasetime readyat goodsready",
            column="release",
            label="release time",
        ),
    ] = 0.0
    carrier_cost: Annotated[
        Amount | None,
        About(
            "Money for which a carrier serves it instead. Its goods then pass no depot. No weight"
            " applies to this price.",
            Quantity.MONEY_PER_DROP,
            unset="no carrier",
        ),
    ] = None
    carrier_co2: Annotated[
        Amount,
        About("Kg of CO2 if a carrier serves it.", Quantity.CO2_PER_DROP, label="carrier CO2"),
    ] = 0.0

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        check_window(self.earliest, self.latest)
        for start, end in self.windows or ():
            if end is not None and end < start:
                raise ValueError(
                    f"windows: [{start:.10g}, {end:.10g}] ends before it starts; past midnight,"
                    " count on, as in 22 to 30 hours"
                )
        if self.windows and (self.earliest or self.latest is not None):
            raise ValueError("give either 'windows', or 'earliest' and 'latest', but not both")
        if self.carrier_co2 and self.carrier_cost is None:
            raise ValueError("carrier_co2 is given, but no carrier_cost; add the carrier's price")
        return self


class Depot(Site):
    """A site where routes may start and end. It is paid for only if it is open."""

    id: Annotated[
        Id,
        About(
            "A name, unique among the depots.",
            headings="depotid depot siteid site warehouse code number no name depotname town city",
            sparse=False,
        ),
    ]
    capacity: Annotated[
        Amount | None,
        About(
            "Limits the total delivery of its routes, and separately their total pickup.",
            Quantity.THROUGHPUT,
            headings="depotcapacity cap throughput",
            column="depot_capacity",
            limit=True,
            sparse=False,
        ),
    ] = None
    fixed_cost: Annotated[
        Amount,
        About(
            "Money paid if it is open, for the period that the plan covers.",
            Quantity.MONEY_PER_PERIOD,
            headings="fixedcosts cost rent",
            sparse=False,
        ),
    ] = 0.0
    co2: Annotated[
        Amount,
        About(
            "Kg of CO2 emitted if it is open, for the same period.",
            Quantity.CO2_PER_PERIOD,
            headings="emissions",
            label="CO2",
            sparse=False,
        ),
    ] = 0.0
    status: Annotated[
        Literal["candidate", "open", "closed"],
        About(
            "`candidate` lets the solver decide, `open` is paid for even if idle, and `closed` may"
            " not be used.",
            sparse=False,
        ),
    ] = "candidate"
    earliest: Annotated[
        Amount,
        About("No route leaves sooner.", Quantity.TIME_OF_DAY, headings=_OPENS, column="earliest"),
    ] = 0.0
    latest: Annotated[
        Amount | None,
        About(
            "No route returns later.",
            Quantity.TIME_OF_DAY,
            headings=_CLOSES,
            column="latest",
            limit=True,
        ),
    ] = None
    handling_cost: Annotated[
        Amount,
        About(
            "Money for each unit of goods delivered from it, and each unit picked up to it.",
            Quantity.MONEY_PER_GOODS,
            headings="handling",
        ),
    ] = 0.0
    handling_co2: Annotated[
        Amount,
        About(
            "Kg of CO2 for each such unit.",
            Quantity.CO2_PER_GOODS,
            headings="handlingemissions",
            label="handling CO2",
        ),
    ] = 0.0
    trunk_cost: Annotated[
        Amount,
        About(
            "Money for each such unit, to haul it between the depot and its source.",
            Quantity.MONEY_PER_GOODS,
        ),
    ] = 0.0
    trunk_co2: Annotated[
        Amount,
        About("Kg of CO2 for each unit so hauled.", Quantity.CO2_PER_GOODS, label="trunk CO2"),
    ] = 0.0
    vehicle_types: Annotated[
        tuple[Id, ...] | None,
        About(
            "Ids of the vehicle types that may be based here.",
            headings=_ALLOWED,
            limit=True,
            unset="all",
        ),
    ] = None
    available: Annotated[
        Count | None,
        About(
            "The most vehicles that may be based here, of all types together.",
            Quantity.COUNT,
            headings="maxroutes vehiclesavailable availablevehicles",
            column="depot_available",
            limit=True,
        ),
    ] = None
    site: Annotated[
        Id | None,
        About("Depots of one site are its sizes or forms, and at most one of them is open."),
    ] = None
    present: Annotated[
        StrictBool | None,
        About(
            "Whether it is open today.",
            headings="opentoday opennow currentlyopen existing current",
            unset="whether a customer names it as its `present_depot`",
            design_only=True,
        ),
    ] = None
    opening_cost: Annotated[
        Amount,
        About(
            "Money paid once, if it is not present and the network has it.",
            Quantity.MONEY_ONCE,
            design_only=True,
        ),
    ] = 0.0
    closing_cost: Annotated[
        Amount,
        About(
            "Money paid once, if it is present and the network lacks it.",
            Quantity.MONEY_ONCE,
            design_only=True,
        ),
    ] = 0.0
    reload_time: Annotated[
        Amount,
        About(
            "The least time between a vehicle's return and its next departure.",
            Quantity.STOP_DURATION,
            headings="reload turnaround",
            column="reload_time",
        ),
    ] = 0.0

    @model_validator(mode="after")
    def _window_is_in_order(self) -> Self:
        check_window(self.earliest, self.latest)
        return self


def check_window(earliest: float, latest: float | None) -> None:
    if latest is not None and latest < earliest:
        raise ValueError(
            f"the window ends before it starts: latest ({latest:.10g}) is below earliest"
            f" ({earliest:.10g}); past midnight, count on, as in 22 to 30 hours"
        )
