"""A plan as the strategies hold it, outside the compiled state."""

from dataclasses import dataclass, field

import numpy as np

from lclrp_heuristics.engine.tables import ROUTE_SUMMARY
from lclrp_runtime.jit import Table
from lclrp_runtime.records import table


def _nobody() -> Table:
    return np.zeros(0, np.int32)


@dataclass(frozen=True, eq=False)
class Solution:
    """`stops` has the customers of all `routes`, one route after another.

    `cost` is infinite unless the plan is known to be feasible. `penalised_cost` adds a modest
    charge for each broken limit, so that infeasible plans can be compared too.

    `co2` and `uncapped_cost` are known only under a cap. The latter is finite if the plan keeps all
    other limits.

    With journeys, a route is one vehicle's day. Each customer in `reloads` starts a trip, and those
    who are `carried` are on no route.
    """

    routes: Table
    stops: Table
    cost: float = np.inf
    penalised_cost: float = np.inf
    co2: float = 0.0
    uncapped_cost: float = np.inf
    reloads: Table = field(default_factory=_nobody)
    carried: Table = field(default_factory=_nobody)

    @property
    def rank(self) -> tuple[float, float]:
        return self.cost, self.penalised_cost

    @property
    def has_trips(self) -> bool:
        """Whether some vehicle makes several."""
        return len(self.reloads) > len(self.routes)

    @property
    def customers(self) -> Table:
        return np.concatenate([self.stops, self.carried])

    @property
    def depots(self) -> frozenset[int]:
        return frozenset(self.routes["depot"].tolist())

    @property
    def allowed_depots(self) -> frozenset[int] | None:
        """Those to go on with. None, for all, if the plan is infeasible: it may need more."""
        return self.depots if self.cost < np.inf else None

    def part(self, chosen: Table) -> "Solution":
        """The routes that a mask picks."""
        stops = self.stops[np.repeat(chosen, self.routes["size"])]
        reloads = np.intersect1d(self.reloads, stops) if len(self.reloads) else self.reloads
        return Solution(self.routes[chosen], stops, reloads=reloads)

    @property
    def starts(self) -> Table:
        """Of each route in `stops`."""
        return np.cumsum(self.routes["size"]) - self.routes["size"]

    def picked(self, indices: Table) -> "Solution":
        """These routes, in this order. They must have no reloads."""
        picked = Solution(self.routes[indices], _nobody())
        shifts = np.repeat(self.starts[indices] - picked.starts, picked.routes["size"])
        return Solution(picked.routes, self.stops[np.arange(len(shifts)) + shifts])

    def with_routes(self, routes: Table) -> "Solution":
        """From other depots, or on other types."""
        return Solution(routes, self.stops, reloads=self.reloads, carried=self.carried)


def joined(*parts: Solution) -> Solution:
    routes, stops, reloads, carried = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("routes", "stops", "reloads", "carried")
    )
    return Solution(routes, stops, reloads=reloads, carried=carried)


NOTHING = Solution(table(ROUTE_SUMMARY, 0), _nobody())
