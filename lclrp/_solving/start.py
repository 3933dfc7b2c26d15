"""Fitting a start plan, such as yesterday's, to the instance as it is now."""

from typing import NamedTuple

import numpy as np

from lclrp._checking.verify import verify
from lclrp_instances.arrays import Arrays, Tour
from lclrp_instances.errors import InvalidPlanError
from lclrp_instances.instance import positions
from lclrp_instances.plan import Plan, bare

_MOST_NAMES = 20


class Start(NamedTuple):
    """The tours may lack customers or break limits. `changes` is empty only for a valid plan."""

    tours: list[Tour]
    changes: tuple[str, ...]


def fitted_start(arrays: Arrays, plan: Plan) -> Start:
    """This deals with names that are gone. The search adds customers and mends limits."""
    instance = arrays.instance
    if verify(instance, bare(plan)).valid:
        return Start(arrays.tours(plan.routes), ())
    waiting, depots, types = (dict(ids) for ids in positions(instance))
    named, known = [name for route in plan.routes for name in route.customers], set(waiting)
    if named and known and known.isdisjoint(named):
        raise InvalidPlanError(
            "the start plan seems to be for another instance: none of its customers, such as"
            f" '{named[0]}', is in this one"
        )
    tours, numbers, changes, repeated = [], [], [], []
    for number, route in enumerate(plan.routes, start=1):
        stops = []
        for name in route.customers:
            if name in waiting:
                stops.append(waiting.pop(name))
            elif name in known:
                repeated.append(name)
        if not stops:
            changes.append(f"route {number} is left out, as it has no customer to serve")
            continue
        depot, vehicle = depots.get(route.depot), types.get(route.vehicle_type)
        if depot is None or not arrays.usable[depot]:
            why = "is not in the instance" if depot is None else "cannot be used"
            depot = _nearest_depot(arrays, stops[0])
            new = instance.depots[depot].id
            changes.append(f"route {number} moves to depot '{new}', as '{route.depot}' {why}")
        if vehicle is None:
            vehicle = int((arrays.capacity * (arrays.available > 0)).argmax())
            changes.append(
                f"route {number} gets another vehicle, as '{route.vehicle_type}' is gone"
            )
        tours.append(Tour(depot, vehicle, tuple(stops)))
        numbers.append(number)
    gone = [name for name in dict.fromkeys(named) if name not in known]
    groups = {
        "left out, as they are not in the instance": gone,
        "added": list(waiting),
        "kept on their first visit only": list(dict.fromkeys(repeated)),
    }
    changes += [f"customers {what}: {_some_of(names)}" for what, names in groups.items() if names]
    return Start(tours, (*changes, *_broken_limits(arrays, tours, numbers)))


def _some_of(names: list[str]) -> str:
    shown = ", ".join(f"'{name}'" for name in names[:_MOST_NAMES])
    return f"{shown} and {len(names) - _MOST_NAMES} more" if names[_MOST_NAMES:] else shown


def _nearest_depot(arrays: Arrays, customer: int) -> int:
    usable = np.flatnonzero(arrays.usable)
    return int(usable[arrays.distances(arrays.customers + usable, np.array([customer])).argmin()])


def _broken_limits(arrays: Arrays, tours: list[Tour], numbers: list[int]) -> list[str]:
    """The first fault of each route, depot or type. Routes keep the numbers that the user knows."""
    renamed = {f"route {i}": f"route {number}" for i, number in enumerate(numbers, start=1)}
    renamed |= {"depots": "the choice of depots", "the plan": "its CO2"}
    faults: dict[str, str] = {}
    for violation in verify(arrays.instance, arrays.plan(tours)).violations:
        if not violation.subject.startswith("customer"):
            faults.setdefault(violation.subject, violation.message)
    return [
        f"{renamed.get(subject, subject)} is mended: {message}"
        for subject, message in faults.items()
    ]
