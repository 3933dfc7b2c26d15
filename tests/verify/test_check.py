import pytest

import lclrp
from tiny import plan_of


def broken(instance, plan):
    return [(v.constraint, v.subject, v.amount) for v in lclrp.verify(instance, plan).violations]


def test_figures_worked_by_hand(network):
    verdict = lclrp.verify(network, plan_of("west van a b"))
    assert [leg.load for leg in verdict.routes[0].legs] == [8, 3, 8]
    litres = 5 * 1.8 + 4 * 1.3 + 3 * 1.8
    co2 = 3 * litres + 5
    assert (verdict.valid, verdict.distance, verdict.open_depots) == (True, 12, ("west",))
    assert (verdict.litres, verdict.co2) == pytest.approx((litres, co2))
    assert verdict.cost == pytest.approx(100 + 10 + 6 + 2 * litres + 0.1 * co2)


def test_the_reverse_route_overloads_the_middle_leg(network):
    assert broken(network, plan_of("west van b a")) == [("17", "route 1", 3)]


def test_every_violation_is_listed(network):
    assert broken(network, plan_of("east van a", "east van a", "west van x")) == [
        ("3", "route 3", 1),
        ("3", "customer 'a'", 1),
        ("3", "customer 'b'", 1),
        ("13", "depot 'east'", 5),
    ]


def test_limits_beyond_the_paper(network):
    limited = network.replace(
        vehicle_types=[network.vehicle_types[0].replace(available=1, max_distance=9)],
        depots=[network.depots[0].replace(status="closed")],
    )
    assert broken(limited, plan_of("west van a", "west van b")) == [
        ("max_distance", "route 1", 1),
        ("11", "depot 'west'", 2),
        ("4", "vehicle type 'van'", 1),
    ]


def test_a_depot_that_must_open_is_paid_for_while_idle(network):
    forced = network.replace(depots=[network.depots[0], network.depots[1].replace(status="open")])
    plan = plan_of("west van a b")
    assert lclrp.verify(forced, plan).cost == pytest.approx(lclrp.verify(network, plan).cost + 90)


@pytest.mark.parametrize(
    ("claims", "subject"),
    [
        ({"cost": 161.5}, "cost"),
        ({"co2": 1}, "co2"),
        ({"status": "optimal"}, "status"),
        ({"lower_bound": 200}, "lower_bound"),
        ({"lower_bound": 100, "gap": 0.01}, "gap"),
        ({"open_depots": ["west", "east"]}, "depot 'east'"),
    ],
)
def test_a_false_claim_is_a_violation(network, claims, subject):
    assert broken(network, plan_of("west van a b", cost=161.58)) == []
    assert [found[1] for found in broken(network, plan_of("west van a b", **claims))] == [subject]


def test_one_degree_along_the_equator():
    instance = lclrp.Instance(
        customers=[{"id": "a", "lat": 0, "lon": 1, "delivery": 1}],
        depots=[{"id": "d", "lat": 0, "lon": 0}],
        vehicle_types=[{"id": "v", "capacity": 1}],
        distance={"metric": "haversine", "detour": 1.5},
    )
    assert lclrp.verify(instance, plan_of("d v a")).distance == pytest.approx(3 * 111.195, abs=0.01)
