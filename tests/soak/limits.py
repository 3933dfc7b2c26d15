"""Windows, shifts, volume, site rules, handling and electric vehicles for a soak instance."""

import numpy as np


def add_limits(random, data, length_unit, money_unit):
    """Each is added or not by itself. Crossing the square takes about 100 units of time.

    Returns that unit, if there are times.
    """
    customers, depots, fleet = data["customers"], data["depots"], data["vehicle_types"]
    time_unit = random.random() < 0.8 and _add_times(random, data, length_unit, money_unit)
    if random.random() < 0.35:
        unit = random.choice([1, 1, 1e-6, 1e9])
        for customer in customers:
            customer["delivery_volume"] = unit * round(random.uniform(0, 3), 1)
            customer["pickup_volume"] = unit * round(random.uniform(0, 3) * random.integers(2), 1)
        for vehicle in fleet:
            vehicle["volume"] = unit * random.choice([6, 15, 60])
    if random.random() < 0.35:
        for site in (*customers, *depots):
            if random.random() < 0.3:
                site["vehicle_types"] = [
                    v["id"] for v in fleet if v is fleet[0] or random.random() < 0.4
                ]
    if random.random() < 0.3:
        for depot in depots:
            depot["available"] = int(1 + len(customers) / len(depots) * random.choice([0.2, 0.5]))
    if random.random() < 0.35:
        goods = np.mean([c["delivery"] + c["pickup"] for c in customers]) or 1.0
        for depot in depots:
            depot["handling_cost"], depot["handling_co2"] = (
                money_unit * random.uniform(0, 20, 2) / goods
            )
    if random.random() < 0.3:
        fleet[-1]["energy"] = "electricity"
        data["objective"] |= {"electricity_price": 0.3, "co2_per_kwh": 0.2}
    return time_unit


def _add_times(random, data, length_unit, money_unit):
    unit = 1.0 if random.random() < 0.6 else 10 ** random.uniform(-6, 9)
    # Some clocks count from far back, as Unix time does.
    opening, day = unit * random.choice([0, 0, 0, 500, 1e7]), unit * random.choice([600, 1500])
    distance = data["distance"]
    if "values" in distance and random.random() < 0.6:
        distance["durations"] = [
            [length and length / length_unit * unit * random.uniform(0.3, 1.2) for length in row]
            for row in distance["values"]
        ]
    else:
        distance["speed"] = length_unit / unit
    windowed, width = random.choice([0, 0.3, 1.0]), day * random.choice([0, 0.05, 0.3])
    service = unit * random.choice([0, 5, 20])
    for customer in data["customers"]:
        customer["service_time"] = service * random.integers(3) / 2
        if random.random() < windowed:
            customer["earliest"] = opening + day * round(random.uniform(0.25, 0.65), 2)
            customer["latest"] = customer["earliest"] + width
    for depot in data["depots"]:
        depot["earliest"], depot["latest"] = opening, random.choice([None, opening + day])
    for vehicle in data["vehicle_types"]:
        vehicle["max_duration"] = random.choice([None, 330 * unit, 600 * unit])
        vehicle["time_cost"] = money_unit / unit * random.choice([0, 0, 0.5, 3])
        # Windows call for more vehicles than the goods do.
        if windowed and vehicle["available"] and random.random() < 0.7:
            vehicle["available"] += len(data["customers"]) // 4
    return unit
