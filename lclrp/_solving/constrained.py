"""A first plan under side constraints, from a search that does not know them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lclrp._solving.compiling import compile_solvers, load
from lclrp._solving.incumbent import Incumbent
from lclrp._solving.options import Options
from lclrp._solving.pipeline import WARM_START, search_settings
from lclrp_instances.arrays import Arrays, Tour, to_arrays
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance
from lclrp_mip.access import can_drive
from lclrp_mip.validity import broken_constraints
from lclrp_runtime.clock import Clock
from lclrp_runtime.progress import Listener
from lclrp_verify.check import check
from lclrp_verify.obstacles import obstacles

_MOST_SEARCHES = 8
# Of the search's time that is left. An exclusion takes three searches.
_SHARE_OF_EACH = 1 / 3


def search_within(best: Incumbent, clock: Clock, listener: Listener, pricing: bool) -> list[Tour]:
    """Branches depth first on the depots of a broken constraint. Returns routes of good plans."""
    from lclrp_heuristics.search import first_run, search

    arrays, spare = best.arrays, list[Tour]()
    options = Options().completed(arrays.customers)
    iterations = (options.threads or 1) * first_run(arrays.customers)
    settings = search_settings(options, iterations, WARM_START.spare_routes // 2 * pricing)
    end = clock.seconds + WARM_START.share * (clock.limit - clock.seconds)
    # Each with the cost of the plan that it was restricted from, which it is unlikely to beat.
    stack = [(-math.inf, arrays.instance)]
    for _ in range(_MOST_SEARCHES):
        stack = [(least, instance) for least, instance in stack if least < best.cost]
        if not stack or clock.expired:
            break
        instance = stack.pop()[1]
        own = replace(to_arrays(instance), max_co2=arrays.max_co2)
        if obstacles(instance) or not can_drive(own):
            continue
        with clock.paused():
            load(compile_solvers(own, options.preset, False, listener, clock.interrupted))
        if clock.interrupted.is_set():
            break
        stage = clock.until(clock.seconds + _SHARE_OF_EACH * max(0.0, end - clock.seconds))
        result = search(own, settings, stage)
        spare += result.spare_routes
        if result.tours is not None:
            best.offer(result.tours)
            stack += _restrictions(arrays, instance, result.tours)
    return spare[-WARM_START.spare_routes :]


def _restrictions(
    arrays: Arrays, instance: Instance, tours: list[Tour]
) -> Iterator[tuple[float, Instance]]:
    """Each forces one depot the other way, where that helps a constraint that the plan breaks."""
    verdict = check(arrays.instance, arrays.plan(tours))
    used = np.isin(np.arange(arrays.depots), [tour.depot for tour in tours])
    for rule in broken_constraints(arrays, tours, verdict.co2)[:1]:
        for g in np.flatnonzero(np.where(used, rule.opened > 0, rule.opened < 0)).tolist():
            depots = [*instance.depots]
            if depots[g].status == "candidate":
                depots[g] = depots[g].replace(status="closed" if used[g] else "open")
                try:
                    yield verdict.cost, instance.replace(depots=depots)
                except InputError:
                    continue
