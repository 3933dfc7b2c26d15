"""One annealing run over a large plan, in which each thread has a region of the map."""

from dataclasses import replace

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution, joined
from lclrp_heuristics.driver.task import Allowance
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.strategies.fleet import fleet_of, is_dear
from lclrp_heuristics.strategies.markup import markup_at
from lclrp_heuristics.strategies.settings import BUDGET
from lclrp_heuristics.strategies.siting.packing import dear_depots
from lclrp_heuristics.strategies.temperature import start_temperature
from lclrp_instances.arrays import Floats, Ints


def anneal_in_regions(workers: Workers, plan: Solution, gently: bool) -> None:
    """The borders are drawn anew for each epoch, so that no route stays cut off from another."""
    problem, coldest = workers.problem, BUDGET.regions_end_temperature
    effort = workers.iterations_left() / problem.customers
    hottest = start_temperature(plan) * min(1.0, effort / BUDGET.full_anneal_effort) ** 0.7
    if gently:
        hottest *= BUDGET.gentle_heat
    epochs = int(np.clip(effort / BUDGET.epoch_effort, 1, BUDGET.most_epochs))
    temperatures = np.geomspace(max(hottest, coldest), coldest, epochs + 1)
    marked_up = problem.arrays.optional.any() and epochs >= BUDGET.markup_stages and not gently
    for epoch in range(epochs):
        if workers.halted:
            return
        # The first epochs choose the fleet. If it is dear, the rest shorten the best plan's routes.
        holding = epoch >= epochs // 2 and is_dear(workers, workers.best)
        if holding and epoch == epochs // 2:
            plan = workers.best
        # A region cannot pass its overload on, and would in the end open a depot at any price.
        barred = dear_depots(workers) & (workers.best.cost < np.inf)
        barred[list(plan.depots)] = False
        tasks = [
            workers.share(
                1 / (epochs - epoch),
                start=part,
                allowance=allowance._replace(allowed=allowance.allowed & ~barred),
                fleet=fleet_of(problem, part) if holding else None,
                start_temperature=temperatures[epoch],
                end_temperature=temperatures[epoch + 1],
                infeasible_share=BUDGET.regions_infeasible_share,
                least_penalty=BUDGET.regions_least_penalty,
                carrier_markup=markup_at(epoch / epochs) if marked_up else 1.0,
                resume=epoch > 0,
                keep_last=epoch < 0.9 * epochs - 1,
            )
            for part, allowance in _split(problem, plan, workers.threads, workers.random)
        ]
        plan = workers.each[0].evaluate(joined(*workers.run(tasks)))
        workers.offer(plan)


def _split(
    problem: Problem, plan: Solution, count: int, random: np.random.Generator
) -> list[tuple[Solution, Allowance]]:
    """Up to `count` groups of nearby routes, each with its share of the spare room.

    If every part keeps within its allowance, the joined plan keeps the instance's limits.
    """
    if not len(plan.routes):
        return [(plan, Allowance.of_all(problem))]
    sizes, depots = plan.routes["size"], plan.routes["depot"]
    starts = plan.starts
    middles = plan.stops[starts + sizes // 2]
    poles = random.choice(problem.customers, 2, replace=False)
    away = problem.arrays.distances(problem.original[poles], problem.original[middles])
    away = np.minimum(away, 1e100) ** 2
    order = np.argsort(away[0] - away[1], kind="stable")
    region = np.empty(len(sizes), np.int64)
    region[order] = (np.cumsum(sizes[order]) - sizes[order] / 2) * count // sizes.sum()
    _, region = np.unique(region, return_inverse=True)
    # A customer who goes by carrier belongs to the region of the route that is level with it.
    aside = problem.arrays.distances(problem.original[poles], problem.original[plan.carried])
    aside = np.minimum(aside, 1e100) ** 2
    level = np.searchsorted((away[0] - away[1])[order], aside[0] - aside[1])
    carried = region[order[np.minimum(level, len(order) - 1)]]

    def by_region(key: Ints, width: int, values: Floats) -> Floats:
        totals = np.zeros((region.max() + 1, width))
        np.add.at(totals, (region, key), values)
        return totals

    arrays, ones = problem.arrays, np.ones(len(sizes))
    routes = by_region(depots, arrays.depots, ones)
    # An unused depot belongs to one region, so that only one can open it.
    share = routes.copy()
    unused = np.flatnonzero(routes.sum(axis=0) == 0)
    nearest = problem.round_trip[middles][:, unused].argmin(axis=0)
    share[region[nearest], unused] = 1.0
    share /= share.sum(axis=0)
    # It goes with the depot of its site that is in use, or else with the site's first.
    rules, in_use, leader = problem.depot_rules, routes.any(axis=0), np.arange(arrays.depots)
    leader[rules.site[depots]] = depots
    share = share[:, leader[rules.site]]
    contested = rules.contested & (share == 1)
    rooms = []
    for amounts in (problem.delivery, problem.pickup):
        load = by_region(depots, arrays.depots, np.add.reduceat(amounts[plan.stops], starts))
        rooms.append(load + share * (np.minimum(problem.depot_capacity, 1e100) - load.sum(axis=0)))
    # A depot that several regions use stays open whatever one of them does.
    costs = problem.depot_cost * (share == 1)
    used = by_region(plan.routes["vehicle"], arrays.vehicles, ones).astype(np.int64)
    spare = problem.available - used.sum(axis=0)
    # Rounding the running total hands out every spare route exactly once.
    given = np.cumsum(share * (problem.depot_available - routes.sum(axis=0)), axis=0).round()
    spare_routes, routes = (
        np.diff(given, axis=0, prepend=0).astype(np.int64),
        routes.astype(np.int64),
    )
    turns = random.permutation(len(used))
    spare_places = (rules.places - (rules.contested & in_use).sum() + turns) // len(used)
    if not rules.count_binds:
        spare_places[:] = arrays.depots
    # A depot that several regions use emits whatever one of them does.
    depot_co2 = problem.depot_co2 * (share == 1)
    co2 = np.bincount(region, plan.routes["co2"]) + depot_co2 @ in_use
    co2 += np.bincount(carried, arrays.carrier_co2[problem.original[plan.carried]], len(co2))
    co2 += (problem.max_co2 - plan.co2) * np.bincount(region, sizes) / sizes.sum()
    return [
        (
            replace(plan.part(region == i), carried=plan.carried[carried == i]),
            Allowance(
                delivery_room=rooms[0][i],
                pickup_room=rooms[1][i],
                depot_cost=costs[i],
                depot_available=routes[i] + spare_routes[i],
                available=used[i] + (spare + turns[i]) // len(used),
                allowed=(share[i] == 1) | (routes[i] > 0),
                contested=contested[i],
                places=int((contested[i] & in_use).sum() + spare_places[i]),
                depot_co2=depot_co2[i],
                max_co2=co2[i],
            ),
        )
        for i in range(len(used))
    ]
