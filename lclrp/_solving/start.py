"""Fitting a start plan, such as yesterday's, to the instance as it is now."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from lclrp._checking.verify import verify
from lclrp_instances.arrays import Arrays, Tour
from lclrp_instances.errors import InvalidPlanError
from lclrp_instances.instance import positions
from lclrp_instances.plan import Plan, Route, bare, journeys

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
    tours, changes, repeated = [], [], []
    for positions_of_trips in journeys(plan.routes):
        trips = {}
        for position in positions_of_trips:
            names = plan.routes[position].customers
            repeated += [name for name in names if name in known and name not in waiting]
            repeated += [
                name for name, count in Counter(names).items() if count > 1 and name in waiting
            ]
            if stops := [waiting.pop(name) for name in dict.fromkeys(names) if name in waiting]:
                trips[position + 1] = stops
            else:
                changes.append(f"route {position + 1} is left out, as it has no customer to serve")
        if not trips:
            continue
        number, stops = next(iter(trips.items()))
        route = plan.routes[number - 1]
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
        changes += [
            f"route {other} takes the depot and vehicle type of route {number}, its first trip"
            for other in trips
            if _base(plan.routes[other - 1]) != _base(route)
        ]
        tours.append((Tour(depot, vehicle, ()).with_trips(trips.values()), [*trips]))
    left = set(plan.by_carrier or ())
    priced = {customer.id for customer in instance.customers if customer.carrier_cost is not None}
    gone = [name for name in dict.fromkeys([*named, *sorted(left)]) if name not in known]
    groups = {
        "left out, as they are not in the instance": gone,
        "added": [name for name in waiting if name not in left & priced],
        "not left to a carrier, as they are on a route": sorted(left & known - waiting.keys()),
        "kept on their first visit only": list(dict.fromkeys(repeated)),
    }
    changes += [f"customers {what}: {_some_of(names)}" for what, names in groups.items() if names]
    if len(left) < len(plan.by_carrier or ()):
        changes.append("each customer is left to a carrier only once")
    # In the order in which the tours become routes again.
    numbers = [number for _, own in sorted(tours) for number in own]
    kept = [tour for tour, _ in tours]
    return Start(kept, (*changes, *_broken_limits(arrays, kept, numbers)))


def _base(route: Route) -> tuple[str, str]:
    return route.depot, route.vehicle_type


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
