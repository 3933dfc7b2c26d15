"""A design: one set of depots for many days, with each day's plan and the alternatives."""

from typing import Literal

from pydantic import Field

from lclrp_instances.plan import Figure, Plan, Route, Run
from lclrp_instances.record import Id, Record
from lclrp_instances.sites import Depot

# By depot and vehicle type.
Fleet = dict[str, dict[str, int]]


class Network(Record):
    """A set of depots, and what it costs over the days, or the day that it cannot serve.

    Attributes:
        open_depots: The ids of its depots. Each is paid for on every day.
        cost: As `Design.cost`, from the best plans found, all verified. Better plans may exist.
            `None` if some day has no plan.
        co2: The mean kg of CO2 of those plans.
        failed_day: A day for which it has no plan, if there is one.
        proved: True if it is proved that no plan exists for that day. If false, one may exist.
        reason: Why it has no cost. For today's network, also the limits that it breaks.
        cash: That cost with no charge for carbon and no weights. This and the rest are `None`
            where `cost` is, and in a design from before version 0.3.
        running_cost: The cash without the day's share of `one_off_cost`.
        one_off_cost: All that is paid once, to open and close depots.
        vehicles: Its fleet: by depot and vehicle type, the most in use on any one day.
        row: The number by which `adopt` gives its routes. `None` if they break a limit.
    """

    open_depots: tuple[Id, ...]
    cost: Figure | None = None
    co2: Figure | None = None
    failed_day: str | None = None
    proved: bool = False
    reason: str | None = None
    cash: Figure | None = None
    running_cost: Figure | None = None
    one_off_cost: Figure | None = None
    vehicles: Fleet | None = None
    row: int | None = None


class SiteChange(Record):
    """What it would cost to close an open depot, or to open a closed one.

    Attributes:
        depot: The depot's id.
        action: `close` or `open`.
        alone: The design with this one change.
        rearranged: The best network found with this change, where other depots may change too.
            `None` if none was found.
    """

    depot: Id
    action: Literal["close", "open"]
    alone: Network
    rearranged: Network | None = None


class FrontierPoint(Record):
    """A network and routes that no others found beat in both operating cost and CO2.

    Attributes:
        open_depots: The ids of its depots.
        operating_cost: The mean cost of a day in cash, with no charge for carbon and no weights.
        co2: The mean kg of CO2 of a day.
        cost_per_tonne: The extra operating cost for each tonne of CO2 that it avoids against the
            point before it. `None` for the first, which is the cheapest.
        vehicles: Its fleet, as for a `Network`.
        row: The number by which `adopt` gives its routes.
    """

    open_depots: tuple[Id, ...]
    operating_cost: Figure
    co2: Figure
    cost_per_tonne: Figure | None = None
    vehicles: Fleet | None = None
    row: int | None = None


class GrowthLimit(Record):
    """How far every order can grow before the network fails. 0.08 is 8% more.

    Attributes:
        holds: Verified plans were found for every day with this growth.
        fails: A growth at which some day has no plan. `None` if none was met, up to `holds`.
        failed_day: That day.
        proved: True if it is proved that the day has no plan at `fails`. If false, one may exist.
        reason: What gives out.
        days_checked: For how many days, the busiest first, `holds` was checked.
    """

    holds: Figure
    fails: Figure | None = None
    failed_day: str | None = None
    proved: bool = False
    reason: str | None = None
    days_checked: int


class DemandLevel(Record):
    """The choice of depots again, with every order scaled. Each network's fleet is sized anew.

    Attributes:
        demand: The factor on every order.
        best: The best network found at this level. Its `row` is that of the same depots at the
            real demand. `None` if none was found.
        kept: The design's own depots at this level.
        regret: What keeping them costs more than `best`, for a day. `None` if either has no cost.
    """

    demand: Figure
    best: Network | None = None
    kept: Network
    regret: Figure | None = None


class NetworkRoutes(Record):
    """The routes behind one row of a design's tables.

    Attributes:
        row: The row's number.
        open_depots: The ids of its depots.
        days: The routes of each day.
    """

    row: int
    open_depots: tuple[Id, ...]
    days: tuple[tuple[Route, ...], ...]


