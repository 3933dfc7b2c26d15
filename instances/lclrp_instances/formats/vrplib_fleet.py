"""The vehicles of a VRPLIB file."""

from collections.abc import Sequence

from lclrp_instances.errors import InputError
from lclrp_instances.formats.fleets import Fleet, Vehicle, based, roaming
from lclrp_instances.formats.numbers import finite
from lclrp_instances.formats.vrplib_keywords import has_mixed_fleet
from lclrp_instances.formats.vrplib_sections import VrplibFile

_FIXED, _RATE = "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"
_SHIFT, _ALLOWED, _HOME = "VEHICLES_MAX_DURATION", "VEHICLES_ALLOWED_CLIENTS", "VEHICLES_DEPOT"


def costs_in_hundredths(file: VrplibFile) -> bool:
    """The public mixed fleets have rates near 1, which their files hold as whole hundredths."""
    if not has_mixed_fleet(file) or _RATE not in file.sections:
        return False
    rates = file.table(_RATE, file.count("VEHICLES"), 1)[:, 0].tolist()
    return all(rate.is_integer() for rate in rates) and max(rates, default=0) >= 10


def read_fleet(
    file: VrplibFile, ids: Sequence[str], depots: set[int], scale: float, with_service: bool
) -> Fleet:
    """`ids` names the nodes, and the instance's distances are `scale` times the file's.

    With service times, DISTANCE limits a route's duration, as it does in LKH-3 and the CMT set.
    """
    length, time = (
        (0, file.number("DISTANCE", 0)) if with_service else (file.number("DISTANCE", 0), 0)
    )
    limit = _least(length * scale, file.number("VEHICLES_MAX_DISTANCE", 0) * scale)
    listed = {"CAPACITY", _FIXED, _RATE, _SHIFT, _ALLOWED, _HOME} & set(file.sections)
    count = file.count("VEHICLES") if listed else 1
    unit = 100 if costs_in_hundredths(file) else 1

    def column(key: str, default: float | None) -> list[float]:
        if key not in listed:
            return [file.number(key, default)] * count
        if key != "CAPACITY" and key in file.specs:
            raise InputError(f"{key} is given both as one value and as a section")
        values: list[float] = file.table(key, count, 1)[:, 0].tolist()
        return values

    # Tables come first, since they show a false count before it is used to fill a column.
    for key in sorted(listed - {_ALLOWED}):
        file.table(key, count, 1)
    allowed = _allowed(file, count, ids)
    columns = column("CAPACITY", None), column(_FIXED, 0), column(_RATE, 1), column(_SHIFT, 0)
    vehicles = [
        Vehicle(capacity, fixed / unit, rate / unit / scale, limit, _least(shift, time), customers)
        for capacity, fixed, rate, shift, customers in zip(*columns, allowed, strict=True)
    ]
    if not listed:
        return Fleet([("vehicle", vehicles[0], file.count("VEHICLES", 0) or None)], {})
    if _HOME not in listed:
        return roaming(vehicles)
    homes = column(_HOME, None)
    for number, node in enumerate(homes, start=1):
        if node - 1 not in depots:
            raise InputError(f"{_HOME}_SECTION: node {node:g} of vehicle {number} is no depot")
    groups = [(v, ids[int(node) - 1], 1) for v, node in zip(vehicles, homes, strict=True)]
    return based(groups, [ids[node] for node in depots])


def _least(*limits: float) -> float | None:
    """A limit of 0 is none."""
    return min(filter(None, limits), default=None)


def _allowed(file: VrplibFile, count: int, ids: Sequence[str]) -> list[frozenset[str] | None]:
    if _ALLOWED not in file.sections:
        return [None] * count
    rows: dict[float, frozenset[str]] = {}
    for line, text in file.sections[_ALLOWED]:
        vehicle, *nodes = (finite(word, line) for word in text.split())
        if vehicle in rows or not (vehicle.is_integer() and 1 <= vehicle <= count):
            raise InputError(f"line {line}: expected each vehicle from 1 to {count} once")
        for node in nodes:
            if not (node.is_integer() and 1 <= node <= len(ids)):
                raise InputError(f"line {line}: there is no node {node:g}")
        rows[vehicle] = frozenset(ids[int(node) - 1] for node in nodes)
    if len(rows) != count:
        raise InputError(f"{_ALLOWED}_SECTION has {len(rows)} rows, but {count} are declared")
    return [rows[vehicle] for vehicle in sorted(rows)]
