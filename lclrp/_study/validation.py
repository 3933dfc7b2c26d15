"""`validate`: heuristics, ours or anyone's, against proved optima."""

import threading
from collections.abc import Callable, Mapping, Sequence
from statistics import fmean
from typing import Annotated, Literal

from pydantic import Field

from lclrp._reading.files import PathLike
from lclrp._solving.cancelling import cancellable
from lclrp._study.comparison import runs_compared, significance, times_compared
from lclrp._study.given import Instances, checked_out, group_of, own_instances
from lclrp._study.jobs import Job
from lclrp._study.journal import Journal, RunRow
from lclrp._study.outside import Heuristics, checked_heuristics, scored
from lclrp._study.result import StudyResult
from lclrp._study.strategies import Strategies, Strategy, labelled, options_for
from lclrp._study.study import Study, Trial, check_bounds, complete
from lclrp._study.summary import mean
from lclrp._study.tables import Cell, Table, grouped, write_tables
from lclrp_instances.arrays import to_arrays
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance
from lclrp_instances.plan import OPTIMAL_GAP
from lclrp_instances.record import Positive, Record
from lclrp_instances.sheets.writing.files import write_csv
from lclrp_runtime.progress import Progress, ignore

EXACT = "exact"

Exact = Literal["branch-price", "mip"]


class _Arguments(Record):
    seeds: Annotated[int, Field(ge=1)]
    iterations: int | None
    run_limit: Positive | None
    exact: Exact
    time_limit: Positive
    workers: int | None


