"""The dive among many depots, and plans that fill their depots."""

import itertools

import numpy as np
import pytest

import lclrp
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.engine.knapsacks import Market, fill_depots
from lclrp_heuristics.strategies.siting.diving import dive
from lclrp_instances.arrays import to_arrays

VAN = {"id": "van", "capacity": 60, "distance_cost": 1}


def network(customers, depots, delivery, capacity, cost):
    instance = lclrp.from_arrays(
        customers=customers, depots=depots, delivery=delivery, vehicle_types=[VAN]
    )
    costs = np.broadcast_to(cost, len(depots)).tolist()
    return instance.replace(
        depots=[
            depot.replace(capacity=capacity, fixed_cost=each)
            for depot, each in zip(instance.depots, costs, strict=True)
        ]
    )


@pytest.mark.parametrize("seed", range(5))
def test_each_depot_takes_its_best_paying_goods(seed):
    random = np.random.default_rng(seed)
    unit_cost, amount = random.random((6, 40)), random.uniform(1, 5, 40)
    capacity, price = random.uniform(0.5, 90, 6), random.random(40)
    shares = np.array([1, 0.5, 0, 1, 1, 0.25])
    earnings, served = np.zeros(6), np.zeros(40)
    market = Market(unit_cost, amount, capacity, np.zeros(40, np.int64), np.zeros(40))
    fill_depots(market, price, shares, earnings, served)
    taken = np.zeros((6, 40))
    for g in np.flatnonzero(shares):
        for i in np.argsort(unit_cost[g] - price):
            if price[i] > unit_cost[g, i]:
                taken[g, i] = min(amount[i], capacity[g] - taken[g].sum())
    assert earnings == pytest.approx((taken * (price - unit_cost)).sum(axis=1))
    assert served == pytest.approx(shares @ taken)


def towns(delivery):
    """Twelve far-apart towns. Of each one's three sites, the first is the cheapest."""
    centres = 1000 * np.array(list(itertools.product(range(4), range(3))))
    random = np.random.default_rng(0)
    customers = np.repeat(centres, 10, axis=0) + random.uniform(-5, 5, (120, 2))
    return network(customers, np.repeat(centres, 3, axis=0), delivery, 200, [50, 80, 90] * 12)


@pytest.mark.parametrize("delivery", [10, 0, [0, 20] * 60])
def test_a_dive_opens_the_cheapest_site_of_each_town(delivery):
    depots = dive(Problem(to_arrays(towns(delivery))), 1e12, bool)
    assert depots == frozenset(range(0, 36, 3))


def test_a_dive_that_is_halted_at_once_still_gives_room_for_all_goods():
    assert 200 * len(dive(Problem(to_arrays(towns(25))), 1e12, lambda: True)) >= 120 * 25


@pytest.mark.filterwarnings("ignore:the cost of depots")
def test_dear_depots_are_filled_before_one_more_opens():
    random = np.random.default_rng(1)
    delivery = random.integers(10, 21, 600)
    capacity = int(delivery.sum() / 40) + 2
    places, sites = random.uniform(0, 300, (600, 2)), random.uniform(0, 300, (70, 2))
    instance = network(places, sites, delivery, capacity, 50_000)
    plan = lclrp.solve(instance, iterations=500_000, threads=2)
    assert len(plan.open_depots) == 40
