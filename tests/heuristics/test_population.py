"""Runs with a limit on routes or with free depots, and who stays in the population."""

import numpy as np

import lclrp
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.task import Task, default_rules
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.engine.tables import ROUTE_SUMMARY
from lclrp_heuristics.strategies.population.members import Population, is_tight
from lclrp_instances.arrays import to_arrays


def two_arms():
    """Two vans can do the work, but each must then drive down both arms; three are cheaper."""
    places = [(10, 6), (11, 6), (-10, 4), (-11, 4)]
    instance = lclrp.Instance.parse(
        {
            "customers": [
                {"id": f"c{i}", "x": x, "y": 0, "delivery": amount}
                for i, (x, amount) in enumerate(places)
            ],
            "depots": [
                {"id": "near", "x": 0, "y": 0, "fixed_cost": 500},
                {"id": "far", "x": 0, "y": 60, "fixed_cost": 500},
            ],
            "vehicle_types": [{"id": "van", "capacity": 10, "distance_cost": 1}],
        }
    )
    return Problem(to_arrays(instance))


def run(**fields):
    return Worker(two_arms(), default_rules(False)).run(Task(seed=0, iterations=2000, **fields))


def plan(cost, routes, depot=0):
    summaries = np.array([(cost / routes, 0, depot, 0, 1)] * routes, ROUTE_SUMMARY)
    return Solution(summaries, np.arange(routes), cost, cost)


def costs(population):
    return [member.cost for member in population.plans]


def test_a_limit_on_routes_is_kept_though_more_are_cheaper():
    free, packed = run(depots={0}), run(depots={0}, most_routes=2)
    assert (len(free.routes), free.cost) == (3, 564)
    assert (len(packed.routes), packed.cost) == (2, 584)


def test_only_a_run_with_free_depots_leaves_its_depots():
    assert run(depots={1}).depots == {1}
    assert run(depots={1}, free_depots=True).cost == 564


def test_only_a_nearly_full_fleet_is_tight():
    assert [is_tight(two_arms(), routes) for routes in range(4)] == [False, False, True, False]


def test_a_tight_member_is_not_replaced_by_an_offspring_with_more_routes():
    population = Population(two_arms(), [plan(100, 3), plan(110, 2), plan(120, 3)], 1e-9)
    tight = population.parents(2, time_left=0)[1]
    population.offer(tight, plan(105, 3))
    assert costs(population) == [100, 110, 120]
    population.offer(tight, plan(108, 2))
    assert costs(population) == [100, 108, 120]


def test_an_offspring_on_new_depots_replaces_the_worst_of_a_crowd():
    members = [plan(100, 3), plan(101, 3), plan(102, 3), plan(120, 2)]
    population = Population(two_arms(), members, 1e-9)
    population.offer(population.parents(1, time_left=0)[0], plan(110, 3, depot=1))
    assert costs(population) == [100, 101, 110, 120]


def test_a_member_that_keeps_failing_is_chosen_less_until_the_end():
    population = Population(two_arms(), [plan(100, 3), plan(100.2, 3)], 1e-9)
    leader = population.parents(1, time_left=1)[0]
    for _ in range(5):
        population.offer(leader, leader.plan)
    assert population.parents(1, time_left=1) != [leader]
    assert population.parents(1, time_left=0) == [leader]
