"""All that is known of the sets of depots: their routings, their costs, and which cannot work.

Routes that use some depots serve every set that holds those depots. Each set is costed with the
best of all such routes, so no result is lost.
"""

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from lclrp._design.pool import Homes, Pool
from lclrp._design.routing import Routing
from lclrp._design.scenarios import DepotSet, Scenarios, with_depots
from lclrp._design.selection import Selection
from lclrp_instances.instance import Instance
from lclrp_verify.obstacles import obstacles


class Candidate(NamedTuple):
    """A set of depots, with the territories of a pool or with none."""

    depots: DepotSet
    pool: Pool


class Ledger(Scenarios):
    """With `territories`, only routings that keep to one set of territories make a design."""

    def __init__(
        self, days: Sequence[Instance], names: Sequence[str], territories: bool = False
    ) -> None:
        super().__init__(days, names)
        self.territories = territories
        # Whether the days share more than their depots.
        self.is_coupled = territories or self.owns_vehicles
        # Sets that provably cannot serve a day, which holds for their subsets too; and the reason.
        self.refuted: dict[DepotSet, tuple[int, str]] = {}
        self._examined: set[tuple[DepotSet, int]] = set()
        # For a day that has no routing here, a search starts from that ledger's.
        self.hints: Ledger | None = None
        self._empty()

    def _empty(self) -> None:
        self.free = Pool(self)
        self.zoned: list[Pool] = []
        # The territories that are being tried for each set.
        self.drawn: dict[DepotSet, Pool] = {}
        # The days on which each set has been tried.
        self.tried: dict[DepotSet, set[int]] = {}
        # Under a target: the sets whose shadow price is known, and designs that are above it.
        self.tuned: set[DepotSet] = set()
        self.above_target: set[tuple[float, float]] = set()

    def blank(self) -> Self:
        """For the same days, with no routing."""
        other = copy.copy(self)
        other._empty()
        other.shadow_prices = dict(self.shadow_prices)
        return other

    def for_days(self, days: Sequence[Instance]) -> "Ledger":
        """For these days at other prices or demands, with no target yet."""
        other = Ledger(days, self.names, self.territories)
        other.counts_co2 |= self.counts_co2
        return other

    def set_target(self, max_co2: float, shadow_price: float) -> None:
        """The routings stay, but no set counts as tried any longer."""
        self.max_co2, self.shadow_price, self.tried = max_co2, shadow_price, {}
        for pool in (self.free, *self.zoned):
            pool.forget()
            pool.fitted.clear()

    def offer(self, day: int, routing: Routing) -> None:
        for pool in (self.free, *self.zoned):
            pool.offer(day, routing)

    def pool_for(self, homes: Homes) -> Pool:
        for pool in self.zoned:
            if all(map(np.array_equal, pool.homes or (), homes)):
                return pool
        pool = Pool(self, homes)
        for day, routing in self._known():
            pool.offer(day, routing)
        self.zoned.append(pool)
        return pool

    def _known(self) -> Iterable[tuple[int, Routing]]:
        pools = (self.free, *self.zoned)
        return [(day, r) for pool in pools for day, own in enumerate(pool.routings) for r in own]

    def absorb(self, other: "Ledger") -> None:
        """Take in what was found for the same days, perhaps at another price of carbon."""
        twins = {id(pool): self.pool_for(pool.homes or ()) for pool in other.zoned}
        for day, routing in other._known():
            self.offer(day, routing)
        for depots, pool in other.drawn.items():
            self.drawn.setdefault(depots, twins[id(pool)])
        for depots, days in other.tried.items():
            self.tried.setdefault(depots, set()).update(days)
            if self.owns_vehicles and (theirs := other.choice(depots)):
                twins.get(id(theirs[0]), self.free).selection(depots, theirs[1].fleet)
        self.refuted |= other.refuted

    def choice(
        self, depots: DepotSet, territories: bool | None = None
    ) -> tuple[Pool, Selection] | None:
        """The set's best routings for all days, and their pool."""
        zoned = self.territories if territories is None else territories
        found = ((pool, pool.selection(depots)) for pool in (self.zoned if zoned else [self.free]))
        complete = [(pool, selection) for pool, selection in found if selection]
        return min(complete, key=lambda pair: pair[1].rank, default=None)

    def selection(self, depots: DepotSet, territories: bool | None = None) -> Selection | None:
        """None unless it keeps every rule."""
        choice = self.choice(depots, territories) if self.admits(depots) else None
        return choice[1] if choice and not (choice[1].shortage or choice[1].excess) else None

    def candidate(self, depots: DepotSet) -> Candidate:
        """The set as it is being routed: without territories until some are drawn for it."""
        return Candidate(
            depots, self.drawn.get(depots, self.free) if self.territories else self.free
        )

    def best(self, depots: DepotSet, day: int) -> Routing | None:
        """For a search to start from."""
        found = self.candidate(depots).pool.best(depots, day) or self.free.best(depots, day)
        return found or (self.hints.best(depots, day) if self.hints else None)

    def cost(self, depots: DepotSet) -> float:
        """That of a design with these depots. Infinite if none has been found."""
        selection = self.selection(depots)
        return self.rent(depots) + selection.cost if selection else math.inf

    def routing_cost(self, depots: DepotSet) -> float:
        return self.cost(depots) - self.rent(depots)

    def daily_cost(self, depots: DepotSet, days: Mapping[int, float]) -> float:
        """The mean over days with these weights, each with a fleet and territories of its own.

        Under a target it has the shadow price of CO2 in it.
        """
        costs = []
        for day in days:
            prices = (
                self.free.hired_price(day, routing) + self.shadow_price * routing.co2
                for routing in self.free.within(depots, day)
            )
            if (price := min(prices, default=math.inf)) == math.inf:
                return math.inf
            costs.append(self.shadow_rent(depots, day) + price)
        return float(np.average(costs, weights=[*days.values()]))

    def unserved(self, depots: DepotSet) -> list[int]:
        return [] if self.choice(depots) else self.candidate(depots).pool.unserved(depots)

    def count_as_routed(self, depots: DepotSet) -> None:
        """For a set that has all the depots which some routes for every day use."""
        self.tried[depots] = set(self.working_days)

    def is_routed(self, depots: DepotSet) -> bool:
        """Whether it was tried on every day, and does not just borrow a smaller set's routes."""
        return len(self.tried.get(depots, ())) == len(self.working_days)

    def ranking(self) -> list[tuple[float, DepotSet]]:
        """The sets that have been tried and have routes for every day, cheapest first."""
        costed = ((self.cost(depots), depots) for depots in self.tried)
        complete = [(cost, depots) for cost, depots in costed if cost < math.inf]
        return sorted(complete, key=lambda pair: (pair[0], len(pair[1]), sorted(pair[1])))

    def leader(self) -> DepotSet | None:
        """The cheapest set, without any idle depot unless that costs more to close than to keep."""
        if not (ranking := self.ranking()):
            return None
        depots = ranking[0][1]
        choice = self.choice(depots)
        assert choice is not None
        pool, selection = choice
        kept = (g for g in depots if self.mean_rents[g] < 0)
        leader = self.forced.union(kept, *(routing.depots for routing in selection.routings))
        self.count_as_routed(leader)
        if self.territories:
            self.drawn[leader] = pool
        if depots in self.shadow_prices:
            self.shadow_prices.setdefault(leader, self.shadow_prices[depots])
        if depots in pool.fitted:
            pool.fitted.add(leader)
        return leader

    def refutation(self, depots: DepotSet, days: Iterable[int] = ()) -> tuple[int, str] | None:
        """A day that the set provably cannot serve, and why. These `days` are examined for one."""
        if depots in self.refuted:
            return self.refuted[depots]
        # A set that breaks a rule on depots says nothing of its subsets.
        for day in days if self.admits(depots) else ():
            if (depots, day) not in self._examined:
                self._examined.add((depots, day))
                if reasons := obstacles(with_depots(self.days[day], depots, depots)):
                    return self.refuted.setdefault(depots, (day, reasons[0]))
        for larger, (day, _) in self.refuted.items():
            if depots < larger:
                return day, f"not even {', '.join(self.ids(larger))} together can serve it"
        return None
