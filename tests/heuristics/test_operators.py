"""Each operator's priced change against the verifier's cost of the plan it leaves."""

import pytest

import lclrp
from lclrp_heuristics.acceptance.rules import Acceptance
from lclrp_heuristics.loop import iterate
from lclrp_heuristics.operators.catalogue import PAPER_POOL, Operator
from lclrp_heuristics.problem import Problem
from lclrp_heuristics.selection.rules import Selection
from lclrp_heuristics.worker import Rules, Task, Worker
from lclrp_instances.arrays import to_arrays
from tiny import random_instance

LOCAL_SEARCHES = PAPER_POOL[:6]


def walks(operator, penalised):
    """For several instances, the verdicts before and after each call, its price, and the worker."""
    instances = [random_instance(seed, customers=12) for seed in range(12)] + [
        lclrp.generate(25, 4)
    ]
    for instance in instances:
        problem = Problem(to_arrays(instance))
        rules = Rules([operator], Selection.UNIFORM, Acceptance.GEOMETRIC, False, False)
        worker = Worker(problem, rules)
        worker.load(Task(seed=1, hot=1e9, cold=1e9), at_random=True)
        if worker.state.facts.best_cost == float("inf"):
            continue
        if penalised:
            for name in worker.state.penalty.dtype.names:
                worker.state.penalty[name] = 3.0

        def verdict(problem=problem, worker=worker, instance=instance):
            tours = problem.tours(worker.solution(best=False))
            return lclrp.verify(instance, lclrp.Plan(routes=problem.arrays.routes(tours)))

        before = verdict()
        for _ in range(25):
            priced = iterate(worker.state, worker.strategy, worker.harvest, 1)
            after = verdict()
            yield instance, before, after, priced
            before = after


@pytest.mark.parametrize("operator", Operator, ids=lambda operator: operator.name)
def test_the_price_is_the_change_in_verified_cost(operator):
    changes = 0
    for _, before, after, priced in walks(operator, penalised=False):
        assert after.violations == ()
        assert priced == pytest.approx(after.cost - before.cost, abs=1e-7 * before.cost)
        assert operator not in LOCAL_SEARCHES or priced <= 0
        changes += after.routes != before.routes
    assert changes >= 3


def surcharge(instance, verdict):
    capacity = {vehicle.id: vehicle.capacity for vehicle in instance.vehicle_types}
    overload = sum(max(0, r.peak_load - capacity[r.vehicle_type]) for r in verdict.routes)
    return 3.0 * (overload + sum(v.amount for v in verdict.violations if v.constraint != "17"))


def test_broken_limits_are_priced_at_their_penalties():
    broken = 0
    for operator in (Operator.STRINGS, Operator.CROSS_AND_MEND, Operator.TRADE_DEPOTS):
        for instance, before, after, priced in walks(operator, penalised=True):
            if instance.distance.metric != "matrix":
                totals = [v.cost + surcharge(instance, v) for v in (before, after)]
                assert priced == pytest.approx(totals[1] - totals[0], abs=1e-6 * max(totals))
                broken += not after.valid
    assert broken > 10
