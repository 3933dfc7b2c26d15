"""One run, with all that a worker on another machine needs for it."""

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from lclrp._solving.compiling import compile_solvers
from lclrp._solving.options import Options, Preset
from lclrp_instances.arrays import to_arrays
from lclrp_instances.errors import InfeasibleError, NoPlanFoundError
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan
from lclrp_runtime.progress import Listener, ignore

_LOADING = threading.Lock()


@dataclass(frozen=True)
class Job:
    instance: Instance
    options: Options
    start: Plan | None = None


@dataclass(frozen=True)
class Outcome:
    plan: Plan | None
    failure: str | None = None
    infeasible: bool = False


def run_job(job: Job) -> Outcome:
    from lclrp._solving.pipeline import run_pipeline

    with _LOADING:
        _load_kernels(*_kind(job))
    try:
        plan = run_pipeline(job.instance, job.options, job.start, ignore, time.perf_counter())
    except (InfeasibleError, NoPlanFoundError) as error:
        return Outcome(None, str(error), isinstance(error, InfeasibleError))
    if plan.run is not None and plan.run.interrupted:
        raise KeyboardInterrupt
    return Outcome(plan)


def compile_for(jobs: Sequence[Job], listener: Listener) -> None:
    """Here and once, so that local workers do not each compile."""
    for job in {_kind(job): job for job in jobs}.values():
        compile_solvers(to_arrays(job.instance), job.options.preset, False, listener)


def _kind(job: Job) -> tuple[Preset, bool]:
    """What decides which machine code the job's search needs."""
    from lclrp_heuristics.driver.resources import needs_resources

    return job.options.preset, needs_resources(to_arrays(job.instance))


@cache
def _load_kernels(preset: Preset, with_resources: bool) -> None:
    """So that a worker's first run is timed like its others."""
    from lclrp_heuristics.search import warm_up

    warm_up(preset, with_resources)
