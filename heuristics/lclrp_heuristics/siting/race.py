"""Successive halving over depot sets: many short searches, then fewer and longer ones."""

from lclrp_heuristics.problem import Solution
from lclrp_heuristics.siting.scout import DepotSet, Scout
from lclrp_heuristics.team import Team
from lclrp_heuristics.worker import TUNE

# Iterations for each customer in a first heat.
_HEAT = 40
_WAVE = 8
# A set stays in the race while it is within this share of the leader's routing cost.
_FIRST_MARGIN = 0.05


def race(
    team: Team, scout: Scout, favourites: list[DepotSet], first: Solution, iterations: int
) -> list[Solution]:
    """The best plans of the leading sets, best first, for about `iterations` over all threads."""
    length = int(TUNE.get("heat", _HEAT) * team.problem.customers)
    standing = {first.depots: first}
    costs: dict[DepotSet, float] = {}
    heats = int(0.45 * iterations / length)
    wave = [*dict.fromkeys([*favourites, scout.everything])][:heats]
    spent = 0
    while wave and not team.halted:
        tasks = [
            team.task(iterations=length, depots=depots, hot=TUNE.get("rhot", 0.2), cold=0.02)
            for depots in wave
        ]
        for depots, result in zip(wave, team.run(tasks), strict=True):
            _enter(standing, result)
            idle = team.problem.depot_cost[list(depots - result.depots)].sum()
            costs[depots] = result.score + float(idle)
            costs[result.depots] = min(result.score, costs.get(result.depots, result.score))
        spent += len(wave)
        bar = _bar(team, standing, _FIRST_MARGIN)
        proposals = scout.propose(costs, min(_WAVE, heats - spent))
        wave = [depots for depots, predicted in proposals if predicted <= bar]
    left = iterations - spent * length
    margin = _FIRST_MARGIN
    for stages_left in (3, 2, 1):
        length *= 3
        margin *= 0.6
        leaders = _leaders(team, standing, margin)[: left // stages_left // length]
        if TUNE.get("v"):
            print(
                "race",
                spent,
                length,
                [(sorted(s.depots), round(s.score, 1)) for s in leaders[:6]],
                len(leaders),
                round(team.seconds, 1),
            )
        if len(leaders) < 2 or team.halted:
            break
        # Threads that would idle give the leaders a second try.
        entrants = leaders + leaders[: -len(leaders) % len(team.workers)]
        tasks = [
            team.task(
                iterations=length,
                start=plan,
                depots=plan.depots,
                hot=TUNE.get("rhot", 0.2),
                cold=0.015,
                harvest=True,
            )
            for plan in entrants
        ]
        for result in team.run(tasks):
            _enter(standing, result)
        left -= len(tasks) * length
    return _leaders(team, standing, 0.6 * margin)


def _enter(standing: dict[DepotSet, Solution], plan: Solution) -> None:
    if plan.depots not in standing or plan.score < standing[plan.depots].score:
        standing[plan.depots] = plan


def _bar(team: Team, standing: dict[DepotSet, Solution], margin: float) -> float:
    leader = min(standing.values(), key=lambda plan: plan.score)
    routing = leader.score - float(team.problem.depot_cost[list(leader.depots)].sum())
    return leader.score + margin * max(routing, 0.0)


def _leaders(team: Team, standing: dict[DepotSet, Solution], margin: float) -> list[Solution]:
    bar = _bar(team, standing, margin)
    return sorted((plan for plan in standing.values() if plan.score <= bar), key=lambda p: p.score)
