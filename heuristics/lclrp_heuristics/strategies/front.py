"""The Pareto front of cost and CO2: supported plans by their prices, and the rest under caps.

All share one archive, which is also the population: a plan's routes pass to its neighbours.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lclrp_heuristics.driver.archive import Efficient, slope
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.task import Task
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.strategies.carbon_price import lower_hull, search_at
from lclrp_heuristics.strategies.fleet import fleet_to_hold
from lclrp_heuristics.strategies.population.evolution import offspring_of
from lclrp_heuristics.strategies.population.members import Population
from lclrp_heuristics.strategies.population.settings import POPULATION
from lclrp_heuristics.strategies.siting.surrogate import DepotSet, Surrogate
from lclrp_heuristics.strategies.temperature import start_temperature
from lclrp_instances.plan import OPTIMAL_GAP


class FrontSettings(NamedTuple):
    # Each search at a price gets this share of the budget that is left. So many follow the ends.
    priced_share: float = 0.04
    most_prices: int = 9
    # Offspring for each thread between two looks at the archive.
    batch: int = 6
    # The probability that the parent is not the front's own plan, but one with other depots that is
    # within a margin of it. That is a share of the routes' cost and CO2, from first to last.
    rival_probability: float = 0.4
    margins: tuple[float, float] = (0.06, 0.005)
    # A crossover's second parent is one of so many plans nearby.
    neighbours: int = 12
    # The probability of a fresh run, which brings new routes, and its effort.
    restart_probability: float = 0.03
    restart_effort: int = 200
    # With up to so many customers, fresh runs cost little and find most, so they are this likely.
    few_customers: tuple[int, float] = (15, 0.3)


FRONT = FrontSettings()


def trace_front(workers: Workers) -> None:
    workers.phase = "pricing carbon"
    _supported(workers)
    workers.phase = "filling in the front"
    breeder, count = _Breeder(workers), FRONT.batch * workers.threads
    while workers.archive.front and not workers.halted:
        if not (most := workers.iterations_left() // count):
            return
        workers.run([breeder.task(most) for _ in range(count)])


def _supported(workers: Workers) -> None:
    """The two ends, and then each time the price of the hull's edge that spans the largest area."""
    front, share = workers.archive.front, FRONT.priced_share
    search_at(workers, 0.0, share)
    while not front and not workers.halted and share < 1:
        share = min(1.0, 3 * share)
        search_at(workers, 0.0, share)
    tried = {0.0}
    for _ in range(1 + FRONT.most_prices):
        areas = {
            slope(a, b): (a.uncapped_cost - b.uncapped_cost) * (b.co2 - a.co2)
            for a, b in pairwise(lower_hull(front))
        }
        prices = [math.inf, *sorted(areas, key=areas.__getitem__, reverse=True)]
        price = next((price for price in prices if price not in tried), None)
        if price is None or not front or workers.halted:
            break
        tried.add(price)
        search_at(workers, price, FRONT.priced_share)
    for worker in workers.each if front else ():
        worker.calibrate(front[-1])


