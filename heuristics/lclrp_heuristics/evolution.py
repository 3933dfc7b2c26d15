"""Generations of children that borrow routes or move a depot, and are annealed again."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from lclrp_heuristics.crossover import cross, rehomed
from lclrp_heuristics.fleet import fleet_to_hold
from lclrp_heuristics.newcomers import founders, immigrants
from lclrp_heuristics.population import Population
from lclrp_heuristics.problem import Solution
from lclrp_heuristics.siting.scout import DepotSet, Scout
from lclrp_heuristics.team import Team
from lclrp_heuristics.worker import Task


class Cure(NamedTuple):
    """How a child is annealed: its first temperature, and iterations for each customer affected."""

    hot: float
    effort: int


_CROSSED, _MOVED, _REHEATED = Cure(0.08, 20), Cure(0.15, 60), Cure(0.3, 120)
_MOVE_CHANCE, _REHEAT_CHANCE, _KIN_CHANCE, _ROAMING_CHANCE = 0.15, 0.07, 0.4, 0.3
_COLD = 0.01
_MOST_GRAFTED_ROUTES = 12
_REHEATED_CUSTOMERS = 30
_ALTERNATIVES = 24
# Children for each member that leave the better half unchanged, before immigrants are called.
_STALL = 0.6


def evolve(team: Team, scout: Scout, leaders: list[Solution]) -> None:
    population = Population(team.problem, founders(team, leaders), team.workers[0].negligible)
    size, threads = len(population), len(team.workers)
    began, in_vain = team.spent, 0
    alternatives = cache(lambda depots: scout.alternatives(depots, _ALTERNATIVES))
    while not team.halted and (left := team.iterations_left()) >= size:
        # Towards the end only the best members have children.
        patience = min(1.0, 1.5 * (1 - team.spent) / (1 - began))
        count = threads * max(1, math.ceil(size * min(patience, 0.5) / threads))
        hosts, before = population.hosts(count, patience), population.plans[: size // 2]
        tasks = [
            _child(team, population, host.plan, alternatives(host.plan.depots), left // len(hosts))
            for host in hosts
        ]
        for host, child in zip(hosts, team.run(tasks), strict=True):
            population.judge(host, child)
        in_vain = in_vain + count if before == population.plans[: size // 2] else 0
        if in_vain >= _STALL * size and patience > 0.3:
            in_vain = 0
            for plan in immigrants(team, scout, population.plans, alternatives):
                population.admit(plan)


def _child(
    team: Team, population: Population, host: Solution, other_sets: list[DepotSet], most: int
) -> Task:
    random, problem = team.random, team.problem
    depots, draw = host.allowed_depots, random.random()
    if draw < _MOVE_CHANCE * min(1.0, len(other_sets) / 10):
        depots = other_sets[int(len(other_sets) * random.random() ** 2)]
        start, moved = rehomed(problem, host, depots)
        focus, cure = np.union1d(moved, problem.neighbours[moved, :5]), _MOVED
    elif draw < 1 - _REHEAT_CHANCE and (
        crossed := cross(
            problem, host, _donor(population, host, random), _MOST_GRAFTED_ROUTES, random
        )
    ):
        (start, focus), cure = crossed, _CROSSED
    else:
        centre = random.integers(problem.customers)
        focus = np.append(problem.neighbours[centre, :_REHEATED_CUSTOMERS], centre)
        start, cure = host, _REHEATED._replace(hot=_REHEATED.hot * 2 ** random.uniform(-1, 2.5))
    return team.task(
        iterations=min(most, cure.effort * max(len(focus), 5)),
        start=start,
        focus=focus,
        depots=depots,
        roaming=random.random() < _ROAMING_CHANCE,
        most_routes=population.most_routes(host),
        fleet=fleet_to_hold(team, host),
        hot=cure.hot,
        cold=_COLD,
        resume=True,
    )


def _donor(population: Population, host: Solution, random: np.random.Generator) -> Solution:
    """Often one with the same depots and number of routes, whose routes fit best."""
    others = [plan for plan in population.plans if plan is not host] or [host]
    if random.random() < _KIN_CHANCE:
        depots, routes = host.depots, len(host.trips)
        others = [p for p in others if len(p.trips) == routes and p.depots == depots] or others
    return others[random.integers(len(others))]
