"""Routing sets of depots on all days, each with one fleet and, if asked, one set of territories."""

import math
import random
from collections import Counter
from collections.abc import Iterable, Sequence

from lclrp._design.fleets import build_fleets, improve_fleet, priced, with_its_fleet
from lclrp._design.ledger import Candidate
from lclrp._design.pool import Pool
from lclrp._design.routing import Routing
from lclrp._design.scenarios import DepotSet
from lclrp._design.settings import DESIGN, FLEETS, TARGET
from lclrp._design.shadow_price import tune
from lclrp._design.territories import draw, territories_of
from lclrp._design.trials import Attempt, Trials


def route_networks(
    trials: Trials,
    sets: Iterable[DepotSet],
    effort: float,
    start: DepotSet | None = None,
    **how: bool,
) -> None:
    """Each goes on from its best routes so far, or from those of `start`."""
    ledger, sets = trials.ledger, [*filter(trials.ledger.admits, sets)]
    if ledger.max_co2 == math.inf:
        _route(trials, sets, effort, start, **how)
        return
    for _ in range(TARGET.rounds):
        if (untuned := [s for s in sets if s not in ledger.tuned]) and trials.budget.left:
            brief = max(TARGET.round_share * effort, min(effort, TARGET.least_effort))
            _route(trials, untuned, brief, start, at_home=how.get("at_home", False))
            start = None
            for depots in untuned:
                tune(ledger, ledger.candidate(depots))
    # A long run at one price would leave the days with no choice between cleaner and cheaper.
    for share in TARGET.last_shares:
        _route(trials, sets, share * effort, start, **how)
        for depots in sets:
            tune(ledger, ledger.candidate(depots))
    trials.note_leader()


def _route(
    trials: Trials, sets: list[DepotSet], effort: float, start: DepotSet | None, **how: bool
) -> None:
    ledger, days = trials.ledger, trials.ledger.working_days
    if undrawn := [s for s in sets if ledger.territories and s not in ledger.drawn]:
        brief = min(effort / 2, DESIGN.vote_effort)
        voters = [
            Attempt(Candidate(s, ledger.free), day, brief, ledger.best(start or s, day))
            for s in undrawn
            for day in days
            if day not in ledger.tried.get(s, ()) or not ledger.free.within(s, day)
        ]
        trials.route(voters, **how)
        for depots in undrawn:
            votes = [ledger.free.best(depots, day) for day in ledger.every_day]
            if pool := draw(ledger, depots, votes, trials.budget.clock):
                ledger.drawn[depots] = pool
        sets, start = [depots for depots in sets if depots in ledger.drawn], None
    candidates = [*map(ledger.candidate, sets)]
    new = [c for c in candidates if ledger.owns_vehicles and c.depots not in c.pool.fitted]
    # A long run does more for a fleet that is settled than for one that is being built.
    building = effort if effort < 2 * FLEETS.building_effort else FLEETS.building_effort
    if new:
        starts = [[ledger.best(start or c.depots, d) for d in ledger.every_day] for c in new]
        build_fleets(trials, new, building, starts, 0.5, **how)
    attempts = []
    for candidate in candidates:
        own = effort - building * (candidate in new)
        for day in days if own > 0 else ():
            attempt = with_its_fleet(ledger, candidate, day, own)
            if start is not None and not ledger.owns_vehicles:
                attempt = attempt._replace(start=ledger.best(start, day))
            attempts.append(attempt)
    trials.route(attempts, **how)
    trials.note_leader()


def refine(trials: Trials, depots: DepotSet, share: float) -> None:
    """Spend up to this share of what is left on the set's territories and fleet."""
    ledger = trials.ledger
    with trials.budget.share(share):
        if ledger.territories:
            with trials.budget.share(DESIGN.redrawing_share if ledger.owns_vehicles else 1.0):
                redraw(trials, depots)
        if ledger.owns_vehicles and (depots in ledger.drawn or not ledger.territories):
            _rebuild(trials, ledger.candidate(depots))
            _improve_fleet(trials, ledger.candidate(depots))
    trials.note_leader()


