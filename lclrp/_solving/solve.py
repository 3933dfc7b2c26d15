"""`solve`: the heuristic, then an exact method if one is asked for, then the verifier."""

import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from lclrp._checking.verify import expect
from lclrp._solving.cancelling import cancellable
from lclrp._solving.left_out import warn_of_design_costs
from lclrp._solving.options import Method, Options, Preset
from lclrp._solving.shortfalls import warn_if_unsearched
from lclrp_instances.doubts import warn_of_doubts
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan
from lclrp_runtime.own_rules import RoutePair, SearchState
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
    selection: str | Callable[[SearchState], int] | None = None,
    acceptance: str | Callable[[SearchState], float] | None = None,
    operators: Sequence[str | Callable[[RoutePair], tuple[Any, Any]]] = (),
    smallest_fit: bool | None = None,
    start: Plan | None = None,
    warm_start: bool = True,
    per_vehicle: bool = False,
    certify: bool = False,
    proof: str | Path | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Plan:
    """Choose depots and routes for an instance, and return the verified plan.

    With neither `time_limit` nor `iterations`, the search makes independent runs until they agree,
    up to a ceiling that follows from the instance's size, and an exact method runs until it has a
    proof. On Ctrl-C the best plan so far is returned, with `plan.run.interrupted` set.

    Args:
        instance: The problem.
        method: `ehh` is the search, an evolutionary hyper-heuristic. `mip` and `branch-price` are
            the exact methods, which also prove a lower bound.
        time_limit: Seconds for the whole call, set-up included. Compiling and loading the solver
            are not counted. If it leaves next to no time to search, a `RuntimeWarning` says so.
        iterations: Iterations of the search, over all threads. The same `iterations`, `seed` and
            `threads` repeat a run exactly, unless the time limit cuts it short.
        seed: The seed of the search's random choices.
        threads: By default, one for each core that the process may use, or 1 with the paper's
            preset.
        preset: `default` is lclrp's best search, and `paper` is the search as the paper prints it.
        selection: The rule that chooses the next operator: `qs`, `as`, `sfs`, `ncs`, `thrift`,
            `uniform`, or a function of your own that returns the operator's number. By default,
            the preset's. Numba compiles your function, which may also be named as `rules.py:mine`.
        acceptance: The rule that decides whether a worse plan is kept: `ala`, `aea`, `gd`, `sa`,
            `geometric`, or a function that returns the greatest rise in cost to accept.
        operators: Functions to add to the preset's operators. Each returns two routes' new stops.
        smallest_fit: Whether a route takes the smallest vehicle that fits, instead of the cheapest.
            By default, it does so only with the paper's preset.
        start: A plan to improve on. If it is valid, the result is never worse. If not, it is
            repaired, and a warning and `plan.run.start_changes` say how.
        warm_start: Whether a short search gives an exact method its first plan.
        per_vehicle: With `mip`, whether the model has an index for each vehicle, as the paper
            prints it, instead of one for each type.
        certify: Whether to prove a lower bound after the search, by branch-and-price. The two share
            `time_limit`; without one, the bound gets 60 seconds.
        proof: With `branch-price` or `certify`, a file in which to write the proof of the bound,
            for `verify` to check. The plan's `lower_bound` is then what that file proves.
        progress: Called with a `Progress` from time to time during the run.
        cancel: An event that any thread may set, to end the run as Ctrl-C does.

    Returns:
        The best plan found. Its cost, CO2 and other figures are the verifier's.

    Raises:
        InputError: An argument cannot be used, or a function of your own fails.
        InvalidPlanError: `start` names none of the instance's customers.
        InfeasibleError: It is proved that no plan exists.
        NoPlanFoundError: No plan was found, though one may exist, or `cancel` came before one.
        KeyboardInterrupt: Ctrl-C came before there was any plan.
    """
    began = time.perf_counter()
    expect(instance, Instance)
    options = Options.parse(
        {
            "method": method,
            "time_limit": time_limit,
            "iterations": iterations,
            "seed": seed,
            "threads": threads,
            "preset": preset,
            "selection": selection,
            "acceptance": acceptance,
            "operators": operators,
            "smallest_fit": smallest_fit,
            "warm_start": warm_start,
            "per_vehicle": per_vehicle,
            "certify": certify,
        }
    )
    warn_of_doubts(instance)
    warn_of_design_costs(instance)
    from lclrp._solving.pipeline import run_pipeline

    with cancellable(cancel) as interrupted:
        listener, path = progress or ignore, None if proof is None else Path(proof)
        plan = run_pipeline(instance, options, start, listener, began, interrupted, proof=path)
    warn_if_unsearched(plan)
    return plan
