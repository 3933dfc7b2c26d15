"""The default preset: race depot sets, anneal the winners, and recombine their routes."""

import math
import time
from dataclasses import replace

import numpy as np

from lclrp_heuristics.evolution import evolve
from lclrp_heuristics.problem import Solution
from lclrp_heuristics.recombine import gather, recombine
from lclrp_heuristics.regions import joined, split
from lclrp_heuristics.siting.race import race
from lclrp_heuristics.siting.scout import Scout
from lclrp_heuristics.team import Job, Team
from lclrp_heuristics.worker import TUNE, Task, Worker


def default_iterations(customers: int, threads: int) -> int:
    return threads * min(200 + 50 * customers**2, 8_000 * customers, 1_000_000 + 300 * customers)


def run_default(team: Team, start: Solution | None) -> None:
    n = team.problem.customers
    scout = Scout(team.problem, int(team.random.integers(2**63)))
    effort = team.iteration_limit if team.iteration_limit is not None else 3e5 * team.time_limit
    favourites = scout.survey(work=2000 * effort)
    first = team.run([_probe(team, favourites[0])])[0]
    leaders = [first]
    if len(scout.everything) > 1:
        team.phase = "choosing depots"
        leaders = race(
            team, scout, favourites, first, int(TUNE.get("race", 0.3) * team.iterations_left())
        )
    if start is not None:
        leaders = sorted([*leaders, start], key=lambda plan: plan.score)
    team.phase = "improving routes"
    if team.iterations_left() / len(team.workers) < TUNE.get("split", 20000) * n and n >= TUNE.get(
        "splitn", 250
    ):
        anneal_in_regions(team, leaders[0])
    elif TUNE.get("ga", 1):
        evolve(team, leaders)
    else:
        _anneal_and_recombine(team, leaders)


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


def anneal_in_regions(team: Team, plan: Solution) -> None:
    effort = team.iterations_left() / team.problem.customers
    hot = TUNE.get("bighot", 0.2) * min(1.0, effort / 5000) ** 0.5
    cold = TUNE.get("bigcold", 0.005)
    epochs = int(np.clip(effort / 40, 1, 60))
    temperatures = np.geomspace(max(hot, cold), cold, epochs + 1)
    for epoch in range(epochs):
        if team.halted:
            return
        parts = split(team.problem, plan, len(team.workers), team.random)
        heat = {"hot": temperatures[epoch], "cold": temperatures[epoch + 1]}
        last = epoch >= 0.9 * epochs - 1
        tasks = [
            team.share(
                1 / (epochs - epoch),
                start=part,
                limits=limits,
                resume=epoch > 0,
                keep_last=not last,
                **heat,
            )
            for part, limits in parts
        ]
        plan = team.workers[0].evaluate(joined(team.run(tasks)))
        team.offer(plan)
        if TUNE.get("v") and epoch % 6 == 0:
            print("epoch", epoch, plan.cost, plan.score)


def _anneal_and_recombine(team: Team, leaders: list[Solution]) -> None:
    threads, rounds = len(team.workers), int(TUNE.get("rounds", 4))
    standing = {plan.depots: plan for plan in leaders}
    for number in range(rounds):
        if team.halted:
            return
        ranked = sorted(standing.values(), key=lambda plan: plan.score)
        width = max(1, threads * (rounds // 2 - number))
        tasks = [
            team.share(
                TUNE.get("main", 0.7) / (rounds - number * TUNE.get("main", 0.7)),
                start=ranked[i % min(len(ranked), width)],
                hot=TUNE.get("hot", 0.25),
                cold=TUNE.get("cold", 0.02),
                harvest=True,
            )
            for i in range(threads)
        ]
        results = team.run(tasks)
        for plan in results:
            if plan.depots not in standing or plan.score < standing[plan.depots].score:
                standing[plan.depots] = plan
        if TUNE.get("v"):
            print(
                "round",
                [(sorted(p.depots), round(p.score, 1), len(p.trips)) for p in results],
                round(team.seconds, 1),
            )
    team.phase = "recombining routes"
    for fraction in (0.55, 1.0):
        if team.halted:
            return
        tasks = [
            team.share(
                fraction, start=team.best, hot=TUNE.get("hot2", 0.08), cold=0.005, harvest=True
            )
            for _ in range(threads)
        ]
        jobs: list[Job] = [*tasks]
        if team.best.cost < math.inf and TUNE.get("sp", 1):
            jobs[0] = _recombination(team, tasks[0])
        results = team.run(jobs)
        if TUNE.get("v"):
            print(
                "final",
                [(round(p.score, 1), len(p.trips)) for p in results],
                round(team.seconds, 1),
            )


def _recombination(team: Team, task: Task) -> Job:
    best, problem = team.best, team.problem
    depots = problem.depot_cost == 0
    depots[list(best.depots)] = True
    pool = gather([worker.harvest for worker in team.workers], depots, int(TUNE.get("pool", 8000)))

    def job(worker: Worker) -> Solution:
        began = time.perf_counter()
        seconds = 0.85 * task.seconds if task.iterations is None else math.inf
        plan = recombine(problem, pool, best, seconds, team.halt)
        return worker.run(
            replace(
                task, start=plan, seconds=task.seconds - (time.perf_counter() - began), hot=0.04
            )
        )

    return job
