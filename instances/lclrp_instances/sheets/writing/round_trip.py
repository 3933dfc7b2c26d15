"""Whether an instance's ids come back from a table, asked before any work is done for it."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from lclrp_instances.errors import InputError, listing
from lclrp_instances.files import naming
from lclrp_instances.instance import Instance, positions
from lclrp_instances.sheets.reading.cells.guards import read_back
from lclrp_instances.sheets.reading.cells.words import absence
from lclrp_instances.sheets.reading.grid import check_rows
from lclrp_instances.sheets.writing.files import check_sheet, stored_text

_KINDS = ("customer", "depot", "vehicle type")


def check_instance_table(path: Path, instance: Instance) -> None:
    """For a workbook that is to hold the instance itself."""
    with naming(path):
        _check_cells(instance)
        sites = len(instance.distance.ids or ())
        check_rows("distances", sites, (sites + 1) ** 2)
        _refuse(
            f"{kind} {name!a:.60} would be read back as {back!a:.60}"
            for kind, ids in zip(_KINDS, positions(instance), strict=True)
            for name in ids
            if (back := read_back(name, in_csv=False)) != name
        )
        _refuse(
            f"site {name!a:.60} would not be read back as it is"
            for name in dict.fromkeys(depot.site for depot in instance.depots if depot.site)
            if read_back(name, in_csv=False) != name or absence(name)
        )


def check_stops_table(path: Path, instance: Instance) -> None:
    """A plan is read with its instance, which gives a tidied id its own spelling again."""
    in_csv = path.suffix.lower() == ".csv"
    with naming(path):
        if not in_csv:
            _check_cells(instance)
        for kind, ids in zip(_KINDS, positions(instance), strict=True):
            _refuse(_lost(kind, ids, in_csv))


def check_vehicle_names(path: Path, names: Iterable[str]) -> None:
    """Two that read the same would become one vehicle."""
    with naming(path):
        _refuse(_lost("vehicle", names, in_csv=path.suffix.lower() == ".csv"))


def check_design_tables(path: Path, days: Sequence[Instance]) -> None:
    """This workbook is not read back, so it only has to hold what it is given."""
    with naming(path):
        check_sheet("all stops", 1 + sum(len(d.customers) + 1 for d in days if d.customers))
        for day in days:
            _check_cells(day)


def _lost(kind: str, ids: Iterable[str], in_csv: bool) -> Iterator[str]:
    owners: dict[str, str] = {}
    for name in ids:
        back = read_back(name, in_csv)
        if in_csv and {"\r", "\0"} & set(name):
            yield f"{kind} {name!r:.60} has a control character that a CSV file does not keep"
        elif not back:
            yield f"{kind} {name!r:.60} would be read back as an empty cell"
        elif (owner := owners.setdefault(back, name)) != name:
            yield f"{kind} {name!a:.60} would be read back like {owner!a:.60}"


def _check_cells(instance: Instance) -> None:
    for text in (
        instance.name,
        instance.note or "",
        *(depot.site or "" for depot in instance.depots),
        *(n for ids in positions(instance) for n in ids),
    ):
        stored_text(text)


def _refuse(faults: Iterable[str]) -> None:
    if found := [*faults]:
        raise InputError(f"{listing(found)}; change the id, or write .json")
