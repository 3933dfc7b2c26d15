"""The paper's run: a random member of a population of five, and one pass of the loop."""

import math

from lclrp_heuristics.problem import Solution
from lclrp_heuristics.team import Team
from lclrp_heuristics.worker import Worker, default_rules

POPULATION = 5
_DRAWS = 20


def paper_iterations(customers: int, depots: int, routes: int) -> int:
    """T_max = max(5 (N + M + K)^2, 80000), with K the vehicles of the first plan."""
    return max(5 * (customers + depots + routes) ** 2, 80_000)


def run_paper(team: Team, start: Solution | None) -> None:
    population = [start] if start is not None else _population(team)
    if not population:
        return
    starts = [population[team.random.integers(len(population))] for _ in team.workers]
    for worker, plan in zip(team.workers, starts, strict=True):
        worker.calibrate(plan)
    if team.iteration_limit is None and team.time_limit == math.inf:
        arrays = team.problem.arrays
        each = paper_iterations(arrays.customers, arrays.depots, len(starts[0].trips))
        team.iteration_limit = each * len(team.workers)
    team.run([team.share(1.0, start=plan) for plan in starts])


def _population(team: Team) -> list[Solution]:
    worker, plans = team.workers[0], []
    for _ in range(_DRAWS):
        worker.load(team.task(), at_random=True)
        if worker.state.facts.best_cost < math.inf:
            plans.append(worker.solution())
        if len(plans) == POPULATION or team.halted:
            break
    return plans or _first_feasible(team)


def _first_feasible(team: Team) -> list[Solution]:
    """Random filling cannot meet tight limits, which the paper's instances lack; penalties can."""
    rules = default_rules(team.workers[0].rules.smallest_fit)
    helper = Worker(team.problem, rules, team.halt, team.note)
    for per_customer in (20, 200, 2000):
        task = team.task(iterations=per_customer * team.problem.customers)
        plan = team.run([lambda _, task=task: helper.run(task)])[0]
        if plan.cost < math.inf:
            return [plan]
    return []
