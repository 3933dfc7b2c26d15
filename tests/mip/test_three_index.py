import random
import subprocess
import sys

import highspy
import pyomo.environ as pyo
import pytest

import lclrp
from helpers import cli, three_index
from lclrp_mip.three_index.audit import audit
from oracle import optimum
from tiny import plan_of, random_instance, random_plan


def test_every_equation_has_a_component(network):
    names = {part.local_name[:4] for part in lclrp.build_model(network).component_objects()}
    assert names >= {f"eq{number:02}" for number in range(1, 18)}


@pytest.mark.parametrize("per_vehicle", [False, True])
def test_highs_accepts_the_warm_start(per_vehicle):
    instance = lclrp.generate(3, 2)
    poor = lclrp.solve(instance, preset="paper", iterations=0)
    assert three_index(instance, poor, per_vehicle).notes == {"warm_start_accepted": True}
    assert three_index(instance, None, per_vehicle).notes == {}


def test_a_solve_is_warm_started_and_proved(network):
    plan = lclrp.solve(network, method="mip")
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(161.58))
    assert plan.run.settings["warm_start_accepted"]


def damaged(plan, instance, draw):
    """Random plans break the limits; these also break the rules of visiting."""
    routes = [[r.depot, r.vehicle_type, *r.customers] for r in plan.routes]
    route, customer = draw.choice(routes), draw.choice(instance.customers).id
    match draw.randrange(6):
        case 0:
            route.pop()
        case 1:
            route.append(customer)
        case 2:
            routes.append([draw.choice(instance.depots).id, route[1], customer])
        case 3:
            routes.append(route[:2])
        case 4:
            route[draw.randrange(len(route))] = "stranger"
    return plan_of(*map(" ".join, routes))


def test_the_model_and_the_verifier_agree_on_valid_and_damaged_plans():
    seen, valid = set(), 0
    for seed in range(40):
        instance, draw = random_instance(seed), random.Random(seed)
        model = lclrp.build_model(instance, per_vehicle=seed % 4 == 0)
        plans = [random_plan(instance, draw) for _ in range(8)]
        for plan in plans + [damaged(plan, instance, draw) for plan in plans]:
            verdict, (faults, cost) = lclrp.verify(instance, plan), audit(model, plan)
            assert verdict.valid == (not faults), (seed, plan.routes)
            if verdict.valid:
                valid += 1
                assert cost == pytest.approx(verdict.cost)
                assert audit(model, plan.replace(cost=cost + 1))[0][0].constraint == "1"
            rules = {violation.constraint for violation in verdict.violations}
            if len(rules) == 1 and not model.network.per_vehicle:
                found = {fault.constraint.replace("depot_status", "11") for fault in faults}
                assert rules <= found, (seed, plan.routes)
            seen |= {fault.constraint for fault in faults}
    assert valid > 50
    assert seen >= {
        "3",
        "4",
        "5",
        "6",
        "8",
        "9",
        "12",
        "13",
        "17",
        "depot_status",
        "max_distance",
        "road",
    }


@pytest.mark.parametrize(
    ("variable", "index", "value", "family"),
    [
        ("y", "west", 0, "eq10_served_from_open"),
        ("y", "west", 0, "eq11_leave_open_depot"),
        ("to_deliver", ("west", "a", "van"), 9, "eq14_first_load"),
        ("picked_up", ("b", "west", "van"), 7, "eq15_last_load"),
        ("to_deliver", ("a", "b", "van"), 1, "eq16_delivery_flow"),
        ("picked_up", ("a", "b", "van"), 2, "eq16_pickup_flow"),
        ("to_visit", ("west", "a"), 0, "eq07_no_subtour"),
    ],
)
def test_rows_that_no_list_of_routes_can_break(network, variable, index, value, family):
    idle = network.customers[0].replace(id="idle", delivery=0, pickup=0)
    model = lclrp.build_model(network.replace(customers=[*network.customers, idle]))
    model.component(variable)[index].fix(value)
    faults, _ = audit(
        model, plan_of("west van a idle b" if variable == "to_visit" else "west van a b")
    )
    assert any(fault.subject.startswith(family) for fault in faults)


def test_a_users_constraint_and_fixed_arc_are_kept(network):
    model = lclrp.build_model(network)
    model.east_too = pyo.Constraint(expr=model.y["east"] == 1)
    model.x["west", "a", "van"].fix(1)
    plan = lclrp.solve_model(model)
    assert (plan.routes, plan.status) == (plan_of("west van a", "east van b").routes, "optimal")
    model.clean = pyo.Constraint(expr=model.co2 <= 1)
    with pytest.raises(lclrp.InfeasibleError):
        lclrp.solve_model(model)


def test_another_objective_proves_nothing_about_cost(network):
    model = lclrp.build_model(network)
    model.eq01_cost.deactivate()
    model.dirtiest = pyo.Objective(expr=model.co2, sense=pyo.maximize)
    plan = lclrp.solve_model(model)
    assert (plan.status, plan.lower_bound, len(plan.routes)) == ("feasible", None, 2)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_model_has_the_same_optimum(here, network, suffix):
    alike = [c.replace(id=name) for c, name in zip(network.customers, ("é 1", "è 1"), strict=True)]
    lclrp.write(network.replace(customers=alike), "a.json")
    cli(f"export a.json --out a.{suffix}")
    highs = highspy.Highs()
    highs.readModel(f"a.{suffix}")
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum(network)[0])


def test_a_model_too_large_is_refused_with_an_alternative():
    with pytest.raises(lclrp.InputError, match="branch-price"):
        lclrp.solve(lclrp.generate(2000, 10), method="mip")


def test_a_solvers_process_imports_only_what_it_needs():
    script = """
import sys, lclrp
from lclrp_instances.arrays import to_arrays
from lclrp_mip.three_index.solve import solve_instance
assert "pyomo" not in sys.modules
solve_instance(print, to_arrays(lclrp.generate(2, 1)), None, False, False)
assert not {"scipy.stats", "scipy.integrate", "scipy.spatial"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert not done.returncode and "Found" in done.stdout, done.stderr
