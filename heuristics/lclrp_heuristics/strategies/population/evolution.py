"""Generations of offspring that borrow routes, or change a depot or vehicle, and are annealed."""

import math
from functools import cache

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.task import Task
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.engine.tables import NONE
from lclrp_heuristics.strategies.fleet import fleet_of, fleet_to_hold, with_other_types
from lclrp_heuristics.strategies.population.crossover import cross, reassigned
from lclrp_heuristics.strategies.population.members import Population, warmth
from lclrp_heuristics.strategies.population.recombination import recombination_period, recombine
from lclrp_heuristics.strategies.population.restarts import initial_population, restarts
from lclrp_heuristics.strategies.population.settings import POPULATION, Schedule
from lclrp_heuristics.strategies.siting.surrogate import DepotSet, Surrogate
from lclrp_runtime.jit import Table


def evolve(workers: Workers, surrogate: Surrogate, leaders: list[Solution]) -> None:
    first = initial_population(workers, leaders)
    population = Population(workers.problem, first, workers.each[0].negligible)
    size, threads = len(population), workers.threads
    began, stalled = workers.spent, 0
    alternatives = cache(lambda depots: surrogate.alternatives(depots, POPULATION.alternatives))
    period, recombined_at = recombination_period(workers), -1e18
    while not workers.halted and (left := workers.iterations_left()) >= size:
        if workers.iterations - recombined_at >= period:
            recombined_at = workers.iterations
            recombine(workers, population, period)
        # This is 1 for the first third of the evolution, and then falls to 0. Half of the members
        # are parents in a generation, and towards the end only the best.
        time_left = min(1.0, 1.5 * (1 - workers.spent) / (1 - began))
        count = threads * max(1, math.ceil(size * min(time_left, 0.5) / threads))
        parents, before = population.parents(count, time_left), population.plans[: size // 2]
        most = left // len(parents)
        tasks = [
            offspring_of(workers, population, parent.plan, alternatives(parent.plan.depots), most)
            for parent in parents
        ]
        for parent, offspring in zip(parents, workers.run(tasks), strict=True):
            population.offer(parent, offspring)
        stalled = stalled + count if before == population.plans[: size // 2] else 0
        if stalled >= POPULATION.stall * size and time_left > POPULATION.least_time_left:
            stalled = 0
            for plan in restarts(workers, surrogate, population.plans, alternatives):
                population.admit(plan)


def offspring_of(
    workers: Workers,
    population: Population,
    parent: Solution,
    other_sets: list[DepotSet],
    most: int,
) -> Task:
    """A change to the parent, and a run of at most `most` iterations around that change."""
    random, problem = workers.random, workers.problem
    depots, draw = parent.allowed_depots, random.random()
    if random.random() < POPULATION.fleet_move_probability and (
        retyped := with_other_types(problem, parent, random)
    ):
        return _fleet_move(workers, *retyped, depots, most)
    if draw < POPULATION.depot_move_probability * min(1.0, len(other_sets) / 10):
        depots = other_sets[int(len(other_sets) * random.random() ** 2)]
        start, moved = reassigned(problem, parent, depots)
        focus, schedule = np.union1d(moved, problem.neighbours[moved, :5]), POPULATION.depot_move
    elif draw < 1 - POPULATION.reheat_probability and (
        crossed := _crossed(problem, population, parent, random)
    ):
        (start, focus), schedule = crossed, POPULATION.crossover
        if parent.has_trips:
            schedule = POPULATION.trip_crossover
        elif problem.arrays.vehicles > 1:
            schedule = _varied(schedule, POPULATION.crossover_spread, random)
    else:
        centre = random.integers(problem.customers)
        focus = np.append(problem.neighbours[centre, : POPULATION.reheated_customers], centre)
        start, schedule = parent, _varied(POPULATION.reheat, POPULATION.reheat_spread, random)
    return workers.task(
        iterations=min(most, schedule.effort * max(len(focus), 5)),
        start=start,
        focus=focus,
        depots=depots,
        free_depots=random.random() < POPULATION.offspring_free_depots_probability,
        most_routes=population.most_routes(parent),
        fleet=fleet_to_hold(workers, parent),
        start_temperature=schedule.start_temperature,
        end_temperature=POPULATION.end_temperature * warmth(parent),
        resume=True,
    )


def _varied(
    schedule: Schedule, powers: tuple[float, float], random: np.random.Generator
) -> Schedule:
    return schedule._replace(
        start_temperature=schedule.start_temperature * 2 ** random.uniform(*powers)
    )


def _fleet_move(
    workers: Workers, start: Solution, changed: Table, depots: DepotSet | None, most: int
) -> Task:
    """Types are pinned at first, or the run would undo the change before routes could adapt."""
    moved, schedule = (
        start.part(changed).stops,
        _varied(POPULATION.fleet_move, (-1, 1), workers.random),
    )
    focus = np.union1d(moved, workers.problem.neighbours[moved, : POPULATION.fleet_move_neighbours])
    return workers.task(
        iterations=min(most, schedule.effort * len(focus)),
        start=start,
        focus=focus,
        depots=depots,
        pinned_share=POPULATION.pinned_share,
        start_temperature=schedule.start_temperature,
        end_temperature=POPULATION.restart_end_temperature,
    )


def _crossed(
    problem: Problem, population: Population, parent: Solution, random: np.random.Generator
) -> tuple[Solution, Table] | None:
    """Drawn again while the routes that stay whole need vehicles that the fleet lacks."""
    for _ in range(POPULATION.crossover_draws):
        crossed = cross(problem, parent, _second_parent(population, parent, random), random)
        if crossed is None:
            break
        whole = crossed[0].part(crossed[0].routes["vehicle"] != NONE)
        if (fleet_of(problem, whole) <= problem.available).all():
            break
    return crossed


def _second_parent(
    population: Population, parent: Solution, random: np.random.Generator
) -> Solution:
    others = [plan for plan in population.plans if plan is not parent] or [parent]
    if random.random() < POPULATION.similar_parent_probability:
        depots, routes = parent.depots, len(parent.routes)
        others = [p for p in others if len(p.routes) == routes and p.depots == depots] or others
    return others[random.integers(len(others))]
