"""A plan that the user gave to start from: completed, made feasible, and polished."""

import math

from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.task import default_rules
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.strategies.settings import BUDGET


def polished(workers: Workers, start: Solution) -> Solution | None:
    """A descent from the start, with its missing customers added. None if it stays infeasible."""
    worker, problem = workers.each[0], workers.problem
    if workers.rules.preset != "default":
        rules = default_rules(workers.rules.smallest_fit)
        worker = Worker(problem, rules, workers.halt, workers.note)
    plan = start
    for effort, temperature in BUDGET.polishing:
        # A first plan gives no speed to reckon with, so a time limit is left to cut this short.
        most = math.inf if workers.iteration_limit is None else workers.iterations_left() // 2
        task = workers.task(
            iterations=int(min(effort * problem.customers, most)),
            start=plan,
            depots=plan.depots or None,
            free_depots=True,
            start_temperature=temperature,
            end_temperature=BUDGET.polishing[0][1],
            least_penalty=BUDGET.polishing_penalty,
        )
        plan = workers.run([lambda _, task=task: worker.run(task)])[0]
        if plan.cost < math.inf:
            return plan
        if workers.halted:
            break
    return None
