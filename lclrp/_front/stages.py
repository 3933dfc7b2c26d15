"""The stages of one front: the search, the proof, and the verified plans."""

import math
from contextlib import ExitStack
from dataclasses import replace
from typing import NamedTuple

from lclrp._checking.provenance import vouched
from lclrp._checking.verify import finished
from lclrp._front.options import FrontOptions
from lclrp._front.points import MOST_POINTS, efficient, thinned, verified
from lclrp._front.small import enumerated
from lclrp._solving.compiling import compile_solvers, load
from lclrp._solving.options import PROOF_SECONDS, Options
from lclrp._solving.pipeline import run_pipeline
from lclrp._solving.shortfalls import note_if_too_short, warn_if_unsearched
from lclrp._study.executors import Runner
from lclrp._version import __version__
from lclrp_heuristics.search import Point, Settings, ceiling, pareto_front
from lclrp_instances.arrays import Arrays, to_arrays
from lclrp_instances.digest import digest_of
from lclrp_instances.errors import InfeasibleError, listing
from lclrp_instances.front import Front
from lclrp_instances.instance import TOLERANCE, Instance
from lclrp_instances.plan import Run
from lclrp_mip.access import can_drive
from lclrp_mip.fields import note_if_relaxed, require_supported
from lclrp_mip.limits import MOST_CUSTOMERS_TO_BRANCH
from lclrp_runtime.clock import Clock
from lclrp_runtime.interrupt import catching_ctrl_c
from lclrp_runtime.progress import Listener
from lclrp_verify.obstacles import obstacles


class StageSettings(NamedTuple):
    # With no limit given, so many times the ceiling of one solve.
    default_ceilings: int = 2
    # Up to so many customers, a proof may complete the front, which is then not thinned for it.
    provable_customers: int = 50
    # Before a proof, the search's share of a time limit up to that size and beyond it. Up to it,
    # the search also takes no more than so many seconds for each pair of customers.
    search_shares: tuple[float, float] = (0.2, 0.6)
    seconds_per_pair: float = 0.02
    # Seconds for each customer that verifying a plan takes, and the most of a limit kept for that.
    closing_seconds: float = 4e-5
    closing_share: float = 0.3


STAGES = StageSettings()
# The search follows a plan's CO2 only under a cap, so it gets one that no plan can reach.
_NO_CAP = 1e200


def run_front(instance: Instance, options: FrontOptions, listener: Listener, clock: Clock) -> Front:
    """The instance has no price of carbon."""
    if options.certify:
        require_supported(instance, "branch-price")
    if reasons := obstacles(instance):
        raise InfeasibleError(f"no feasible plan exists: {listing(reasons)}")
    arrays, n = to_arrays(instance), len(instance.customers)
    n *= can_drive(arrays)
    search = Options(seed=options.seed, threads=options.threads).completed(n)
    capped = replace(arrays, max_co2=min(arrays.max_co2, _NO_CAP))
    with clock.paused():
        pricing = options.certify and 0 < n <= MOST_CUSTOMERS_TO_BRANCH
        load(
            compile_solvers(capped, "default" if n else None, pricing, listener, clock.interrupted)
        )
    clock.interrupted.raise_if_set()
    clock.leave_time_to_solve()
    clock.limit = max(
        clock.limit * (1 - STAGES.closing_share),
        clock.limit - MOST_POINTS * n * STAGES.closing_seconds,
    )
    with catching_ctrl_c(clock.interrupted):
        small = enumerated(arrays, clock.until((clock.seconds + clock.limit) / 2))
        points, iterations, notes = small.points, 0, {}
        proved: dict[str, object] = {}
        if not n or small.least_co2 is not None:
            proved = {"status": "complete", "bounds": small.bounds, "least_co2": small.least_co2}
        else:
            searched, iterations = _search(capped, options, search, clock, listener)
            points = efficient([*points, *searched])
            cut_short = bool(options.time_limit and not clock.interrupted.is_set())
            notes = note_if_too_short(
                iterations, options.iterations, n, cut_short and clock.expired
            )
        points = points or [_any_point(arrays, search, clock, listener)]
        provable = bool(proved) or (options.certify and n <= STAGES.provable_customers)
        points, tolerance = thinned(points, 0.0 if provable else options.tolerance)
        points = efficient(verified(arrays, point.tours) for point in points)
        if options.certify and not (proved or clock.interrupted.is_set()):
            points, proved = _prove(arrays, points, search.threads or 1, clock, listener)
            notes |= note_if_relaxed(instance)
        if provable and (options.tolerance or proved.get("status") != "complete"):
            points, tolerance = thinned(points, options.tolerance)
        run = Run(
            version=__version__,
            method="front",
            seed=options.seed,
            settings=options.model_dump(exclude={"seed"}) | {"threads": search.threads} | notes,
            seconds=round(clock.seconds, 3),
            iterations=iterations,
            interrupted=clock.interrupted.is_set(),
        )
        front = Front(
            instance=instance.name,
            tolerance=tolerance,
            digest=digest_of(instance),
            run=run,
            plans=tuple(vouched(finished(instance, arrays.routes(p.tours))) for p in points),
        ).model_copy(update=proved | ({"status": "partial"} if tolerance else {}))
    warn_if_unsearched(front)
    return vouched(front)


