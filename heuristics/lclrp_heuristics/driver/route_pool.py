"""The routes of the best plans that any thread has passed through."""

from collections.abc import Sequence

import numpy as np

from lclrp_heuristics.driver.settings import DRIVER
from lclrp_heuristics.driver.solution import NOTHING, Solution, joined
from lclrp_heuristics.engine.route_pool import RoutePool
from lclrp_heuristics.engine.tables import ROUTE_SUMMARY
from lclrp_instances.arrays import Floats, Ints
from lclrp_runtime.records import table


class EliteRoutes:
    """`routes` are no plan: they overlap. They are in order of the best `plan_cost` of each."""

    def __init__(self, pools: Sequence[RoutePool], customers: int) -> None:
        self._pools, (base, each) = pools, DRIVER.elite_routes
        self._most = base + each * customers
        self._codes = np.random.default_rng(0).integers(2**62, size=customers + 2)
        self.clear()

    def clear(self) -> None:
        self.routes, self.plan_cost = NOTHING, np.zeros(0)
        for pool in self._pools:
            _drained(pool)
            pool.fill["most_plan_cost"] = np.inf

    def admit_up_to(self, plan_cost: float) -> None:
        for pool in self._pools:
            pool.fill["most_plan_cost"] = min(pool.fill["most_plan_cost"], plan_cost)

    def collect(self, plans: Sequence[Solution] = ()) -> None:
        """Empty the threads' pools into this one. The routes of these feasible plans all stay."""
        parts = [(self.routes, self.plan_cost), *map(_drained, self._pools)]
        parts += [(plan, np.full(len(plan.routes), plan.cost)) for plan in plans]
        routes, plan_cost = joined(*(p[0] for p in parts)), np.concatenate([p[1] for p in parts])
        order = np.argsort(routes.routes["cost"], kind="stable")
        _, first, same = np.unique(self.keys(routes)[order], return_index=True, return_inverse=True)
        least = np.full(len(first), np.inf)
        np.minimum.at(least, same, plan_cost[order])
        given = same[order >= len(order) - sum(len(plan.routes) for plan in plans)]
        best = np.argsort(least, kind="stable")
        if len(best) > self._most:
            self.admit_up_to(least[best[self._most]])
        best = best[(np.arange(len(best)) < self._most) | np.isin(best, given)]
        self.routes, self.plan_cost = routes.picked(order[first[best]]), least[best]

    def keys(self, routes: Solution) -> Ints:
        """Equal for routes with the same customers, depot and type."""
        rows = routes.routes
        keys: Ints = np.add.reduceat(self._codes[routes.stops], routes.starts)
        keys += rows["depot"] * self._codes[-1] + rows["vehicle"] * self._codes[-2]
        return keys


def _drained(pool: RoutePool) -> tuple[Solution, Floats]:
    used = np.flatnonzero(pool.entry["size"] if pool.fill["entries"] else [])
    entries = pool.entry[used[np.argsort(pool.entry["start"][used])]]
    routes = table(ROUTE_SUMMARY, len(entries))
    for name in ("cost", "depot", "vehicle", "size"):
        routes[name] = entries[name]
    stops = pool.stops[: pool.fill["stops"]].copy()
    pool.entry["size"][used] = pool.fill["entries"] = pool.fill["stops"] = 0
    return Solution(routes, stops), entries["plan_cost"]