def _improve_fleet(trials: Trials, candidate: Candidate) -> None:
    """Under a target in turns, since each fleet has a shadow price of its own."""
    turns = TARGET.fleet_turns if trials.ledger.max_co2 < math.inf else 0
    for left in range(turns, 0, -1):
        with trials.budget.share(1 / (left + 1)):
            improve_fleet(trials, candidate)
        _retune(trials, candidate)
    improve_fleet(trials, candidate)


def _retune(trials: Trials, candidate: Candidate) -> None:
    ledger = trials.ledger
    tune(ledger, candidate)
    if trials.affordable(trials.effort_left(), DESIGN.first_effort):
        effort = DESIGN.first_effort
        trials.route(with_its_fleet(ledger, candidate, d, effort) for d in ledger.working_days)


def _rebuild(trials: Trials, candidate: Candidate) -> None:
    """Build other fleets, each from another day: a good mix of types may be many moves away."""
    ledger, effort = trials.ledger, FLEETS.first_effort
    count = trials.affordable(FLEETS.rebuilding_share * trials.effort_left(), effort)
    for _ in range(min(count, FLEETS.most_rebuilt)):
        trials.reseed()
        first = random.Random(trials.seed()).uniform(*FLEETS.first_days)
        starts = [ledger.best(candidate.depots, day) for day in ledger.every_day]
        starts[ledger.working_days[int(first * len(ledger.working_days))]] = None
        build_fleets(trials, [candidate], effort, [starts], first)


def redraw(trials: Trials, depots: DepotSet) -> None:
    """Let the days depart from the territories, and try those that their routes then suggest.

    While some day has no plan, the next territories follow that day's own routes more closely.
    """
    ledger, stress = trials.ledger, Counter[int]()
    for _ in range(DESIGN.redrawings):
        if not trials.budget.left or ledger.free.unserved(depots):
            return
        trials.reseed()
        pool = ledger.drawn.get(depots)
        effort = min(DESIGN.vote_effort, trials.each(trials.effort_left(), 2.5 if pool else 1.2))
        if pool and effort < DESIGN.question_effort[0]:
            return
        present = pool and pool.selection(depots)
        votes = [ledger.free.best(depots, day) for day in ledger.every_day]
        if pool and present:
            attempts = [
                with_its_fleet(ledger, Candidate(depots, pool), day, effort)._replace(
                    candidate=Candidate(depots, ledger.free)
                )
                for day in ledger.working_days
            ]
            votes = [*present.routings]
            for place, routing in trials.route(attempts).items():
                votes[attempts[place].day] = routing
        elif pool:
            stress.update(pool.unserved(depots))
        if (other := draw(ledger, depots, votes, trials.budget.clock, stress)) is None:
            return
        _adapt(trials, depots, other, votes, effort)
        found = other.selection(depots)
        if not present or (found and found.rank < present.rank):
            ledger.drawn[depots] = other


def _adapt(
    trials: Trials, depots: DepotSet, pool: Pool, starts: Sequence[Routing | None], effort: float
) -> None:
    """Route the days that lack routes for these territories, with the fleet of their `starts`."""
    ledger, attempts = trials.ledger, []
    fleet = pool.fleet_of(*starts) if ledger.owns_vehicles else None
    for day in ledger.working_days:
        if (start := starts[day]) and pool.cheapest(depots, day, fleet) is None:
            own = None if fleet is None else priced(ledger, depots, fleet, day)
            attempts.append(Attempt(Candidate(depots, pool), day, effort, start, own))
    trials.route(attempts)
    if pool.selection(depots, fleet):
        pool.fitted.add(depots)


def try_territories(trials: Trials, depots: DepotSet) -> None:
    """For a design without them: what they would cost, from its own routes and fleet."""
    ledger = trials.ledger
    selection = ledger.selection(depots)
    assert selection is not None
    homes = [routing.homes for routing in selection.routings]
    if territories_of(ledger, homes) is not None or ledger.selection(depots, territories=True):
        return
    trials.begin("costing fixed territories")
    with trials.budget.share(1.0 if ledger.max_co2 == math.inf else 0.5):
        redraw(trials, depots)
    if (pool := ledger.drawn.get(depots)) is None:
        return
    for _ in range(TARGET.rounds if ledger.max_co2 < math.inf else 0):
        _retune(trials, Candidate(depots, pool))
    if ledger.owns_vehicles:
        _improve_fleet(trials, Candidate(depots, pool))
