"""The runs of a user's own heuristic: a folder of its plans, or a function to call and time."""

import csv
import io
import math
import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from lclrp._checking.verify import require_valid
from lclrp._reading.files import PathLike, read_plan
from lclrp._study.given import check_name, group_of
from lclrp._study.journal import RunRow
from lclrp._study.study import hash_of
from lclrp._version import __version__
from lclrp._words import counted, in_words
from lclrp_instances.codes import Doubted, Ignored
from lclrp_instances.errors import InfeasibleError, InputError, InvalidPlanError, NoPlanFoundError
from lclrp_instances.files import naming, read_text
from lclrp_instances.instance import Instance
from lclrp_instances.notes import warn
from lclrp_instances.plan import Plan
from lclrp_runtime.interrupt import Interruption
from lclrp_runtime.progress import Listener, Progress

Function = Callable[[Instance, int], Plan | None]
Heuristics = Mapping[str, PathLike | Function]

_SUFFIXES = (".json", ".sol", ".csv", ".xlsx")
_TIMES = "times.csv"


class _Run(NamedTuple):
    """`status` is `feasible` for any plan, until that has been verified."""

    instance: Instance
    number: int
    status: str
    plan: Plan | None = None
    seconds: float | None = None
    source: str = ""


def checked_heuristics(given: Heuristics | None) -> dict[str, Path | Function]:
    if not isinstance(given, Mapping | None):
        raise InputError("heuristics: expected a dictionary like {'mine': FOLDER or FUNCTION}")
    found: dict[str, Path | Function] = {}
    for label, source in (given or {}).items():
        if isinstance(source, str | os.PathLike):
            if not Path(source).is_dir():
                raise InputError(f"{source}: there is no such folder")
            source = Path(source)
        elif not callable(source):
            kind = type(source).__name__
            raise InputError(f"heuristic '{label}': expected a folder or a function, not {kind}")
        found[check_name(label, "heuristics")] = source
    return found


def scored(
    heuristics: Mapping[str, Path | Function],
    instances: Sequence[Instance],
    seeds: int,
    listener: Listener,
    interrupted: Interruption,
) -> Iterator[tuple[RunRow, Plan | None]]:
    """Each run's row, and its plan if that is valid."""
    hashes = {instance.name: hash_of(instance) for instance in instances} if heuristics else {}
    for label, source in heuristics.items():
        listener(progress := Progress(f"scoring '{label}'"))
        if isinstance(source, Path):
            runs = _in_folder(source, instances)
        else:
            runs = (_called(label, source, i, seed) for seed in range(seeds) for i in instances)
        interrupted.raise_if_set()
        for run in runs:
            yield _verified(label, run, hashes[run.instance.name])
            listener(progress)
            interrupted.raise_if_set()


def _verified(label: str, run: _Run, instance_hash: str) -> tuple[RunRow, Plan | None]:
    row = RunRow(
        suite="validation",
        group=group_of(run.instance),
        instance=run.instance.name,
        strategy=label,
        seed=run.number,
        customers=len(run.instance.customers),
        depots=len(run.instance.depots),
        status=run.status,
        verified=False,
        seconds=run.seconds,
        version=__version__,
        study="outside",
        instance_hash=instance_hash,
        settings="{}",
    )
    if run.plan is None:
        return row, None
    try:
        verdict = require_valid(run.instance, run.plan, run.source)
    except InvalidPlanError as error:
        warn(Doubted.INVALID_PLAN, str(error))
        return row.replace(status="invalid"), None
    return row.replace(
        verified=True,
        cost=verdict.cost,
        routes=len(verdict.routes),
        open_depots=len(verdict.open_depots),
        fuel_cost=verdict.breakdown.fuel,
        co2=verdict.co2,
        distance=verdict.distance,
    ), run.plan


def _called(label: str, function: Function, instance: Instance, seed: int) -> _Run:
    source, began = f"'{label}' on {instance.name} with seed {seed}", time.perf_counter()
    try:
        plan = function(instance, seed)
    except (InfeasibleError, NoPlanFoundError):
        plan = None
    except Exception as error:
        # Its traceback is the user's own.
        error.add_note(f"in the heuristic {source}")
        raise
    seconds = round(time.perf_counter() - began, 6)
    if plan is None:
        return _Run(instance, seed, "none found", seconds=seconds)
    if not isinstance(plan, Plan):
        raise InputError(f"{source}: should return lclrp.Plan or None, not {type(plan).__name__}")
    if plan.run and plan.run.interrupted:
        # It called `solve`, which took the Ctrl-C.
        raise KeyboardInterrupt
    return _Run(instance, seed, "feasible", plan, seconds, f"the plan of {source}")


