"""Trips, releases, breaks, several windows, own hours and speeds, buffers and carriers."""

import numpy as np


def add_journeys(random, data, money_unit, time_unit):
    """Each is added or not by itself. `time_unit` is False for an instance without times."""
    if random.random() < 0.5:
        for vehicle in data["vehicle_types"]:
            vehicle["max_trips"] = int(random.choice([1, 2, 2, 3, 1000]))
            if vehicle["available"] and random.random() < 0.6:
                vehicle["available"] = -(-vehicle["available"] // min(vehicle["max_trips"], 2))
    if random.random() < 0.4:
        share, price = random.choice([0.2, 0.7, 1.0]), money_unit * random.choice([20, 100, 1e4])
        for customer in data["customers"]:
            if random.random() < share:
                customer["carrier_cost"] = price * round(random.uniform(0, 2), 1)
                customer["carrier_co2"] = money_unit * random.choice([0, 5, 40])
    if time_unit:
        _add_times(random, data, time_unit)


def _add_times(random, data, unit):
    customers, fleet = data["customers"], data["vehicle_types"]
    opening = data["depots"][0]["earliest"]
    if random.random() < 0.6:
        for depot in data["depots"]:
            depot["reload_time"] = unit * random.choice([0, 10, 45])
    if random.random() < 0.3:
        for customer in customers:
            customer["release"] = opening + unit * random.choice([0, 0, 20, 60])
    if random.random() < 0.4:
        for vehicle in fleet:
            if random.random() < 0.8:
                vehicle["break_after"] = unit * random.choice([45, 150, 270])
                vehicle["break_time"] = unit * random.choice([5, 30, 45])
    if random.random() < 0.4:
        for customer in customers:
            if random.random() < 0.6:
                first, last = customer.pop("earliest", None), customer.pop("latest", None)
                later = opening + unit * np.sort(random.uniform(100, 550, 4)).round(1)
                own = [[first, last]] * (first is not None)
                customer["windows"] = [*later.reshape(2, 2).tolist(), *own]
    if random.random() < 0.3:
        for vehicle in fleet[1:]:
            vehicle["earliest"] = opening + unit * random.choice([0, 60, 200])
            vehicle["latest"] = random.choice([None, opening + 500 * unit])
    if random.random() < 0.3:
        for vehicle in fleet:
            vehicle["speed_factor"] = random.choice([0.7, 1, 1.3])
    if random.random() < 0.3:
        data["rules"] = data.get("rules", {}) | {"buffer": unit * random.choice([5, 30])}
