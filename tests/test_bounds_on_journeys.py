"""Every bound and proof with trips, breaks, several windows and carriers, against enumeration."""

import math
import os
import random
import warnings
from functools import cache

import numpy as np
import pytest

import lclrp
from carbon import cap_among, capped
from design_oracle import network_costs
from driven import FIELDS, driven_instance, efficient_plans, optima_by_depot, optimum
from helpers import branch_price, cli, in_this_process, three_index
from lclrp._cash import at_carbon_price, for_co2
from lclrp._outputs.proofs import relaxation
from lclrp_instances.arrays import to_arrays
from lclrp_mip.branch_price.tree import search
from lclrp_mip.fields import BRANCH_PRICE, THREE_INDEX
from lclrp_mip.location_bound import location_bounds
from lclrp_mip.trips import as_single_trips
from soak.designs import checked_design
from soak.fronts import check_complete
from tiny_designs import tiny_design
from zoned import last_bounds, zones_of

COUNT = int(os.environ.get("LCLRP_TEST_INSTANCES", "8"))
ONE_TRIP = tuple(field for field in FIELDS if field != "trips")
MODELLED = tuple(field for field in ONE_TRIP if field != "breaks")


@cache
def case(seed, fields=FIELDS):
    """An instance, its efficient plans, and its least cost."""
    plans = efficient_plans(instance := driven_instance(seed, fields=fields))
    return instance, plans, plans[0][0] if plans else math.inf


def close(value):
    return pytest.approx(value, rel=1e-6, abs=1e-7)


def assert_proved(proof, best):
    assert (proof.cost, proof.bound) == (close(best), close(best))
    assert proof.bound <= best * (1 + 1e-9)


def assert_below(bounds, instance, least):
    chosen = [depot.status == "candidate" for depot in instance.depots]
    assert (bounds <= least * (1 + 1e-9))[:, chosen].all()


@pytest.fixture
def no_early_plans(monkeypatch):
    """An optimum that turns up before a false cut or branch is made would hide the fault."""
    monkeypatch.setattr(search.Tree, "_offer_routes", lambda *_: None)


@pytest.mark.usefixtures("no_early_plans")
@pytest.mark.parametrize("seed", range(COUNT))
@pytest.mark.parametrize("fields", [MODELLED, FIELDS, ("trips",)], ids=["modelled", "all", "trips"])
def test_branch_and_price_proves_the_optimum_with_no_plan_to_start_from(fields, seed):
    """With so few customers, it excludes every solution that only its relaxation allows."""
    instance, _, best = case(seed, fields)
    assert fields is not MODELLED or not BRANCH_PRICE.relaxed(instance)
    assert_proved(branch_price(instance), best)
    assert_proved(branch_price(instance, relaxation={"relax_above": 0}), best)
    assert_proved(branch_price(instance, enumeration={"first_threshold": math.inf}), best)


@pytest.mark.parametrize("seed", range(COUNT))
def test_the_bounds_by_depot_hold_and_reach_the_optimum_of_the_other_choice(seed):
    instance, plans, best = case(seed)
    least, start = optima_by_depot(instance), plans[-1][2] if plans else None
    proof = branch_price(instance, start, decides=True)
    assert_proved(proof, best)
    assert_below(proof.by_depot, instance, least)
    if plans and not BRANCH_PRICE.relaxed(instance):
        assert np.minimum(proof.by_depot, 2 * best) == close(np.minimum(least, 2 * best))
    for limit in ({"most_nodes": 2}, {"most_labels": 9}):
        cut_short = branch_price(instance, decides=True, **limit)
        assert cut_short.bound <= best * (1 + 1e-9)
        assert_below(cut_short.by_depot, instance, least)


@pytest.mark.parametrize("seed", range(COUNT))
def test_the_bounds_for_any_size_hold(seed):
    instance, plans, best = case(seed)
    arrays, least = to_arrays(instance), optima_by_depot(instance)
    start = arrays.tours(plans[0][2].routes) if plans else None
    single = as_single_trips(arrays, start)
    *_, bounds = location_bounds(single)
    if zones := zones_of(
        instance, plans[0][2] if plans else None, 2, 2 + seed % 3, most_labels=5000
    ):
        bounds = bounds.joined(last_bounds(zones))
    assert bounds.value <= best * (1 + 1e-9)
    assert_below(bounds.by_depot, instance, least)


@pytest.mark.parametrize("seed", range(COUNT))
def test_it_proves_the_optimum_under_a_cap_and_the_least_co2(seed):
    instance, plans, _ = case(seed)
    cap = cap_among([co2 for _, co2, _ in plans], seed)
    best = min((cost for cost, co2, _ in plans if co2 <= cap * (1 + 1e-9)), default=math.inf)
    assert_proved(branch_price(capped(instance, cap)), best)
    assert_proved(branch_price(for_co2(instance)), plans[-1][1] if plans else math.inf)


@pytest.mark.parametrize("seed", range(COUNT))
def test_the_three_index_model_admits_every_plan_and_proves_what_it_does_not_relax(seed):
    instance, plans, best = case(seed, ONE_TRIP)
    for _, _, plan in plans:
        assert lclrp.verify(instance, plan, mip=True).violations == ()
    if len(plans) > 1 and seed % 2:
        best, co2, _ = random.Random(seed).choice(plans[1:])
        instance = capped(instance, co2)
    proof = three_index(instance, per_vehicle=seed % 4 == 0)
    assert proof.bound <= best * (1 + 1e-9)
    assert (proof.cost < math.inf) == bool(plans)
    if not THREE_INDEX.relaxed(instance):
        assert_proved(proof, best)


