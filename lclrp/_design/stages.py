"""The stages of one design, in their order."""

import math
import time
import warnings
from collections.abc import Sequence
from contextlib import ExitStack

from lclrp._design.choosing import choose, first_design, polish
from lclrp._design.frontier import at_other_prices
from lclrp._design.ledger import Ledger
from lclrp._design.mean_day import mean_day_choice
from lclrp._design.options import DesignOptions
from lclrp._design.questions import ask_questions, least_share
from lclrp._design.results import Findings, design_of
from lclrp._design.routing import unpacked
from lclrp._design.settings import DESIGN
from lclrp._design.today import Today
from lclrp._design.trials import Budget, Trials
from lclrp._outputs.text import in_words
from lclrp._solving.compiling import compile_solvers
from lclrp._solving.options import PROOF_SECONDS, cores
from lclrp._study.executors import Runner, WorkerError
from lclrp._version import __version__
from lclrp_heuristics.driver.resources import needs_resources
from lclrp_heuristics.strategies.agreement import first_run
from lclrp_instances.arrays import to_arrays
from lclrp_instances.design import Design
from lclrp_instances.errors import InfeasibleError, InputError, InputWarning, listing
from lclrp_instances.instance import Instance
from lclrp_instances.plan import OPTIMAL_GAP, Run
from lclrp_mip.limits import MOST_CUSTOMERS_TO_BRANCH
from lclrp_runtime.clock import Clock
from lclrp_runtime.interrupt import catching_ctrl_c
from lclrp_runtime.progress import Listener
from lclrp_verify.obstacles import obstacles

# Seconds for each customer that verifying the plans and collecting the answers take at the end.
_CLOSING_SECONDS = 1e-4


def run_design(
    days: Sequence[Instance],
    names: Sequence[str],
    options: DesignOptions,
    listener: Listener,
    began: float,
) -> Design:
    """The days have been `aligned`."""
    ledger = Ledger(days, names)
    _refuse_impossible(ledger)
    today = Today(ledger)
    visits = sum(len(day.customers) for day in days)
    limit = options.time_limit or math.inf
    clock = Clock(began, max(limit / 2, limit - _CLOSING_SECONDS * visits))
    # Compiling is the one step that the time limit leaves out.
    before = time.perf_counter()
    if _compile(ledger, today, options.certify, listener):
        clock.began += time.perf_counter() - before
    with ExitStack() as stack:
        hurried = limit <= DESIGN.short_seconds
        workers = options.workers or (1 if hurried else cores())
        runner = stack.enter_context(Runner(workers, options.scheduler))
        provers = (
            stack.enter_context(_provers(ledger, options, hurried)) if options.certify else None
        )
        clock.interrupted = stack.enter_context(catching_ctrl_c())
        budget = Budget(clock, _iterations(ledger, options), runner.slots)
        found = Findings()
        try:
            trials = Trials(ledger, runner, budget, options.seed, listener)
            _run(trials, today, provers, options, found)
        except WorkerError as error:
            if ledger.leader() is None:
                raise
            warnings.warn(f"{error}; this is the best design so far", RuntimeWarning, stacklevel=3)
            clock.interrupted.set()
        finally:
            unpacked.cache_clear()
        if options.certify and found.lower_bound is None and not clock.interrupted.is_set():
            message = "no time was left for the proof; give a longer time limit"
            warnings.warn(message, InputWarning, stacklevel=3)
        settings = options.model_dump(exclude={"seed", "scheduler", "carbon_price"})
        run = Run(
            version=__version__,
            method="design",
            seed=options.seed,
            settings=settings | {"workers": runner.slots, "sets_tried": len(ledger.tried)},
            seconds=round(clock.seconds, 3),
            iterations=budget.spent,
            interrupted=clock.interrupted.is_set(),
        )
        return design_of(ledger, found, run)


