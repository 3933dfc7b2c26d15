"""Trips, breaks, several windows and carriers, against enumeration, in every command."""

import math
import os
import random
import warnings

import pytest

import lclrp
from carbon import capped
from design_oracle import network_costs
from driven import driven_instance, efficient_plans, optimum
from lclrp._cash import at_carbon_price
from soak.designs import checked_design
from tiny_designs import tiny_design

COUNT = int(os.environ.get("LCLRP_TEST_INSTANCES", "18"))


def close(value):
    return pytest.approx(value, rel=1e-6, abs=1e-7)


def searched(instance, **options):
    try:
        return lclrp.solve(instance, threads=1, **options).cost
    except (lclrp.InfeasibleError, lclrp.NoPlanFoundError):
        return math.inf


@pytest.mark.parametrize("seed", range(COUNT))
def test_the_search_finds_the_optimum_with_and_without_a_cap(seed):
    instance = driven_instance(seed)
    plans = efficient_plans(instance)
    assert searched(instance) == close(plans[0][0] if plans else math.inf)
    if len(plans) > 1:
        cost, co2, _ = random.Random(seed).choice(plans[1:])
        assert searched(capped(instance, co2)) == close(cost)


@pytest.mark.parametrize("seed", range(COUNT // 3))
def test_the_front_has_every_efficient_pair(seed):
    instance = at_carbon_price(driven_instance(seed, customers=3), 0.0)
    if pairs := [close((cost, co2)) for cost, co2, _ in efficient_plans(instance)]:
        assert [(plan.cost, plan.co2) for plan in lclrp.front(instance, threads=1).plans] == pairs
    else:
        with pytest.raises((lclrp.InfeasibleError, lclrp.NoPlanFoundError)):
            lclrp.front(instance, threads=1)


@pytest.mark.parametrize("seed", range(COUNT // 3))
def test_a_design_is_the_cheapest(seed):
    days, territories = tiny_design(seed, base=driven_instance(seed, customers=3))
    costs = network_costs(days, territories)
    found = checked_design(days, territories, costs)
    assert (found.cost if found else math.inf) == close(min(costs.values(), default=math.inf))


@pytest.mark.parametrize("seed", range(COUNT // 3))
def test_a_start_comes_through_whole_and_is_repaired_for_a_stricter_day(seed):
    instance = driven_instance(seed, customers=4, fields=("trips", "carriers"))
    cost, plan = optimum(instance)
    if plan is None:
        return
    assert searched(instance, start=plan, iterations=1) == close(cost)
    stricter = instance.replace(
        customers=[c.replace(carrier_cost=None, carrier_co2=0) for c in instance.customers],
        vehicle_types=[vehicle.replace(max_trips=1) for vehicle in instance.vehicle_types],
    )
    with warnings.catch_warnings(action="ignore"):
        assert searched(stricter, start=plan) == close(optimum(stricter)[0])


def test_the_papers_preset_refuses_what_it_cannot_plan():
    with pytest.raises(lclrp.InputError, match="'paper' plans no trips"):
        lclrp.solve(driven_instance(0, customers=2, fields=["carriers"]), preset="paper")
