"""`lclrp design`."""

import time
from pathlib import Path
from typing import Annotated

from typer import Option

from lclrp._cli import arguments as common
from lclrp._cli.amounts import share
from lclrp._cli.display import say, showing_progress
from lclrp._cli.printing import print_design
from lclrp._cli.reading import RuledReader
from lclrp._cli.solving import exit_if_cut_short, rescuing, save
from lclrp._design.design import start_design
from lclrp._design.options import DesignOptions
from lclrp._publishing.backdrop import tiles_for
from lclrp._publishing.checked import checked_design
from lclrp._publishing.files import DESIGN_SUFFIXES, check_output
from lclrp._publishing.report import write_design_report
from lclrp_instances.errors import InputError
from lclrp_instances.sheets.writing.round_trip import check_design_tables
from lclrp_runtime.interrupt import catching_ctrl_c


def design(
    paths: common.DayPaths,
    out: Annotated[
        list[Path] | None, Option(help="Write the design: .json or .xlsx; repeatable.")
    ] = None,
    report: Annotated[Path | None, Option(help="Write an HTML report for a manager.")] = None,
    time_limit: common.TimeLimit = None,
    certify: Annotated[
        bool, Option("--certify", help="Also prove how far from optimal it is.")
    ] = False,
    carbon_price: Annotated[
        list[str] | None,
        Option(metavar="0,0.5,...", help="Per kg. Also design at these, to price a tonne of CO2."),
    ] = None,
    cut_co2: Annotated[
        str | None, Option(metavar="30%", help="Emit at least so much less CO2 than today.")
    ] = None,
    territories: Annotated[
        bool, Option("--territories", help="Serve each customer from one depot on all days.")
    ] = False,
    demand: Annotated[
        list[str] | None,
        Option(metavar="0.9,1.1,...", help="Also choose the depots with all orders so scaled."),
    ] = None,
    greenfield: Annotated[
        int, Option(min=0, metavar="N", help="Propose N new sites as further candidates.")
    ] = 0,
    template: Annotated[
        str | None, Option(metavar="DEPOT", help="The depot whose costs those sites take.")
    ] = None,
    iterations: Annotated[int | None, Option(help="For each day. Makes a run repeatable.")] = None,
    seed: common.Seed = 0,
    workers: common.Workers = None,
    threads: Annotated[int | None, Option(min=1, help="The same as --workers.")] = None,
    scheduler: common.Scheduler = None,
    tiles: common.TilesUrl = None,
    tiles_credit: common.TilesCredit = None,
    *,
    reader: RuledReader,
) -> None:
    """Choose one set of depots for many days, and cost the alternatives to it."""
    began = time.perf_counter()
    if workers and threads and workers != threads:
        raise InputError("--threads is the same as --workers; give one of them")
    options = DesignOptions(
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        certify=certify,
        carbon_price=tuple(dict.fromkeys(common.numbers("--carbon-price", carbon_price) or ())),
        cut_co2=share("--cut-co2", cut_co2, bare_below=1),
        territories=territories,
        demand=tuple(common.numbers("--demand", demand) or ()),
        greenfield=greenfield,
        template=template,
        workers=workers or threads,
        scheduler=scheduler,
    )
    common.refuse_overwriting(paths, [*(out or ()), report])
    for target in out or ():
        check_output(target, DESIGN_SUFFIXES)
    common.check_report(report, tiles)
    days, names = reader.days(paths)
    options = options.replace(max_co2=reader.cap(days[0]))
    background, *_ = (tiles_for(day, tiles, tiles_credit) for day in days)
    for target in out or ():
        if target.suffix.lower() == ".xlsx":
            check_design_tables(target, days)
    with showing_progress() as listener:
        found = start_design(days, names, options, listener, began)
    # A second Ctrl-C must not strike before the design is safe.
    with catching_ctrl_c():
        try:
            save(days, found, out or [])
            if report:
                with rescuing(found):
                    write_design_report(report, checked_design(days, found), background)
                say(f"Wrote {report}")
        finally:
            print_design(checked_design(days, found))
    exit_if_cut_short(found)
