"""Choosing one routing for each day, together with the fleet, and within a target for CO2."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lclrp._design.routing import Routing
from lclrp._design.scenarios import DepotSet, Scenarios
from lclrp_instances.arrays import Flags, Floats, Ints

# Steps of the dichotomic search, and exchanges after it. Both seldom need more than ten.
_MOST_STEPS = 60


class Selection(NamedTuple):
    """A routing for every day. `cost` is their mean plus the standing cost, without any rent."""

    # Owned vehicles beyond those that are available, and mean CO2 beyond the target.
    shortage: float
    excess: float
    cost: float
    co2: float
    routings: tuple[Routing, ...]
    # By depot and type, the vehicles owned.
    fleet: Ints

    @property
    def rank(self) -> tuple[float, float, float]:
        return self.shortage, self.excess, self.cost

    @property
    def depots(self) -> DepotSet:
        return frozenset().union(*(routing.depots for routing in self.routings))


class Choice:
    """A descent on the fleet, where each day takes its best routing that the fleet can drive.

    Best is cheapest at the `shadow_price` of CO2. A fleet is a vector here, over the pairs of depot
    and type that some routing uses. A row is one routing of one day.
    """

    def __init__(
        self,
        scenarios: Scenarios,
        options: Sequence[Sequence[Routing]],
        prices: Sequence[Sequence[float]],
        shadow_price: float,
        fleets: Sequence[Ints],
    ) -> None:
        self._scenarios, routings = scenarios, [r for own in options for r in own]
        counts, co2 = [len(own) for own in options], np.array([r.co2 for r in routings])
        self._day, costs = np.repeat(scenarios.every_day, counts), np.concatenate(prices)
        order = np.lexsort([costs + shadow_price * co2, self._day])
        self._routings, shares = [routings[row] for row in order], scenarios.shares[self._day]
        self._costs: Floats = shares * costs[order]
        self._co2: Floats = shares * co2[order]
        self._prices = self._costs + shadow_price * self._co2
        cells = sorted({cell for routing in routings for cell in routing.owned})
        self._depot, self._type = np.array(cells, np.int64).reshape(-1, 2).T
        self._use: Ints = np.array(
            [[routing.owned.get(cell, 0) for cell in cells] for routing in self._routings], np.int64
        )
        self._first, self._end = np.cumsum(counts) - counts, np.cumsum(counts)
        self._standing, self._fleets = scenarios.standing[self._type], fleets

    def best(self, aim: Ints | None) -> Selection:
        """`aim` is one more fleet to start from."""
        return self._selection(self._descend(self._starts(aim)), math.inf)

    def best_within(self, most_co2: float, aim: Ints | None) -> Selection:
        """For each of some fleets, this is a multiple-choice knapsack problem."""
        starts, everything = self._starts(aim), np.ones(len(self._use), bool)
        choices = [self._descend(starts), *starts, self._least(self._co2, everything)]
        fleets = np.unique([self._use[rows].max(axis=0) for rows in choices], axis=0)
        packed = (self._pack((self._use <= fleet).all(axis=1), most_co2) for fleet in fleets)
        return min((self._selection(rows, most_co2) for rows in packed), key=lambda s: s.rank)

    def _starts(self, aim: Ints | None) -> list[Ints]:
        fleets = [f[self._depot, self._type] for f in (*self._fleets, aim) if f is not None]
        return [*map(self._choose, [*fleets, np.zeros(len(self._type), np.int64)])]

    def _selection(self, rows: Ints, most_co2: float) -> Selection:
        own = self._use[rows].max(axis=0)
        fleet = np.zeros((len(self._scenarios.depots), len(self._scenarios.standing)), np.int64)
        fleet[self._depot, self._type] = own
        cost, co2 = math.fsum([*self._costs[rows], own @ self._standing]), self._emitted(rows)
        routings = tuple(self._routings[row] for row in rows)
        return Selection(self._rank(rows)[0], max(0.0, co2 - most_co2), cost, co2, routings, fleet)

    def _emitted(self, rows: Ints) -> float:
        return float(self._co2[rows].sum())

    def _descend(self, starts: list[Ints]) -> Ints:
        best = min(starts, key=self._rank)
        # Each step lowers the rank, and there are only so many choices.
        while self._rank(near := min(self._around(best), key=self._rank)) < self._rank(best):
            best = near
        return best

    def _least(self, values: Floats, allowed: Flags) -> Ints:
        """Each day's allowed row of least value."""
        rows: Ints = np.lexsort([np.where(allowed, values, np.inf), self._day])[self._first]
        return rows

    def _pack(self, allowed: Flags, most_co2: float) -> Ints:
        """The two supported choices around the cap, and then exchanges in one day at a time."""
        clean, cheap = self._least(self._co2, allowed), self._least(self._costs, allowed)
        if self._emitted(clean) > most_co2 or self._emitted(cheap) <= most_co2:
            return clean if self._emitted(clean) > most_co2 else cheap
        for _ in range(_MOST_STEPS):
            dearer = self._costs[clean].sum() - self._costs[cheap].sum()
            price = dearer / (self._emitted(cheap) - self._emitted(clean))
            rows = self._least(self._costs + price * self._co2, allowed)
            if not self._emitted(clean) < self._emitted(rows) < self._emitted(cheap):
                break
            clean, cheap = (rows, cheap) if self._emitted(rows) <= most_co2 else (clean, rows)
        both = (self._exchanged(rows, allowed, most_co2) for rows in (clean, cheap))
        return min(both, key=lambda rows: (self._emitted(rows) > most_co2, self._costs[rows].sum()))

    def _exchanged(self, rows: Ints, allowed: Flags, most_co2: float) -> Ints:
        rows = rows.copy()
        for _ in range(_MOST_STEPS):
            spare, present = most_co2 - self._emitted(rows), rows[self._day]
            fits = allowed & (self._co2 - self._co2[present] <= spare)
            change = np.where(fits, self._costs - self._costs[present], np.inf)
            if not change.min() < (0 if spare >= 0 else np.inf):
                break
            rows[self._day[change.argmin()]] = change.argmin()
        return rows

    def _around(self, rows: Ints) -> Iterator[Ints]:
        yield rows
        fleet = self._use[rows].max(axis=0)
        for cell, step in enumerate(np.eye(len(fleet), dtype=np.int64)):
            yield self._choose(fleet + step)
            if fleet[cell]:
                yield self._choose(fleet - step, cell)

    def _choose(self, fleet: Ints, reduced: int | None = None) -> Ints:
        """Each day's row. A day that has none adds to the fleet, if it can, not at `reduced`."""
        rows = np.arange(len(self._use))
        while True:
            fitting = np.where((self._use <= fleet).all(axis=1), rows, len(rows))
            chosen: Ints = np.minimum.reduceat(fitting, self._first)
            if not len(lacking := np.flatnonzero(chosen == len(rows))):
                return chosen
            own = slice(self._first[lacking[0]], self._end[lacking[0]])
            more = np.maximum(self._use[own] - fleet, 0)
            undone = more[:, reduced] if reduced is not None else np.zeros(len(more))
            fleet = fleet + more[np.lexsort([self._prices[own] + more @ self._standing, undone])[0]]

    def _rank(self, rows: Ints) -> tuple[float, float]:
        fleet, most = self._use[rows].max(axis=0), self._scenarios.most_owned
        shortage = np.maximum(np.bincount(self._type, fleet, len(most)) - most, 0).sum()
        return float(shortage), float(self._prices[rows].sum() + fleet @ self._standing)
