"""Fresh runs on given fleets, as the race for depots makes them on given depots.

Left to itself, annealing nearly always settles on the same number of large vehicles. One more or
fewer can be better, but needs all routes to be laid out anew.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import NOTHING, Solution
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.driver.workers import Job, Workers
from lclrp_heuristics.strategies.fleet import fleet_of, is_dear
from lclrp_heuristics.strategies.population.settings import POPULATION
from lclrp_heuristics.strategies.temperature import start_temperature
from lclrp_instances.arrays import Floats, Ints


def affordable_trials(workers: Workers, leader: Solution) -> int:
    """0 where the choice of fleet is an easy one, or the budget is too small to compare fleets."""
    problem = workers.problem
    capacity = problem.arrays.capacity[problem.available > 0]
    limited = (problem.available < len(leader.routes)).any()
    unlike = capacity.max() >= POPULATION.unlike_capacities * capacity.min()
    if len(capacity) < 2 or not (limited or unlike) or is_dear(workers, leader):
        return 0
    iterations = POPULATION.fleet_race_share * workers.iterations_left()
    trials = int(iterations / (POPULATION.fleet_trial_effort * problem.customers))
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
    """The fleet is held while the routes take shape, and is then free to lose or gain a van."""
    third = POPULATION.fleet_trial_effort * workers.problem.customers // 3
    heat = start_temperature(plan) * 2 ** workers.random.uniform(*POPULATION.fleet_trial_spread)
    trips = max(1.0, len(plan.reloads) / max(len(plan.routes), 1))
    shaping = workers.task(
        iterations=2 * third,
        depots=plan.allowed_depots,
        fleet=nearby_fleet(workers.problem, fleet_of(workers.problem, plan), workers.random, trips),
        start_temperature=heat,
        end_temperature=POPULATION.fleet_release_temperature,
        infeasible_share=POPULATION.held_fleet_infeasible_share,
    )
    settling = workers.task(
        iterations=third,
        depots=plan.allowed_depots,
        start_temperature=POPULATION.fleet_release_temperature,
        end_temperature=POPULATION.restart_end_temperature,
        resume=True,
    )

    def job(worker: Worker) -> Solution:
        return worker.run(replace(settling, start=worker.run(shaping)))

    return job


def nearby_fleet(
    problem: Problem, fleet: Ints, random: np.random.Generator, trips: float = 1.0
) -> Ints | None:
    """Up to one vehicle more or fewer of one type, and as many others as the goods then need.

    None if the others are too few. A vehicle is taken to make so many `trips`.
    """
    amounts = np.array([problem.delivery.sum(), problem.pickup.sum()])
    capacity = np.minimum(problem.arrays.capacity * trips, amounts.max() or 1.0)
    available = np.minimum(problem.available, problem.customers)
    # The fleet of an infeasible plan may have vehicles that do not exist.
    fleet = np.minimum(fleet, available)

    def draw(odds: Floats) -> int:
        return int(random.choice(len(odds), p=odds / odds.sum()))

    # Where other limits than capacity set the number of routes, the fleet keeps its spare room.
    needed = amounts.max() * max(1.0, random.uniform(*POPULATION.fleet_room))
    needed = max(needed, POPULATION.kept_room * (fleet @ capacity))
    changed = draw(capacity * np.minimum(available, np.sqrt(fleet + 1)))
    fleet[changed] = np.clip(fleet[changed] + random.integers(-1, 2), 0, available[changed])
    others = np.arange(len(fleet)) != changed
    while fleet @ capacity < needed:
        spare = others & (fleet < available)
        if not spare.any():
            return None
        # Small vehicles come first, since they overshoot least, and so do types that are in use.
        fleet[draw(spare * (fleet + 0.2) / capacity)] += 1
    while (
        fleet.sum() > 1 and (odds := others * fleet * (capacity <= fleet @ capacity - needed)).any()
    ):
        fleet[draw(odds * capacity)] -= 1
    return fleet if fleet.any() else None
