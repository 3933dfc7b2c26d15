"""Inputs on which the search once hung, or drove far more than it had to."""

from pathlib import Path

import numpy as np
import pytest

import lclrp
from lclrp_heuristics.decisions.acceptance.rules import Acceptance
from lclrp_heuristics.decisions.selection.rules import Selection
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.settings import DRIVER
from lclrp_heuristics.driver.task import Rules, Task
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.engine.limits import LOAD
from lclrp_heuristics.strategies.population.members import is_tight
from lclrp_instances.arrays import to_arrays

FAULTS = Path(__file__).parents[1] / "faults" / "files"


def with_fleet(customers, *fleet):
    return lclrp.generate(customers, 1).replace(
        vehicle_types=[{"id": k, "distance_cost": 1.7, **kind} for k, kind in enumerate(fleet)]
    )


@pytest.mark.parametrize("penalty", [1e6, 1e12, 1e20])
def test_no_rounding_error_of_a_huge_penalty_passes_for_a_saving(penalty):
    instance = with_fleet(60, {"capacity": 97.3, "available": 4})
    instance = instance.replace(
        customers=[c.replace(delivery=c.delivery / 1.1, pickup=0) for c in instance.customers]
    )
    rules = Rules("default", ["turn_route"], Selection.UNIFORM, Acceptance.GEOMETRIC, True, False)
    worker = Worker(Problem(to_arrays(instance)), rules)
    worker.load(Task(seed=0, most_routes=5))
    assert worker.state.limit["broken"][LOAD]
    worker.state.limit["penalty"][LOAD] = penalty
    worker.iterate(500)
    assert worker.state.scalars.false_gains == 0


def test_the_run_that_hung_on_french_roads(data):
    instance = lclrp.read(data / "french-roads" / "HVRP_DLP_56.txt")
    assert lclrp.solve(instance, threads=1, iterations=2_432_000, seed=1).cost < 1.02 * 30905.95


def test_only_vehicles_that_exist_make_a_fleet_tight():
    total = sum(c.delivery for c in lclrp.generate(20, 1).customers)
    fleet = {"capacity": 0.55 * total, "available": 1}, {"capacity": 0.28 * total}
    problem = Problem(to_arrays(with_fleet(20, *fleet)))
    assert [is_tight(problem, routes) for routes in (2, 3, 4)] == [False, True, False]


def test_a_halt_while_building_still_gives_a_whole_plan(monkeypatch):
    monkeypatch.setattr(
        "lclrp_heuristics.driver.worker.DRIVER", DRIVER._replace(grace_seconds=-1.0)
    )
    instance = with_fleet(6000, {"capacity": 1e9})
    problem = Problem(to_arrays(instance))
    rules = Rules("default", ["strings"], Selection.UNIFORM, Acceptance.GEOMETRIC, True, False)
    worker = Worker(problem, rules)
    worker.halt.set()
    plan = worker.run(Task(seed=0, iterations=10))
    verdict = lclrp.verify(instance, lclrp.Plan(routes=problem.arrays.routes(problem.tours(plan))))
    assert verdict.valid and verdict.cost == pytest.approx(plan.cost)
    assert len(plan.routes) == 2


@pytest.mark.parametrize("name", ["dear", "free"])
def test_a_dear_vehicle_does_not_lengthen_the_routes(name):
    instance = lclrp.read(FAULTS / f"high-vehicle-cost-{name}.json")
    plans = [lclrp.solve(instance, iterations=3000, threads=1, seed=seed) for seed in range(5)]
    assert {len(plan.routes) for plan in plans} == {6}
    assert np.mean([plan.distance for plan in plans]) < 1.03 * 941


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_distance_breaks_ties_where_driving_is_free(preset):
    with pytest.warns(lclrp.InputWarning, match="driving is free"):
        instance = lclrp.read(FAULTS / "fixed-cost-only.json")
    plan = lclrp.solve(instance, preset=preset, threads=1)
    assert (plan.cost, plan.distance) == (300, pytest.approx(607, rel=0.01))


def test_a_huge_cost_on_the_way_leaves_no_error_in_the_running_total():
    small = {"capacity": 60, "distance_cost": 1e-4}
    instance = with_fleet(17, small, {"capacity": 150, "fixed_cost": 1e12})
    instance = instance.replace(depots=[instance.depots[0].replace(fixed_cost=0)])
    plan = lclrp.solve(instance, preset="paper", acceptance="aea", iterations=1500)
    assert plan.run.trace[0].cost > 1e12
    assert plan.run.trace[-1].cost == pytest.approx(plan.cost, rel=1e-9)


def test_a_short_paper_run_does_not_look_for_a_first_plan_at_length(monkeypatch):
    asked, run = [], Worker.run

    def counted(worker, task):
        asked.append(task.iterations)
        return run(worker, task)

    monkeypatch.setattr(Worker, "run", counted)
    # The fleet has room for the goods in total, but the customers cannot be packed into it.
    instance = with_fleet(100, {"capacity": 10, "available": 60})
    sizes = [7] * 50 + [4] * 50
    pairs = zip(instance.customers, sizes, strict=True)
    instance = instance.replace(customers=[c.replace(delivery=d, pickup=0) for c, d in pairs])
    with pytest.raises(lclrp.NoPlanFoundError):
        lclrp.solve(instance, preset="paper", iterations=10)
    assert max(asked) == 100_000


@pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
def test_a_huge_leg_that_is_free_to_drive_outweighs_no_real_cost():
    values = [[0, 1e15, 1], [1e15, 0, 1], [1, 1, 0]]
    instance = lclrp.Instance(
        customers=[{"id": name, "delivery": 1} for name in "ab"],
        depots=[{"id": "depot"}],
        vehicle_types=[{"id": "van", "capacity": 2, "fixed_cost": 10, "distance_cost": 0}],
        distance={"metric": "matrix", "ids": ["a", "b", "depot"], "values": values},
    )
    plan = lclrp.solve(instance, iterations=2000, threads=1)
    assert plan.cost == 10
    assert plan.run.trace[-1].cost == pytest.approx(10)
