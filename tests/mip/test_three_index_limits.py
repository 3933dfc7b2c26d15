"""Time, volume, site rules and electricity in the model. LCLRP_TEST_INSTANCES sets how many."""

import math
import os
import random

import highspy
import pyomo.environ as pyo
import pytest

import lclrp
from extreme_limits import extreme_limited_instance
from helpers import three_index
from lclrp_mip.three_index.audit import audit
from lclrp_mip.three_index.export import write_model
from limited import changed, limited_instance
from oracle import optimum
from tiny import plan_of, random_plan

FIELDS = {"latest", "max_duration", "volume", "vehicle_types", "available"}


def seeds(default):
    return range(int(os.environ.get("LCLRP_TEST_INSTANCES", default)))


def assert_proved(proof, best):
    assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6, abs=0)
    assert proof.bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("seed", seeds(5))
@pytest.mark.parametrize("draw", [limited_instance, extreme_limited_instance])
def test_the_model_proves_the_enumerated_optimum(draw, seed):
    instance = draw(seed)
    best, plan = optimum(instance)
    assert_proved(three_index(instance), best)
    if len(instance.customers) <= 4:
        assert_proved(three_index(instance, per_vehicle=True), best)
    assert plan is None or lclrp.verify(instance, plan, mip=True).valid


def test_a_model_by_vehicle_that_presolve_gets_wrong():
    instance = extreme_limited_instance(23)
    assert_proved(three_index(instance, per_vehicle=True), optimum(instance)[0])


@pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
@pytest.mark.parametrize("seed", seeds(6))
def test_a_start_is_accepted_and_an_exported_model_has_the_same_optimum(here, seed):
    instance, per_vehicle = limited_instance(seed, 3), seed % 3 == 0
    best, plan = optimum(instance)
    if plan is not None:
        proof = three_index(instance, plan, per_vehicle)
        assert_proved(proof, best)
        assert proof.notes == {"warm_start_accepted": True}
    for name in ("a.lp", "a.mps"):
        write_model(lclrp.build_model(instance, per_vehicle=per_vehicle), here / name)
        highs = highspy.Highs()
        highs.readModel(name)
        highs.run()
        infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        assert (math.inf if infeasible else highs.getObjectiveValue()) == pytest.approx(best)


def test_the_model_and_the_verifier_name_the_same_rules_and_totals():
    seen, valid = set(), 0
    for seed in seeds(30):
        instance, draw = limited_instance(seed, 4), random.Random(seed)
        model = lclrp.build_model(instance)
        plans = [optimum(instance)[1], *(random_plan(instance, draw) for _ in range(5))]
        for plan in filter(None, plans):
            verdict, (faults, cost) = lclrp.verify(instance, plan), audit(model, plan)
            rules, rows = ({v.constraint for v in found} for found in (verdict.violations, faults))
            assert bool(rules) == bool(rows), (seed, plan.routes)
            if not rules:
                valid += 1
                totals = [cost, *map(pyo.value, (model.litres, model.kwh, model.co2))]
                true = [verdict.cost, verdict.litres, verdict.kwh, verdict.co2]
                assert totals == pytest.approx(true, rel=1e-9)
            elif "road" not in rules:
                # The verifier leaves the waiting of a late route out of its duration.
                excused = {"max_duration"} if "latest" in rules else set()
                assert rules & FIELDS <= rows & FIELDS <= rules | excused, (seed, plan.routes)
                seen |= rows
    assert valid > 20
    assert seen >= FIELDS


@pytest.mark.parametrize("epoch", [0, 1.7e9])
def test_waiting_between_two_appointments_is_limited_and_paid(network, epoch):
    def with_shift(limit):
        return changed(
            network,
            distance={"speed": 1},
            a={"earliest": epoch + 100, "latest": epoch + 110},
            b={"earliest": epoch + 200, "latest": epoch + 999999999},
            van={"time_cost": 0.01, "max_duration": limit},
        )

    together = plan_of("west van a b")
    needed = lclrp.verify(with_shift(None), together).routes[0].duration
    assert needed > 90
    for limit, routes in ((needed, 1), (needed - 0.5, 2)):
        instance = with_shift(limit)
        (best, plan), model = optimum(instance), lclrp.build_model(instance)
        assert len(plan.routes) == routes
        assert_proved(three_index(instance), best)
        assert not audit(model, plan)[0]
        total = sum(route.duration for route in lclrp.verify(instance, plan).routes)
        assert pyo.value(model.duration["van"]) == pytest.approx(total)


def test_an_instance_without_the_fields_has_none_of_their_rows(network):
    names = lclrp.build_model(network).built_components
    assert not names & {*FIELDS, "clock", "wait", "elapsed", "duration", "volume_to_deliver"}
