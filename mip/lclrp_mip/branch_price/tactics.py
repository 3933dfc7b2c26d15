"""What the searches of one depot and type have learnt about keeping their labels few."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.halving import BY_LEVEL, Halver
from lclrp_mip.branch_price.limiting import measures
from lclrp_mip.branch_price.pool import Part
from lclrp_mip.branch_price.pricing import (
    EXACT,
    GREEDY,
    HEURISTIC,
    Effort,
    Priced,
    TooManyLabelsError,
)
from lclrp_mip.branch_price.settings import PRICING

Search = Callable[..., Priced]


@dataclass
class Tactics:
    """An exact search with more than `crowd` labels is worth looking ahead."""

    halver: Halver
    crowd: float
    looks_ahead: bool = False

    @classmethod
    def first(cls, goods: Goods, part: Part) -> Self:
        steps = goods.scales[False].top[part[1]] * goods.arrays.customers**2
        halver = Halver(dict.fromkeys(measures(goods, *part), BY_LEVEL.share))
        return cls(halver, max(PRICING.least_crowd, steps / PRICING.steps_per_label))

    def copy(self) -> Self:
        return replace(self, halver=replace(self.halver, shares=dict(self.halver.shares)))

    def run(self, search: Search, effort: Effort) -> Priced:
        """Search in the way that has needed the fewest labels, and learn from the result."""
        halver = self.halver
        if effort == GREEDY:
            return search(effort, halver.best)
        if tried := {halving: search(HEURISTIC, halving).labels for halving in halver.trials()}:
            halver.measure = min(tried, key=lambda halving: sum(tried[halving])).measure
            for halving, labels in tried.items():
                halver.balance(halving, labels)
        result = self._exactly(search) if effort == EXACT else search(effort, halver.best)
        # A search that went one way only says nothing about where two should meet.
        if result.labels[1] > 1:
            halver.balance(halver.best, result.labels)
        return result

    def _exactly(self, search: Search) -> Priced:
        try:
            result = search(EXACT, self.halver.best, looks_ahead=self.looks_ahead)
        except TooManyLabelsError:
            if self.looks_ahead:
                raise
            self.looks_ahead = True
            result = search(EXACT, self.halver.best, looks_ahead=True)
        thinned = PRICING.thinning if self.looks_ahead else 1
        self.looks_ahead = thinned * sum(result.labels) > self.crowd
        return result
