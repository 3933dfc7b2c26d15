"""The extensive form against enumeration. It needs no compiled code."""

import math
import os
import signal
import threading
from functools import partial

import highspy
import pytest

import lclrp
from carbon import capped
from design_oracle import (
    best_design_cost,
    costs_under,
    design_cost,
    design_figures,
    network_costs,
    route_costs,
)
from extreme import extreme_instance
from extreme_carbon import extreme_carbon_instance
from extreme_limits import extreme_limited_instance
from lclrp_instances.arrays import to_arrays
from lclrp_instances.fields import declared
from lclrp_instances.instance import TABLES, Objective, Rules
from lclrp_mip.extensive_form import ExtensiveForm, Outcome, is_small, program
from lclrp_mip.extensive_form.reach import FIELDS
from lclrp_mip.extensive_form.routes import listed_routes
from lclrp_runtime.clock import Clock
from lclrp_runtime.interrupt import catching_ctrl_c
from limited import changed, limited_instance
from oracle import efficient_pairs, optimum
from tiny import small_network
from tiny_designs import capped_design, tiny_design

pytestmark = pytest.mark.quick
SEEDS = range(int(os.environ.get("LCLRP_TEST_INSTANCES", 16)))


def solve(days, territories=False, depots=None):
    return ExtensiveForm(days, Clock()).solve(territories, depots)


