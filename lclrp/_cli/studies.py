"""`lclrp bench` and `lclrp validate`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from lclrp._cli import arguments as common
from lclrp._cli.display import say, showing_progress
from lclrp._cli.printing import emit
from lclrp._cli.reading import Reader
from lclrp._study import bench as benching
from lclrp._study import validation
from lclrp._study.executors import WorkerError
from lclrp._study.given import checked_out, named_after
from lclrp._study.result import StudyResult
from lclrp._study.suites import suites
from lclrp_instances.errors import InputError
from lclrp_instances.files import naming, write_text
from lclrp_instances.formats.native import to_json
from lclrp_instances.generate import generate
from lclrp_instances.instance import Instance

Strategies = Annotated[
    list[str] | None, Option("--strategies", metavar="default,qs-gd,...", help="What to run.")
]


def bench(
    suite: Annotated[str, Argument(help=", ".join(suites()))],
    data: Annotated[
        Path | None, Option(envvar="LCLRP_DATA", help="The folder that holds the benchmark sets.")
    ] = None,
    out: Annotated[
        Path | None, Option(help="The CSV of runs; resumed. Default: SUITE.csv.")
    ] = None,
    seeds: Annotated[
        int | None, Option(min=1, help="Runs of each. Default: 1; experiments 20.")
    ] = None,
    only: Annotated[
        list[str] | None, Option(metavar="PATTERN", help="Instances or groups.")
    ] = None,
    strategies: Strategies = None,
    time_limit: Annotated[
        float | None, Option(help="For each run, in place of the suite's.")
    ] = None,
    time_factor: Annotated[float, Option(help="Scales the suite's time limits.")] = 1.0,
    iterations: Annotated[
        int | None, Option(help="For each run, in place of a time limit.")
    ] = None,
    threads: Annotated[int | None, Option(help="For each run. Default: the suite's.")] = None,
    workers: common.Workers = None,
    scheduler: common.Scheduler = None,
) -> None:
    """Run a benchmark suite or one of the paper's experiments, and compare with the references."""
    study = partial(
        benching.bench,
        suite,
        strategies=common.listed(strategies) or None,
        seeds=seeds,
        time_limit=time_limit,
        time_factor=time_factor,
        iterations=iterations,
        threads=threads,
        data=data,
        only=common.listed(only),
    )
    _run(study, out or Path(f"{suite}.csv"), workers, scheduler)


def validate(
    paths: Annotated[
        list[Path] | None,
        Argument(metavar="INSTANCE", help="Your own. Default: generated ones."),
    ] = None,
    customers: Annotated[
        int | None, Option(min=1, help="In each generated instance. Default: 10.")
    ] = None,
    depots: Annotated[int | None, Option(min=1, help="In each of them. Default: 3.")] = None,
    instances: Annotated[
        int | None, Option(min=1, help="How many to generate. Default: 10.")
    ] = None,
    strategies: Strategies = None,
    seeds: Annotated[int, Option(min=1, help="Runs of each strategy on each instance.")] = 3,
    iterations: Annotated[int | None, Option(help="For each run. Default: by size.")] = None,
    run_limit: Annotated[float | None, Option(help="Or seconds for each run.")] = None,
    exact: Annotated[validation.Exact, Option(help="What proves optima.")] = "branch-price",
    time_limit: Annotated[float, Option(help="Seconds for each proof.")] = 120.0,
    plans: Annotated[
        list[Path] | None,
        Option(metavar="FOLDER", help="Score these too: INSTANCE.RUN.sol, .json or .csv."),
    ] = None,
    out: Annotated[Path, Option(help="The CSV of runs; resumed.")] = Path("validation.csv"),
    workers: common.Workers = None,
    scheduler: common.Scheduler = None,
    *,
    reader: Reader,
) -> None:
    """Measure heuristics against proved optima, on your instances or on generated ones."""
    checked_out(out)
    common.refuse_overwriting(paths or (), [out])
    folder, folders = out.with_suffix(".instances"), {p.resolve(): p for p in plans or ()}
    if paths:
        if customers or depots or instances:
            raise InputError("--customers, --depots and --instances are for generated instances")
        small = [named_after(path, reader.as_given(path)) for path in paths]
    else:
        if reader != Reader():
            raise InputError("the options for reading an instance need files to read")
        if clash := folders.get(folder.resolve()):
            raise InputError(f"{clash}: the instances are written here; keep plans elsewhere")
        small = [generate(customers or 10, depots or 3, seed) for seed in range(instances or 10)]
        _write_instances(small, folder)
    distinct = len({whole.name for whole in folders}) == len(folders)
    study = partial(
        validation.validate,
        small,
        heuristics={f"plans in {whole.name if distinct else p}": p for whole, p in folders.items()},
        strategies=common.listed(strategies) or None,
        seeds=seeds,
        iterations=iterations,
        run_limit=run_limit,
        exact=exact,
        time_limit=time_limit,
    )
    _run(study, out, workers, scheduler)
    if not paths:
        say(f"The instances are in {folder}")


def _write_instances(instances: list[Instance], folder: Path) -> None:
    with naming(folder):
        folder.mkdir(exist_ok=True)
    for instance in instances:
        write_text(folder / f"{instance.name}.json", to_json(instance))


def _run(
    study: Callable[..., StudyResult], out: Path, workers: int | None, scheduler: str | None
) -> None:
    try:
        with showing_progress() as listener:
            result = study(out=out, workers=workers, scheduler=scheduler, progress=listener)
        if result.interrupted:
            raise KeyboardInterrupt
    except (KeyboardInterrupt, WorkerError):
        say(f"Finished runs are in {out}; the same command resumes.")
        raise
    say(f"Wrote {out}, with the plans and the tables beside it")
    emit(str(result))
