"""A run's trace: every new best, in order, up to a cap."""

import itertools

import numpy as np
import pytest

import lclrp
from lclrp_heuristics.driver.settings import DRIVER
from lclrp_heuristics.driver.trace import Bests, Trace


def steps(plan):
    return [(point.iterations, point.cost) for point in plan.run.trace]


def one_descent():
    return lclrp.solve(lclrp.generate(60, 4), preset="paper", iterations=3000, seed=1)


def test_every_new_best_is_there_whatever_the_batches(monkeypatch):
    plan = one_descent()
    assert len(plan.run.trace) == 1 + sum(o.new_best for o in plan.run.operators) > 50
    assert steps(plan)[0][0] == 0 and steps(plan)[-1][1] == pytest.approx(plan.cost)
    # With room for one, each batch ends at its find, so these are the very iterations.
    monkeypatch.setattr("lclrp_heuristics.driver.state.DRIVER", DRIVER._replace(batch_bests=1))
    assert steps(one_descent()) == steps(plan)


def test_a_long_trace_is_thinned_to_points_of_the_whole_one(monkeypatch):
    whole = steps(one_descent())
    monkeypatch.setattr("lclrp_heuristics.search.DRIVER", DRIVER._replace(trace_points=20))
    thin = steps(one_descent())
    assert 15 <= len(thin) <= 20 and set(thin) < set(whole)
    assert (thin[0], thin[-1]) == (whole[0], whole[-1])


def test_the_points_of_several_threads_are_in_order():
    plan = lclrp.solve(lclrp.generate(60, 4), iterations=6000, threads=3)
    for a, b in itertools.pairwise(plan.run.trace):
        assert a.seconds <= b.seconds and a.iterations <= b.iterations and a.cost > b.cost
    assert plan.run.trace[-1].iterations <= plan.run.iterations


def test_a_large_plan_on_one_thread_is_traced_to_its_end():
    plan = lclrp.solve(lclrp.generate(2000, 5), iterations=40_000, threads=1)
    assert sum(iterations > 20_000 for iterations, _ in steps(plan)) > 20
    assert steps(plan)[-1][1] == pytest.approx(plan.cost, rel=1e-9)


@pytest.mark.quick
def test_a_find_that_is_reported_late_takes_its_place():
    trace = Trace(sunk_cost=100)
    trace.add(Bests.just_now(5.0), seconds=2.0, iterations=20)
    late = Bests(np.array([9.0, 7.0, 6.0]), np.array([20, 15, 5]), np.array([2.0, 1.5, 0.5]))
    trace.add(late, seconds=3.0, iterations=30)
    assert [(p.seconds, p.cost) for p in trace.points(10)] == [(1, 109), (1.5, 107), (2, 105)]
    assert trace.cost == 105


@pytest.mark.quick
def test_thinning_keeps_rare_late_finds_and_leaves_no_hole():
    found = np.array([*range(50_000), 400_000, 401_000, 900_000])
    trace, ago = Trace(0), 10**6 - found
    trace.add(Bests(2e6 - found, ago, ago / 1e6), seconds=1.0, iterations=10**6)
    kept = [point.iterations for point in trace.points(1000)]
    assert 950 <= len(kept) <= 1000 and kept[-4:] == found[-4:].tolist()
    assert kept[0] == 0 and np.diff(kept[:-3]).max() < 120
