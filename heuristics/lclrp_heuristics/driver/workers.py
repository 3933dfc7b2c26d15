"""The threads of one search, their common budget, and the best plan so far."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

import numpy as np

from lclrp_heuristics.driver.archive import Archive
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.route_pool import EliteRoutes
from lclrp_heuristics.driver.settings import DRIVER
from lclrp_heuristics.driver.solution import NOTHING, Solution
from lclrp_heuristics.driver.task import Rules, Task
from lclrp_heuristics.driver.trace import Bests, Trace
from lclrp_heuristics.driver.worker import Worker
from lclrp_runtime.clock import Clock
from lclrp_runtime.progress import Listener, Progress

Job = Task | Callable[[Worker], Solution]


class Workers:
    """With an iteration budget, nothing that decides the result depends on the clock.

    Each job has a seed of its own and a fixed worker, and results are read in the jobs' order.
    """

    def __init__(
        self,
        problem: Problem,
        rules: Rules,
        threads: int,
        seed: int,
        clock: Clock,
        listener: Listener,
    ) -> None:
        self.problem, self.rules, self.threads, self.clock = problem, rules, threads, clock
        self.random, self.halt = np.random.default_rng(seed), threading.Event()
        self.each = [Worker(problem, rules, self.halt, self.note) for _ in range(threads)]
        self.iteration_limit: int | None = None
        # The best plan of the present run, and that of all runs for each set of depots.
        self.best = NOTHING
        self.best_by_depots: dict[frozenset[int], Solution] = {}
        self.archive = Archive()
        self.elite = EliteRoutes([worker.route_pool for worker in self.each], problem.customers)
        self._earlier_iterations, self._run_name = 0, ""
        self.phase = "searching"
        self.trace = Trace(problem.sunk_cost)
        self._forced_open = frozenset(np.flatnonzero(problem.arrays.forced_open).tolist())
        self._listener, self._lock = listener, threading.Lock()

    @property
    def iterations(self) -> int:
        return sum(worker.iterations for worker in self.each)

    @property
    def halted(self) -> bool:
        return self.halt.is_set() or self.clock.expired

    @property
    def spent(self) -> float:
        """The share of the budget that is gone."""
        if self.iteration_limit is not None:
            done = self.iterations - self._earlier_iterations
            return done / self.iteration_limit if self.iteration_limit else 1.0
        return self.clock.seconds / self.clock.limit

    def begin_run(self, name: str, iterations: int) -> None:
        """Start afresh, with a budget of its own."""
        self.best, self._run_name = NOTHING, name and f"{name}: "
        self._earlier_iterations, self.iteration_limit = self.iterations, iterations

    @contextmanager
    def holding_back(self, share: float) -> Iterator[None]:
        """This share of the budget that is left, for a later stage."""
        clock, iterations = self.clock, self.iteration_limit
        if iterations is None:
            self.clock = clock.until(clock.seconds + (1 - share) * self._seconds_left())
        else:
            self.iteration_limit = iterations - int(share * self.iterations_left())
        try:
            yield
        finally:
            self.clock, self.iteration_limit = clock, iterations
            self.halt.clear()

    @contextmanager
    def lent(self, problem: Problem, share: float) -> Iterator["Workers"]:
        """Workers for another problem, with this share of the budget that is left."""
        by_time = self.iteration_limit is None
        seconds = max(self._seconds_left() * (share if by_time else 1.0), 1e-3)
        clock = Clock(limit=seconds, interrupted=self.clock.interrupted)
        seed = int(self.random.integers(2**63))
        other = Workers(problem, self.rules, self.threads, seed, clock, lambda _: self._report())
        other.iteration_limit = None if by_time else int(share * self.iterations_left())
        yield other
        for own, theirs in zip(self.each, other.each, strict=True):
            own.iterations += theirs.iterations
            own.seconds += theirs.seconds

    def iterations_left(self) -> int:
        """Over all threads; under a time limit, an estimate from the speed so far."""
        if self.iteration_limit is not None:
            return max(0, self.iteration_limit + self._earlier_iterations - self.iterations)
        rate = self.iterations / max(sum(worker.seconds for worker in self.each), 1e-6)
        return int(rate * self.threads * max(0.0, self._seconds_left()))

    def _seconds_left(self) -> float:
        return self.clock.limit - self.clock.seconds

    def task(self, **fields: Any) -> Task:
        return Task(seed=int(self.random.integers(2**63)), **fields)

    def share(self, fraction: float, **fields: Any) -> Task:
        """A task for one thread's `fraction` of the budget that is left."""
        if self.iteration_limit is None:
            return self.task(seconds=fraction * self._seconds_left(), **fields)
        each = self.iterations_left() / self.threads
        return self.task(iterations=int(fraction * each), **fields)

    def run(self, jobs: Sequence[Job]) -> list[Solution]:
        results = [NOTHING] * len(jobs)

        def work(index: int) -> None:
            worker = self.each[index]
            for i in range(index, len(jobs), self.threads):
                job = jobs[i]
                if i == index or not self.halt.is_set():
                    results[i] = worker.run(job) if isinstance(job, Task) else job(worker)

        with ThreadPoolExecutor(self.threads) as pool:
            pending = {pool.submit(work, index) for index in range(self.threads)}
            try:
                while pending:
                    timeout = min(DRIVER.poll_seconds, max(self._seconds_left(), 0.005))
                    done, pending = wait(pending, timeout)
                    for future in done:
                        future.result()
                    if self.halted:
                        self.halt.set()
                    self._report()
            except BaseException:
                self.halt.set()
                raise
        for result in results:
            self.offer(result)
        return results

    def offer(self, plan: Solution) -> None:
        if len(plan.stops) + len(plan.carried) < self.problem.customers:
            return
        if plan.uncapped_cost < math.inf:
            self.archive.offer(plan)
        if plan.rank < self.best.rank:
            self.best = plan
            if not self.problem.capped:
                self.elite.admit_up_to(plan.cost + DRIVER.elite_margin * plan.routes["cost"].sum())
            self.note(Bests.just_now(plan.cost))
        depots = plan.depots | self._forced_open
        if plan.cost < self.best_by_depots.get(depots, NOTHING).cost:
            self.best_by_depots[depots] = plan

    def note(self, bests: Bests) -> None:
        with self._lock:
            self.trace.add(bests, self.clock.seconds, self.iterations)

    def _report(self) -> None:
        seconds = self.clock.seconds
        fraction = seconds / self.clock.limit
        if self.iteration_limit:
            fraction = max(fraction, self.spent)
        phase, cost = self._run_name + self.phase, self.trace.cost
        self._listener(Progress(phase, seconds, cost, None, self.iterations, min(fraction, 1.0)))
