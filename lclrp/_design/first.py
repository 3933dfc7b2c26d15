"""The first design: a plan for every day, before any time goes into better ones."""

import pickle
from collections.abc import Sequence

import numpy as np

from lclrp._design.ledger import Candidate, Ledger
from lclrp._design.networks import refine, route_networks
from lclrp._design.routing import Job
from lclrp._design.scenarios import DepotSet
from lclrp._design.settings import DESIGN
from lclrp._design.trials import Attempt, Trials
from lclrp_heuristics.search import promising_depots
from lclrp_instances.arrays import to_arrays
from lclrp_instances.errors import NoPlanFoundError

# The surrogate's work before the first design is that of a search of at most so many iterations.
_SURROGATE_ITERATIONS = 100_000


def first_design(trials: Trials, essential: bool = True) -> list[DepotSet]:
    """Give every day a plan, so that there is a design from now on. Returns promising sets.

    If none is found, that is an error where the design is `essential`.
    """
    ledger, budget, clock = trials.ledger, trials.budget, trials.budget.clock
    trials.begin("making a first design")
    busiest = to_arrays(ledger.alone(ledger.working_days[0]))
    iterations = min(_SURROGATE_ITERATIONS, budget.left // 10)
    promising = promising_depots(busiest, trials.seed(), iterations, clock)
    seeds = [ledger.extended(ledger.forced, sorted(depots)) for depots in promising]
    at_home = essential and trials.size() <= DESIGN.most_customers_at_home
    effort = DESIGN.first_effort
    if budget.iterations is None and effort > DESIGN.first_share * trials.effort_left():
        _in_haste(trials, seeds, at_home)
    elif ledger.leader() is None or not essential:
        route_networks(trials, seeds[:1], effort, at_home=at_home)
    depots, searched = _widened(trials, frozenset().union(*seeds), seeds[0]), False
    while ledger.leader() is None:
        if essential:
            clock.interrupted.raise_if_set()
        if not budget.left and (effort > DESIGN.first_effort or not essential):
            if essential:
                raise _no_plan(trials, depots, searched)
            break
        trials.begin("making a first design")
        spent, first = budget.spent, effort == DESIGN.first_effort
        depots = _try_harder(trials, depots, effort, at_home and first)
        searched |= not clock.expired
        # An attempt is charged even if it could not run, so that this loop ends.
        budget.spent = max(budget.spent, spent + effort)
        effort *= 4 if ledger.admits(ledger.usable) else 2
    trials.note_leader()
    return seeds


def _widened(trials: Trials, wanted: DepotSet, core: DepotSet) -> DepotSet:
    """With as many more depots as the rules allow: those `wanted` first, and then the roomiest."""
    ledger = trials.ledger
    rooms = ledger.rent_free[0].depot_capacity
    order = sorted(ledger.usable, key=lambda g: (g not in wanted, -rooms[g], g))
    return ledger.extended(ledger.forced, [*sorted(core), *order])


def _try_harder(trials: Trials, depots: DepotSet, effort: float, at_home: bool) -> DepotSet:
    """Returns the set to try next."""
    ledger = trials.ledger
    ledger.tried.setdefault(depots, set())
    if days := ledger.free.unserved(depots):
        effort = min(effort, max(DESIGN.first_effort, trials.budget.left / trials.size(days)))
        candidate = Candidate(depots, ledger.free)
        attempts = (Attempt(candidate, day, effort, ledger.best(depots, day)) for day in days)
        trials.route(attempts, thorough=True, at_home=at_home)
    days = ledger.free.unserved(depots)
    if not days and ledger.leader() is None:
        # Each day has a plan, but they do not yet share their territories or the vehicles.
        brief = min(effort, max(DESIGN.first_effort, trials.effort_left() / 2))
        ledger.drawn.pop(depots, None)
        ledger.free.fitted.discard(depots)
        route_networks(trials, [depots], brief, at_home=at_home)
        if ledger.leader() is None:
            refine(trials, depots, DESIGN.first_share)
    if ledger.leader() is not None or (ledger.admits(ledger.usable) and not _is_emitting(ledger)):
        return depots
    return _other_depots(trials, (days or ledger.working_days)[0], effort)


def _is_emitting(ledger: Ledger) -> bool:
    """Whether one depot more can take a day above its own cap on CO2."""
    return bool(min(ledger.day_caps) < np.inf and ledger.depot_co2.any())


def _other_depots(trials: Trials, day: int, effort: float) -> DepotSet:
    """Where the rules forbid opening all: those that can serve this day, and others at random."""
    ledger, size = trials.ledger, trials.size([day])
    iterations = int(min(effort * size, max(trials.budget.left, size)))
    job = Job(
        pickle.dumps(ledger.emitting_alone(day)), None, trials.seed(day), iterations, thorough=True
    )
    found = [outcome.routing.depots for outcome in trials.run([job]).values() if outcome.routing]
    if found and _is_emitting(ledger) and ledger.admits(found[0] | ledger.forced):
        return found[0] | ledger.forced
    lucky = np.random.default_rng(trials.seed()).random(len(ledger.depots)) < 0.5
    return _widened(trials, frozenset(np.flatnonzero(lucky).tolist()), frozenset().union(*found))


def _in_haste(trials: Trials, seeds: Sequence[DepotSet], at_home: bool) -> None:
    """The days that a set fails go on to a larger one, which keeps the routes of the others."""
    ledger = trials.ledger
    wave = max(DESIGN.first_wave, 4 * trials.budget.slots)
    union = frozenset().union(*seeds)
    widest = _widened(trials, union, seeds[0])
    for depots in dict.fromkeys([seeds[0], union & widest, widest]):
        days, candidate = ledger.free.unserved(depots), Candidate(depots, ledger.free)
        for first in range(0, len(days), wave):
            attempts = [
                Attempt(candidate, d, DESIGN.first_effort, None) for d in days[first:][:wave]
            ]
            found = trials.route(attempts, hasty=True, at_home=at_home)
            if 2 * len(found) < len(attempts) and depots != widest:
                break
        if ledger.territories and not ledger.free.unserved(depots):
            route_networks(trials, [depots], DESIGN.first_effort, hasty=True, at_home=at_home)
            return


def _no_plan(trials: Trials, depots: DepotSet, searched: bool) -> NoPlanFoundError:
    ledger = trials.ledger
    days = ledger.free.unserved(depots)
    if not searched:
        done = f"{len(ledger.days) - len(days):,} of {len(ledger.days):,}"
        return NoPlanFoundError(
            f"the time limit ran out when {done} days had a first plan; allow more time"
        )
    if not days:
        shared = ["one depot for each customer"] * ledger.territories
        shared += ["the owned vehicles that are available"] * np.isfinite(
            ledger.most_owned
        ).any().item()
        return NoPlanFoundError(
            f"each day has a plan, but none was found for all days with {' and '.join(shared)},"
            " though one may exist; allow more time, or loosen that"
        )
    most = "even with every depot open"
    if not ledger.admits(ledger.usable):
        most = "with depots that the rules allow and that serve the other days"
    if ledger.day_caps[days[0]] < np.inf:
        most = "within its own max_co2"
    return NoPlanFoundError(
        f"no feasible plan was found for {ledger.names[days[0]]}, {most}, though one may exist;"
        " allow more time, or solve that day with method 'branch-price', which can prove that there"
        " is none"
    )
