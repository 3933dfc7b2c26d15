"""Fuel by speed, own fuels, depots' CO2 and a cap on CO2 for a soak instance."""

import numpy as np

import lclrp
from carbon import capped
from extreme import LARGEST


def add_emissions(random, data, length_unit, money_unit):
    """Each is added or not by itself. None changes which plans are feasible."""
    if random.random() < 0.6:
        _add_fuel_by_speed(random, data, length_unit, money_unit)
    if random.random() < 0.5:
        for vehicle in data["vehicle_types"]:
            vehicle["fuel_price"] = random.choice([None, 0.0, 1.1, 4.0])
            vehicle["co2_per_litre"] = random.choice([None, 0.0, 0.3, 3.2])
    if random.random() < 0.6:
        for depot in data["depots"]:
            depot["co2"] = money_unit * random.choice([0, 20, 400]) * random.uniform(0.5, 1.5)


def with_cap(random, instance, plan):
    """With a cap somewhat below, at, or far below the CO2 of a plan for it."""
    shares = [random.uniform(0.85, 1), random.uniform(0.98, 1), 1.0, random.uniform(0, 0.6)]
    return capped(instance, float(random.choice(shares)) * lclrp.verify(instance, plan).co2)


def _add_fuel_by_speed(random, data, length_unit, money_unit):
    distance = data["distance"]
    if not {"speed", "durations"} & set(distance):
        if "values" in distance and random.random() < 0.8:
            paces = random.choice([0, 0.3, 0.5, 1, 1, 2, 4], np.shape(distance["values"])).tolist()
            distance["durations"] = [
                [d and d / length_unit * pace for d, pace in zip(*rows, strict=True)]
                for rows in zip(distance["values"], paces, strict=True)
            ]
        else:
            distance["speed"] = length_unit
    # At the usual speed, each part burns about as much as the rates by distance do.
    speed, rate = distance.get("speed") or _usual_speed(distance), money_unit / length_unit
    for vehicle in data["vehicle_types"]:
        vehicle["engine_fuel"] = min(rate * random.choice([0, 0.1, 0.4]) * speed, LARGEST)
        vehicle["drag_fuel"] = min(rate * random.choice([0, 0.03, 0.2]) / speed**2, LARGEST)


def _usual_speed(distance):
    lengths, times = (np.array(distance[name], float) for name in ("values", "durations"))
    return float(np.median(lengths[times > 0] / times[times > 0])) if (times > 0).any() else 1.0
