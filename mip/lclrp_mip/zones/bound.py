"""Phases of column generation on the depots' cores, each followed by a proof and its bound."""

from collections.abc import Iterator, Sequence

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_instances.plan import IN_REACH, PHASES_LEFT
from lclrp_mip.branch_price.cuts.knapsack import IntegerKnapsack
from lclrp_mip.branch_price.pricing.pricer import Stage
from lclrp_mip.counts import own_weight
from lclrp_mip.events import Emit, Note
from lclrp_mip.location import Bounds
from lclrp_mip.zones.day import Day
from lclrp_mip.zones.master import Duals
from lclrp_mip.zones.pdhg import improved_together
from lclrp_mip.zones.settings import Phase, ZoneSettings
from lclrp_mip.zones.zone import Pricers

METHOD = "facility location with route prices"


class ZoneBound:
    """On the weighted sum of the costs of some days, which open the same depots.

    Each vehicle makes one trip. Each day has customers, and a finite facility-location bound.
    """

    def __init__(
        self,
        days: Sequence[tuple[Arrays, list[Tour] | None, float]],
        settings: ZoneSettings,
        threads: int = 1,
    ) -> None:
        """Each day comes with a plan if one is known, and with its weight."""
        every = [arrays for arrays, *_ in days]
        pricers = Pricers(every, min(threads, settings.most_threads), settings)
        self.days = [Day(arrays, start, pricers, settings) for arrays, start, _ in days]
        self._settings, self._weights = settings, np.array([weight for *_, weight in days])
        self._usable = every[0].usable
        busiest = max(every, key=own_weight)
        self._knapsack = IntegerKnapsack(
            self._usable.astype(float), [(busiest.depot_capacity, own_weight(busiest))]
        )

    def bounds(self, emit: Emit, refund: float = 0.0) -> Iterator[Bounds]:
        """Each is at least the one before. `refund` is taken off them all."""
        phases, days = self._settings.phases, self.days
        best = Bounds(0.0, np.zeros((2, len(self._usable))))
        for done, phase in enumerate(phases):
            emit(Note(PHASES_LEFT, len(phases) - done))
            self._generate_columns(phase)
            duals = [day.master.feasible(day.master.smoothed) for day in days]
            emit(Note(IN_REACH, self._bounds(duals).value - refund))
            duals = [day.proved(own, phase.rough) for day, own in zip(days, duals, strict=True)]
            emit(Note("relaxed", days[0].relaxed))
            yield (best := best.joined(self._bounds(duals).less(refund)))
        emit(Note(PHASES_LEFT, 0))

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
            programs, depots = [day.priced(stage) for day in days], len(self._usable)
            solved = improved_together(
                programs, self._weights, depots, weight, settings.master.effort
            )
            for day, solution in zip(days, solved, strict=True):
                day.master.take(*solution)
            self._separate()

    def _separate(self) -> None:
        """A new cut takes the place of the one of least dual. All days have the same cuts."""
        first = self.days[0].master
        if cut := self._knapsack.separate(first.opened, self._settings.master.violation):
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
        reduced = np.where(self._usable, each, 0.0)
        shifts: Floats = self._weights @ reduced / self._weights.sum() - reduced
        return shifts
