"""A bound at any size, given shares of which no route's customers have more than it costs.

What is left is a facility-location problem. It is bounded by Lagrangian relaxation, which is valid
whatever the multipliers.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.counts import ROOM, least_depots
from lclrp_mip.shares import Shares

METHOD = "facility-location relaxation"


class LocationSettings(NamedTuple):
    # The shares of a route's length that are reckoned from its farthest stop, and not from its
    # shortest legs. The first suits short routes, the last long ones, so each is tried.
    radial_shares: tuple[float, ...] = (1.0, 0.5, 0.0)
    # Subgradient steps for each share. By then the steps have shrunk to almost nothing.
    steps: int = 400
    # A step aims to raise the bound by `first_reach * damping` of its value. The reach is
    # multiplied by `shrink` after every `patience` steps without a better bound.
    first_reach: float = 0.1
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


def location_bounds(arrays: Arrays, shares: Shares | None = None) -> Iterator[Bounds]:
    """Ever higher bounds, from the shares that geometry gives."""
    forced = float(arrays.depot_cost[arrays.forced_open].sum())
    best = Bounds(forced, np.full((2, arrays.depots), forced))
    yield best
    shares = shares or Shares(arrays)
    for radial in LOCATION.radial_shares:
        table = shares.table(radial)
        if np.isinf(table.min(axis=0)).any():
            yield Bounds(math.inf, best.by_depot)
            return
        for bounds in Location(arrays, table).ascent(table):
            risen, best = bounds.value > best.value, best.joined(bounds)
            if risen:
                yield best
    yield best


class Location:
    """Prices of customers and multipliers on depots' capacity, moved by subgradient steps.

    `wants[g, i]` says that at the last step, depot g would gain by serving customer i if it opened.
    """

    def __init__(self, arrays: Arrays, shares: Floats) -> None:
        self._arrays, self._least = arrays, least_depots(arrays)
        amount = max(arrays.delivery, arrays.pickup, key=np.sum)
        unit = amount.mean() or 1.0
        self._weight = amount / unit
        self._room = np.minimum(arrays.depot_capacity * ROOM, amount.sum()) / unit
        self._price, self._multiplier = shares.min(axis=0), np.zeros(arrays.depots)
        self._direction = np.zeros(arrays.customers + arrays.depots)
        self.wants, self.opened = np.zeros(shares.shape, bool), arrays.forced_open

    @property
    def prizes(self) -> Floats:
        """By depot and customer: the share below which the depot wants the customer."""
        prizes: Floats = self._price - np.outer(self._multiplier, self._weight)
        return prizes

    def ascent(self, shares: Floats, reach: float = LOCATION.first_reach) -> Iterator[Bounds]:
        best, stalled = 0.0, 0
        for _ in range(LOCATION.steps):
            bounds = self.step(shares, reach, best)
            yield bounds
            stalled = 0 if bounds.value > best else stalled + 1
            best = max(best, bounds.value)
            if (stalled + 1) % LOCATION.patience == 0:
                reach *= LOCATION.shrink

    def step(self, shares: Floats, reach: float, best: float) -> Bounds:
        """The bounds before a step that aims to gain `reach` of the `best` value so far."""
        arrays, price, multiplier, room = self._arrays, self._price, self._multiplier, self._room
        gain = np.minimum(0.0, shares - self.prizes)
        worth = arrays.depot_cost - multiplier * room + gain.sum(axis=1)
        worth[~arrays.usable] = math.inf
        opened = arrays.forced_open | (worth < 0)
        opened[np.argsort(np.where(opened, -np.inf, worth))[: self._least]] = True
        opened &= arrays.usable
        # Large multipliers cancel, and leave their rounding errors.
        size = np.abs(price).sum() + multiplier @ room + arrays.depot_cost @ opened
        value = float(price.sum() + worth[opened].sum() - 1e-12 * size * arrays.depots)
        self.wants, self.opened = gain < 0, opened
        served, scale = self.wants[opened], np.sqrt(np.maximum(room, 1.0))
        overflow = np.zeros(arrays.depots)
        overflow[opened] = (served @ self._weight - room[opened]) / scale[opened]
        overflow[(multiplier == 0) & (overflow < 0)] = 0.0
        old, new = LOCATION.direction_weights
        slope = np.concatenate([1 - served.sum(axis=0), overflow])
        self._direction = direction = old * self._direction + new * slope
        step = reach * max(best, value) / max(float(direction @ direction), 1.0) * LOCATION.damping
        self._price = price + step * direction[: len(price)]
        self._multiplier = np.maximum(0.0, multiplier + step * direction[len(price) :] / scale)
        return Bounds(value, value + self._regrets(worth, opened) * (1 - 1e-12))

    def _regrets(self, worth: Floats, opened: NDArray[np.bool_]) -> Floats:
        """What closing each depot, or opening it, adds to the best choice at these prices."""
        # Where the least number of depots binds, another takes a closed one's place, or makes way.
        binds = opened.sum() <= self._least
        next_best = worth[~opened].min(initial=math.inf) if binds else 0.0
        spared = worth[opened & ~self._arrays.forced_open].max(initial=0.0)
        closing = np.where(opened, next_best - np.where(opened, worth, 0.0), 0.0)
        return np.maximum(0.0, [closing, np.where(opened, 0.0, worth - spared)])
