"""Writing instances and plans, in the format that the file's name shows."""

import os
from collections.abc import Sequence
from pathlib import Path

from lclrp._checking.designs import expect_days, require_valid_design
from lclrp._checking.verify import expect, finished, require_valid, without_stale_bound
from lclrp._outputs.checked import CheckedFront
from lclrp._outputs.design_tables import design_sheets
from lclrp._outputs.front_tables import front_sheets, point_sheet
from lclrp._outputs.geojson import NOT_GEOGRAPHIC, is_geographic, to_geojson
from lclrp._outputs.graph import check_graphml, to_graphml
from lclrp._outputs.tables import plan_sheets, stop_table
from lclrp._publishing.checked import checked_design, checked_front, checked_plan
from lclrp._roads.shapes import road_shapes
from lclrp_instances.codes import Doubted, Ignored
from lclrp_instances.design import Design
from lclrp_instances.errors import InputError
from lclrp_instances.files import check_writable, naming, write_text
from lclrp_instances.formats.monterrey_solution import fits_monterrey, to_monterrey_solution
from lclrp_instances.formats.native import to_json
from lclrp_instances.formats.vrplib_solution import lost_in_sol, to_sol
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance
from lclrp_instances.notes import warn
from lclrp_instances.plan import Plan
from lclrp_instances.sheets.writing.files import write_csv, write_workbook
from lclrp_instances.sheets.writing.instance_tables import instance_tables
from lclrp_instances.sheets.writing.round_trip import (
    check_instance_table,
    check_stops_table,
    check_vehicle_names,
)

PathLike = str | os.PathLike[str]

PLAN_SUFFIXES = (".json", ".xlsx", ".csv", ".geojson", ".graphml", ".sol")
FRONT_SUFFIXES = (".json", ".xlsx", ".csv")
INSTANCE_SUFFIXES = DESIGN_SUFFIXES = (".json", ".xlsx")


def write(
    item: Instance | Plan | Design | Front,
    path: PathLike,
    instance: Instance | Sequence[Instance] | None = None,
) -> None:
    """Write an instance, a plan, a design or a front, in the format that the extension names.

    The file is written whole or not at all, and takes the place of any file of that name.

    Args:
        item: The instance, the plan, the design or the front.
        path: `.json` or `.xlsx`. For a plan also `.csv`, `.geojson`, `.graphml` or `.sol`, and
            for a front `.csv`. Only JSON holds the routes of a front.
        instance: The instance of a plan or a front, or the days of a design, against which it is
            verified first. Only JSON can be written without.

    Raises:
        InputError: The path cannot be written, its extension is unknown, or the instance is needed
            and missing.
        InvalidPlanError: The plan is not valid for the instance.
    """
    path = Path(path)
    if isinstance(item, Instance):
        if check_output(path, INSTANCE_SUFFIXES) == ".xlsx":
            check_instance_table(path, item)
            write_workbook(path, instance_tables(item))
        else:
            write_text(path, to_json(item))
        return
    if isinstance(item, Design | Front):
        suffix = check_output(path, DESIGN_SUFFIXES if isinstance(item, Design) else FRONT_SUFFIXES)
    else:
        expect(item, Plan)
        suffix = check_output(path, PLAN_SUFFIXES)
    if instance is None:
        if suffix != ".json":
            raise InputError(
                f"{path}: writing a {type(item).__name__.lower()} as {suffix} needs its instance"
            )
        write_text(path, to_json(item))
    elif isinstance(item, Design):
        days = expect_days(instance)
        if suffix == ".xlsx":
            write_workbook(path, design_sheets(checked_design(days, item)))
        else:
            require_valid_design(days, item)
            write_text(path, to_json(item))
    else:
        expect(instance, Instance)
        assert isinstance(instance, Instance)
        if isinstance(item, Front):
            write_front(checked_front(instance, item), path)
        else:
            _write_plan(item, path, suffix, instance)


def write_front(checked: CheckedFront, path: Path) -> None:
    suffix = check_output(path, FRONT_SUFFIXES)
    if suffix == ".xlsx":
        write_workbook(path, front_sheets(checked))
    elif suffix == ".csv":
        write_csv(path, point_sheet(checked))
    else:
        write_text(path, to_json(checked.result))


def _write_plan(item: Plan, path: Path, suffix: str, instance: Instance) -> None:
    verdict = require_valid(instance, item)
    check_plan_output(path, instance)
    plan = (
        item
        if item.cost is not None
        else finished(
            instance, item.routes, item.run, idle=item.idle_depots, schedule=item.schedule
        )
    )
    plan = without_stale_bound(instance, plan)
    if suffix in (".csv", ".xlsx"):
        check_vehicle_names(path, (route.vehicle for route in plan.routes if route.vehicle))
    if suffix == ".xlsx":
        write_workbook(path, plan_sheets(checked_plan(instance, plan, verdict)))
    elif suffix == ".csv":
        write_csv(path, stop_table(instance, verdict))
    elif suffix == ".geojson":
        write_text(path, to_geojson(instance, verdict, road_shapes(instance, verdict)))
        if not is_geographic(instance):
            warn(Doubted.NOT_GEOGRAPHIC, f"{path}: {NOT_GEOGRAPHIC}")
    elif suffix == ".graphml":
        with naming(path):
            write_text(path, to_graphml(instance, verdict))
    elif suffix == ".sol":
        as_challenge = instance.origin.is_monterrey and fits_monterrey(instance)
        write_text(path, (to_monterrey_solution if as_challenge else to_sol)(plan, instance))
        if lost := lost_in_sol(plan):
            message = f"a .sol file does not hold {' or '.join(lost)}; .json, .xlsx and .csv do"
            warn(Ignored.NOT_WRITTEN, f"{path}: {message}")
    else:
        write_text(path, to_json(plan))


def check_output(path: Path, suffixes: tuple[str, ...]) -> str:
    check_writable(path)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}")
    return path.suffix.lower()


def check_plan_output(path: Path, instance: Instance) -> None:
    """Refuse before a search what `write` would refuse after it."""
    suffix = check_output(path, PLAN_SUFFIXES)
    if suffix in (".csv", ".xlsx"):
        check_stops_table(path, instance)
    if suffix == ".geojson" and instance.coordinates is None:
        raise InputError(f"{path}: GeoJSON needs coordinates for every site")
    if suffix == ".graphml":
        with naming(path):
            check_graphml(instance)
