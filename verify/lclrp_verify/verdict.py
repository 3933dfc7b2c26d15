"""What the verifier finds."""

from dataclasses import dataclass, field

from lclrp_instances.plan import Breakdown, StopTimes

_NO_COSTS = Breakdown.parse(dict.fromkeys(Breakdown.model_fields, 0.0))


@dataclass(frozen=True)
class Violation:
    """A broken rule. `str` gives it as one line.

    Attributes:
        constraint: The paper's equation number, such as `17`, or for a rule that the paper lacks,
            the name of the field that sets it, such as `max_distance`.
        subject: What breaks it, such as `route 2` or `depot 'west'`.
        message: What is wrong, in words.
        amount: By how much, in the rule's own unit. 1 where there is nothing to measure.
    """

    constraint: str
    subject: str
    message: str
    amount: float

    def __str__(self) -> str:
        return f"({self.constraint}) {self.subject}: {self.message}"


@dataclass(frozen=True)
class Leg:
    """One drive between two sites.

    Attributes:
        origin: The id of the site that is left.
        destination: The id of the site that is reached.
        distance: Its length, in the instance's unit.
        load: Goods on board.
        litres: Fuel burnt.
        exists: False if there is no such road; the leg then counts as length 0.
        volume: Room taken on board.
        kwh: Electricity used.
    """

    origin: str
    destination: str
    distance: float
    load: float
    litres: float
    exists: bool = True
    volume: float = 0.0
    kwh: float = 0.0


@dataclass(frozen=True)
class Use:
    """How much is taken of one limit.

    Attributes:
        field: The name of the field that sets the limit, such as `capacity` or `max_duration`.
        amount: What is taken, in that field's unit.
        limit: The field's value.
    """

    field: str
    amount: float
    limit: float

    @property
    def share(self) -> float | None:
        """The amount as a share of the limit. `None` if the limit is 0."""
        return self.amount / self.limit if self.limit else None


@dataclass(frozen=True)
class RouteFigures:
    """A route's figures, as the verifier recomputes them.

    Attributes:
        number: The route's place in the plan, counted from 1.
        depot: The id of its depot.
        vehicle_type: The id of its vehicle type.
        legs: Its drives in order, from the depot and back to it.
        delivery: Goods on board when it leaves.
        pickup: Goods on board when it returns.
        peak_load: The most goods on board on any leg.
        distance: Its length, in the instance's unit.
        litres: Fuel burnt.
        kwh: Electricity used.
        departure: When it leaves the depot: as in the plan's `schedule` if that holds, or else as
            early as it can with the least duration. This and the next two are `None` if the
            instance has no travel times.
        return_time: When it is back.
        duration: The time between the two, waiting and service included.
        stops: Arrival, start and departure at each customer. Empty without travel times.
        slack: For each of `stops`, how much later its service could start without missing a window
            there or further on, or the depot's closing. `None` if none of them has an end.
        peak_volume: The most room taken on any leg.
        uses: Its use of each numeric limit that its vehicle type has. For distance and duration,
            that is the use by its vehicle's whole day.
        vehicle: The name of its vehicle, if the plan gives one.
        trip: Its place among that vehicle's trips, counted from 1.
        turnaround: The time at the depot between the trip before and this one.
        breaks: When each break starts, with any in the turnaround. `None` if no vehicle type of
            the instance has breaks.
        late_if_slower: The customers who would miss their windows if all driving took 10% longer.
    """

    number: int
    depot: str
    vehicle_type: str
    legs: tuple[Leg, ...] = field(repr=False)
    delivery: float
    pickup: float
    peak_load: float
    distance: float
    litres: float
    kwh: float = 0.0
    departure: float | None = None
    return_time: float | None = None
    duration: float | None = None
    stops: tuple[StopTimes, ...] = field(default=(), repr=False)
    slack: tuple[float | None, ...] = field(default=(), repr=False)
    peak_volume: float = field(default=0.0, repr=False)
    uses: tuple[Use, ...] = field(default=(), repr=False)
    vehicle: str | None = None
    trip: int = 1
    turnaround: float = field(default=0.0, repr=False)
    breaks: tuple[float, ...] | None = field(default=None, repr=False)
    late_if_slower: tuple[str, ...] = field(default=(), repr=False)

    @property
    def paid_time(self) -> float:
        """Its part of its vehicle's day: its turnaround and its duration."""
        return self.turnaround + (self.duration or 0.0)

    @property
    def customers(self) -> tuple[str, ...]:
        """The ids of its customers, in the order of the visits."""
        return tuple(leg.destination for leg in self.legs[:-1])

    @property
    def capacity(self) -> float:
        """That of its vehicle."""
        return next(use.limit for use in self.uses if use.field == "capacity")

    def use_of(self, field: str) -> Use | None:
        """Its use of the limit that this field sets, or `None` if its vehicle has no such limit."""
        return next((use for use in self.uses if use.field == field), None)


