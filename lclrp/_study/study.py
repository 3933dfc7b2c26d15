"""Running the jobs of a study that its journal still lacks."""

import json
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from lclrp._solving.options import Options, cores
from lclrp._solving.shortfalls import is_unsearched, unsearched_among
from lclrp._study.executors import Runner
from lclrp._study.jobs import Job, Outcome
from lclrp._study.journal import FileJournal, Journal, Key, RunRow, digest
from lclrp._version import __version__
from lclrp_instances.codes import Trouble
from lclrp_instances.errors import InputError, LclrpError
from lclrp_instances.formats.native import to_json
from lclrp_instances.instance import TOLERANCE, Instance
from lclrp_instances.notes import warn
from lclrp_runtime.interrupt import Interruption
from lclrp_runtime.progress import Listener, Progress


@dataclass(frozen=True)
class Trial:
    group: str
    name: str
    strategy: str
    job: Job
    reference: float | None = None

    @property
    def key(self) -> Key:
        return self.group, self.name, self.strategy, self.job.options.seed


@dataclass(frozen=True)
class Study:
    """`conditions` are whatever, beside the suite and the version, makes runs incomparable."""

    suite: str
    conditions: object
    trials: Sequence[Trial]

    @property
    def identity(self) -> str:
        return digest(repr((self.suite, __version__, self.conditions)))

    def journal(self, out: Path | None) -> Journal:
        return Journal() if out is None else FileJournal(out, self.identity)

    def rows(self, journal: Journal) -> list[RunRow]:
        """Its own in its order, and then any others."""
        own = {t.key: journal.rows[t.key] for t in self.trials if t.key in journal.rows}
        return list((own | journal.rows).values())


def hash_of(instance: Instance) -> str:
    """A reader's note is no part of the data, and its wording may change."""
    return digest(to_json(instance.model_copy(update={"note": None})))


def run_study(
    study: Study,
    out: Path,
    workers: int | None,
    scheduler: str | None,
    listener: Listener,
    cancel: threading.Event | None = None,
) -> list[RunRow]:
    with study.journal(out) as journal:
        complete(study, journal, workers, scheduler, listener, Interruption(cancel))
        return study.rows(journal)


def complete(
    study: Study,
    journal: Journal,
    workers: int | None,
    scheduler: str | None,
    listener: Listener,
    interrupted: Interruption,
) -> None:
    """Once `interrupted`, it raises KeyboardInterrupt, with the runs that ended in the journal."""
    instances = {(trial.group, trial.name): trial.job.instance for trial in study.trials}
    hashes = {key: hash_of(instance) for key, instance in instances.items()}
    if isinstance(journal, FileJournal):
        _refuse_other_runs(study, journal, hashes)
    if missing := [trial for trial in study.trials if trial.key not in journal.rows]:
        jobs = [replace(t.job, label=f"{t.name}, by '{t.strategy}'") for t in missing]
        threads = max(job.options.threads or 1 for job in jobs)
        workers = max(1, cores() // threads) if workers is None else workers
        limits = [job.options.time_limit for job in jobs]
        limit, unsearched = sum(filter(None, limits)) if all(limits) else None, 0
        with Runner(workers, scheduler, listener, time_limit=limit) as runner:
            listener(_progress(study, len(missing)))
            for done, (index, outcome) in enumerate(runner.outcomes(jobs, interrupted), start=1):
                trial = missing[index]
                journal.add(_row(study, hashes[trial.key[:2]], trial, outcome), outcome.plan)
                listener(_progress(study, len(missing) - done))
                unsearched += is_unsearched(outcome.plan)
        if unsearched:
            warn(Trouble.UNSEARCHED, unsearched_among(unsearched, "runs"))
    check_bounds(list(journal.rows.values()))


def _refuse_other_runs(
    study: Study, journal: FileJournal, hashes: dict[tuple[str, str], str]
) -> None:
    """A user may give an old name to new data, or to new options."""
    settings = {key: _settings(t.job) for key, t in {t.key[:3]: t for t in study.trials}.items()}
    for row in journal.rows.values():
        if hashes.get(row.key[:2], row.instance_hash) != row.instance_hash:
            raise InputError(f"{journal.path}: its runs of {row.instance} were made on other data")
        if row.key[:3] in settings and not _agree(row.settings, settings[row.key[:3]]):
            raise InputError(
                f"{journal.path}: its runs of '{row.strategy}' were made with other settings"
                f" ({row.settings}); repeat those, or choose another name or another --out"
            )


def _agree(stored: str, settings: dict[str, Any]) -> bool:
    """An option that is younger than the row was at its default then."""
    try:
        return bool(settings == _dumped(Options()) | json.loads(stored))
    except (ValueError, TypeError):
        return False


def _dumped(options: Options) -> dict[str, Any]:
    return {k: v for k, v in options.model_dump(exclude={"seed"}).items() if v is not None}


def _settings(job: Job) -> dict[str, Any]:
    return _dumped(job.options.completed(len(job.instance.customers)))


def _progress(study: Study, left: int) -> Progress:
    total = len(study.trials)
    return Progress(f"{total - left} of {total} runs done", fraction=1 - left / total)


def _row(study: Study, instance_hash: str, trial: Trial, outcome: Outcome) -> RunRow:
    instance, options, plan = trial.job.instance, trial.job.options, outcome.plan
    row = RunRow(
        suite=study.suite,
        group=trial.group,
        instance=trial.name,
        strategy=trial.strategy,
        seed=options.seed,
        customers=len(instance.customers),
        depots=len(instance.depots),
        status="infeasible" if outcome.infeasible else "none found",
        verified=False,
        reference=trial.reference,
        version=__version__,
        study=study.identity,
        instance_hash=instance_hash,
        settings=json.dumps(_settings(trial.job)),
    )
    if plan is None:
        return row
    assert plan.cost is not None and plan.run and plan.breakdown
    return row.replace(
        **plan.model_dump(
            include={"status", "cost", "lower_bound", "bound_method", "co2", "distance"}
        ),
        verified=True,
        gap_to_reference=100 * (plan.cost / trial.reference - 1) if trial.reference else None,
        gap_to_bound=None if plan.gap is None else 100 * plan.gap,
        seconds=plan.run.seconds,
        iterations=plan.run.iterations,
        routes=len(plan.routes),
        open_depots=len(plan.open_depots or ()),
        fuel_cost=plan.breakdown.fuel,
    )


def check_bounds(rows: Sequence[RunRow]) -> None:
    """No bound may exceed the cost of any verified plan for the same instance."""
    cheapest: dict[str, float] = {}
    for row in rows:
        if row.cost is not None:
            cheapest[row.instance_hash] = min(row.cost, cheapest.get(row.instance_hash, row.cost))
    for row in rows:
        cost = cheapest.get(row.instance_hash)
        bound = float("inf") if row.status == "infeasible" else row.lower_bound
        if cost is not None and bound is not None and bound > cost * (1 + TOLERANCE):
            raise LclrpError(f"{row.instance}: the bound {bound} is above a plan of cost {cost}")
