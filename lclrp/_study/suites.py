"""The named suites of `lclrp bench`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from lclrp._study.cases import Case, cases_in_folder, cases_of
from lclrp._study.given import group_of
from lclrp._study.jobs import Job
from lclrp._study.strategies import Strategy, labelled, options_for
from lclrp._study.study import Study, Trial
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance

SELECTIONS, ACCEPTANCES = ("qs", "as", "sfs", "ncs"), ("ala", "aea", "gd", "sa")
_PAPER_RUNS = 20
# Those with up to 130 customers.
_SMALL_FRENCH = "01 08 11 17 21 36 43 51 70 90"


@dataclass(frozen=True)
class Part:
    """Cases that are run alike. `seconds` is of the number of customers."""

    cases: Sequence[Case]
    seconds: Callable[[int], float] | None = None
    strategies: Sequence[str] = ("default",)
    threads: int = 2
    iterations: int | None = None
    seeds: int = 1


def _experiment(groups: str, strategies: str, iterations: int | None = None) -> Part:
    return Part(cases_of(*groups.split()), None, strategies.split(), 1, iterations, _PAPER_RUNS)


def _proof(cases: Sequence[Case], seconds: float) -> Part:
    return Part(cases, lambda customers: seconds, ["branch-price"])


def _named(group: str, *patterns: str) -> list[Case]:
    return [c for c in cases_of(group) if any(fnmatchcase(c.name, p) for p in patterns)]


def suites(data: Path | None = None) -> dict[str, list[Part]]:
    tables = cases_of("table-2", "table-3", "table-4", "table-7", "table-8")
    pairs = " ".join(f"{s}-{a}" for s in (*SELECTIONS, "uniform") for a in ACCEPTANCES)
    networks = [Case("generated", f"generated-40-5-{seed}-limits") for seed in range(10)]
    return {
        "paper": [Part(tables, lambda n: n / 10)],
        "table-9": [Part(cases_of("table-9"), lambda n: n / 10)],
        "prins": [Part(cases_of("prins"), lambda n: n / 5)],
        "tuzun": [Part(cases_of("tuzun"), lambda n: n / 5)],
        "schneider": [Part(cases_in_folder("schneider", data), lambda n: n / 5)],
        "monterrey": [Part(cases_in_folder("monterrey", data), lambda n: n / 5)],
        "french-roads": [Part(cases_in_folder("french-roads", data), lambda n: n / 5)],
        "cordeau": [Part(cases_in_folder("cordeau", data), lambda n: n / 5)],
        "solomon": [Part(cases_in_folder("solomon", data), lambda n: 20)],
        "time-windows": [
            Part(cases_in_folder(group, data), lambda n: n / 10, threads=1)
            for group in ("vrptw", "mdvrptw", "sdvrptw", "vrpspdtw")
        ],
        "multi-trip": [Part(cases_in_folder("multi-trip", data), lambda n: n / 2)],
        "optional": [Part(cases_in_folder("optional", data), lambda n: n / 10, threads=1)],
        "vrplib": [
            Part(cases_of("cvrp", "hfvrp", "vrpspd"), lambda n: min(n / 10, 120), threads=1)
        ],
        "belgium": [Part(cases_in_folder("belgium", data), lambda n: 120)],
        "large": [Part([Case("generated", "generated-10000-100-0")], lambda n: 60)],
        "proofs": [
            _proof(_named("table-8", "C20-*") + _named("table-7", "G2[12]x5"), 120),
            _proof(_named("table-7", "M27*", "G29*", "G3*") + _named("table-8", "C50-*"), 120),
            _proof(cases_of("akca"), 120),
            _proof(_named("french-roads", *(f"HVRP_DLP_{n}" for n in _SMALL_FRENCH.split())), 120),
            _proof(_named("table-8", "C100-*", "C200-*"), 300),
            _proof(_named("table-9", "P113212", "P112222"), 300),
            _proof([Case("generated", "generated-1000-20-0")], 240),
            _proof([Case("generated", "generated-10000-100-0")], 600),
        ],
        "proofs-with-time": [
            _proof(_named("solomon", "R101", "RC105"), 300),
            _proof(networks, 120),
        ],
        "doubts": [
            _proof(_named("table-3", "O117x14", "M134x8", "D150x10"), 300),
            _proof(_named("table-9", "P111122", "P111222"), 300),
        ],
        "experiment-1": [_experiment("table-2 table-3 table-4", "qs-ala as-ala uniform-ala")],
        "experiment-2": [_experiment("table-7", pairs, iterations=10_000)],
        "experiment-3": [
            _experiment("table-7 table-8", "qs-gd as-sa sfs-gd ncs-ala uniform-gd"),
            _experiment("table-9", "qs-gd ncs-ala uniform-gd"),
        ],
    }


@dataclass(frozen=True)
class Overrides:
    """What the user changed; each makes runs incomparable with those made without it."""

    time_limit: float | None = None
    time_factor: float = 1.0
    iterations: int | None = None
    threads: int | None = None


def plan_suite(
    suite: str | Sequence[Instance],
    data: Path | None,
    overrides: Overrides,
    seeds: int | None = None,
    only: Sequence[str] = (),
    strategies: Mapping[str, Strategy] | None = None,
) -> Study:
    """Seeds come outermost, so a study that is cut short has covered every instance evenly."""
    if isinstance(suite, str):
        name, known = suite, suites(data)
    else:
        cases = [Case(group_of(instance), instance.name, instance=instance) for instance in suite]
        name, known = "own", {"own": [Part(cases, threads=1)]}
    if name not in known and Path(name).exists():
        raise InputError(f"'{name}' is no suite; give your own instances to 'validate'")
    if name not in known:
        raise InputError(f"unknown suite '{name}'; choose from {', '.join(known)}")
    trials = []
    for part in known[name]:
        for case in part.cases:
            if not only or any(fnmatchcase(n, p) for p in only for n in (case.name, case.group)):
                trials += _trials(part, case, data, overrides, seeds, strategies)
    if not trials:
        names = [case.name for part in known[name] for case in part.cases]
        raise InputError(
            f"no instance or group of suite '{name}' matches {', '.join(only)};"
            f" its instances have names like {', '.join(names[:3])}"
        )
    return Study(name, overrides, sorted(trials, key=lambda trial: trial.job.options.seed))


def _trials(
    part: Part,
    case: Case,
    data: Path | None,
    overrides: Overrides,
    seeds: int | None,
    strategies: Mapping[str, Strategy] | None,
) -> list[Trial]:
    if (instance := case.load_or_skip(data)) is None:
        return []
    seconds, iterations = overrides.time_limit, overrides.iterations
    if seconds is None and iterations is None:
        iterations = part.iterations
        if part.seconds is not None:
            seconds = overrides.time_factor * part.seconds(len(instance.customers))
    threads = part.threads if overrides.threads is None else overrides.threads
    limits = {"time_limit": seconds, "iterations": iterations, "threads": threads}
    return [
        Trial(
            case.group,
            case.name,
            label,
            Job(instance, options_for(strategy, seed, **limits)),
            case.reference,
        )
        for label, strategy in (strategies or labelled(part.strategies)).items()
        for seed in range(seeds or part.seeds)
    ]
