"""A plan: its routes, and what is known of its cost and of the run that made it."""

from collections.abc import Generator, Iterable
from typing import Annotated, Any, Literal

from pydantic import Field

from lclrp_instances.record import Id, Record

# A plan is optimal once a proved bound is within this share of its cost.
OPTIMAL_GAP = 1e-6
# Runs of the search agree if their costs are within this share of the best.
AGREEMENT = 2e-4
# The notes in a run's settings by which the route prices say how far they came: whether they had
# more to do, and the bound that they might have reached.
BOUND_UNFINISHED, IN_REACH = "bound_unfinished", "unproved_estimate_of_bound"

StopReason = Literal["agreement", "stall", "ceiling", "limit"]
Figure = Annotated[float, Field(allow_inf_nan=False)]
Setting = str | int | float | bool | None


class Route(Record):
    """One vehicle's trip from a depot, past some customers, and back to the same depot.

    Attributes:
        depot: The id of the depot.
        vehicle_type: The id of the vehicle type.
        customers: The ids of the customers, in the order of the visits.
        vehicle: Routes with the same text here are one vehicle's trips, in the order listed. A
            route without it has a vehicle to itself.
    """

    depot: Id
    vehicle_type: Id
    customers: tuple[Id, ...]
    vehicle: Id | None = None


class StopTimes(Record):
    """When a vehicle is at one customer, in the instance's unit of time.

    Attributes:
        customer: The customer's id.
        arrival: When the vehicle gets there.
        start: When service starts: on arrival, or after a wait for the window to open.
        departure: When service ends and the vehicle leaves.
    """

    customer: Id
    arrival: Figure
    start: Figure
    departure: Figure


class RouteTimes(Record):
    """The timetable of one route, in the instance's unit of time.

    Attributes:
        departure: When it leaves the depot.
        return_time: When it is back.
        duration: The time between the two, waiting and service included.
        stops: The times at each customer, in the order of the visits.
        breaks: When each break starts. One that is taken at the depot is listed under the trip
            that follows it. `None` if no vehicle type of the instance has breaks.
    """

    departure: Figure
    return_time: Figure
    duration: Figure
    stops: tuple[StopTimes, ...]
    breaks: tuple[Figure, ...] | None = None


class Breakdown(Record):
    """The weighted terms of the objective, in money. They add up to the cost.

    Attributes:
        depots: The costs of the open depots.
            Handling and trunk haulage are included.
        vehicles: The fixed cost of each vehicle.
            The cost of its time is included.
        distance: The costs by distance, fuel apart.
        fuel: The cost of fuel.
            Electricity is included.
        carbon: The carbon price times all CO2.
        carriers: The prices of the customers that are left to a carrier. Default 0, and it is then
            left out of `dict(breakdown)`.
    """

    depots: Figure
    vehicles: Figure
    distance: Figure
    fuel: Figure
    carbon: Figure
    carriers: Figure = 0.0

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        return (pair for pair in super().__iter__() if pair != ("carriers", 0))


class OperatorStatistics(Record):
    """How one operator of the search, a way of changing a plan, fared.

    Attributes:
        name: The operator's name.
        calls: How often it was tried.
        improved: How often it made the current plan cheaper.
        accepted: How often its change was kept.
        new_best: How often it gave the best plan so far.
    """

    name: str
    calls: int
    improved: int
    accepted: int
    new_best: int


class TracePoint(Record):
    """The best cost at one moment of a search.

    Attributes:
        seconds: Time since the run began.
        iterations: Iterations done by then.
        cost: The cost of the best plan found by then.
    """

    seconds: Figure
    iterations: int
    cost: Figure


class DepotProof(Record):
    """What a proof says about a plan's choice for one candidate depot.

    Attributes:
        depot: The depot's id.
        decision: `open` if every plan without the depot costs at least `margin` more than this
            plan, `closed` if every plan with a route from it does, and otherwise `undecided`.
        margin: In money, and at most the plan's own cost. `None` if undecided.
    """

    depot: Id
    decision: Literal["open", "closed", "undecided"]
    margin: Figure | None = None


