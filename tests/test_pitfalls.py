"""Inputs that have broken other routing solvers, for every method."""

import math
import warnings

import numpy as np
import pytest

import lclrp
from helpers import branch_price, three_index
from oracle import optimum

VAN = {"capacity": 10, "distance_cost": 1}


def quietly(**arrays):
    """Some of these inputs are warned of, which tests/instances/test_doubts.py checks."""
    with warnings.catch_warnings(action="ignore", category=lclrp.InputWarning):
        return lclrp.from_arrays(**arrays)


def build(customers, delivery, depots=((0, 0),), fleet=(VAN,), **more):
    return quietly(
        customers=customers, depots=depots, delivery=delivery, vehicle_types=fleet, **more
    )


def by_matrix(matrix, delivery, fleet=(VAN,)):
    return quietly(matrix=matrix, delivery=delivery, vehicle_types=fleet)


NO = math.nan
SOLVABLE = {
    "fractions fit": (
        build([(3, 4), (3, 4)], [0.1, 0.2], fleet=[{"capacity": 0.3, "distance_cost": 1}]),
        10,
    ),
    "a hair too much does not": (
        build([(3, 4), (3, 4)], [0.1, 0.20000001], fleet=[{"capacity": 0.3, "distance_cost": 1}]),
        20,
    ),
    "one customer": (build([(3, 4)], [1]), 10),
    "one on the depot": (build([(0, 0), (0, 2)], [9, 9]), 4),
    "no goods, far away": (build([(1, 0), (100, 0), (101, 0), (102, 0)], [5, 0, 0, 0]), 204),
    "goods that cancel out": (build([(1, 0), (50, 0), (51, 0)], [1, 3, 0], pickup=[0, 0, 3]), 102),
    "asymmetric, no triangle, odd diagonal": (
        by_matrix([[7, 1, 50], [50, 7, 1], [1, 50, 7]], [1, 1]),
        3,
    ),
    "missing roads": (by_matrix([[0, 900, NO], [NO, 0, 2], [1, NO, 0]], [1, 1]), 903),
    "huge stand-ins for missing roads": (
        by_matrix(
            np.where(np.eye(5, k=1) + np.eye(5, k=-4), 2, np.where(np.eye(5, k=-1), 1.9, 1e9)),
            [1] * 4,
        ),
        10,
    ),
    "larger and cheaper": (
        build([(3, 4)], [1], fleet=[VAN | {"fixed_cost": 9}, VAN | {"capacity": 20}]),
        10,
    ),
    "depots exactly full": (
        build(
            [(1, 0), (2, 0), (9, 0)], [0.1, 0.2, 0.4], [(0, 0), (10, 0)], depot_capacity=[0.4, 0.3]
        ),
        36,
    ),
    "nothing costs anything": (build([(1, 0), (2, 0)], [6, 6], fleet=[{"capacity": 10}]), 0),
}


@pytest.mark.parametrize("name", SOLVABLE)
def test_solved_by_every_method(name):
    instance, cost = SOLVABLE[name]
    assert optimum(instance)[0] == pytest.approx(cost)
    plans = [lclrp.solve(instance), lclrp.solve(instance, preset="paper", smallest_fit=False)]
    for plan in plans:
        assert plan.cost == pytest.approx(cost)
        assert lclrp.verify(instance, plan, mip=True).valid
    for proof in (three_index(instance), branch_price(instance)):
        assert (proof.cost, proof.bound) == pytest.approx((cost, cost), rel=1e-6)


@pytest.mark.parametrize("method", ["ehh", "mip", "branch-price"])
def test_no_customers_cost_only_the_depots_that_must_open(method, network):
    depots = [network.depots[0], network.depots[1].replace(status="open")]
    plan = lclrp.solve(network.replace(customers=[], depots=depots), method=method)
    assert (plan.routes, plan.cost, plan.status) == ((), 90, "optimal")


@pytest.mark.parametrize(("depot_cost", "rate"), [(1e9, 1e-3), (1e9, 1e9), (1e-3, 1e-6)])
def test_the_scale_of_costs_does_not_change_the_routes(depot_cost, rate):
    points = np.random.default_rng(1).integers(0, 50, (6, 2))

    def scaled(depot_cost, rate):
        return build(points, [4] * 6, fleet=[VAN | {"distance_cost": rate}], depot_cost=depot_cost)

    length, instance = optimum(scaled(0, 1))[0], scaled(depot_cost, rate)
    assert lclrp.solve(instance).distance == pytest.approx(length)
    for proof in (three_index(instance), branch_price(instance)):
        assert (proof.cost - depot_cost) / rate == pytest.approx(length, rel=1e-5)


@pytest.mark.parametrize("method", ["ehh", "mip", "branch-price"])
@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (build([(1, 0), (2, 0)], [1, 11]), "customer 'c2' has a delivery of 11"),
        (build([(1, 0)], [1], pickup=5, depot_capacity=4), "customer 'c1' has a pickup of 5"),
        (build([(1, 0), (2, 0)], [4, 4], depot_capacity=7), "1 short"),
        (build([(1, 0), (2, 0)], [7, 7], fleet=[VAN | {"available": 1}]), "4 short"),
        (build([(1, 0)] * 3, [6] * 3, fleet=[VAN | {"available": 2}]), "at most 2 of them"),
        (build([(30, 0)], [1], fleet=[VAN | {"max_distance": 59}]), "customer 'c1'"),
        (by_matrix([[0, NO], [1, 0]], [1]), "no roads lead"),
    ],
)
def test_plain_infeasibility_is_named(instance, reason, method):
    with pytest.raises(lclrp.InfeasibleError, match=reason):
        lclrp.solve(instance, method=method)


def test_hidden_infeasibility_is_proved_only_by_the_exact_methods():
    instance = build([(1, 0), (2, 0), (3, 0), (4, 0)], [8, 5, 4, 3], fleet=[VAN | {"available": 2}])
    with pytest.raises(lclrp.NoPlanFoundError):
        lclrp.solve(instance)
    for method in ("mip", "branch-price"):
        with pytest.raises(lclrp.InfeasibleError, match="proved"):
            lclrp.solve(instance, method=method)
