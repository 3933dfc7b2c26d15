"""Caps on CO2, fuel by speed and fronts, against enumeration."""

import math
import os
from collections import Counter

import pytest

import lclrp
from carbon import capped_instance, carbon_instance
from helpers import branch_price, in_this_process
from lclrp_instances.arrays import to_arrays
from lclrp_mip.location_bound import location_bounds
from oracle import efficient_pairs, optima_by_depot, optimum
from soak.audit import audited
from soak.fronts import check_complete, never_enumerated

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
    assert plan.cost == close(best)
    # Where driving is free, the search's own cost has the tie-break by distance in it.
    assert plan.run.trace[-1].cost == pytest.approx(best, rel=1e-6, abs=1e-5)
    with audited(Counter()):
        for preset in ("default", "paper"):
            again = lclrp.solve(instance, preset=preset, iterations=1000, start=plan, threads=1)
            assert again.cost == close(best)


@pytest.mark.parametrize("seed", range(COUNT))
def test_a_front_has_every_efficient_pair(seed):
    instance = carbon_instance(seed)
    if pairs := efficient_pairs(instance):
        check_complete(lclrp.front(instance, threads=1), pairs)


@pytest.mark.parametrize("seed", range(1, COUNT // 2))
def test_the_search_alone_finds_the_front(seed):
    """On a few of these instances it misses one pair, which is why they are enumerated."""
    instance = carbon_instance(seed)
    if not (pairs := efficient_pairs(instance)):
        return
    with never_enumerated():
        searched = lclrp.front(instance, threads=1)
    found = [(plan.cost, plan.co2) for plan in searched.plans]
    assert sum(close(pair) not in found for pair in pairs) <= 1 and searched.status == "partial"


@pytest.mark.parametrize("seed", range(COUNT // 2))
def test_the_proof_completes_a_poor_front(seed):
    instance = carbon_instance(seed)
    if not (pairs := efficient_pairs(instance)):
        return
    with never_enumerated(), in_this_process("lclrp._front.stages"):
        check_complete(lclrp.front(instance, iterations=100, threads=1, certify=True), pairs)
