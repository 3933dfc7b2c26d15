"""Rows and variables that a user adds to the model."""

import math
import os
import random
from pathlib import Path

import pyomo.environ as pyo
import pytest

import lclrp
from extreme import extreme_instance
from helpers import Listener
from lclrp_mip.three_index.solve import solve_program
from lclrp_mip.three_index.standard_form import to_program
from oracle import all_plans, optimum


@pytest.fixture
def roads():
    """Two of its customers are 1e12 apart, which swamps every other term of `co2`."""
    return lclrp.read(Path(__file__).parents[1] / "faults" / "proofs" / "user-row-ignored.json")


@pytest.mark.parametrize("warm", [False, True])
@pytest.mark.parametrize("method", ["mip", "branch-price"])
def test_a_cap_is_kept_beside_an_absurd_road_and_against_the_start(roads, warm, method):
    cheapest = optimum(roads)[1]
    assert lclrp.verify(roads, cheapest).co2 > 335
    model, costs = lclrp.build_model(roads), []
    model.cap = pyo.Constraint(expr=model.co2 <= 335)
    plan = lclrp.solve_model(
        model,
        method=method,
        start=cheapest if warm else None,
        progress=lambda now: costs.append(now.cost),
    )
    assert plan.status == "optimal"
    assert (plan.cost, plan.co2) == (pytest.approx(3004.88, abs=0.005), pytest.approx(316.3, 1e-3))
    assert min(cost for cost in costs if cost is not None) == plan.cost
    assert pyo.value(model.co2) == pytest.approx(plan.co2, rel=1e-12)


def test_a_start_is_not_returned_where_it_breaks_the_only_way(roads):
    model = lclrp.build_model(roads)
    model.cap = pyo.Constraint(expr=model.co2 <= 100)
    with pytest.raises(lclrp.InfeasibleError):
        lclrp.solve_model(model, start=optimum(roads)[1])


def test_added_variables_are_left_at_their_values(roads):
    model = lclrp.build_model(roads)
    model.excess = pyo.Var(bounds=(0, 999999999))
    model.fined = pyo.Var(domain=pyo.Binary)
    model.cap = pyo.Constraint(expr=model.co2 <= 10 + model.excess)
    model.fine = pyo.Constraint(expr=model.excess <= 1e12 * model.fined)
    model.eq01_cost.deactivate()
    model.least = pyo.Objective(expr=model.excess + 5 * model.fined)
    plan = lclrp.solve_model(model, start=optimum(roads)[1])
    assert plan.co2 <= 316.4
    assert (model.excess.value, model.fined.value) == (pytest.approx(plan.co2 - 10), 1)


def capped(model, cap, draw):
    """One of several ways to say that `co2 <= cap`."""
    big = draw.choice([1e3, 1e6, 1e9]) * cap
    match draw.randrange(5):
        case 0:
            model.cap = pyo.Constraint(expr=model.co2 <= cap)
        case 1:
            factor = draw.choice([1e-12, 1e12])
            model.cap = pyo.Constraint(expr=-factor * model.co2 >= -factor * cap)
        case 2:
            model.spare = pyo.Var(domain=pyo.NonNegativeReals)
            model.cap = pyo.Constraint(expr=model.co2 + model.spare == cap)
        case 3:
            model.total = pyo.Var()
            model.sum = pyo.Constraint(expr=model.total == model.co2)
            model.cap = pyo.Constraint(expr=model.total <= cap)
        case 4:
            model.strict = pyo.Var(domain=pyo.Binary)
            model.cap = pyo.Constraint(expr=model.co2 <= cap + big * (1 - model.strict))
            model.half = pyo.Constraint(expr=model.co2 <= cap / 2 + big * model.strict)


def small_case(seed):
    """An instance of up to four customers, and the cost and CO2 of each of its plans."""
    for attempt in range(1000 * seed, 1000 * (seed + 1)):
        instance = extreme_instance(attempt)
        if 2 <= len(instance.customers) <= (4 if len(instance.depots) == 1 else 3):
            verdicts = [lclrp.verify(instance, plan) for plan in all_plans(instance)]
            if len({verdict.co2 for verdict in verdicts if verdict.co2}) > 3:
                return instance, [(verdict.cost, verdict.co2) for verdict in verdicts]
    raise AssertionError("no such instance")


@pytest.mark.parametrize("seed", range(int(os.environ.get("LCLRP_TEST_INSTANCES", "10"))))
def test_a_cap_on_an_extreme_instance_gives_the_enumerated_optimum(seed):
    (instance, plans), draw = small_case(seed), random.Random(seed)
    amounts = sorted({co2 for _, co2 in plans if co2})
    cap = draw.choice([co2 for co2 in amounts if co2 <= min(plans)[1]] or amounts[:1])
    cap *= draw.choice([1.001, 0.999])
    best = min((cost for cost, co2 in plans if co2 <= cap), default=math.inf)
    model, heard = lclrp.build_model(instance), Listener(instance)
    capped(model, cap, draw)
    solve_program(heard, model.network.arrays, to_program(model)[0], "the model", cautious=False)
    assert (heard.cost, heard.bound) == pytest.approx((best, best), rel=1e-6, abs=0)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_an_objective_that_is_zero_for_every_plan_ends_at_once(roads):
    model = lclrp.build_model(roads)
    model.excess = pyo.Var(domain=pyo.NonNegativeReals)
    model.cap = pyo.Constraint(expr=model.co2 <= 5000 + model.excess)
    model.eq01_cost.deactivate()
    model.least = pyo.Objective(expr=model.excess)
    assert lclrp.solve_model(model).co2 <= 5000
    assert model.excess.value == 0


def test_rows_count_even_with_no_customers(network):
    west, east = network.depots
    model = lclrp.build_model(
        network.replace(customers=[], depots=[west.replace(status="open"), east])
    )
    assert lclrp.solve_model(model).cost == pytest.approx(100.5)
    model.cap = pyo.Constraint(expr=model.co2 <= 4)
    with pytest.raises(lclrp.InfeasibleError):
        lclrp.solve_model(model)
