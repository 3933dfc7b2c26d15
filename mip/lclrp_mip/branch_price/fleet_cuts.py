"""Cuts on whole vehicles: those that enter a set of customers, or leave a depot, hold its goods.

The plain capacity cut counts every vehicle as the largest. Here each type has its own points.
"""

from dataclasses import replace

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_mip.branch_price.columns import Columns
from lclrp_mip.branch_price.cuts import arc_flow
from lclrp_mip.branch_price.rows import AnyRow, entries, on_arrivals
from lclrp_mip.branch_price.settings import CUTS
from lclrp_mip.counts import ROOM, fleet_sizes, volume


class Scoring:
    """Points for each type, and the most goods that vehicles with each total of points can hold."""

    def __init__(self, arrays: Arrays, points: Ints) -> None:
        self.points, self._held = points, np.zeros(CUTS.most_points)
        rooms = np.minimum(arrays.capacity, volume(arrays)) * ROOM
        for score, room, count in zip(points.tolist(), rooms, fleet_sizes(arrays), strict=True):
            # Batches of 1, 2, 4 and so on, and the rest, make up any number of vehicles.
            for power in range(count.bit_length()):
                batch = min(2**power, count + 1 - 2**power)
                if (shift := batch * score) < len(self._held):
                    more = self._held[: len(self._held) - shift] + batch * room
                    self._held[shift:] = np.maximum(self._held[shift:], more)

    def needed(self, goods: Floats) -> Ints:
        """No vehicles with fewer points in all can hold so much."""
        return np.searchsorted(self._held, goods)

    def line(self, most: float) -> tuple[Floats, float]:
        """Of `most` goods, vehicles hold no more than an amount for each, plus a constant."""
        # Vehicles that lack only a rounding error would leave the line flat.
        needed = int(self.needed(np.array(most * (1 - 1e-12))))
        slopes = (most - self._held[:needed]) / np.arange(needed, 0, -1)
        slope = float(slopes.min()) if needed else 0.0
        return slope * np.minimum(self.points, needed), most * (1 + 1e-12) - slope * needed


class FleetCuts:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self._scorings = [Scoring(arrays, points) for points in _menu(arrays)]

    def at_depots(self, support: Columns, usage: Floats, opened: Floats) -> list[AnyRow]:
        """A depot is not filled by a fraction of its last vehicle."""
        arrays, cuts = self._arrays, list[AnyRow]()
        for depot in np.unique(support.depot).tolist() if self._scorings else ():
            own = usage * (support.depot == depot)
            fleet = np.bincount(support.vehicle, own, arrays.vehicles)
            for amounts in (flow for flow in (arrays.delivery, arrays.pickup) if flow.any()):
                most = min(arrays.depot_capacity[depot], amounts.sum()) * ROOM
                lines = [scoring.line(most) for scoring in self._scorings]
                held = [each @ fleet + constant * opened[depot] for each, constant in lines]
                (each, constant), unit = lines[int(np.argmin(held))], amounts.max()
                if own @ support.visits @ amounts - min(held) > CUTS.fleet_violation * unit:
                    opening = -np.eye(arrays.depots)[depot] * constant / unit
                    row = on_arrivals(np.append(amounts / unit, 0.0), depot=depot, is_cut=True)
                    cuts.append(replace(row, high=0.0, opening=opening, per_route=-each / unit))
        return cuts

    def on_sets(self, support: Columns, usage: Floats) -> list[AnyRow]:
        """From each customer a set is grown, and its worst stage and scoring are taken."""
        if len(self._scorings) < 2:
            return []
        arrays, n = self._arrays, self._arrays.customers
        types = range(arrays.vehicles)
        flows = np.array([arc_flow(arrays, support, usage * (support.vehicle == k)) for k in types])
        orders = _orders(flows.sum(axis=0)[:n, :n])
        entering = _entering(flows, orders)
        goods = np.maximum(*(f[orders].cumsum(axis=1) for f in (arrays.delivery, arrays.pickup)))
        worst, chosen = np.zeros((n, n)), np.zeros((n, n), np.int64)
        for number, scoring in enumerate(self._scorings):
            needed = scoring.needed(goods)
            points = np.minimum(scoring.points[:, None, None], needed)
            lacking = needed - (points * entering).sum(axis=0)
            lacking /= np.maximum(points.max(axis=0), 1)
            chosen[lacking > worst], worst = number, np.maximum(worst, lacking)
        cuts: list[AnyRow] = []
        taken = np.zeros((0, n), bool)
        for seed in np.argsort(-worst.max(axis=1), kind="stable"):
            last = worst[seed].argmax()
            if worst[seed, last] < CUTS.fleet_violation or len(cuts) == CUTS.fleet_cuts:
                break
            members = np.isin(np.arange(n), orders[seed, : last + 1])
            shared = (taken & members).sum(axis=1) / (taken | members).sum(axis=1)
            if shared.max(initial=0.0) < CUTS.fleet_overlap:
                scoring, taken = self._scorings[chosen[seed, last]], np.vstack([taken, members])
                low = float(scoring.needed(goods[seed, last]))
                factors = np.minimum(scoring.points, low)
                cuts.append(entries(members, low=low, by_vehicle=factors, is_cut=True))
        return cuts


def _menu(arrays: Arrays) -> Ints:
    """Capacities in units of each one's halves, thirds and so on, rounded up and down."""
    rooms = np.minimum(arrays.capacity, volume(arrays)) * (arrays.available > 0)
    sizes = np.unique(rooms[rooms > 0])
    if not len(sizes):
        return np.zeros((0, arrays.vehicles), np.int64)
    sizes = sizes[np.linspace(0, len(sizes) - 1, CUTS.fleet_sizes).round().astype(int)]
    shares = rooms / sizes[:, None]
    menu = [np.ceil(shares * parts) for parts in range(1, CUTS.fleet_parts + 1)]
    menu += [np.floor(shares * parts) for parts in range(1, CUTS.fleet_parts // 2 + 1)]
    points = np.minimum(np.vstack(menu), CUTS.most_points).astype(np.int64)
    return np.unique(points // np.gcd.reduce(points, axis=1)[:, None], axis=0)


def _orders(flow: Floats) -> Ints:
    """From each customer, the others: always the one most closely tied to those before it."""
    both_ways, seeds = flow + flow.T, np.arange(len(flow))
    orders, ties = [seeds], np.zeros(flow.shape)
    for _ in seeds[1:]:
        ties += both_ways[orders[-1]]
        ties[seeds, orders[-1]] = -np.inf
        orders.append(ties.argmax(axis=1))
    return np.column_stack(orders)


def _entering(flows: Floats, orders: Ints) -> Floats:
    """By type, order and place: the arrivals among the customers up to there, from outside."""
    n, places = len(orders), orders.argsort(axis=1)
    steps = flows.sum(axis=1)[:, orders]
    for own, flow in zip(steps, flows[:, :n, :n], strict=True):
        origins, ends = np.nonzero(flow)
        inside_from = np.maximum(places[:, origins], places[:, ends]) + n * np.arange(n)[:, None]
        inside = np.bincount(inside_from.ravel(), np.tile(flow[origins, ends], n), n * n)
        own -= inside.reshape(n, n)
    entering: Floats = steps.cumsum(axis=2)
    return entering