def _search(
    arrays: Arrays, options: FrontOptions, search: Options, clock: Clock, listener: Listener
) -> tuple[list[Point], int]:
    n, threads, iterations = arrays.customers, search.threads or 1, options.iterations
    if iterations is None and options.time_limit is None:
        iterations = STAGES.default_ceilings * threads * ceiling(n)
    if options.certify and options.time_limit is not None:
        provable = n <= STAGES.provable_customers
        seconds = STAGES.search_shares[not provable] * (clock.limit - clock.seconds)
        if provable and iterations is None:
            seconds = min(seconds, STAGES.seconds_per_pair * max(n, 5) ** 2)
        clock = clock.until(clock.seconds + seconds)
    rules = str(search.selection), str(search.acceptance)
    settings = Settings("default", *rules, False, options.seed, threads, iterations)
    points, spent = pareto_front(arrays, settings, clock, listener)
    return efficient(p for p in points if p.co2 <= arrays.max_co2 * (1 + TOLERANCE / 2)), spent


def _any_point(arrays: Arrays, search: Options, clock: Clock, listener: Listener) -> Point:
    """Where the search found none, one solve either does, or says why there is none."""
    clock.interrupted.raise_if_set()
    left = None if clock.limit == math.inf else max(clock.limit - clock.seconds, 0.1)
    options, began = search.replace(time_limit=left), clock.began + clock.seconds
    plan = run_pipeline(arrays.instance, options, None, listener, began, clock.interrupted)
    return verified(arrays, arrays.tours(plan.routes))


def _prove(
    arrays: Arrays, points: list[Point], workers: int, clock: Clock, listener: Listener
) -> tuple[list[Point], dict[str, object]]:
    """In local processes, which can be ended whatever the exact solver is doing."""
    with ExitStack() as stack:
        with clock.paused():
            from lclrp._front.proof import Proof
            from lclrp._study.bounding import load_prover

            runner = stack.enter_context(Runner(min(workers, len(points) + 1), None, apart=True))
            small = arrays.customers <= MOST_CUSTOMERS_TO_BRANCH
            runner.start(load_prover, [arrays.timed or arrays.has_volume] * small)
        runner.await_start(clock)
        end = clock.limit if clock.limit < math.inf else clock.seconds + PROOF_SECONDS
        proof = Proof(arrays, points)
        proof.run(runner, clock.until(end), listener)
    status = "complete" if proof.is_complete else "partial"
    return proof.points, {"status": status, "bounds": proof.steps, "least_co2": proof.least_co2}
