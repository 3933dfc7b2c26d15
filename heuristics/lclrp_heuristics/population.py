"""The plans that evolve together: which have children, and which give way to newcomers."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from lclrp_heuristics.problem import Problem, Solution

# With vehicles this full, annealing seldom finds so few routes by itself, and soon leaves them.
_TIGHT = 0.85
_CROWDED = 0.25
# In shares of the routing cost: what a member's failed children count against it, by logarithm.
_STALENESS = 0.003


@dataclass(eq=False)
class Member:
    plan: Solution
    failures: int = 0


def is_tight(problem: Problem, routes: int) -> bool:
    """Whether so many of the largest vehicles could carry the goods, but only when nearly full."""
    amount = max(problem.delivery.sum(), problem.pickup.sum())
    sizes = np.repeat(problem.arrays.capacity, np.minimum(problem.available, max(routes, 0)))
    room = np.sort(sizes)[::-1][:routes].sum()
    return routes > 0 and bool(_TIGHT * room <= amount <= room)


class Population:
    """A child replaces only its own host, which keeps the members different for long."""

    def __init__(self, problem: Problem, plans: list[Solution], negligible: float) -> None:
        self._problem, self._negligible = problem, negligible
        self._members = [Member(plan) for plan in plans]
        self._best = self.plans[0]

    def __len__(self) -> int:
        return len(self._members)

    @property
    def plans(self) -> list[Solution]:
        """The best first."""
        return sorted((member.plan for member in self._members), key=lambda plan: plan.rank)

    def hosts(self, count: int, patience: float) -> list[Member]:
        """The best members; the more `patience`, the more those that keep failing stand back."""
        unit = _STALENESS * patience * self._best.trips["cost"].sum()
        return sorted(
            self._members, key=lambda m: (m.plan.cost + unit * math.log1p(m.failures), m.plan.score)
        )[:count]

    def most_routes(self, plan: Solution) -> int | None:
        """A tight plan with fewer routes than the best keeps its number, to have time to mature."""
        routes = len(plan.trips)
        return (
            routes if routes < len(self._best.trips) and is_tight(self._problem, routes) else None
        )

    def judge(self, host: Member, child: Solution) -> None:
        host.failures += 1
        plans = self.plans
        if any(abs(child.score - plan.score) <= self._negligible for plan in plans):
            return
        most_routes = self.most_routes(host.plan) or math.inf
        if child.rank < host.plan.rank and len(child.trips) <= most_routes:
            host.plan, host.failures = child, 0
            self._best = self.plans[0]
        elif child.rank < plans[-1].rank and self._kind(child) not in map(self._kind, plans):
            # New depots need time to get routes that suit them.
            self.admit(child)

    def admit(self, plan: Solution) -> None:
        """In place of the worst member, and first of those whose kind many others share."""
        kinds = [self._kind(member.plan) for member in self._members]
        counts, most = Counter(kinds), max(2, _CROWDED * len(self))
        spare = max(
            range(len(self)), key=lambda i: (counts[kinds[i]] > most, self._members[i].plan.rank)
        )
        self._members[spare] = Member(plan)
        self._best = self.plans[0]

    def _kind(self, plan: Solution) -> tuple[frozenset[int], int | None]:
        return plan.depots, self.most_routes(plan)
