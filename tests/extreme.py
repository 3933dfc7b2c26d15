"""Tiny instances in which some numbers are far larger or smaller than the rest."""

import random

import lclrp

# What people type for "unlimited" or "no road", and sizes near the solvers' tolerances.
HUGE = (1e8, 999999999, 1e9, 2147483647, 1e12, 1e8, 999999999, 1e12, 1e5, 1e6, 1e7)
TINY = (1e-9, 1e-9, 1e-9, 1e-7, 1e-6, 1e-5)
UNITS = (1e-6, 1e-3, 1e3, 1e6, 1e9, 1e12)
# The format takes no larger number.
LARGEST = 1e30


def extreme_instance(seed):
    """An ordinary instance with one to four changes. About one in five has no feasible plan."""
    draw = random.Random(f"extreme {seed}")
    data = _ordinary(draw)
    for change in draw.choices(CHANGES, k=draw.choice([1, 1, 2, 2, 3, 4])):
        change(data, draw)
    return lclrp.Instance(name=f"extreme-{seed}", **within_range(data))


def within_range(value):
    if isinstance(value, dict):
        return {key: within_range(part) for key, part in value.items()}
    if isinstance(value, list):
        return [within_range(part) for part in value]
    return min(value, LARGEST) if isinstance(value, float | int) else value


def _ordinary(draw):
    n = draw.choice([1, 2, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 7] * 4 + [8, 9])
    m = draw.randint(1, 3 if n < 8 else 2)
    flows, places = draw.choice([(1, 1), (1, 1), (1, 0), (0, 1)]), draw.choice([0, 2])
    spots = [{"x": draw.randint(0, 40), "y": draw.randint(0, 40)} for _ in range(n + m)]
    if draw.random() < 0.25:
        spots[:3] = [draw.choice(spots)] * len(spots[:3])
    customers = []
    for number in range(n):
        some = draw.random() > 0.15
        goods = [some * flow * round(draw.uniform(0, 9), places) for flow in flows]
        customers.append(
            {"id": f"c{number}", "delivery": goods[0], "pickup": goods[1], **spots[number]}
        )
    volume = max(sum(c[flow] for c in customers) for flow in ("delivery", "pickup"))
    depots = [
        {
            "id": f"d{number}",
            "capacity": draw.choice([None, volume, round(volume * (0.6 if m > 1 else 1.2))]),
            "fixed_cost": draw.choice([0, draw.randint(1, 300)]),
            "co2": draw.choice([0, 80]),
            "status": draw.choice(["candidate"] * 8 + ["open", "closed" if number else "open"]),
            **spots[n + number],
        }
        for number in range(m)
    ]
    fleet = [_vehicle(f"v{k}", n, draw) for k in range(draw.randint(1, 3 if n < 8 else 2))]
    distance = draw.choice(
        [{}, {"rounding": draw.choice(["up", "down", "nearest"]), "scale": draw.choice([1, 0.1])}]
    )
    objective = {
        "fuel_price": draw.choice([1, 6.5]),
        "carbon_price": draw.choice([0, 0.4]),
        "depot_weight": draw.choice([1, 1, 0]),
        "vehicle_weight": draw.choice([1, 0.5, 0]),
        "distance_weight": draw.choice([1, 1, 0]),
        "fuel_weight": draw.choice([1, 1, 1, 0]),
    }
    data = {"customers": customers, "depots": depots, "vehicle_types": fleet}
    data |= {"distance": distance, "objective": objective}
    if draw.random() < 0.4:
        _matrix(data, draw)
    return data


