"""From vehicles that a file lists one by one, to types and to rules at the depots."""

import itertools
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple


class Vehicle(NamedTuple):
    """`customers` has the ids of those that it may call at, or is None for all."""

    capacity: float
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    max_distance: float | None = None
    max_duration: float | None = None
    customers: frozenset[str] | None = None


class Fleet(NamedTuple):
    """Each type's id, vehicle and number, and the fields that this gives each depot."""

    types: list[tuple[str, Vehicle, int | None]]
    at_depots: dict[str, dict[str, Any]]

    def rows(self) -> list[dict[str, Any]]:
        fields = [field for field in Vehicle._fields if field != "customers"]
        return [
            {"id": name, "available": count} | {field: getattr(vehicle, field) for field in fields}
            for name, vehicle, count in self.types
        ]

    def at_customer(self, customer: str) -> dict[str, Any]:
        names = [
            name for name, v, _ in self.types if v.customers is None or customer in v.customers
        ]
        return {"vehicle_types": names} if len(names) < len(self.types) else {}


def roaming(vehicles: Sequence[Vehicle]) -> Fleet:
    """One type for each run of equal vehicles, so that vehicle k of a .sol file can be found."""
    runs = enumerate(itertools.groupby(vehicles), start=1)
    return Fleet([(f"type{n}", vehicle, len(list(run))) for n, (vehicle, run) in runs], {})


def based(groups: Sequence[tuple[Vehicle, str, int]], depots: Sequence[str]) -> Fleet:
    """From each group's vehicle, depot and number, with as few types as keep those apart."""
    numbers = Counter[tuple[Vehicle, str]]()
    for vehicle, depot, count in groups:
        numbers[vehicle, depot] += count
    kinds = Counter(depot for _, depot in numbers)
    # Where a depot has one kind of vehicle, its own limit counts them, and the type can be shared.
    # Where it has several, each needs a count, and so a type, of its own.
    keys = {(v, depot): (v, depot if kinds[depot] > 1 else None) for v, depot in numbers}
    names = {key: f"type{n}" for n, key in enumerate(dict.fromkeys(keys.values()), start=1)}
    if len(names) == 1:
        names = dict.fromkeys(names, "vehicle")
    at_depots = {}
    for depot in depots:
        own = [group for group in numbers if group[1] == depot]
        allowed = [names[keys[group]] for group in own] if len(names) > 1 else None
        at_depots[depot] = {"available": sum(numbers[g] for g in own), "vehicle_types": allowed}
    types = [(name, v, numbers[v, home] if home else None) for (v, home), name in names.items()]
    return Fleet(types, at_depots)