def validate(
    instances: Instances,
    *,
    heuristics: Heuristics | None = None,
    strategies: Strategies | None = None,
    seeds: int = 3,
    iterations: int | None = None,
    run_limit: float | None = None,
    exact: Exact = "branch-price",
    time_limit: float = 120.0,
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> StudyResult:
    """Prove each instance's optimum, measure heuristics against it, and test their differences.

    Every plan is verified. On Ctrl-C the runs that have ended are returned, with `interrupted` set.

    Args:
        instances: Instances or their files, small enough to be proved. Each needs a name of its
            own, which for a file is the file's.
        heuristics: Your own, by their labels. Each is a folder of plans, or a function of an
            instance and a seed that returns a `Plan` or `None`. A function is called and timed in
            this thread, one run at a time.
        strategies: lclrp's own, as in `bench`. By default `default`, and `qs-gd` and `ncs-ala` if
            the paper's preset can plan the instances.
        seeds: Runs of each strategy, and of each function, on each instance.
        iterations: For each run of a strategy.
        run_limit: Seconds for each run of a strategy. With neither limit, it stops as `solve` does.
        exact: The method that proves optima, `branch-price` or `mip`.
        time_limit: Seconds for each proof.
        out: As in `bench`. The runs of `heuristics` are made or read afresh each time.
        workers: How many of lclrp's runs to make at once. By default, one for each core.
        scheduler: The address of a Dask scheduler, to make them on a cluster.
        progress: Called with a `Progress` as runs end.
        cancel: An event that any thread may set, to end the study as Ctrl-C does.

    Returns:
        The runs, with each proof's under the strategy `exact`, and the tables `Instances`,
        `Summary`, `Strategies compared`, `Times compared` and `Runs compared`.

    Raises:
        InputError: An argument or a file cannot be used, or `out` holds runs of another kind.
        LclrpError: A worker failed, or a lower bound is above the cost of a verified plan.
        NoPlanFoundError: `cancel` came before any run had ended.
    """
    given = _Arguments(
        seeds=seeds,
        iterations=iterations,
        run_limit=run_limit,
        exact=exact,
        time_limit=time_limit,
        workers=workers,
    )
    small, outside, path = (
        own_instances(instances),
        checked_heuristics(heuristics),
        checked_out(out),
    )
    chosen = labelled(_usual_strategies(small) if strategies is None else strategies)
    if taken := {EXACT} & {*chosen, *outside} | chosen.keys() & outside.keys():
        raise InputError(f"the label '{min(taken)}' is taken; choose another")
    study, theirs = _planned(small, chosen, given), Journal()
    listener, cut_short = progress or ignore, False
    with cancellable(cancel) as interrupted, study.journal(path) as journal:
        if taken := {row.strategy for row in journal.rows.values()} & outside.keys():
            raise InputError(f"{path}: has a strategy '{min(taken)}'; choose another label")
        try:
            # First, so that a fault in them does not wait for the proofs.
            for row, plan in scored(outside, small, given.seeds, listener, interrupted):
                theirs.add(row, plan)
            complete(study, journal, given.workers, scheduler, listener, interrupted)
        except KeyboardInterrupt:
            if not (cut_short := bool(journal.rows or theirs.rows)):
                raise
    names = {instance.name for instance in small}
    rows = [*(row for row in study.rows(journal) if row.instance in names), *theirs.rows.values()]
    check_bounds(rows)
    tried = [row for row in rows if row.strategy != EXACT]
    tables = [
        *_against_optima(rows),
        significance(tried, "Strategies compared", lambda row: row.strategy),
        times_compared(tried),
        runs_compared(tried, outside.keys()),
    ]
    if path and not cut_short:
        write_tables(path, tables)
        if theirs.rows:
            lines = [[value for _, value in row] for row in theirs.rows.values()]
            write_csv(path.with_suffix(".scored.csv"), [[*RunRow.model_fields], *lines])
    return StudyResult(rows, tables, journal.plans | theirs.plans, cut_short)


def _usual_strategies(instances: Sequence[Instance]) -> list[str]:
    of_paper = not any(to_arrays(instance).has_journeys for instance in instances)
    return ["default", *["qs-gd", "ncs-ala"] * of_paper]


def _planned(
    instances: Sequence[Instance], strategies: Mapping[str, Strategy], given: _Arguments
) -> Study:
    ways = [
        (EXACT, options_for({"method": given.exact}, 0, time_limit=given.time_limit, threads=1))
    ]
    limits = {"iterations": given.iterations, "time_limit": given.run_limit, "threads": 1}
    for seed in range(given.seeds):
        ways += [(label, options_for(own, seed, **limits)) for label, own in strategies.items()]
    trials = [
        Trial(group_of(instance), instance.name, label, Job(instance, options))
        for label, options in ways
        for instance in instances
    ]
    return Study("validation", (given.iterations, given.exact, given.time_limit), trials)


def _against_optima(rows: Sequence[RunRow]) -> list[Table]:
    """Gaps are to the optimum; an instance that was not proved counts in neither them nor hits."""
    exact = {row.instance: row for row in rows if row.strategy == EXACT}
    optimum = {
        name: row.cost for name, row in exact.items() if row.status == "optimal" and row.cost
    }
    bounds = {
        n: row.lower_bound for n, row in exact.items() if n not in optimum and row.lower_bound
    }

    def gaps(runs: list[RunRow], least: Mapping[str, float] = optimum) -> list[float]:
        known = [(run.cost, least[run.instance]) for run in runs if run.instance in least]
        return [100 * (cost / best - 1) for cost, best in known if cost is not None]

    details: dict[str, dict[str, Cell]] = {
        name: {
            "instance": name,
            "status": row.status,
            "cost": row.cost,
            "lower bound": row.lower_bound,
            "seconds": row.seconds,
        }
        for name, row in exact.items()
    }
    summary: list[dict[str, Cell]] = []
    tried = [row for row in rows if row.strategy != EXACT]
    for strategy, runs in grouped(tried, lambda row: row.strategy).items():
        for name, own in grouped(runs, lambda row: row.instance).items():
            absent = own[0].status if mean(own, "cost") is None else None
            line = details.setdefault(name, {"instance": name})
            line[f"{strategy} gap %"] = fmean(gaps(own)) if gaps(own) else absent
            line[f"{strategy} cost"] = None if name in optimum else mean(own, "cost")
        found, scorable = gaps(runs), sum(run.instance in optimum for run in runs)
        hits = sum(gap <= 100 * OPTIMAL_GAP for gap in found)
        to_bounds = gaps(runs, bounds)
        summary.append(
            {
                "strategy": strategy,
                "runs": len(runs),
                "on proved instances": scorable,
                "no valid plan": sum(run.cost is None for run in runs),
                "hit rate %": 100 * hits / scorable if scorable else None,
                "mean gap %": fmean(found) if found else None,
                "worst gap %": max(found, default=None),
                "unproved, above bound %": fmean(to_bounds) if to_bounds else None,
                "mean seconds": mean(runs, "seconds"),
            }
        )
    return [Table("Instances", list(details.values())), Table("Summary", summary)]
