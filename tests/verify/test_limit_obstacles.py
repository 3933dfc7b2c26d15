"""Plain reasons why the limits leave no plan. Each must be a true proof."""

import itertools

import pytest

import lclrp
from lclrp_verify.obstacles import obstacles
from limited import changed, limited_instance
from tiny import plan_of


@pytest.fixture
def west(network):
    """One depot, from which a is 5 away, and b 3."""
    return changed(network, distance={"speed": 1}, east={"status": "closed"})


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"a": {"latest": 6}, "west": {"earliest": 2}}, "reach customer 'a' before 7, but its"),
        ({"a": {"earliest": 8, "service_time": 1}, "west": {"latest": 12}}, "at least 2 after"),
        ({"a": {"service_time": 1}, "van": {"max_duration": 10}}, "'a' takes at least 11"),
        ({"a": {"pickup_volume": 3}, "van": {"volume": 2}}, "'a' has a pickup_volume of 3"),
        ({"a": {"vehicle_types": []}}, "no available vehicle may call at customer 'a'"),
        ({"west": {"vehicle_types": []}}, "may be based at no depot"),
        ({"west": {"available": 0}}, "no depot may start a route"),
        ({"west": {"available": 1}, "van": {"capacity": 7}}, "routes that the depots may start"),
        (
            {"a": {"delivery_volume": 2}, "b": {"delivery_volume": 2}}
            | {"van": {"volume": 3, "available": 1}},
            "total delivery_volume is 4",
        ),
    ],
)
def test_each_reason(west, changes, reason):
    assert reason in obstacles(changed(west, **changes))[0]


def test_an_exact_fit_is_no_obstacle(west):
    exact = changed(west, a={"latest": 5}, west={"latest": 10}, van={"max_duration": 10})
    assert obstacles(exact) == []


def test_only_the_allowed_vehicles_count(west):
    bike = {"id": "bike", "capacity": 5}
    instance = west.replace(vehicle_types=[*west.vehicle_types, bike])
    (reason,) = obstacles(changed(instance, a={"vehicle_types": ["bike"]}))
    assert "'a' has a delivery of 6" in reason and "'bike' (capacity 5)" in reason


def test_a_detour_may_be_quicker(west):
    durations = [[0, 1, 50, 50], [1, 0, 1, 50], [50, 1, 0, 50], [50] * 4]
    distance = {"metric": "matrix", "ids": ["a", "b", "west", "east"], "values": [[1] * 4] * 4}
    instance = changed(west.replace(distance=distance | {"durations": durations}), a={"latest": 2})
    assert obstacles(instance) == []
    assert "before 3" in obstacles(changed(instance, b={"service_time": 1}))[0]


def plans(instance):
    names = [customer.id for customer in instance.customers]
    means = [f"{d.id} {v.id}" for d in instance.depots for v in instance.vehicle_types]
    for order in itertools.permutations(names):
        for cuts in itertools.product(" |", repeat=len(names) - 1):
            routes = "".join(n + cut for n, cut in zip(order, [*cuts, ""], strict=True)).split("|")
            for chosen in itertools.product(means, repeat=len(routes)):
                yield plan_of(*map(" ".join, zip(chosen, routes, strict=True)))


def test_no_feasible_instance_has_an_obstacle():
    proved = 0
    for seed in range(250):
        instance = limited_instance(seed, 2 + (seed % 8 == 0))
        latest = instance.customers[0].latest
        tighter = changed(instance, c0={"earliest": 0, "latest": latest and latest / 3})
        for case in (instance, tighter):
            if obstacles(case):
                assert not any(lclrp.verify(case, plan) for plan in plans(case)), seed
                proved += 1
    assert proved > 30
