"""What the outputs are made from: a result with its verdict, and what is known of its origin."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

from lclrp_instances.design import Design
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance
from lclrp_instances.notes import Note
from lclrp_instances.plan import Plan
from lclrp_verify.days import DaysFigures
from lclrp_verify.verdict import RouteFigures, Verdict

# For each route, the longitude and latitude of the points on its way. None for straight lines.
RoadShapes = list[list[tuple[float, float]]] | None


class Tiles(NamedTuple):
    url: str
    credit: str


class Backdrop(NamedTuple):
    """What a map is drawn on. Towns are names with latitude and longitude, the largest first."""

    tiles: Tiles | None = None
    towns: Sequence[tuple[str, float, float]] = ()
    # It would have towns, if the gazetteer were installed.
    lacks_towns: bool = False


class Reading(Protocol):
    """How the input was read. Each total is a name, a value and a unit."""

    @property
    def notes(self) -> Sequence[Note]: ...

    @property
    def warnings(self) -> Sequence[Note]: ...

    @property
    def totals(self) -> Sequence[tuple[str, float, str]]: ...


@dataclass(frozen=True)
class Origin:
    """What the routes cannot tell."""

    # It is from a file or a changed copy, so its bound, proofs and comparisons were not checked.
    stated: bool
    # Its bound is for a model that the user may have added constraints to.
    users_model: bool
    # A sentence, if the search had next to no time.
    unsearched: str
    lost_worker: bool
    # The user took it from a design's tables or from a front, so it need not be the best found.
    adopted: bool


@dataclass(frozen=True)
class CheckedPlan:
    instance: Instance
    result: Plan
    verdict: Verdict
    origin: Origin
    reading: Reading
    baseline: Verdict | None


@dataclass(frozen=True)
class CheckedDesign:
    days: Sequence[Instance]
    result: Design
    verdicts: Sequence[Verdict]
    figures: DaysFigures
    origin: Origin
    reading: Reading

    @property
    def instance(self) -> Instance:
        """The first day, for what all days share: depots, vehicle types and units."""
        return self.days[0]

    @property
    def usual_day(self) -> int:
        """The working day nearest the mean cost, whose routes stand for all."""
        each, mean = self.figures.each, self.figures.mean
        return min(
            range(len(each)), key=lambda d: (not each[d].stops, abs(each[d].cost - mean.cost))
        )


Checked = CheckedPlan | CheckedDesign


@dataclass(frozen=True)
class CheckedPoint:
    verdict: Verdict
    # Against the point before it.
    cost_per_tonne: float | None
    # At some price of carbon, no other point is cheaper.
    supported: bool
    # On the cost of all plans that emit no more.
    lower_bound: float | None


@dataclass(frozen=True)
class CheckedFront:
    """The instance is without the `carbon_price` that it was given with."""

    instance: Instance
    result: Front
    points: Sequence[CheckedPoint]
    carbon_price: float
    origin: Origin
    reading: Reading

    @cached_property
    def all_routes(self) -> Verdict:
        """For drawing: each route, open depot and customer left to a carrier of any point, once."""
        verdicts = [point.verdict for point in self.points]
        routes = [*{route_key(route): route for v in verdicts for route in v.routes}.values()]
        depots = dict.fromkeys(depot for verdict in verdicts for depot in verdict.open_depots)
        left = dict.fromkeys(name for verdict in verdicts for name in verdict.by_carrier)
        return replace(
            verdicts[0], routes=tuple(routes), open_depots=tuple(depots), by_carrier=tuple(left)
        )


def route_key(route: RouteFigures) -> tuple[str, ...]:
    return route.depot, route.vehicle_type, *route.customers


@dataclass(frozen=True)
class CheckedScenario:
    """As `lclrp.Scenario`, with a verdict in place of the plan."""

    instance: Instance
    demand: float
    verdict: Verdict | None
    failure: str | None
    operating_cost: float | None
    on_frontier: bool
    cost_per_tonne: float | None


@dataclass(frozen=True)
class CheckedSweep:
    instance: Instance
    scenarios: Sequence[CheckedScenario]
    reading: Reading
    # Sentences on searches that could not do their work.
    shortfalls: Sequence[str]
