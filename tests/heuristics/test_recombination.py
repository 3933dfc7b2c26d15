"""Set partitioning over pooled routes, and the pool itself."""

import itertools
from collections import Counter

import numpy as np
import pytest

import lclrp
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.route_pool import EliteRoutes
from lclrp_heuristics.driver.solution import NOTHING
from lclrp_heuristics.driver.task import Rules, Task, default_rules
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.strategies.population.recombination import recombined
from lclrp_instances.arrays import Tour, to_arrays

WEST, EAST = (0, 1, 2, 3), (4, 5, 6, 7)


def two_towns(depot=(), van=()):
    """In each town, two pairs of neighbours. A van takes two customers, and a cart is dearer."""
    places = [(x, y) for x in (-50, 50) for y in (0, 1, 30, 31)]
    return lclrp.Instance(
        customers=[
            {"id": f"c{i}", "x": x, "y": y, "delivery": 1} for i, (x, y) in enumerate(places)
        ],
        depots=[{"id": "near", "x": 0, "y": 0, **dict(depot)}, {"id": "far", "x": 0, "y": -40}],
        vehicle_types=[
            {"id": "van", "capacity": 2, "distance_cost": 1, **dict(van)},
            {"id": "cart", "capacity": 2, "distance_cost": 1.5},
        ],
    )


def paired(town, well, depot=0, vehicle=0):
    a, b, c, d = town
    return [Tour(depot, vehicle, pair) for pair in ([(a, b), (c, d)] if well else [(a, c), (b, d)])]


def recombine(instance, *plans):
    """The first plan, and what the routes of all make of it."""
    problem = Problem(to_arrays(instance))
    worker = Worker(problem, default_rules())
    plans = [worker.evaluate(problem.solution(tours)) for tours in plans]
    assert all(plan.cost < np.inf for plan in plans)
    elite = EliteRoutes([worker.route_pool], problem.customers)
    elite.collect(plans)
    return plans, recombined(worker, elite, plans[0], 100, 1.0)


def test_the_better_halves_of_two_plans_are_joined():
    good_west = paired(WEST, True) + paired(EAST, False)
    good_east = paired(WEST, False) + paired(EAST, True)
    (best,), nothing = recombine(two_towns(), paired(WEST, True) + paired(EAST, True))
    plans, offspring = recombine(two_towns(), good_west, good_east)
    assert offspring.cost == pytest.approx(best.cost)
    assert offspring.cost < min(plan.cost for plan in plans) - 10
    assert nothing is NOTHING


@pytest.mark.parametrize(
    ("limit", "instead"),
    [
        ({"depot": {"capacity": 4}}, {"depot": 1}),
        ({"depot": {"available": 2}}, {"depot": 1}),
        ({"van": {"available": 2}}, {"vehicle": 1}),
    ],
)
def test_halves_that_share_a_limit_are_not_joined(limit, instead):
    good_west = paired(WEST, True) + paired(EAST, True, **instead)
    good_east = paired(WEST, True, **instead) + paired(EAST, True)
    assert recombine(two_towns(**limit), good_west, good_east)[1] is NOTHING


@pytest.mark.parametrize("seed", range(3))
def test_pooled_routes_have_their_true_costs_and_make_valid_cheaper_plans(seed):
    instance = lclrp.generate(40, 3, seed, limits=seed == 2)
    arrays = to_arrays(instance)
    problem = Problem(arrays)
    worker = Worker(problem, Rules(**{**vars(default_rules()), "pools_routes": True}))
    elite = EliteRoutes([worker.route_pool], problem.customers)
    plans = [worker.run(Task(seed=run, iterations=1500)) for run in range(6)]
    # A held fleet is paid for in advance, and a discount is no true cost.
    fleet = np.bincount(plans[0].routes["vehicle"], minlength=arrays.vehicles)
    worker.run(Task(seed=0, iterations=1500, fleet=fleet, start=plans[0]))
    worker.run(Task(seed=0, iterations=1500, type_factors=np.full(arrays.vehicles, 0.5)))
    elite.collect(plans)
    assert len(elite.routes.routes) > 2 * sum(len(plan.routes) for plan in plans)
    assert max(Counter(elite.keys(elite.routes)).values()) == 1
    assert all(a <= b for a, b in itertools.pairwise(elite.plan_cost))
    tours = problem.tours(elite.routes)
    for tour, cost in [*zip(tours, elite.routes.routes["cost"], strict=True)][::5]:
        verdict = lclrp.verify(instance, arrays.plan([tour]))
        assert cost + arrays.depot_cost[tour.depot] == pytest.approx(verdict.cost)
    improved = 0
    for plan in plans:
        offspring = recombined(worker, elite, plan, 500, 1.0)
        if offspring is not NOTHING:
            verdict = lclrp.verify(instance, arrays.plan(problem.tours(offspring)))
            assert verdict.valid
            assert verdict.cost == pytest.approx(offspring.cost)
            assert verdict.cost < plan.cost
            improved += 1
    assert improved >= 2
