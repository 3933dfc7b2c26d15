"""`lclrp report` and `lclrp sweep`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from lclrp._checking.verify import require_valid
from lclrp._cli import arguments as common
from lclrp._cli.display import say, showing_progress
from lclrp._cli.printing import print_answer, print_savings, print_warnings
from lclrp._cli.reading import RuledReader
from lclrp._cli.solving import exit_if_cut_short
from lclrp._outputs.report.pages import sweep_page
from lclrp._outputs.sweeps import (
    frontier_tables,
    scenario_table,
    sweep_sheet,
    sweep_sheets,
    sweep_sources,
)
from lclrp._publishing import report as _report
from lclrp._publishing.backdrop import tiles_for
from lclrp._publishing.checked import checked_plan, checked_sweep
from lclrp._publishing.files import check_output, write
from lclrp._reading.files import read_design, read_front, read_plan, several_plans_in
from lclrp._study import sweep as _sweep
from lclrp_instances.design import Design
from lclrp_instances.errors import InputError, LclrpError
from lclrp_instances.files import check_writable, naming, write_text
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance
from lclrp_instances.sheets.writing.files import write_csv, write_workbook
from lclrp_runtime.interrupt import catching_ctrl_c


def report(
    paths: common.InstanceOrDays,
    plan_path: common.PlanOrDesign,
    out: Annotated[Path, Option("--out", "--report", help="The page to write.")] = Path(
        "report.html"
    ),
    baseline: common.Baseline = None,
    tiles: common.TilesUrl = None,
    tiles_credit: common.TilesCredit = None,
    *,
    reader: RuledReader,
) -> None:
    """Write an HTML report on a plan, a design or a front, with a map."""
    check_output(out, common.HTML)
    if kind := several_plans_in(plan_path):
        instances: Instance | list[Instance]
        result: Design | Front
        if kind == "design":
            instances, result = reader.days(paths)[0], read_design(plan_path)
            reader.require_within_cap(first := instances[0], result)
        else:
            instances = first = reader.instance(common.only(paths))
            result = read_front(plan_path)
        routes = read_plan(baseline, first, encoding=reader.encoding) if baseline else None
        _report.report(
            instances, result, out, baseline=routes, tiles=tiles, tiles_credit=tiles_credit
        )
        say(f"Wrote {out}")
        return
    instance, today = reader.with_baseline(common.only(paths), baseline)
    plan = read_plan(plan_path, instance, encoding=reader.encoding)
    verdict = require_valid(instance, plan, str(plan_path))
    background = tiles_for(instance, tiles, tiles_credit)
    _report.write_plan_report(out, checked_plan(instance, plan, verdict, today), background)
    say(f"Wrote {out}")
    if today is not None:
        print_savings(instance, today, verdict)


def sweep(
    path: common.InstancePath,
    carbon_price: Annotated[
        list[str] | None, Option(metavar="0,0.1,...", help="Per kg of CO2.")
    ] = None,
    fuel_price: Annotated[
        list[str] | None, Option(metavar="1.2,1.5,...", help="Per litre.")
    ] = None,
    electricity_price: Annotated[
        list[str] | None, Option(metavar="0.2,0.3,...", help="Per kWh.")
    ] = None,
    demand: Annotated[
        list[str] | None, Option(metavar="0.8,1,...", help="Factors on all goods.")
    ] = None,
    out: Annotated[Path | None, Option(help="Write the table: .csv or .xlsx.")] = None,
    report: Annotated[Path | None, Option(help="Write the chart and the tables as HTML.")] = None,
    plans: Annotated[
        Path | None, Option(help="A folder for each scenario's instance and plan.")
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For each scenario.")
    ] = None,
    iterations: Annotated[int | None, Option(help="For each scenario.")] = None,
    seed: common.Seed = 0,
    workers: common.Workers = None,
    scheduler: common.Scheduler = None,
    *,
    reader: RuledReader,
) -> None:
    """Solve under several prices of carbon, fuel or electricity, or levels of demand."""
    common.refuse_overwriting([path], [out, report])
    for target, suffixes in ((out, (".csv", ".xlsx")), (report, common.HTML)):
        if target:
            check_output(target, suffixes)
    instance = reader.instance(path)
    if plans:
        with naming(plans):
            plans.mkdir(exist_ok=True)
        check_writable(plans / "plan-1.json")
        if any(plans.glob("plan-*.json")) or any(plans.glob("instance-*.json")):
            raise InputError(f"{plans}: holds another sweep's files; give a new folder")
    with showing_progress() as listener:
        scenarios = _sweep.sweep(
            instance,
            carbon_price=common.numbers("--carbon-price", carbon_price),
            fuel_price=common.numbers("--fuel-price", fuel_price),
            electricity_price=common.numbers("--electricity-price", electricity_price),
            demand=common.numbers("--demand", demand),
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            progress=listener,
        )
    with catching_ctrl_c():
        checked = checked_sweep(instance, scenarios)
        try:
            if plans:
                _keep_plans(plans, scenarios)
            if out and out.suffix.lower() == ".csv":
                write_csv(out, sweep_sheet(checked))
            elif out:
                write_workbook(out, sweep_sheets(checked))
            if report:
                write_text(report, sweep_page(checked))
        finally:
            for answer in (scenario_table(checked), *frontier_tables(checked)):
                print_answer(answer)
            print_answer(sweep_sources(checked))
            print_warnings(checked.reading)
    for target in filter(None, (out, report, plans)):
        say(f"Wrote {target}")
    solved = [scenario.plan for scenario in scenarios if scenario.plan]
    if not solved:
        raise LclrpError(f"no scenario has a plan; in the first, {scenarios[0].failure}")
    exit_if_cut_short(solved[0])


def _keep_plans(folder: Path, scenarios: list[_sweep.Scenario]) -> None:
    for number, scenario in enumerate(scenarios, start=1):
        if scenario.plan:
            write(scenario.instance, folder / f"instance-{number}.json")
            write(scenario.plan, folder / f"plan-{number}.json", scenario.instance)