class _Breeder:
    def __init__(self, workers: Workers) -> None:
        self._workers, self._random, self._archive = workers, workers.random, workers.archive
        self._unit, self._began = float(workers.each[0].state.carbon.unit), workers.spent
        self._alternatives = cache(self._find_alternatives)
        self._surrogate = cache(self._new_surrogate)

    def task(self, most: int) -> Task:
        """A change to a plan near some cap, and a run of at most so many iterations under it."""
        workers, random, cap = self._workers, self._random, self._cap()
        nearby = self._nearby(cap)
        parent = nearby[0]
        if random.random() < FRONT.rival_probability:
            parent = nearby[random.integers(len(nearby))]
        own = self._archive.by_depots[parent.depots]
        price = self._price(own if len(own) > 1 else self._archive.front, cap)
        others = self._alternatives(parent.depots, round(math.log(price / self._unit) / 2))
        few, often = FRONT.few_customers
        fresh = often if workers.problem.customers <= few else FRONT.restart_probability
        if random.random() < fresh:
            task = self._restart(parent, others, most)
        else:
            plans = [replace(plan, cost=plan.uncapped_cost) for plan in self._mates(parent)]
            population = Population(workers.problem, plans, 0.0)
            task = offspring_of(workers, population, plans[0], others, most)
        return replace(task, max_co2=cap, carbon_price=price * 2 ** random.uniform(-1, 1))

    def _cap(self) -> float:
        """Mostly just below a plan of the front. Wide gaps get half of the turns."""
        front, problem = self._archive.front, self._workers.problem
        co2 = np.array([plan.co2 for plan in front])
        co2 = co2[: max(1, (co2 <= problem.max_co2).sum())]
        if self._random.random() < 1 / (len(co2) + 1):
            return problem.max_co2
        gaps = np.diff(co2, prepend=co2[0])
        gaps[0] = gaps.mean()
        odds = 1 / len(co2) + gaps / (gaps.sum() or 1.0)
        place = self._random.choice(len(co2), p=odds / odds.sum())
        below = max(0.0, 3 * self._random.random() - 2) * gaps[place]
        step = OPTIMAL_GAP * (co2[place] + problem.sunk_co2)
        return min(float(co2[place] - max(below, step)), problem.max_co2)

    def _nearby(self, cap: float) -> list[Solution]:
        """The front's plan for this cap, its neighbour above, and close ones of other depots."""
        front, (first, last) = self._archive.front, FRONT.margins
        done = (self._workers.spent - self._began) / max(1 - self._began, 1e-9)
        margin = first * (last / first) ** min(done, 1.0)
        place = front.under(cap)
        plans = front[max(place, 0) : place + 2]
        bar = plans[0].uncapped_cost + margin * plans[0].routes["cost"].sum()
        for own in self._archive.by_depots.values():
            if (at := own.under(cap * (1 + margin))) >= 0 and own[at].uncapped_cost <= bar:
                plans.append(own[max(own.under(cap), 0)])
        return plans

    def _mates(self, parent: Solution) -> list[Solution]:
        """The parent first, then plans with its depots, and the best of depots most like them."""
        by_depots, half = self._archive.by_depots, FRONT.neighbours // 2
        own = sorted(by_depots[parent.depots], key=lambda plan: abs(plan.co2 - parent.co2))
        on_front = sorted(
            dict.fromkeys(plan.depots for plan in self._archive.front),
            key=lambda depots: len(depots ^ parent.depots),
        )
        others = [by_depots[s][self._random.integers(len(by_depots[s]))] for s in on_front[:half]]
        return [*dict.fromkeys([parent, *own[:half], *self._nearby(parent.co2)[:half], *others])]

    def _price(self, plans: Efficient, cap: float) -> float:
        """The slope of the hull of these plans at the cap."""
        hull = lower_hull(plans)
        if cap >= hull[-1].co2 or len(hull) < 2:
            return self._unit * (1e-3 if cap >= hull[-1].co2 else 1e3)
        place = sum(plan.co2 <= cap for plan in hull)
        return slope(hull[place - 1], hull[place]) if place else 10 * slope(hull[0], hull[1])

    def _restart(self, parent: Solution, others: list[DepotSet], most: int) -> Task:
        workers, random = self._workers, self._random
        near = [parent.depots, *others]
        return workers.task(
            iterations=min(most, FRONT.restart_effort * workers.problem.customers),
            depots=near[int(len(near) * random.random() ** 3)],
            free_depots=random.random() < POPULATION.offspring_free_depots_probability,
            fleet=fleet_to_hold(workers, parent, may_shrink=True),
            start_temperature=start_temperature(parent) * 2 ** random.uniform(0, 2),
            end_temperature=POPULATION.end_temperature,
        )

    def _new_surrogate(self, level: int) -> Surrogate:
        seed, price = int(self._random.integers(2**63)), self._unit * math.exp(2 * level)
        return Surrogate(self._workers.problem, seed, carbon_price=price)

    def _find_alternatives(self, depots: DepotSet, level: int) -> list[DepotSet]:
        return self._surrogate(level).alternatives(depots, POPULATION.alternatives)