def assert_best(outcome, best, days, territories, rel=1e-9):
    if best == math.inf:
        assert outcome.infeasible and outcome.tours is None
        return
    assert outcome.optimal
    assert outcome.bound <= best
    cost = design_cost(days, outcome.depots, outcome.tours, territories)
    assert cost == pytest.approx(best, rel=rel, abs=0)
    assert outcome.cost == pytest.approx(best, rel=rel, abs=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_best_design_and_one_network_equal_brute_force(seed):
    days, territories = tiny_design(seed, customers=3 + (seed % 4 == 1))
    costs, form = network_costs(days, territories), ExtensiveForm(days, Clock())
    assert is_small(days)
    assert_best(form.solve(territories), min(costs.values(), default=math.inf), days, territories)
    network = frozenset(g for g in range(len(days[0].depots)) if ~seed >> g & 1)
    outcome = form.solve(territories, network)
    assert_best(outcome, costs.get(network, math.inf), days, territories)
    assert outcome.infeasible or outcome.depots == network


@pytest.mark.parametrize("generator", [extreme_instance, extreme_limited_instance])
def test_numbers_of_any_size_give_the_optimum(generator):
    for seed in SEEDS:
        if len((base := generator(seed)).customers) <= 4:
            days, territories = tiny_design(seed, base=base)
            best = best_design_cost(days, territories)
            assert_best(solve(days, territories), best, days, territories, rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_each_set_of_stops_is_listed_in_its_cheapest_order(seed):
    day = limited_instance(seed, customers=6)
    day = day.replace(
        vehicle_types=[v.replace(standing_cost=1, available=None) for v in day.vehicle_types],
        depots=[depot.replace(capacity=None, available=None) for depot in day.depots],
    )
    least = {}
    for (g, k, stops), cost in sorted(route_costs(day).items(), key=lambda pair: -pair[1]):
        least[g, k, frozenset(stops)] = cost
    listed = listed_routes(to_arrays(day), Clock())
    costs = {(*tour[:2], frozenset(tour.stops)): own.cost for tour, own in listed.items()}
    assert costs == pytest.approx(least)


def assert_best_under_caps(days, territories, pairs, max_co2, network):
    form, costs = ExtensiveForm(days, Clock(), capped=True), costs_under(pairs, max_co2)
    for depots, best in (
        (None, min(costs.values(), default=math.inf)),
        (network, costs.get(network, math.inf)),
    ):
        outcome = form.solve(territories, depots, max_co2=max_co2)
        assert_best(outcome, best, days, territories, rel=1e-6)
        if best < math.inf:
            _, co2 = design_figures(days, outcome.depots, outcome.tours, territories)
            assert co2 <= max_co2 * (1 + 1e-9)
    least = min((co2 for own in pairs.values() for _, co2 in own), default=math.inf)
    outcome = form.least_co2(territories, Clock())
    assert (outcome.bound, outcome.cost) == pytest.approx((least, least), rel=1e-6, abs=0)
    if least < math.inf:
        _, co2 = design_figures(days, outcome.depots, outcome.tours, territories)
        assert outcome.bound <= least and co2 == pytest.approx(outcome.cost, rel=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_caps_and_the_least_co2_equal_brute_force(seed):
    days, territories, pairs, max_co2 = capped_design(seed)
    assert is_small(days, capped=True)
    network = frozenset(g for g in range(len(days[0].depots)) if ~seed >> g & 1)
    assert_best_under_caps(days, territories, pairs, max_co2, network)
    best = min(costs_under(pairs, math.inf).values(), default=math.inf)
    assert best_design_cost(days, territories) == pytest.approx(best)
    assert_best(solve(days, territories), best, days, territories)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_co2_of_any_size_gives_the_optimum(seed):
    base = extreme_carbon_instance(seed)
    case = capped_design(seed, base=base.replace(customers=base.customers[:3]))
    assert_best_under_caps(*case, frozenset({0, 1}))


def test_the_mean_co2_needs_a_list_that_heeds_it():
    form = ExtensiveForm([small_network()], Clock())
    with pytest.raises(ValueError, match="capped=True"):
        form.solve(False, max_co2=100)
    with pytest.raises(ValueError, match="capped=True"):
        form.least_co2(False)


def test_rounds_that_run_out_leave_a_true_bound(monkeypatch):
    """The cheapest design is over the cap by less than the cap's row can see."""
    day = changed(
        small_network(),
        objective={"carbon_price": 0},
        east={"x": 3, "y": 2, "fixed_cost": 500, "capacity": 10},
    )
    (_, co2), (second, _), *_ = efficient_pairs(day)
    form = ExtensiveForm([day], Clock(), capped=True)
    assert form.solve(False, max_co2=co2 * (1 - 3e-9)).cost == pytest.approx(second)
    monkeypatch.setattr("lclrp_mip.extensive_form.solve.MOST_ROUNDS", 1)
    outcome = form.solve(False, max_co2=co2 * (1 - 3e-9))
    assert outcome.tours is None and 0 < outcome.bound < second


def test_an_idle_depots_co2_counts_towards_a_days_cap():
    east = {"present": True, "closing_cost": 901, "co2": 50}
    day = changed(small_network(), objective={"horizon_days": 1}, east=east)
    co2 = lclrp.verify(day, optimum(day)[1]).co2
    assert [solve([capped(day, co2 + room)]).depots for room in (50, 49.9)] == [{0, 1}, {0}]


def test_a_present_depot_stays_idle_if_closing_it_costs_more_than_its_rent():
    def depots(closing_cost):
        east = {"present": True, "closing_cost": closing_cost}
        return solve([changed(small_network(), objective={"horizon_days": 10}, east=east)]).depots

    assert (depots(899), depots(901)) == ({0}, {0, 1})


def test_a_day_of_no_weight_gets_its_cheapest_routes_within_the_fleet():
    day = changed(small_network(), van={"standing_cost": 5})
    usual, rare = solve([day, day.replace(weight=0)]).tours
    assert rare == usual and len(usual) == 1


@pytest.mark.parametrize(("over", "depots"), [(0, {0}), (5e-10, {0}), (2e-9, {0, 1})])
def test_a_depot_holds_just_what_the_verifier_allows(over, depots):
    """Each customer has a route of its own, so only the program can see the overload."""
    day = changed(
        small_network(),
        a={"delivery": 6, "pickup": 0},
        b={"delivery": 4 + 10 * over, "pickup": 0},
        van={"capacity": 7},
    )
    outcome = solve([day])
    assert outcome.optimal and outcome.depots == depots


@pytest.mark.parametrize("over", [1e-9 - 3e-14, 1e-9 + 3e-14])
def test_a_route_at_the_very_edge_of_a_limit_is_left_to_the_verifier(over):
    day = changed(small_network(), van={"max_distance": 12 / (1 + over)})
    assert len(solve([day]).tours[0]) == (1 if over < 1e-9 else 2)


def roomy_days(count, customers):
    """Every order of every set of stops is a route, from four depots and for three owned types."""
    days = [lclrp.generate(customers, 4, seed=seed) for seed in range(count)]
    van = days[0].vehicle_types[0].replace(capacity=1e6, available=None)
    fleet = [van.replace(id=f"v{k}", standing_cost=9 - k, fixed_cost=2 * k) for k in range(3)]
    return [day.replace(depots=days[0].depots, vehicle_types=fleet) for day in days]


def test_what_counts_as_small():
    assert is_small(roomy_days(4, 6)) and is_small(roomy_days(2, 8))
    assert is_small(roomy_days(4, 6), capped=True) and not is_small(roomy_days(2, 8), capped=True)
    assert not is_small([capped(day, 1e9) for day in roomy_days(2, 8)])
    assert not is_small(roomy_days(1, 10)) and not is_small(roomy_days(40, 6))


def test_it_knows_every_field_but_those_of_journeys():
    records = {"instance": lclrp.Instance, "objective": Objective, "rules": Rules, **TABLES}
    fields = {f"{table}.{name}" for table, record in records.items() for name in declared(record)}
    journeys = {
        "customers": "windows release carrier_cost carrier_co2",
        "depots": "reload_time",
        "vehicle_types": "max_trips earliest latest speed_factor break_after break_time",
    }
    unknown = {f"{table}.{name}" for table, names in journeys.items() for name in names.split()}
    assert fields ^ set(FIELDS.rules) == unknown


def test_a_clock_that_has_run_out_proves_nothing():
    days = [small_network()]
    assert ExtensiveForm(days, Clock(limit=0)).solve(False) == Outcome()
    assert ExtensiveForm(days, Clock()).solve(False, clock=Clock(limit=0)) == Outcome()
    assert not (Outcome().optimal or Outcome().infeasible)


def test_ctrl_c_stops_highs_and_leaves_a_true_bound(monkeypatch):
    days, clock, usual = roomy_days(2, 5), Clock(), program.new_highs
    form, pressed = ExtensiveForm(days, clock), threading.Event()
    best = form.solve(True).cost

    def press(_):
        if not pressed.is_set():
            signal.raise_signal(signal.SIGINT)
            pressed.set()
            threading.Event().wait(0.2)

    def pressing(options):
        highs = usual(options)
        highs.cbMipInterrupt.subscribe(press)
        return highs

    monkeypatch.setattr(program, "new_highs", pressing)
    with catching_ctrl_c(clock.interrupted):
        outcome = form.solve(True)
    assert clock.expired and not outcome.optimal
    assert outcome.bound <= best <= outcome.cost


def test_a_callers_own_highs_may_have_other_threads():
    def caller(results):
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 2)
        highs.minimize(highs.addBinary())
        results.append(solve([small_network()]))

    results = []
    (thread := threading.Thread(target=partial(caller, results))).start()
    thread.join()
    assert results[0].optimal