class Run(Record):
    """How a plan was made.

    Attributes:
        version: The version of lclrp.
        method: The method, such as `ehh`, `mip` or `branch-price`.
        seed: The seed of the random choices, if any.
        settings: The options in force and the solver's notes, by name. Default: empty.
        seconds: How long the run took. Default 0.
        iterations: Iterations of the search. Default 0.
        interrupted: Whether Ctrl-C ended the run early. Default false.
        operators: Statistics for each operator of the search. Default: empty.
        trace: Each new best cost of the search, thinned if there are over 1,000. Default: empty.
        stopped_by: Why the search ended. With no limit given, it makes independent runs until they
            are in `agreement`, until they `stall`, or up to a `ceiling`. Otherwise it is `limit`.
        costs: The cost that each of those runs reached, or `None` if it found no plan.
        runner_up_depots: The open depots of the best plan found with another set of depots.
        runner_up_cost: That plan's cost. Such sets get less of the search, so it proves nothing.
        last_tonne_cost: Under `max_co2`, what the last tonne cost: the most that any plan found
            above the cap saves, for each tonne that it emits more. `None` if none is cheaper.
        cheaper_cost: The cost of that plan, which was verified without the cap.
        cheaper_co2: Its kg of CO2.
        start_changes: What had to be changed in the plan that was given as a start.
    """

    version: str
    method: str
    seed: int | None = None
    settings: dict[str, Setting] = Field(default_factory=dict)
    seconds: Figure = 0.0
    iterations: int = 0
    interrupted: bool = False
    operators: tuple[OperatorStatistics, ...] = Field(default=(), repr=False)
    trace: tuple[TracePoint, ...] = Field(default=(), repr=False)
    stopped_by: StopReason | None = None
    costs: tuple[Figure | None, ...] = ()
    runner_up_depots: tuple[Id, ...] = ()
    runner_up_cost: Figure | None = None
    last_tonne_cost: Figure | None = None
    cheaper_cost: Figure | None = None
    cheaper_co2: Figure | None = None
    start_changes: tuple[str, ...] = ()


class Plan(Record):
    """An answer to an instance: the routes to drive, and what is known of their cost.

    Only `routes` is needed, and the other figures default to `None`. A solver fills them in, and
    `verify` checks those that are present against the routes.

    Attributes:
        format: The version of the file format, `lclrp-plan/1`.
        instance: The name of the instance.
        status: `optimal` if a proof shows that no plan is cheaper, to within one part in a million;
            otherwise `feasible`.
        cost: The value of the objective, in money.
        lower_bound: A cost that no plan can go below, if one was proved.
        gap: `(cost - lower_bound) / cost`: at most this share of the cost could be saved.
        bound_method: The method that proved the bound.
        bound_instance: A digest of the instance that the bound holds for.
        depot_proofs: What was proved about each candidate depot, along with the bound.
        open_depots: Ids of the depots that start a route, have the status `open`, or are idle.
        idle_depots: In one day's plan of a design, the depots that are paid for though they start
            no route on that day.
        breakdown: The terms of the cost.
        distance: The length of all routes, in the instance's unit.
        litres: Fuel burnt on all routes.
        kwh: Electricity used on all routes.
        co2: Kg of CO2 from vehicles and depots.
        routes: The routes.
        by_carrier: Ids of the customers that are left to a carrier. `None` if none has a
            `carrier_cost`.
        schedule: The times of each route, in the order of `routes`. `None` if the instance has no
            travel times.
        run: How the plan was made.
    """

    format: Literal["lclrp-plan/1"] = "lclrp-plan/1"
    instance: str | None = None
    status: Literal["feasible", "optimal"] | None = None
    cost: Figure | None = None
    lower_bound: Figure | None = None
    gap: Figure | None = None
    bound_method: str | None = None
    bound_instance: str | None = None
    depot_proofs: tuple[DepotProof, ...] | None = None
    open_depots: tuple[Id, ...] | None = None
    idle_depots: tuple[Id, ...] | None = None
    breakdown: Breakdown | None = None
    distance: Figure | None = None
    litres: Figure | None = None
    kwh: Figure | None = None
    co2: Figure | None = None
    routes: tuple[Route, ...]
    by_carrier: tuple[Id, ...] | None = None
    schedule: tuple[RouteTimes, ...] | None = None
    run: Run | None = None

    def __repr__(self) -> str:
        figures = [f"{len(self.routes)} routes"]
        if self.cost is not None:
            figures.append(f"cost {self.cost:.10g}")
        if self.gap is not None:
            figures.append("optimal" if self.status == "optimal" else f"gap {self.gap:.2%}")
        return f"<Plan: {', '.join(figures)}>"

    __str__ = __repr__


def bare(plan: Plan) -> Plan:
    """Its decisions, without anything that it claims of them."""
    return Plan(routes=plan.routes, by_carrier=plan.by_carrier)


def journeys(routes: Iterable[Route]) -> list[list[int]]:
    """For each vehicle, the positions of its trips among the routes."""
    trips: dict[str | int, list[int]] = {}
    for position, route in enumerate(routes):
        trips.setdefault(route.vehicle or position, []).append(position)
    return [*trips.values()]
