"""`lclrp adopt`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from lclrp._checking import adopt as _adopt
from lclrp._checking.verify import require_valid
from lclrp._cli import arguments as common
from lclrp._cli.display import say
from lclrp._cli.printing import print_design, print_warnings
from lclrp._cli.reading import RuledReader
from lclrp._cli.solving import deliver, save
from lclrp._publishing.backdrop import tiles_for
from lclrp._publishing.checked import checked_design, checked_plan
from lclrp._publishing.files import DESIGN_SUFFIXES, check_output, check_plan_output
from lclrp._publishing.report import write_design_report
from lclrp._reading.files import read_design, read_front, several_plans_in


def adopt(
    paths: common.InstanceOrDays,
    source: Annotated[
        Path, Option("--design", "--front", help="The design or the front, as JSON.")
    ],
    row: Annotated[int, Option("--row", "--point", help="The number of a row in its tables.")],
    out: Annotated[
        list[Path] | None, Option(help="Write the new design, or the plan; repeatable.")
    ] = None,
    report: common.Report = None,
    tiles: common.TilesUrl = None,
    tiles_credit: common.TilesCredit = None,
    *,
    reader: RuledReader,
) -> None:
    """Take another row of a design's tables, or one point of a front, without a new search."""
    # The source is an input too: it holds answers that the adopted one drops.
    common.refuse_overwriting([*paths, source], [*(out or ()), report])
    common.check_report(report, tiles)
    if several_plans_in(source) == "front":
        instance = reader.instance(common.only(paths))
        for target in out or ():
            check_plan_output(target, instance)
        background = tiles_for(instance, tiles, tiles_credit)
        plan = _adopt.adopt(instance, read_front(source), row)
        point = checked_plan(instance, plan, require_valid(instance, plan))
        deliver(point, out or [], report, background)
        print_warnings(point.reading)
        return
    for target in out or ():
        check_output(target, DESIGN_SUFFIXES)
    stored, (days, _) = read_design(source), reader.days(paths)
    background, *_ = (tiles_for(day, tiles, tiles_credit) for day in days)
    adopted = _adopt.adopt(days, stored, row)
    reader.require_within_cap(days[0], adopted)
    checked = checked_design(days, adopted)
    save(days, adopted, out or [])
    if report:
        write_design_report(report, checked, background)
        say(f"Wrote {report}")
    print_design(checked)