@dataclass(frozen=True)
class DepotFigures:
    """What a plan asks of one depot.

    Attributes:
        id: The depot's id.
        open: Whether it is paid for.
        routes: How many routes start there.
        delivery: Goods that leave it.
        pickup: Goods that come back to it.
        used: The larger of those two, as a share of its capacity. `None` if that is unlimited or 0.
        vehicles: How many vehicles drive its routes.
    """

    id: str
    open: bool
    routes: int
    delivery: float
    pickup: float
    used: float | None
    vehicles: int = 0


@dataclass(frozen=True)
class VehicleFigures:
    """What a plan asks of one vehicle type.

    Attributes:
        id: The type's id.
        routes: How many routes it drives.
        distance: Their length, in the instance's unit.
        litres: Fuel burnt on them.
        kwh: Electricity used on them.
        mean_peak: The mean of their peak loads, as a share of its capacity. `None` with no route.
        uses: For each of its numeric limits, the highest use by any of its routes.
        vehicles: How many vehicles drive them.
    """

    id: str
    routes: int
    distance: float
    litres: float
    kwh: float
    mean_peak: float | None
    uses: tuple[Use, ...]
    vehicles: int = 0


@dataclass(frozen=True)
class Emission:
    """One part of a plan's CO2.

    Attributes:
        source: `depots`, `handling`, `trunk`, `fuel`, `electricity` or `carriers`.
        vehicle_type: For fuel and electricity, the id of the vehicle type. Otherwise `None`.
        co2: Kg of CO2.
    """

    source: str
    vehicle_type: str | None
    co2: float


@dataclass(frozen=True)
class Verdict:
    """What `verify` finds: every violation, and the plan's figures recomputed from its routes.

    A verdict counts as true if the plan is valid.

    Attributes:
        violations: Every broken rule and false claim. Empty if the plan is valid.
        cost: The value of the objective, in money.
        breakdown: The terms of the cost.
        distance: The length of all routes, in the instance's unit.
        litres: Fuel burnt on all routes.
        co2: Kg of CO2 from vehicles, depots and carriers.
        open_depots: Ids of the depots that start a route, have the status `open`, or are among the
            plan's `idle_depots`.
        routes: The figures of each route whose depot and vehicle type exist.
        kwh: Electricity used on all routes.
        cash: The cost with every weight at 1, and with no charge for carbon.
        cash_breakdown: The terms of that.
        duration: That of all vehicles' days. 0 if the instance has no travel times.
        emissions: The parts of `co2`.
        depots: The figures of each of the instance's depots, in its order.
        vehicle_types: The same for its vehicle types.
        handling_cost: The part of `cash_breakdown.depots` that is for handling.
        trunk_cost: The part that is for trunk haulage.
        by_carrier: Ids of the customers that are left to a carrier.
        checked_bound: A cost that no plan goes below, if a proof was given and all its steps hold.
    """

    violations: tuple[Violation, ...]
    cost: float
    breakdown: Breakdown
    distance: float
    litres: float
    co2: float
    open_depots: tuple[str, ...]
    routes: tuple[RouteFigures, ...] = field(repr=False)
    kwh: float = 0.0
    cash: float = field(default=0.0, repr=False)
    cash_breakdown: Breakdown = field(default=_NO_COSTS, repr=False)
    duration: float = field(default=0.0, repr=False)
    emissions: tuple[Emission, ...] = field(default=(), repr=False)
    depots: tuple[DepotFigures, ...] = field(default=(), repr=False)
    vehicle_types: tuple[VehicleFigures, ...] = field(default=(), repr=False)
    handling_cost: float = field(default=0.0, repr=False)
    trunk_cost: float = field(default=0.0, repr=False)
    by_carrier: tuple[str, ...] = field(default=(), repr=False)
    checked_bound: float | None = field(default=None, repr=False)

    @property
    def vehicles(self) -> int:
        """How many vehicles drive its routes."""
        return sum(route.trip == 1 for route in self.routes)

    @property
    def carbon_charge(self) -> float:
        """The carbon price times all CO2. It is part of `cost`, and not of `cash`."""
        return self.breakdown.carbon

    @property
    def valid(self) -> bool:
        """Whether there is no violation."""
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid
