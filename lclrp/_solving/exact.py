"""Watching an exact solver's process: its plans are verified, and its bounds held against them."""

import math
import time
from collections.abc import Mapping
from contextlib import closing, nullcontext

import numpy as np

from lclrp._solving.incumbent import Incumbent
from lclrp_instances.codes import Trouble
from lclrp_instances.notes import warn
from lclrp_mip.events import LOADING, Bound, Branched, DepotBounds, Found, Note, Phase, Priced
from lclrp_mip.proof_log import ProofLog
from lclrp_runtime.clock import MOST_LOADING_SECONDS, Clock
from lclrp_runtime.process import Failed, events_of
from lclrp_runtime.progress import Listener, Progress


def run_exact(
    solver: str, arguments: Mapping[str, object], best: Incumbent, clock: Clock, listener: Listener
) -> None:
    """Call `solver`, given as module.function, until it ends or the time is up.

    If it claims a bound above a verified plan, it is called once more with `cautious` set.
    """
    module, _, function = solver.rpartition(".")
    for cautious in (False, True):
        if clock.expired:
            return
        phase, patience = LOADING.name, time.perf_counter() + MOST_LOADING_SECONDS
        with closing(events_of(module, function, {**arguments, "cautious": cautious})) as events:
            while True:
                loading = phase == LOADING.name and time.perf_counter() < patience
                with clock.paused() if loading else nullcontext():
                    event = next(events, StopIteration)
                if event is StopIteration:
                    break
                phase = event.name if isinstance(event, Phase) else phase
                _take(event, best)
                listener(_progress(phase, best, clock))
                if clock.expired or best.bound_is_contradicted:
                    break
        if not best.bound_is_contradicted:
            return
        warn(
            Trouble.BOUND_DROPPED,
            f"the solver's bound is above a verified plan of cost {best.cost:.10g}, so it was"
            + (" dropped" if cautious else " dropped and the solver run again more cautiously"),
        )
        best.bound, best.depot_bounds, best.notes["bound_contradicted"] = None, None, True
        best.proof_log = best.proof_log and ProofLog(best.arrays)


def _take(event: object, best: Incumbent) -> None:
    match event:
        case Found():
            best.offer(event.tours, event.values)
        case Bound() if best.bound is None or event.value > best.bound.value:
            best.bound = event
        case DepotBounds():
            known = event.values if best.depot_bounds is None else best.depot_bounds
            best.depot_bounds = np.maximum(known, event.values)
        case Branched() | Priced() if best.proof_log:
            best.proof_log.take(event)
        case Note():
            best.notes[event.name] = event.value
        case Failed():
            best.failure = event.reason


def _progress(phase: str, best: Incumbent, clock: Clock) -> Progress:
    cost = None if best.tours is None else best.cost
    bound = None if best.bound is None else min(best.bound.value, best.cost)
    fraction = clock.seconds / clock.limit if clock.limit < math.inf else None
    return Progress(phase, clock.seconds, cost, bound, fraction=fraction)