def _in_folder(folder: Path, instances: Sequence[Instance]) -> Iterator[_Run]:
    """An instance with fewer runs than another lacks the rest, or failing would pay."""
    files, unused = _files_by_run(folder, {instance.name for instance in instances})
    times, untimed, lacking = _times(folder), [], []
    numbers = sorted({number for own in files.values() for number in own}) or [0]
    most = max(map(len, files.values()), default=1)
    for instance in instances:
        own = files.get(instance.name, {})
        for number, paths in sorted(own.items()):
            path, plan = _first_plan(paths, instance)
            unused += [other.name for other in paths if other != path]
            stated = plan.run.seconds if plan and plan.run and plan.run.seconds > 0 else None
            if (seconds := times.get(path.name, stated)) is None:
                untimed.append(path.name)
            status = "invalid" if plan is None else "feasible"
            yield _Run(instance, number, status, plan, seconds, str(path))
        for number in [n for n in numbers if n not in own][: most - len(own)]:
            lacking.append(instance.name)
            yield _Run(instance, number, "missing")
    if lacking:
        warn(
            Doubted.MISSING_RUNS,
            f"{folder}: lacks {counted(len(lacking), 'plan')}, of"
            f" {in_words([*dict.fromkeys(lacking)])}; each counts as a miss. Name them like"
            " INSTANCE.sol, or INSTANCE.1.sol for run 1",
        )
    if 0 < len(untimed) < sum(map(len, files.values())):
        message = f"{folder}: no time is given for {in_words(untimed)}; the mean is of the others"
        warn(Doubted.MISSING_RUNS, message)
    if unused:
        message = f"{folder}: not scored, as no plan for an instance here, or a run's second file"
        warn(Ignored.UNUSED_FILE, f"{message}: {in_words(sorted(unused))}")


def _files_by_run(
    folder: Path, names: set[str]
) -> tuple[dict[str, dict[int, list[Path]]], list[str]]:
    files: dict[str, dict[int, list[Path]]] = defaultdict(lambda: defaultdict(list))
    with naming(folder):
        found = [p for p in folder.iterdir() if p.name != _TIMES]
    paths = [p for p in found if p.suffix.lower() in _SUFFIXES]
    # Logs and notes may lie there too, but a file that is named like a run may be meant as one.
    unused = [p.name for p in found if p not in paths and p.stem.rpartition(".")[0] in names]
    for path in sorted(paths, key=lambda path: (_SUFFIXES.index(path.suffix.lower()), path)):
        name, _, number = path.stem.rpartition(".")
        if path.stem in names:
            files[path.stem][0].append(path)
        elif name in names and number.isdecimal():
            files[name][int(number)].append(path)
        elif not path.name.startswith("."):
            unused.append(path.name)
    return files, unused


def _first_plan(paths: Iterable[Path], instance: Instance) -> tuple[Path, Plan | None]:
    """The instance's own file may lie beside its plan."""
    faults = {}
    for path in paths:
        try:
            return path, read_plan(path, instance)
        except (InputError, InvalidPlanError) as error:
            faults[path] = str(error)
    warn(Doubted.INVALID_PLAN, "; ".join(faults.values()))
    return [*faults][-1], None


def _times(folder: Path) -> dict[str, float]:
    if not (path := folder / _TIMES).exists():
        return {}
    times: dict[str, float] = {}
    with naming(path):
        present, text = {file.name for file in folder.iterdir()}, io.StringIO(read_text(path))
        try:
            lines = [[cell.strip() for cell in row] for row in csv.reader(text)]
        except csv.Error as error:
            raise InputError(str(error)) from None
        if not lines or [cell.lower() for cell in lines[0]] != ["file", "seconds"]:
            raise InputError("line 1: expected the headings 'file,seconds'")
        for number, line in enumerate(lines[1:], start=2):
            if not any(line):
                continue
            try:
                name, seconds = line[0], float(",".join(line[1:]))
            except ValueError:
                seconds = math.nan
            if not 0 <= seconds < math.inf:
                found = f"not {','.join(line)!r:.60}"
                raise InputError(f"line {number}: expected something like 'a.1.sol,2.5', {found}")
            if name in times or name not in present:
                cause = "is given twice" if name in times else "is not a file in this folder"
                raise InputError(f"line {number}: {name!r:.60} {cause}")
            times[name] = seconds
    return times
