"""Caps on CO2, fuel by speed and fronts, against enumeration."""

import math
import os
from collections import Counter

import pytest

import lclrp
from carbon import capped_instance, carbon_instance
from helpers import branch_price, in_this_process
from lclrp._front.front import front
from lclrp_instances.arrays import to_arrays
from lclrp_mip.location_bound import location_bounds
from oracle import efficient_pairs, optima_by_depot, optimum
from soak.audit import audited

COUNT = int(os.environ.get("LCLRP_TEST_INSTANCES", "9"))


def close(value):
    return pytest.approx(value, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("seed", range(COUNT))
@pytest.mark.parametrize("generator", [carbon_instance, capped_instance])
def test_branch_and_price_finds_the_optimum(generator, seed):
    instance = generator(seed)
    best, _ = optimum(instance)
    proof = branch_price(instance)
    assert (proof.cost, proof.bound) == (close(best), close(best))
    assert max(each.value for each in location_bounds(to_arrays(instance))) <= best * (1 + 1e-9)
    if len(instance.customers) <= 4:
        assert (proof.by_depot <= optima_by_depot(instance) * (1 + 1e-9)).all()


@pytest.mark.parametrize("seed", range(COUNT))
@pytest.mark.parametrize("generator", [carbon_instance, capped_instance])
def test_the_search_finds_the_optimum(generator, seed):
    instance = generator(seed)
    if (best := optimum(instance)[0]) == math.inf:
        return
    plan = lclrp.solve(instance, threads=1)
    assert (plan.cost, plan.run.trace[-1].cost) == (close(best), close(best))
    with audited(Counter()):
        for preset in ("default", "paper"):
            again = lclrp.solve(instance, preset=preset, iterations=1000, start=plan, threads=1)
            assert again.cost == close(best)


@pytest.mark.parametrize("seed", range(COUNT))
def test_a_front_has_every_efficient_pair(seed):
    instance = carbon_instance(seed)
    if not (pairs := efficient_pairs(instance)):
        return
    searched = front(instance, threads=1)
    assert [(plan.cost, plan.co2) for plan in searched.plans] == [*map(close, pairs)]
    assert searched.status == "partial"


@pytest.mark.parametrize("seed", range(COUNT // 2))
def test_the_proof_completes_a_poor_front(seed):
    instance = carbon_instance(seed)
    if not (pairs := efficient_pairs(instance)):
        return
    with in_this_process("lclrp._front.stages"):
        proved = front(instance, iterations=100, threads=1, certify=True)
    assert [(plan.cost, plan.co2) for plan in proved.plans] == [*map(close, pairs)]
    assert (proved.status, proved.least_co2) == ("complete", close(pairs[-1][1]))
    for step in proved.bounds:
        cap = math.inf if step.max_co2 is None else step.max_co2
        assert step.lower_bound <= min(cost for cost, co2 in pairs if co2 <= cap) * (1 + 1e-9)
