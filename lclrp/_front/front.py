"""`front`: every efficient pair of cost and CO2."""

import math
import threading
import time
from collections.abc import Callable

from lclrp._cash import at_carbon_price
from lclrp._checking.verify import expect
from lclrp._front.options import FrontOptions
from lclrp._solving.cancelling import cancellable
from lclrp._solving.left_out import warn_of_design_costs
from lclrp_instances.doubts import warn_of_doubts
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance
from lclrp_runtime.clock import Clock
from lclrp_runtime.interrupt import Interruption, holding_ctrl_c
from lclrp_runtime.progress import Listener, Progress, ignore


def front(
    instance: Instance,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    certify: bool = False,
    tolerance: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Front:
    """Find the plans that no other beats in both cost and CO2, also those that no price reaches.

    The instance's `carbon_price` is taken as 0, and its `max_co2` holds for every plan. With
    neither `time_limit` nor `iterations`, the budget follows from the instance's size. On Ctrl-C
    the front so far is returned, with `front.run.interrupted` set.

    Args:
        instance: The problem.
        time_limit: Seconds for the whole call, set-up included. Compiling and loading the solver
            are not counted.
        iterations: Iterations of the search, over all threads. The same `iterations`, `seed` and
            `threads` repeat a run exactly, unless it is cut short or certified.
        seed: The seed of the search's random choices.
        threads: By default, one for each core that the process may use.
        certify: Whether to prove the front complete, or else a bound beneath it. The search and the
            proof share `time_limit`; without one, the proof gets 60 seconds.
        tolerance: Leave a plan out if a cleaner one that is kept costs at most this share more,
            such as 0.005. By default, only a front of over 100 plans that is not complete is
            thinned.
        progress: Called with a `Progress` from time to time during the run.
        cancel: An event that any thread may set, to end the run as Ctrl-C does.

    Returns:
        The front, with a verified plan for each pair, the cheapest first.

    Raises:
        InputError: An argument cannot be used.
        InfeasibleError: It is proved that no plan exists.
        NoPlanFoundError: No plan was found, though one may exist, or `cancel` came before one.
        KeyboardInterrupt: Ctrl-C came before there was any plan.
    """
    began = time.perf_counter()
    expect(instance, Instance)
    options = FrontOptions(
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
        certify=certify,
        tolerance=tolerance,
    )
    warn_of_doubts(instance)
    with cancellable(cancel) as interrupted:
        return start_front(instance, options, progress or ignore, began, interrupted)


def start_front(
    instance: Instance,
    options: FrontOptions,
    listener: Listener,
    began: float,
    interrupted: Interruption | None = None,
) -> Front:
    warn_of_design_costs(instance)
    clock = Clock(began, options.time_limit or math.inf, interrupted or Interruption())
    with clock.paused(), holding_ctrl_c():
        from lclrp._front.stages import run_front

    return run_front(at_carbon_price(instance, 0.0), options, listener, clock)
