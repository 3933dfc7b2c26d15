"""Choosing the vehicles that each depot owns: built up day by day, then by local search."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from lclrp._design.ledger import Candidate, Ledger
from lclrp._design.pool import Move
from lclrp._design.routing import Routing
from lclrp._design.scenarios import DepotSet
from lclrp._design.selection import Selection
from lclrp._design.settings import FLEETS
from lclrp._design.trials import Attempt, Trials
from lclrp_instances.arrays import Ints, OwnFleet


def priced(
    ledger: Ledger, depots: DepotSet, fleet: Ints, day: int, most: float = FLEETS.most_days
) -> OwnFleet:
    """One more vehicle costs this day what it costs on all days, but on no more than `most`.

    One that is not available costs more than any detour.
    """
    extra = ledger.standing / max(float(ledger.shares[day]), 1 / most)
    if (exhausted := fleet.sum(axis=0) >= ledger.most_owned).any():
        extra = extra + exhausted * FLEETS.unavailable_trips * ledger.dearest_trip(day, depots)
    return OwnFleet(fleet, extra)


def build_fleets(
    trials: Trials,
    candidates: Sequence[Candidate],
    effort: float,
    starts: Sequence[Sequence[Routing | None]],
    first: float,
    **how: bool,
) -> None:
    """Route a usual day, and then all from the busiest down, each with the vehicles taken so far.

    The usual day has a share `first` of the days above it, and pays for each vehicle it drives.
    """
    ledger, days = trials.ledger, [*trials.ledger.working_days]
    days.insert(0, days.pop(int(first * len(days))))
    fleets: list[Ints | None] = [None] * len(candidates)
    for number in range(len(days).bit_length()):
        wave = days[2**number - 1 : 2 ** (number + 1) - 1]
        places = [*itertools.product(range(len(candidates)), wave)]
        # The first few days settle the fleet for all, so among many they are worth longer runs.
        longer = np.clip(len(days) / (FLEETS.leading_days * len(wave)), 1, FLEETS.leading_days)
        attempts = []
        for c, day in places:
            start, fleet, depots = starts[c][day], fleets[c], candidates[c].depots
            own = None if fleet is None else priced(ledger, depots, fleet, day, FLEETS.shared_days)
            attempts.append(Attempt(candidates[c], day, float(longer * effort), start, own))
        for place, routing in trials.route(attempts, **how).items():
            c = places[place][0]
            used, fleet = candidates[c].pool.fleet_of(routing), fleets[c]
            fleets[c] = used if fleet is None else np.maximum(fleet, used)
    for (depots, pool), fleet in zip(candidates, fleets, strict=True):
        if pool.selection(depots, fleet):
            pool.fitted.add(depots)


def with_its_fleet(ledger: Ledger, candidate: Candidate, day: int, effort: float) -> Attempt:
    depots, pool = candidate
    start = pool.best(depots, day) or ledger.best(depots, day)
    selection = pool.selection(depots) if ledger.owns_vehicles else None
    own = priced(ledger, depots, selection.fleet, day) if selection else None
    return Attempt(candidate, day, effort, start, own)


def improve_fleet(trials: Trials, candidate: Candidate) -> None:
    """Until the budget is spent. When no move helps, all are tried again with more effort."""
    ledger, (depots, pool) = trials.ledger, candidate
    effort, failed = FLEETS.first_effort, set[Move]()
    losses = pool.losses.setdefault(depots, {})
    while depots and trials.budget.left and (present := pool.selection(depots)):
        trials.reseed()
        ranked = _ranked(ledger, depots, present, failed, losses, trials.seed())
        most = (
            FLEETS.move_share
            * trials.budget.left
            / (effort / len(depots) + trials.budget.setup_effort)
        )
        affordable = (trial for trial in ranked if trials.size(trial.days) <= most)
        if batch := [*itertools.islice(affordable, FLEETS.batch)]:
            _race(trials, candidate, present, batch, effort)
            losses |= {trial.move: trial.loss(ledger, fmean) for trial in batch if trial.losses}
            failed.update(trial.move for trial in batch)
            changed = ((pool.selection(depots) or present).fleet != present.fleet).any(axis=1)
            failed = {m for m in failed if not any(changed[g] for side in m for g, _ in side)}
            continue
        effort, failed = effort * FLEETS.effort_growth, set()
        if effort > min(FLEETS.most_effort, trials.effort_left() / 2):
            return
        trials.route(with_its_fleet(ledger, candidate, d, effort) for d in ledger.working_days)


@dataclass
class _Trial:
    move: Move
    fleet: Ints
    # What it adds to the standing cost. Minus infinity if it lessens a shortage.
    standing: float
    # Those whose routes it cannot drive, the hardest first. All, if it only adds a vehicle.
    days: list[int]
    # On each of those days so far, what its routes cost more.
    losses: list[float] = field(default_factory=list)

    def loss(self, ledger: Ledger, guess: Callable[[list[float]], float]) -> float:
        """What it adds to the design's cost, with a `guess` for the days that are still to come."""
        if math.inf in self.losses:
            return math.inf
        rest = [guess(self.losses)] * (len(self.days) - len(self.losses))
        return float(self.standing + ledger.shares[self.days] @ [*self.losses, *rest])


