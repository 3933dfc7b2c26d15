"""The capacitated facility-location problem, with its assignment rows relaxed.

Each customer has a Lagrangian multiplier, its price. A depot earns the prices of the customers that
it serves, less their shares, and filling it best is a continuous knapsack problem. No price is
above the customer's carrier's, so leaving it to the carrier gains nothing.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Flags, Floats, Ints
from lclrp_instances.depot_rules import DepotRules
from lclrp_mip.access import bases
from lclrp_mip.counts import ROOM, least_depots
from lclrp_mip.fenchel import by_dynamic_programming, fenchel_cut


class VolumeSettings(NamedTuple):
    # By then the steps have shrunk to almost nothing.
    steps: int = 250
    # The first one, as a share of a typical price; and the same from prices that are nearly right.
    first_step: float = 0.1
    first_step_from_given: float = 0.01
    # The weight of one step in the running mean of the subgradients.
    memory: float = 0.08
    # Factors on the length of a step, after one that raised the bound and one that did not.
    growth: float = 1.25
    shrinkage: float = 0.93
    # A price moves in proportion to the customer's goods plus this share of the mean goods.
    even_share: float = 0.5


VOLUME = VolumeSettings()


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


class Costs(NamedTuple):
    """Every plan costs at least its open depots, its customers' shares at those, and a constant."""

    shares: Floats
    depots: Floats
    constant: float = 0.0


class Relaxed(NamedTuple):
    """The relaxation at some `prices`, with the depots' `reduced` costs.

    `chosen` is the best set of depots, and `opened` may have one of them in part. `unserved` is by
    customer. `rents` are the multipliers of the depots' rooms, and `price_of_room` that of the row
    "the open depots hold all goods".
    """

    value: float
    prices: Floats
    reduced: Floats
    chosen: Flags
    opened: Floats
    unserved: Floats
    rents: Floats
    price_of_room: float


class _Filled(NamedTuple):
    """If depot `depots[p]` opens, it serves the share `taken[p]` of `customers[p]`."""

    earnings: Floats
    rents: Floats
    depots: Ints
    customers: Ints
    taken: Floats


def least_shares(arrays: Arrays, shares: Floats) -> Floats:
    """By customer: at its best depot, or with its carrier."""
    return _within_carrier_cost(arrays, shares.min(axis=0))


def _within_carrier_cost(arrays: Arrays, prices: Floats) -> Floats:
    return np.where(arrays.optional, np.minimum(prices, arrays.carrier_cost), prices)


