"""Which fleets are tried, and when."""

import numpy as np
import pytest

import lclrp
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.task import Task, default_rules
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.strategies.population import fleet_race
from lclrp_instances.arrays import to_arrays


def with_lorries(available):
    instance = lclrp.generate(40, 1)
    small, _, large = instance.vehicle_types
    return instance.replace(vehicle_types=[small, large.replace(available=available)])


def run(instance, **fields):
    worker = Worker(Problem(to_arrays(instance)), default_rules())
    return worker, worker.run(Task(seed=0, iterations=6000, start_temperature=1.0, **fields))


def test_a_discount_draws_routes_to_a_type_and_ends_with_its_task():
    worker, plain = run(with_lorries(None))
    fleets = [
        run(with_lorries(None), type_factors=np.array(factors))[1].routes["vehicle"]
        for factors in ([0.3, 1.0], [1.0, 0.3])
    ]
    assert [set(fleet) for fleet in fleets] == [{0}, {1}]
    worker.run(Task(seed=0, iterations=10, type_factors=np.array([0.3, 0.3])))
    assert worker.evaluate(plain).cost == pytest.approx(plain.cost)


def test_only_a_scarce_type_gets_a_multiplier_and_it_is_no_part_of_the_cost():
    instance = with_lorries(1)
    worker, plan = run(instance)
    assert [*(worker.state.vehicle["multiplier"] > 0)] == [False, True]
    verdict = lclrp.verify(instance, to_arrays(instance).plan(worker.problem.tours(plan)))
    assert verdict.valid
    assert verdict.cost == pytest.approx(plan.cost)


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
