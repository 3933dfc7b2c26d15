"""Each operator's priced change against the verifier's cost of the plan it leaves."""

import itertools

import pytest

import lclrp
from driven import driven_instance
from lclrp_heuristics.decisions.acceptance.rules import Acceptance
from lclrp_heuristics.decisions.operators.catalogue import operator_names
from lclrp_heuristics.decisions.selection.rules import Selection
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.task import Rules, Task
from lclrp_heuristics.driver.worker import Worker
from lclrp_instances.arrays import Tour, to_arrays
from limited import limited_instance
from tiny import random_instance

PRESET_OF = {name: preset for preset in ("default", "paper") for name in operator_names(preset)}
LOCAL_SEARCHES = operator_names("paper")[:6]


def walks(operator, penalised, limits=False, journeys=False):
    """For several instances, the verdicts before and after each call, its price, and the worker."""
    instances = [random_instance(seed, customers=12) for seed in range(12)] + [
        lclrp.generate(25, 4)
    ]
    if limits:
        instances = [limited_instance(seed, customers=7) for seed in range(25)]
        instances.append(lclrp.generate(25, 4, limits=True))
    if journeys:
        instances = [driven_instance(seed, customers=6) for seed in range(30)]
        instances = [instance for instance in instances if to_arrays(instance).has_journeys]
    for instance in instances:
        problem = Problem(to_arrays(instance))
        preset = "default" if journeys else PRESET_OF[operator]
        rules = Rules(preset, [operator], Selection.UNIFORM, Acceptance.GEOMETRIC, False, False)
        worker = Worker(problem, rules)
        worker.load(Task(seed=1, start_temperature=1e9, end_temperature=1e9), at_random=True)
        if worker.state.scalars.best_cost == float("inf"):
            continue
        if penalised:
            worker.state.limit["penalty"] = 3.0

        def verdict(problem=problem, worker=worker, instance=instance):
            tours = problem.tours(worker.solution(best=False))
            return lclrp.verify(instance, problem.arrays.plan(tours))

        before = verdict()
        for _ in range(25):
            priced = worker.iterate(1)
            after = verdict()
            yield instance, before, after, priced
            before = after


@pytest.mark.parametrize(
    ("operator", "limits", "journeys"),
    [
        *itertools.product(PRESET_OF, [False, True], [False]),
        *((operator, False, True) for operator in operator_names("journeys")),
    ],
)
def test_the_price_is_the_change_in_verified_cost(operator, limits, journeys):
    changes = 0
    for _, before, after, priced in walks(operator, False, limits, journeys):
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
    for operator in ("strings", "cross_and_mend", "trade_depots"):
        for instance, before, after, priced in walks(operator, penalised=True):
            if instance.distance.metric != "matrix":
                totals = [v.cost + surcharge(instance, v) for v in (before, after)]
                assert priced == pytest.approx(totals[1] - totals[0], abs=1e-6 * max(totals))
                broken += not after.valid
    assert broken > 10


def test_relocation_lets_routes_trade_full_depots_and_opens_a_better_one():
    def sites(kind, places, **fields):
        return [{"id": f"{kind}{x}", "x": x, "y": 0, **fields} for x in places]

    instance = lclrp.Instance(
        customers=sites("c", (1, 99), delivery=1),
        depots=sites("d", (0, 70, 100), capacity=1, fixed_cost=10),
        vehicle_types=[{"id": "van", "capacity": 1, "distance_cost": 1}],
    )
    problem = Problem(to_arrays(instance))
    rules = Rules("paper", ["relocation"], Selection.UNIFORM, Acceptance.GEOMETRIC, False)
    crossed = problem.solution([Tour(1, 0, (0,)), Tour(0, 0, (1,))])
    assert Worker(problem, rules).run(Task(seed=0, iterations=60, start=crossed)).cost == 24
