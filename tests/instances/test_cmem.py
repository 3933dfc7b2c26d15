"""A vehicle type from CMEM's parameters, driven by the verifier."""

import pytest

import lclrp
from tiny import plan_of


@pytest.mark.parametrize(
    ("speed", "empty", "full"), [(30, 18.53, 21.60), (55, 15.29, 18.36), (90, 18.23, 21.30)]
)
@pytest.mark.parametrize(
    ("units", "km", "hour", "kg"),
    [
        ({}, 1, 1, 1),
        ({"distance_unit": "m", "time_unit": "s", "goods_unit": "t"}, 1000, 3600, 1e-3),
        ({"distance_unit": "mi", "time_unit": "min"}, 1 / 1.609344, 60, 1),
    ],
)
def test_the_lorry_burns_the_published_litres(speed, empty, full, units, km, hour, kg):
    instance = lclrp.from_arrays(
        customers=[(100 * km, 0)],
        depots=[(0, 0)],
        delivery=3650 * kg,
        vehicle_types=[lclrp.VehicleType.from_cmem(**units)],
        speed=speed * km / hour,
        objective={"fuel_price": 1},
    )
    verdict = lclrp.verify(instance, plan_of("d1 lorry c1"))
    assert verdict.valid
    assert [round(leg.litres, 2) for leg in verdict.routes[0].legs] == [full, empty]


def test_parameters_and_other_fields_pass_through():
    usual = lclrp.VehicleType.from_cmem()
    van = lclrp.VehicleType.from_cmem("van", curb_weight=3175, payload=900, fixed_cost=80)
    assert (van.id, van.capacity, van.fixed_cost) == ("van", 900, 80)
    assert (van.fuel_empty, van.drag_fuel) == pytest.approx((usual.fuel_empty / 2, usual.drag_fuel))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"capacity": 5000}, "capacity: follows from .* give 'payload'"),
        ({"energy": "electricity"}, "energy: follows from"),
        ({"engine_efficiency": 90}, "engine_efficiency: should be at most 1"),
        ({"distance_unit": "miles"}, "distance_unit: should be 'km', 'mi'"),
        ({"kerb_weight": 1}, "kerb_weight: unknown field"),
    ],
)
def test_bad_parameters_are_named(arguments, cause):
    with pytest.raises(lclrp.InputError, match=cause):
        lclrp.VehicleType.from_cmem(**arguments)
