"""Capacity cuts for a heterogeneous fleet, on sets of customers and at depots.

A rounded capacity cut counts every vehicle as the largest. These give each type an integer weight,
such as its capacity in vans, and bound the total weight of the vehicles that some goods need.
"""

from dataclasses import replace

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_mip.branch_price.cuts.settings import CutSettings
from lclrp_mip.branch_price.model.columns import Columns
from lclrp_mip.branch_price.model.rows import AnyRow, entries, flows, on_arrivals
from lclrp_mip.counts import ROOM, fleet_sizes, total_weight

# Any weights give valid cuts. Those that are tried measure the capacities in units of so many of
# them, each divided into up to so many parts.
_UNIT_CAPACITIES = 8
_UNIT_DIVISIONS = 4
# The size of the knapsack's table. A cut that would ask for more weight asks for this.
_MOST_WEIGHT = 2_000


class FleetKnapsack:
    """For one vector of weights: the most goods that a fleet of each total weight can hold."""

    def __init__(self, arrays: Arrays, weights: Ints) -> None:
        self.weights, self._held = weights, np.zeros(_MOST_WEIGHT)
        rooms = np.minimum(arrays.capacity, total_weight(arrays)) * ROOM
        for weight, room, count in zip(weights.tolist(), rooms, fleet_sizes(arrays), strict=True):
            # Batches of 1, 2, 4 and so on, and the rest, make up any number of vehicles.
            for power in range(count.bit_length()):
                batch = min(2**power, count + 1 - 2**power)
                if (shift := batch * weight) < len(self._held):
                    more = self._held[: len(self._held) - shift] + batch * room
                    self._held[shift:] = np.maximum(self._held[shift:], more)

    def needed(self, goods: Floats) -> Ints:
        """A lower bound on the total weight of any vehicles that hold these goods."""
        return np.searchsorted(self._held, goods)

    def line(self, most: float) -> tuple[Floats, float]:
        """A linear upper bound on how much of `most` goods a fleet holds: by type, and a constant.

        It is the steepest line through (`needed(most)`, `most`) that is valid for every fleet.
        """
        # Vehicles that lack only a rounding error would leave the line flat.
        needed = int(self.needed(np.array(most * (1 - 1e-12))))
        slopes = (most - self._held[:needed]) / np.arange(needed, 0, -1)
        slope = float(slopes.min()) if needed else 0.0
        return slope * np.minimum(self.weights, needed), most * (1 + 1e-12) - slope * needed


