"""A bound at any size, from shares of cost that add up to at most the cost of any route.

With those as assignment costs, what is left is a capacitated facility-location problem. Its
assignment and capacity rows are relaxed with Lagrangian multipliers. No customer's multiplier is
above its carrier's price, so leaving it to the carrier gains nothing at those multipliers.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats
from lclrp_instances.depot_rules import DepotRules
from lclrp_mip.counts import ROOM, least_depots
from lclrp_mip.shares import Shares

METHOD = "facility-location relaxation"


class LocationSettings(NamedTuple):
    # The weights of the radial bound on a route's length (its customers' round trips) against that
    # from their shortest legs. The first suits short routes, the last long ones, so each is tried.
    radial_shares: tuple[float, ...] = (1.0, 0.5, 0.0)
    # Subgradient steps for each share. By then the steps have shrunk to almost nothing.
    steps: int = 400
    # A step aims to raise the bound by `first_reach * damping` of its value. The aim is
    # multiplied by `shrink` after every `patience` steps without a better bound.
    first_aim: float = 0.1
    damping: float = 0.3
    shrink: float = 0.6
    patience: int = 12
    # The weights of the last direction and of the new subgradient. Mixing them damps zigzags.
    direction_weights: tuple[float, float] = (0.7, 0.3)


LOCATION = LocationSettings()


class Bounds(NamedTuple):
    """For all plans, and as in `events.DepotBounds`."""

    value: float
    by_depot: Floats

    def joined(self, other: "Bounds") -> "Bounds":
        by_depot = np.maximum(self.by_depot, other.by_depot)
        return Bounds(max(self.value, other.value), by_depot)

    def less(self, amount: float) -> "Bounds":
        """With a margin for the rounding error of the difference."""
        amount *= 1 + 1e-12
        return Bounds(max(0.0, self.value - amount), np.maximum(0.0, self.by_depot - amount))


def location_bounds(arrays: Arrays, shares: Shares | None = None) -> Iterator[Bounds]:
    """Ever higher bounds, from the shares that geometry gives."""
    forced = float(arrays.depot_cost[arrays.forced_open].sum())
    best = Bounds(forced, np.full((2, arrays.depots), forced))
    yield best
    shares = shares or Shares(arrays)
    for radial in LOCATION.radial_shares:
        table = shares.table(radial)
        if np.isinf(least_shares(arrays, table)).any():
            yield Bounds(math.inf, best.by_depot)
            return
        for bounds in Location(arrays, table).ascent(table):
            risen, best = bounds.value > best.value, best.joined(bounds)
            if risen:
                yield best
    yield best


def least_shares(arrays: Arrays, shares: Floats) -> Floats:
    """By customer: at its best depot, or with its carrier."""
    return _within_carrier_cost(arrays, shares.min(axis=0))


def _within_carrier_cost(arrays: Arrays, prices: Floats) -> Floats:
    return np.where(arrays.optional, np.minimum(prices, arrays.carrier_cost), prices)


class Location:
    """Subgradient ascent on the multipliers of the assignment rows (prices) and the capacity rows.

    `wants[g, i]` says that at the last step, assigning customer i to depot g had a negative reduced
    cost.
    """

    def __init__(self, arrays: Arrays, shares: Floats) -> None:
        self._arrays, self._least, self._rules = arrays, least_depots(arrays), DepotRules(arrays)
        amount = max(arrays.delivery, arrays.pickup, key=np.sum)
        unit = amount.mean() or 1.0
        self._weight = amount / unit
        self._room = np.minimum(arrays.depot_capacity * ROOM, amount.sum()) / unit
        self._price, self._multiplier = least_shares(arrays, shares), np.zeros(arrays.depots)
        self._direction = np.zeros(arrays.customers + arrays.depots)
        self.wants, self.opened = np.zeros(shares.shape, bool), arrays.forced_open

    @property
    def net_prices(self) -> Floats:
        """By depot and customer: the price, less the depot's multiplier on the customer's goods."""
        net_prices: Floats = self._price - np.outer(self._multiplier, self._weight)
        return net_prices

    def ascent(self, shares: Floats, aim: float = LOCATION.first_aim) -> Iterator[Bounds]:
        best, stalled = 0.0, 0
        for _ in range(LOCATION.steps):
            bounds = self.step(shares, aim, best)
            yield bounds
            stalled = 0 if bounds.value > best else stalled + 1
            best = max(best, bounds.value)
            if (stalled + 1) % LOCATION.patience == 0:
                aim *= LOCATION.shrink

    def step(self, shares: Floats, aim: float, best: float) -> Bounds:
        """The present bounds. The multipliers then move to gain `aim` of the `best` bound."""
        arrays, price, multiplier, room = self._arrays, self._price, self._multiplier, self._room
        gain = np.minimum(0.0, shares - self.net_prices)
        reduced_cost = arrays.depot_cost - multiplier * room + gain.sum(axis=1)
        reduced_cost[~arrays.usable] = math.inf
        opened = self._rules.cheapest(reduced_cost, self._least)
        # Large multipliers cancel, and leave their rounding errors.
        size = np.abs(price).sum() + multiplier @ room + arrays.depot_cost @ opened
        value = float(price.sum() + reduced_cost[opened].sum() - 1e-12 * size * arrays.depots)
        self.wants, self.opened = gain < 0, opened
        served, scale = self.wants[opened], np.sqrt(np.maximum(room, 1.0))
        overflow = np.zeros(arrays.depots)
        overflow[opened] = (served @ self._weight - room[opened]) / scale[opened]
        overflow[(multiplier == 0) & (overflow < 0)] = 0.0
        old, new = LOCATION.direction_weights
        lacking = 1 - served.sum(axis=0)
        lacking[arrays.optional & (price >= arrays.carrier_cost) & (lacking > 0)] = 0
        slope = np.concatenate([lacking, overflow])
        self._direction = direction = old * self._direction + new * slope
        step = aim * max(best, value) / max(float(direction @ direction), 1.0) * LOCATION.damping
        self._price = _within_carrier_cost(arrays, price + step * direction[: len(price)])
        self._multiplier = np.maximum(0.0, multiplier + step * direction[len(price) :] / scale)
        return Bounds(value, value + self._regrets(reduced_cost, opened) * (1 - 1e-12))

    def _regrets(self, reduced_cost: Floats, opened: NDArray[np.bool_]) -> Floats:
        """What closing each depot, or opening it, adds to the best choice at these prices."""
        rules, count = self._rules, opened.sum()
        # By depot: the reduced cost of the open depot of its site, and of the best other one.
        own, rival = np.full((2, rules.site.max() + 1), math.inf)
        own[rules.site[opened]] = reduced_cost[opened]
        np.minimum.at(rival, rules.site[~opened], reduced_cost[~opened])
        own, rival = own[rules.site], rival[rules.site]
        vacant = np.isinf(own)
        # One exchange gives the best choice again. Where no number of depots binds, none is needed.
        next_best = reduced_cost[vacant].min(initial=math.inf if count <= self._least else 0.0)
        spared = reduced_cost[opened & ~rules.forced].max(
            initial=-math.inf if count >= rules.most else 0.0
        )
        closing = np.minimum(next_best, rival) - np.where(opened, reduced_cost, 0.0)
        opening = reduced_cost - np.where(vacant, spared, own)
        return np.maximum(0.0, [np.where(opened, closing, 0.0), np.where(opened, 0.0, opening)])
