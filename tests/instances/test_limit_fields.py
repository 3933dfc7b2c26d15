"""The fields for limits: their checks, and the solvers' view of them."""

import random
from math import inf

import pytest

import lclrp
from lclrp_instances.arrays import to_arrays
from limited import changed, limited_instance
from tiny import random_plan

MATRIX = {"metric": "matrix", "ids": ["a", "b", "west", "east"], "values": [[1] * 4] * 4}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"b": {"earliest": 5, "latest": 4}}, r"customers\[1\] \(id 'b'\): the window ends before"),
        ({"east": {"earliest": 5, "latest": 4}}, r"depots\[1\] \(id 'east'\): the window ends"),
        ({"b": {"latest": 0}}, "'speed' or 'durations' is needed, since customer 'b' has 'latest'"),
        ({"van": {"time_cost": 1}}, "vehicle type 'van' has 'time_cost'"),
        ({"a": {"vehicle_types": ["bus"]}}, r"\(id 'a'\).vehicle_types: there is no vehicle type"),
        ({"van": {"energy": "electricity"}}, r"(?s)electricity_price: is needed.*co2_per_kwh"),
        ({"distance": MATRIX | {"speed": 1, "durations": MATRIX["values"]}}, "not both"),
        ({"distance": {"durations": [[0]]}}, "belongs to metric 'matrix'"),
        ({"distance": MATRIX | {"durations": [[1] * 4] * 3}}, "3 rows for 4 ids"),
        ({"distance": MATRIX | {"durations": [[None, 1, 1, 1]] * 4}}, "from 'b' to 'a'"),
    ],
)
def test_bad_limits_are_placed(network, changes, message):
    with pytest.raises(lclrp.InputError, match=message):
        changed(network, **changes)


def test_the_flags_say_what_can_matter(network):
    waiting = changed(network, distance={"speed": 2}, a={"earliest": 5, "delivery_volume": 1})
    plain = to_arrays(waiting)
    assert not (plain.timed or plain.has_volume or plain.has_site_rules)
    limits = {"van": {"volume": 3}, "west": {"latest": 9}, "b": {"vehicle_types": []}}
    arrays = to_arrays(changed(waiting, **limits))
    assert arrays.timed and arrays.has_volume and arrays.has_site_rules
    assert arrays.latest.tolist() == [inf, inf, 9, inf]
    assert arrays.permitted[:, 0].tolist() == [True, False, True, True]
    assert arrays.travel_times[0].tolist()[:3] == [0, 2, 2.5]


def test_the_solvers_coefficients_give_the_verifiers_cost():
    for seed in range(100):
        instance = limited_instance(seed)
        plan, arrays = random_plan(instance, random.Random(seed)), to_arrays(instance)
        verdict = lclrp.verify(instance, plan)
        cost = arrays.depot_cost[[d.id in verdict.open_depots for d in instance.depots]].sum()
        for (g, k, *_), route in zip(arrays.tours(plan.routes), verdict.routes, strict=True):
            cost += arrays.vehicle_cost[k] + arrays.per_distance[k] * route.distance
            cost += arrays.per_load_distance[k] * sum(leg.distance * leg.load for leg in route.legs)
            cost += arrays.per_duration[k] * (route.duration or 0)
            cost += arrays.handling_cost[g] * (route.delivery + route.pickup)
        assert cost == pytest.approx(verdict.cost)


def test_driving_is_not_free_if_time_is_paid(recwarn):
    fleet = [{"capacity": 1, "time_cost": 1}]
    lclrp.from_arrays(customers=[(1, 1)], depots=[(0, 0)], delivery=1, vehicle_types=fleet, speed=1)
    assert not recwarn
