"""The paper's run: a random member of a population of five, and one pass of the loop."""

import math

from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.task import default_rules
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.driver.workers import Workers

# The paper's size.
POPULATION = 5
# Random fillings that are tried, of which some may find no room for the last customers.
_DRAWS = 20
# An attempt at a first feasible plan takes at most the run's own iterations, or this many if that
# is more. A short run on a large instance with no plan would otherwise go on for minutes.
_REPAIR_ITERATIONS = 100_000


def paper_iterations(customers: int, depots: int, routes: int) -> int:
    """T_max = max(5 (N + M + K)^2, 80000), with K the vehicles of the first plan."""
    return max(5 * (customers + depots + routes) ** 2, 80_000)


def run_paper(workers: Workers, start: Solution | None) -> None:
    population = [start] if start is not None else _population(workers)
    if not population:
        return
    starts = [population[workers.random.integers(len(population))] for _ in workers.each]
    for worker, plan in zip(workers.each, starts, strict=True):
        worker.calibrate(plan)
    if workers.iteration_limit is None and workers.clock.limit == math.inf:
        arrays = workers.problem.arrays
        each = paper_iterations(arrays.customers, arrays.depots, len(starts[0].routes))
        workers.iteration_limit = each * workers.threads
    workers.run([workers.share(1.0, start=plan) for plan in starts])


def _population(workers: Workers) -> list[Solution]:
    worker, plans = workers.each[0], []
    for _ in range(_DRAWS):
        worker.load(workers.task(), at_random=True)
        if worker.state.scalars.best_cost < math.inf:
            plans.append(worker.solution())
        if len(plans) == POPULATION or workers.halted:
            break
    return plans or _first_feasible(workers)


def _first_feasible(workers: Workers) -> list[Solution]:
    """Random filling cannot meet tight limits, which the paper's instances lack; penalties can."""
    rules = default_rules(workers.rules.smallest_fit)
    helper = Worker(workers.problem, rules, workers.halt, workers.note)
    most = math.inf if workers.iteration_limit is None else workers.iteration_limit
    most = max(most, _REPAIR_ITERATIONS)
    efforts = (int(min(each * workers.problem.customers, most)) for each in (20, 200, 2000))
    for iterations in dict.fromkeys(efforts):
        task = workers.task(iterations=iterations)
        plan = workers.run([lambda _, task=task: helper.run(task)])[0]
        if plan.cost < math.inf:
            return [plan]
    return []
