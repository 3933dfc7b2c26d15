"""Routing sets of depots on days: the jobs, the workers that run them, and their common budget."""

import copy
import math
import statistics
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lclrp._design.ledger import Candidate, Ledger
from lclrp._design.routing import Job, Outcome, Routing, route_day
from lclrp._design.settings import DESIGN
from lclrp._study.executors import Runner
from lclrp_instances.arrays import Ints, OwnFleet
from lclrp_runtime.clock import Clock
from lclrp_runtime.progress import Listener, Progress

# Jobs that go by the clock must be back before it runs out, or their work is lost.
_TIMELY = 0.95


@dataclass
class Budget:
    """With `iterations`, nothing that decides the result depends on the clock."""

    clock: Clock
    iterations: int | None
    slots: int
    spent: int = 0
    # Iterations in a second of one worker. The first is a guess.
    speed: float = 5e4
    # Seconds for each customer that a job takes to set up and to verify.
    overhead: float = 0.0
    # Seconds that are kept for the proof.
    kept: float = 0.0
    # The iterations, or else the seconds, that are held back for later stages.
    _held: float = 0.0
    _reserved: float = 0.0

    @property
    def left(self) -> int:
        if self.clock.expired:
            return 0
        return int(self._rest * (1 if self.iterations is not None else self.speed * self.slots))

    @property
    def _rest(self) -> float:
        if self.iterations is not None:
            return max(0.0, self.iterations - self._held - self.spent)
        return max(0.0, self.clock.limit - self.kept - self._held - self.clock.seconds)

    @contextmanager
    def share(self, share: float) -> Iterator[None]:
        """Meanwhile, only this share of what is left counts as left."""
        held = self._held
        self._held += (1 - share) * self._rest
        try:
            yield
        finally:
            self._held = held

    @contextmanager
    def reserving(self, share: float) -> Iterator[None]:
        """Hold this share back for sure: a stage that overruns meets the end of the clock."""
        if self.iterations is not None:
            with self.share(1 - share):
                yield
            return
        self._reserved = share * self._rest
        self.clock.limit -= self._reserved
        try:
            yield
        finally:
            self.clock.limit += self._reserved
            self._reserved = 0.0

    @property
    def setup_effort(self) -> float:
        """The effort that a job costs beside its own. Only a time limit feels it."""
        return 0.0 if self.iterations is not None else self.overhead * self.speed

    @property
    def fraction(self) -> float:
        by_count = self.spent / self.iterations if self.iterations else 0.0
        return min(1.0, max(by_count, self.clock.seconds / (self.clock.limit + self._reserved)))

    def charge(self, outcomes: Sequence[Outcome]) -> None:
        iterations = sum(outcome.iterations for outcome in outcomes)
        self.spent += iterations
        if iterations and (seconds := sum(outcome.seconds for outcome in outcomes)):
            self.speed = iterations / seconds
        if short := [o.overhead / o.customers for o in outcomes if o.overhead is not None]:
            self.overhead = statistics.median(short)


class Attempt(NamedTuple):
    """One day to route. Without `own_fleet`, each route pays its vehicle's standing cost."""

    candidate: Candidate
    day: int
    effort: float
    start: Routing | None
    own_fleet: OwnFleet | None = None
    focus: Ints | None = None


