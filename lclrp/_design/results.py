"""From the ledger to a `Design`: verified plans, and the answers to the questions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from lclrp._checking.designs import days_digest, today_digest
from lclrp._checking.provenance import vouched
from lclrp._checking.verify import finished_day
from lclrp._design.frontier import frontier
from lclrp._design.ledger import Ledger
from lclrp._design.questions import Questions, changed
from lclrp._design.routing import Routing
from lclrp._design.rows import Rows, figures_of
from lclrp._design.scenarios import DepotSet
from lclrp._design.target import last_tonne_cost, mean_co2
from lclrp._design.territories import territories_of
from lclrp._design.today import UNCOSTED, Today
from lclrp_instances.codes import Trouble
from lclrp_instances.days import network_name
from lclrp_instances.design import DemandLevel, Design, GrowthLimit, Network, SiteChange
from lclrp_instances.instance import Depot
from lclrp_instances.notes import warn
from lclrp_instances.plan import OPTIMAL_GAP, Plan, Run
from lclrp_verify.days import over_days
from lclrp_verify.verdict import Verdict

_MOST_LISTED = 30


@dataclass
class Findings:
    """What the stages have found beside the ledger. A run that is cut short leaves some unset."""

    proposed: tuple[Depot, ...] = ()
    mean_day: DepotSet | None = None
    today: Today = UNCOSTED
    # Whether today is just the present depots at their best, since no customer names its own.
    today_is_kept: bool = False
    co2_cut: float | None = None
    lower_bound: float | None = None
    questions: Questions = field(default_factory=Questions)
    other_prices: list[Ledger] = field(default_factory=list)
    # None for a level that the run did not reach.
    other_demands: dict[float, Ledger | None] = field(default_factory=dict)
    tried_territories: bool = False
    growth: Sequence[GrowthLimit | None] = (None, None)


def design_of(ledger: Ledger, found: Findings, run: Run) -> Design:
    chosen, rows = ledger.leader(), Rows(ledger)
    selection = None if chosen is None else ledger.selection(chosen)
    assert chosen is not None and selection is not None
    row = rows.number(chosen, selection.routings)
    finished = (_plan(ledger, chosen, *pair) for pair in enumerate(selection.routings))
    plans, verdicts = zip(*finished, strict=True)
    figures = over_days(ledger.days, verdicts)
    cost, bound = figures.cost, found.lower_bound
    if bound is not None and bound > cost * (1 + OPTIMAL_GAP) + 1e-300:
        message = f"the bound is above a verified design of cost {cost:.10g}, so it was dropped"
        warn(Trouble.BOUND_DROPPED, message)
        bound = None
    gap = None if bound is None else max(0.0, 1 - bound / cost) if cost else 0.0
    routed = [depots for _, depots in ledger.ranking() if ledger.is_routed(depots)]
    routed = [chosen, *(depots for depots in routed if depots != chosen)]
    considered = dict.fromkeys([*found.questions.asked, *filter(ledger.is_routed, ledger.tried)])
    failed = [n for s in considered if s not in routed and (n := _failure(ledger, s)).failed_day]
    keep = _network(rows, ledger.present | ledger.forced) if ledger.present else None
    single, control = len(ledger.days) == 1, found.questions.control
    territories = territories_of(ledger, [routing.homes for routing in selection.routings])
    design = Design(
        name=ledger.days[0].name if single else network_name(ledger.days),
        status="optimal" if gap is not None and gap <= OPTIMAL_GAP else "feasible",
        cost=cost,
        cash=figures.cash,
        running_cost=figures.running_cost,
        standing_cost=figures.standing_cost,
        one_off_cost=figures.one_off_cost,
        open_depots=ledger.ids(chosen),
        co2=figures.mean.co2,
        max_co2=ledger.max_co2 if ledger.max_co2 < math.inf else None,
        co2_cut=found.co2_cut,
        last_tonne_cost=last_tonne_cost(ledger, cost, figures.mean.co2),
        worst_cost=figures.worst.cost,
        worst_co2=figures.worst.co2,
        lower_bound=None if bound is None else min(bound, cost),
        gap=gap,
        margin=max(0.0, control / cost - 1) if control < math.inf and cost else None,
        vehicles=figures.vehicles,
        territories=territories if ledger.territories else None,
        proposed=found.proposed,
        row=row,
        days=tuple(ledger.names),
        digest=days_digest(ledger.days),
        today_digest=today_digest(ledger.days) if ledger.present else None,
        keep=keep,
        today=keep and _today(rows, found, keep),
        alternatives=tuple(_network(rows, depots) for depots in routed[1 : 1 + _MOST_LISTED]),
        mean_day=None if single or found.mean_day is None else _network(rows, found.mean_day),
        with_territories=_with_territories(rows, chosen, found.tried_territories)
        if territories is None
        else None,
        by_count=_by_count(rows, routed, failed),
        site_changes=tuple(
            _site_change(rows, chosen, g, routed)
            for g in (*sorted(chosen - ledger.forced), *sorted(ledger.usable - chosen))
        ),
        ruled_out=tuple(network for network in failed if network.open_depots)[:_MOST_LISTED],
        frontier=frontier(rows, found.other_prices),
        growth=found.growth[0],
        growth_with_fleet=found.growth[1],
        demand_levels=tuple(_level(rows, chosen, *pair) for pair in found.other_demands.items()),
        run=run,
        rows=rows.routes(apart_from=row),
        plans=tuple(plans),
    )
    return vouched(design, verdicts)


def _plan(ledger: Ledger, depots: DepotSet, day: int, routing: Routing) -> tuple[Plan, Verdict]:
    routes = ledger.rent_free[day].routes(routing.tours)
    return finished_day(ledger.days[day], routes, ledger.ids(depots - routing.depots) or None)


def _network(rows: Rows, depots: DepotSet) -> Network:
    selection = rows.ledger.selection(depots) if rows.ledger.is_routed(depots) else None
    return rows.network(depots, selection.routings) if selection else _failure(rows.ledger, depots)


def _failure(ledger: Ledger, depots: DepotSet) -> Network:
    network, unserved = Network(open_depots=ledger.ids(depots)), ledger.unserved(depots)
    if objection := ledger.objection(depots):
        return network.replace(reason=objection)
    failed = [day for day in unserved if day in ledger.tried.get(depots, ())]
    if (unserved or depots in ledger.refuted) and (proof := ledger.refutation(depots, failed[:1])):
        return network.replace(failed_day=ledger.names[proof[0]], proved=True, reason=proof[1])
    if failed:
        reason = "the search found no plan, though one may exist"
        return network.replace(failed_day=ledger.names[failed[0]], reason=reason)
    if unserved or not ledger.is_routed(depots):
        return network.replace(reason="the run was too short to route it on every day")
    if (choice := ledger.choice(depots)) and not choice[1].shortage:
        least = f"{mean_co2(ledger, depots):,.5g} kg"
        return network.replace(reason=f"its cleanest routes found emit {least}, above the target")
    if choice:
        return network.replace(reason="the plans found need more owned vehicles than are available")
    return network.replace(reason="no territories were found that fit every day")


def _today(rows: Rows, found: Findings, keep: Network) -> Network:
    ledger, (routings, reason, failed_day) = rows.ledger, found.today
    if found.today_is_kept and keep.cost is not None:
        return keep
    if routings is None:
        name = None if failed_day is None else ledger.names[failed_day]
        return Network(open_depots=ledger.ids(ledger.present), reason=reason, failed_day=name)
    homes = [routing.homes for routing in routings]
    allowed = ledger.admits(ledger.present) and ledger.forced <= ledger.present
    if reason or not allowed or (ledger.territories and territories_of(ledger, homes) is None):
        return figures_of(ledger, ledger.present, routings).replace(reason=reason)
    return rows.network(ledger.present, routings)


def _with_territories(rows: Rows, chosen: DepotSet, tried: bool) -> Network:
    if selection := rows.ledger.selection(chosen, territories=True):
        return rows.network(chosen, selection.routings)
    reason = "no territories were found that fit every day, though some may exist"
    if rows.ledger.max_co2 < math.inf:
        reason = reason.replace("every day", "every day and meet the target")
    reason = reason if tried else "the run was too short to try it"
    return Network(open_depots=rows.ledger.ids(chosen), reason=reason)


def _by_count(rows: Rows, routed: list[DepotSet], failed: list[Network]) -> tuple[Network, ...]:
    """A size with no network that works is shown by an unproved failure, or the roomiest."""
    room = {d.id: math.inf if d.capacity is None else d.capacity for d in rows.ledger.depots}
    order = sorted(failed, key=lambda n: (not n.proved, sum(room[d] for d in n.open_depots)))
    networks = {len(n.open_depots): n for n in order}
    cheapest = {len(depots): depots for depots in reversed(routed)}
    networks |= {count: _network(rows, depots) for count, depots in cheapest.items()}
    return tuple(networks[count] for count in sorted(networks) if count)


def _site_change(rows: Rows, chosen: DepotSet, g: int, routed: list[DepotSet]) -> SiteChange:
    best = next((depots for depots in routed if (g in depots) != (g in chosen)), None)
    return SiteChange(
        depot=rows.ledger.depots[g].id,
        action="close" if g in chosen else "open",
        alone=_network(rows, changed(rows.ledger, chosen, g)),
        rearranged=None if best is None else _network(rows, best),
    )


def _level(rows: Rows, chosen: DepotSet, demand: float, found: Ledger | None) -> DemandLevel:
    if found is None and demand != 1:
        kept = Network(
            open_depots=rows.ledger.ids(chosen), reason="the run was too short to try it"
        )
        return DemandLevel(demand=demand, kept=kept)
    ledger = found or rows.ledger

    def at_this_level(depots: DepotSet) -> Network:
        if not (ledger.is_routed(depots) and (selection := ledger.selection(depots))):
            return _failure(ledger, depots)
        network = figures_of(ledger, depots, selection.routings)
        return network.replace(row=_network(rows, depots).row)

    leader = ledger.leader()
    best, kept = None if leader is None else at_this_level(leader), at_this_level(chosen)
    regret = None
    if kept.cost is not None and best is not None and best.cost is not None:
        regret = max(0.0, kept.cost - best.cost)
    return DemandLevel(demand=demand, best=best, kept=kept, regret=regret)
