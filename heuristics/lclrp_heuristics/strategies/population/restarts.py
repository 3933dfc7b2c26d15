"""Independent annealing runs, which make the first population and refresh it when it stalls."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lclrp_heuristics.driver.solution import NOTHING, Solution
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.strategies.fleet import fleet_to_hold
from lclrp_heuristics.strategies.markup import with_markup
from lclrp_heuristics.strategies.population.fleet_race import affordable_trials, race_fleets
from lclrp_heuristics.strategies.population.members import is_tight, warmth
from lclrp_heuristics.strategies.population.settings import POPULATION
from lclrp_heuristics.strategies.settings import BUDGET
from lclrp_heuristics.strategies.siting.surrogate import DepotSet, Surrogate
from lclrp_heuristics.strategies.temperature import start_temperature


def initial_population(workers: Workers, leaders: list[Solution]) -> list[Solution]:
    """Half start on the depots of the best of `leaders`, a quarter on the second's, and so on."""
    n, threads = workers.problem.customers, workers.threads
    wanted = POPULATION.size_factor * math.sqrt(workers.iterations_left() / n)
    wanted *= min(1.0, POPULATION.large / n)
    size = threads * math.ceil(np.clip(wanted, *POPULATION.size_bounds) / threads)
    base, customers, ceiling = POPULATION.initial_share
    share = min(ceiling, base + n / customers) * threads / size
    if trials := affordable_trials(workers, leaders[0]):
        share *= POPULATION.initial_share_with_race
    places = sorted(min((i & -i).bit_length(), len(leaders)) for i in range(1, size + 1))
    factors = 2 ** workers.random.uniform(*POPULATION.initial_spread, size)
    temperatures = start_temperature(leaders[0]) * factors
    free_share = POPULATION.free_depots_probability
    if n > BUDGET.few_customers:
        free_share = POPULATION.large_free_depots_probability
    frees = (workers.random.random(size) < free_share).tolist()
    tasks = [
        workers.share(
            share,
            depots=leaders[place - 1].allowed_depots,
            free_depots=free,
            fleet=fleet_to_hold(workers, leaders[place - 1], may_shrink=True),
            start_temperature=2 * temperature if free else temperature,
            end_temperature=POPULATION.initial_end_temperature * warmth(leaders[0]),
            infeasible_share=POPULATION.initial_infeasible_share,
        )
        for place, temperature, free in zip(places, temperatures, frees, strict=True)
    ]
    # Half of them keep to the true prices, in case own vehicles are the dearer after all.
    marked_up = workers.problem.arrays.optional.any() & (np.arange(size) // threads % 2 == 0)
    jobs = [with_markup(task) if up else task for task, up in zip(tasks, marked_up, strict=True)]
    plans = [plan for plan in (*workers.run(jobs), *leaders) if plan is not NOTHING]
    return race_fleets(workers, sorted(plans, key=lambda plan: plan.rank)[:size], trials)


def restarts(
    workers: Workers,
    surrogate: Surrogate,
    members: list[Solution],
    alternatives: Callable[[DepotSet], list[DepotSet]],
) -> list[Solution]:
    """The best of some runs on other depots, and any that did with fewer routes than the best."""
    count = workers.threads * math.ceil(2 / workers.threads)
    length = POPULATION.restart_effort * workers.problem.customers
    if workers.halted or workers.iterations_left() < 10 * count * length:
        return []
    temperature = 2 * start_temperature(members[0])
    tasks = [
        workers.task(
            iterations=length,
            depots=depots,
            most_routes=routes,
            start_temperature=temperature,
            end_temperature=POPULATION.restart_end_temperature,
        )
        for depots, routes in _targets(workers, surrogate, members, alternatives, count)
    ]
    # All or none, so that the threads finish together.
    if workers.random.random() < POPULATION.free_depots_probability:
        tasks = [
            replace(
                task, free_depots=True, iterations=3 * length, start_temperature=1.5 * temperature
            )
            for task in tasks
        ]
    unlimited, packed = [], []
    for task, plan in zip(tasks, workers.run(tasks), strict=True):
        if task.most_routes is not None:
            packed.append(plan)
            continue
        unlimited.append(plan)
        if task.depots and not task.free_depots:
            surrogate.record(task.depots, plan)
        elif plan.cost < math.inf:
            surrogate.record(plan.depots, plan)
    unlimited.sort(key=lambda plan: plan.rank)
    return [plan for plan in (*unlimited[:1], *packed) if plan.cost < math.inf]


def _targets(
    workers: Workers,
    surrogate: Surrogate,
    members: list[Solution],
    alternatives: Callable[[DepotSet], list[DepotSet]],
    count: int,
) -> list[tuple[DepotSet, int | None]]:
    """Depots that are untried or near a member's, or a member's own with a limit on routes."""
    best, random = members[0], workers.random
    bar = best.cost + POPULATION.promising * best.routes["cost"].sum()
    untried = [depots for depots, cost in surrogate.propose() if cost <= bar]
    targets: list[tuple[DepotSet, int | None]] = [(s, None) for s in untried[: count // 2]]
    fewer = len(best.routes) - 1
    while len(targets) < count:
        depots = members[int(len(members) * random.random() ** 2)].depots
        if (
            is_tight(workers.problem, fewer)
            and random.random() < POPULATION.fewer_routes_probability
        ):
            targets.append((depots, fewer))
        else:
            near = [depots, *alternatives(depots)]
            targets.append((near[int(len(near) * random.random() ** 2)], None))
    return targets
