"""Caps that cannot be met, the last tonne, fronts that are cut short, and a design's target."""

import threading

import pytest

import lclrp
from carbon import capped
from designed import two_days
from fronted import four_ways
from soak.designs import never_small

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
DAY = four_ways(objective={"fuel_price": 0, "co2_per_litre": 2})


@pytest.mark.parametrize("method", ["ehh", "mip", "branch-price"])
def test_a_cap_out_of_reach_gives_the_least_found_and_the_least_proved(method):
    least = lclrp.front(DAY).plans[-1].co2
    words = f"least CO2 found is {least:g} kg, and it is proved that no plan emits less than"
    with pytest.raises(lclrp.InfeasibleError, match=words):
        lclrp.solve(capped(DAY, least - 1), method=method, iterations=500, threads=1)


def test_the_last_tonne_is_priced_against_a_cheaper_plan_above_the_cap():
    cheap, clean = lclrp.front(DAY).plans[:2]
    plan = lclrp.solve(capped(DAY, clean.co2), iterations=3000, threads=1)
    price = 1000 * (clean.cost - cheap.cost) / (cheap.co2 - clean.co2)
    assert (plan.cost, plan.run.last_tonne_cost) == pytest.approx((clean.cost, price))


def test_a_tiny_front_leaves_out_what_only_a_design_counts():
    depots = [depot.replace(opening_cost=1e4 * g) for g, depot in enumerate(DAY.depots)]
    types = [kind.replace(standing_cost=500 * k) for k, kind in enumerate(DAY.vehicle_types)]
    objective = DAY.objective.replace(horizon_days=10)
    leased = DAY.replace(depots=depots, vehicle_types=types, objective=objective, weight=0)
    plain, front = lclrp.front(DAY), lclrp.front(leased)
    assert [(p.cost, p.co2) for p in front.plans] == [(p.cost, p.co2) for p in plain.plans]
    assert front.status == "complete" and front.bounds == plain.bounds


def test_a_front_that_is_cancelled_keeps_its_points():
    instance, cancel = lclrp.generate(30, 4), threading.Event()

    def progress(state):
        if "filling" in state.phase:
            cancel.set()

    options = {"iterations": 300_000, "threads": 1, "certify": True}
    front = lclrp.front(instance, progress=progress, cancel=cancel, **options)
    assert front.run.interrupted and front.status == "partial" and len(front.plans) > 1


def test_a_design_meets_a_cut_against_today_or_says_what_it_reached():
    days, options = two_days(opening_cost=1e6), {"iterations": 2000, "workers": 1}
    with never_small():
        assert lclrp.design(days, **options).open_depots == ("old",)
        design = lclrp.design(days, cut_co2=0.5, **options)
        assert "new" in design.open_depots and design.co2 <= design.today.co2 / 2
        with pytest.raises(lclrp.NoPlanFoundError, match=r"CO2 found is .* today is 78\.8%"):
            lclrp.design(days, cut_co2=0.99, **options)
