"""Where jobs run: in this process, in local ones, or on a Dask cluster."""

import itertools
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import ExitStack
from typing import Self, TypeVar

from lclrp._checking.verify import require_valid
from lclrp._extras import optional
from lclrp._study.jobs import Job, Outcome, compile_for, run_job
from lclrp._version import __version__
from lclrp_instances.errors import InputError, LclrpError
from lclrp_runtime.clock import Clock
from lclrp_runtime.progress import Listener, Progress, ignore

# Jobs handed over at a time: enough for a large cluster, without sending it a whole study at once.
_MOST_PENDING = 1000
_CONNECT_SECONDS = 10
_IDLE_SECONDS = 10
_POLL_SECONDS = 0.1

J = TypeVar("J")
R = TypeVar("R")


class WorkerError(LclrpError):
    """A worker died or raised, or the scheduler dropped its job."""


class Runner:
    """Both kinds of pool are a `concurrent.futures.Executor`."""

    def __init__(
        self, workers: int, scheduler: str | None, listener: Listener = ignore, apart: bool = False
    ) -> None:
        """With `apart`, even a single worker has a process of its own, which can be ended."""
        if workers < 1:
            raise InputError(f"workers: should be at least 1, not {workers}")
        self._stack = ExitStack()
        self._executor: Executor | None = None
        self._local, self._listener = scheduler is None, listener
        # How many jobs run at once.
        self.slots = workers
        if scheduler is not None:
            self._executor = self._cluster(scheduler)
            return
        if workers > 1 or apart:
            self._executor = self._processes(workers)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def _processes(self, workers: int) -> Executor:
        # Unlike the standard pool, loky's needs no `__main__` guard, and its orphans end.
        from loky import ProcessPoolExecutor

        pool: Executor = ProcessPoolExecutor(
            workers, timeout=_IDLE_SECONDS, initializer=_ignore_ctrl_c
        )
        self._stack.callback(pool.shutdown, kill_workers=True)  # type: ignore[call-arg]
        return pool

    def _cluster(self, address: str) -> Executor:
        distributed = optional("distributed", "cluster")
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._stack.callback(client.close)
        self.slots = sum(client.nthreads().values()) or 1
        executor: Executor = client.get_executor(pure=False)
        return executor

    def start(self, function: Callable[..., object], *arguments: object) -> None:
        """Have the workers start and call this meanwhile. A fault shows with their first job."""
        if self._executor is not None:
            for _ in range(self.slots):
                self._executor.submit(function, *arguments)

    def results(
        self,
        function: Callable[[J, Clock, Listener], R],
        jobs: Iterable[J],
        clock: Clock,
        listener: Listener,
        jobs_per_slot: int = 2,
    ) -> Iterator[tuple[int, R]]:
        """Each job's position and result as it ends, until the clock runs out.

        Jobs are drawn as they are needed. The listener is called now and then, to show life.
        """
        waiting = enumerate(jobs)
        if self._executor is None:
            for index, job in itertools.takewhile(lambda _: not clock.expired, waiting):
                yield index, function(job, clock, listener)
            return
        pending: dict[Future[R], int] = {}
        while not clock.expired:
            for index, job in itertools.islice(waiting, jobs_per_slot * self.slots - len(pending)):
                left = clock.limit - clock.seconds
                try:
                    pending[self._executor.submit(_call, function, job, left, __version__)] = index
                except RuntimeError as error:
                    if not clock.interrupted.is_set():
                        raise WorkerError(f"a worker failed: {error}") from None
            if not pending:
                return
            for future in wait(pending, _POLL_SECONDS, FIRST_COMPLETED).done:
                # Ctrl-C also ends a worker that is still starting, which is then no fault.
                if not (clock.interrupted.is_set() and future.exception()):
                    yield pending.pop(future), _result(future)
            if any(future.cancelled() for future in pending):
                raise WorkerError("the scheduler dropped a run")
            listener(Progress("waiting for workers"))

    def outcomes(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        """Each job's position and outcome as it ends. Plans are verified again on arrival."""
        if self._local:
            compile_for(jobs, self._listener)
        for index, outcome in self._arrivals(jobs):
            if outcome.plan is not None:
                require_valid(jobs[index].instance, outcome.plan, "a worker's plan")
                if (version := outcome.plan.run and outcome.plan.run.version) != __version__:
                    raise InputError(f"a worker runs lclrp {version}, but this is {__version__}")
            yield index, outcome

    def _arrivals(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        if self._executor is None:
            yield from enumerate(map(run_job, jobs))
            return
        waiting = enumerate(jobs)
        pending: dict[Future[Outcome], int] = {}
        while True:
            for index, job in itertools.islice(waiting, _MOST_PENDING - len(pending)):
                pending[self._executor.submit(run_job, job)] = index
            if not pending:
                return
            for future in wait(pending, 1.0, FIRST_COMPLETED).done:
                yield pending.pop(future), _result(future)
            if any(future.cancelled() for future in pending):
                raise LclrpError("the scheduler dropped a run; finished runs are kept")


def _call(function: Callable[[J, Clock, Listener], R], job: J, seconds: float, version: str) -> R:
    if version != __version__:
        raise InputError(f"a worker runs lclrp {__version__}, but this is {version}")
    return function(job, Clock(limit=seconds), ignore)


def _result(future: Future[R]) -> R:
    try:
        return future.result()
    except LclrpError:
        raise
    except (Exception, CancelledError) as error:
        raise WorkerError(f"a worker failed: {type(error).__name__}: {error}") from None


def _ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
