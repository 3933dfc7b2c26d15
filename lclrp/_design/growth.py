"""How far demand can grow before the network fails. Growth is in thousandths here."""

import bisect
import pickle
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lclrp._design.fleets import priced
from lclrp._design.ledger import Candidate
from lclrp._design.routing import Routing
from lclrp._design.scenarios import DepotSet, with_depots
from lclrp._design.settings import DESIGN
from lclrp._design.trials import Attempt, Trials
from lclrp_instances.days import with_demand
from lclrp_instances.design import GrowthLimit
from lclrp_instances.instance import TOLERANCE
from lclrp_verify.obstacles import obstacles

# Demand is at most doubled.
_MOST = 1000
# The search for the limit ends within this share of it, or within so many thousandths.
_PRECISION = 0.1, 2
# A proved limit is given in place of a failed search, if it is at most so much higher.
_NEAR = 20


def growth_limits(trials: Trials, depots: DepotSet) -> tuple[GrowthLimit | None, ...]:
    """With more vehicles, and with no more owned."""
    trials.begin("finding how far demand can grow")
    if not trials.ledger.owns_vehicles:
        return _Growth(trials, depots, False).limit(_MOST), None
    with trials.budget.share(0.4):
        free = _Growth(trials, depots, False).limit(_MOST)
    if free is None:
        return None, None
    held = _Growth(trials, depots, True).limit(round(1000 * free.holds))
    if held and held.fails is None:
        # The depots give out before the fleet does.
        held = free.replace(days_checked=held.days_checked)
    return free, held


class _Growth:
    """A plan for some growth holds for any less, so the level only ever goes down."""

    def __init__(self, trials: Trials, depots: DepotSet, same_fleet: bool) -> None:
        self._trials, self._ledger, self._same_fleet = trials, trials.ledger, same_fleet
        choice = trials.ledger.choice(depots)
        assert choice is not None
        self._candidate, self._fleet = Candidate(depots, choice[0]), choice[1].fleet
        self._starts: list[Routing] = [*choice[1].routings]
        # The lowest level at which each kind of failure was met, with its day and reason.
        self._failures: dict[bool, tuple[int, int, str]] = {}

    def limit(self, level: int) -> GrowthLimit | None:
        days, checked, wave = self._ledger.working_days, 0, 1
        level = self._below_proved_limit(days[0], level)
        while checked < len(days) and level and self._trials.budget.left:
            failed = self._failing(days[checked : checked + wave], level)
            while failed and level and self._trials.budget.left:
                level = self._lowered(failed[0], level)
                failed = self._failing(failed[1:], level)
            checked = days.index(failed[0]) if failed and level else checked + wave
            wave = min(2 * wave, DESIGN.first_wave)
        checked = min(checked, len(days)) if level else len(days)
        if not checked or not (level or self._failures):
            return None if not checked else GrowthLimit(holds=0, days_checked=checked)
        limit = GrowthLimit(holds=level / 1000, days_checked=checked)
        if not self._failures:
            return limit
        proved = True in self._failures and self._failures[True][0] <= level + _NEAR
        fails, day, reason = self._failures[proved or False not in self._failures]
        return limit.replace(
            fails=fails / 1000,
            failed_day=self._ledger.names[day],
            proved=proved or False not in self._failures,
            reason=reason,
        )

    def _note(self, proved: bool, level: int, day: int, reason: str) -> None:
        if proved not in self._failures or level < self._failures[proved][0]:
            self._failures[proved] = level, day, reason

    def _below_proved_limit(self, day: int, level: int) -> int:
        depots = self._candidate.depots
        instance = with_depots(self._ledger.days[day], depots, depots)

        def reasons(growth: int) -> list[str]:
            factor = 1 + growth / 1000
            return [*self._full_territories(day, factor)] or obstacles(
                with_demand(instance, factor)
            )

        if not reasons(level):
            return level
        level = bisect.bisect_left(range(level), True, key=lambda growth: bool(reasons(growth)))
        self._note(True, level, day, reasons(level)[0])
        return level - 1

    def _full_territories(self, day: int, factor: float) -> Iterator[str]:
        arrays, homes = self._ledger.rent_free[day], self._candidate.pool.homes
        if homes is None:
            return
        own = ~arrays.optional
        for goods in (arrays.delivery, arrays.pickup):
            loads = factor * np.bincount(homes[day][own], goods[own], arrays.depots)
            for g in np.flatnonzero(loads > arrays.depot_capacity * (1 + 2 * TOLERANCE)):
                name = self._ledger.depots[g].id
                yield f"the territory of {name} outgrows its capacity, unless it is drawn anew"

    def _lowered(self, day: int, failing: int) -> int:
        """By bisection, to a level at which this day has a plan."""
        if (level := self._below_proved_limit(day, failing)) < failing:
            if not self._failing([day], level):
                return level
            failing = level
        holding, (share, steps) = 0, _PRECISION
        while failing - holding > max(steps, share * failing) and self._trials.budget.left:
            middle = (holding + failing) // 2
            holding, failing = (
                (holding, middle) if self._failing([day], middle) else (middle, failing)
            )
        return holding

    def _failing(self, days: Sequence[int], level: int) -> list[int]:
        if not level:
            return []
        trials, ledger, jobs = self._trials, self._ledger, []
        least, most = DESIGN.growth_effort
        effort = float(np.clip(trials.effort_left(), least, most))
        for day in days:
            start = self._starts[day]
            own = priced(ledger, self._candidate.depots, self._fleet, day)
            if not self._same_fleet:
                own = own._replace(extra_cost=own.extra_cost * np.isfinite(ledger.most_owned))
            job = trials.job(Attempt(self._candidate, day, effort, start, own), hasty=True)
            grown = with_demand(ledger.rent_free[day].instance, 1 + level / 1000)
            fleet = job.own_fleet if ledger.owns_vehicles else None
            jobs.append(replace(job, day=pickle.dumps(grown), own_fleet=fleet))
        outcomes, failed = trials.run(jobs), []
        for place, day in enumerate(days):
            routing = outcomes[place].routing if place in outcomes else None
            if reason := self._fault(routing):
                failed.append(day)
                if not trials.budget.clock.expired:
                    self._note(False, level, day, reason)
            elif routing:
                self._starts[day] = routing
                self._fleet = np.maximum(self._fleet, self._candidate.pool.fleet_of(routing))
        return failed

    def _fault(self, routing: Routing | None) -> str | None:
        if routing is None:
            return "the search found no plan, though one may exist"
        ledger, types = self._ledger, self._ledger.days[0].vehicle_types
        needed = np.maximum(self._fleet, self._candidate.pool.fleet_of(routing))
        barred = self._same_fleet | (needed.sum(axis=0) > ledger.most_owned)
        for g, k in np.argwhere((needed > self._fleet) & barred).tolist():
            return f"the best plan found needs another '{types[k].id}' at {ledger.depots[g].id}"
        return None
