"""`report`: a plan, a design or a front as one HTML file."""

import os
from collections.abc import Sequence
from pathlib import Path

from lclrp._checking.baseline import cost_baseline
from lclrp._checking.designs import expect_days
from lclrp._checking.verify import expect, require_valid
from lclrp._outputs.checked import CheckedDesign, CheckedFront, CheckedPlan, RoadShapes, Tiles
from lclrp._outputs.report.front import front_page
from lclrp._outputs.report.pages import design_page, plan_page
from lclrp._publishing.backdrop import backdrop_of, tiles_for
from lclrp._publishing.checked import checked_design, checked_front, checked_plan
from lclrp._roads.shapes import road_shapes
from lclrp_instances.design import Design
from lclrp_instances.errors import InputError
from lclrp_instances.files import write_text
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan

# Routes of a design that follow the roads. Each takes a request to the router, and some kB.
_MOST_SHAPES = 300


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
    shapes = road_shapes(checked.instance, checked.verdict)
    write_text(path, plan_page(checked, shapes, backdrop_of([checked.instance], tiles)))


def write_design_report(path: Path, checked: CheckedDesign, tiles: Tiles | None) -> None:
    shapes: list[RoadShapes] = [None] * len(checked.days)
    routes = 0
    for day in dict.fromkeys([checked.usual_day, *range(len(shapes))]):
        verdict = checked.verdicts[day]
        if routes and routes + len(verdict.routes) > _MOST_SHAPES:
            break
        shapes[day], routes = road_shapes(checked.days[day], verdict), routes + len(verdict.routes)
        if verdict.routes and shapes[day] is None:
            break
    write_text(path, design_page(checked, shapes, backdrop_of(checked.days, tiles)))


def write_front_report(path: Path, checked: CheckedFront, tiles: Tiles | None) -> None:
    shapes = road_shapes(checked.instance, checked.all_routes)
    write_text(path, front_page(checked, shapes, backdrop_of([checked.instance], tiles)))
