"""Barreto's format: a file of customers and a file of depots, and no vehicle capacity."""

import re
from pathlib import Path

from lclrp_instances.errors import InputError
from lclrp_instances.files import naming, read_text
from lclrp_instances.formats.numbers import Line, numeric_lines
from lclrp_instances.recipes import Published, PublishedCustomer, PublishedDepot

# Gaskell's 32x5 is also published with 11000; Or's demands are in thousands here.
_PUBLISHED_CAPACITY = {
    "Ch69Cli50x5": 160,
    "Ch69Cli75x10": 140,
    "Ch69Cli100x10": 200,
    "Daskin95Cli88x8": 9_000_000,
    "Daskin95Cli150x10": 8_000_000,
    "Gaskell67Cli21x5": 6000,
    "Gaskell67Cli22x5": 4500,
    "Gaskell67Cli29x5": 4500,
    "Gaskell67Cli32x5": 8000,
    "Gaskell67Cli36x5": 250,
    "Min92Cli27x5": 2500,
    "Min92Cli134x8": 850,
    "Or76Cli117x14": 150,
    "Perl83Cli12x2": 140,
    "Perl83Cli55x15": 120,
    "Perl83Cli85x7": 160,
}


def parse_barreto(path: Path, lines: list[Line], vehicle_capacity: float | None) -> Published:
    customers = [PublishedCustomer(*line.first("number", "x", "y", "demand")[1:]) for line in lines]
    _check_count(path, r"Cli(\d+)x", len(customers), "customers")
    depot_file = _depot_file(path)
    with naming(depot_file):
        depots = [
            PublishedDepot(*line.first("number", "x", "y", "capacity", "fixed cost")[1:])
            for line in numeric_lines(read_text(depot_file))
        ]
        _check_count(depot_file, r"Dep\d+x(\d+)", len(depots), "depots")
    if vehicle_capacity is None:
        vehicle_capacity = _PUBLISHED_CAPACITY.get(path.stem)
    if vehicle_capacity is None:
        raise InputError("Barreto's files hold no vehicle capacity; give --vehicle-capacity")
    return Published(path.stem, customers, depots, vehicle_capacity, vehicle_cost=0.0)


def _check_count(path: Path, pattern: str, found: int, what: str) -> None:
    """The name is the format's only statement of size, so only it can expose a cut file."""
    stated = re.search(pattern, path.name)
    if stated and int(stated[1]) != found:
        raise InputError(f"the name promises {stated[1]} {what}, but the file has {found}")


def _depot_file(path: Path) -> Path:
    if "Cli" not in path.name:
        raise InputError("looks like Barreto's customer file, but its name has no 'Cli'")
    name = "Dep".join(path.name.rsplit("Cli", 1))
    places = [path.with_name(name), path.resolve().parent.parent / "depots-files" / name]
    for place in places:
        if place.is_file():
            return place
    raise InputError(f"its depot file is missing; looked for {places[0]} and {places[1]}")
