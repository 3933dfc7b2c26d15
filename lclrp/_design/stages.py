"""The stages of one design, in their order."""

import math
from collections.abc import Callable, Sequence

from lclrp._cash import at_carbon_price, is_weighted, with_cap
from lclrp._design.choosing import choose, polish
from lclrp._design.demand import at_other_demands
from lclrp._design.frontier import at_other_prices
from lclrp._design.growth import growth_limits
from lclrp._design.mean_day import mean_day_choice
from lclrp._design.networks import route_networks, try_territories
from lclrp._design.options import DesignOptions
from lclrp._design.pool import Homes
from lclrp._design.questions import ask_questions, least_share
from lclrp._design.results import Findings
from lclrp._design.rows import figures_of
from lclrp._design.scenarios import DepotSet
from lclrp._design.settings import DESIGN, TARGET
from lclrp._design.small import Exact
from lclrp._design.target import meet_target, set_target
from lclrp._design.today import route_today
from lclrp._design.trials import Trials
from lclrp._solving.options import PROOF_SECONDS
from lclrp._solving.shortfalls import cap_not_met
from lclrp._study.executors import Runner
from lclrp_instances.errors import NoPlanFoundError
from lclrp_instances.instance import TOLERANCE
from lclrp_instances.plan import OPTIMAL_GAP


def improve(
    trials: Trials,
    seeds: Sequence[DepotSet],
    homes: Homes | None,
    exact: Exact,
    provers: Callable[[], Runner],
    options: DesignOptions,
    found: Findings,
) -> None:
    ledger, budget = trials.ledger, trials.budget
    if options.certify and options.time_limit and not _is_proved(trials, found):
        budget.kept = DESIGN.proof_share * options.time_limit
    roaming = not ledger.territories and len(ledger.working_days) > 1
    closing = DESIGN.growth_share + DESIGN.territories_share * roaming
    with budget.reserving(closing):
        if options.has_target:
            compared = _start_under_target(trials, homes, exact, options, found)
        else:
            found.mean_day = mean_day_choice(trials)
            compared = [_cost_today(trials, homes, exact, found)] if ledger.present else []
        compared += filter(None, [found.mean_day])
        if budget.clock.expired:
            return
        own = DESIGN.share_beside_frontier if options.carbon_price or options.demand else 1.0
        estimate = choose(trials, [*seeds, *(s & ledger.usable for s in compared)], own)
        least, most = DESIGN.polish_share
        polish(trials, own * min(most, max(least, 1 - least_share(trials))), compared)
        found.other_prices = at_other_prices(trials, options.carbon_price)
        levels = at_other_demands(trials, [*found.other_demands])
        found.other_demands |= levels
        if options.certify and not (budget.clock.expired or _is_proved(trials, found)):
            found.lower_bound = max(found.lower_bound or 0.0, _prove(trials, provers()))
        compared += filter(None, (other.leader() for other in levels.values()))
        found.questions = ask_questions(trials, estimate, compared)
        exact.settle(
            dict.fromkeys([*found.questions.asked, *filter(ledger.is_routed, ledger.tried)])
        )
        if not _is_proved(trials, found):
            polish(trials, 1.0)
    if roaming and (leader := ledger.leader()) and budget.left:
        with budget.reserving(DESIGN.growth_share / closing):
            found.tried_territories = exact.solve(True, leader) is not None
            if trials.affordable(trials.effort_left(), DESIGN.question_effort[0]):
                try_territories(trials, leader)
                found.tried_territories |= not budget.clock.expired
    if (leader := ledger.leader()) and budget.left:
        found.growth = growth_limits(trials, leader)


def _start_under_target(
    trials: Trials, homes: Homes | None, exact: Exact, options: DesignOptions, found: Findings
) -> list[DepotSet]:
    """Today comes first, since a cut is against it. Returns today's depots, if there are any."""
    ledger, clock, target = trials.ledger, trials.budget.clock, options.max_co2
    if ledger.present:
        found.today = route_today(trials, homes, essential=target is None)
    if target is None:
        if found.today.routings is None:
            clock.interrupted.raise_if_set()
            raise NoPlanFoundError(f"today's CO2 is unknown: {found.today.reason}; give max_co2")
        today = figures_of(ledger, ledger.present, found.today.routings)
        found.co2_cut = options.cut_co2
        target = (1 - (options.cut_co2 or 0.0)) * (today.co2 or 0.0)
    first = ledger.leader()
    set_target(ledger, target)
    bound = exact.solve(ledger.territories)
    if bound is not None and options.certify:
        found.lower_bound = bound
    found.mean_day = mean_day_choice(trials)
    least = meet_target(trials, [*filter(None, [found.mean_day or first])])
    if ledger.leader() is None:
        clock.interrupted.raise_if_set()
        error = cap_not_met(target, least, exact.least_co2(), bound == math.inf, "design")
        if found.co2_cut and target:
            reached = 1 - least * (1 - found.co2_cut) / target
            cut = math.floor(1000 * max(reached, 0.0)) / 10
            raise type(error)(f"{error}. The largest cut found against today is {cut:g}%")
        raise error
    return [ledger.present | ledger.forced] if ledger.present else []


def _is_proved(trials: Trials, found: Findings) -> bool:
    trials.note_leader()
    return (found.lower_bound or 0.0) >= (trials.cost or 0.0) * (1 - OPTIMAL_GAP) > 0


def _cost_today(trials: Trials, homes: Homes | None, exact: Exact, found: Findings) -> DepotSet:
    """Returns today's depots, which are routed first so that even a short run compares them."""
    ledger = trials.ledger
    keep = ledger.present | ledger.forced
    in_cash = not any(is_weighted(day) or day.objective.carbon_price for day in ledger.days)
    as_it_is = homes is None and in_cash and not ledger.counts_co2
    found.today_is_kept = as_it_is and keep == ledger.present
    possible = ledger.admits(keep) and not ledger.refutation(keep, ledger.working_days[:1])
    if not found.today_is_kept:
        found.today = route_today(trials, homes)
    if possible:
        exact.solve(ledger.territories, keep)
        if not ledger.is_routed(keep):
            trials.begin("routing today's depots")
            route_networks(trials, [keep], DESIGN.first_effort)
    if found.today_is_kept and ledger.cost(keep) == math.inf:
        found.today = route_today(trials, homes)
    return keep


def _prove(trials: Trials, provers: Runner) -> float:
    from lclrp._design.proof import Proof

    budget, clock = trials.budget, trials.budget.clock
    trials.note_leader()
    trials.begin("proving a lower bound")
    provers.await_start(clock)
    end = min(clock.limit, clock.seconds + (budget.kept or PROOF_SECONDS))
    ledger, price = trials.ledger, 0.0
    if ledger.counts_co2:
        # The Lagrangian relaxation of the target. The days' own caps are left out.
        price = ledger.shadow_price_of(ledger.leader() or frozenset())
        price *= price >= ledger.shadow_price / TARGET.step**3
        days = [at_carbon_price(day, day.objective.carbon_price + price) for day in ledger.days]
        trials = trials.on(ledger.for_days([with_cap(day, None) for day in days]), "")
        trials.ledger.absorb(ledger)
        trials.note_leader()
    with provers:
        bound = Proof(trials, provers, clock.until(end)).lower_bound()
    if price:
        bound -= price * ledger.max_co2 * (1 + 2 * TOLERANCE)
    budget.kept = 0.0
    return bound
