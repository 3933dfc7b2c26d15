"""Runs with a limit on routes or with free depots, and who stays in the population."""

import numpy as np

import lclrp
from lclrp_heuristics.population import Population, is_tight
from lclrp_heuristics.problem import Problem, Solution
from lclrp_heuristics.starts import TRIP
from lclrp_heuristics.worker import Task, Worker, default_rules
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
    trips = np.array([(cost / routes, depot, 0, 1)] * routes, TRIP)
    return Solution(trips, np.arange(routes), cost, cost)


def costs(population):
    return [member.cost for member in population.plans]


def test_a_limit_on_routes_is_kept_though_more_are_cheaper():
    free, packed = run(depots={0}), run(depots={0}, most_routes=2)
    assert (len(free.trips), free.cost) == (3, 564)
    assert (len(packed.trips), packed.cost) == (2, 584)


def test_only_a_roaming_run_leaves_its_depots():
    assert run(depots={1}).depots == {1}
    assert run(depots={1}, roaming=True).cost == 564


def test_only_a_nearly_full_fleet_is_tight():
    assert [is_tight(two_arms(), routes) for routes in range(4)] == [False, False, True, False]


def test_a_tight_member_is_not_replaced_by_a_child_with_more_routes():
    population = Population(two_arms(), [plan(100, 3), plan(110, 2), plan(120, 3)], 1e-9)
    tight = population.hosts(2, patience=0)[1]
    population.judge(tight, plan(105, 3))
    assert costs(population) == [100, 110, 120]
    population.judge(tight, plan(108, 2))
    assert costs(population) == [100, 108, 120]


def test_a_child_on_new_depots_replaces_the_worst_of_a_crowd():
    members = [plan(100, 3), plan(101, 3), plan(102, 3), plan(120, 2)]
    population = Population(two_arms(), members, 1e-9)
    population.judge(population.hosts(1, patience=0)[0], plan(110, 3, depot=1))
    assert costs(population) == [100, 101, 110, 120]


def test_a_member_that_keeps_failing_stands_back_until_the_end():
    population = Population(two_arms(), [plan(100, 3), plan(100.2, 3)], 1e-9)
    leader = population.hosts(1, patience=1)[0]
    for _ in range(5):
        population.judge(leader, leader.plan)
    assert population.hosts(1, patience=1) != [leader]
    assert population.hosts(1, patience=0) == [leader]
