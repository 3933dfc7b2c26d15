"""Which fleets are tried, and when."""

import numpy as np
import pytest

import lclrp
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.strategies.population import fleet_race
from lclrp_instances.arrays import to_arrays


def with_lorries(available):
    instance = lclrp.generate(40, 1)
    small, _, large = instance.vehicle_types
    return instance.replace(vehicle_types=[small, large.replace(available=available)])


def test_nearby_fleets_hold_the_goods_keep_the_limits_and_vary_the_lorries():
    problem, random = Problem(to_arrays(with_lorries(2))), np.random.default_rng(0)
    goods, capacity = max(problem.delivery.sum(), problem.pickup.sum()), problem.arrays.capacity
    start = np.array([int(np.ceil((goods - capacity[1]) / capacity[0])), 1])
    drawn = [fleet_race.nearby_fleet(problem, start, random) for _ in range(60)]
    fleets = np.array([fleet for fleet in drawn if fleet is not None])
    assert set(fleets[:, 1]) == {0, 1, 2}
    assert (goods <= fleets @ capacity).all()
    assert (fleets @ capacity < 1.02 * goods + 2 * capacity[1]).all()


def test_a_fleet_near_one_with_too_many_lorries_has_only_those_that_exist():
    problem, random = Problem(to_arrays(with_lorries(2))), np.random.default_rng(0)
    drawn = [fleet_race.nearby_fleet(problem, np.array([1, 4]), random) for _ in range(30)]
    assert max(fleet[1] for fleet in drawn if fleet is not None) == 2


@pytest.mark.parametrize(
    ("available", "iterations", "raced"),
    [(1, 400_000, True), (None, 400_000, False), (1, 50_000, False)],
)
def test_only_a_hard_choice_with_enough_budget_is_raced(monkeypatch, available, iterations, raced):
    trials, trial = [], fleet_race._trial
    monkeypatch.setattr(fleet_race, "_trial", lambda *given: trials.append(1) or trial(*given))
    plan = lclrp.solve(with_lorries(available), iterations=iterations, threads=1)
    assert bool(trials) == raced
    assert plan.run.iterations <= iterations