class FleetCuts:
    def __init__(self, arrays: Arrays, settings: CutSettings) -> None:
        self._arrays, self._settings = arrays, settings
        self._knapsacks = [FleetKnapsack(arrays, weights) for weights in _weight_vectors(arrays)]

    def at_depots(self, support: Columns, usage: Floats, opened: Floats) -> list[AnyRow]:
        """A depot serves no more goods than its vehicles hold, counted in integers."""
        arrays, cuts = self._arrays, list[AnyRow]()
        for depot in np.unique(support.depot).tolist() if self._knapsacks else ():
            own = usage * (support.depot == depot)
            fleet = np.bincount(support.vehicle, own, arrays.vehicles)
            for kind, amounts in (flow for flow in flows(arrays).items() if flow[1].any()):
                most = min(arrays.depot_capacity[depot], amounts.sum()) * ROOM
                lines = [knapsack.line(most) for knapsack in self._knapsacks]
                held = [each @ fleet + constant * opened[depot] for each, constant in lines]
                (each, constant), unit = lines[int(np.argmin(held))], amounts.max()
                if (
                    own @ support.visits @ amounts - min(held)
                    > self._settings.fleet_violation * unit
                ):
                    on_depots = -np.eye(arrays.depots)[depot] * constant / unit
                    row = on_arrivals(
                        np.append(amounts / unit, 0.0), depot=depot, is_cut=True, kind=kind
                    )
                    cuts.append(replace(row, high=0.0, on_depots=on_depots, per_route=-each / unit))
        return cuts

    def on_sets(self, support: Columns, usage: Floats) -> list[AnyRow]:
        """Grows a set greedily from each customer, and takes its most violated prefix."""
        if len(self._knapsacks) < 2:
            return []
        arrays, n = self._arrays, self._arrays.customers
        types = range(arrays.vehicles)
        by_type = np.array([support.arc_flow(usage * (support.vehicle == k)) for k in types])
        orders = _orders(by_type.sum(axis=0)[:n, :n])
        entering = _entering(by_type, orders)
        own = (flow * ~arrays.optional for flow in (arrays.delivery, arrays.pickup))
        goods = np.maximum(*(flow[orders].cumsum(axis=1) for flow in own))
        worst, chosen = np.zeros((n, n)), np.zeros((n, n), np.int64)
        for number, knapsack in enumerate(self._knapsacks):
            needed = knapsack.needed(goods)
            weights = np.minimum(knapsack.weights[:, None, None], needed)
            lacking = needed - (weights * entering).sum(axis=0)
            lacking /= np.maximum(weights.max(axis=0), 1)
            chosen[lacking > worst], worst = number, np.maximum(worst, lacking)
        cuts: list[AnyRow] = []
        taken = np.zeros((0, n), bool)
        for seed in np.argsort(-worst.max(axis=1), kind="stable"):
            last = worst[seed].argmax()
            if (
                worst[seed, last] < self._settings.fleet_violation
                or len(cuts) == self._settings.fleet_cuts
            ):
                break
            members = np.isin(np.arange(n), orders[seed, : last + 1])
            shared = (taken & members).sum(axis=1) / (taken | members).sum(axis=1)
            if shared.max(initial=0.0) < self._settings.fleet_overlap:
                knapsack, taken = self._knapsacks[chosen[seed, last]], np.vstack([taken, members])
                low = float(knapsack.needed(goods[seed, last]))
                factors = np.minimum(knapsack.weights, low)
                cuts.append(entries(members, low=low, by_vehicle=factors, is_cut=True))
        return cuts


def _weight_vectors(arrays: Arrays) -> Ints:
    """The capacities in units of one of them, or of a fraction of it, rounded up and down."""
    rooms = np.minimum(arrays.capacity, total_weight(arrays)) * (arrays.available > 0)
    sizes = np.unique(rooms[rooms > 0])
    if not len(sizes):
        return np.zeros((0, arrays.vehicles), np.int64)
    sizes = sizes[np.linspace(0, len(sizes) - 1, _UNIT_CAPACITIES).round().astype(int)]
    shares = rooms / sizes[:, None]
    vectors = [np.ceil(shares * parts) for parts in range(1, _UNIT_DIVISIONS + 1)]
    vectors += [np.floor(shares * parts) for parts in range(1, _UNIT_DIVISIONS // 2 + 1)]
    weights = np.minimum(np.vstack(vectors), _MOST_WEIGHT).astype(np.int64)
    return np.unique(weights // np.gcd.reduce(weights, axis=1)[:, None], axis=0)


def _orders(flow: Floats) -> Ints:
    """From each customer, the others: always the one with the most flow to those before it."""
    both_ways, seeds = flow + flow.T, np.arange(len(flow))
    orders, ties = [seeds], np.zeros(flow.shape)
    for _ in seeds[1:]:
        ties += both_ways[orders[-1]]
        ties[seeds, orders[-1]] = -np.inf
        orders.append(ties.argmax(axis=1))
    return np.column_stack(orders)


def _entering(by_type: Floats, orders: Ints) -> Floats:
    """By type, order and length: the flow into that prefix of the order."""
    n, places = len(orders), orders.argsort(axis=1)
    steps = by_type.sum(axis=1)[:, orders]
    for own, flow in zip(steps, by_type[:, :n, :n], strict=True):
        origins, ends = np.nonzero(flow)
        inside_from = np.maximum(places[:, origins], places[:, ends]) + n * np.arange(n)[:, None]
        inside = np.bincount(inside_from.ravel(), np.tile(flow[origins, ends], n), n * n)
        own -= inside.reshape(n, n)
    entering: Floats = steps.cumsum(axis=2)
    return entering
