"""Reading an instance or a plan, whatever its format."""

import re
from pathlib import Path

from lclrp_instances.errors import InputError
from lclrp_instances.files import naming, read_text
from lclrp_instances.formats.akca import parse_akca
from lclrp_instances.formats.barreto import parse_barreto
from lclrp_instances.formats.native import check_format, parse_json
from lclrp_instances.formats.numbers import numeric_lines
from lclrp_instances.formats.prodhon import parse_prodhon
from lclrp_instances.formats.schneider import parse_schneider
from lclrp_instances.formats.vrplib_instance import parse_vrplib
from lclrp_instances.formats.vrplib_solution import parse_sol
from lclrp_instances.instance import Instance
from lclrp_instances.outliers import warn_of_outliers
from lclrp_instances.plan import Plan
from lclrp_instances.recipes import Published, apply_recipe, check_recipe
from lclrp_instances.sheets.assemble import assemble
from lclrp_instances.sheets.sources import grid_of_csv, read_folder
from lclrp_instances.sheets.stops import plan_of_stops
from lclrp_instances.sheets.vocabulary import TABLES
from lclrp_instances.sheets.workbook import is_workbook, read_workbook


def read_instance(
    path: Path,
    recipe: str = "clrp",
    vehicle_capacity: float | None = None,
    encoding: str | None = None,
) -> Instance:
    check_recipe(recipe)
    with naming(path):
        found = _parse(path, vehicle_capacity, encoding)
        if isinstance(found, Published):
            if vehicle_capacity is not None:
                found = Published(**{**vars(found), "vehicle_capacity": vehicle_capacity})
            return apply_recipe(found, recipe)
        if recipe != "clrp" or vehicle_capacity is not None:
            raise InputError(
                "a recipe or a vehicle capacity applies only to location-routing benchmark files;"
                " this file is a complete instance"
            )
    warn_of_outliers(found)
    return found


def _parse(
    path: Path, vehicle_capacity: float | None, encoding: str | None
) -> Instance | Published:
    if path.is_dir():
        return assemble(path.resolve().name, read_folder(path, encoding))
    if is_workbook(path):
        return assemble(path.stem, read_workbook(path, TABLES))
    if path.suffix.lower() in (".csv", ".tsv") and path.exists():
        raise InputError("one CSV file is one table; give the folder that holds them all")
    text = read_text(path, encoding)
    if not text.strip():
        raise InputError("the file is empty")
    if _is_json(path, text):
        data = parse_json(text)
        if "vehicle_costs" in data or data.get("type") == "schneider":
            return parse_schneider(data)
        check_format(data, "instance")
        return Instance.parse({"name": path.stem, **data})
    if re.search(r"^\s*(NAME|DIMENSION|TYPE)\s*:", text, re.MULTILINE):
        return parse_vrplib(path.stem, text)
    if re.match(r"\s*[-+.\d]", text):
        lines = numeric_lines(text)
        width = len(lines[0].values)
        if width == 1:
            return parse_prodhon(path.stem, lines)
        if width == 4:
            return parse_barreto(path, lines, vehicle_capacity)
        if width == 5:
            return parse_akca(path.stem, lines)
        if "Dep" in path.name:
            raise InputError("this is Barreto's depot file; give the customer file, named 'Cli'")
    raise InputError(
        "unknown format; expected lclrp JSON, an .xlsx workbook, a folder of CSV files, or a"
        " Prodhon, Barreto, Akca, Schneider or VRPLIB file"
    )


def read_plan(path: Path, instance: Instance | None = None, encoding: str | None = None) -> Plan:
    with naming(path):
        if is_workbook(path):
            return plan_of_stops(read_workbook(path, ("stops",)).get("stops"), instance)
        text = read_text(path, encoding)
        if path.suffix.lower() in (".csv", ".tsv"):
            return plan_of_stops(grid_of_csv("stops", text), instance)
        if _is_json(path, text):
            data = parse_json(text)
            check_format(data, "plan")
            return Plan.parse(data)
        if instance is None:
            raise InputError("a .sol file can only be read together with its instance")
        return parse_sol(text, instance)


def _is_json(path: Path, text: str) -> bool:
    return path.suffix.lower() == ".json" or text.lstrip().startswith(("{", "["))