def _vehicle(name, customers, draw):
    return {
        "id": name,
        "capacity": draw.randint(9, 26),
        "fixed_cost": draw.choice([0, draw.randint(1, 200)]),
        "distance_cost": draw.choice([0, 0.5]),
        "fuel_empty": (empty := draw.choice([0, 1, 1, 1, 1]) * round(draw.uniform(0.2, 1.4), 2)),
        "fuel_full": empty + draw.choice([0, 0.3, 1.5, 5]),
        "available": draw.choice([None] * 4 + [1, max(2, customers // 2), 2 * (name == "v0")]),
        "max_distance": draw.choice([None, None, None, draw.randint(70, 160)]),
    }


def _matrix(data, draw):
    """The rows of the instance's matrix; it is given one if it has none."""
    if "values" not in data["distance"]:
        ids = [site["id"] for site in data["customers"] + data["depots"]]
        gaps, lengths = draw.choice([0, 0.2]), [0] * 6 + list(range(61))
        values = [
            [None if draw.random() < gaps else draw.choice(lengths) for _ in ids] for _ in ids
        ]
        data["distance"] = {"metric": "matrix", "ids": ids, "values": values}
    return data["distance"]["values"]


def _huge(table, field):
    def change(data, draw):
        rows = data[table]
        for row in rows if draw.random() < 0.3 else [draw.choice(rows)]:
            row[field] = int(draw.choice(HUGE))
            if field == "fuel_empty":
                row["fuel_full"] += row[field]
            elif field == "fuel_full":
                row[field] += row["fuel_empty"]

    return change


def _price(data, draw):
    data["objective"][draw.choice(sorted(data["objective"]))] = draw.choice(HUGE + TINY)


def _big_vehicle(data, draw):
    name = f"big{len(data['vehicle_types'])}"
    big = {"capacity": draw.choice(HUGE), "fixed_cost": 400, "available": draw.choice([None, 1, 0])}
    data["vehicle_types"].append(_vehicle(name, 1, draw) | big)


def _long_roads(data, draw):
    values, length = _matrix(data, draw), draw.choice(HUGE)
    share = draw.choice([0, 0.2, 0.6])
    draw.choice(values)[draw.randrange(len(values))] = length
    for row in values:
        row[:] = [length if old is None or draw.random() < share else old for old in row]


def _unavoidable_road(data, draw):
    values, site = _matrix(data, draw), draw.randrange(len(data["customers"]))
    for row in values:
        row[site] = draw.choice(HUGE) if draw.random() < 0.3 else 999999999


def _far_site(data, draw):
    sites, far = data["customers"] + data["depots"], draw.choice(HUGE)
    site = draw.randrange(len(sites))
    sites[site]["x"] += far
    values = data["distance"].get("values", [])
    for other, row in enumerate(values):
        row[site] = values[site][other] = far + draw.randint(0, 60)


def _huge_demand(data, draw):
    amount = draw.choice(HUGE)
    draw.choice(data["customers"])[draw.choice(["delivery", "pickup"])] = amount
    for table in ("vehicle_types", "depots"):
        draw.choice(data[table])["capacity"] = draw.choice([amount, amount + 10, 2 * amount])


def _tiny_demands(data, draw):
    size, customers = draw.choice(TINY), data["customers"]
    for customer in draw.sample(customers, draw.randint(1, min(3, len(customers)))):
        customer["delivery"] = draw.randint(1, 9) * size
        customer["pickup"] *= size
    if draw.random() < 0.5:
        # A limit that the other customers fill to the brim.
        full = sum(c["delivery"] for c in customers if c["delivery"] > 1e-3) or 1
        draw.choice(data[draw.choice(["depots", "vehicle_types"])])["capacity"] = full


def _scale(rows, fields, factor):
    for row in rows:
        row.update({name: row[name] * factor for name in fields if row[name] is not None})


def _goods_unit(data, draw):
    factor = draw.choice(UNITS)
    _scale(data["customers"], ["delivery", "pickup"], factor)
    _scale(data["depots"] + data["vehicle_types"], ["capacity"], factor)


def _distance_unit(data, draw):
    factor, distance = draw.choice(UNITS), data["distance"]
    if "values" in distance:
        for row in distance["values"]:
            row[:] = [length and length * factor for length in row]
    else:
        distance["scale"] = distance.get("scale", 1) * factor
    _scale(data["vehicle_types"], ["max_distance"], factor)
    if draw.random() < 0.5:
        _scale(data["vehicle_types"], ["distance_cost", "fuel_empty", "fuel_full"], 1 / factor)


def _money_unit(data, draw):
    factor = draw.choice(UNITS)
    _scale(data["depots"], ["fixed_cost"], factor)
    _scale(data["vehicle_types"], ["fixed_cost", "distance_cost"], factor)
    _scale([data["objective"]], ["fuel_price", "carbon_price"], factor)


_VEHICLE_FIELDS = "capacity max_distance available fixed_cost distance_cost fuel_empty fuel_full"
CHANGES = [
    *(_huge("vehicle_types", field) for field in _VEHICLE_FIELDS.split()),
    *(_huge("depots", field) for field in ("capacity", "fixed_cost", "co2")),
    *[_big_vehicle, _long_roads, _huge_demand, _tiny_demands] * 2,
    *[_price, _unavoidable_road, _far_site, _goods_unit, _distance_unit, _money_unit],
]
