"""Successive halving over sets of depots: many short searches, then fewer and longer ones."""

import math

from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.strategies.siting.settings import SITING
from lclrp_heuristics.strategies.siting.surrogate import DepotSet, Surrogate
from lclrp_heuristics.strategies.temperature import start_temperature

Standings = dict[DepotSet, Solution]


def race(
    workers: Workers,
    surrogate: Surrogate,
    candidates: list[DepotSet],
    first: Solution,
    share: float,
) -> list[Solution]:
    """The best plans of the leading sets, best first, for a `share` of the budget that is left."""
    length, temperature = SITING.first_effort * workers.problem.customers, start_temperature(first)
    standings = {first.depots: first}
    end = workers.spent + share * (1 - workers.spent)
    even = SITING.first_share * share * workers.iterations_left() / SITING.most_first_runs
    length = max(length, int(even))
    first_end = workers.spent + SITING.first_share * (end - workers.spent)

    def affordable(until: float) -> int:
        spent = workers.spent
        return max(
            0, int(workers.iterations_left() * (until - spent) / max(1 - spent, 1e-9) / length)
        )

    def run(entrants: list[dict[str, object]], end_temperature: float) -> list[Solution]:
        schedule = {"start_temperature": temperature, "end_temperature": end_temperature}
        plans = workers.run([workers.task(iterations=length, **schedule, **e) for e in entrants])
        for plan in plans:
            if plan.depots not in standings or plan.rank < standings[plan.depots].rank:
                standings[plan.depots] = plan
        return plans

    batch = [*dict.fromkeys([*candidates, surrogate.widest])][: affordable(first_end)]
    while batch and not workers.halted:
        plans = run([{"depots": depots} for depots in batch], SITING.end_temperatures[0])
        for depots, plan in zip(batch, plans, strict=True):
            surrogate.record(depots, plan)
        bar = _bar(workers, standings, 2 * SITING.first_margin)
        feasible = workers.best.cost < math.inf
        batch = [depots for depots, cost in surrogate.propose() if cost <= bar or not feasible]
        batch = batch[: affordable(first_end)]
    margin = SITING.first_margin
    for rounds_left in range(SITING.rounds, 0, -1):
        length *= SITING.growth
        leaders = _leaders(workers, standings, margin, affordable(end) // rounds_left)
        margin *= SITING.margin_factor
        if len(leaders) < 2 or workers.halted:
            break
        # Threads that would idle give the leaders a second try.
        leaders += leaders[: -len(leaders) % workers.threads]
        run([{"start": p, "depots": p.depots} for p in leaders], SITING.end_temperatures[1])
    return _leaders(workers, standings, margin, SITING.finalists)


def _bar(workers: Workers, standings: Standings, margin: float) -> float:
    """The cost above which a set drops out."""
    leader = min(standings.values(), key=lambda plan: plan.rank)
    routing = leader.penalised_cost - float(workers.problem.depot_cost[list(leader.depots)].sum())
    return leader.penalised_cost + margin * max(routing, 0.0)


def _leaders(workers: Workers, standings: Standings, margin: float, places: int) -> list[Solution]:
    """A set with no feasible plan yet may be only hard to pack, so such sets get some places."""
    bar = _bar(workers, standings, margin)
    close = [plan for plan in standings.values() if plan.penalised_cost <= bar]
    close.sort(key=lambda plan: plan.rank)
    feasible = [plan for plan in close if plan.cost < math.inf]
    infeasible = close[len(feasible) :][: (places + 2) // 4 if feasible else places]
    return feasible[: places - len(infeasible)] + infeasible
