"""One lower bound from branch-and-price, as a job: for a design's day, or a front's cap."""

import _thread
import math
import pickle
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache

from lclrp_instances.arrays import Tour, to_arrays
from lclrp_instances.instance import Instance
from lclrp_mip.branch_price.compilation import load_solver
from lclrp_mip.branch_price.model.subproblem import has_resources
from lclrp_mip.branch_price.solve import solve_instance
from lclrp_mip.events import Bound, Event, Failed, Found
from lclrp_mip.limits import MOST_CUSTOMERS_TO_BRANCH
from lclrp_mip.trips import as_single_trips
from lclrp_mip.validity import verified_cost
from lclrp_mip.zones.bound import ZoneBound
from lclrp_mip.zones.settings import ZoneSettings
from lclrp_runtime.clock import Clock
from lclrp_runtime.progress import Listener
from lclrp_verify.obstacles import obstacles


@dataclass(frozen=True)
class BoundJob:
    # The pickled instance, which many jobs share, and this job's change to it.
    packed: bytes
    change: Callable[[Instance], Instance]
    start: tuple[Tour, ...] | None
    seconds: float
    # It stops once the bound is this close to the best plan that it knows.
    tolerance: float
    # Whether to stop after the facility-location bound, which is quick.
    cheap: bool
    # Routes for the master to start with.
    columns: tuple[Tour, ...] = ()


@dataclass
class Proved:
    """`value` is infinite if no plan exists. `spent` says that running again would give no more."""

    value: float = 0.0
    plans: list[list[Tour]] = field(default_factory=list)
    spent: bool = True
    failure: str | None = None


class _Stop(BaseException):
    """Not an Exception, so that no library takes it for a fault of its own."""


_unpacked = lru_cache(maxsize=64)(pickle.loads)


def prove(job: BoundJob, clock: Clock, listener: Listener) -> Proved:
    """In the main thread of a process that can be ended, since HiGHS may not come back in time."""
    instance = job.change(_unpacked(job.packed))
    if obstacles(instance):
        return Proved(math.inf)
    arrays, result = to_arrays(instance), Proved()
    start = None if job.start is None else [*job.start]
    best = math.inf if start is None else verified_cost(arrays, start)
    # The bound for more customers needs minutes before it gives anything, and a job gets seconds.
    cheap = job.cheap or arrays.customers > MOST_CUSTOMERS_TO_BRANCH
    if not cheap:
        # Before the timer runs, which must not strike in the middle of an import.
        load_solver(arrays.timed or arrays.has_volume)

    def take(event: Event) -> None:
        nonlocal best
        if isinstance(event, Bound):
            result.value = max(result.value, event.value)
        elif isinstance(event, Found) and (cost := verified_cost(arrays, event.tours)) < best:
            best, result.plans = cost, [event.tours]
        elif isinstance(event, Failed):
            result.failure = event.reason
        if best < math.inf and result.value >= best - job.tolerance:
            result.spent = False
            raise _Stop

    with suppress(_Stop), _stopping_after(job.seconds):
        solve_instance(take, arrays, start, [*job.columns], threads=1, cautious=cheap)
    return result


@dataclass(frozen=True)
class JointJob:
    """Days that open the same depots, each with a plan and its weight."""

    days: list[tuple[Instance, list[Tour], float]]
    seconds: float
    threads: int


def prove_jointly(job: JointJob, clock: Clock, listener: Listener) -> float:
    """A bound on the weighted sum of the days' costs, or 0. It runs where `prove` does."""
    days = [(as_single_trips(to_arrays(day), plan), plan, weight) for day, plan, weight in job.days]
    load_solver(any(has_resources(arrays) for arrays, *_ in days))
    bound, settings = 0.0, ZoneSettings().for_many_days()
    with suppress(_Stop), _stopping_after(job.seconds):
        for bounds in ZoneBound(days, settings, job.threads).bounds(lambda _: None):
            bound = bounds.value
    return bound


def load_prover(with_resources: Iterable[bool]) -> None:
    for kind in with_resources:
        load_solver(kind)


@contextmanager
def _stopping_after(seconds: float) -> Iterator[None]:
    """The solver has no clock. Each bound that it has sent holds wherever it is stopped."""
    armed = True

    def stop(*_: object) -> None:
        if armed:
            raise _Stop

    timer = threading.Timer(seconds, _thread.interrupt_main, [signal.SIGTERM])
    usual = signal.signal(signal.SIGTERM, stop)
    try:
        timer.start()
        yield
    finally:
        armed = False
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGTERM, usual)
