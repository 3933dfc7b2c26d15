"""Fronts put together by hand from given routes, so that their answers can be worked out."""

import lclrp
from lclrp._cash import at_carbon_price
from lclrp._checking.provenance import vouched
from lclrp._checking.verify import finished
from lclrp_instances.digest import digest_of
from tiny import plan_of

# A round from `west` is 10 long, and one from `east` 4. The cost and CO2 of each, at no price:
ROUNDS = {
    "west old a": (120, 100),
    "west mid a": (150, 80),
    "west new a": (160, 50),
    "east new a": (254, 20),
}


def four_ways(**changes):
    types = [("old", 10, 5), ("mid", 40, 4), ("new", 50, 2.5)]
    return lclrp.Instance(
        name="four ways",
        customers=[{"id": "a", "x": 5, "y": 0, "delivery": 1}],
        depots=[
            {"id": "west", "x": 0, "y": 0, "fixed_cost": 100},
            {"id": "east", "x": 7, "y": 0, "fixed_cost": 200, "vehicle_types": ["new"]},
        ],
        vehicle_types=[
            {"id": name, "capacity": 1, "fixed_cost": cost, "distance_cost": 1}
            | {"fuel_empty": rate, "fuel_full": rate}
            for name, cost, rate in types
        ],
        objective={"fuel_price": 0, "co2_per_litre": 2, "carbon_price": 1},
        units={"currency": "GBP", "days_per_year": 100},
    ).replace(**changes)


def front_of(instance, plans=None, **fields):
    """As if this process had made it."""
    free = at_carbon_price(instance, 0)
    plans = [finished(free, plan.routes) for plan in plans or map(plan_of, ROUNDS)]
    return vouched(lclrp.Front(plans=plans, digest=digest_of(free), **fields))
