"""A cap on CO2, fuel by speed and own fuels in the model. LCLRP_TEST_INSTANCES sets how many."""

import os

import highspy
import pyomo.environ as pyo
import pytest

import lclrp
from carbon import CAPS, capped, capped_instance, carbon_instance
from extreme_carbon import extreme_capped_instance
from helpers import three_index
from lclrp_mip.three_index.audit import audit
from lclrp_mip.three_index.export import write_model
from limited import changed
from oracle import optimum
from tiny import plan_of

pytestmark = [pytest.mark.quick, pytest.mark.filterwarnings("ignore::lclrp.InputWarning")]


def seeds(default):
    return range(int(os.environ.get("LCLRP_TEST_INSTANCES", default)))


def assert_proved(proof, best):
    assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6, abs=0)
    assert proof.bound <= best * (1 + 1e-9)


@pytest.mark.parametrize(
    ("draw", "seed"),
    [(capped_instance, seed) for seed in seeds(len(CAPS))]
    + [(draw, seed) for draw in (carbon_instance, extreme_capped_instance) for seed in seeds(3)],
)
def test_the_model_proves_the_enumerated_optimum(draw, seed):
    instance = draw(seed)
    best, plan = optimum(instance)
    assert_proved(three_index(instance), best)
    if len(instance.customers) <= 3:
        assert_proved(three_index(instance, plan, per_vehicle=True), best)
    if plan is not None:
        verdict, model = lclrp.verify(instance, plan), lclrp.build_model(instance)
        faults, cost = audit(model, plan)
        totals = [cost, *map(pyo.value, (model.litres, model.kwh, model.co2))]
        assert totals == pytest.approx([best, verdict.litres, verdict.kwh, verdict.co2], rel=1e-9)
        assert not faults


@pytest.mark.parametrize(("over", "valid"), [(0, True), (9e-10, True), (1.1e-9, False)])
def test_the_cap_has_the_verifiers_tolerance(network, over, valid):
    plan = plan_of("west van a b")
    instance = capped(network, lclrp.verify(network, plan).co2 / (1 + over))
    faults, _ = audit(lclrp.build_model(instance), plan)
    assert lclrp.verify(instance, plan).valid == valid
    assert [fault.constraint for fault in faults] == ([] if valid else ["max_co2"])
    assert_proved(three_index(instance), optimum(instance)[0])


def test_one_cut_excludes_all_plans_that_share_an_excess_too_small_for_highs():
    """Thousands of plans use both cheap depots, and their routes emit nothing."""
    depot = {"y": 0, "capacity": 3, "co2": 50}
    instance = lclrp.Instance(
        customers=[{"id": f"c{i}", "x": i, "y": 1 + i % 2, "delivery": 1} for i in range(6)],
        depots=[
            depot | {"id": "west", "x": 0},
            depot | {"id": "east", "x": 5},
            depot | {"id": "clean", "x": 3, "co2": 20, "fixed_cost": 500},
        ],
        vehicle_types=[{"id": "bike", "capacity": 3, "distance_cost": 1}],
        rules={"max_co2": 100 * (1 - 3e-9)},
    )
    assert_proved(three_index(instance), optimum(instance)[0])


def test_a_cap_where_nothing_emits_is_solved_and_exported(network, here):
    instance = capped(changed(network, west={"co2": 0}, van={"co2_per_litre": 0}), 0)
    best, _ = optimum(instance)
    assert_proved(three_index(instance), best)
    for name in ("a.lp", "a.mps"):
        write_model(lclrp.build_model(instance), here / name)
        highs = highspy.Highs()
        highs.readModel(name)
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(best)
