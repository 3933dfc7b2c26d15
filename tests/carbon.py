"""Tiny instances in which cost and CO2 conflict, with fuel by speed, own fuels and caps on CO2."""

import random

import lclrp
from extreme import LARGEST
from lclrp_verify.roads import Roads
from limited import limited_instance
from oracle import efficient_pairs
from ruled import ruled_instance
from tiny import random_instance

CAPS = ("between", "at", "just below", "between", "slack", "at", "zero", "between", "unreachable")


def carbon_instance(seed, customers=None):
    """Another tiny instance with new rates, and no cap. About one in eight has no plan."""
    draw = random.Random(f"carbon {seed}")
    kind = draw.choice([random_instance, limited_instance, ruled_instance])
    data = kind(seed, customers or draw.randint(2, 5)).model_dump()
    add_conflict(data, draw)
    return lclrp.Instance.parse(data | {"name": f"carbon-{seed}"})


def capped_instance(seed, customers=None):
    """`carbon_instance` with a cap. The seeds take the kinds of `CAPS` in turn."""
    instance = carbon_instance(seed, customers)
    levels = [co2 for _, co2 in efficient_pairs(instance)]
    return capped(instance, cap_among(levels, seed))


def capped(instance, max_co2):
    return instance.replace(rules=instance.rules.replace(max_co2=min(max_co2, LARGEST)))


def cap_among(levels, seed):
    """For the falling kg of CO2 of the efficient plans."""
    draw, levels = random.Random(f"cap {seed}"), levels or [100.0]
    at = draw.randrange(max(1, len(levels) - 1))
    above, below = levels[at], levels[min(at + 1, len(levels) - 1)]
    return {
        "between": (above + below) / 2,
        # The verifier's tolerance lets a plan through that is over by 1e-9 of the cap.
        "at": below * draw.choice([1, 1, 1 - 5e-10]),
        "just below": above * (1 - draw.choice([3e-9, 1e-7, 1e-5])),
        "slack": levels[0] * draw.choice([1, 1.5, 1e6]),
        "zero": 0.0,
        "unreachable": levels[-1] * draw.choice([0.5, 0.99, 1 - 3e-9]),
    }[CAPS[seed % len(CAPS)]]


def add_conflict(data, draw):
    """Changes the rates and prices in an instance's fields, and may add a vehicle type."""
    prices = data["objective"]
    if draw.random() < 0.8:
        prices |= {"depot_weight": 1, "vehicle_weight": 1, "distance_weight": 1}
        prices["fuel_price"] = draw.choice([0, 0.1, 1])
    prices["carbon_price"] = draw.choice([0, 0, 0, 0.05])
    for vehicle in data["vehicle_types"]:
        # With a rate that rises steeply with the load, the shortest order is not the cleanest.
        vehicle["fuel_full"] = vehicle["fuel_empty"] * draw.choice([1, 3, 8])
    for feature, share in ((_clean_type, 0.8), (_by_speed, 0.65), (_depots, 0.6), (_no_co2, 0.06)):
        if draw.random() < share:
            feature(data, draw)


def _clean_type(data, draw):
    """Dear to hire or to fuel. Now and then the other types have fuels of their own too."""
    others = [*data["vehicle_types"]]
    clean = draw.choice(others)
    if len(others) < 3:
        for site in (*data["customers"], *data["depots"]):
            if clean["id"] in (site["vehicle_types"] or ()):
                site["vehicle_types"] = [*site["vehicle_types"], "clean"]
        clean = clean | {"id": "clean"}
        data["vehicle_types"] = [*others, clean]
    else:
        others.remove(clean)
    clean["fixed_cost"] += draw.choice([0, 20, 70])
    clean["fuel_price"] = draw.choice([None, 1.5, 4])
    clean["co2_per_litre"] = draw.choice([0.3, 0.3, 0.9, 0])
    for vehicle in others:
        vehicle["fuel_price"] = draw.choice([None, None, 0, 0.4])
        vehicle["co2_per_litre"] = draw.choice([None, None, 3.2])


def _by_speed(data, draw):
    distance = data["distance"]
    if distance["speed"] is None and distance["durations"] is None:
        if draw.random() < 0.25:
            distance["speed"] = draw.choice([0.7, 1, 2])
        else:
            _durations(data, draw)
        for vehicle in data["vehicle_types"]:
            vehicle["time_cost"] = draw.choice([0, 0, 0.4, 3])
    for vehicle in data["vehicle_types"]:
        vehicle["engine_fuel"] = draw.choice([0, 0.1, 0.6])
        vehicle["drag_fuel"] = draw.choice([0, 0.02, 0.2])


def _durations(data, draw):
    """Slow streets and fast roads, and a few that take no time."""
    distance = data["distance"]
    if distance["metric"] != "matrix":
        instance = lclrp.Instance.parse(data)
        length, sites = Roads(instance).length, instance.sites
        values = [[length(a, b) for b in sites] for a in sites]
        distance = {"metric": "matrix", "ids": [site.id for site in sites], "values": values}
    paces = [0, 0.3, 0.3, 0.5, 0.5, 1, 1, 1, 2, 2, 4]
    durations = [[d and d * draw.choice(paces) for d in row] for row in distance["values"]]
    data["distance"] = distance | {"speed": None, "durations": durations}


def _depots(data, draw):
    """The cheaper a depot, the more it tends to emit."""
    goods = sum(c["delivery"] + c["pickup"] for c in data["customers"]) or 1
    for depot in data["depots"]:
        dirty = draw.random() < 0.5
        depot["co2"] = draw.choice([30, 120] if dirty else [0, 10])
        depot["fixed_cost"] += 0 if dirty else draw.choice([0, 25, 80])
        depot["handling_co2"] = draw.choice([0, 20, 150]) / goods


def _no_co2(data, draw):
    """One type and most depots emit nothing, so that a cap of 0 can be met."""
    draw.choice(data["vehicle_types"])["co2_per_litre"] = 0
    for depot in data["depots"][draw.randint(0, 1) :]:
        depot |= {"co2": 0, "handling_co2": 0, "trunk_co2": 0}
