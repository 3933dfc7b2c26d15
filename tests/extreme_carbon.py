"""Tiny instances with extreme numbers in the rates of CO2 and of fuel by speed, and with a cap."""

import random

import lclrp
from carbon import add_conflict, cap_among, capped
from extreme import HUGE, TINY, UNITS, extreme_instance, within_range
from extreme_limits import extreme_limited_instance
from oracle import efficient_pairs


def extreme_carbon_instance(seed):
    """Another extreme instance of up to five customers, with up to two more changes."""
    draw = random.Random(f"extreme carbon {seed}")
    base = draw.choice([extreme_instance, extreme_limited_instance])(seed)
    data = base.replace(customers=base.customers[:5]).model_dump(mode="json")
    if draw.random() < 0.7:
        add_conflict(data, draw)
    for change in draw.choices([_one_rate, _one_rate, _co2_unit], k=draw.randint(0, 2)):
        change(data, draw)
    return lclrp.Instance.parse(within_range(data) | {"name": f"extreme-carbon-{seed}"})


def extreme_capped_instance(seed):
    instance = extreme_carbon_instance(seed)
    return capped(instance, cap_among([co2 for _, co2 in efficient_pairs(instance)], seed))


def _one_rate(data, draw):
    rates = [("depots", "co2"), ("depots", "handling_co2")]
    rates += [("vehicle_types", "co2_per_litre"), ("vehicle_types", "fuel_price")]
    if data["distance"]["speed"] or data["distance"]["durations"]:
        rates += [("vehicle_types", "engine_fuel"), ("vehicle_types", "drag_fuel")]
    (table, field), size = draw.choice(rates), draw.choice(HUGE + TINY)
    for row in data[table] if draw.random() < 0.3 else [draw.choice(data[table])]:
        row[field] = size


def _co2_unit(data, draw):
    factor = draw.choice(UNITS)
    for row in (*data["depots"], *data["vehicle_types"], data["objective"]):
        row |= {name: kg * factor for name, kg in row.items() if "co2" in name and kg}
    data["objective"]["carbon_price"] /= factor
