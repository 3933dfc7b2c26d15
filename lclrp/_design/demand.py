"""The choice of depots again, at other levels of demand."""

import math
from collections.abc import Sequence

from lclrp._design.choosing import choose, polish
from lclrp._design.first import first_design
from lclrp._design.fleets import priced
from lclrp._design.ledger import Candidate, Ledger
from lclrp._design.networks import route_networks
from lclrp._design.settings import DESIGN
from lclrp._design.small import Exact
from lclrp._design.target import meet_target
from lclrp._design.trials import Attempt, Trials
from lclrp_instances.days import with_demand

# Of a level's budget, for the networks that are best at the real demand.
_CARRIED_SHARE = 0.3


def at_other_demands(trials: Trials, factors: Sequence[float]) -> dict[float, Ledger]:
    """For each factor but 1, as far as the budget goes."""
    own, ledgers = trials.ledger, {}
    others = [factor for factor in factors if factor != 1]
    with trials.budget.share(DESIGN.demand_share):
        for done, factor in enumerate(others):
            if not trials.budget.left:
                break
            days = [with_demand(day, factor) for day in own.days]
            ledgers[factor] = ledger = own.for_days(days)
            ledger.hints = own
            if not ledger.refutation(own.usable, own.working_days[:1]):
                with trials.budget.share(1 / (len(others) - done)):
                    _design(trials.on(ledger, f"at {factor:g} times the demand: "), own)
    return ledgers


def _design(trials: Trials, own: Ledger) -> None:
    ledger, chosen = trials.ledger, own.leader()
    assert chosen is not None
    exact = Exact(trials)
    if own.max_co2 == math.inf:
        exact.solve(ledger.territories)
    _carry_over(trials, own)
    with trials.budget.share(0.5):
        seeds = first_design(trials, essential=False)
    if own.max_co2 < math.inf:
        ledger.set_target(own.max_co2, own.shadow_price_of(chosen))
        exact.solve(ledger.territories)
        meet_target(trials, [chosen])
    if not (ledger.is_routed(chosen) or ledger.refutation(chosen, ledger.working_days[:1])):
        route_networks(trials, [chosen], DESIGN.first_effort)
    exact.settle([chosen])
    if ledger.leader() is not None:
        choose(trials, [*seeds, *(depots for _, depots in own.ranking()[: DESIGN.parents])], 1.0)
        polish(trials, 1.0, [chosen])


def _carry_over(trials: Trials, own: Ledger) -> None:
    """The best networks start with their own fleets, routes and territories."""
    ledger = trials.ledger
    count = trials.affordable(_CARRIED_SHARE * trials.effort_left(), DESIGN.first_effort)
    for _, depots in own.ranking()[: min(count, DESIGN.parents)]:
        choice = own.choice(depots)
        if choice is None or ledger.refutation(depots, ledger.working_days[:1]):
            continue
        homes, (*_, routings, fleet) = choice[0].homes, choice[1]
        pool = ledger.free if homes is None else ledger.pool_for(homes)
        trials.route(
            Attempt(
                Candidate(depots, pool),
                day,
                DESIGN.first_effort,
                routings[day],
                priced(ledger, depots, fleet, day) if ledger.owns_vehicles else None,
            )
            for day in ledger.working_days
        )
        if pool.selection(depots, fleet):
            pool.fitted.add(depots)
            ledger.drawn |= {} if homes is None else {depots: pool}
