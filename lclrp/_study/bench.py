"""`bench`: strategies on a suite of instances, against published values and each other."""

import os
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated

from pydantic import Field

from lclrp._reading.files import PathLike
from lclrp._solving.cancelling import cancellable
from lclrp._study.comparison import comparisons
from lclrp._study.figures import draw_figures
from lclrp._study.given import Instances, checked_out, own_instances
from lclrp._study.result import StudyResult
from lclrp._study.strategies import Strategies, labelled
from lclrp._study.study import complete
from lclrp._study.suites import Overrides, plan_suite
from lclrp._study.summary import by_group, by_instance
from lclrp._study.tables import write_tables
from lclrp_instances.codes import Ignored
from lclrp_instances.errors import InputError
from lclrp_instances.notes import warn
from lclrp_instances.record import Positive, Record
from lclrp_runtime.progress import Progress, ignore


class _Arguments(Record):
    only: tuple[str, ...]
    seeds: Annotated[int, Field(ge=1)] | None
    time_limit: Positive | None
    time_factor: Positive
    iterations: int | None
    threads: int | None
    workers: int | None


def bench(
    suite: Instances,
    *,
    strategies: Strategies | None = None,
    seeds: int | None = None,
    time_limit: float | None = None,
    time_factor: float = 1.0,
    iterations: int | None = None,
    threads: int | None = None,
    data: PathLike | None = None,
    only: Sequence[str] = (),
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> StudyResult:
    """Run strategies on a suite of instances, and compare them with each other and the references.

    On Ctrl-C the runs that have ended are returned, with `interrupted` set.

    Args:
        suite: The name of a suite, such as `prins`. Or a list of your own instances or their files,
            which are run on one thread with no limit, unless you set others.
        strategies: Names such as `default` and `qs-gd`. Or a dictionary from labels of your own to
            such names or to options of `solve`, as in `{"ants": {"selection": "as"}}`. A limit
            among those takes the place of the study's. By default, the suite's strategies.
        seeds: Runs of each strategy on each instance. By default, the suite's.
        time_limit: Seconds for each run, in place of the suite's limit.
        time_factor: A factor on the suite's time limits.
        iterations: For each run, in place of the suite's limit.
        threads: For each run. By default, the suite's.
        data: The folder that holds the benchmark sets. By default, `LCLRP_DATA` names it.
        only: Patterns such as `20-*`, which pick instances or groups by name.
        out: A CSV file for the runs, with the plans and the tables beside it. Runs that it already
            holds are not repeated. Without it, nothing is written.
        workers: How many runs to make at once. By default, as many as fit the cores.
        scheduler: The address of a Dask scheduler, to make them on a cluster.
        progress: Called with a `Progress` as runs end.
        cancel: An event that any thread may set, to end the study as Ctrl-C does.

    Returns:
        The runs, and the tables `Instances`, `Summary` and `Strategies compared`. The suite
        `experiment-2` has the paper's ranking and its own tests in place of the last.

    Raises:
        InputError: An argument or a file cannot be used, or `out` holds runs of another kind.
        LclrpError: A worker failed, or a lower bound is above the cost of a verified plan.
        NoPlanFoundError: `cancel` came before any run had ended.
    """
    given = _Arguments.parse(
        {
            "only": [only] if isinstance(only, str) else only,
            "seeds": seeds,
            "time_limit": time_limit,
            "time_factor": time_factor,
            "iterations": iterations,
            "threads": threads,
            "workers": workers,
        }
    )
    if not isinstance(suite, str) and given.time_factor != 1:
        raise InputError("time_factor: your own instances have no limits to scale; give time_limit")
    folder = data or os.environ.get("LCLRP_DATA")
    study = plan_suite(
        suite if isinstance(suite, str) else own_instances(suite),
        Path(folder) if folder else None,
        Overrides(given.time_limit, given.time_factor, given.iterations, given.threads),
        given.seeds,
        given.only,
        None if strategies is None else labelled(strategies),
    )
    path, cut_short = checked_out(out), False
    with cancellable(cancel) as interrupted, study.journal(path) as journal:
        try:
            complete(study, journal, given.workers, scheduler, progress or ignore, interrupted)
        except KeyboardInterrupt:
            if not (cut_short := bool(journal.rows)):
                raise
    rows = study.rows(journal)
    tables = [by_instance(rows), by_group(rows), *comparisons(study.suite, rows)]
    if path and not cut_short:
        write_tables(path, tables)
        if study.suite == "experiment-3":
            try:
                draw_figures(rows, path)
            except InputError as error:
                warn(Ignored.NOT_WRITTEN, f"no figures: {error}")
    return StudyResult(rows, tables, journal.plans, cut_short)
