"""Before a search under a cap on CO2: the price of carbon at which the cap is just met.

Short searches without the cap find it, by the dichotomic search of Aneja and Nair (1979).
"""

import math
from typing import NamedTuple

from lclrp_heuristics.driver.archive import slope
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.workers import Workers
from lclrp_heuristics.strategies.presets.default import run_default
from lclrp_heuristics.strategies.temperature import start_temperature


class PriceSettings(NamedTuple):
    # Each search's share of the budget that is left, and the most between the two ends.
    share: float = 0.035
    most_steps: int = 4
    # The shares of the searches for the least CO2, for as long as that is above the cap.
    clean_shares: tuple[float, ...] = (0.035, 0.1, 0.35)
    # In units, the first price for a cap that the cheapest plan keeps.
    slack_price: float = 0.01
    # What the last tonne cost is seen from a cap that is looser by this share, in a run of at most
    # this effort and this share of the budget.
    loosening: float = 0.01
    loosening_effort: int = 500
    loosening_share: float = 0.03
    # So many of the best plans with other depots go to the archive from each search.
    rivals: int = 6


PRICE = PriceSettings()


def search_at(workers: Workers, price: float, share: float) -> None:
    """A whole search without the cap, from the archive's best plan at this price."""
    front = workers.archive.front
    starts = [] if not front else [min(front, key=lambda plan: lagrangian(plan, price))]
    with workers.lent(workers.problem.priced(price), share) as other:
        run_default(other, [other.each[0].evaluate(plan) for plan in starts])
    plans = sorted(other.best_by_depots.values(), key=lambda plan: plan.cost)
    for plan in plans[: 1 if workers.halted else 1 + PRICE.rivals]:
        workers.offer(workers.each[0].evaluate(plan))


def lagrangian(plan: Solution, price: float) -> float:
    return plan.co2 if price == math.inf else plan.uncapped_cost + price * plan.co2


def lower_hull(front: list[Solution]) -> list[Solution]:
    """The supported plans: those that are the best at some price."""
    hull: list[Solution] = []
    for plan in front:
        while len(hull) > 1 and slope(hull[-2], hull[-1]) <= slope(hull[-1], plan):
            hull.pop()
        hull.append(plan)
    return hull


def find_price(workers: Workers) -> bool:
    """Give the workers their first price. False if even the cleanest plan found breaks the cap."""
    workers.phase, front = "pricing carbon", workers.archive.front
    cap, price = workers.problem.max_co2, PRICE.slack_price * workers.each[0].state.carbon.unit
    search_at(workers, 0.0, PRICE.share)
    if front and front[-1].co2 > cap:
        for number, share in enumerate(PRICE.clean_shares):
            if not workers.halted and (not number or front[0].co2 > cap):
                search_at(workers, math.inf, share)
        if front[0].co2 > cap:
            return False
    for step in range(PRICE.most_steps + 1):
        hull = lower_hull(front)
        if not (place := sum(plan.co2 <= cap for plan in hull)) < len(hull):
            break
        price, before = slope(hull[place - 1], hull[place]), price
        if price == before or step == PRICE.most_steps or workers.halted:
            break
        search_at(workers, price, PRICE.share)
    for worker in workers.each:
        worker.carbon_price = price
    return True


def loosen(workers: Workers) -> None:
    """Look just above the cap, for the plan that shows what the last tonne cost."""
    if not workers.best_by_depots or workers.halted:
        return
    best, problem = min(workers.best_by_depots.values(), key=lambda p: p.cost), workers.problem
    iterations = PRICE.loosening_effort * problem.customers
    tasks = [
        workers.task(
            iterations=min(iterations, workers.iterations_left() // workers.threads),
            start=best,
            depots=best.depots,
            max_co2=problem.max_co2 + PRICE.loosening * (problem.max_co2 + problem.sunk_co2),
            start_temperature=start_temperature(best) / 2 ** (1 + thread % 2),
        )
        for thread in range(workers.threads)
    ]
    workers.run(tasks)


def next_cheaper(workers: Workers, best: Solution) -> Solution | None:
    """Of the plans above the cap, the one that saves most for each kg more.

    A plan that is only just above counts as `loosening` away, or noise would choose it.
    """
    least = PRICE.loosening * (best.co2 + workers.problem.sunk_co2)
    negligible = workers.each[0].negligible
    cheaper = (p for p in workers.archive.front if p.uncapped_cost < best.cost - negligible)
    return max(
        (plan for plan in cheaper if plan.co2 > best.co2),
        key=lambda plan: (best.cost - plan.uncapped_cost) / max(plan.co2 - best.co2, least),
        default=None,
    )
