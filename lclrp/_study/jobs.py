"""One run, with all that a worker on another machine needs for it."""

import time
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from lclrp._solving.compiling import compile_solvers
from lclrp._solving.options import Options
from lclrp_instances.arrays import to_arrays
from lclrp_instances.errors import InfeasibleError, InputError, NoPlanFoundError
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan
from lclrp_runtime.interrupt import Interruption, holding_ctrl_c
from lclrp_runtime.progress import Listener, ignore


@dataclass(frozen=True)
class Job:
    instance: Instance
    options: Options
    start: Plan | None = None
    # For an error, to say which of many runs it is about.
    label: str = ""


@dataclass(frozen=True)
class Outcome:
    plan: Plan | None
    failure: str | None = None
    infeasible: bool = False


def run_job(job: Job, interrupted: Interruption | None = None) -> Outcome:
    from lclrp._solving.pipeline import run_pipeline

    began = time.perf_counter()
    try:
        plan = run_pipeline(job.instance, job.options, job.start, ignore, began, interrupted)
    except (InfeasibleError, NoPlanFoundError) as error:
        return Outcome(None, str(error), isinstance(error, InfeasibleError))
    except InputError as error:
        raise InputError(f"{job.label}: {error}" if job.label else str(error)) from None
    if plan.run is not None and plan.run.interrupted:
        raise KeyboardInterrupt
    return Outcome(plan)


def compile_for(jobs: Sequence[Job], listener: Listener, interrupted: Interruption) -> None:
    """Here and once, so that local workers do not each compile."""
    for job in {_kind(job): job for job in jobs}.values():
        compile_solvers(to_arrays(job.instance), job.options.preset, False, listener, interrupted)


def _kind(job: Job) -> Hashable:
    """What decides which machine code the job's search needs."""
    with holding_ctrl_c():
        from lclrp_heuristics.search import warm_up_for

    return warm_up_for(to_arrays(job.instance), job.options.preset)
