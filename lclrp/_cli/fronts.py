"""`lclrp front`."""

import time
from pathlib import Path
from typing import Annotated

from typer import Option

from lclrp._cli import arguments as common
from lclrp._cli.amounts import share
from lclrp._cli.display import say, showing_progress
from lclrp._cli.printing import print_front
from lclrp._cli.reading import RuledReader
from lclrp._cli.solving import exit_if_cut_short, rescuing
from lclrp._front.front import start_front
from lclrp._front.options import FrontOptions
from lclrp._publishing.backdrop import tiles_for
from lclrp._publishing.checked import checked_front
from lclrp._publishing.files import FRONT_SUFFIXES, check_output, write_front
from lclrp._publishing.report import write_front_report
from lclrp_runtime.interrupt import catching_ctrl_c


def front(
    path: common.InstancePath,
    out: Annotated[
        list[Path] | None,
        Option(help="Write the front: .json with its routes, or .xlsx or .csv; repeatable."),
    ] = None,
    report: Annotated[
        Path | None, Option(help="Write an HTML report with each point's map.")
    ] = None,
    time_limit: common.TimeLimit = None,
    certify: Annotated[
        bool, Option("--certify", help="Also prove it complete, or a bound beneath it.")
    ] = False,
    tolerance: Annotated[
        str | None,
        Option(
            metavar="0.5%", help="Leave a point out if a cleaner one costs at most so much more."
        ),
    ] = None,
    iterations: common.Iterations = None,
    seed: common.Seed = 0,
    threads: Annotated[int | None, Option(help="Default: all cores.")] = None,
    tiles: common.TilesUrl = None,
    tiles_credit: common.TilesCredit = None,
    *,
    reader: RuledReader,
) -> None:
    """Find the plans that no other beats in both cost and CO2."""
    began = time.perf_counter()
    options = FrontOptions(
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
        certify=certify,
        tolerance=share("--tolerance", tolerance, bare_below=0.1),
    )
    common.refuse_overwriting([path], [*(out or ()), report])
    for target in out or ():
        check_output(target, FRONT_SUFFIXES)
    common.check_report(report, tiles)
    instance = reader.instance(path)
    background = tiles_for(instance, tiles, tiles_credit)
    with showing_progress() as listener:
        found = start_front(instance, options, listener, began)
    # A second Ctrl-C must not strike before the front is safe.
    with catching_ctrl_c():
        checked = checked_front(instance, found)
        try:
            with rescuing(found):
                for target in out or ():
                    write_front(checked, target)
                    say(f"Wrote {target}")
                if report:
                    write_front_report(report, checked, background)
                    say(f"Wrote {report}")
        finally:
            print_front(checked)
    exit_if_cut_short(found)
