"""Designs small enough to enumerate, which mix every field of a design with the older limits."""

import random

import lclrp
from carbon import add_conflict, cap_among, capped
from design_oracle import network_pairs
from limited import limited_instance
from oracle import efficient, efficient_pairs
from tiny import random_instance


def tiny_design(seed, customers=4, base=None):
    """Its days, and whether it has territories. About one in eight has no feasible design."""
    draw = random.Random(f"design {seed}")
    base = base or draw.choice([random_instance, limited_instance])(seed, customers)
    data = base.model_dump()
    data["rules"] = {"buffer": base.rules.buffer}
    data["depots"] = [depot | {"site": None} for depot in data["depots"]]
    share = draw.choice([0.4, 0.7, 1])
    _more_depots(data, draw)
    for feature in (_owned_fleet, _one_off_costs, _sizes, _most_depots, _trunk):
        if draw.random() < share:
            feature(data, draw)
    weights = draw.choice([[1], [1, 2, 5], [0, 0.25, 3]]) if draw.random() < share else [1]
    days = [_day(data, draw, number, weights) for number in range(draw.choice([1, 2, 2, 3, 3, 4]))]
    days[0]["weight"] = days[0]["weight"] or 1
    draw.shuffle(days)
    return [lclrp.Instance.parse(day) for day in days], draw.random() < 0.5


def carbon_design(seed, customers=3, base=None):
    """The same, where cost and CO2 conflict. One in three has a cap on each day's CO2."""
    draw = random.Random(f"carbon design {seed}")
    if base is None:
        data = draw.choice([random_instance, limited_instance])(seed, customers).model_dump()
        add_conflict(data, draw)
        base = lclrp.Instance.parse(data)
    days, territories = tiny_design(seed, base=base)
    if draw.random() < 1 / 3:
        # The day that must emit most decides where a cap binds.
        fronts = ([co2 for _, co2 in efficient_pairs(day)] for day in days)
        cap = cap_among(max(fronts, key=lambda levels: levels[-1:]), draw.randrange(1000))
        days = [capped(day, cap) for day in days]
    return days, territories


def capped_design(seed, customers=3, base=None):
    """`carbon_design`, its `network_pairs`, and a cap on the mean CO2."""
    days, territories = carbon_design(seed, customers, base)
    pairs = network_pairs(days, territories)
    front = efficient(pair for own in pairs.values() for pair in own)
    return days, territories, pairs, cap_among([co2 for _, co2 in front], seed)


def _copy_of_depot(data, depot, name, near):
    """It lies at the site `near`."""
    distance = data["distance"]
    if distance["ids"]:
        at = distance["ids"].index(near["id"])
        distance["ids"] = [*distance["ids"], name]
        for table in ("values", "durations"):
            if distance[table]:
                rows = [[*row, row[at]] for row in distance[table]]
                distance[table] = [*rows, rows[at]]
    place = {axis: near[axis] for axis in ("x", "y", "lat", "lon")}
    data["depots"].append(depot | place | {"id": name, "status": "candidate"})
    return data["depots"][-1]


def _more_depots(data, draw):
    """With low rents and a depot at a customer's door, the days disagree on what to open."""
    while len(data["depots"]) < draw.choice([2, 3, 3]):
        name, near = f"near{len(data['depots'])}", draw.choice(data["customers"])
        _copy_of_depot(data, draw.choice(data["depots"]), name, near)
    if draw.random() < 0.7:
        data["objective"]["depot_weight"] = draw.choice([1, 1, 0.5])
        for depot in data["depots"]:
            depot["fixed_cost"] = draw.choice([0, 3, 10, 25])


def _owned_fleet(data, draw):
    fleet = data["vehicle_types"]
    if len(fleet) == 1 and draw.random() < 0.6:
        # The same vehicle, hired by the day at a higher price.
        dearer = fleet[0]["fixed_cost"] + draw.choice([10, 40])
        fleet = data["vehicle_types"] = [*fleet, fleet[0] | {"id": "hired", "fixed_cost": dearer}]
    for vehicle in [fleet[0], *(v for v in fleet[1:] if draw.random() < 0.3)]:
        vehicle["standing_cost"] = draw.choice([2, 8, 20, 70])
        vehicle["available"] = draw.choice([None, vehicle["available"], 1, 2, 2, 3])


def _one_off_costs(data, draw):
    horizon = data["objective"]["horizon_days"] = draw.choice([1, 250, 1043.7])
    for depot in data["depots"]:
        depot["opening_cost"] = horizon * draw.choice([0, 4, 15, 80])
        depot["closing_cost"] = horizon * draw.choice([0, 4, 30, 200])
        depot["present"] = draw.choice([None, None, True, False])
    named = [depot["id"] for depot in data["depots"] if depot["present"] is not False]
    if named and draw.random() < 0.5:
        named = draw.sample(named, draw.randint(1, len(named)))
        for customer in data["customers"]:
            customer["present_depot"] = draw.choice(named)


def _sizes(data, draw):
    """One more size of a depot, or two that lie apart and exclude each other."""
    depots = data["depots"]
    first = draw.choice(depots)
    if draw.random() < 0.5:
        other = _copy_of_depot(data, first, "small", first)
        largest = max(max(c["delivery"], c["pickup"]) for c in data["customers"])
        other |= {"capacity": largest * draw.choice([1, 2]), "fixed_cost": first["fixed_cost"] / 2}
        other["present"] = None
    else:
        other = draw.choice([depot for depot in depots if depot is not first])
    if "candidate" in (first["status"], other["status"]):
        first["site"] = other["site"] = "the site"


def _most_depots(data, draw):
    forced = sum(depot["status"] == "open" for depot in data["depots"])
    data["rules"]["max_depots"] = max(forced, draw.choice([1, 2, 2, 3]))


def _trunk(data, draw):
    largest = max(max(c["delivery"], c["pickup"]) for c in data["customers"]) or 1
    for depot in data["depots"]:
        depot["trunk_cost"] = min(draw.choice([0, 3, 12]) / largest, 1e30)
        depot["trunk_co2"] = min(draw.choice([0, 25]) / largest, 1e30)


def _day(data, draw, number, weights):
    """Some of the customers, with smaller orders now and then, and prices of its own."""
    everyone = data["customers"]
    count = draw.choice([0, *range(1, len(everyone) + 1)] if number == 3 else [2, 3, 9, 9])
    customers = [
        customer | {"delivery": customer["delivery"] * draw.choice([1, 1, 0.5, 0.25])}
        for customer in draw.sample(everyone, min(count, len(everyone)))
    ]
    prices = dict(data["objective"])
    if draw.random() < 0.3:
        prices |= {"fuel_price": draw.choice([1, 4]), "carbon_price": draw.choice([0, 0.3])}
    own = {"name": f"day {number}", "weight": draw.choice(weights), "objective": prices}
    return data | own | {"customers": customers}
