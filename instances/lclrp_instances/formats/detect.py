"""Reading an instance or a plan, whatever its format."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import get_args

from lclrp_instances.doubts import warn_of_doubts
from lclrp_instances.errors import InputError
from lclrp_instances.files import naming, read_text
from lclrp_instances.formats.akca import parse_akca
from lclrp_instances.formats.barreto import parse_barreto
from lclrp_instances.formats.cordeau import is_cordeau, parse_cordeau
from lclrp_instances.formats.foreign import (
    INSTANCE_FORMATS,
    refuse_foreign_json,
    refuse_foreign_text,
)
from lclrp_instances.formats.french_roads import (
    encoding_of_comments,
    is_french_roads,
    parse_french_roads,
)
from lclrp_instances.formats.monterrey import is_monterrey, parse_monterrey
from lclrp_instances.formats.monterrey_solution import (
    is_monterrey_solution,
    parse_monterrey_solution,
)
from lclrp_instances.formats.native import check_format, parse_json
from lclrp_instances.formats.numbers import numeric_lines
from lclrp_instances.formats.prodhon import parse_prodhon
from lclrp_instances.formats.schneider import parse_schneider
from lclrp_instances.formats.solomon import is_solomon, parse_solomon
from lclrp_instances.formats.vrplib_instance import parse_vrplib
from lclrp_instances.formats.vrplib_solution import parse_sol
from lclrp_instances.instance import Instance, Rounding
from lclrp_instances.plan import Plan
from lclrp_instances.recipes import Published, apply_recipe, check_recipe
from lclrp_instances.sheets.reading.books import (
    Overrides,
    read_tables,
    stops_in_workbook,
)
from lclrp_instances.sheets.reading.grid import Grid
from lclrp_instances.sheets.reading.sources.csv_and_frames import grid_of_csv
from lclrp_instances.sheets.reading.sources.workbooks import is_workbook
from lclrp_instances.sheets.reading.stops import plan_of_stops

_VRPLIB = re.compile(r"^[ \t]*((NAME|TYPE)[ \t]*:|(?i:DIMENSION)[ \t:=]+\d)", re.MULTILINE)


def read_instance(
    path: Path,
    recipe: str = "clrp",
    vehicle_capacity: float | None = None,
    encoding: str | None = None,
    rounding: str | None = None,
    overrides: Overrides | None = None,
) -> Instance:
    (instance,) = read_instances(path, recipe, vehicle_capacity, encoding, rounding, overrides)
    warn_of_doubts(instance)
    return instance


def read_instances(
    path: Path,
    recipe: str,
    vehicle_capacity: float | None,
    encoding: str | None,
    rounding: str | None,
    overrides: Overrides | None,
    by_day: bool = False,
) -> list[Instance]:
    """There is one, unless `by_day` is set and the file has tables of orders with dates."""
    check_recipe(recipe)
    if rounding is not None and rounding not in get_args(Rounding):
        choices = ", ".join(get_args(Rounding))
        raise InputError(f"unknown rounding '{rounding}'; choose from {choices}")
    with naming(path):
        overrides = overrides or Overrides({}, {})
        found = read_tables(path, encoding, overrides, by_day) or _parse(
            path, vehicle_capacity, encoding, rounding, overrides
        )
        if isinstance(found, Published):
            if vehicle_capacity is not None:
                found = Published(**{**vars(found), "vehicle_capacity": vehicle_capacity})
            found = apply_recipe(found, recipe)
        elif recipe != "clrp" or vehicle_capacity is not None:
            raise InputError(
                "a recipe or a vehicle capacity applies only to location-routing benchmark files;"
                " this file is a complete instance"
            )
        instances = found if isinstance(found, list) else [found]
        return [each if rounding is None else _rounded(each, rounding) for each in instances]


def _rounded(instance: Instance, rounding: str) -> Instance:
    distance = instance.distance
    if distance.metric != "euclidean":
        raise InputError(
            f"rounding applies only to euclidean distances, and this file's are '{distance.metric}'"
        )
    if distance.rounding == rounding:
        return instance
    change = f"Rounding is '{rounding}' as asked, in place of the file's '{distance.rounding}'."
    note = f"{instance.note} {change}" if instance.note else change
    return instance.replace(distance=distance.replace(rounding=rounding), note=note)


def _parse(
    path: Path,
    vehicle_capacity: float | None,
    encoding: str | None,
    rounding: str | None,
    overrides: Overrides,
) -> Instance | Published:
    if path.suffix.lower() in (".csv", ".tsv") and path.exists():
        raise InputError("one CSV file is one table; give the folder that holds them all")
    if (overrides.columns or overrides.settings) and path.exists():
        raise InputError(
            "columns and settings can be given only for a workbook or a folder of CSV files"
        )
    text = read_text(path, encoding or encoding_of_comments(path))
    if not text.strip():
        raise InputError("the file is empty")
    if _is_json(path, text):
        data = parse_json(text)
        if "vehicle_costs" in data or data.get("type") == "schneider":
            return parse_schneider(data)
        refuse_foreign_json(data, "instance")
        check_format(data, "instance")
        return Instance.parse({"name": path.stem, **data})
    refuse_foreign_text(text)
    if is_solomon(text):
        return parse_solomon(path.stem, text)
    if is_monterrey(text):
        return parse_monterrey(path.stem, text)
    if _VRPLIB.search(text):
        return parse_vrplib(path.stem, text, rounding)
    if is_french_roads(text):
        return parse_french_roads(path, text)
    if re.match(r"\s*[-+.\d]", text):
        lines = numeric_lines(text)
        width = len(lines[0].values)
        if width == 1:
            return parse_prodhon(path.stem, lines)
        if is_cordeau(lines) and not re.search(r"Cli\d", path.name):
            return parse_cordeau(path, lines)
        if width == 4:
            return parse_barreto(path, lines, vehicle_capacity)
        if width == 5:
            return parse_akca(path.stem, lines)
        if "Dep" in path.name:
            raise InputError("this is Barreto's depot file; give the customer file, named 'Cli'")
    raise InputError(f"unknown format; {INSTANCE_FORMATS}")


def read_plan(
    path: Path,
    instance: Instance | None,
    encoding: str | None,
    settle_cost: Callable[[Path, Instance, Plan], Plan],
    settle_times: Callable[[Path, Instance, Plan], Plan],
) -> Plan:
    """`settle_cost` gives a .sol file's cost its unit, and `settle_times` judges a table's times.

    Both take the verifier.
    """

    def of_stops(grid: Grid | None) -> Plan:
        plan = plan_of_stops(grid, instance)
        return plan if instance is None else settle_times(path, instance, plan)

    with naming(path):
        if is_workbook(path):
            return of_stops(stops_in_workbook(path))
        text = read_text(path, encoding)
        if path.suffix.lower() in (".csv", ".tsv"):
            return of_stops(grid_of_csv("stops", text))
        if _is_json(path, text):
            data = parse_json(text)
            refuse_foreign_json(data, "plan")
            check_format(data, "plan")
            return Plan.parse(data)
        if instance is None:
            raise InputError("a .sol file can only be read together with its instance")
        parse = parse_monterrey_solution if is_monterrey_solution(text) else parse_sol
        return settle_cost(path, instance, parse(text, instance))


def _is_json(path: Path, text: str) -> bool:
    return path.suffix.lower() == ".json" or text.lstrip().startswith(("{", "["))
