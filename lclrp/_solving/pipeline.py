"""The stages of one run. An instance is checked, compiled, solved and verified."""

import math
import time
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from lclrp._cash import cost_per_tonne, for_co2, with_cap
from lclrp._checking.provenance import vouched
from lclrp._checking.verify import expect, finished, require_valid, verify
from lclrp._solving.compiling import compile_solvers, load
from lclrp._solving.exact import run_exact
from lclrp._solving.incumbent import Incumbent
from lclrp._solving.options import PROOF_SECONDS, Options
from lclrp._solving.shortfalls import note_if_too_short
from lclrp._solving.start import fitted_start
from lclrp._version import __version__
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_instances.codes import Assumed
from lclrp_instances.errors import InfeasibleError, InputError, NoPlanFoundError, listing
from lclrp_instances.files import check_writable
from lclrp_instances.instance import Instance
from lclrp_instances.notes import warn
from lclrp_instances.plan import Plan, Run
from lclrp_mip.access import can_drive
from lclrp_mip.fields import require_supported
from lclrp_mip.limits import MOST_CUSTOMERS_TO_BRANCH, prices_routes
from lclrp_mip.proof_log import ProofLog
from lclrp_runtime.clock import Clock
from lclrp_runtime.interrupt import Interruption, catching_ctrl_c
from lclrp_runtime.progress import Listener, Progress
from lclrp_verify.obstacles import obstacles
from lclrp_verify.proof.problem import require_covered

if TYPE_CHECKING:
    from lclrp_heuristics.search import OwnRules, Result, Settings


class WarmStartSettings(NamedTuple):
    # The search's share of a time limit before an exact method, which needs most of the time; and
    # before the facility-location bound alone, which needs little.
    share: float = 0.25
    share_before_cheap_bound: float = 0.7
    # Before the bound by zones, which gains more from each second than the search does.
    share_before_zones: float = 0.15
    # Seconds for each customer, beyond which a better start hardly helps branch-and-price.
    seconds_per_customer: float = 0.1
    # Iterations for each customer that polish a valid start, which stands in for the search.
    polishing_effort: int = 60
    # Routes from good plans that branch-and-price starts with: about what its master keeps.
    spare_routes: int = 1500


WARM_START = WarmStartSettings()
# The verifier takes about a tenth of a second for so many.
_MOST_CUSTOMERS_TO_RECHECK = 5000
_MOST_WARNINGS = 10
# For the least CO2: this share of the time that is left, or with no limit, so many seconds.
_LEAST_CO2_SHARE, _LEAST_CO2_SECONDS = 0.7, 20.0


def run_pipeline(
    instance: Instance,
    options: Options,
    start: Plan | None,
    listener: Listener,
    began: float,
    interrupted: Interruption | None = None,
    search_from_start: bool = False,
    proof: Path | None = None,
) -> Plan:
    """An exact method only polishes a valid `start`, unless asked to `search_from_start`."""
    options = options.completed(len(instance.customers))
    clock = Clock(began, options.time_limit or math.inf, interrupted or Interruption())
    exact = "branch-price" if options.method == "ehh" and options.certify else options.method
    pricing = exact == "branch-price" and prices_routes(
        len(instance.customers), len(instance.depots)
    )

    if exact != "ehh":
        require_supported(instance, exact)
    if proof is not None:
        _require_provable(instance, exact, proof)
    if reasons := obstacles(instance):
        raise InfeasibleError(f"no feasible plan exists: {listing(reasons)}")
    best = Incumbent(to_arrays(instance))
    best.proof_log = ProofLog(best.arrays) if proof else None

    def delivered(result: "Result | None" = None) -> Plan:
        if proof is not None:
            best.write_proof(proof)
        return best.verified_plan(_record(options, best, clock, result))

    if options.preset == "paper" and best.arrays.has_journeys:
        raise InputError(
            "the preset 'paper' plans no trips, release times, breaks, carriers, several windows,"
            " or a type's own hours and speed; use the default preset"
        )
    first = _start(best, start)
    searching = options.method == "ehh" or options.warm_start or bool(best.start_changes)
    if (
        options.method != "ehh"
        and start is not None
        and not (search_from_start or best.start_changes)
    ):
        polish = WARM_START.polishing_effort * len(instance.customers)
        options = options.replace(iterations=options.iterations or polish)
    if not can_drive(best.arrays):
        why = "no route can be driven" if instance.customers else "no customers"
        if not (verdict := verify(instance, best.arrays.plan([]))).valid:
            faults = listing([*map(str, verdict.violations)])
            raise InfeasibleError(f"no feasible plan exists: with no routes, {faults}")
        if proof is not None:
            best.offer([])
            return delivered()
        return vouched(finished(instance, (), _record(options, best, clock), (verdict.cost, why)))
    if exact == "mip":
        from lclrp_mip.three_index.network import check_size

        check_size(best.arrays, options.per_vehicle)

    with clock.paused():
        preset = options.preset if searching else None
        load(compile_solvers(best.arrays, preset, pricing, listener, clock.interrupted))
        if searching:
            from lclrp_heuristics.search import compile_own

            own = compile_own(best.arrays, options.selection, options.acceptance, options.operators)
            search = partial(_search, options, own, best, clock, listener, pricing)
    if clock.interrupted.is_set():
        return delivered()
    clock.leave_time_to_solve()

    with catching_ctrl_c(clock.interrupted):
        result = search(first) if searching else None
        if result and result.above_cap is not None and best.tours is None:
            _seek_least_co2(options, best, result.above_cap, clock, listener)
            if best.tours is not None and not clock.expired:
                result = search(best.tours)
        if options.method == "ehh" and options.time_limit is None:
            clock.limit = clock.seconds + PROOF_SECONDS
        if exact != "ehh" and not best.cap_is_out_of_reach:
            _prove(options, best, clock, listener, result)
        if best.arrays.capped and best.tours is None and not searching:
            _seek_least_co2(options, best, None, clock, listener)
        return delivered(result)


