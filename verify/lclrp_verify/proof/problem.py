"""The instance as the checker sees it: tables of its own numbers, and what a route costs.

Costs are worked out in floating point, but only by adding, multiplying and dividing numbers that
are not negative. Fewer than 8,192 such steps err by less than 2^-40 of the result. So `below` and
`above` give true bounds, and all that follows them is exact.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.errors import InputError
from lclrp_instances.instance import TOLERANCE, Instance, Site
from lclrp_instances.proof import MOST_CUSTOMERS
from lclrp_verify.costing import price_and_factor
from lclrp_verify.roads import Roads

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Real = TypeVar("Real", float, Floats)

# Each allows plans that are no set of single routes. All other fields are modelled, or are limits
# and costs whose absence can only lower the bound.
REFUSED = {
    "customers": ("windows", "release", "carrier_cost"),
    "vehicle_types": ("max_trips", "break_after"),
}


class InvalidProofError(Exception):
    """A step of the proof does not hold for this instance."""


def below(value: Real) -> Real:
    return value * (1 - 2.0**-39)


def above(value: Real) -> Real:
    return value * (1 + 2.0**-39)


def widened(limit: float | None) -> float:
    """The most that the verifier lets pass."""
    return inf if limit is None else above(limit * (1 + TOLERANCE))


def total(amounts: Iterable[float]) -> Fraction:
    return sum(map(Fraction, amounts), Fraction())


def require_covered(instance: Instance) -> None:
    used = [
        f"{table}.{name}"
        for table, names in REFUSED.items()
        for name in names
        if any(
            getattr(row, name) != type(row).model_fields[name].default
            for row in getattr(instance, table)
        )
    ]
    if used:
        raise InputError(f"a proof that can be checked does not take {', '.join(used)}")
    if len(instance.customers) > MOST_CUSTOMERS:
        raise InputError(f"a proof can be checked for at most {MOST_CUSTOMERS} customers")


class Costs(NamedTuple):
    """Of the routes of one depot and type: by arc, for weight times length, and for duration."""

    arcs: Floats
    load: float
    time: float


@dataclass(frozen=True)
class Network:
    """Of one depot, which is the last vertex. An arc that is no road has the length 0."""

    is_road: NDArray[np.bool_]
    lengths: Floats
    times: Floats


class Problem:
    def __init__(self, instance: Instance) -> None:
        require_covered(instance)
        self.instance, self.n = instance, len(instance.customers)
        self.depots, self.types = instance.depots, instance.vehicle_types
        self._roads, self._networks = Roads(instance), dict[int, Network]()
        self.timed = self._roads.timed

    def column(self, field: str) -> Floats:
        """By vertex. The depot has 0."""
        return np.array([*(getattr(c, field) for c in self.instance.customers), 0.0])

    def network(self, depot: int) -> Network:
        if depot not in self._networks:
            sites: list[Site] = [*self.instance.customers, self.depots[depot]]
            lengths, times = (
                np.array([[measure(a, b) for b in sites] for a in sites], float)
                for measure in (self._roads.length, self._roads.time)
            )
            is_road = ~np.isnan(lengths) & ~np.eye(len(sites), dtype=bool)
            self._networks[depot] = Network(is_road, np.nan_to_num(lengths), np.nan_to_num(times))
        return self._networks[depot]

    def depot_cost(self, depot: int, carbon_dual: float) -> Fraction:
        prices, own = self.instance.objective, self.depots[depot]
        carbon = prices.carbon_price + carbon_dual
        return Fraction(below(prices.depot_weight * own.fixed_cost + carbon * own.co2))

    def costs(self, depot: int, vehicle: int, carbon_dual: float) -> Costs:
        """The dual of `max_co2` adds to the price of carbon."""
        prices, base, kind = self.instance.objective, self.depots[depot], self.types[vehicle]
        carbon, network = prices.carbon_price + carbon_dual, self.network(depot)
        price, factor = price_and_factor(prices, kind)
        per_litre = prices.fuel_weight * price + carbon * factor
        lengths, times = network.lengths, network.times / kind.speed_factor
        speeds = np.divide(lengths, times, out=np.zeros_like(times), where=times > 0)
        litres = kind.fuel_empty * lengths + kind.engine_fuel * times
        litres += kind.drag_fuel * lengths * speeds * speeds
        per_hour = prices.vehicle_weight * kind.time_cost * self.timed
        handling = prices.depot_weight * (base.handling_cost + base.trunk_cost)
        handling += carbon * (base.handling_co2 + base.trunk_co2)
        arrivals = handling * (self.column("delivery") + self.column("pickup"))
        arrivals[-1] = prices.vehicle_weight * kind.fixed_cost
        arcs = prices.distance_weight * kind.distance_cost * lengths + per_litre * litres
        # The one difference is of two inputs, so it too errs only in its last digit.
        per_load = per_litre * (kind.fuel_full - kind.fuel_empty) / kind.capacity
        return Costs(arcs + arrivals, per_load, per_hour)
