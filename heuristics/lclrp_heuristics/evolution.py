"""A small population whose members borrow routes from each other and are annealed again."""

import math

import numpy as np

from lclrp_heuristics.crossover import cross
from lclrp_heuristics.problem import Solution
from lclrp_heuristics.team import Team
from lclrp_heuristics.worker import TUNE, Task


def evolve(team: Team, leaders: list[Solution]) -> None:
    """A child replaces only its own host, which keeps the members different for long."""
    n, threads = team.problem.customers, len(team.workers)
    size = threads * math.ceil(TUNE.get("pop", 8) / threads)
    share = TUNE.get("init", 0.4) * threads / size
    heat = {"hot": TUNE.get("hot", 0.3), "cold": TUNE.get("cold", 0.02), "harvest": True}
    members = team.run(
        [
            team.share(
                share,
                start=leaders[i % len(leaders)],
                depots=leaders[i % len(leaders)].depots,
                **heat,
            )
            for i in range(size)
        ]
    )
    total = team.iterations_left()
    generation = 0
    while not team.halted and (left := team.iterations_left()) >= len(members):
        members.sort(key=lambda plan: plan.score)
        if TUNE.get("v") and generation % 10 == 0:
            print(generation, round(team.seconds, 1), [round(m.score, 1) for m in members])
        generation += 1
        hosts = threads * math.ceil(
            size * min(1.0, TUNE.get("shrink", 1.5) * left / total) / threads
        )
        tasks = [_child(team, members, i, left // hosts) for i in range(hosts)]
        for i, child in enumerate(team.run(tasks)):
            twin = any(abs(child.score - m.score) <= 1e-9 * m.score for m in members)
            if child.rank < members[i].rank and not twin:
                members[i] = child


def _child(team: Team, members: list[Solution], index: int, most: int) -> Task:
    host, random = members[index], team.random
    donor = members[(index + random.integers(1, len(members))) % len(members)]
    crossed = cross(team.problem, host, donor, TUNE.get("graft", 12), random)
    start, focus = crossed or (host, np.arange(team.problem.customers))
    return team.task(
        iterations=min(most, int(TUNE.get("kid", 40) * len(focus))),
        start=start,
        focus=focus,
        depots=host.depots,
        hot=TUNE.get("khot", 0.08) * (1 if crossed else 2),
        cold=TUNE.get("kcold", 0.01),
        resume=True,
        harvest=True,
    )
