"""`design`: one set of depots for many days."""

import math
import threading
import time
from collections.abc import Callable, Sequence

from lclrp._checking.designs import expect_days
from lclrp._design.options import DesignOptions
from lclrp._solving.cancelling import cancellable
from lclrp_instances.days import aligned, day_names, present_depots, warn_of_days
from lclrp_instances.design import Design
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance
from lclrp_runtime.clock import Clock
from lclrp_runtime.interrupt import Interruption, holding_ctrl_c
from lclrp_runtime.progress import Listener, Progress, ignore


def design(
    days: Instance | Sequence[Instance],
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    certify: bool = False,
    carbon_price: Sequence[float] | None = None,
    max_co2: float | None = None,
    cut_co2: float | None = None,
    territories: bool = False,
    demand: Sequence[float] | None = None,
    greenfield: int = 0,
    template: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Design:
    """Choose one set of depots for many days or scenarios, and cost the alternatives to it.

    The depots and their fleet have the least cost that was found: the mean of the days, plus the
    standing cost of the vehicles owned, plus a day's share of the costs of opening and closing.
    With neither `time_limit` nor `iterations`, the budget follows from the days' sizes. On Ctrl-C
    the best design so far is returned, with `design.run.interrupted` set.

    Args:
        days: Instances with the same depots and vehicle types, such as those of `read_days`. Each
            counts by its `weight`. A single instance gets the same answers for its one day.
        time_limit: Seconds for the whole call, set-up included. Compiling and loading the solver
            are not counted. If it leaves next to no time to search, a `RuntimeWarning` says so.
        iterations: Iterations of the search for each day, over all sets of depots. The same
            `iterations` and `seed` repeat a run exactly, unless it is cut short or certified.
        seed: The seed of the search's random choices.
        certify: Whether to prove a lower bound on the mean cost of every design. It gets up to 40%
            of `time_limit`, or without one, up to 60 seconds.
        carbon_price: Further prices for each kg of CO2 at which to design, to trace the `frontier`.
            The design itself is at the days' own prices.
        max_co2: A target: the most kg of CO2 for a day, in the weighted mean.
        cut_co2: The same as a cut against today's network: 0.3 is 30% less.
        territories: Whether to serve each customer from one depot on all days.
        demand: Factors on every order, such as 1.2, at which to choose the depots again.
        greenfield: How many new sites to propose, as further candidates.
        template: The id of the depot whose costs and limits those sites take.
        workers: How many days to route at once. By default, one for each core, or 1 if
            `time_limit` is at most 10 seconds.
        scheduler: The address of a Dask scheduler, to route them on a cluster.
        progress: Called with a `Progress` from time to time during the run.
        cancel: An event that any thread may set, to end the run as Ctrl-C does.

    Returns:
        The design, with a verified plan for each day.

    Raises:
        InputError: An argument cannot be used, or the days differ in depots or vehicle types.
        InfeasibleError: It is proved that no design exists. The message says why.
        NoPlanFoundError: No plan was found for some day or none within the target, or the time
            limit or `cancel` came first.
        KeyboardInterrupt: Ctrl-C came before there was a design.
    """
    began = time.perf_counter()
    days = expect_days(days)
    options = DesignOptions.parse(
        {
            "time_limit": time_limit,
            "iterations": iterations,
            "seed": seed,
            "certify": certify,
            "carbon_price": () if carbon_price is None else carbon_price,
            "max_co2": max_co2,
            "cut_co2": cut_co2,
            "territories": territories,
            "demand": () if demand is None else demand,
            "greenfield": greenfield,
            "template": template,
            "workers": workers,
            "scheduler": scheduler,
        }
    )
    names = day_names(days)
    days = aligned(days, names)
    warn_of_days(days, names)
    with cancellable(cancel) as interrupted:
        return start_design(days, names, options, progress or ignore, began, interrupted)


def start_design(
    days: Sequence[Instance],
    names: Sequence[str],
    options: DesignOptions,
    listener: Listener,
    began: float,
    interrupted: Interruption | None = None,
) -> Design:
    """The days have been `aligned`."""
    if options.template is not None and not options.greenfield:
        raise InputError("template: is for new sites; give greenfield too")
    if options.cut_co2 is not None and options.max_co2 is not None:
        raise InputError("give the target for CO2 as max_co2 or as cut_co2, not both")
    if options.cut_co2 is not None and not present_depots(days):
        raise InputError(
            "cut_co2: is against today, but no depot is present; mark today's depots as 'present',"
            " or give max_co2"
        )
    clock = Clock(began, options.time_limit or math.inf, interrupted or Interruption())
    with clock.paused(), holding_ctrl_c():
        from lclrp._design.run import run_design

    return run_design(days, names, options, listener, clock)
