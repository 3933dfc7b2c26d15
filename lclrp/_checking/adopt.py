"""`adopt`: another row of a design's tables as the design, or a front's point as a plan."""

from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import Any, overload

from lclrp._checking.designs import (
    CASH_FIELDS,
    days_of,
    expect_days,
    faults_of,
    require_valid_design,
)
from lclrp._checking.fronts import require_valid_front
from lclrp._checking.provenance import ADOPTED, is_stated, vouched
from lclrp._checking.verify import expect, finished, finished_day, without_costs
from lclrp._version import __version__
from lclrp._words import in_words
from lclrp_instances.codes import Ignored
from lclrp_instances.design import Design, FrontierPoint, Network, NetworkRoutes
from lclrp_instances.errors import InputError, InvalidPlanError, listing
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance
from lclrp_instances.networks import networks_of, own_network
from lclrp_instances.notes import warn
from lclrp_instances.plan import OPTIMAL_GAP, Plan, Run
from lclrp_verify.claims import agrees
from lclrp_verify.days import DaysFigures, over_days
from lclrp_verify.tolerance import exceeds
from lclrp_verify.verdict import Verdict

# These were measured for the former choice, and say nothing of another.
_OF_THE_FORMER = {
    **dict.fromkeys(("margin", "with_territories", "growth", "growth_with_fleet")),
    "last_tonne_cost": None,
    **dict.fromkeys(("site_changes", "demand_levels"), ()),
}


@overload
def adopt(days: Instance | Sequence[Instance], design: Design, row: int) -> Design: ...


@overload
def adopt(days: Instance, design: Front, row: int) -> Plan: ...


def adopt(days: Instance | Sequence[Instance], design: Design | Front, row: int) -> Design | Plan:
    """Take another row of a design's tables, or a point of a front, with no search.

    In a design, the former choice becomes a row, and all rows keep their numbers. The lower bound
    is kept, and the gap worked out again. What was measured only for the former choice is dropped:
    `margin`, `site_changes`, `with_territories`, `last_tonne_cost`, the limits of growth and
    `demand_levels`. If the row is above the design's `max_co2`, that target and the bound are
    dropped too, with a warning.

    A point becomes an ordinary plan with no bound, costed at the instance's own price of carbon.

    Args:
        days: The days that the design was made for, or the instance of the front.
        design: The design or the front.
        row: The `row` of a network in a design's tables. That of `with_territories` sets
            `territories`. For a front, the number of the point: 1 is the cheapest.

    Returns:
        The point's plan, or the new design with a verified plan for each day. For the design's own
        row, the design.

    Raises:
        InputError: An argument cannot be used, or there are no routes for that row.
        InvalidPlanError: The design or the front is not valid for these days, or the row's routes
            break a limit or do not cost what its tables say.
    """
    if isinstance(row, bool) or not isinstance(row, Integral):
        raise InputError(f"row: expected the number of a row, not {row!r:.60}")
    if isinstance(design, Front):
        expect(days, Instance)
        assert isinstance(days, Instance)
        return _point(days, design, int(row))
    days = days_of(expect_days(days), design)
    routes = None if row == design.row else _routes(design, row)
    require_valid_design(days, design)
    if routes is None:
        return design
    plans, verdicts = zip(*_plans(days, design, routes), strict=True)
    figures = over_days(days, verdicts)
    stated = is_stated(design)
    if exceeds(figures.mean.co2, design.max_co2):
        design = _without_target(design, routes.row, figures.mean.co2)
    adopted = design.replace(
        **_OF_THE_FORMER,
        **_figures(design, figures),
        **_tables(design, routes.row),
        open_depots=routes.open_depots,
        territories=_territories(design, routes.row, figures),
        row=routes.row,
        run=design.run.replace(settings={**design.run.settings, ADOPTED: routes.row}),
        plans=plans,
    )
    if faults := [*_disagreements(design, adopted)] or faults_of(days, adopted, verdicts):
        raise InvalidPlanError(f"row {row} is invalid: {listing(faults)}")
    # Its bound and its other rows are no better known than those that it took over.
    return adopted if stated else vouched(adopted, verdicts)


def _point(instance: Instance, front: Front, number: int) -> Plan:
    if not 1 <= number <= len(front.plans):
        raise InputError(f"the front has no point {number}; its points are 1 to {len(front.plans)}")
    require_valid_front(instance, front)
    plan, run = front.plans[number - 1], front.run or Run(version=__version__, method="front")
    run = without_costs(run).replace(settings={**run.settings, ADOPTED: number})
    return finished(instance, plan.routes, run, idle=plan.idle_depots, schedule=plan.schedule)


