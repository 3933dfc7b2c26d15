import os
import threading
import time

import pytest

import lclrp
from helpers import branch_price, three_index
from lclrp._solving.exact import run_exact
from lclrp._solving.incumbent import Incumbent
from lclrp_instances.arrays import to_arrays
from lclrp_mip.branch_price.pricing.pricer import Pricer, TooManyLabelsError
from lclrp_mip.branch_price.tree.relaxation_policy import RelaxationPolicy
from lclrp_runtime.clock import Clock
from lclrp_runtime.progress import ignore
from oracle import optimum
from tiny import plan_of, random_instance, worst_of_some


@pytest.mark.parametrize("seed", range(100, 120))
def test_from_a_poor_start_no_bound_on_the_way_is_too_high(seed):
    instance = random_instance(seed, customers=6)
    best, start = optimum(instance)[0], worst_of_some(instance)
    for limits in ({}, {"relaxation": {"relax_above": 0}}):
        proof = branch_price(instance, start, **limits)
        assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6)
    for limits in ({"most_labels": 12}, {"most_labels": 40}, {"most_nodes": 1}):
        assert branch_price(instance, start, **limits).bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(int(os.environ.get("LCLRP_TEST_INSTANCES", "1"))))
def test_it_agrees_with_the_three_index_model(seed):
    instance = lclrp.generate(7, 3, seed)
    assert branch_price(instance).bound == pytest.approx(three_index(instance).bound, rel=1e-6)


@pytest.mark.parametrize(("most_labels", "words"), [(1500, "no room"), (700, "rounded down")])
def test_when_labels_run_out_a_relaxation_still_bounds_and_is_named(most_labels, words):
    instance = lclrp.generate(20, 1, seed=1)
    start = lclrp.solve(instance, threads=1, iterations=3000)
    proof = branch_price(instance, start, most_labels=most_labels, most_nodes=1)
    assert proof.notes["labels_ran_out"]
    assert words in proof.notes["relaxed"]
    assert 0.75 * start.cost < proof.bound <= start.cost


def test_a_tree_whose_labels_run_out_is_the_same_each_time():
    instance = lclrp.generate(20, 1)
    start = lclrp.solve(instance, threads=1, iterations=3000)
    proofs = [branch_price(instance, start, most_labels=450, most_nodes=1) for _ in range(4)]
    assert len({proof.bound for proof in proofs}) == 1


def test_certify_keeps_the_given_routes_and_reports_a_better_plan(network):
    given = plan_of("west van a", "east van b")
    certificate = lclrp.certify(network, given)
    assert set(certificate.plan.routes) == set(given.routes)
    assert (certificate.status, certificate.better.status) == ("feasible", "optimal")
    assert certificate.gap == pytest.approx(1 - 161.58 / certificate.cost, abs=1e-6)
    with pytest.raises(lclrp.InvalidPlanError, match="not visited"):
        lclrp.certify(network, plan_of("west van a"))


def test_a_bound_above_a_verified_plan_is_dropped_and_reported(network, tmp_path, monkeypatch):
    (tmp_path / "liar.py").write_text(
        "from lclrp_mip.events import Bound\n"
        "def solve(emit, cautious):\n"
        "    emit(Bound(100.0 if cautious else 500.0, 'guesswork'))\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    best = Incumbent(to_arrays(network))
    best.offer(best.arrays.tours(plan_of("west van a b").routes))
    with pytest.warns(RuntimeWarning, match="above a verified plan"):
        run_exact("liar.solve", {}, best, Clock(), ignore)
    assert (best.bound.value, best.notes) == (100.0, {"bound_contradicted": True})


def test_no_search_is_still_running_when_another_has_run_out_of_labels(monkeypatch):
    started, running = threading.Event(), []

    def price(self, problem, stage, *_, **__):
        vehicle = problem.subproblem.vehicle
        if vehicle == 0:
            started.wait(5)
            raise TooManyLabelsError(vehicle, stage)
        running.append(vehicle)
        started.set()
        time.sleep(0.05)
        running.remove(vehicle)
        raise TooManyLabelsError(vehicle, stage)

    def rolled_back(self, *_):
        left_running.append(list(running))

    left_running = []
    monkeypatch.setattr(Pricer, "price", price)
    monkeypatch.setattr(RelaxationPolicy, "rolled_back", rolled_back)
    branch_price(lclrp.generate(4, 1), threads=2)
    assert left_running == [[]]
