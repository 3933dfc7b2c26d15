"""A node of the tree on depots: column generation on its days, and the bound that they prove."""

import copy
import math
from collections.abc import Mapping

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.branch_price.pricing.pricer import Stage
from lclrp_mip.counts import own_weight
from lclrp_mip.location import Bounds
from lclrp_mip.zones.day import Day
from lclrp_mip.zones.master import Duals
from lclrp_mip.zones.pdhg import improved_together
from lclrp_mip.zones.settings import Phase, ZoneSettings


class Node:
    """Its `bounds` always hold for its plans. Its `estimate` is what a proof might give."""

    def __init__(self, days: list[Day], weights: Floats, settings: ZoneSettings) -> None:
        """The root."""
        self.days, self._weights, self._settings = days, weights, settings
        self._busiest = int(np.argmax([own_weight(day.location.arrays) for day in days]))
        self.bounds = Bounds(0.0, np.zeros((2, days[0].location.arrays.depots)))
        self.estimate = 0.0
        self.phases_left, self.is_proved = settings.phases + settings.leaf_phases, True
        self._phase, self._is_settled, self._is_untried = settings.phases[0], True, False

    @property
    def free(self) -> list[int]:
        """The depots that it could branch on. A master needs at least one to remain."""
        arrays = self.days[0].location.arrays
        free = arrays.usable & ~arrays.forced_open & (arrays.usable.sum() > 1)
        return [int(g) for g in np.flatnonzero(free)]

    def fractional(self) -> int | None:
        """The depot with the most fixed cost at stake, of those that are open in part."""
        master, costs = self.days[0].master, self.days[0].location.arrays.depot_cost
        parts = np.minimum(master.opened, 1 - master.opened)
        depots = [g for g in self.free if parts[g] >= self._settings.least_fraction]
        return max(depots, key=lambda g: parts[g] * (costs[g] + master.scale), default=None)

    def child(self, choices: Mapping[int, bool]) -> "Node":
        """With these depots open or shut. It has its own columns, but no proof of its own yet."""
        node, by_depot, settings = copy.copy(self), self.bounds.by_depot, self._settings
        opened, shut = ([g for g in choices if choices[g] == side] for side in (True, False))
        node.days = [day.restricted(opened, shut) for day in self.days]
        value = max([self.bounds.value, *by_depot[1, opened], *by_depot[0, shut]])
        value = value if all(day.location.is_possible for day in node.days) else math.inf
        node.bounds = Bounds(float(value), np.maximum(by_depot, value))
        node.bounds.by_depot[0, opened] = node.bounds.by_depot[1, shut] = math.inf
        node.estimate = node.bounds.value
        if value < math.inf:
            node._is_settled, node._is_untried = False, True
            node._generate_columns(self._phase._replace(rounds=settings.node_rounds, rough=True))
        return node

    def next_phase(self) -> None:
        self._phase, self.phases_left = self.phases_left[0], self.phases_left[1:]
        self._generate_columns(self._phase)

    def prove(self, target: float) -> None:
        """The further its estimate is above the `target`, the less trouble is taken.

        A child far above it is first tried unsettled. If that falls short, it is not yet proved.
        """
        settings, slack = self._settings, 1 - target / (self.estimate or 1.0)
        hurried = self._is_untried and slack >= settings.usual_loss
        if not (self._is_settled or hurried):
            self._generate_columns(self._phase._replace(rounds=settings.settling_rounds))
        loss = settings.rough_loss if self._phase.rough else settings.small_loss
        loss = max(loss, slack - settings.usual_loss)
        duals = [day.proved(day.master.settled(), loss) for day in self.days]
        self.bounds = self.bounds.joined(self._bounds(duals))
        self.is_proved = self._is_settled = not hurried or self.bounds.value >= target
        self._is_untried = False

    def _generate_columns(self, phase: Phase) -> None:
        settings, days = self._settings, self.days
        weight = settings.master.weight * float(np.mean([day.master.scale for day in days]))
        for day in days:
            day.enter(phase)
        for number in range(phase.rounds):
            for day in days if number % settings.core_period == 0 else ():
                day.choose_cores()
            thorough = (number + 1) % settings.thorough_period == 0
            last = (number + 1) % settings.core_period == 0 and not phase.rough
            stage = Stage.EXACT if last else Stage.HEURISTIC if thorough else Stage.GREEDY
            programs, depots = [day.priced(stage) for day in days], len(days[0].master.opened)
            solved = improved_together(
                programs, self._weights, depots, weight, settings.master.effort
            )
            for day, solution in zip(days, solved, strict=True):
                day.master.take(*solution)
            self._separate()
        for day in days:
            day.release_cores()
        estimate = self._bounds([day.master.settled() for day in days]).value
        self.estimate, self.is_proved = max(estimate, self.bounds.value), False

    def _separate(self) -> None:
        """A new cut takes the place of the one of least dual. All days have the same cuts."""
        opened, location = self.days[0].master.opened, self.days[self._busiest].location
        if self.fractional() is None:
            return
        if cut := location.knapsack_cut(opened, self._settings.master.violation):
            duals = sum(day.master.duals.of_cuts + day.master.smoothed.of_cuts for day in self.days)
            for day in self.days:
                day.master.add_cut(int(np.argmin(duals)), *cut)

    def _bounds(self, duals: list[Duals]) -> Bounds:
        """By dual decomposition: each day chooses its own depots, but at shifted fixed costs."""
        days = zip(self.days, duals, self._shifts(duals), strict=True)
        values, by_depot = zip(*(day.bounds(own, shifts) for day, own, shifts in days), strict=True)
        return Bounds(float(self._weights @ values), np.tensordot(self._weights, by_depot, 1))

    def _shifts(self, duals: list[Duals]) -> Floats:
        """By day and depot, with a weighted sum of 0. They make all days agree on each depot."""
        each = [day.reduced_costs(own) for day, own in zip(self.days, duals, strict=True)]
        reduced = np.where(self.days[0].location.arrays.usable, each, 0.0)
        shifts: Floats = self._weights @ reduced / self._weights.sum() - reduced
        return shifts
