"""The plans that no other found beats in both cost and CO2: of all, and for each set of depots."""

from bisect import bisect_right
from collections import defaultdict
from operator import attrgetter

from lclrp_heuristics.driver.solution import Solution

# Relative differences below this are rounding errors.
_SAME = 1e-11


class Efficient(list[Solution]):
    """The cleanest first, and so the cheapest last. Each keeps every limit but a cap on CO2."""

    def under(self, max_co2: float) -> int:
        """The place of the cheapest plan within this cap, or -1."""
        return bisect_right(self, max_co2, key=attrgetter("co2")) - 1

    def offer(self, plan: Solution) -> None:
        rival = self.under(plan.co2 * (1 + _SAME))
        if rival >= 0 and self[rival].uncapped_cost <= plan.uncapped_cost * (1 + _SAME):
            return
        first = end = self.under(plan.co2 * (1 - _SAME) - 1e-300) + 1
        while end < len(self) and self[end].uncapped_cost >= plan.uncapped_cost * (1 - _SAME):
            end += 1
        self[first:end] = [plan]


class Archive:
    def __init__(self) -> None:
        self.front = Efficient()
        self.by_depots: dict[frozenset[int], Efficient] = defaultdict(Efficient)

    def offer(self, plan: Solution) -> None:
        self.front.offer(plan)
        self.by_depots[plan.depots].offer(plan)

    def depots_around(self, max_co2: float) -> list[frozenset[int]]:
        """Those of the two plans on either side of a cap."""
        place = self.front.under(max_co2)
        return [plan.depots for plan in self.front[max(0, place - 1) : place + 3]]


def slope(cleaner: Solution, cheaper: Solution) -> float:
    """The price of carbon at which the two cost the same."""
    return (cleaner.uncapped_cost - cheaper.uncapped_cost) / (cheaper.co2 - cleaner.co2)
