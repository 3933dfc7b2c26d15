"""Choosing among hundreds of depots: relax the choice, and fix the surest ones a few at a time.

Each point offers a price for a unit of service, and a depot opens if it earns its cost. The volume
algorithm (Barahona and Anbil, 2000) moves the prices until each point is served once, and tells
how often each depot opened on the way.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.engine.knapsacks import Market, fill_depots
from lclrp_heuristics.strategies.siting.estimates import planned_rooms, service_costs
from lclrp_heuristics.strategies.siting.settings import SITING
from lclrp_instances.arrays import Flags, Floats, Ints
from lclrp_instances.depot_rules import DepotRules


class DivingSettings(NamedTuple):
    # Coarser points would each fill too much of a depot.
    points_per_depot: int = 5
    # Steps on the prices before any depot is fixed, and between two fixings.
    first_steps: int = 400
    later_steps: int = 40
    most_fixings: int = 30
    # What all those steps take, in additions for each depot and point. With less work allowed,
    # only a share of them is made, and at least this share.
    full_work: int = 25_000
    least_effort: float = 0.1
    # The share of the undecided depots that one fixing opens.
    fixed_share: float = 0.12
    # A depot that opened less often than this, or closed less often, counts as decided.
    decided: float = 0.05
    # The weight of one step in the running means.
    memory: float = 0.06
    # Factors on the length of a step, after one that raised the relaxation and one that did not.
    growth: float = 1.25
    shrinkage: float = 0.96
    # Under rules on depots, the sets that one step may try. The search mostly ends within five.
    most_secants: int = 10


DIVING = DivingSettings()


def dive(problem: Problem, work: float, halted: Callable[[], bool]) -> frozenset[int]:
    """A cheap set of depots with room for all goods, for about `work` additions."""
    depots = np.flatnonzero(problem.arrays.usable)
    amount = max(problem.delivery, problem.pickup, key=np.sum)
    # A customer with nothing to carry must still be served.
    amount = np.maximum(amount, 1e-3 * amount.mean() or 1.0)
    # Customers are numbered by neighbourhood, so a run of customers makes one point.
    points = max(SITING.most_points, DIVING.points_per_depot * len(depots))
    starts = np.arange(0, problem.customers, -(-problem.customers // points))
    service_cost = np.add.reduceat(service_costs(problem)[:, depots], starts).T
    rooms = np.clip(planned_rooms(problem)[depots], 1e-9 * amount.sum(), amount.sum())
    rules = problem.depot_rules
    data = service_cost, np.add.reduceat(amount, starts), problem.depot_cost[depots], rooms
    search = _RuledDive(*data, rules, depots) if rules.bind else _Dive(*data)
    effort = np.clip(work / (DIVING.full_work * service_cost.size), DIVING.least_effort, 1.0)
    return frozenset(depots[search.depots(effort, halted)].tolist())


def warm_up() -> None:
    _Dive(np.ones((1, 1)), np.ones(1), np.ones(1), np.ones(1)).depots(0.0, bool)


class _Dive:
    def __init__(
        self, service_cost: Floats, amount: Floats, cost: Floats, capacity: Floats
    ) -> None:
        """`service_cost[g, i]` is the cost of serving point i from depot g. No amount is zero."""
        unit_cost = np.ascontiguousarray(service_cost / amount)
        points = len(amount)
        self._market = Market(
            unit_cost, amount, capacity, np.zeros(points, np.int64), np.zeros(points)
        )
        self._cost, self._open = cost, np.zeros(len(cost), np.bool_)
        self._price = unit_cost.min(axis=0) + np.median(cost / capacity)
        self._step = 0.1 * float(self._price.mean())

    def depots(self, effort: float, halted: Callable[[], bool]) -> Flags:
        """A cheap set with room for all goods, however soon it is halted."""
        often = self._adjust_prices(int(effort * DIVING.first_steps), halted)
        for _ in range(DIVING.most_fixings):
            undecided = ~self._open & (often > DIVING.decided) & (often < 1 - DIVING.decided)
            if halted() or not undecided.any():
                break
            surest = np.flatnonzero(undecided)[np.argsort(-often[undecided], kind="stable")]
            self._fix(surest[: math.ceil(DIVING.fixed_share * len(surest))])
            often = self._adjust_prices(int(effort * DIVING.later_steps), halted)
        return self._without_surplus(self._rounded(often), often)

    def _without_surplus(self, chosen: Flags, often: Floats) -> Flags:
        """Rounding can leave a depot too many. It goes if it costs more than all transport."""
        market = self._market

        def transport(depots: Flags) -> float:
            return float(market.unit_cost[depots].min(axis=0, initial=np.inf) @ market.amount)

        dear = np.flatnonzero(chosen & (self._cost > transport(chosen)))
        for g in dear[np.argsort(often[dear], kind="stable")]:
            rest = chosen & (np.arange(len(chosen)) != g)
            if market.capacity @ rest >= market.amount.sum() and self._cost[g] > transport(rest):
                chosen = rest
        return chosen

    def _fix(self, surest: Ints) -> None:
        self._open[surest] = True

    def _rounded(self, often: Floats) -> Flags:
        chosen = self._open | (often > 0.5)
        return chosen | (self._cover(chosen, -often) > 0)

    def _adjust_prices(self, steps: int, halted: Callable[[], bool]) -> Floats:
        """Returns how often each depot opened of late."""
        best, often, unserved = self._relax(self._price)
        for _ in range(steps):
            if halted() or not unserved.any():
                break
            price = self._price + self._step * unserved / np.sqrt(np.mean(unserved**2))
            value, opened, missing = self._relax(price)
            often += DIVING.memory * (opened - often)
            unserved += DIVING.memory * (missing - unserved)
            self._step *= DIVING.growth if value > best else DIVING.shrinkage
            if value > best:
                best, self._price = value, price
        return often

    def _relax(self, price: Floats) -> tuple[float, Floats, Floats]:
        """The relaxed value, each depot's share of opening, and each point's unserved share."""
        market = self._market
        earnings, served = np.zeros(len(self._cost)), np.zeros(len(price))
        fill_depots(market, price, np.ones(len(earnings)), earnings, served)
        loss, served[:] = self._cost - earnings, 0.0
        opened = self._opened(loss)
        fill_depots(market, price, opened, earnings, served)
        value = (price * market.amount).sum() + (loss * opened).sum()
        return float(value), opened, 1 - served / market.amount

    def _opened(self, loss: Floats) -> Floats:
        return self._cover(self._open | (loss <= 0), loss / self._market.capacity)

    def _cover(self, chosen: Flags, rank: Floats) -> Floats:
        """Shares of opening: the chosen depots, and others by rank until all goods have room."""
        capacity = self._market.capacity
        order = np.lexsort((rank, ~chosen))
        short = self._market.amount.sum() - (np.cumsum(capacity[order]) - capacity[order])
        shares = np.zeros(len(order))
        shares[order] = np.clip(short / capacity[order], 0.0, 1.0)
        return np.where(chosen, 1.0, shares)


class _RuledDive(_Dive):
    """Under `site` and `max_depots`, only allowed sets open."""

    def __init__(
        self,
        service_cost: Floats,
        amount: Floats,
        cost: Floats,
        capacity: Floats,
        rules: DepotRules,
        depots: Ints,
    ) -> None:
        super().__init__(service_cost, amount, cost, capacity)
        self._rules, self._depots = rules, depots

    def _for_all(self, values: Floats) -> Floats:
        spread = np.zeros(len(self._rules.site))
        spread[self._depots] = values
        return spread

    def _cheapest(self, loss: Floats) -> Floats:
        chosen = self._rules.cheapest(self._for_all(np.where(self._open, -1e300, loss)))
        return chosen[self._depots].astype(float)

    def _opened(self, loss: Floats) -> Floats:
        """The cheapest mixture of two sets that has room, by secants on the price of room."""
        capacity, amount = self._market.capacity, self._market.amount.sum()
        small = self._cheapest(loss)
        if small @ capacity >= amount:
            return small
        large = self._cheapest(-capacity)
        if large @ capacity <= amount:
            return large
        for _ in range(DIVING.most_secants):
            price = (large - small) @ loss / ((large - small) @ capacity)
            between = self._cheapest(loss - price * capacity)
            if (between == small).all() or (between == large).all():
                break
            small, large = (between, large) if between @ capacity < amount else (small, between)
        share = (amount - small @ capacity) / max((large - small) @ capacity, 1e-300)
        mixture: Floats = small + min(share, 1.0) * (large - small)
        return mixture

    def _fix(self, surest: Ints) -> None:
        loss = np.zeros(len(self._open))
        loss[surest] = np.arange(-len(surest), 0)
        self._open = self._cheapest(loss) > 0

    def _rounded(self, often: Floats) -> Flags:
        """A site opens if its sizes together mostly did."""
        site, market = self._rules.site[self._depots], self._market
        chosen = self._for_all(self._cheapest(-often * (np.bincount(site, often)[site] > 0.5)))
        rooms, cost = self._for_all(market.capacity), self._for_all(self._cost * (1 - often))
        return self._rules.with_room(chosen > 0, rooms, market.amount.sum(), cost)[self._depots]
