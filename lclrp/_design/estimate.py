"""A quick estimate of what a set of depots costs, corrected by the sets that have been routed."""

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from lclrp._design.ledger import Ledger
from lclrp._design.scenarios import DepotSet
from lclrp_heuristics.search import estimate_service
from lclrp_instances.arrays import Floats
from lclrp_instances.days import goods_of
from lclrp_runtime.clock import Clock


class EstimateSettings(NamedTuple):
    # Customers are merged into about so many points, over all the days that are looked at.
    points: int = 500
    # Subgradient steps on the prices of the depots' room, and the first step in shares of the cost
    # of serving one unit of goods.
    steps: int = 8
    first_step: float = 1.0
    # Neighbours of one set that are looked at, and moves of one descent.
    neighbours: int = 200
    moves: int = 8
    # Only sets within this factor of the best correct the estimate; far worse ones mislead it.
    trusted_range: float = 1.2
    # A change of the transport cost by this share weighs as much as one depot in the regression.
    transport_unit: float = 0.05


ESTIMATE = EstimateSettings()


class Estimate:
    """Rent, plus each customer's share of a round trip from the best depot that has room."""

    def __init__(self, ledger: Ledger, days: Mapping[int, float], seed: int, clock: Clock) -> None:
        self._ledger, self._clock, self._random = ledger, clock, np.random.default_rng(seed)
        costs, amounts = [], []
        for day, weight in days.items():
            arrays, share = ledger.rent_free[day], weight / sum(days.values())
            hired = replace(arrays, vehicle_cost=arrays.vehicle_cost + ledger.standing)
            service = estimate_service(hired.priced(ledger.shadow_price))
            customers = len(service.amounts)
            # Customers are numbered by neighbourhood, so a run of them makes one point.
            starts = np.arange(0, customers, math.ceil(customers * len(days) / ESTIMATE.points))
            costs.append(share * np.add.reduceat(service.costs, starts))
            amounts.append(share * np.add.reduceat(service.amounts, starts))
        self._costs, self._amounts = np.vstack(costs), np.hstack(amounts)
        self._peak = goods_of(ledger.days[ledger.working_days[0]])
        self._rooms = np.minimum(service.rooms, self._peak)
        self._transport: dict[DepotSet, float] = {}
        self._unit, self._offset = 1.0, 0.0
        self._slopes = np.zeros(len(ledger.depots) + 2)

    def has_room(self, depots: DepotSet) -> bool:
        """And whether the rules allow it."""
        roomy = bool(depots) and self._rooms[[*depots]].sum() >= self._peak * (1 - 1e-12)
        return roomy and self._ledger.admits(depots)

    def roomiest(self, count: int) -> DepotSet:
        ledger = self._ledger
        order = sorted(ledger.usable, key=lambda g: (-self._rooms[g], ledger.mean_rents[g], g))
        return ledger.extended(ledger.forced, order, count)

    def __call__(self, depots: DepotSet) -> float:
        """Infinite for a set that lacks room on the busiest day."""
        if not self.has_room(depots):
            return math.inf
        return self._plain(depots) + self._offset + float(self._features(depots) @ self._slopes)

    def learn(self, costs: Mapping[DepotSet, float]) -> None:
        """Ridge regression of the error on each depot, their number, and the transport cost."""
        least = min(costs.values(), default=math.inf)
        known = [
            s for s, cost in costs.items() if cost <= ESTIMATE.trusted_range * least < math.inf
        ]
        if not known:
            return
        self._unit = ESTIMATE.transport_unit * fmean(map(self._transport_of, known)) or 1.0
        features = np.array([*map(self._features, known)])
        errors = np.array([costs[depots] - self._plain(depots) for depots in known])
        centre = features.mean(axis=0)
        features -= centre
        gram = features @ features.T + np.eye(len(known))
        self._slopes = features.T @ np.linalg.solve(gram, errors - errors.mean())
        self._offset = float(errors.mean() - centre @ self._slopes)

    def neighbours(self, depots: DepotSet) -> list[DepotSet]:
        """With one depot closed, opened or moved. Where there are very many, a sample of them."""
        leaving, coming = sorted(depots - self._ledger.forced), sorted(self._ledger.usable - depots)
        single = [*((g, -1) for g in leaving), *((-1, g) for g in coming)]
        moves = [
            group[index]
            for group in (single, [*itertools.product(leaving, coming)])
            for index in self._random.permutation(len(group))[: ESTIMATE.neighbours]
        ]
        others = ((depots | {new}) - {old, -1} for old, new in moves)
        return [other for other in others if other and self._ledger.admits(other)]

    def descend(self, depots: DepotSet, allowed: Callable[[DepotSet], bool]) -> DepotSet:
        """The set that seems cheapest among the `allowed` ones near this one. Room comes first."""

        def rank(each: DepotSet) -> tuple[float, float]:
            return self(each), -float(self._rooms[[*each]].sum())

        for _ in range(ESTIMATE.moves):
            best = min([depots, *filter(allowed, self.neighbours(depots))], key=rank)
            if best == depots or self._clock.expired:
                return best
            depots = best
        return depots

    def _plain(self, depots: DepotSet) -> float:
        return self._ledger.shadow_rent(depots) + self._transport_of(depots)

    def _features(self, depots: DepotSet) -> Floats:
        features = np.zeros(len(self._slopes))
        features[[*depots]] = 1.0
        features[-2:] = len(depots), self._transport_of(depots) / self._unit
        return features

    def _transport_of(self, depots: DepotSet) -> float:
        if depots not in self._transport:
            self._transport[depots] = self._assignment_cost(sorted(depots))
        return self._transport[depots]

    def _assignment_cost(self, depots: list[int]) -> float:
        """The Lagrangian value of sending each point to one depot, within the depots' room."""
        costs, rooms, amounts = self._costs[:, depots], self._rooms[depots], self._amounts
        prices, best, rows = np.zeros(len(depots)), 0.0, np.arange(len(amounts))
        for step in range(1, ESTIMATE.steps + 1):
            priced = costs + np.outer(amounts, prices)
            choice = priced.argmin(axis=1)
            best = max(best, float(priced[rows, choice].sum() - prices @ rooms))
            loads = np.bincount(choice, amounts, len(depots))
            if step == 1 and (loads <= rooms).all():
                break
            excess = (loads - rooms) / np.maximum(np.maximum(loads, rooms), 1e-300)
            size = ESTIMATE.first_step * best / float(amounts.sum()) / step
            prices = np.maximum(0.0, prices + size * excess)
        return best
