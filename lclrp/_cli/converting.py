"""The commands that write an instance or its model: `init`, `convert`, `generate`, `export`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from lclrp._cli import arguments as common
from lclrp._cli.display import say
from lclrp._cli.reading import Reader, RuledReader
from lclrp._publishing.files import INSTANCE_SUFFIXES, check_output, write
from lclrp._reading.files import example
from lclrp._solving.model import build_model
from lclrp_instances import generate as generator
from lclrp_instances.errors import InputError
from lclrp_instances.files import naming
from lclrp_instances.sheets.examples.help import help_sheet
from lclrp_instances.sheets.examples.orders import order_tables
from lclrp_instances.sheets.writing.files import write_csv, write_workbook
from lclrp_instances.sheets.writing.instance_tables import instance_tables

InstanceOut = Annotated[Path, Option(help="The instance to write: .json or .xlsx.")]


def init(
    path: Annotated[Path | None, Argument(help="A .xlsx file, or a folder for CSV files.")] = None,
    out: Annotated[Path, Option(help="The same as PATH.")] = Path("network.xlsx"),
    force: Annotated[bool, Option("--force", help="Overwrite what is there.")] = False,
    days: Annotated[
        int | None, Option(min=1, max=366, help="With so many days of dated orders, for design.")
    ] = None,
) -> None:
    """Write a filled-in template, to replace with your own data."""
    path, tables = (
        path or out,
        order_tables(example(), days) if days else instance_tables(example()),
    )
    # Tables in this layout otherwise count as a stored instance, whose orders stay whole.
    tables["settings"].append(["split_orders", "yes"])
    as_folder = path.is_dir() or not path.suffix
    for target in [path / f"{name}.csv" for name in tables] if as_folder else [path]:
        if target.exists() and not force:
            raise InputError(f"{target}: exists already; give another name, or --force")
    if as_folder:
        with naming(path):
            path.mkdir(exist_ok=True)
        for name, rows in tables.items():
            write_csv(path / f"{name}.csv", rows)
    elif check_output(path, INSTANCE_SUFFIXES) == ".xlsx":
        write_workbook(path, {**tables, "help": help_sheet()})
    elif days:
        raise InputError(f"{path}: JSON holds one day; for --days, write .xlsx or a folder")
    else:
        write(example(), path)
    say(f"Wrote {path}. Next: lclrp {'design' if days else 'solve'} {path} --report report.html")


def convert(
    path: common.InstancePath,
    out: InstanceOut,
    *,
    reader: Reader,
) -> None:
    """Write an instance of any format as JSON or as a workbook."""
    common.refuse_overwriting([path], [out])
    write(reader.as_given(path), out)
    say(f"Wrote {out}")


def generate(
    customers: Annotated[int, Option(help="How many.")],
    depots: Annotated[int, Option(help="How many candidate sites.")],
    out: InstanceOut,
    seed: common.Seed = 0,
    limits: Annotated[
        bool, Option("--limits", help="Add windows, service times, depot hours and shifts.")
    ] = False,
) -> None:
    """Write a random instance with pickups, three vehicle types and depot capacities."""
    write(generator.generate(customers, depots, seed, limits=limits), out)
    say(f"Wrote {out}")


def export(
    path: common.InstancePath,
    out: Annotated[Path, Option(help="The model to write: .lp or .mps.")],
    per_vehicle: common.PerVehicle = False,
    *,
    reader: RuledReader,
) -> None:
    """Write the three-index model for another solver."""
    from lclrp_mip.three_index.export import write_model

    check_output(out, (".lp", ".mps"))
    instance = reader.instance(path)
    write_model(build_model(instance, per_vehicle=per_vehicle), out)
    say(f"Wrote {out}")
