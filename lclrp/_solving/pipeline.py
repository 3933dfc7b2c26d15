"""The steps of one solve, which hand plans and routes from the heuristic to the exact methods."""

import math
import time
import warnings
from typing import TYPE_CHECKING

from lclrp._checking.verify import expect, finished, require_valid
from lclrp._solving.options import PROOF_SECONDS, Options
from lclrp._version import __version__
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_instances.errors import InfeasibleError, NoPlanFoundError, listing
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan, Run
from lclrp_mip.limits import MOST_CUSTOMERS_TO_PRICE
from lclrp_mip.proof import Proof
from lclrp_mip.three_index.network import check_size
from lclrp_runtime.interrupt import catching_ctrl_c
from lclrp_runtime.progress import Listener
from lclrp_verify.obstacles import obstacles

if TYPE_CHECKING:
    from lclrp_heuristics.search import Result

_SPARE_ROUTES = 1500


def run_pipeline(
    instance: Instance,
    options: Options,
    start: Plan | None,
    listener: Listener,
    began: float,
    search_from_start: bool = False,
) -> Plan:
    """An exact method takes a given `start` as it is, unless asked to `search_from_start`."""
    options, arrays = options.completed(len(instance.customers)), to_arrays(instance)
    if reasons := obstacles(instance):
        raise InfeasibleError(f"no feasible plan exists: {listing(reasons)}")
    if options.method == "mip":
        check_size(arrays, options.per_vehicle)
    proof = Proof(arrays, began, options.time_limit or math.inf, listener=listener)
    if start is not None:
        expect(start, Plan)
        require_valid(instance, Plan(routes=start.routes), "the start plan")
        proof.offer(arrays.tours(start.routes))
    if not instance.customers:
        nothing_to_do = (float(arrays.depot_cost[arrays.forced_open].sum()), "no customers")
        return finished(instance, (), _record(options, proof, None), nothing_to_do)
    exact = "branch-price" if options.method == "ehh" and options.certify else options.method
    searching = options.method == "ehh" or (
        options.warm_start and (start is None or search_from_start)
    )
    pricing = exact == "branch-price" and arrays.customers <= MOST_CUSTOMERS_TO_PRICE
    _compile(proof, searching, pricing)
    with catching_ctrl_c() as proof.pressed:
        result = _search(options, proof, pricing) if searching else None
        if options.method == "ehh" and options.time_limit is None:
            proof.time_limit = proof.seconds + PROOF_SECONDS
        if exact != "ehh":
            _prove(options, proof, exact, result.spare_routes if result else [])
        return conclude(proof, _record(options, proof, result))


def _compile(proof: Proof, searching: bool, pricing: bool) -> None:
    """The one step that the time limit leaves out."""
    from lclrp_heuristics.search import SEARCH
    from lclrp_mip.branch_price.compilation import PRICING
    from lclrp_runtime.jit.ahead import compile_ahead

    before = time.perf_counter()
    if compile_ahead([SEARCH] * searching + [PRICING] * pricing, proof.listener):
        proof.began += time.perf_counter() - before


def _search(options: Options, proof: Proof, pricing: bool) -> "Result":
    from lclrp_heuristics.presets.default import default_iterations
    from lclrp_heuristics.search import Settings, search

    customers, threads = proof.arrays.customers, options.threads or 1
    seconds, iterations = options.time_limit, options.iterations
    if options.method == "mip" and iterations is None:
        iterations = default_iterations(customers, threads) // 2
    if seconds is not None and (options.method != "ehh" or options.certify):
        # Where the bound is only the cheap one, the plan can use most of the time.
        share = 0.25 if pricing or options.method == "mip" else 0.7
        seconds = proof.seconds + share * (seconds - proof.seconds)
        if pricing and iterations is None:
            seconds = min(seconds, proof.seconds + customers / 10)
    settings = Settings(
        preset=options.preset,
        selection=str(options.selection),
        acceptance=str(options.acceptance),
        smallest_fit=bool(options.smallest_fit),
        seed=options.seed,
        threads=threads,
        iterations=iterations,
        time_limit=seconds,
        spare_routes=_SPARE_ROUTES * pricing,
    )
    result = search(proof.arrays, settings, proof.tours, proof.listener, proof.began, proof.pressed)
    if result.tours is not None:
        plan = Plan(routes=proof.arrays.routes(result.tours))
        if (
            cost := require_valid(proof.arrays.instance, plan, "the search's plan").cost
        ) <= proof.cost:
            proof.tours, proof.cost = result.tours, cost
    return result


def _prove(options: Options, proof: Proof, method: str, spare_routes: list[Tour]) -> None:
    common = {"instance": proof.arrays.instance, "start": proof.tours}
    if method == "mip":
        module = "lclrp_mip.three_index.solve"
        proof.run(module, "solve_instance", **common, per_vehicle=options.per_vehicle)
    else:
        module = "lclrp_mip.branch_price.solve"
        proof.run(module, "solve_instance", **common, routes=spare_routes, threads=options.threads)


def _record(options: Options, proof: Proof, result: "Result | None") -> Run:
    settings = options.model_dump(exclude={"method", "seed"}) | proof.notes
    run = Run(
        version=__version__,
        method=options.method,
        seed=options.seed,
        settings=settings,
        seconds=round(proof.seconds, 3),
        interrupted=proof.pressed.is_set(),
    )
    if result is None:
        return run
    return run.replace(
        settings=settings | {"iterations": result.iteration_limit},
        iterations=result.iterations,
        operators=result.operators,
        trace=result.trace,
    )


def conclude(proof: Proof, run: Run) -> Plan:
    """The plan to hand over, or the error that says why there is none."""
    if proof.tours is None:
        if proof.pressed.is_set():
            raise KeyboardInterrupt
        if proof.bound is not None and proof.bound.value == math.inf:
            raise InfeasibleError(f"no feasible plan exists: proved by the {proof.bound.method}")
        advice = "allow more time"
        if run.method == "ehh":
            advice += ", or try method 'branch-price', which can prove that there is none"
        if proof.failure:
            advice = f"the exact solver stopped: {proof.failure}"
        raise NoPlanFoundError(f"no feasible plan was found, though one may exist; {advice}")
    if proof.failure:
        warnings.warn(f"the exact solver stopped: {proof.failure}", RuntimeWarning, stacklevel=2)
    return finished(proof.arrays.instance, proof.arrays.routes(proof.tours), run, proof.bound)
