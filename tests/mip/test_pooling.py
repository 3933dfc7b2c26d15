"""Splitting nodes on cost, with lists of their routes, against trying every plan."""

import math
import os
import random
from collections import defaultdict
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import lclrp
from crowded import N
from helpers import branch_price
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price import bounding, pooling, rows
from lclrp_mip.branch_price.generation import Generator
from lclrp_mip.branch_price.goal import Goal
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pooling import Pooler
from lclrp_mip.branch_price.pricing import EXACT
from lclrp_mip.branch_price.relaxation import Ladder, Step
from lclrp_mip.branch_price.tree import Tree
from lclrp_mip.events import Bound
from limited import limited_instance
from oracle import all_routes, optima_by_depot, optimum
from tiny import partitions, random_instance, worst_of_some

SEEDS = range(int(os.environ.get("LCLRP_TEST_INSTANCES", "12")))


def two_types(seed):
    draw = random.Random(seed)
    customers = [
        {"id": f"c{i}", "x": draw.random(), "y": draw.random(), "delivery": draw.randint(1, 4)}
        for i in range(N)
    ]
    fuel = {"fuel_empty": 1, "fuel_full": 1.5}
    types = [{"id": f"v{size}", "capacity": size, "fixed_cost": size / 20} for size in (6, 7)]
    return lclrp.Instance(
        customers=customers,
        depots=[{"id": "depot", "x": 0, "y": 0}],
        vehicle_types=[kind | fuel for kind in types],
        objective={"fuel_price": 1},
    )


def cheapest_plans(instance, count):
    best = defaultdict(dict)
    for cost, depot, vehicle, stops in sorted(all_routes(instance), reverse=True):
        best[tuple(sorted(stops))][vehicle] = cost, Tour(depot, vehicle, stops)
    plans = [p for sets in partitions(range(N)) for p in product(*(best[s].values() for s in sets))]
    return sorted((sum(c for c, _ in plan), {tour for _, tour in plan}) for plan in plans)[:count]


def routes_of(pool):
    sizes = {part: np.arange(len(own.costs)) for part, own in pool.listed.items()}
    return {tour for part, every in sizes.items() for tour in pool.tours(part, every)}


@pytest.mark.parametrize("seed", range(6))
def test_a_split_on_cost_keeps_every_route_of_each_plan_below_the_ceiling(seed):
    instance = two_types(seed)
    arrays, plans = to_arrays(instance), cheapest_plans(instance, 12)
    generator, ladder = Generator(arrays, 1, 50_000), Ladder(arrays)
    pooler, first, steps = (
        Pooler(generator, math.inf),
        rows.first_rows(arrays),
        ladder.steps(Step.EXACT),
    )
    opening, prices = np.ones((2, 1)), np.ones(N)
    node = Node(0.0, np.zeros((2, 1)), first, opening, {}, prices, 1.0, steps, steps, 50_000)
    master = Master(ladder[steps], first, opening, 1.0)
    generator.converge(master, node, Goal(100.0, 100.0, 100.0, 0.0, 0.1), EXACT, lambda: None)
    for cost, _ in plans:
        # One plan is only just below, so a gap that is slightly too narrow loses it.
        cheap, rest = pooler.split_at_cutoff(node, master, cost + 1e-5)
        assert rest.bound == cheap.pool.ceiling == cost + 1e-5
        wanted = {tour for other, tours in plans if other <= cost for tour in tours}
        assert wanted <= routes_of(cheap.pool)
        wide = pooler.split_at_cutoff(node, master, 50.0)[0]
        wide.pool = whole = replace(wide.pool, ceiling=cheap.pool.ceiling)
        pooler.shorten(wide, master)
        assert wanted <= routes_of(wide.pool)
        assert cost > plans[0][0] or len(wide.pool) < len(whole)


@pytest.fixture
def lists(monkeypatch):
    made, original = [], Generator.list_routes

    def noted(*arguments):
        made.append(original(*arguments))
        return made[-1]

    monkeypatch.setattr(Generator, "list_routes", noted)
    return made


@pytest.mark.parametrize("make", [random_instance, limited_instance])
def test_proofs_by_lists_reach_the_optimum_from_a_poor_start(make, lists):
    for seed in range(2 * len(SEEDS)):
        instance = make(seed + 300, 6)
        best = optimum(instance)[0]
        proof = branch_price(instance, worst_of_some(instance), first_reach=math.inf)
        assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6)
    assert any(lists)


def test_lists_that_lift_a_bound_only_part_of_the_way_lose_no_plan(lists, monkeypatch):
    monkeypatch.setattr(bounding, "CUTS", bounding.CUTS._replace(most_rounds=1))
    eager = {"least_gain": -math.inf, "least_gain_of_gap": -math.inf, "advance": 1}
    monkeypatch.setattr(pooling, "POOL", pooling.POOL._replace(**eager))
    for seed in range(2 * len(SEEDS)):
        instance = two_types(seed)
        best = cheapest_plans(instance, 1)[0][0]
        proof = branch_price(instance, first_reach=0.1)
        assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6)
    assert len(lists) >= 3


def test_a_list_proves_nothing_about_plans_above_its_ceiling(lists):
    for seed in SEEDS:
        instance = random_instance(seed + 300, 5)
        candidates = [depot.status == "candidate" for depot in instance.depots]
        proof = branch_price(instance, decides=True, first_reach=math.inf)
        least = optima_by_depot(instance)[:, candidates]
        assert (proof.by_depot[:, candidates] <= least * (1 + 1e-9)).all()
    assert any(lists)


def misleading(clock, closes, opens, time_cost):
    """Pricing's widened windows favour the order a, b, c. The verifier favours b, a, c."""
    extra = 2 * (not time_cost)
    values = [[0, 100, 101, 110], [100 + extra, 0, 100, 500], [110, 500, 0, 100]]
    return lclrp.Instance(
        customers=[
            {"id": "a", "delivery": 1},
            {"id": "b", "delivery": 1, "latest": clock + closes},
            {"id": "c", "delivery": 1, "earliest": clock + opens},
        ],
        depots=[{"id": "depot", "earliest": clock}],
        vehicle_types=[{"id": "van", "capacity": 10, "distance_cost": 1, "time_cost": time_cost}],
        distance={
            "metric": "matrix",
            "ids": ["a", "b", "c", "depot"],
            "values": [*values, [100, 100 + extra, 500, 0]],
            "durations": (60 - 60 * np.eye(4)).tolist(),
        },
    )


@pytest.mark.parametrize(
    ("case", "best"), [((1.7e9, 118, 1000, 0), 405), ((1.7e9, 120, 183, 1), 641)]
)
def test_timestamps_are_proved_without_lists(case, best):
    proof = branch_price(misleading(*case), first_reach=0.8)
    assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6)


@pytest.mark.parametrize(
    ("case", "best"), [((0, 120 / (1 + 1.5e-9), 1000, 0), 405), ((1.7e9, 120, 183, 1), 641)]
)
def test_an_order_that_wins_only_in_pricing_gives_no_false_bound(case, best, lists, monkeypatch):
    monkeypatch.setattr(pooling, "POOL", pooling.POOL._replace(blur=math.inf))
    events = []
    Tree(events.append, to_arrays(misleading(*case)), first_reach=math.inf).search(None, [], 0.0)
    assert max(event.value for event in events if isinstance(event, Bound)) <= best
    assert any(lists)