def _run(
    trials: Trials, today: Today, provers: Runner | None, options: DesignOptions, found: Findings
) -> None:
    ledger, budget = trials.ledger, trials.budget
    if options.certify and options.time_limit:
        budget.kept = DESIGN.proof_share * options.time_limit
    seeds = first_design(trials)
    found.mean_day = mean_day_choice(trials)
    found.today = today.network(trials)
    if budget.clock.expired:
        return
    own = DESIGN.share_beside_frontier if options.carbon_price else 1.0
    known = [found.mean_day, (today.depots | ledger.forced) & ledger.usable]
    estimate = choose(trials, [*seeds, *filter(None, known)], own)
    least, most = DESIGN.polish_share
    polish(trials, own * min(most, max(least, 1 - least_share(trials))), found.mean_day)
    found.other_prices = at_other_prices(trials, options.carbon_price)
    if provers and not budget.clock.expired:
        found.lower_bound = _prove(trials, provers)
    found.questions = ask_questions(trials, estimate, found.mean_day)
    trials.note_cost()
    if (found.lower_bound or 0.0) < (trials.cost or 0.0) * (1 - OPTIMAL_GAP):
        polish(trials, 1.0)


def _provers(ledger: Ledger, options: DesignOptions, start_now: bool) -> Runner:
    """Always in local processes, which can be ended whatever the exact solver is doing."""
    runner = Runner(min(options.workers or cores(), len(ledger.working_days)), None, apart=True)
    arrays = ledger.rent_free[ledger.working_days[0]]
    if start_now and arrays.customers <= MOST_CUSTOMERS_TO_BRANCH:
        from lclrp._design.day_bound import load_solver

        runner.start(load_solver, arrays.timed or arrays.has_volume)
    return runner


def _prove(trials: Trials, provers: Runner) -> float:
    from lclrp._design.proof import Proof

    budget, clock = trials.budget, trials.budget.clock
    trials.note_cost()
    trials.begin("proving a lower bound")
    end = min(clock.limit, clock.seconds + (budget.kept or PROOF_SECONDS))
    with provers:
        bound = Proof(trials, provers, clock.until(end)).lower_bound()
    budget.kept = 0.0
    return bound


def _refuse_impossible(ledger: Ledger) -> None:
    if not ledger.working_days:
        raise InputError("no day has a customer")
    reasons = [
        f"{name}{f' ({day.name})' * (name not in day.name and day.name not in name)}: {reason}"
        for name, day in zip(ledger.names, ledger.days, strict=True)
        for reason in obstacles(day)[:3]
    ]
    if reasons:
        closed = [depot.id for depot in ledger.depots if depot.status == "closed"]
        without = f", with {in_words(closed)} closed" if closed else ""
        raise InfeasibleError(f"no set of depots can serve every day{without}: {listing(reasons)}")


def _compile(ledger: Ledger, today: Today, certify: bool, listener: Listener) -> bool:
    """Here and once, so that workers do not each compile. False if all was in the cache."""
    parts = [(to_arrays(part.instance), False) for attempt in today.attempts for part in attempt]
    days = [(ledger.rent_free[day], certify) for day in ledger.working_days]
    kinds = {}
    for arrays, proving in sorted([*parts, *days], key=lambda pair: pair[0].customers):
        pricing = proving and arrays.customers <= MOST_CUSTOMERS_TO_BRANCH
        kinds[needs_resources(arrays), arrays.timed or arrays.has_volume, pricing] = arrays
    compiled = [compile_solvers(a, "default", kind[2], listener) for kind, a in kinds.items()]
    return any(compiled)


def _iterations(ledger: Ledger, options: DesignOptions) -> int | None:
    """Over all days. None if the time limit is the budget."""
    if options.iterations is not None:
        return options.iterations * len(ledger.working_days)
    if options.time_limit is not None:
        return None
    sizes = [max(len(ledger.days[d].customers), DESIGN.least_size) for d in ledger.working_days]
    usual = min(DESIGN.default_runs * sum(map(first_run, sizes)), DESIGN.default_ceiling)
    return max(usual, DESIGN.default_least_effort * sum(sizes))