def _require_provable(instance: Instance, method: str, path: Path) -> None:
    if method != "branch-price":
        raise InputError(
            "a proof's file needs the method 'branch-price', or the search and certify"
        )
    if len(instance.customers) > MOST_CUSTOMERS_TO_BRANCH:
        raise InputError(
            f"a proof's file is for at most {MOST_CUSTOMERS_TO_BRANCH} customers, and the instance"
            f" has {len(instance.customers):,}; without one, a bound is still given"
        )
    require_covered(instance)
    check_writable(path)


def _start(best: Incumbent, start: Plan | None) -> list[Tour] | None:
    """A valid start is the first incumbent. Any other is left for the search to mend."""
    if start is None:
        return None
    expect(start, Plan)
    tours, best.start_changes = fitted_start(best.arrays, start)
    for change in best.start_changes[:_MOST_WARNINGS]:
        warn(Assumed.START_CHANGED, f"the start plan: {change}")
    if (more := len(best.start_changes) - _MOST_WARNINGS) > 0:
        message = f"the start plan: {more} more changes, which the plan's `start_changes` lists"
        warn(Assumed.START_CHANGED, message)
    if not best.start_changes:
        best.offer(tours)
    return tours


def search_settings(options: Options, iterations: int | None, spare_routes: int) -> "Settings":
    from lclrp_heuristics.search import Settings

    return Settings(
        preset=options.preset,
        selection=str(options.selection),
        acceptance=str(options.acceptance),
        smallest_fit=bool(options.smallest_fit),
        seed=options.seed,
        threads=options.threads or 1,
        iterations=iterations,
        spare_routes=spare_routes,
    )


def _search(
    options: Options,
    own: "OwnRules",
    best: Incumbent,
    clock: Clock,
    listener: Listener,
    pricing: bool,
    start: list[Tour] | None,
) -> "Result":
    from lclrp_heuristics.search import ceiling, first_run, search

    arrays, threads, iterations = best.arrays, options.threads or 1, options.iterations
    alone = options.method == "ehh" and not options.certify
    unlimited = options.method == "branch-price" and options.time_limit is None
    if iterations is None and (options.method == "mip" or unlimited):
        iterations = threads * min(2 * first_run(arrays.customers), ceiling(arrays.customers))
    if options.time_limit is not None and not alone:
        only_cheap = options.method != "mip" and not pricing
        share = WARM_START.share_before_cheap_bound if only_cheap else WARM_START.share
        if pricing and arrays.customers > MOST_CUSTOMERS_TO_BRANCH:
            share = WARM_START.share_before_zones
        seconds = share * (clock.limit - clock.seconds)
        if pricing and iterations is None:
            seconds = min(seconds, WARM_START.seconds_per_customer * arrays.customers)
        clock = clock.until(clock.seconds + seconds)
    branches = pricing and arrays.customers <= MOST_CUSTOMERS_TO_BRANCH
    settings = search_settings(options, iterations, WARM_START.spare_routes * branches)
    result = search(arrays, replace(settings, own=own), clock, start, listener)
    by_time_limit = options.time_limit is not None and not clock.interrupted.is_set()
    best.notes |= note_if_too_short(
        result.iterations, iterations, arrays.customers, by_time_limit and clock.expired
    )
    if result.tours is not None and alone and best.tours is None:
        # With nothing to compare it with, the check of the finished plan is the only one needed.
        best.tours = result.tours
    elif result.tours is not None:
        plan = arrays.plan(result.tours)
        cost = require_valid(arrays.instance, plan, "the search's plan").cost
        # Of two equal plans, the search's is the one that has had its ties broken.
        if cost <= best.cost:
            best.tours, best.cost = result.tours, cost
    return result


