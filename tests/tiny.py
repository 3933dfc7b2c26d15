"""Instances small enough to work out by hand or by enumeration."""

import random
from itertools import combinations

import lclrp

# The paper's five model variants, as (alpha, beta, gamma, lambda).
VARIANTS = [(1, 1, 0, 1), (1, 0, 0, 1), (1, 1, 1, 0), (0, 1, 1, 0), (0, 0, 0, 1)]
WEIGHTS = ("depot_weight", "vehicle_weight", "distance_weight", "fuel_weight")


def plan_of(*routes, **claims):
    """Each route is "depot vehicle_type customer customer ..."."""
    words = [route.split() for route in routes]
    routes = [{"depot": w[0], "vehicle_type": w[1], "customers": w[2:]} for w in words]
    return lclrp.Plan(routes=routes, **claims)


def small_network():
    """A 3-4-5 triangle: west to a is 5, a to b is 4, b to west is 3."""
    return lclrp.Instance(
        name="small",
        customers=[
            {"id": "a", "x": 3, "y": 4, "delivery": 6, "pickup": 1},
            {"id": "b", "x": 3, "y": 0, "delivery": 2, "pickup": 7},
        ],
        depots=[
            {"id": "west", "x": 0, "y": 0, "capacity": 10, "fixed_cost": 100, "co2": 5},
            {"id": "east", "x": 30, "y": 0, "capacity": 7, "fixed_cost": 90},
        ],
        vehicle_types=[
            {
                "id": "van",
                "capacity": 10,
                "fixed_cost": 10,
                "distance_cost": 0.5,
                "fuel_empty": 1,
                "fuel_full": 2,
            }
        ],
        objective={"fuel_price": 2, "co2_per_litre": 3, "carbon_price": 0.1},
    )


def random_instance(seed, customers=None):
    """Mixes every feature of the format. About one in ten has no feasible plan."""
    draw = random.Random(seed)
    n, m = customers or draw.randint(1, 6), draw.randint(1, 3)
    unit = draw.choice([1, 1, 0.1, 0.37, 1e5])
    flows = draw.choice([(1, 1), (1, 1), (1, 1), (1, 0), (0, 1)])
    spots = [{"x": draw.randint(0, 30), "y": draw.randint(0, 30)} for _ in range(n + m)]
    if draw.random() < 0.25:
        spots[0] = draw.choice(spots)
    stops = []
    for number in range(n):
        goods = [unit * flow * draw.randint(0, 9) for flow in flows]
        if draw.random() < 0.2:
            goods, spots[number] = [0, 0], {"x": 90 + number, "y": 90}
        stops.append({"id": f"c{number}", "delivery": goods[0], "pickup": goods[1]})
    volume = max(sum(stop[flow] for stop in stops) for flow in ("delivery", "pickup"))
    depots = [
        {
            "id": f"d{number}",
            "capacity": draw.choice([None, volume, 0.7 * volume if m > 1 else None]),
            "fixed_cost": draw.choice([0, 40, 150]),
            "co2": draw.choice([0, 30]),
            "status": draw.choice(["candidate"] * 6 + ["open", "closed" if number else "open"]),
        }
        for number in range(m)
    ]
    fleet = [
        {
            "id": f"v{number}",
            "capacity": unit * draw.randint(9, 24),
            "fixed_cost": draw.choice([0, 15, 60]),
            "distance_cost": draw.choice([0.5, 1, 1.5]),
            "fuel_empty": (empty := draw.choice([0.2, 0.5])),
            "fuel_full": empty * draw.choice([1, 2, 4]),
            "available": draw.choice([None, None, None, 1, max(2, n // 2)]),
            "max_distance": draw.choice([None, None, None, 70, 280]),
        }
        for number in range(draw.randint(1, 3))
    ]
    sites = [site | spot for site, spot in zip(stops + depots, spots, strict=True)]
    distance = draw.choice([{}, {}, {"rounding": "nearest", "scale": 0.3}, None, None])
    if distance is None:
        gaps = draw.choice([0, 0.25])
        values = [
            [None if draw.random() < gaps else round(draw.uniform(0, 40), 2) for _ in sites]
            for _ in sites
        ]
        distance = {"metric": "matrix", "ids": [site["id"] for site in sites], "values": values}
    weights = dict(zip(WEIGHTS, VARIANTS[seed % 5], strict=True))
    return lclrp.Instance(
        name=f"random-{seed}",
        customers=sites[:n],
        depots=sites[n:],
        vehicle_types=fleet,
        distance=distance,
        objective={**weights, "fuel_price": 2.5, "carbon_price": draw.choice([0, 0.2])},
    )


def random_plan(instance, draw):
    """Serves each customer once, with no regard for any limit."""
    names = [customer.id for customer in instance.customers]
    draw.shuffle(names)
    routes = []
    while names:
        size = draw.randint(1, 3)
        depot, vehicle = draw.choice(instance.depots), draw.choice(instance.vehicle_types)
        routes.append(" ".join([depot.id, vehicle.id, *names[:size]]))
        names = names[size:]
    return plan_of(*routes)


def worst_of_some(instance):
    draw = random.Random(0)
    plans = [(lclrp.verify(instance, plan := random_plan(instance, draw)), plan) for _ in range(30)]
    return max((pair for pair in plans if pair[0]), key=lambda p: p[0].cost, default=[None] * 2)[1]


def partitions(customers):
    if not customers:
        yield []
        return
    for size in range(len(customers)):
        for others in combinations(customers[1:], size):
            for rest in partitions([i for i in customers[1:] if i not in others]):
                yield [(customers[0], *others), *rest]
