"""How the paper's instances follow from public benchmark files. See docs/problem.md."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple, get_args

from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance

Recipe = Literal["clrp", "lrpspd", "lclrp", "lclrpspdhf"]

_LRPSPD_VEHICLE_COST = 20.0
# Name, capacity factor, fixed cost factor, litres per distance when empty and when full.
_THREE_TYPES = (
    ("small", "1", "1", 1.0, 2.0),
    ("medium", "1.2", "1.1", 1.2, 2.1),
    ("large", "1.5", "1.3", 1.5, 2.3),
)


class PublishedCustomer(NamedTuple):
    x: float
    y: float
    demand: float


class PublishedDepot(NamedTuple):
    x: float
    y: float
    capacity: float
    fixed_cost: float


@dataclass(frozen=True)
class Published:
    """A location-routing benchmark as its file gives it. Costs are in 1/`scale` units."""

    name: str
    customers: list[PublishedCustomer]
    depots: list[PublishedDepot]
    vehicle_capacity: float
    vehicle_cost: float
    scale: float = 1.0
    rounding: str = "none"


def check_recipe(recipe: str) -> None:
    if recipe not in get_args(Recipe):
        raise InputError(f"unknown recipe '{recipe}'; choose from {', '.join(get_args(Recipe))}")


def apply_recipe(source: Published, recipe: str) -> Instance:
    check_recipe(recipe)
    # Checked as published first, so that a fault is reported in the file's own numbers.
    published = Instance.parse(_as_published(source))
    if recipe == "clrp":
        return published
    data = _as_published(source)
    data["distance"] = {}
    vehicle = data["vehicle_types"][0]
    for depot in data["depots"]:
        depot["fixed_cost"] *= {"lrpspd": 1, "lclrp": 0, "lclrpspdhf": 10}[recipe]
        depot["fixed_cost"] /= source.scale
    if recipe == "lclrp":
        vehicle.update(fixed_cost=0, distance_cost=0, fuel_empty=1, fuel_full=2)
        data["objective"] = {"fuel_price": 0, "co2_per_litre": 2.68, "carbon_price": 1}
        return Instance.parse(data)
    for number, customer in enumerate(data["customers"], start=1):
        share = Fraction(1, 5) if number % 2 else Fraction(9, 5)
        pickup = math.ceil(share * Fraction(str(customer["delivery"])))
        customer["pickup"] = min(pickup, source.vehicle_capacity)
    if recipe == "lrpspd":
        vehicle["fixed_cost"] = _LRPSPD_VEHICLE_COST
    else:
        data["vehicle_types"] = _three_types(source)
        data["objective"] = {"fuel_price": 6.5, "co2_per_litre": 2.32}
    return Instance.parse(data)


def _as_published(source: Published) -> dict[str, Any]:
    return {
        "name": source.name,
        "customers": [
            {"id": f"c{number}", "x": row.x, "y": row.y, "delivery": row.demand}
            for number, row in enumerate(source.customers, start=1)
        ],
        "depots": [
            {"id": f"d{number}", **row._asdict()}
            for number, row in enumerate(source.depots, start=1)
        ],
        "vehicle_types": [
            {
                "id": "vehicle",
                "capacity": source.vehicle_capacity,
                "fixed_cost": source.vehicle_cost,
                "distance_cost": 1,
            }
        ],
        "distance": {"scale": source.scale, "rounding": source.rounding},
    }


def _three_types(source: Published) -> list[dict[str, Any]]:
    # Ten times the published vehicle cost; a set that has none starts from that of `lrpspd`.
    base_cost = 10 * (source.vehicle_cost / source.scale or _LRPSPD_VEHICLE_COST)
    return [
        {
            "id": name,
            "capacity": float(Fraction(size) * Fraction(source.vehicle_capacity)),
            "fixed_cost": float(Fraction(price) * Fraction(base_cost)),
            "fuel_empty": empty,
            "fuel_full": full,
        }
        for name, size, price, empty, full in _THREE_TYPES
    ]
