"""Arguments that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from lclrp._publishing.files import check_output
from lclrp_instances.errors import InputError
from lclrp_instances.sheets.reading.headings.vocabulary import TABLES, table_named

HTML = (".html", ".htm")

InstancePath = Annotated[
    Path,
    Argument(metavar="INSTANCE", help="A workbook, a folder of CSV files, JSON or a benchmark."),
]
DayPaths = Annotated[
    list[Path],
    Argument(metavar="DAYS...", help="An instance for each day, or a workbook of dated orders."),
]
InstanceOrDays = Annotated[
    list[Path], Argument(metavar="INSTANCE...", help="The plan's instance, or a design's days.")
]
PlanOrDesign = Annotated[
    Path, Argument(metavar="PLAN", help="JSON, a table of stops, a .sol file, a design or a front.")
]
PlanPath = Annotated[Path, Argument(metavar="PLAN", help="JSON, a table of stops, or a .sol file.")]
Report = Annotated[Path | None, Option(help="Write an HTML report with a map.")]
Proof = Annotated[
    Path | None, Option(metavar="FILE", help="Write the bound's proof, for 'verify' to check.")
]
TimeLimit = Annotated[
    float | None, Option(metavar="SECONDS", help="Set-up included, loading the solver not.")
]
Iterations = Annotated[int | None, Option(help="Over all threads. Makes a run repeatable.")]
Seed = Annotated[int, Option(min=0, help="Of the random numbers.")]
Threads = Annotated[int | None, Option(help="Default: all cores; 1 for the paper's preset.")]
Baseline = Annotated[Path | None, Option(metavar="PLAN", help="Today's routes, to show savings.")]
PerVehicle = Annotated[
    bool, Option("--per-vehicle", help="Index k by vehicle, as printed, and not by type.")
]
Workers = Annotated[int | None, Option(min=1, help="Local processes. Default: to fill the cores.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
TilesUrl = Annotated[
    str | None,
    Option(metavar="URL", help="A background for the report's map: https://HOST/{z}/{x}/{y}.png"),
]
TilesCredit = Annotated[
    str | None, Option(metavar="TEXT", help="The background's credit. Default: OpenStreetMap's.")
]


def listed(values: Iterable[str] | None) -> list[str]:
    """An option that was repeated, or given with commas."""
    return [part.strip() for value in values or () for part in value.split(",") if part.strip()]


def numbers(flag: str, values: list[str] | None) -> list[float] | None:
    try:
        return None if values is None else [float(word) for word in listed(values)]
    except ValueError:
        raise InputError(
            f"{flag}: expected numbers like 0,0.1,0.5, not '{' '.join(values or ())}'"
        ) from None


def only(paths: list[Path]) -> Path:
    if len(paths) > 1:
        raise InputError(f"a plan is for one instance, but {len(paths)} are given")
    return paths[0]


def check_report(report: Path | None, tiles: str | None) -> None:
    if report:
        check_output(report, HTML)
    if tiles and not report:
        raise InputError("--tiles is for the report's map; give --report too")


def refuse_overwriting(inputs: Iterable[Path], outputs: Iterable[Path | None]) -> None:
    """An output may be neither an instance's own file nor another output."""
    taken = {path.resolve(): "the input" for path in inputs}
    for path in filter(None, outputs):
        target = path.resolve()
        a_table = taken.get(target.parent) and table_named(target.stem, loosely=True) in TABLES
        if target in taken or a_table:
            raise InputError(f"{path}: would overwrite {taken.get(target, 'the input')}")
        taken[target] = "another output"