def _without_target(design: Design, row: int, co2: float) -> Design:
    """The bound holds only under it, and `keep` is no longer the best from today's depots."""
    bound = "" if design.lower_bound is None else ", and with it the lower bound"
    warn(
        Ignored.UNMET_TARGET,
        f"row {row} emits {co2:,.7g} kg of CO2 on the mean day, above the design's target of"
        f" {design.max_co2:,.7g} kg; the target is dropped{bound}",
    )
    dropped = dict.fromkeys(("max_co2", "co2_cut", "lower_bound", "keep"))
    others = [*design.alternatives, *filter(None, [design.keep])]
    return design.replace(**dropped, alternatives=others)


def _routes(design: Design, row: int) -> NetworkRoutes:
    stored = {routes.row: routes for routes in design.rows}
    if row in stored:
        return stored[row]
    if not stored or design.row is None:
        raise InputError("the design holds no routes for other networks; run design again")
    rows = in_words([*map(str, sorted([design.row, *stored]))], most=60)
    raise InputError(f"row: the design has no row {row}; its rows are {rows}")


def _plans(
    days: Sequence[Instance], design: Design, stored: NetworkRoutes
) -> Iterator[tuple[Plan, Verdict]]:
    for day, name, routes in zip(days, design.days, stored.days, strict=True):
        used = {route.depot for route in routes}
        idle = tuple(depot for depot in stored.open_depots if depot not in used)
        yield finished_day(day, routes, idle or None, f"the plan of row {stored.row} for {name}")


def _figures(design: Design, figures: DaysFigures) -> dict[str, object]:
    cost, bound = figures.cost, design.lower_bound
    gap = None if bound is None else max(0.0, 1 - bound / cost) if cost else 0.0
    return {
        **{name: getattr(figures, name) for name in ("cost", *CASH_FIELDS, "vehicles")},
        "co2": figures.mean.co2,
        "worst_cost": figures.worst.cost,
        "worst_co2": figures.worst.co2,
        "gap": gap,
        "status": "optimal" if gap is not None and gap <= OPTIMAL_GAP else "feasible",
    }


def _tables(design: Design, row: int) -> dict[str, object]:
    """The networks of the dropped site changes are still alternatives."""
    moved = (n for table, n in networks_of(design) if table in ("alternatives", "site_changes"))
    others: dict[object, Network] = {
        network.open_depots if network.row is None else network.row: network
        for network in (*moved, own_network(design))
        if network.cost is not None and network.row != row
    }
    rows = [routes for routes in design.rows if routes.row != row]
    if design.row is not None:
        former = tuple(plan.routes for plan in design.plans)
        rows.append(NetworkRoutes(row=design.row, open_depots=design.open_depots, days=former))
    return {
        "alternatives": sorted(others.values(), key=lambda network: network.cost or 0.0),
        "rows": sorted(rows, key=lambda routes: routes.row),
    }


def _territories(design: Design, row: int, figures: DaysFigures) -> dict[str, str] | None:
    """Those of a design that had them carry over to any row that has them too."""
    homes = {customer: min(depots) for customer, depots in figures.served_from.items()}
    if design.with_territories and design.with_territories.row == row:
        return homes
    fixed = all(len(depots) == 1 for depots in figures.served_from.values())
    return homes if fixed and design.territories is not None else None


def _disagreements(design: Design, adopted: Design) -> Iterator[str]:
    """What the tables say of the row, against what its routes give."""
    true: dict[str, Any] = dict(own_network(adopted), operating_cost=adopted.cash)
    entries: list[tuple[str, Network | FrontierPoint]] = [*networks_of(design)]
    entries += (("frontier", point) for point in design.frontier)
    for table, entry in entries:
        for name, said in entry if entry.row == adopted.row else ():
            if name == "open_depots" and set(said) != set(adopted.open_depots):
                yield f"{table}: gives it other depots than its routes have"
            elif name == "vehicles" and said not in (None, adopted.vehicles):
                yield f"{table}: gives it other vehicles than its routes need"
            elif isinstance(said, float) and name in true and not agrees(said, true[name]):
                yield f"{table}: claims {name} {said:.12g}, but its routes give {true[name]:.12g}"
