"""The multi-depot format of Cordeau, Gendreau and Laporte."""

import warnings
from pathlib import Path

from lclrp_instances.errors import InputError, InputWarning
from lclrp_instances.formats.durations import longest_drive
from lclrp_instances.formats.numbers import Line
from lclrp_instances.instance import Instance

_MULTI_DEPOT = 2
_KINDS = (
    "one depot",
    "periodic routing",
    "several depots",
    "site restrictions",
    "time windows",
    "periodic routing with time windows",
    "several depots with time windows",
    "site restrictions with time windows",
)


def is_cordeau(lines: list[Line]) -> bool:
    """A kind and three counts, and then a duration and a capacity."""
    shape = [len(line.values) for line in lines[:2]]
    return shape == [4, 2] and lines[0].values[0] in range(len(_KINDS))


def parse_cordeau(path: Path, lines: list[Line]) -> Instance:
    head = lines[0]
    if (kind := head.whole(0, "kind")) != _MULTI_DEPOT:
        raise InputError(
            f"line {head.number}: this seems to be Cordeau's format of kind {kind}"
            f" ({_KINDS[kind]}); of his kinds, lclrp reads only {_MULTI_DEPOT} (several depots)"
        )
    vehicles = head.whole(1, "vehicle count")
    customers, depots = head.whole(2, "customer count"), head.whole(3, "depot count")
    if not vehicles or not depots:
        raise InputError(f"line {head.number}: at least one vehicle and one depot are needed")
    if len(lines) != (needed := 1 + customers + 2 * depots):
        raise InputError(f"line {head.number} calls for {needed} lines, not {len(lines)}")
    duration, capacity = _limits(lines[1 : 1 + depots])
    sites = _in_order(lines[1 + depots :])
    stops = [line.first("number", "x", "y", "service time", "demand") for line in sites[:customers]]
    bases = [line.first("number", "x", "y") for line in sites[customers:]]
    for line in sites[customers:]:
        if any(line.values[3:5]):
            raise InputError(f"line {line.number}: a depot should have no service time or demand")
    service = sum(abs(stop[3]) for stop in stops)
    instance = Instance.parse(
        {
            "name": path.stem,
            "customers": [
                {"id": f"c{number}", "x": x, "y": y, "delivery": demand}
                for number, (_, x, y, _, demand) in enumerate(stops, start=1)
            ],
            "depots": [
                {"id": f"d{number}", "x": x, "y": y, "capacity": vehicles * capacity}
                for number, (_, x, y) in enumerate(bases, start=1)
            ],
            "vehicle_types": [
                {
                    "id": "vehicle",
                    "capacity": capacity,
                    "distance_cost": 1,
                    "available": vehicles * depots,
                    "max_distance": duration or None,
                }
            ],
        }
    )
    if service and duration and service + longest_drive(instance) > duration:
        raise InputError(
            f"line {lines[1].number}: {duration:g} limits driving plus service time here, and"
            " route durations are not modelled"
        )
    if depots > 1 and vehicles < customers:
        warnings.warn(
            f"{path}: the limit of {vehicles} routes at each depot is not enforced, so a plan"
            f" may break it; all depots together have {vehicles * depots} vehicles, and each sends"
            f" out at most {vehicles * capacity:g} of goods",
            InputWarning,
            stacklevel=2,
        )
    return instance


def routes_per_depot(instance: Instance) -> int:
    """The limit in the file that `parse_cordeau` made this instance from."""
    return (instance.vehicle_types[0].available or 0) // len(instance.depots)


def _limits(lines: list[Line]) -> list[float]:
    limits = lines[0].first("longest duration", "vehicle capacity")
    for line in lines:
        if len(line.values) != len(limits):
            raise InputError(f"line {line.number}: expected a longest duration and a capacity")
        if line.values != limits:
            raise InputError(
                f"line {line.number}: vehicles that differ from depot to depot are not modelled"
            )
    return limits


def _in_order(lines: list[Line]) -> list[Line]:
    """By their numbers, since only those tell depots from customers."""
    ordered = sorted(lines, key=lambda line: line.values[0])
    for expected, line in enumerate(ordered, start=1):
        if line.values[0] != expected:
            raise InputError(
                f"line {line.number}: expected site number {expected}, not {line.values[0]:g}"
            )
    return ordered
