"""`report`: a plan, a design or a front as one HTML file."""

import os
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlsplit

from lclrp._checking.baseline import cost_baseline
from lclrp._checking.designs import expect_days
from lclrp._checking.verify import expect, require_valid
from lclrp._outputs.checked import CheckedDesign, CheckedFront, CheckedPlan
from lclrp._outputs.report.front import front_page
from lclrp._outputs.report.map_data import Tiles
from lclrp._outputs.report.pages import design_page, plan_page
from lclrp._publishing.checked import checked_design, checked_front, checked_plan
from lclrp._roads.shapes import road_shapes
from lclrp._words import OSM_CREDIT
from lclrp_instances.design import Design
from lclrp_instances.errors import InputError
from lclrp_instances.files import write_text
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan


def report(
    instance: Instance | Sequence[Instance],
    plan: Plan | Design | Front,
    path: str | os.PathLike[str],
    *,
    baseline: Plan | None = None,
    tiles: str | None = None,
    tiles_credit: str | None = None,
) -> None:
    """Verify a plan, a design or a front, and write a report on it as one HTML file to forward.

    It opens with the decision. Without `tiles`, it works offline. Only routes can be verified, so
    the bound and comparisons of a result that was read from a file are shown as stated there.

    Args:
        instance: The problem, or the days of a design.
        plan: The plan, the design or the front to show.
        path: The file to write.
        baseline: For a plan, today's routes, to show the savings against. They may break limits,
            with a warning.
        tiles: The address of a background map, like `https://HOST/{z}/{x}/{y}.png`. The reader's
            browser fetches it from there.
        tiles_credit: The credit that its provider asks for. By default, OpenStreetMap's.

    Raises:
        InputError: The path cannot be written, or an argument cannot be used.
        InvalidPlanError: What is to be shown is invalid, or the baseline does not do the same task.
    """
    if isinstance(plan, Design):
        if baseline is not None:
            raise InputError(
                "a baseline is one day's routes; a design is compared with today by the customers'"
                " 'present_depot'"
            )
        days = expect_days(instance)
        background, *_ = (tiles_for(day, tiles, tiles_credit) for day in days)
        write_design_report(Path(path), checked_design(days, plan), background)
        return
    expect(instance, Instance)
    assert isinstance(instance, Instance)
    if isinstance(plan, Front):
        if baseline is not None:
            raise InputError("a baseline is compared with one plan; adopt a point of the front")
        background = tiles_for(instance, tiles, tiles_credit)
        write_front_report(Path(path), checked_front(instance, plan), background)
    else:
        verdict = require_valid(instance, plan)
        today = None if baseline is None else cost_baseline(instance, baseline)
        background = tiles_for(instance, tiles, tiles_credit)
        write_plan_report(Path(path), checked_plan(instance, plan, verdict, today), background)


def write_plan_report(path: Path, checked: CheckedPlan, tiles: Tiles | None) -> None:
    write_text(path, plan_page(checked, road_shapes(checked.instance, checked.verdict), tiles))


def write_design_report(path: Path, checked: CheckedDesign, tiles: Tiles | None) -> None:
    day = checked.usual_day
    shapes = road_shapes(checked.days[day], checked.verdicts[day])
    write_text(path, design_page(checked, shapes, tiles))


def write_front_report(path: Path, checked: CheckedFront, tiles: Tiles | None) -> None:
    shapes = road_shapes(checked.instance, checked.all_routes)
    write_text(path, front_page(checked, shapes, tiles))


def tiles_for(instance: Instance, url: str | None, credit: str | None) -> Tiles | None:
    if url is None:
        if credit is not None:
            raise InputError("tiles: a credit is given, but no address of tiles")
        return None
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    places = all(f"{{{axis}}}" in url for axis in "zxy")
    if parts.scheme not in ("http", "https") or not parts.hostname or not places:
        raise InputError("tiles: expected an address like https://HOST/{z}/{x}/{y}.png")
    if instance.coordinates != ("lon", "lat"):
        raise InputError("tiles: a background map needs 'lat' and 'lon' for every site")
    # Many providers offer several hosts as {s}, and sharper tiles as {r}.
    return Tiles(url.replace("{s}", "a").replace("{r}", ""), credit or OSM_CREDIT)
