"""Fresh runs that lean towards other fleets, as the race for depots makes them on other depots.

Left to itself, annealing nearly always settles on the same number of large vehicles. One more or
fewer can be better, but needs all routes to be laid out anew.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.scales import has_unlike_types
from lclrp_heuristics.driver.solution import NOTHING, Solution
from lclrp_heuristics.driver.workers import Job, Workers
from lclrp_heuristics.strategies.fleet import fleet_of, is_dear
from lclrp_heuristics.strategies.population.members import is_tight
from lclrp_heuristics.strategies.population.settings import POPULATION
from lclrp_heuristics.strategies.temperature import start_temperature


def has_hard_fleet(workers: Workers, plan: Solution) -> bool:
    problem = workers.problem
    limited = (problem.available < len(plan.routes)).any()
    return bool((problem.available > 0).sum() > 1 and (limited or has_unlike_types(problem)))


def affordable_trials(workers: Workers, leader: Solution) -> int:
    """0 where the choice of fleet is an easy one, or the budget is too small to compare fleets."""
    if not has_hard_fleet(workers, leader) or is_dear(workers, leader):
        return 0
    iterations = POPULATION.fleet_race_share * workers.iterations_left()
    trials = int(iterations / (POPULATION.fleet_trial_effort * workers.problem.customers))
    return trials if trials >= POPULATION.least_fleet_trials else 0


def race_fleets(workers: Workers, plans: list[Solution], trials: int) -> list[Solution]:
    """As many plans again, from these and from trials of fleets near the best ones so far."""
    size, wave = len(plans), 2 * workers.threads
    for _ in range(trials // wave):
        if workers.halted:
            break
        draws = len(plans) * workers.random.random(wave) ** 3
        new = workers.run([_trial(workers, plans[int(draw)]) for draw in draws])
        plans = _varied(
            workers.problem, [*plans, *(plan for plan in new if plan is not NOTHING)], size
        )
    return plans


def _varied(problem: Problem, plans: list[Solution], size: int) -> list[Solution]:
    """The best plans in order, but no fleet crowds the others out."""
    seen, ranked = Counter[bytes](), []
    for plan in sorted(plans, key=lambda plan: plan.rank):
        fleet = fleet_of(problem, plan).tobytes()
        seen[fleet] += 1
        ranked.append((seen[fleet] > max(2, POPULATION.one_fleet_share * size), plan))
    kept = sorted(ranked, key=lambda pair: pair[0])[:size]
    return sorted((plan for _, plan in kept), key=lambda plan: plan.rank)


def _trial(workers: Workers, plan: Solution) -> Job:
    """One type is made scarcer or cheaper while the routes take shape, and they then settle."""
    problem, random = workers.problem, workers.random
    fleet, available = fleet_of(problem, plan), problem.available.copy()
    # The large types that are in use decide the layout.
    goods = max(problem.delivery.sum(), problem.pickup.sum()) or 1.0
    odds = np.minimum(problem.arrays.capacity, goods) * np.minimum(available, np.sqrt(fleet + 0.3))
    k, factors = random.choice(len(odds), p=odds / odds.sum()), np.ones(len(odds))
    most_routes, fewer = None, len(plan.routes) - 1
    if is_tight(problem, fewer) and random.random() < POPULATION.fewer_routes_probability:
        most_routes = fewer
    elif fleet[k] and random.random() < POPULATION.fewer_vehicles_probability:
        available[k] = min(available[k], fleet[k] - 1)
    else:
        available[k] = min(available[k], fleet[k] + 1)
        factors[k] -= random.uniform(*POPULATION.fleet_discounts)
    heat = start_temperature(plan) * 2 ** random.uniform(*POPULATION.fleet_trial_spread)
    half = POPULATION.fleet_trial_effort * problem.customers // 2
    shaping = workers.task(
        iterations=half,
        depots=plan.allowed_depots,
        available=available,
        most_routes=most_routes,
        type_factors=factors,
        start_temperature=heat,
        end_temperature=POPULATION.fleet_release_temperature,
        keep_last=True,
    )
    settling = workers.task(
        iterations=half,
        depots=plan.allowed_depots,
        start_temperature=POPULATION.fleet_release_temperature,
        end_temperature=POPULATION.restart_end_temperature,
        most_routes=most_routes,
        resume=True,
    )
    return lambda worker: worker.run(replace(settling, start=worker.run(shaping)))