def _moves(ledger: Ledger, depots: Sequence[int], fleet: Ints) -> Iterator[Move]:
    arrays, kinds = ledger.rent_free[0], np.flatnonzero(ledger.standing).tolist()
    based = arrays.permitted[arrays.customers :]
    least, most = FLEETS.capacity_ratio
    for g in depots:
        here = [(g, k) for k in kinds if based[g, k] and ledger.most_owned[k]]
        owned = [(g, k) for k in kinds for _ in range(min(fleet[g, k], 2))]
        going = [(), *dict.fromkeys(c for n in (1, 2) for c in itertools.combinations(owned, n))]
        coming = [
            (),
            *(c for n in (1, 2) for c in itertools.combinations_with_replacement(here, n)),
        ]
        for old, new in itertools.product(going, coming):
            # One hired vehicle may stand in for two that are owned.
            if len(old) + len(new) == 1 or (old and not new and not ledger.standing.all()):
                yield old, new
            elif old and new and len(old) + len(new) < 4 and not set(old) & set(new):
                before, after = (sum(arrays.capacity[k] for _, k in side) for side in (old, new))
                if len(old) == len(new) or least <= after / before <= most:
                    yield old, new
        for (_, k), h in itertools.product(dict.fromkeys(owned), depots):
            if h != g and based[h, k]:
                yield ((g, k),), ((h, k),)


def _ranked(
    ledger: Ledger,
    depots: frozenset[int],
    present: Selection,
    failed: set[Move],
    losses: dict[Move, float],
    seed: int,
) -> Iterator[_Trial]:
    """By their last trial, or else by those of the same types at other depots.

    Of the rest, those that save most for each day that they disturb come first.
    """
    unit = float(ledger.standing.max())
    alike = {_types(move): min(loss, unit) for move, loss in losses.items()}
    days, shares = np.array(ledger.working_days), ledger.shares[ledger.working_days]
    used = {
        (g, k): np.array([present.routings[day].owned.get((g, k), 0) for day in days])
        for g, k in np.argwhere(present.fleet).tolist()
    }
    random, owned = np.random.default_rng(seed), present.fleet.sum(axis=0)
    keyed: list[tuple[float, int, Move, float, list[int]]] = []
    for move in _moves(ledger, sorted(depots), present.fleet):
        old, new = move
        if move in failed:
            continue
        more = np.zeros(len(owned))
        np.add.at(more, [k for _, k in (*old, *new)], [-1] * len(old) + [1] * len(new))
        shortage = np.maximum(owned + more - ledger.most_owned, 0).sum()
        if shortage > present.shortage:
            continue
        disturbed = np.full(len(days), not old)
        for cell in old:
            disturbed |= used[cell] > present.fleet[cell] - old.count(cell)
        standing = -math.inf if shortage < present.shortage else float(more @ ledger.standing)
        urge = standing / (FLEETS.least_disturbance + shares @ disturbed) * random.uniform(0.5, 1)
        urge = FLEETS.hope * urge + FLEETS.likeness * alike.get(_types(move), 0.0)
        if standing > -math.inf:
            urge = min(losses.get(move, urge), unit)
        keyed.append((urge, len(keyed), move, standing, days[disturbed].tolist()))
    for *_, move, standing, disturbed_days in sorted(keyed):
        fleet = present.fleet.copy()
        for cells, step in zip(move, (-1, 1), strict=True):
            for cell in cells:
                fleet[cell] += step
        yield _Trial(move, fleet, standing, disturbed_days)


def _types(move: Move) -> tuple[tuple[int, ...], ...]:
    return tuple(tuple(k for _, k in side) for side in move)


def _hardest_first(ledger: Ledger, present: Selection, move: Move, days: list[int]) -> list[int]:
    """Then an easy day and one in between, so that the first few speak for all."""
    depot = (*move[0], *move[1])[0][0]

    def load(day: int) -> float:
        arrays = ledger.rent_free[day]
        goods = np.maximum(arrays.delivery, arrays.pickup)
        return float(goods[present.routings[day].homes == depot].sum())

    days = sorted(days, key=load, reverse=True)
    samples = [days[len(days) * quarter // 4] for quarter in (0, 2, 1, 3)]
    return [*dict.fromkeys([*samples, *days])]


def _race(
    trials: Trials, candidate: Candidate, present: Selection, field: list[_Trial], effort: float
) -> None:
    """Each move gets more of its days for as long as it may still pay."""
    ledger, (depots, pool) = trials.ledger, candidate
    for trial in field:
        trial.days = _hardest_first(ledger, present, trial.move, trial.days)
    for end in (*FLEETS.stages, None):
        if not trials.budget.left:
            return
        if end is None and len(ledger.working_days) > FLEETS.stages[-1]:
            # The rest of a year is too dear for more than one.
            field = sorted(field, key=lambda trial: trial.loss(ledger, fmean))[:1]
        places = [(trial, day) for trial in field for day in trial.days[len(trial.losses) : end]]
        attempts = [_attempt(ledger, candidate, present, *place, effort) for place in places]
        trials.route(attempts)
        for trial, day in places:
            routing = pool.cheapest(depots, day, trial.fleet)
            before = pool.cheapest(depots, day, present.fleet) or present.routings[day]
            price = pool.lagrangian(depots, day, routing) if routing else math.inf
            trial.losses.append(price - pool.lagrangian(depots, day, before))
        # The hardest day alone rules a move out only if it has no plan.
        guess = min if end and end < FLEETS.stages[-1] else fmean
        field = [t for t in field if t.loss(ledger, guess) < (math.inf if end == 1 else 0)]
    for trial in field:
        pool.selection(depots, trial.fleet)


def _attempt(
    ledger: Ledger, candidate: Candidate, present: Selection, trial: _Trial, day: int, effort: float
) -> Attempt:
    start = present.routings[day]
    focus = np.flatnonzero(np.isin(start.homes, [g for side in trial.move for g, _ in side]))
    own = priced(ledger, candidate.depots, trial.fleet, day)
    return Attempt(candidate, day, effort, start, own, focus if len(focus) else None)