class Location:
    """For arrays in which each vehicle makes one trip. `weights` are goods, with a mean of 1."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays, self.least, self._rules = arrays, least_depots(arrays), DepotRules(arrays)
        amount = max(arrays.delivery, arrays.pickup, key=np.sum)
        unit = amount.mean() or 1.0
        largest = np.minimum(bases(arrays) * arrays.capacity, amount.sum()).max(axis=1)
        by_routes = np.minimum(arrays.depot_available, arrays.customers) * largest
        self.weights, self._needed = amount / unit, amount[~arrays.optional].sum() / unit
        self.rooms = np.minimum(np.minimum(arrays.depot_capacity, by_routes), amount.sum())
        self.rooms *= ROOM / unit

    @property
    def is_possible(self) -> bool:
        """The rules allow the depots that are forced open, and the usable ones have room."""
        arrays = self.arrays
        return self._rules.allow(arrays.forced_open) and self.rooms @ arrays.usable >= self._needed

    def knapsack_cut(self, opened: Floats, violation: float) -> tuple[Floats, float] | None:
        """Weights on the depots, and a sum that those of every plan reach and `opened` does not."""
        forced = self.arrays.forced_open
        if (lacking := self._needed - self.rooms @ forced) <= 0:
            return None
        shares = self.rooms * (self.arrays.usable & ~forced) / lacking
        return fenchel_cut(by_dynamic_programming(shares), opened, violation)

    def ascent(self, costs: Costs, prices: Floats | None = None) -> Iterator[Relaxed]:
        """Ever better relaxations, at least one, by the volume algorithm (Barahona and Anbil)."""
        arrays = self.arrays
        share = VOLUME.first_step if prices is None else VOLUME.first_step_from_given
        prices = least_shares(arrays, costs.shares) if prices is None else prices
        rent = np.abs(costs.depots[arrays.usable]).min() / len(prices)
        step = share * float(np.abs(prices).mean() + rent)
        sizes = (self.weights + VOLUME.even_share) / (1 + VOLUME.even_share)
        yield (best := self._relaxed(costs, prices, np.zeros(arrays.depots)))
        slope = best.unserved
        for _ in range(VOLUME.steps if best.value < math.inf else 0):
            length = math.sqrt(slope @ slope / len(slope)) or 1.0
            floors = np.maximum(0.0, best.rents - 2 * step - 0.005 * np.abs(best.prices).mean())
            trial = self._relaxed(costs, best.prices + step / length * sizes * slope, floors)
            slope = slope + VOLUME.memory * (trial.unserved - slope)
            step *= VOLUME.growth if trial.value > best.value else VOLUME.shrinkage
            if trial.value > best.value:
                yield (best := trial)

    def _relaxed(self, costs: Costs, prices: Floats, floors: Floats) -> Relaxed:
        """`floors` are guesses below the rents, which save sorting those who would not fit."""
        arrays, rooms, prices = self.arrays, self.rooms, _within_carrier_cost(self.arrays, prices)
        filled = self._filled(costs.shares, prices, floors)
        if (too_high := filled.rents < floors).any():
            filled = self._filled(costs.shares, prices, floors * ~too_high)
        reduced = np.where(arrays.usable, costs.depots - filled.earnings, math.inf)
        price_of_room, last = self._price_of_room(reduced)
        reduced -= price_of_room * rooms
        chosen = self._rules.cheapest(reduced, self.least)
        value = costs.constant + prices.sum() + price_of_room * self._needed + reduced[chosen].sum()
        # Large multipliers cancel, and leave their rounding errors.
        size = np.abs(prices).sum() + filled.earnings.sum() + price_of_room * rooms.sum()
        value -= 1e-12 * len(rooms) * (size + np.abs(costs.depots) @ chosen + abs(costs.constant))
        value = float(value) if rooms @ arrays.usable >= self._needed else math.inf
        opened = chosen.astype(float)
        if price_of_room and not self._rules.bind:
            opened[last] = 0.0
            opened[last] = np.clip((self._needed - opened @ rooms) / rooms[last], 0.0, 1.0)
        served = np.bincount(filled.customers, filled.taken * opened[filled.depots], len(prices))
        unserved = 1 - served.astype(float)
        unserved[arrays.optional & (prices >= arrays.carrier_cost) & (unserved > 0)] = 0
        return Relaxed(
            value, prices, reduced, chosen, opened, unserved, filled.rents, price_of_room
        )

    def _filled(self, shares: Floats, prices: Floats, floors: Floats) -> _Filled:
        """The earnings are a bound for each depot whose rent is at least its floor."""
        rooms, count = self.rooms, len(self.rooms)
        pairs = np.flatnonzero(shares + np.outer(floors, self.weights) < prices)
        depots, customers = np.divmod(pairs, len(prices))
        gains, weights = prices[customers] - shares.ravel()[pairs], self.weights[customers]
        ratios = gains / np.maximum(weights, 1e-100)
        order = np.argsort(-ratios)
        order = order[np.argsort(depots.astype(np.int16)[order], kind="stable")]
        customers, gains, ratios = customers[order], gains[order], ratios[order]
        weights = weights[order]
        # A depot's rent is the ratio of the first customer who does not fit. Any would be valid.
        ends, filled = np.bincount(depots, minlength=count).cumsum(), np.append(0, weights.cumsum())
        limits = filled[np.append(0, ends[:-1])] + rooms
        critical = np.searchsorted(filled[1:], limits, side="right")
        rents = np.append(ratios, 0.0)[np.where(critical < ends, critical, -1)]
        taken = np.clip((limits[depots] - filled[:-1]) / np.maximum(weights, 1e-100), 0.0, 1.0)
        surplus = np.bincount(depots, np.maximum(0.0, gains - rents[depots] * weights), count)
        return _Filled(rents * rooms + surplus, rents, depots, customers, taken)

    def _price_of_room(self, reduced: Floats) -> tuple[float, int]:
        """The best one if there were no rules on depots, and the depot that sets it."""
        ratios = reduced / np.maximum(self.rooms, 1e-100)
        order = np.argsort(np.where(self.arrays.forced_open, -math.inf, ratios))
        enough = np.searchsorted(self.rooms[order].cumsum(), self._needed)
        last = int(order[min(int(enough), len(order) - 1)])
        binds = self._needed and not self.arrays.forced_open[last] and 0 < ratios[last] < 1e90
        return float(ratios[last]) if binds else 0.0, last

    def bounds(self, relaxed: Relaxed) -> Bounds:
        """By depot too: what closing it, or opening it, adds to the best choice at these prices."""
        value, _, reduced, chosen, *_ = relaxed
        rules, count = self._rules, chosen.sum()
        if value == math.inf:
            return Bounds(value, np.full((2, len(chosen)), value))
        # By depot: the reduced cost of the open depot of its site, and of the best other one.
        held, rival = np.full((2, rules.site.max() + 1), math.inf)
        held[rules.site[chosen]] = reduced[chosen]
        np.minimum.at(rival, rules.site[~chosen], reduced[~chosen])
        held, rival = held[rules.site], rival[rules.site]
        vacant = np.isinf(held)
        # One exchange gives the best choice again. Where no number of depots binds, none is needed.
        next_best = reduced[vacant].min(initial=math.inf if count <= self.least else 0.0)
        spared = reduced[chosen & ~rules.forced].max(
            initial=-math.inf if count >= rules.most else 0.0
        )
        closing = np.minimum(next_best, rival) - np.where(chosen, reduced, 0.0)
        opening = reduced - np.where(vacant, spared, held)
        regrets = np.maximum(0.0, [np.where(chosen, closing, 0.0), np.where(chosen, 0.0, opening)])
        return Bounds(value, value + regrets * (1 - 1e-12))
