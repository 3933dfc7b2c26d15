"""The oracle's CO2, caps and fronts, against the verifier's figures for every plan."""

import math

import pytest

import lclrp
from carbon import CAPS, capped_instance, carbon_instance
from oracle import all_plans, efficient, efficient_pairs, optima_by_depot, optimum


@pytest.mark.quick
@pytest.mark.parametrize("seed", range(len(CAPS)))
def test_the_oracle_agrees_with_the_verifier_on_every_plan(seed):
    free, instance = carbon_instance(seed, 3), capped_instance(seed, 3)
    verdicts = [(lclrp.verify(instance, plan), plan) for plan in all_plans(free)]
    valid = [verdict for verdict, _ in verdicts if verdict.valid]
    assert list(all_plans(instance)) == [plan for verdict, plan in verdicts if verdict.valid]

    best, plan = optimum(instance)
    assert best == pytest.approx(min((verdict.cost for verdict in valid), default=math.inf))
    assert best == pytest.approx(optima_by_depot(instance).min())
    assert plan is None or lclrp.verify(instance, plan.replace(cost=best)).valid

    price = instance.objective.carbon_price
    pairs = efficient((round(v.cost - price * v.co2, 7), round(v.co2, 7)) for v in valid)
    assert efficient_pairs(instance) == [pytest.approx(pair, abs=1e-6) for pair in pairs]
