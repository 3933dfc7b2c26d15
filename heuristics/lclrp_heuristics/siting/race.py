"""Successive halving over depot sets: many short searches, then fewer and longer ones."""

import math

from lclrp_heuristics.problem import Solution, melting_point
from lclrp_heuristics.siting.scout import DepotSet, Scout
from lclrp_heuristics.team import Team

# Iterations for each customer in a first heat.
_HEAT = 40
_HEATS_SHARE = 0.45
_FINALISTS = 4
# A set stays in the race while it is within this share of the leader's routing cost.
_FIRST_MARGIN = 0.08


def race(
    team: Team, scout: Scout, favourites: list[DepotSet], first: Solution, share: float
) -> list[Solution]:
    """The best plans of the leading sets, best first, for a `share` of the budget that is left."""
    length = _HEAT * team.problem.customers
    standing = {first.depots: first}
    hot = melting_point(first)
    end = team.spent + share * (1 - team.spent)
    heats_end = team.spent + _HEATS_SHARE * (end - team.spent)

    def affordable(until: float) -> int:
        return int(
            team.iterations_left() * (until - team.spent) / max(1 - team.spent, 1e-9) / length
        )

    wave = [*dict.fromkeys([*favourites, scout.everything])][: max(0, affordable(heats_end))]
    while wave and not team.halted:
        tasks = [team.task(iterations=length, depots=s, hot=hot, cold=0.02) for s in wave]
        for depots, result in zip(wave, team.run(tasks), strict=True):
            _enter(standing, result)
            scout.record(depots, result)
        bar = _bar(team, standing, 2 * _FIRST_MARGIN)
        feasible = team.best.cost < math.inf
        wave = [depots for depots, cost in scout.propose() if cost <= bar or not feasible]
        wave = wave[: max(0, affordable(heats_end))]
    margin = _FIRST_MARGIN
    for stages_left in (3, 2, 1):
        length *= 3
        leaders = _leaders(team, standing, margin, max(0, affordable(end)) // stages_left)
        margin *= 0.6
        if len(leaders) < 2 or team.halted:
            break
        # Threads that would idle give the leaders a second try.
        entrants = leaders + leaders[: -len(leaders) % len(team.workers)]
        tasks = [
            team.task(
                iterations=length,
                start=p,
                depots=p.depots,
                hot=hot,
                cold=0.015,
            )
            for p in entrants
        ]
        for result in team.run(tasks):
            _enter(standing, result)
    return _leaders(team, standing, margin, _FINALISTS)


def _enter(standing: dict[DepotSet, Solution], plan: Solution) -> None:
    if plan.depots not in standing or plan.rank < standing[plan.depots].rank:
        standing[plan.depots] = plan


def _bar(team: Team, standing: dict[DepotSet, Solution], margin: float) -> float:
    leader = min(standing.values(), key=lambda plan: plan.rank)
    routing = leader.score - float(team.problem.depot_cost[list(leader.depots)].sum())
    return leader.score + margin * max(routing, 0.0)


def _leaders(
    team: Team, standing: dict[DepotSet, Solution], margin: float, places: int
) -> list[Solution]:
    """A set with no feasible plan yet may be only hard to pack, so such sets get some places."""
    bar = _bar(team, standing, margin)
    close = sorted((plan for plan in standing.values() if plan.score <= bar), key=lambda p: p.rank)
    feasible = [plan for plan in close if plan.cost < math.inf]
    hopeful = close[len(feasible) :][: (places + 2) // 4 if feasible else places]
    return feasible[: places - len(hopeful)] + hopeful
