"""Seeded instances with the shapes and the numbers that have broken solvers."""

import math

import numpy as np

import lclrp
from soak.depot_rules import add_depot_rules
from soak.emissions import add_emissions
from soak.journeys import add_journeys
from soak.limits import add_limits


def soak_instance(random, customers):
    depots = int(random.choice([1, 1, 2, 3, 5, 8] if customers > 7 else [1, 2, 3]))
    goods_unit, length_unit, money_unit = (_unit(random) for _ in range(3))
    points = _points(random, customers + depots)
    delivery, pickup = goods_unit * _goods(random, customers)
    largest = max(delivery.max(), pickup.max()) or goods_unit
    total = max(delivery.sum(), pickup.sum(), largest)
    ids = [f"c{i}" for i in range(customers)] + [f"d{g}" for g in range(depots)]
    places, distance = _distances(random, points, ids, length_unit)
    sites = [{"id": name, **place} for name, place in zip(ids, places, strict=True)]
    data = {
        "customers": [
            site | {"delivery": amounts[0], "pickup": amounts[1]}
            for site, *amounts in zip(sites, delivery.tolist(), pickup.tolist(), strict=False)
        ],
        "depots": [
            site | _depot(random, largest, total, depots, money_unit) for site in sites[customers:]
        ],
        "vehicle_types": _fleet(random, customers, largest, total, length_unit, money_unit),
        "distance": distance,
        "objective": {"fuel_price": 1.5, "carbon_price": float(random.choice([0, 0.1]))},
    }
    if random.random() < 0.2:
        _one_huge_number(random, data)
    time_unit = random.random() < 0.5 and add_limits(random, data, length_unit, money_unit)
    for_rules, for_emissions, for_journeys = random.spawn(3)
    if for_rules.random() < 0.35:
        add_depot_rules(for_rules, data, money_unit)
    if for_emissions.random() < 0.45:
        add_emissions(for_emissions, data, length_unit, money_unit)
    if for_journeys.random() < (0.6 if time_unit else 0.2):
        add_journeys(for_journeys, data, money_unit, time_unit)
    return lclrp.Instance.parse(data)


def _unit(random):
    return 1.0 if random.random() < 0.6 else float(10 ** random.uniform(-6, 10))


def _points(random, count):
    """On a square of side 100: spread out or in towns, and sometimes with many at one spot."""
    points = random.uniform(0, 100, (count, 2))
    if random.random() < 0.5:
        towns = random.uniform(10, 90, (1 + count // 25, 2))
        points = random.choice(towns, count) + random.normal(0, 4, (count, 2))
    if random.random() < 0.3:
        points = points[random.integers(0, 1 + count // 2, count)]
    return points.round(random.choice([0, 3]))


def _goods(random, customers):
    sizes = random.lognormal(2, random.choice([0.3, 1.0]), (2, customers))
    sizes = sizes.round(random.choice([0, 1, 6])) * (random.random((2, customers)) > 0.05)
    return sizes * [[[1], [1]], [[1], [0]], [[1], [0]], [[0], [1]]][random.integers(4)]


def _distances(random, points, ids, unit):
    kind = random.choice(["plane", "sphere", "roads", "roads", "one-way", "arbitrary"])
    if kind == "plane" or len(points) > 400:
        rounding = str(random.choice(["none", "none", "up", "down", "nearest"]))
        places = [{"x": x, "y": y} for x, y in points.tolist()]
        return places, {"scale": unit, "rounding": rounding if unit >= 1 else "none"}
    if kind == "sphere":
        places = [{"lon": x / 70, "lat": 50 + y / 111} for x, y in points.tolist()]
        return places, {"metric": "haversine", "detour": unit}
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    detours = random.uniform(1, 1.5, lengths.shape)
    lengths *= np.minimum(detours, detours.T) if kind == "roads" else detours
    if kind == "arbitrary":
        lengths = random.uniform(0, 100, lengths.shape)
    values = (unit * lengths.round(3)).astype(object)
    if random.random() < 0.3:
        values[random.random(lengths.shape) < 0.1] = random.choice([None, None, unit * 1e9])
    return [{}] * len(ids), {"metric": "matrix", "ids": ids, "values": values.tolist()}


def _depot(random, largest, total, depots, money_unit):
    share = random.choice([None, 1.0, 1.02 / depots, 1.3 / depots, 2.5 / depots])
    return {
        "capacity": share and max(largest, share * total),
        "fixed_cost": money_unit * random.choice([0, 30, 300, 3000]) * random.uniform(0.5, 1.5),
        "status": str(random.choice(["candidate"] * 9 + ["open"])),
    }


def _fleet(random, customers, largest, total, length_unit, money_unit):
    """A limited fleet has little room to spare, which drives the penalties to their ceiling."""
    types = int(random.integers(1, 5))
    stops = min(customers, random.choice([3, 8, 8, 20, 60]))
    biggest = max(largest, stops * total / customers)
    capacities = biggest * np.append(1.0, random.uniform(0.1, 0.9, types - 1))
    spare = random.choice([None, 1.0, 1.02, 1.1, 1.5])
    shares = random.dirichlet(np.full(types, 3.0))
    rate, fleet = money_unit / length_unit, []
    for k, capacity in enumerate(capacities.tolist()):
        size, empty = capacity / biggest, rate * random.choice([0, 0.1, 0.3])
        fleet.append(
            {
                "id": f"v{k}",
                "capacity": capacity,
                "fixed_cost": money_unit * random.choice([0, 50, 180, 1e5]) * (0.5 + size),
                "distance_cost": rate * random.choice([0, 1, 2.5, 6.2]) * (0.5 + size),
                "fuel_empty": empty,
                "fuel_full": empty * random.choice([1, 1.5, 3]),
                "available": spare and math.ceil(spare * shares[k] * total / capacity),
                "max_distance": random.choice([None] * 5 + [300 * length_unit]),
            }
        )
    return fleet


def _one_huge_number(random, data):
    """As when "unlimited" or "never" is typed as a row of nines."""
    table, field = [
        ("vehicle_types", "capacity"),
        ("vehicle_types", "max_distance"),
        ("vehicle_types", "fixed_cost"),
        ("depots", "capacity"),
        ("depots", "fixed_cost"),
    ][random.integers(5)]
    data[table][random.integers(len(data[table]))][field] = random.choice([999999999, 1e12])
