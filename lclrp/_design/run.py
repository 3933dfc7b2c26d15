"""One run of `design`: its workers, its budget and its record."""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cache

from lclrp._design.first import first_design
from lclrp._design.greenfield import proposed_sites
from lclrp._design.ledger import Ledger
from lclrp._design.options import DesignOptions
from lclrp._design.results import Findings, design_of
from lclrp._design.routing import as_searched, load_worker, unpacked
from lclrp._design.settings import DESIGN
from lclrp._design.small import Exact
from lclrp._design.stages import improve
from lclrp._design.today import present_homes, without_limits
from lclrp._design.trials import Budget, Trials
from lclrp._solving.compiling import compile_solvers, load
from lclrp._solving.options import cores
from lclrp._solving.shortfalls import LOST_WORKER, note_if_too_short, warn_if_unsearched
from lclrp._study.executors import Runner, WorkerError
from lclrp._version import __version__
from lclrp._words import in_words
from lclrp_heuristics.search import first_run, warm_up_for
from lclrp_instances.arrays import Arrays, to_arrays
from lclrp_instances.codes import Doubted, Trouble
from lclrp_instances.design import Design
from lclrp_instances.errors import InfeasibleError, InputError, listing
from lclrp_instances.instance import Instance
from lclrp_instances.notes import warn
from lclrp_instances.plan import Run, Setting
from lclrp_mip.fields import note_if_relaxed
from lclrp_mip.limits import MOST_CUSTOMERS_TO_BRANCH
from lclrp_runtime.clock import Clock
from lclrp_runtime.interrupt import catching_ctrl_c
from lclrp_runtime.progress import Listener
from lclrp_verify.obstacles import obstacles

# Seconds for each customer that verifying the plans and collecting the answers take at the end.
_CLOSING_SECONDS = 5e-5


def run_design(
    days: Sequence[Instance],
    names: Sequence[str],
    options: DesignOptions,
    listener: Listener,
    clock: Clock,
) -> Design:
    reading, found = clock.seconds, Findings(other_demands=dict.fromkeys(options.demand))
    if options.greenfield:
        found.proposed = proposed_sites(days, options.greenfield, options.template, options.seed)
        days = [day.replace(depots=(*day.depots, *found.proposed)) for day in days]
    ledger = Ledger(days, names, options.territories)
    ledger.counts_co2 |= options.has_target
    _refuse_impossible(ledger)
    homes = present_homes(ledger)
    visits = sum(len(day.customers) for day in days)
    limit, hurried = clock.limit, clock.limit <= DESIGN.short_seconds
    kinds = _kinds(ledger, options.certify)
    with ExitStack() as stack:
        with clock.paused():
            # Here and once, so that workers do not each compile.
            warm_ups = [
                each
                for arrays, pricing in kinds
                for each in compile_solvers(arrays, "default", pricing, listener, clock.interrupted)
            ]
            clock.interrupted.raise_if_set()
            workers = options.workers or (1 if hurried else cores())
            runner = stack.enter_context(
                Runner(workers, options.scheduler, time_limit=options.time_limit)
            )
            runner.start(load_worker, warm_ups)
            provers = cache(lambda: stack.enter_context(_provers(ledger, options)))
            if options.certify and hurried:
                provers()
            load(warm_ups)
        stack.enter_context(catching_ctrl_c(clock.interrupted))
        runner.await_start(clock)
        clock.leave_time_to_solve()
        # A late design is better than none, so the first one has the whole limit after the reading.
        clock.limit += min(reading, clock.seconds)
        budget = Budget(clock, _iterations(ledger, options), runner.slots)
        notes: dict[str, Setting] = {}
        trials = Trials(ledger, runner, budget, options.seed, listener)
        try:
            exact = Exact(trials)
            if (bound := exact.solve(options.territories)) == math.inf:
                raise InfeasibleError(_no_design(ledger))
            found.lower_bound = bound if options.certify else None
            seeds = first_design(trials)
            clock.limit = max(limit / 2, limit - _CLOSING_SECONDS * visits)
            improve(trials, seeds, homes, exact, provers, options, found)
        except WorkerError as error:
            if ledger.leader() is None or (options.has_target and ledger.max_co2 == math.inf):
                raise
            warn(Trouble.LOST_WORKER, f"{error}; this is the best design so far")
            notes[LOST_WORKER] = str(error)
        finally:
            unpacked.cache_clear()
        trials.note_leader()
        if not (notes or clock.interrupted.is_set()):
            by_time_limit = options.time_limit is not None and (
                clock.expired or not budget.iterations
            )
            notes |= note_if_too_short(budget.spent, budget.iterations, visits, by_time_limit)
            if options.certify and found.lower_bound is None:
                message = "no time was left for the proof; give a longer time limit"
                warn(Doubted.NO_TIME_FOR_PROOF, message)
        if found.lower_bound is not None:
            notes |= note_if_relaxed(days[0])
        notes |= {"workers": runner.slots, "sets_tried": len(ledger.tried)}
        run = Run(
            version=__version__,
            method="design",
            seed=options.seed,
            settings=options.model_dump(exclude={"seed", "scheduler", "carbon_price", "demand"})
            | notes,
            seconds=round(clock.seconds, 3),
            iterations=budget.spent,
            interrupted=clock.interrupted.is_set(),
        )
        design = design_of(ledger, found, run)
    warn_if_unsearched(design)
    return design


