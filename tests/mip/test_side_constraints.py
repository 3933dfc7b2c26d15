"""A user's rows in branch-and-price. LCLRP_TEST_INSTANCES sets how many instances."""

import math
import os
import random
from threading import Event

import pyomo.environ as pyo
import pytest

import lclrp
from carbon import capped_instance
from constrained import counts_of, random_rule
from helpers import Listener
from lclrp_mip.branch_price.solve import solve_instance
from lclrp_mip.three_index.side_constraints import with_side_constraints
from limited import limited_instance
from oracle import all_plans
from ruled import ruled_instance
from tiny import random_instance


@pytest.mark.parametrize(
    "kind", [random_instance, limited_instance, ruled_instance, capped_instance]
)
@pytest.mark.parametrize("seed", range(int(os.environ.get("LCLRP_TEST_INSTANCES", "8"))))
def test_the_optimum_under_random_rows_is_the_enumerated_one(kind, seed):
    for attempt in range(100 * seed, 100 * seed + 100):
        instance = kind(attempt)
        if 2 <= len(instance.customers) <= 4 and 3 < len(plans := [*all_plans(instance)]) < 3000:
            break
    verdicts, draw = [lclrp.verify(instance, plan) for plan in plans], random.Random(seed)
    cheapest = plans[min(range(len(plans)), key=lambda at: verdicts[at].cost)]
    rules = [random_rule(instance, kept, cheapest, draw) for kept in draw.sample(plans, 2)]
    best = min(
        (
            verdict.cost
            for plan, verdict in zip(plans, verdicts, strict=True)
            if all(rule.holds(counts_of(instance, plan, verdict)) for rule in rules)
        ),
        default=math.inf,
    )
    model, heard = lclrp.build_model(instance), Listener(instance)
    for rule in rules:
        rule.add_to(model)
    arrays, misfit = with_side_constraints(model)
    assert misfit is None
    solve_instance(heard, arrays, None, [], threads=1, cautious=False)
    assert (heard.cost, heard.bound) == pytest.approx((best, best), rel=1e-6)


@pytest.fixture(scope="module")
def twenty():
    instance = lclrp.generate(20, 4, seed=4)
    return instance, lclrp.solve(instance, iterations=20_000, threads=1)


def test_two_depots_exclude_each_other(twenty):
    (instance, free), model = twenty, lclrp.build_model(twenty[0])
    first, second, *_ = free.open_depots
    model.apart = pyo.Constraint(expr=model.y[first] + model.y[second] <= 1)
    plan = lclrp.solve_model(model)
    assert (plan.status, plan.run.method, plan.depot_proofs) == ("optimal", "branch-price", None)
    assert plan.cost > free.cost and not {first, second} <= set(plan.open_depots)
    assert pyo.value(model.eq01_cost) == pytest.approx(plan.cost)
    assert "solve_model" in plan.bound_method and lclrp.verify(instance, plan).valid


def test_a_fixed_variable_is_a_row():
    instance = lclrp.generate(6, 3)
    model = lclrp.build_model(instance)
    route = lclrp.solve_model(model).routes[0]
    model.z[route.customers[0], route.depot].fix(0)
    plans = [lclrp.solve_model(model, method=method) for method in ("branch-price", "mip")]
    assert plans[0].cost == pytest.approx(plans[1].cost)
    assert all(
        route.customers[0] not in r.customers for r in plans[0].routes if r.depot == route.depot
    )


def test_highs_starts_from_the_search(twenty):
    model, heard = lclrp.build_model(twenty[0]), []
    model.spare = pyo.Var(bounds=(0, 5))
    model.few = pyo.Constraint(expr=sum(model.y.values()) + model.spare == 4)
    cancel = Event()

    def stop_at_a_plan(progress):
        if progress.cost is not None:
            heard.append(progress.phase)
            cancel.set()

    plan = lclrp.solve_model(model, progress=stop_at_a_plan, cancel=cancel)
    assert (plan.run.method, heard[0]) == ("mip", "solving the model")
    assert plan.cost <= 1.01 * twenty[1].cost
    assert model.spare.value == pytest.approx(4 - len(plan.open_depots))


def row(relation):
    return lambda m: m.add_component("mine", pyo.Constraint(expr=relation(m)))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (row(lambda m: m.x["c1", "c2", m.K.first()] == 1), "the row mine"),
        (row(lambda m: m.x["d1", "c2", m.K.first()] == 1), "the row mine"),
        (row(lambda m: m.co2 >= 5), "the row mine"),
        (row(lambda m: m.litres <= 500), "the row mine"),
        (row(lambda m: m.y["d1"] * m.y["d2"] == 0), "the row mine"),
        (row(lambda m: m.y["d1"] <= 1e9 * m.y["d2"]), "the row mine"),
        (lambda m: m.x["c1", "c2", m.K.first()].fix(1), "the bounds of x"),
        (lambda m: m.add_component("mine", pyo.Var()), "the component mine"),
        (lambda m: m.eq08_one_depot.deactivate(), "a change to the row eq08"),
        (lambda m: m.eq08_one_depot["c1"].set_value(m.y["d1"] == 0), "a change to the row eq08"),
        (lambda m: m.del_component("eq08_one_depot"), "a change to the row"),
        (lambda m: m.eq01_cost.set_value(m.co2), "an objective other"),
    ],
)
def test_what_branch_and_price_cannot_take_is_named(change, named):
    change(model := lclrp.build_model(lclrp.generate(4, 2)))
    with pytest.raises(lclrp.InputError, match=f"cannot take {named}"):
        lclrp.solve_model(model, method="branch-price")


def test_a_sum_of_first_legs_counts_routes_in_a_clone_too():
    model = lclrp.build_model(lclrp.generate(4, 2)).clone()
    legs = sum(model.x["d2", i, k] for i in model.I for k in model.K)
    model.few = pyo.Constraint(expr=2 * legs + model.co2 <= 700)
    arrays, misfit = with_side_constraints(model)
    (rule,) = arrays.side_constraints
    assert (misfit, rule.routes[:, 0].tolist(), rule.co2, arrays.max_co2) == (None, [0, 2], 1, 700)


def test_a_row_that_could_have_no_effect_is_refused():
    model, other = (lclrp.build_model(lclrp.generate(3, 2)) for _ in range(2))
    model.rule = model.y["d1"] + model.y["d2"] <= 1
    with pytest.raises(lclrp.InputError, match="rule is no row"):
        lclrp.solve_model(model)
    other.rule = pyo.Constraint(expr=model.y["d1"] == 0)
    with pytest.raises(lclrp.InputError, match=r"rule has another model's y\[d1\]"):
        lclrp.solve_model(other)
