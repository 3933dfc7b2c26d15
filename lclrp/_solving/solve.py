"""`solve`: the heuristic, then an exact method if one is asked for, then the verifier."""

import time
from collections.abc import Callable

from lclrp._checking.verify import expect
from lclrp._solving.options import Acceptance, Method, Options, Preset, Selection
from lclrp_instances.doubts import warn_of_doubts
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan
from lclrp_runtime.progress import Progress, ignore


def solve(
    instance: Instance,
    *,
    method: Method = "ehh",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    preset: Preset = "default",
    selection: Selection | None = None,
    acceptance: Acceptance | None = None,
    smallest_fit: bool | None = None,
    start: Plan | None = None,
    warm_start: bool = True,
    per_vehicle: bool = False,
    certify: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Return a verified plan. docs/api.md explains the arguments.

    Raises InfeasibleError if it is proved that there is none, and NoPlanFoundError if none was
    found. On Ctrl-C the best plan so far is returned, with `plan.run.interrupted` set.
    """
    began = time.perf_counter()
    expect(instance, Instance)
    options = Options(
        method=method,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
        preset=preset,
        selection=selection,
        acceptance=acceptance,
        smallest_fit=smallest_fit,
        warm_start=warm_start,
        per_vehicle=per_vehicle,
        certify=certify,
    )
    warn_of_doubts(instance)
    from lclrp._solving.pipeline import run_pipeline

    return run_pipeline(instance, options, start, progress or ignore, began)
