"""The default preset: race depot sets, then evolve a population or anneal in regions."""

import numpy as np

from lclrp_heuristics.evolution import evolve
from lclrp_heuristics.fleet import fleet_of, is_dear
from lclrp_heuristics.problem import Solution, melting_point
from lclrp_heuristics.regions import joined, split
from lclrp_heuristics.siting.race import race
from lclrp_heuristics.siting.scout import Scout
from lclrp_heuristics.team import Job, Team
from lclrp_heuristics.worker import Worker

_RACE_SHARE = 0.3
# With fewer iterations for each customer, a large instance is better off trusting the scout.
_RACE_EFFORT = 2500
# Additions that the scout may spend for each iteration of the budget, and the speed assumed for it.
_SCOUTING, _ITERATIONS_PER_SECOND = 2000, 3e5
# A population needs this many iterations for each pair of customers, unless they are few.
_POPULATION_EFFORT, _FEW_CUSTOMERS = 8, 250
# Iterations for each customer: between two cuts into regions, and to cool from the melting point.
_EPOCH, _FULL_ANNEAL = 40, 1500
_MOST_EPOCHS = 60
_COLD = 0.012
_TOLERATED_IN_REGIONS = 0.2


def default_iterations(customers: int, threads: int) -> int:
    return threads * min(10_000 + 50 * customers**2, 8_000 * customers, 1_000_000 + 300 * customers)


def run_default(team: Team, start: Solution | None) -> None:
    n = team.problem.customers
    scout = Scout(team.problem, int(team.random.integers(2**63)), lambda: team.halted)
    budget = team.iteration_limit
    favourites = scout.survey(
        _SCOUTING * (_ITERATIONS_PER_SECOND * team.time_limit if budget is None else budget)
    )
    leaders = team.run([_probe(team, favourites[0])])
    has_choice = len(scout.everything) > 1 and team.problem.depot_cost[list(scout.everything)].any()
    if has_choice and (n <= _FEW_CUSTOMERS or team.iterations_left() > _RACE_EFFORT * n):
        team.phase = "choosing depots"
        leaders = race(team, scout, favourites, leaders[0], _RACE_SHARE)
    leaders = sorted([*leaders, *filter(None, [start])], key=lambda plan: plan.rank)
    team.phase = "improving routes"
    if n > _FEW_CUSTOMERS and team.iterations_left() < _POPULATION_EFFORT * n**2:
        _anneal_in_regions(team, leaders[0])
    elif not team.halted:
        evolve(team, scout, leaders)


def _probe(team: Team, depots: frozenset[int]) -> Job:
    """A short descent, which shows what a leg costs and how fast the loop runs."""
    length = 10 * team.problem.customers
    if team.iteration_limit is not None:
        length = min(length, team.iteration_limit // 4)
    task = team.task(iterations=length, depots=depots, hot=0.02, cold=0.01)

    def job(worker: Worker) -> Solution:
        plan = worker.run(task)
        for each in team.workers:
            each.calibrate(plan)
        return plan

    return job


def _anneal_in_regions(team: Team, plan: Solution) -> None:
    """One annealing run, in which each thread has a region; the borders are drawn anew often."""
    effort = team.iterations_left() / team.problem.customers
    hot = melting_point(plan) * min(1.0, effort / _FULL_ANNEAL) ** 0.7
    epochs = int(np.clip(effort / _EPOCH, 1, _MOST_EPOCHS))
    temperatures = np.geomspace(max(hot, _COLD), _COLD, epochs + 1)
    for epoch in range(epochs):
        if team.halted:
            return
        # The first epochs choose the fleet. If it is dear, the rest shorten the best plan's routes.
        holding = epoch >= epochs // 2 and is_dear(team, team.best)
        if holding and epoch == epochs // 2:
            plan = team.best
        tasks = [
            team.share(
                1 / (epochs - epoch),
                start=part,
                limits=limits,
                fleet=fleet_of(team.problem, part) if holding else None,
                hot=temperatures[epoch],
                cold=temperatures[epoch + 1],
                tolerated=_TOLERATED_IN_REGIONS,
                resume=epoch > 0,
                keep_last=epoch < 0.9 * epochs - 1,
            )
            for part, limits in split(team.problem, plan, len(team.workers), team.random)
        ]
        plan = team.workers[0].evaluate(joined(team.run(tasks)))
        team.offer(plan)
