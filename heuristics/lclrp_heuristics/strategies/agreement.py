"""With no budget given: independent runs, each longer than the last, until they agree."""

import math
from typing import NamedTuple

from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.strategies.population.fleet_race import has_hard_fleet
from lclrp_heuristics.strategies.presets.default import run_default
from lclrp_heuristics.strategies.temperature import start_temperature
from lclrp_instances.plan import AGREEMENT, StopReason


class AgreementSettings(NamedTuple):
    # Runs that must end at the best cost. Two can share a poor plan by chance.
    agreeing_runs: int = 3
    # With more customers, even three can, so a longer run must also fail to beat them.
    # Where the choice of fleet is hard, the second figure holds, and that run goes on to the
    # ceiling: short runs have no race for the fleet, and all miss a tight packing of it.
    most_customers_unconfirmed: tuple[int, int] = (80, 30)
    # Runs in a row that find nothing better. As they grow, they are over three quarters of all.
    fruitless_runs: int = 4
    growth: float = 1.5
    # The ceiling on all runs, for each thread: so many first runs, and at most a base and so many
    # iterations for each customer. That is some tens of seconds.
    most_first_runs: int = 40
    ceiling: tuple[int, int] = (5_000_000, 500)
    # The share of the ceiling kept for a last run, which combines plans that did not agree.
    closing_share: float = 0.25
    # So many other sets of depots are then improved, for this share of the ceiling.
    rivals: int = 4
    rivals_share: float = 0.04


SETTINGS = AgreementSettings()


def first_run(customers: int) -> int:
    """Iterations for each thread: quadratic for small instances, and then linear."""
    return min(2_000 + 25 * customers**2, 2_500 * customers)


def ceiling(customers: int) -> int:
    """Iterations for each thread."""
    base, each = SETTINGS.ceiling
    return min(SETTINGS.most_first_runs * first_run(customers), base + each * customers)


def _lengths(customers: int) -> list[int]:
    """Of the independent runs. There are none if too few would fit to agree."""
    lengths, length = [], first_run(customers)
    left = (1 - SETTINGS.closing_share) * ceiling(customers)
    while length <= left:
        lengths.append(length)
        length, left = int(SETTINGS.growth * length), left - length
    return lengths if len(lengths) >= SETTINGS.agreeing_runs else []


def until_agreed(workers: Workers, starts: list[Solution]) -> tuple[list[Solution], StopReason]:
    """Returns the plans of the independent runs that ended, and why there were no more."""
    customers, plans = workers.problem.customers, list[Solution]()
    lengths, reason = _lengths(customers), None
    for_rivals = int(SETTINGS.rivals_share * ceiling(customers))
    for length in lengths:
        workers.begin_run(f"run {len(plans) + 1}", length * workers.threads)
        workers.elite.clear()
        # Only the first run sees the start, or the runs would agree for that reason alone.
        run_default(workers, [] if plans else starts)
        if workers.halted:
            return plans, "limit"
        plans.append(workers.best)
        if reason := _reason_to_stop([plan.cost + workers.problem.sunk_cost for plan in plans]):
            break
    done = sum(lengths[: len(plans)])
    left = ceiling(customers) - done - for_rivals
    found = [plan for plan in plans if plan.cost < math.inf] or starts
    plain, with_fleets = SETTINGS.most_customers_unconfirmed
    is_hard = bool(found) and has_hard_fleet(workers, found[0])
    if reason == "agreement" and customers > (with_fleets if is_hard else plain):
        length = left if is_hard else min(left, done)
        workers.begin_run("confirming", length * workers.threads)
        run_default(workers, found)
        agreed = min(plan.cost for plan in plans)
        if agreed - workers.best.cost > AGREEMENT * (agreed + workers.problem.sunk_cost):
            reason, found, left = None, [*found, workers.best], left - length
    if reason != "agreement" and left > 0 and not workers.halted:
        workers.begin_run("last run" if plans else "", min(left, done or left) * workers.threads)
        run_default(workers, found)
    if not workers.halted:
        _improve_rivals(workers, for_rivals * workers.threads)
    return plans, "limit" if workers.halted else reason or "ceiling"


def _improve_rivals(workers: Workers, iterations: int) -> None:
    """Sets of depots that lost early have rough plans, which would overstate the winner's lead."""
    rivals = sorted(workers.best_by_depots.values(), key=lambda plan: plan.cost)
    rivals = rivals[1 : 1 + SETTINGS.rivals]
    workers.begin_run("", iterations)
    workers.phase = "trying other depots"
    workers.run(
        [
            workers.task(
                iterations=iterations // len(rivals),
                start=plan,
                depots=plan.depots,
                start_temperature=start_temperature(plan),
            )
            for plan in rivals
        ]
    )


def _reason_to_stop(costs: list[float]) -> StopReason | None:
    at_best = [cost <= (1 + AGREEMENT) * min(costs) < math.inf for cost in costs]
    if sum(at_best) >= SETTINGS.agreeing_runs:
        return "agreement"
    return "stall" if any(at_best[: -SETTINGS.fruitless_runs]) else None
