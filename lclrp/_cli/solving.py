"""`lclrp solve`."""

import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, get_args

from typer import Exit, Option

from lclrp._checking.verify import require_valid
from lclrp._cli import arguments as common
from lclrp._cli.display import say, showing_progress
from lclrp._cli.printing import (
    print_figures,
    print_quality,
    print_routes,
    print_savings,
    print_warnings,
)
from lclrp._cli.reading import RuledReader
from lclrp._outputs.checked import CheckedPlan, Tiles
from lclrp._outputs.proofs import noun
from lclrp._publishing.backdrop import tiles_for
from lclrp._publishing.checked import checked_plan
from lclrp._publishing.files import check_plan_output, write
from lclrp._publishing.report import write_plan_report
from lclrp._reading.files import read_plan
from lclrp._solving.left_out import warn_of_design_costs
from lclrp._solving.options import Acceptance, Method, Options, Preset, Selection
from lclrp._solving.shortfalls import LOST_WORKER, PROOF_WRITTEN, warn_if_unsearched
from lclrp_instances.design import Design
from lclrp_instances.errors import InputError, LclrpError
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan
from lclrp_runtime.interrupt import catching_ctrl_c


def _or_own(names: object) -> str:
    return f"{', '.join(get_args(names))}, or your own as FILE.py:NAME."


def solve(
    path: common.InstancePath,
    out: Annotated[
        list[Path] | None,
        Option(help="Write the plan: .json, .xlsx, .csv, .geojson, .graphml or .sol; repeatable."),
    ] = None,
    report: common.Report = None,
    baseline: common.Baseline = None,
    tiles: common.TilesUrl = None,
    tiles_credit: common.TilesCredit = None,
    time_limit: common.TimeLimit = None,
    certify: Annotated[
        bool, Option("--certify", help="Also prove how far from optimal it is.")
    ] = False,
    proof: common.Proof = None,
    method: Annotated[Method, Option(help="The heuristic, or an exact method.")] = "ehh",
    iterations: common.Iterations = None,
    seed: common.Seed = 0,
    threads: common.Threads = None,
    start: Annotated[Path | None, Option(metavar="PLAN", help="Improve on this plan.")] = None,
    preset: Annotated[Preset, Option(help="Our best search, or the paper's.")] = "default",
    selection: Annotated[
        str | None, Option(metavar="RULE", help=f"How operators are chosen: {_or_own(Selection)}")
    ] = None,
    acceptance: Annotated[
        str | None,
        Option(metavar="RULE", help=f"When a worse plan is taken: {_or_own(Acceptance)}"),
    ] = None,
    operator: Annotated[
        list[str] | None, Option(metavar="FILE.py:NAME", help="Add your own operator; repeatable.")
    ] = None,
    smallest_fit: Annotated[
        bool | None, Option("--smallest-fit/--cheapest-fit", help="The vehicle that a route takes.")
    ] = None,
    warm_start: Annotated[bool, Option(help="Start an exact method from the heuristic.")] = True,
    per_vehicle: common.PerVehicle = False,
    *,
    reader: RuledReader,
) -> None:
    """Choose depots and routes, and print the verified plan."""
    began = time.perf_counter()
    options = Options.parse(
        {
            "method": method,
            "preset": preset,
            "selection": selection,
            "acceptance": acceptance,
            "operators": operator or (),
            "smallest_fit": smallest_fit,
            "time_limit": time_limit,
            "iterations": iterations,
            "seed": seed,
            "threads": threads,
            "warm_start": warm_start,
            "per_vehicle": per_vehicle,
            "certify": certify,
        }
    )
    instance, today = reader.with_baseline(path, baseline)
    common.refuse_overwriting([path, *filter(None, [baseline])], [*(out or ()), report, proof])
    common.refuse_overwriting(filter(None, [start]), [proof])
    for target in out or ():
        check_plan_output(target, instance)
    common.check_report(report, tiles)
    background = tiles_for(instance, tiles, tiles_credit)
    first = read_plan(start, instance, encoding=reader.encoding) if start else None
    warn_of_design_costs(instance)
    with showing_progress() as listener:
        from lclrp._solving.pipeline import run_pipeline

        plan = run_pipeline(instance, options, first, listener, began, proof=proof)
    # A second Ctrl-C must not strike before the plan is safe.
    with catching_ctrl_c():
        warn_if_unsearched(plan)
        verdict = require_valid(instance, plan)
        checked = checked_plan(instance, plan, verdict, today)
        deliver(checked, out or [], report, background)
    if today is not None:
        print_savings(instance, today, verdict)
    elif any(customer.present_depot for customer in instance.customers):
        say("note: 'lclrp design' shows the saving against the customers' present depots")
    print_warnings(checked.reading)
    say_how_to_check(plan, proof)
    exit_if_cut_short(plan)


def say_how_to_check(plan: Plan, proof: Path | None) -> None:
    if plan.run is not None and plan.run.settings.get(PROOF_WRITTEN):
        say(f"Wrote {proof}. The bound is not checked yet; 'lclrp verify --proof' does that.")


def deliver(
    checked: CheckedPlan, targets: list[Path], report: Path | None, tiles: Tiles | None
) -> None:
    """The plan is printed even if a file cannot be written."""
    try:
        save(checked.instance, checked.result, targets)
        if report:
            write_plan_report(report, checked, tiles)
            say(f"Wrote {report}")
    finally:
        print_routes(checked.instance, checked.verdict, shorten=bool(targets))
        print_figures(checked.instance, checked.verdict)
        print_quality(checked)


def save(
    instance: Instance | Sequence[Instance], result: Plan | Design | Front, targets: list[Path]
) -> None:
    with rescuing(result):
        for target in targets:
            write(result, target, instance)
            say(f"Wrote {target}")


@contextmanager
def rescuing(result: Plan | Design | Front) -> Iterator[None]:
    """If a file cannot be written after all, the result goes to a temporary one."""
    try:
        yield
    except InputError as error:
        rescue = Path(tempfile.mkdtemp(prefix="lclrp-")) / f"{noun(result)}.json"
        write(result, rescue)
        raise InputError(f"{error}; the {noun(result)} is in {rescue}") from None


def exit_if_cut_short(plan: Plan | Design | Front) -> None:
    if plan.run is not None and plan.run.interrupted:
        say("interrupted; this is the best so far")
        raise Exit(130)
    if plan.run is not None and (cause := plan.run.settings.get(LOST_WORKER)):
        raise LclrpError(f"{cause}; the result is the best found until then")
