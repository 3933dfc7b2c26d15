"""A day with two trips, a break, a lunch closure and a carrier, whose times can be worked out."""

import lclrp
from lclrp_instances.arrays import plan_with


def shuttle_day(**changes):
    """Every leg is 50 km, which takes an hour, apart from those to `c`, which are half that."""
    shop = {"service_time": 0.5, "delivery": 10}
    van = {"id": "van", "capacity": 10, "fixed_cost": 70, "time_cost": 10, "distance_cost": 1}
    van |= {"fuel_empty": 0.1, "fuel_full": 0.1, "max_trips": 2, "available": 2}
    return lclrp.Instance(
        name="shuttle",
        customers=[
            shop | {"id": "a", "x": 50, "y": 0, "earliest": 9, "latest": 9},
            shop | {"id": "b", "x": 0, "y": 50, "windows": [[8, 10], [13, 18]]},
            shop | {"id": "c", "x": -25, "y": 0, "release": 11, "carrier_cost": 500},
            shop | {"id": "far", "x": -60, "y": 60, "carrier_cost": 90, "carrier_co2": 7},
        ],
        depots=[
            {"id": "yard", "x": 0, "y": 0, "fixed_cost": 30, "earliest": 6, "reload_time": 0.5}
        ],
        vehicle_types=[van | {"break_after": 4, "break_time": 1, "latest": 20}],
        distance={"speed": 50},
        objective={"fuel_price": 0, "co2_per_litre": 2},
    ).replace(**changes)


def shuttle_plan(first="Ann", second="Bo"):
    """The first vehicle's trips are routes 1 and 3."""
    trips = (first, "a"), (second, "c"), (first, "b")
    routes = [
        {"depot": "yard", "vehicle_type": "van", "customers": [stop], "vehicle": vehicle}
        for vehicle, stop in trips
    ]
    return lclrp.Plan(routes=routes, by_carrier=["far"])


def drawn_plan(day, draw):
    """For any instance, with as many trips as may be. It need not be valid."""
    stops = [c.id for c in day.customers if c.carrier_cost is None or draw.random() < 0.7]
    routes, trips_left = [], 0
    draw.shuffle(stops)
    while stops:
        if not trips_left:
            kind, depot = draw.choice(day.vehicle_types), draw.choice(day.depots)
            base = {"depot": depot.id, "vehicle_type": kind.id, "vehicle": f"{len(stops):03}"}
            trips_left = kind.max_trips
        size, trips_left = draw.randint(1, 2), trips_left - 1
        routes.append(lclrp.Route(**base, customers=stops[:size]))
        del stops[:size]
    return plan_with(day, routes)


def all_by_carrier():
    day = shuttle_day()
    day = day.replace(customers=[c.replace(carrier_cost=5, carrier_co2=20) for c in day.customers])
    return day, lclrp.Plan(routes=[], by_carrier=[c.id for c in day.customers])
