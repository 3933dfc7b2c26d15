"""A cap on CO2, as a Lagrange multiplier that tunes itself: a price of carbon in the rates.

Operators see only the priced rates, so none needs to know of the cap. No price leads to a plan
above the convex hull of cost and CO2, so acceptance may add a `kink`: each kg costs that share more
than the price above the cap, and that share less below it. A kink of 1 is an exact penalty.
"""

import math
from typing import NamedTuple

from lclrp_heuristics.engine.journeys.carriers import carried_totals
from lclrp_heuristics.engine.pricing import driving_cost, is_feasible, running_cost
from lclrp_heuristics.engine.rng import uniform
from lclrp_heuristics.engine.segments import whole_route
from lclrp_heuristics.engine.tables import CO2, COST, State
from lclrp_heuristics.engine.totals import rebook_all
from lclrp_heuristics.engine.undo import commit
from lclrp_runtime.jit import Row, kernel


class CarbonSettings(NamedTuple):
    # Iterations between two updates of the price: at least so many, and one for so many customers.
    period: tuple[int, int] = (100, 2)
    # The step in the price's logarithm grows while it keeps its direction, and shrinks at a turn.
    first_step: float = 0.05
    steps: tuple[float, float] = (0.02, 0.7)
    growth: float = 1.25
    shrinkage: float = 0.5
    # The least and the most price, in units.
    prices: tuple[float, float] = (1e-4, 1e18)
    # Each run takes one of these kinks.
    kinks: tuple[float, ...] = (0.0, 0.5, 1.0)
    # With a kink, the price that operators see is drawn anew after so many iterations.
    guide_period: int = 25


CARBON = CarbonSettings()


@kernel
def measure(s: State) -> tuple[float, float]:
    """The plan's own cost and its CO2. Each route's are left in its slot."""
    cost, co2 = carried_totals(s.journeys, s)
    vehicles, depots = s.vehicle_rates, s.depot_rates
    for r in s.order[: s.scalars.routes]:
        route, slot, summary = s.route[r], s.slot[r], whole_route(s, r)
        goods, k, g = route.delivery + route.pickup, route.vehicle, route.depot
        slot.cost = driving_cost(s, vehicles[COST, k], summary)
        slot.cost += depots[COST, g].handling_cost * goods
        slot.co2 = driving_cost(s, vehicles[CO2, k], summary) + depots[CO2, g].handling_cost * goods
        cost, co2 = cost + slot.cost, co2 + slot.co2
    for g in range(len(s.depot)):
        if s.depot[g].routes:
            cost, co2 = cost + depots[COST, g].cost, co2 + depots[CO2, g].cost
    for g in range(len(s.spare_vehicles)):
        for k in range(len(s.vehicle)):
            cost += max(0, -s.spare_vehicles[g, k]) * vehicles[COST, k].extra_cost
    return cost, co2


@kernel
def correction(s: State, control: Row, co2: float) -> float:
    """What acceptance adds to the priced change of a move, after which the plan emits `co2`."""
    carbon = s.carbon
    if not control.penalised:
        return math.inf if co2 > carbon.cap else 0.0
    change = co2 - carbon.co2
    # The change in the distance from the cap, which must hold for an infinite cap too.
    away = 2 * (max(0.0, co2 - carbon.cap) - max(0.0, carbon.co2 - carbon.cap)) - change
    charge = carbon.weight * carbon.price * (change + carbon.kink * away)
    return float(charge - carbon.guide * change)


@kernel
def adapt_price(s: State, control: Row) -> None:
    """The price rises while most plans are above the cap, and falls while most keep all limits."""
    carbon, over = s.carbon, s.carbon.co2 > s.carbon.cap
    carbon.balance += 1 if over else -int(is_feasible(s))
    if control.iteration % carbon.period == 0:
        rising = carbon.balance > 0
        step = carbon.step * (CARBON.growth if rising == carbon.rising else CARBON.shrinkage)
        carbon.step = min(max(step, CARBON.steps[0]), CARBON.steps[1])
        price = carbon.price * math.exp(carbon.step if rising else -carbon.step) / carbon.unit
        carbon.price = carbon.unit * min(max(price, CARBON.prices[0]), CARBON.prices[1])
        carbon.rising, carbon.balance = rising, 0
    elif carbon.kink == 0 or control.iteration % CARBON.guide_period:
        return
    # A move across the cap pays at a price between those on its two sides, so those are tried too.
    side = min(4 * uniform(s.scalars) - 1, 1.0) * (1 if over else -1)
    set_rates(s, 1 + carbon.kink * side)


@kernel
def set_rates(s: State, factor: float) -> None:
    """For `factor` times the price. A leg keeps its size, so temperatures and penalties hold."""
    carbon, scalars = s.carbon, s.scalars
    weight = carbon.weight = 1 / (1 + carbon.price / carbon.unit)
    guide = carbon.guide = weight * carbon.price * factor
    scalars.least_per_distance = scalars.least_fixed_cost = math.inf
    for k in range(len(s.vehicle)):
        vehicle, cost, co2 = s.vehicle[k], s.vehicle_rates[COST, k], s.vehicle_rates[CO2, k]
        vehicle.fixed_cost, vehicle.extra_cost = weight * cost.fixed_cost, weight * cost.extra_cost
        vehicle.per_duration = weight * cost.per_duration
        vehicle.per_distance = weight * cost.per_distance + guide * co2.per_distance
        vehicle.per_load_distance = weight * cost.per_load_distance + guide * co2.per_load_distance
        vehicle.per_energy = weight * cost.per_energy + guide * co2.per_energy
        scalars.least_per_distance = min(scalars.least_per_distance, vehicle.per_distance)
        scalars.least_fixed_cost = min(scalars.least_fixed_cost, vehicle.fixed_cost)
    for g in range(len(s.depot)):
        depot, cost, co2 = s.depot[g], s.depot_rates[COST, g], s.depot_rates[CO2, g]
        depot.cost = weight * cost.cost + guide * co2.cost
        depot.handling_cost = weight * cost.handling_cost + guide * co2.handling_cost
    for r in s.order[: scalars.routes]:
        s.route[r].cost = running_cost(s, s.vehicle[s.route[r].vehicle], whole_route(s, r))
    rebook_all(s)
    commit(s)
