"""A plan as the strategies hold it, outside the compiled state."""

from dataclasses import dataclass

import numpy as np

from lclrp_heuristics.engine.tables import ROUTE_SUMMARY
from lclrp_runtime.jit import Table
from lclrp_runtime.records import table


@dataclass(frozen=True, eq=False)
class Solution:
    """`stops` has the customers of all `routes`, one route after another.

    `cost` is infinite unless the plan is known to be feasible. `penalised_cost` adds a modest
    charge for each broken limit, so that infeasible plans can be compared too.

    `co2` and `uncapped_cost` are known only under a cap. The latter is finite if the plan keeps all
    other limits.
    """

    routes: Table
    stops: Table
    cost: float = np.inf
    penalised_cost: float = np.inf
    co2: float = 0.0
    uncapped_cost: float = np.inf

    @property
    def rank(self) -> tuple[float, float]:
        return self.cost, self.penalised_cost

    @property
    def depots(self) -> frozenset[int]:
        return frozenset(self.routes["depot"].tolist())

    @property
    def allowed_depots(self) -> frozenset[int] | None:
        """Those to go on with. None, for all, if the plan is infeasible: it may need more."""
        return self.depots if self.cost < np.inf else None

    def part(self, chosen: Table) -> "Solution":
        """The routes that a mask picks."""
        return Solution(self.routes[chosen], self.stops[np.repeat(chosen, self.routes["size"])])


NOTHING = Solution(table(ROUTE_SUMMARY, 0), np.zeros(0, np.int32))
