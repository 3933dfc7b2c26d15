"""A small population whose members borrow routes from each other and are annealed again."""

import math
from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from lclrp_heuristics.crossover import cross, rehomed
from lclrp_heuristics.problem import Solution, melting_point
from lclrp_heuristics.siting.scout import DepotSet, Scout
from lclrp_heuristics.team import Team
from lclrp_heuristics.worker import Task


class Cure(NamedTuple):
    """How a child is annealed: its first temperature, and iterations for each customer affected."""

    hot: float
    effort: int


_CROSSED, _MOVED, _REHEATED = Cure(0.05, 30), Cure(0.15, 60), Cure(0.3, 120)
_MOVE_CHANCE, _REHEAT_CHANCE = 0.15, 0.07
_COLD = 0.01
_MOST_GRAFTED_ROUTES = 12
_REHEATED_CUSTOMERS = 30
_ALTERNATIVES = 24
_IMMIGRANT_EFFORT = 150
_CROWDED = 0.25


def evolve(team: Team, scout: Scout, leaders: list[Solution]) -> None:
    """A child replaces only its own host, which keeps the members different for long."""
    members, threads = _founded(team, leaders), len(team.workers)
    began = team.spent
    alternatives = cache(lambda depots: scout.alternatives(depots, _ALTERNATIVES))
    while not team.halted and (left := team.iterations_left()) >= len(members):
        members.sort(key=lambda plan: plan.rank)
        # Towards the end only the best members have children.
        fertile = min(1.0, 1.5 * (1 - team.spent) / (1 - began))
        hosts = threads * max(1, math.ceil(len(members) * fertile / threads))
        tasks = [
            _child(team, members, index, alternatives(host.depots), left // hosts)
            for index, host in enumerate(members[:hosts])
        ]
        before = [plan.rank for plan in members[: len(members) // 2]]
        worst = members[-1].rank
        for index, child in enumerate(team.run(tasks)):
            twin = any(abs(child.score - m.score) <= team.workers[0].negligible for m in members)
            if child.rank < members[index].rank and not twin:
                members[index] = child
            elif child.rank < worst and all(child.depots != m.depots for m in members):
                # New depots need time to get routes that suit them.
                members[_spare(members)] = child
        if before == [plan.rank for plan in members[: len(before)]] and fertile > 0.3:
            spare = _spare(members)
            members[spare] = _immigrant(team, scout, members, alternatives) or members[spare]


def _spare(members: list[Solution]) -> int:
    """The member to replace: the worst, and first of those whose depots many others share."""
    counts = Counter(plan.depots for plan in members)
    most = max(2, _CROWDED * len(members))
    return max(
        range(len(members)), key=lambda i: (counts[members[i].depots] > most, members[i].rank)
    )


def _immigrant(
    team: Team,
    scout: Scout,
    members: list[Solution],
    alternatives: Callable[[DepotSet], list[DepotSet]],
) -> Solution | None:
    """The best of some new runs, on depots that are untried or near a member's."""
    threads, random = len(team.workers), team.random
    count = threads * math.ceil(2 / threads)
    length = _IMMIGRANT_EFFORT * team.problem.customers
    if team.halted or team.iterations_left() < 10 * count * length:
        return None
    sets = [depots for depots, _ in scout.propose()[: count // 2]]
    while len(sets) < count:
        depots = members[int(len(members) * random.random() ** 2)].depots
        near = [depots, *alternatives(depots)]
        sets.append(near[int(len(near) * random.random() ** 2)])
    hot = 2 * melting_point(members[0])
    plans = team.run([team.task(iterations=length, depots=s, hot=hot, cold=0.03) for s in sets])
    for depots, plan in zip(sets, plans, strict=True):
        scout.record(depots, plan)
    best = min(plans, key=lambda plan: plan.rank)
    return best if best.cost < math.inf else None


def _founded(team: Team, leaders: list[Solution]) -> list[Solution]:
    """Independent runs: half on the leader's depots, a quarter on the runner-up's, and so on."""
    n, threads = team.problem.customers, len(team.workers)
    # Large instances need long runs more than they need many.
    wanted = 0.1 * math.sqrt(team.iterations_left() / n) * min(1.0, 200 / n)
    size = threads * math.ceil(np.clip(wanted, 2, 32) / threads)
    share = min(0.6, 0.25 + n / 1500) * threads / size
    places = sorted(min((i & -i).bit_length(), len(leaders)) for i in range(1, size + 1))
    # The right temperature differs with the instance's geometry, so each founder has its own.
    heats = melting_point(leaders[0]) * 2 ** team.random.uniform(-0.7, 1.7, size)
    members = team.run(
        [
            team.share(share, depots=_allowed(leaders[place - 1]), hot=hot, cold=0.02)
            for place, hot in zip(places, heats, strict=True)
        ]
    )
    members = [plan for plan in (*members, *leaders) if len(plan.stops)]
    return sorted(members, key=lambda plan: plan.rank)[:size]


def _allowed(plan: Solution) -> DepotSet | None:
    """Without a feasible plan, more depots may be what it takes."""
    return plan.depots if plan.cost < math.inf else None


def _child(
    team: Team, members: list[Solution], index: int, other_sets: list[DepotSet], most: int
) -> Task:
    host, random, problem = members[index], team.random, team.problem
    donor = members[(index + random.integers(1, max(2, len(members)))) % len(members)]
    depots, draw = _allowed(host), random.random()
    if draw < _MOVE_CHANCE * min(1.0, len(other_sets) / 10):
        depots = other_sets[int(len(other_sets) * random.random() ** 2)]
        start, moved = rehomed(problem, host, depots)
        focus, cure = np.union1d(moved, problem.neighbours[moved, :5]), _MOVED
    elif draw < 1 - _REHEAT_CHANCE and (
        crossed := cross(problem, host, donor, _MOST_GRAFTED_ROUTES, random)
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
        hot=cure.hot,
        cold=_COLD,
        resume=True,
    )