@pytest.mark.parametrize("seed", range(COUNT // 3))
def test_the_proof_completes_a_poor_front(seed):
    instance = at_carbon_price(driven_instance(seed, customers=3), 0.0)
    if pairs := [(cost, co2) for cost, co2, _ in efficient_plans(instance)]:
        with in_this_process("lclrp._front.stages"), warnings.catch_warnings(action="error"):
            warnings.simplefilter("ignore", lclrp.InputWarning)
            check_complete(lclrp.front(instance, iterations=100, threads=1, certify=True), pairs)


@pytest.mark.parametrize("seed", range(COUNT // 3))
def test_a_designs_bound_and_proofs_hold(seed):
    days, territories = tiny_design(seed, base=driven_instance(seed, customers=3))
    costs = network_costs(days, territories)
    found = checked_design(days, territories, costs, certify=True)
    assert (found.cost if found else math.inf) == close(min(costs.values(), default=math.inf))


def two_calls(customer=(), **van):
    """Customers an hour from the depot on either side, and so two hours apart."""
    reload = int("max_trips" in van)
    return lclrp.Instance(
        customers=[
            {"id": f"c{x}", "x": x, "y": 0, "delivery": 1, **dict(customer)} for x in (-1, 1)
        ],
        depots=[{"id": "depot", "x": 0, "y": 0, "fixed_cost": 5, "reload_time": reload}],
        vehicle_types=[{"id": "van", "capacity": 2, "fixed_cost": 10, "time_cost": 1, **van}],
        distance={"speed": 1},
    )


@pytest.mark.usefixtures("no_early_plans")
@pytest.mark.parametrize(
    ("van", "best"),
    [
        ({"capacity": 1, "max_trips": 2}, 5 + 10 + 5),
        ({"capacity": 1, "max_trips": 2, "max_duration": 5}, 5 + 10 + 5),
        ({"capacity": 1, "max_trips": 2, "max_duration": 4.5}, 5 + 20 + 4),
        ({"capacity": 1, "max_trips": 2, "max_distance": 3}, 5 + 20 + 4),
    ],
)
def test_trips_that_fill_a_day_are_proved_without_excluding_a_solution(van, best):
    instance = two_calls(**van)
    assert_proved(branch_price(instance, search={"most_exclusions": 0}), best)
    *_, bounds = location_bounds(as_single_trips(to_arrays(instance)))
    assert 5 + 10 + 5 - 1e-6 <= bounds.value <= best


def test_certify_proves_a_plan_with_a_break():
    instance = two_calls(break_after=3, break_time=1)
    certificate = lclrp.certify(instance, optimum(instance)[1], threads=1)
    assert (certificate.status, certificate.lower_bound) == ("optimal", close(5 + 10 + 5))
    assert [proof.decision for proof in certificate.depot_proofs] == ["open"]


def test_a_users_model_with_breaks_gives_a_bound_and_says_so():
    with pytest.warns(RuntimeWarning, match="relaxes vehicle_types.break_after"):
        model = lclrp.build_model(two_calls(break_after=3, break_time=1))
    plan = lclrp.solve_model(model, method="mip")
    assert (plan.status, plan.cost, plan.lower_bound) == ("feasible", 20, close(19))
    assert "vehicle_types.break_after" in relaxation(plan)[0]


def test_the_three_index_model_refuses_trips_by_name():
    instance = two_calls(max_trips=2)
    with pytest.raises(lclrp.InputError, match="max_trips"):
        lclrp.solve(instance, method="mip")
    with pytest.raises(lclrp.InputError, match="max_trips"):
        lclrp.verify(instance, optimum(instance)[1], mip=True)


@pytest.mark.filterwarnings("ignore:the exact solver stopped")
@pytest.mark.parametrize(
    ("command", "module"), [("design", "_design.run"), ("front", "_front.stages")]
)
def test_a_design_or_a_front_with_a_gap_names_the_relaxed_fields(
    command, module, here, monkeypatch
):
    monkeypatch.setattr(search, "MOST_DEPTH", 0)
    lclrp.write(two_calls(break_after=3, break_time=1), "day.json")
    with in_this_process(f"lclrp.{module}"):
        shown = cli(f"{command} day.json --certify --iterations 100 --report page.html").output
    for text in (shown, (here / "page.html").read_text("utf-8")):
        assert "relaxing these fields: vehicle_types.break_after" in " ".join(text.split())


def test_a_design_keeps_the_buffer():
    day = two_calls({"latest": 3})
    day = day.replace(rules={"buffer": 1})
    assert lclrp.design([day], iterations=100, workers=1).cost == 5 + 20 + 4


@pytest.mark.parametrize("territories", [False, True])
def test_a_design_may_leave_every_order_to_carriers(territories):
    day = two_calls({"carrier_cost": 1}, standing_cost=1)
    found = checked_design(
        [day, day], territories, network_costs([day, day], territories), certify=True
    )
    assert (found.open_depots, found.cost, found.status) == ((), 2, "optimal")