def _no_design(ledger: Ledger) -> str:
    shared = ["one set of depots"]
    shared += ["each day's max_co2"] * (min(ledger.day_caps) < math.inf)
    shared += ["one depot for each customer"] * ledger.territories
    shared += ["the owned vehicles that are available"] * bool(min(ledger.most_owned) < math.inf)
    return f"it is proved that no routes for all days keep every limit with {in_words(shared)}"


def _provers(ledger: Ledger, options: DesignOptions) -> Runner:
    """Always in local processes, which can be ended whatever the exact solver is doing."""
    from lclrp._study.bounding import load_prover

    runner = Runner(min(options.workers or cores(), len(ledger.working_days)), None, apart=True)
    days = (ledger.rent_free[day] for day in ledger.working_days)
    small = (arrays for arrays in days if arrays.customers <= MOST_CUSTOMERS_TO_BRANCH)
    runner.start(load_prover, {arrays.timed or arrays.has_volume for arrays in small})
    return runner


def _refuse_impossible(ledger: Ledger) -> None:
    if not ledger.working_days:
        raise InputError("no day has a customer")
    reasons = [
        f"{name if name in day.name or day.name in name else f'{name} ({day.name})'}: {reason}"
        for name, day in zip(ledger.names, ledger.days, strict=True)
        for reason in obstacles(day)[:3]
    ]
    if reasons:
        closed = [depot.id for depot in ledger.depots if depot.status == "closed"]
        without = f", with {in_words(closed)} closed" if closed else ""
        raise InfeasibleError(f"no set of depots can serve every day{without}: {listing(reasons)}")


def _kinds(ledger: Ledger, certify: bool) -> list[tuple[Arrays, bool]]:
    """The largest problem for each kind of machine code, and whether its routes are priced."""
    problems = [(as_searched(ledger.rent_free[day]), certify) for day in ledger.working_days]
    if ledger.present:
        lifted = without_limits(ledger.days[ledger.working_days[0]])
        problems.append((as_searched(to_arrays(lifted)), False))
    kinds = {}
    for arrays, proving in sorted(problems, key=lambda pair: pair[0].customers):
        pricing = proving and arrays.customers <= MOST_CUSTOMERS_TO_BRANCH
        kinds[warm_up_for(arrays), arrays.timed or arrays.has_volume, pricing] = arrays, pricing
    return [*kinds.values()]


def _iterations(ledger: Ledger, options: DesignOptions) -> int | None:
    """Over all days. None if the time limit is the budget."""
    if options.iterations is not None:
        return options.iterations * len(ledger.working_days)
    if options.time_limit is not None:
        return None
    sizes = [max(len(ledger.days[d].customers), DESIGN.least_size) for d in ledger.working_days]
    runs = DESIGN.default_runs * (DESIGN.default_coupling if ledger.is_coupled else 1)
    usual = min(runs * sum(map(first_run, sizes)), DESIGN.default_ceiling)
    return max(usual, DESIGN.default_least_effort * sum(sizes))
