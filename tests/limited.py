"""Tiny instances that mix windows, shifts, volume, site rules, handling and electric vehicles."""

import random
from collections import Counter

import lclrp
from tiny import plan_of, random_instance, small_network


def limited_instance(seed, customers=None):
    """Each seed takes its own subset of the limits. About one in ten has no feasible plan.

    The limits are drawn around a hidden plan, often exactly on it. So they leave something
    feasible, and bind on most other plans.
    """
    draw = random.Random(f"limited {seed}")
    base = random_instance(seed, customers)
    data = base.model_dump()
    share = draw.choice([0.3, 0.55, 0.55, 0.9])
    limits = [limit for limit in _LIMITS if draw.random() < share] or [draw.choice(_LIMITS)]
    if {_windows, _hours, _shifts, _wages} & set(limits):
        _travel(data, draw)
    hidden = _hidden_plan(base, draw)
    for limit in limits:
        limit(data, draw, hidden)
    return lclrp.Instance.parse(data | {"name": f"limited-{seed}"})


def changed(instance, distance=None, objective=None, **rows):
    """A copy with some fields changed. Rows are named by their ids."""
    data = instance.model_dump()
    data["distance"] |= distance or {}
    data["objective"] |= objective or {}
    for row in (*data["customers"], *data["depots"], *data["vehicle_types"]):
        row |= rows.pop(row["id"], {})
    assert not rows
    return lclrp.Instance.parse(data)


def working_day():
    """An electric van leaves at 08:30, serves a from 09:00, and waits at b from 09:39 to 10:00."""
    return changed(
        small_network(),
        distance={"speed": 10},
        objective={"electricity_price": 0.5, "co2_per_kwh": 0.25},
        a={"earliest": 8, "latest": 9, "service_time": 0.25},
        b={"earliest": 10, "service_time": 0.5},
        west={"earliest": 6},
        van={"energy": "electricity", "max_duration": 8},
    )


def _hidden_plan(base, draw):
    """Of some random plans, the one that breaks the fewest of the instance's other limits."""
    names = [customer.id for customer in base.customers]
    plans = []
    for _ in range(40):
        left, routes = draw.sample(names, len(names)), []
        while left:
            size = draw.randint(1, 4)
            depot, vehicle = draw.choice(base.depots), draw.choice(base.vehicle_types)
            routes.append(" ".join([depot.id, vehicle.id, *left[:size]]))
            left = left[size:]
        plans.append((len(lclrp.verify(base, plan_of(*routes)).violations), plan_of(*routes)))
        if not plans[-1][0]:
            break
    return min(plans, key=lambda pair: pair[0])[1]


def _driven(data, hidden):
    return lclrp.verify(lclrp.Instance.parse(data), hidden).routes


def _slack(draw):
    """Often none, for an exact fit, and now and then less than none."""
    return -3 if draw.random() < 0.01 else draw.choice([0, 0, 2.5, 10, 40])


def _travel(data, draw):
    distance = data["distance"]
    if distance["metric"] == "matrix" and draw.random() < 0.75:
        # These have nothing to do with the distances, and break the triangle inequality.
        distance["durations"] = [
            [
                None if length is None else draw.choice([0, 2, *draw.sample(range(40), 4), 7.25])
                for length in row
            ]
            for row in distance["values"]
        ]
    else:
        distance["speed"] = draw.choice([1, 1, 0.7, 2])
    if draw.random() < 0.7:
        for customer in data["customers"]:
            customer["service_time"] = draw.choice([0, 0, 1.5, 5, 12])


def _windows(data, draw, hidden):
    if draw.random() < 0.7:
        for customer in data["customers"]:
            customer["earliest"] = draw.choice([0, draw.randint(0, 60), draw.randint(0, 200)])
    # Gaps between appointments force a vehicle to wait.
    starts, gaps = {}, draw.choice([[0], [0, 6, 25], [6, 25]])
    for route in _driven(data, hidden):
        delay = 0
        for stop in route.stops:
            delay += draw.choice(gaps)
            starts[stop.customer] = stop.start + delay
    for customer in data["customers"]:
        start = starts[customer["id"]]
        if draw.random() < 0.75:
            customer["latest"] = max(0, start + _slack(draw))
            opens = draw.choice([customer["earliest"], start, start - 5])
            customer["earliest"] = max(0, min(opens, customer["latest"]))


def _hours(data, draw, hidden):
    routes = _driven(data, hidden)
    for depot in data["depots"]:
        own = [route for route in routes if route.depot == depot["id"]]
        first = min((route.departure for route in own), default=draw.randint(0, 40))
        last = max((route.return_time for route in own), default=first + draw.randint(20, 200))
        depot["earliest"] = draw.choice([0, first, first / 2])
        if draw.random() < 0.75:
            depot["latest"] = max(depot["earliest"], last + _slack(draw))


def _shifts(data, draw, hidden):
    routes = _driven(data, hidden)
    for vehicle in data["vehicle_types"]:
        own = [route.duration for route in routes if route.vehicle_type == vehicle["id"]]
        if draw.random() < 0.85:
            vehicle["max_duration"] = max(0, max(own, default=draw.randint(20, 90)) + _slack(draw))


def _wages(data, draw, hidden):
    for vehicle in data["vehicle_types"]:
        vehicle["time_cost"] = draw.choice([0, 0.4, 1, 3])


def _volumes(data, draw, hidden):
    unit = draw.choice([1, 1, 0.1])
    for customer in data["customers"]:
        customer["delivery_volume"] = unit * draw.randint(0, 6)
        customer["pickup_volume"] = unit * draw.choice([0, draw.randint(0, 6)])
    routes = _driven(data, hidden)
    for vehicle in data["vehicle_types"]:
        own = [leg.volume for r in routes if r.vehicle_type == vehicle["id"] for leg in r.legs]
        if draw.random() < 0.85:
            vehicle["volume"] = max(own, default=unit * 5) + unit * draw.choice([0, 0, 1])


def _site_rules(data, draw, hidden):
    names = [vehicle["id"] for vehicle in data["vehicle_types"]]
    for site in (*data["customers"], *data["depots"]):
        needed = {r.vehicle_type for r in hidden.routes if site["id"] in (r.depot, *r.customers)}
        if draw.random() < 0.6:
            site["vehicle_types"] = [n for n in names if n in needed or draw.random() < 0.25]


def _depot_fleets(data, draw, hidden):
    used = Counter(route.depot for route in hidden.routes)
    for depot in data["depots"]:
        if draw.random() < 0.8:
            depot["available"] = used[depot["id"]] or draw.choice([0, 1, 1])


def _handling(data, draw, hidden):
    largest = max(max(c["delivery"], c["pickup"]) for c in data["customers"]) or 1
    for depot in data["depots"]:
        depot["handling_cost"] = draw.choice([0, 5, 30]) / largest
        depot["handling_co2"] = draw.choice([0, 40]) / largest


def _electricity(data, draw, hidden):
    fleet = data["vehicle_types"]
    for vehicle in draw.sample(fleet, draw.randint(1, max(1, len(fleet) - 1))):
        vehicle["energy"] = "electricity"
    data["objective"]["electricity_price"] = draw.choice([0, 0.8, 3])
    data["objective"]["co2_per_kwh"] = draw.choice([0, 0.4])


# In this order, each is drawn around the times that the ones before it leave.
_LIMITS = (
    _windows,
    _hours,
    _shifts,
    _wages,
    _volumes,
    _site_rules,
    _depot_fleets,
    _handling,
    _electricity,
)