class Trials:
    def __init__(
        self, ledger: Ledger, runner: Runner, budget: Budget, seed: int, listener: Listener
    ) -> None:
        self.runner, self.budget, self._seed, self._listener = runner, budget, seed, listener
        self.phase, self._stage = "", 0
        self.cost: float | None = None
        self.lower_bound: float | None = None
        self.ledger = ledger

    def on(self, ledger: Ledger, prefix: str) -> "Trials":
        """For other days or prices, within the same budget."""
        other = copy.copy(self)
        other.ledger = ledger
        other._listener = lambda p: self._listener(
            replace(p, phase=prefix + p.phase, cost=self.cost, lower_bound=self.lower_bound)
        )
        return other

    def begin(self, phase: str) -> None:
        """Within a stage, every set gets the same seed for a day, so that luck favours none."""
        self.phase, self._stage = phase, self._stage + 1
        self.report()

    def reseed(self) -> None:
        self._stage += 1

    def seed(self, *keys: int) -> int:
        return int(np.random.SeedSequence([self._seed, self._stage, *keys]).generate_state(1)[0])

    def report(self, _: Progress | None = None) -> None:
        budget = self.budget
        known = self.cost, self.lower_bound, budget.spent, budget.fraction
        self._listener(Progress(self.phase, budget.clock.seconds, *known))

    def size(self, days: Iterable[int] | None = None) -> int:
        """The customers of these days, or of all, by which an effort is multiplied."""
        days = self.ledger.working_days if days is None else days
        return sum(max(len(self.ledger.days[d].customers), DESIGN.least_size) for d in days)

    def effort_left(self) -> float:
        """What the rest of the budget would give one set on all days."""
        return self.budget.left / self.size()

    def affordable(self, total: float, effort: float) -> int:
        """How many sets can be routed with this effort, out of a `total` effort."""
        return int(total / (effort + self.budget.setup_effort))

    def each(self, total: float, sets: float) -> float:
        """The effort for each of so many sets, out of a `total` effort."""
        return max(1.0, total / sets - self.budget.setup_effort)

    def job(self, attempt: Attempt, thorough: bool = False, hasty: bool = False) -> Job:
        ledger, ((depots, pool), day, effort, start, own_fleet, focus) = self.ledger, attempt
        size = self.size([day]) if focus is None else max(len(focus), DESIGN.least_size)
        return Job(
            day=ledger.packed[day],
            depots=depots,
            seed=self.seed(day, 0),
            iterations=max(1, int(effort * size)),
            thorough=thorough and effort >= DESIGN.thorough_effort,
            start=start.tours if start else None,
            hasty=hasty,
            hire=ledger.standing if ledger.owns_vehicles and own_fleet is None else None,
            own_fleet=own_fleet,
            homes=None if pool.homes is None else pool.homes[day],
            focus=focus,
            shadow_price=ledger.shadow_price_of(depots),
            max_co2=ledger.co2_left(depots, day),
        )

    def route(
        self,
        attempts: Iterable[Attempt],
        *,
        thorough: bool = False,
        hasty: bool = False,
        at_home: bool = False,
    ) -> dict[int, Routing]:
        """What each attempt found, by its place. The ledger keeps it where it is an improvement."""
        ledger, attempts = self.ledger, [*attempts]
        jobs, copies = [self.job(attempt, thorough, hasty) for attempt in attempts], 1
        if jobs and all(job.thorough for job in jobs) and self.budget.iterations is None:
            # Workers that would idle make further attempts.
            copies = max(1, self.budget.slots // len(jobs))
        jobs = [
            replace(job, seed=self.seed(attempt.day, n), iterations=job.iterations // copies or 1)
            for attempt, job in zip(attempts, jobs, strict=True)
            for n in range(copies)
        ]
        found = {}
        for index, outcome in self.run(jobs, at_home).items():
            attempt = attempts[index // copies]
            ledger.tried.setdefault(attempt.candidate.depots, set()).add(attempt.day)
            if outcome.routing is not None:
                ledger.offer(attempt.day, outcome.routing)
                found[index // copies] = outcome.routing
        return found

    def note_leader(self) -> None:
        """Once the ledger has changed."""
        if (leader := self.ledger.leader()) is not None:
            self.cost = self.ledger.cost(leader)

    def run(self, jobs: Sequence[Job], at_home: bool = False) -> dict[int, Outcome]:
        """The outcomes that arrived in time, in the order of the jobs.

        Jobs `at_home` run in this process. They give at least a first plan whatever the time.
        """
        clock, arrived = self.budget.clock, {}
        if self.budget.iterations is None:
            jobs = self._by_the_clock(jobs)
        if at_home:
            for index, job in enumerate(jobs):
                if not clock.interrupted.is_set():
                    arrived[index] = route_day(job, clock, self.report)
        else:
            arrived = dict(self.runner.results(route_day, jobs, clock, self.report))
        self.budget.charge([*arrived.values()])
        return dict(sorted(arrived.items()))

    def _by_the_clock(self, jobs: Sequence[Job]) -> Sequence[Job]:
        """Long jobs get equal seconds, in waves that fill the time that was meant for them."""
        if not jobs or not all(job.thorough for job in jobs):
            return jobs
        budget = self.budget
        seconds = sum(job.iterations for job in jobs) / (budget.speed * budget.slots)
        seconds = min(seconds, _TIMELY * (budget.clock.limit - budget.clock.seconds))
        each = max(seconds, 1e-3) / math.ceil(len(jobs) / budget.slots)
        return [replace(job, seconds=each) for job in jobs]
