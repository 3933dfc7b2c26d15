import itertools

import pytest

import lclrp
from fronted import four_ways
from helpers import cli


def test_shared_plans_leave_no_false_trade_off():
    prices = [0, 0.05, 0.5, 2, 20]
    scenarios = lclrp.sweep(lclrp.example(), carbon_price=prices, iterations=400, workers=1)
    for cheap, dear in itertools.pairwise(scenarios):
        assert dear.plan.co2 <= cheap.plan.co2
        assert dear.operating_cost >= cheap.operating_cost
    assert scenarios[-1].plan.co2 < scenarios[0].plan.co2
    assert all(s.on_frontier and lclrp.verify(s.instance, s.plan).valid for s in scenarios)


def test_a_dominated_plan_is_off_the_frontier(network):
    van = network.vehicle_types[0]
    guzzler = van.replace(id="guzzler", fixed_cost=9, fuel_empty=3, fuel_full=4)
    instance = network.replace(vehicle_types=[van, guzzler])
    free, usual = lclrp.sweep(instance, fuel_price=[0, 2], carbon_price=[0], workers=1)
    assert (free.plan.routes[0].vehicle_type, free.on_frontier, usual.on_frontier) == (
        "guzzler",
        False,
        True,
    )
    assert usual.operating_cost == pytest.approx(161.58 - 0.1 * 63.8)


def test_the_tables_say_the_trade_off_the_chosen_row_and_what_changes(here):
    lclrp.write(four_ways(), "a.json")
    said = cli("sweep a.json --carbon-price 0,1,9 --iterations 400 --workers 1").stdout
    for words in (
        "CO2 falls by 8.00 t a year (80.0%), and the cost rises by £13,400 a year (111.7%): £1,675",
        "2 Chosen: new +1, old -1 16,000 5.00 800",
        "3 open east; close west 25,400 2.00 3,133",
    ):
        assert words in " ".join(said.split())


def test_a_scenario_without_a_plan_says_why(here, network):
    lclrp.write(network, "a.json")
    output = cli(
        "sweep a.json --demand 1,3 --workers 1 --out s.csv --report s.html --plans p"
    ).stdout
    assert "no feasible plan exists" in output
    assert "Which depots open" in (here / "s.html").read_text()
    cli("verify p/instance-1.json p/plan-1.json")


def test_a_price_that_a_type_overrides_is_not_swept_in_silence(network):
    van = network.vehicle_types[0]
    hvo = van.replace(id="hvo", fuel_price=3)
    with pytest.raises(lclrp.InputError, match="fuel_price: changes nothing"):
        lclrp.sweep(network.replace(vehicle_types=[hvo]), fuel_price=[1, 9])
    with pytest.warns(lclrp.InputWarning, match="is not swept for .*'hvo'"):
        scenarios = lclrp.sweep(
            network.replace(vehicle_types=[van, hvo]), fuel_price=[1, 9], iterations=200, workers=1
        )
    assert [s.plan.routes[0].vehicle_type for s in scenarios] == [van.id, "hvo"]


def test_a_demand_that_overflows_is_refused(network):
    with pytest.raises(lclrp.InputError, match=r"demand: 1e\+300 times an order"):
        lclrp.sweep(network, demand=[1e300])
