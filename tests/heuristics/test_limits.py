"""Time, volume and site rules in the search, at sizes that enumeration cannot reach."""

import pytest

import lclrp
from lclrp._study.cases import known_cases


@pytest.mark.parametrize(
    ("customers", "preset"), [(60, "default"), (60, "paper"), (1300, "default")]
)
def test_the_searchs_cost_is_the_verifiers(customers, preset):
    instance = lclrp.generate(customers, 6, limits=True)
    plan = lclrp.solve(instance, preset=preset, iterations=20_000, threads=2)
    assert plan.run.trace[-1].cost == pytest.approx(plan.cost)


def test_regions_share_out_the_routes_of_a_depot():
    instance = lclrp.generate(1300, 4)
    free = lclrp.solve(instance, iterations=3000, threads=2)
    most = len(free.routes) // 4 + 2
    assert len(free.open_depots) < 4
    instance = instance.replace(depots=[d.replace(available=most) for d in instance.depots])
    plan = lclrp.solve(instance, iterations=150_000, threads=3)
    assert max(sum(r.depot == d for r in plan.routes) for d in plan.open_depots) <= most
    assert plan.cost < 0.99 * plan.run.trace[0].cost


def test_a_rule_for_a_type_in_the_second_word_of_bits(network):
    van = network.vehicle_types[0]
    fleet = [van.replace(id=f"v{k}", fixed_cost=10 + k) for k in range(100)]
    a, b = network.customers
    customers = [a.replace(vehicle_types=["v51", "v97"]), b.replace(vehicle_types=["v52", "v97"])]
    plan = lclrp.solve(network.replace(customers=customers, vehicle_types=fleet), threads=1)
    assert [route.vehicle_type for route in plan.routes] == ["v97"]


def test_a_tight_solomon_instance_is_solved(data):
    instance = known_cases()["solomon", "R101"].load(data)
    assert lclrp.solve(instance, iterations=200_000, threads=2).cost < 1.002 * 1642.88
