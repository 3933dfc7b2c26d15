"""Tiny instances with extreme numbers in the fields for time, volume, handling and electricity."""

import random

import lclrp
from extreme import HUGE, LARGEST, TINY, UNITS
from limited import limited_instance

# Seconds since 1970, milliseconds since then, and minutes into a year.
EPOCHS = (1.7e9, 1.7e9, 1.7e9, 1.7e12, 5e5)


def extreme_limited_instance(seed):
    """An instance of `limited_instance` with up to six customers, and one to three changes."""
    draw = random.Random(f"extreme limits {seed}")
    data = limited_instance(seed, draw.choice([2, 3, 4, 4, 5, 5, 6])).model_dump(mode="json")
    if data["distance"]["speed"] is None and data["distance"]["durations"] is None:
        data["distance"]["speed"] = 1
    for change in draw.choices(_CHANGES, k=draw.choice([1, 1, 2, 2, 3])):
        change(data, draw)
    return lclrp.Instance.parse(data | {"name": f"extreme-limits-{seed}"})


def _sites(data):
    return data["customers"] + data["depots"]


def _some(rows, draw):
    return rows if draw.random() < 0.4 else [draw.choice(rows)]


def _scale(rows, fields, factor):
    for row in rows:
        row.update({f: min(row[f] * factor, LARGEST) for f in fields if row.get(f) is not None})


def _set(table, field, sizes):
    def change(data, draw):
        for row in _some(data[table], draw):
            row[field] = int(draw.choice(sizes)) if field == "available" else draw.choice(sizes)

    return change


def _no_end(data, draw):
    end = draw.choice(HUGE)
    for site in _sites(data):
        if site["latest"] is None:
            site["latest"] = max(end, site["earliest"])


def _postpone(sites, delay):
    for site in sites:
        site["earliest"] += delay
        if site["latest"] is not None:
            site["latest"] += delay


def _epoch(data, draw):
    """A site with no window may keep its opening at 0."""
    every = draw.random() < 0.4
    sites = [s for s in _sites(data) if every or s["earliest"] or s["latest"] is not None]
    _postpone(sites, draw.choice(EPOCHS))


def _distant_appointment(data, draw):
    _postpone([draw.choice(data["customers"])], draw.choice(HUGE))
    for depot in _some(data["depots"], draw):
        depot["latest"] = None


def _slow_roads(data, draw):
    distance, time = data["distance"], draw.choice(HUGE)
    if distance["durations"] is None:
        draw.choice(data["customers"])["service_time"] = time
        return
    for row in distance["durations"]:
        row[:] = [time if draw.random() < 0.25 else old for old in row]


def _instant_roads(data, draw):
    distance, factor = data["distance"], draw.choice([0, *TINY])
    if distance["durations"] is None:
        distance["speed"] = draw.choice(HUGE)
        return
    for row in distance["durations"]:
        row[:] = [old and old * factor if draw.random() < 0.7 else old for old in row]


def _time_unit(data, draw):
    distance, factor = data["distance"], draw.choice(UNITS)
    _scale(_sites(data), ["earliest", "latest", "service_time"], factor)
    _scale(data["vehicle_types"], ["max_duration"], factor)
    _scale(data["vehicle_types"], ["time_cost"], draw.choice([1, 1 / factor]))
    if distance["durations"] is None:
        distance["speed"] = max(distance["speed"] / factor, 1 / LARGEST)
    for row in distance["durations"] or ():
        row[:] = [old and min(old * factor, LARGEST) for old in row]


def _volume_unit(data, draw):
    fields = ["delivery_volume", "pickup_volume", "volume"]
    _scale(data["customers"] + data["vehicle_types"], fields, draw.choice(UNITS))


def _huge_volume(data, draw):
    amount = draw.choice(HUGE)
    draw.choice(data["customers"])[draw.choice(["delivery_volume", "pickup_volume"])] = amount
    for vehicle in _some(data["vehicle_types"], draw):
        vehicle["volume"] = amount + draw.choice([0, 3, 10])


def _electricity(data, draw):
    draw.choice(data["vehicle_types"])["energy"] = "electricity"
    for field in ("electricity_price", "co2_per_kwh"):
        data["objective"][field] = draw.choice([1, draw.choice(HUGE + TINY)])


_CHANGES = [
    *[_epoch] * 4,
    *[_no_end, _slow_roads, _distant_appointment, _time_unit] * 2,
    *[_instant_roads, _volume_unit, _huge_volume, _electricity],
    *(_set("vehicle_types", field, HUGE) for field in ("max_duration", "volume")),
    _set("vehicle_types", "time_cost", HUGE + TINY),
    *(_set("customers", field, TINY) for field in ("service_time", "delivery_volume")),
    *(_set("depots", field, HUGE + TINY) for field in ("handling_cost", "handling_co2")),
    _set("depots", "available", HUGE),
]
