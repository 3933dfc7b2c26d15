"""Drafts, and the savings method."""

import numpy as np
import pytest

import lclrp
from lclrp_heuristics.decisions.acceptance.rules import Acceptance
from lclrp_heuristics.decisions.selection.rules import Selection
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.task import Rules, Task, default_rules
from lclrp_heuristics.driver.worker import Worker
from lclrp_instances.arrays import to_arrays


@pytest.mark.parametrize("operator", ["strings", "drop_route", "new_route"])
def test_a_draft_that_is_given_up_leaves_no_trace(operator):
    rules = Rules("default", [operator], Selection.UNIFORM, Acceptance.GEOMETRIC, True)
    worker = Worker(Problem(to_arrays(lclrp.generate(80, 3))), rules)
    worker.load(Task(seed=0))
    state, given_up = worker.state, 0
    for _ in range(300):
        in_use = np.r_[:80, 80 + state.order[: state.scalars.routes]]
        nodes, drafts = state.node[in_use], state.scalars.drafts
        accepted = worker.high_level.operator["accepted"][0]
        worker.iterate(1)
        assert not state.depot["draft_price"].any()
        if worker.high_level.operator["accepted"][0] == accepted:
            assert (state.node[in_use] == nodes).all()
            given_up += state.scalars.drafts > drafts
    assert given_up > 50


def test_savings_join_each_arm_into_one_route():
    places = [(10, 0), (12, 0), (11, 0), (0, 10), (0, 12), (0, 11), (-5, 0)]
    van = {"id": "van", "capacity": 3, "distance_cost": 1, "available": 3}
    instance = lclrp.from_arrays(customers=places, depots=[(0, 0)], delivery=1, vehicle_types=[van])
    worker = Worker(Problem(to_arrays(instance)), default_rules())
    plan = worker.run(Task(seed=0, iterations=0, by_savings=True))
    assert sorted(plan.routes["size"]) == [1, 3, 3]
    assert plan.cost == pytest.approx(24 + 24 + 10)
