"""The members of the population: which become parents, and which are replaced."""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.strategies.fleet import fleet_of
from lclrp_heuristics.strategies.population.settings import POPULATION


@dataclass(eq=False)
class Member:
    plan: Solution
    failures: int = 0


def is_tight(problem: Problem, routes: int) -> bool:
    """Whether so many of the largest vehicles could carry the goods, but only when nearly full."""
    amount = max(problem.delivery.sum(), problem.pickup.sum())
    sizes = np.repeat(problem.daily_capacity, np.minimum(problem.available, max(routes, 0)))
    room = np.sort(sizes)[::-1][:routes].sum()
    return routes > 0 and bool(POPULATION.tight_fill * room <= amount <= room)


def warmth(plan: Solution) -> float:
    """The factor on the temperature at which runs for such a plan end."""
    return POPULATION.warmth_with_trips if plan.has_trips else 1.0


class Population:
    """An offspring replaces only its own parent, which keeps the members diverse."""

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

    def parents(self, count: int, time_left: float) -> list[Member]:
        """The best members. One whose offspring have failed to improve on it is rated worse.

        That counts for less as `time_left` falls from 1 to 0, so the last turns go to the best.
        """
        unit = POPULATION.staleness * time_left * self._best.routes["cost"].sum()

        def rating(member: Member) -> tuple[float, float]:
            return member.plan.cost + unit * math.log1p(member.failures), member.plan.penalised_cost

        return sorted(self._members, key=rating)[:count]

    def most_routes(self, plan: Solution) -> int | None:
        """A tight plan with fewer routes than the best is held to its number while it improves."""
        routes = len(plan.routes)
        held = routes < len(self._best.routes) and is_tight(self._problem, routes)
        return routes if held else None

    def offer(self, parent: Member, offspring: Solution) -> None:
        parent.failures += 1
        plans, cost = self.plans, offspring.penalised_cost
        if any(abs(cost - plan.penalised_cost) <= self._negligible for plan in plans):
            return
        most_routes = self.most_routes(parent.plan) or math.inf
        if offspring.rank < parent.plan.rank and len(offspring.routes) <= most_routes:
            parent.plan, parent.failures = offspring, 0
            self._best = self.plans[0]
        elif offspring.rank < plans[-1].rank and self._kind(offspring) not in map(
            self._kind, plans
        ):
            # New depots or vehicles need time to get routes that suit them.
            self.admit(offspring)

    def admit(self, plan: Solution) -> None:
        """In place of the worst member of a crowded kind, or else of the worst of all."""
        kinds = [self._kind(member.plan) for member in self._members]
        counts, most = Counter(kinds), max(2, POPULATION.crowded_share * len(self))
        spare = max(
            range(len(self)), key=lambda i: (counts[kinds[i]] > most, self._members[i].plan.rank)
        )
        self._members[spare] = Member(plan)
        self._best = self.plans[0]

    def _kind(self, plan: Solution) -> Hashable:
        """Its depots, and where there is a choice of types, its fleet."""
        mixed = self._problem.arrays.vehicles > 1
        fleet = fleet_of(self._problem, plan).tobytes() if mixed else None
        return plan.depots, self.most_routes(plan), fleet
