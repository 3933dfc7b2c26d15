"""The default preset: race sets of depots, then evolve a population or anneal in regions."""

from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.driver.workers import Job, Workers
from lclrp_heuristics.strategies.population.evolution import evolve
from lclrp_heuristics.strategies.regions import anneal_in_regions
from lclrp_heuristics.strategies.settings import BUDGET
from lclrp_heuristics.strategies.siting.race import race
from lclrp_heuristics.strategies.siting.surrogate import Surrogate


def default_iterations(customers: int, threads: int) -> int:
    """Quadratic for tiny instances, and ever less for each customer as they grow."""
    return threads * min(10_000 + 50 * customers**2, 8_000 * customers, 1_000_000 + 300 * customers)


def run_default(workers: Workers, start: Solution | None) -> None:
    problem, n = workers.problem, workers.problem.customers
    surrogate = Surrogate(problem, int(workers.random.integers(2**63)), lambda: workers.halted)
    budget: float | None = workers.iteration_limit
    if budget is None:
        budget = BUDGET.assumed_iterations_per_second * workers.clock.limit
    candidates = surrogate.initial_sets(BUDGET.surrogate_work * budget)
    leaders = workers.run([_probe(workers, candidates[0])])
    usable, few = list(surrogate.everything), n <= BUDGET.few_customers
    has_choice = len(usable) > 1 and problem.depot_cost[usable].any()
    if has_choice and (few or workers.iterations_left() > BUDGET.race_effort * n):
        workers.phase = "choosing depots"
        leaders = race(workers, surrogate, candidates, leaders[0], BUDGET.race_share)
    leaders = sorted([*leaders, *filter(None, [start])], key=lambda plan: plan.rank)
    workers.phase = "improving routes"
    if not few and workers.iterations_left() < BUDGET.population_effort * n**2:
        anneal_in_regions(workers, leaders[0])
    elif not workers.halted:
        evolve(workers, surrogate, leaders)


def _probe(workers: Workers, depots: frozenset[int]) -> Job:
    """A short descent, which shows what a leg costs and how fast the loop runs."""
    length = BUDGET.probe_effort * workers.problem.customers
    if workers.iteration_limit is not None:
        length = min(length, workers.iteration_limit // 4)
    first, last = BUDGET.probe_temperatures
    task = workers.task(
        iterations=length, depots=depots, start_temperature=first, end_temperature=last
    )

    def job(worker: Worker) -> Solution:
        plan = worker.run(task)
        for each in workers.each:
            each.calibrate(plan)
        return plan

    return job