def _seek_least_co2(
    options: Options, best: Incumbent, start: list[Tour] | None, clock: Clock, listener: Listener
) -> None:
    """For a cap that no plan has kept: a run of its own, with CO2 as the cost, and its proof."""
    instance = for_co2(best.arrays.instance)
    best.cleanest = finished(instance, best.arrays.routes(start)) if start is not None else None
    if clock.expired:
        return
    seconds = _LEAST_CO2_SHARE * (clock.limit - clock.seconds)
    seconds = _LEAST_CO2_SECONDS if options.time_limit is None else seconds
    own = Options(
        method="branch-price", time_limit=seconds, seed=options.seed, threads=options.threads
    )

    def heard(progress: Progress) -> None:
        listener(Progress(f"seeking the least CO2: {progress.phase}", clock.seconds))

    with clock.paused(), suppress(NoPlanFoundError):
        began = time.perf_counter()
        best.cleanest = run_pipeline(
            instance, own, best.cleanest, heard, began, clock.interrupted, search_from_start=True
        )
        seconds = best.cleanest.run.seconds if best.cleanest.run else seconds
    clock.began -= seconds
    if best.cleanest is not None:
        best.offer(best.arrays.tours(best.cleanest.routes))


def _prove(
    options: Options, best: Incumbent, clock: Clock, listener: Listener, result: "Result | None"
) -> None:
    arguments: dict[str, object] = {
        "arrays": best.arrays,
        "start": best.tours,
        "threads": options.threads,
    }
    if options.method == "mip":
        solver = "lclrp_mip.three_index.solve.solve_instance"
        arguments |= {"per_vehicle": options.per_vehicle}
    else:
        solver = "lclrp_mip.branch_price.solve.solve_instance"
        arguments |= {"routes": result.spare_routes if result else [], "decides": options.certify}
        arguments |= {"carbon_price": result.carbon_price if result else 0.0}
        arguments |= {"records": best.proof_log is not None}
    run_exact(solver, arguments, best, clock, listener)


def _record(options: Options, best: Incumbent, clock: Clock, result: "Result | None" = None) -> Run:
    settings = options.model_dump(exclude={"method", "seed"}) | best.notes
    run = Run(
        version=__version__,
        method=options.method,
        seed=options.seed,
        settings=settings,
        seconds=round(clock.seconds, 3),
        interrupted=clock.interrupted.is_set(),
        start_changes=best.start_changes,
    )
    if result is None:
        return run
    return run.replace(
        settings=settings | {"iterations": result.iteration_limit},
        iterations=result.iterations,
        operators=result.operators,
        trace=result.trace,
        stopped_by=result.stopped_by,
        costs=result.run_costs,
        **_runner_up(options, best, result),
        **_last_tonne(best, result),
    )


def _runner_up(options: Options, best: Incumbent, result: "Result") -> dict[str, object]:
    """Left out where an exact method may have overtaken it, or its check would end a run late."""
    arrays = best.arrays
    hurried = options.time_limit is not None and arrays.customers > _MOST_CUSTOMERS_TO_RECHECK
    if result.runner_up is None or best.tours != result.tours or hurried:
        return {}
    plan = arrays.plan(result.runner_up)
    verdict = require_valid(arrays.instance, plan, "the search's runner-up")
    return {"runner_up_depots": verdict.open_depots, "runner_up_cost": verdict.cost}


def _last_tonne(best: Incumbent, result: "Result") -> dict[str, object]:
    if result.above_cap is None or best.tours is None:
        return {}
    arrays, uncapped = best.arrays, with_cap(best.arrays.instance, None)
    own, other = (
        require_valid(uncapped, arrays.plan(tours), "the search's plan")
        for tours in (best.tours, result.above_cap)
    )
    if other.cost >= own.cost or other.co2 <= own.co2:
        return {}
    price = cost_per_tonne((other.cost, other.co2), (own.cost, own.co2))
    return {"last_tonne_cost": price, "cheaper_cost": other.cost, "cheaper_co2": other.co2}
