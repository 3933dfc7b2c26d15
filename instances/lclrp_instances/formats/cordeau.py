"""The multi-depot format of Cordeau, Gendreau and Laporte."""

from pathlib import Path

from lclrp_instances.errors import InputError
from lclrp_instances.formats.fleets import Vehicle, based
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
    limits = [_limits(line) for line in lines[1 : 1 + depots]]
    sites = _in_order(lines[1 + depots :])
    stops = [line.first("number", "x", "y", "service time", "demand") for line in sites[:customers]]
    bases = [line.first("number", "x", "y") for line in sites[customers:]]
    for line in sites[customers:]:
        if any(line.values[3:5]):
            raise InputError(f"line {line.number}: a depot should have no service time or demand")
    served = any(stop[3] for stop in stops)
    # With no service, a duration is a length, and that limit is cheaper to keep.
    kinds = [
        Vehicle(capacity, max_duration=longest or None)
        if served
        else Vehicle(capacity, max_distance=longest or None)
        for longest, capacity in limits
    ]
    names = [f"d{number}" for number in range(1, depots + 1)]
    fleet = based([(kind, name, vehicles) for kind, name in zip(kinds, names, strict=True)], names)
    return Instance.parse(
        {
            "name": path.stem,
            "customers": [
                {"id": f"c{number}", "x": x, "y": y, "delivery": demand, "service_time": service}
                for number, (_, x, y, service, demand) in enumerate(stops, start=1)
            ],
            "depots": [
                {"id": name, "x": x, "y": y, **fleet.at_depots[name]}
                for name, (_, x, y) in zip(names, bases, strict=True)
            ],
            "vehicle_types": fleet.rows(),
            "distance": {"speed": 1} if served else {},
        }
    )


def _limits(line: Line) -> list[float]:
    if len(line.values) != 2:
        raise InputError(f"line {line.number}: expected a longest duration and a capacity")
    return line.values


def _in_order(lines: list[Line]) -> list[Line]:
    """By their numbers, since only those tell depots from customers."""
    ordered = sorted(lines, key=lambda line: line.values[0])
    for expected, line in enumerate(ordered, start=1):
        if line.values[0] != expected:
            raise InputError(
                f"line {line.number}: expected site number {expected}, not {line.values[0]:g}"
            )
    return ordered