class Design(Record):
    """One set of depots for many days, as `design` returns it.

    Money and CO2 are for one day, in the instances' units.

    Attributes:
        format: The version of the file format, `lclrp-design/1`.
        name: A title for reports.
        status: `optimal` if a proof shows that no design is cheaper, to within one part in a
            million; otherwise `feasible`.
        cost: The mean of the plans' costs by the days' weights, plus `standing_cost`, plus
            `one_off_cost` divided by `horizon_days`. Each day pays for every depot, used or not.
        cash: The same with no charge for carbon and no weights. `None` in a design from before
            version 0.3, as the next three are.
        running_cost: The cash without the day's share of `one_off_cost`.
        standing_cost: That of the vehicles that are owned.
        one_off_cost: All that is paid once, to open and close depots.
        open_depots: The ids of the chosen depots.
        co2: The mean kg of CO2.
        max_co2: The most that `co2` was allowed to be, if there was a target. Every network in its
            tables that has a cost meets it, apart from today's.
        co2_cut: If that target was given as a cut against today, its share: 0.3 is 30% less.
        last_tonne_cost: Under a target, the most that any design found above it saves, for each
            tonne that it emits more. `None` if none is cheaper.
        worst_cost: The cost of the dearest day's plan.
        worst_co2: The kg of CO2 of the day that emits most.
        lower_bound: A mean cost that no design can go below, if one was proved.
        gap: `(cost - lower_bound) / cost`: at most this share of the cost could be saved.
        margin: By about this share, other networks may be overpriced, since they got less search.
            `None` if the run ended before that was measured.
        vehicles: The fleet: by depot and vehicle type, the most in use on any one day. Those of a
            type with a `standing_cost` are owned, and the rest are hired by the day.
        territories: Each customer's depot on all days, if that was asked for.
        proposed: The new sites that `greenfield` added to the days' depots.
        row: Its own number among the rows of its tables.
        days: The name of each day.
        digest: A digest of the days, by which a design is refused for other data.
        today_digest: A digest of the customers' present depots. For others, `today` is not shown.
        mean_day: The depots that the mean day alone would choose, costed over all days. `None` for
            a single day, or if the mean day got no plan.
        today: Each customer served from its `present_depot`, on routes chosen for cash alone.
            `None` if no depot is present.
        keep: Today's depots with the best routes and fleet found for them. `None` if no depot is
            present.
        with_territories: The chosen depots with each customer served from one of them on all days.
            `None` if `territories` is set, or if no customer changes depot.
        alternatives: The other networks that were routed on all days, cheapest first.
        by_count: The best network found with one depot, with two, and so on.
        site_changes: What it costs to close each open depot, and to open each closed one.
        ruled_out: Networks that were considered, and have no plan for some day.
        frontier: The trade-off between operating cost and CO2, from the cheapest to the cleanest.
        growth: How far demand can grow with these depots, if vehicles may be added up to what is
            available. `None` if the run ended before that was measured.
        growth_with_fleet: The same with no more vehicles owned. `None` also if none is owned.
        demand_levels: The best network at each level of demand that was asked for.
        run: How the design was made.
        rows: The routes of the other networks, for `adopt`.
        plans: A verified plan for each day, in the order of `days`.
    """

    format: Literal["lclrp-design/1"] = "lclrp-design/1"
    name: str = "unnamed"
    status: Literal["feasible", "optimal"] = "feasible"
    cost: Figure
    cash: Figure | None = None
    running_cost: Figure | None = None
    standing_cost: Figure | None = None
    one_off_cost: Figure | None = None
    open_depots: tuple[Id, ...]
    co2: Figure
    max_co2: Figure | None = None
    co2_cut: Figure | None = None
    last_tonne_cost: Figure | None = None
    worst_cost: Figure
    worst_co2: Figure
    lower_bound: Figure | None = None
    gap: Figure | None = None
    margin: Figure | None = None
    vehicles: Fleet
    territories: dict[str, str] | None = None
    proposed: tuple[Depot, ...] = ()
    row: int | None = None
    days: tuple[str, ...]
    digest: str
    today_digest: str | None = None
    mean_day: Network | None = None
    today: Network | None = None
    keep: Network | None = None
    with_territories: Network | None = None
    alternatives: tuple[Network, ...] = ()
    by_count: tuple[Network, ...] = ()
    site_changes: tuple[SiteChange, ...] = ()
    ruled_out: tuple[Network, ...] = ()
    frontier: tuple[FrontierPoint, ...] = ()
    growth: GrowthLimit | None = None
    growth_with_fleet: GrowthLimit | None = None
    demand_levels: tuple[DemandLevel, ...] = ()
    run: Run
    rows: tuple[NetworkRoutes, ...] = Field(default=(), repr=False)
    plans: tuple[Plan, ...] = Field(min_length=1)

    def __repr__(self) -> str:
        figures = [f"{len(self.open_depots)} depots", f"{len(self.days)} days"]
        figures.append(f"mean cost {self.cost:.10g}")
        if self.gap is not None:
            figures.append("optimal" if self.status == "optimal" else f"gap {self.gap:.2%}")
        return f"<Design: {', '.join(figures)}>"

    __str__ = __repr__
