"""Cutting a plan into regions that threads can improve side by side, and joining them again."""

import numpy as np

from lclrp_heuristics.problem import Problem, Solution
from lclrp_heuristics.worker import Limits
from lclrp_instances.arrays import Floats, Ints


def split(
    problem: Problem, plan: Solution, count: int, random: np.random.Generator
) -> list[tuple[Solution, Limits]]:
    """Up to `count` groups of nearby routes, each with its share of the spare room.

    If every part keeps its limits, the joined plan keeps the instance's.
    """
    sizes = plan.trips["size"]
    starts = np.cumsum(sizes) - sizes
    middles = plan.stops[starts + sizes // 2]
    poles = random.choice(problem.customers, 2, replace=False)
    away = problem.arrays.distances(problem.original[poles], problem.original[middles])
    away = np.minimum(away, 1e100) ** 2
    order = np.argsort(away[0] - away[1], kind="stable")
    region = np.empty(len(sizes), np.int64)
    region[order] = (np.cumsum(sizes[order]) - sizes[order] / 2) * count // sizes.sum()
    _, region = np.unique(region, return_inverse=True)

    def by_region(key: Ints, width: int, values: Floats) -> Floats:
        totals = np.zeros((region.max() + 1, width))
        np.add.at(totals, (region, key), values)
        return totals

    arrays, ones = problem.arrays, np.ones(len(sizes))
    routes = by_region(plan.trips["depot"], arrays.depots, ones)
    # An unused depot belongs to one region, so that only one can open it.
    share = routes.copy()
    unused = np.flatnonzero(routes.sum(axis=0) == 0)
    nearest = problem.round_trip[middles][:, unused].argmin(axis=0)
    share[region[nearest], unused] = 1.0
    share /= share.sum(axis=0)
    rooms = []
    for amounts in (problem.delivery, problem.pickup):
        load = by_region(
            plan.trips["depot"], arrays.depots, np.add.reduceat(amounts[plan.stops], starts)
        )
        rooms.append(load + share * (np.minimum(problem.depot_capacity, 1e100) - load.sum(axis=0)))
    # A depot that several regions use stays open whatever one of them does.
    costs = problem.depot_cost * (share == 1)
    used = by_region(plan.trips["vehicle"], arrays.vehicles, ones).astype(np.int64)
    spare = problem.available - used.sum(axis=0)
    turns = random.permutation(len(used))
    return [
        (
            plan.part(region == i),
            Limits(
                rooms[0][i],
                rooms[1][i],
                costs[i],
                used[i] + (spare + turns[i]) // len(used),
                share[i] > 0,
            ),
        )
        for i in range(len(used))
    ]


def joined(parts: list[Solution]) -> Solution:
    return Solution(
        np.concatenate([p.trips for p in parts]), np.concatenate([p.stops for p in parts])
    )
