"""Each customer's share, by hand, and what dropping it saves, against the whole verifier."""

import random
from math import fsum

import pytest

import lclrp
from designed import ROWS, alone, two_days
from driven import driven_instance
from lclrp_instances.arrays import plan_with
from limited import limited_instance
from shuttled import all_by_carrier, drawn_plan, shuttle_day, shuttle_plan
from tiny import plan_of, random_instance, random_plan

pytestmark = [pytest.mark.quick, pytest.mark.filterwarnings("ignore::lclrp.InputWarning")]


def assert_adds_up(shares, whole, *names):
    for name in names:
        assert fsum(getattr(s, name) for s in shares) == pytest.approx(getattr(whole, name))


def test_shares_go_by_mass_times_distance_and_by_mass_handled():
    """Monday's round of 40 is shared 60 to 40. Tuesday's, of 20, is all for a."""
    days = two_days()
    design = alone(days, *ROWS["move"])
    a, b = lclrp.cost_to_serve(days, design)
    assert (b.customer, b.depots, b.visits, b.goods) == ("b", ("new",), 0.25, 0.5)
    driving, by_goods, rent, standing = 16 / 4, 6 * 0.5, 50 * 0.5 / 6.5, 20 * 0.4 / 4
    assert b.running_cost == pytest.approx(driving + by_goods + rent + standing)
    assert b.cash - b.running_cost == pytest.approx(10 * 0.5 / 6.5)
    assert (b.saving, b.co2_saving) == pytest.approx((20 / 4 + by_goods, 20 / 4 + 1))
    # Monday's van still passes a, and Tuesday's stays at home.
    assert a.saving == pytest.approx(20 * 3 / 4 + 6 * 6)
    assert lclrp.cost_to_serve(days, design, per="year")[1].co2 == pytest.approx(100 * b.co2)


@pytest.mark.parametrize("weights", [(1, 3, 2), (0, 1, 1), (0, 0, 1)])
@pytest.mark.parametrize("goods", [0, 2])
def test_idle_depots_empty_days_and_empty_orders_are_paid_for(weights, goods):
    monday, _ = two_days(objective={"fuel_price": 1, "horizon_days": 9, "carbon_price": 2})
    a, b = (customer.replace(delivery=goods) for customer in monday.customers)
    orders = [a, b], [a.replace(delivery=0)], []
    days = [
        monday.replace(name=f"day {n}", customers=customers, weight=weight)
        for n, (customers, weight) in enumerate(zip(orders, weights, strict=True))
    ]
    design = alone(days, "old new", ["new van a", "new van b"], ["new van a"], [])
    assert_adds_up(lclrp.cost_to_serve(days, design), design, "cost", "cash", "running_cost", "co2")


def test_a_vehicles_costs_go_to_its_trips_by_their_time_and_a_carriers_to_its_customer():
    """Ann costs 70 and 7 hours at 10. Her trips take 2.5 and 3 hours, without the break."""
    day = shuttle_day()
    a, b, *others = day.customers
    day = day.replace(customers=[a, b.replace(service_time=1), *others])
    day = day.replace(vehicle_types=[day.vehicle_types[0].replace(standing_cost=12)])
    design = alone([day], "yard", shuttle_plan())
    shares = {share.customer: share for share in lclrp.cost_to_serve(day, design)}
    rent, driving = 30 / 3, 100
    assert shares["a"].cash == pytest.approx(rent + driving + (140 + 12) * 2.5 / 5.5)
    assert shares["b"].cash == pytest.approx(rent + driving + (140 + 12) * 3 / 5.5)
    # Either way she still goes out, for one trip with no break. Bo would stay at home.
    assert [shares[name].saving for name in "abc"] == pytest.approx([140, 145, 70 + 15 + 50])
    far = shares["far"]
    assert (far.depots, far.cash, far.co2, far.saving, far.co2_saving) == ((), 90, 7, 90, 7)
    assert_adds_up(shares.values(), design, "cost", "cash", "running_cost", "co2")


def test_an_idle_depot_is_shared_though_all_goes_by_carrier():
    day, plan = all_by_carrier()
    shares = lclrp.cost_to_serve(day, alone([day], "yard", plan))
    assert [(share.cash, share.saving) for share in shares] == [(5 + 30 / 4, 5)] * 4


@pytest.mark.parametrize(
    ("make", "drawn"),
    [
        (random_instance, random_plan),
        (limited_instance, random_plan),
        (driven_instance, drawn_plan),
    ],
)
def test_savings_equal_those_of_verifying_each_shorter_plan(make, drawn):
    compared = 0
    for seed in range(40):
        day, draw = make(seed), random.Random(seed)
        plans = (drawn(day, draw) for _ in range(10))
        if (plan := next((p for p in plans if lclrp.verify(day, p)), None)) is None:
            continue
        whole, shares = lclrp.verify(day, plan), lclrp.cost_to_serve(day, plan)
        assert_adds_up(shares, whole, "cost", "cash", "co2")
        for share in shares:
            fewer = day.replace(customers=[c for c in day.customers if c.id != share.customer])
            routes = [
                route.replace(customers=stops)
                for route in plan.routes
                if (stops := [name for name in route.customers if name != share.customer])
            ]
            idle = set(whole.open_depots) - {route.depot for route in routes}
            if rest := lclrp.verify(fewer, plan_with(fewer, routes, idle_depots=[*idle])):
                saved = whole.cash - rest.cash, whole.co2 - rest.co2
                assert (share.saving, share.co2_saving) == pytest.approx(saved, abs=1e-6)
                compared += 1
    assert compared > 20


@pytest.mark.parametrize(("direct", "saving"), [(None, 2), (9, 2), (1, 3)])
def test_the_van_drives_past_if_the_direct_road_is_missing_or_too_slow(direct, saving):
    """Each leg of the round takes an hour, and the stop at a takes two."""
    values = [[0, 1, direct], [1, 0, 1], [1, 1, 0]]
    day = lclrp.Instance(
        customers=[
            {"id": "a", "delivery": 1, "service_time": 2},
            {"id": "b", "delivery": 1, "latest": 5},
        ],
        depots=[{"id": "d"}],
        vehicle_types=[{"id": "van", "capacity": 2, "time_cost": 1}],
        distance={"metric": "matrix", "ids": ["d", "a", "b"], "values": values, "speed": 1},
    )
    shares = {share.customer: share for share in lclrp.cost_to_serve(day, plan_of("d van a b"))}
    assert shares["a"].saving == saving


def test_the_loads_of_a_split_order_are_one_customer(network):
    a, _ = network.customers
    day = network.replace(customers=[a.replace(id=f"a ({n}/2)", delivery=5) for n in (1, 2)])
    routes = [{"depot": "west", "vehicle_type": "van", "customers": [c.id]} for c in day.customers]
    (share,) = lclrp.cost_to_serve(day, lclrp.Plan(routes=routes))
    assert (share.customer, share.visits) == ("a", 2)
    assert share.saving == pytest.approx(share.cash - 100)


def test_a_year_needs_its_working_days(network):
    with pytest.raises(lclrp.InputError, match="give the setting days_per_year"):
        lclrp.cost_to_serve(network, plan_of("west van a b"), per="year")
