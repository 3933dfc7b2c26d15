"""Independent annealing runs that found the population, and refresh it when it stalls."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lclrp_heuristics.fleet import fleet_to_hold
from lclrp_heuristics.population import is_tight
from lclrp_heuristics.problem import Solution, melting_point
from lclrp_heuristics.siting.scout import DepotSet, Scout
from lclrp_heuristics.team import Team

_ROAMING_CHANCE = 0.7
_FEWER_ROUTES_CHANCE = 0.5
# Iterations for each customer; a roaming run gets three times as many.
_IMMIGRANT_EFFORT = 150
# An untried set is worth a run if it is predicted within this share of the routing cost.
_PROMISING = 0.03


def founders(team: Team, leaders: list[Solution]) -> list[Solution]:
    """Half start on the leader's depots, a quarter on the runner-up's, and so on."""
    n, threads = team.problem.customers, len(team.workers)
    # Large instances need long runs more than they need many.
    wanted = 0.1 * math.sqrt(team.iterations_left() / n) * min(1.0, 200 / n)
    size = threads * math.ceil(np.clip(wanted, 2, 32) / threads)
    share = min(0.6, 0.25 + n / 1500) * threads / size
    places = sorted(min((i & -i).bit_length(), len(leaders)) for i in range(1, size + 1))
    # The right temperature differs with the instance's geometry, so each founder has its own.
    heats = melting_point(leaders[0]) * 2 ** team.random.uniform(-0.7, 1.7, size)
    roams = (team.random.random(size) < _ROAMING_CHANCE).tolist()
    plans = team.run(
        [
            team.share(
                share,
                depots=leaders[place - 1].allowed_depots,
                roaming=roaming,
                fleet=fleet_to_hold(team, leaders[place - 1], may_shrink=True),
                hot=2 * hot if roaming else hot,
                cold=0.02,
            )
            for place, hot, roaming in zip(places, heats, roams, strict=True)
        ]
    )
    plans = [plan for plan in (*plans, *leaders) if len(plan.stops)]
    return sorted(plans, key=lambda plan: plan.rank)[:size]


def immigrants(
    team: Team,
    scout: Scout,
    members: list[Solution],
    alternatives: Callable[[DepotSet], list[DepotSet]],
) -> list[Solution]:
    """The best of some runs on other depots, and any that did with fewer routes than the best."""
    threads = len(team.workers)
    count = threads * math.ceil(2 / threads)
    length = _IMMIGRANT_EFFORT * team.problem.customers
    if team.halted or team.iterations_left() < 10 * count * length:
        return []
    hot = 2 * melting_point(members[0])
    tasks = [
        team.task(iterations=length, depots=depots, most_routes=routes, hot=hot, cold=0.03)
        for depots, routes in _ventures(team, scout, members, alternatives, count)
    ]
    # All or none, so that the threads finish together.
    if team.random.random() < _ROAMING_CHANCE:
        tasks = [replace(t, roaming=True, iterations=3 * length, hot=1.5 * hot) for t in tasks]
    free, packed = [], []
    for task, plan in zip(tasks, team.run(tasks), strict=True):
        if task.most_routes is not None:
            packed.append(plan)
            continue
        free.append(plan)
        if task.depots and not task.roaming:
            scout.record(task.depots, plan)
        elif plan.cost < math.inf:
            scout.record(plan.depots, plan)
    free.sort(key=lambda plan: plan.rank)
    return [plan for plan in (*free[:1], *packed) if plan.cost < math.inf]


def _ventures(
    team: Team,
    scout: Scout,
    members: list[Solution],
    alternatives: Callable[[DepotSet], list[DepotSet]],
    count: int,
) -> list[tuple[DepotSet, int | None]]:
    """Depots that are untried or near a member's, or a member's own with a limit on routes."""
    best, random = members[0], team.random
    bar = best.cost + _PROMISING * best.trips["cost"].sum()
    untried = [depots for depots, cost in scout.propose() if cost <= bar]
    ventures: list[tuple[DepotSet, int | None]] = [(s, None) for s in untried[: count // 2]]
    fewer = len(best.trips) - 1
    while len(ventures) < count:
        depots = members[int(len(members) * random.random() ** 2)].depots
        if is_tight(team.problem, fewer) and random.random() < _FEWER_ROUTES_CHANCE:
            ventures.append((depots, fewer))
        else:
            near = [depots, *alternatives(depots)]
            ventures.append((near[int(len(near) * random.random() ** 2)], None))
    return ventures
