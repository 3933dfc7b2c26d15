"""The default preset: race sets of depots, then evolve a population or anneal in regions."""

from functools import partial

from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.driver.workers import Job, Workers
from lclrp_heuristics.strategies.population.evolution import evolve
from lclrp_heuristics.strategies.regions import anneal_in_regions
from lclrp_heuristics.strategies.settings import BUDGET
from lclrp_heuristics.strategies.siting.packing import pack
from lclrp_heuristics.strategies.siting.race import race
from lclrp_heuristics.strategies.siting.settings import SITING
from lclrp_heuristics.strategies.siting.surrogate import Surrogate


def run_default(workers: Workers, starts: list[Solution]) -> None:
    """`starts` are feasible plans. Several are those of earlier runs, which have raced already."""
    for start in starts:
        workers.offer(start)
    problem, n = workers.problem, workers.problem.customers
    seed, overdue = int(workers.random.integers(2**63)), partial(_overdue, workers, workers.spent)
    surrogate = Surrogate(problem, seed, overdue, workers.each[0].carbon_price)
    budget: float | None = workers.iteration_limit
    if budget is None:
        budget = BUDGET.assumed_iterations_per_second * workers.clock.limit
    candidates = surrogate.initial_sets(BUDGET.surrogate_work * budget)
    leaders = workers.run([_probe(workers, candidates[0])])
    usable, few = list(surrogate.everything), n <= BUDGET.few_customers
    costs = problem.depot_cost + problem.depot_co2 * problem.capped
    has_choice = len(usable) > 1 and (costs[usable].any() or problem.depot_rules.bind)
    affordable = few or workers.iterations_left() > BUDGET.race_effort * n
    if not few and len(candidates[0]) > SITING.many_depots:
        # One depot in so many changes the cost by less than the noise of a short run.
        leaders = [pack(workers, leaders[0], BUDGET.race_share)]
    elif has_choice and affordable and len(starts) < 2:
        workers.phase = "choosing depots"
        candidates += workers.archive.depots_around(problem.max_co2)
        leaders = race(workers, surrogate, candidates, leaders[0], BUDGET.race_share)
    good_start = any(
        start.cost + BUDGET.good_start * start.routes["cost"].sum() < leaders[0].cost
        for start in starts
    )
    leaders = sorted([*leaders, *starts], key=lambda plan: plan.rank)
    workers.phase = "improving routes"
    if not few and workers.iterations_left() < BUDGET.population_effort * n**2:
        anneal_in_regions(workers, leaders[0], gently=good_start)
    elif not workers.halted:
        evolve(workers, surrogate, leaders)


def _overdue(workers: Workers, began: float) -> bool:
    """Whether the surrogate must stop. Under an iteration budget, only its work may decide that."""
    by_time = workers.iteration_limit is None
    return workers.halted or (by_time and workers.spent - began > BUDGET.surrogate_share)


def _probe(workers: Workers, depots: frozenset[int]) -> Job:
    """A short descent, which shows what a leg costs and how fast the loop runs."""
    length = BUDGET.probe_effort * workers.problem.customers
    if workers.iteration_limit is not None:
        length = min(length, workers.iteration_limit // 4)
    first, last = BUDGET.probe_temperatures
    task = workers.task(
        iterations=length,
        depots=depots,
        start_temperature=first,
        end_temperature=last,
        by_savings=workers.problem.customers > BUDGET.few_customers,
    )

    def job(worker: Worker) -> Solution:
        plan = worker.run(task)
        for each in workers.each:
            each.calibrate(plan)
        return plan

    return job
