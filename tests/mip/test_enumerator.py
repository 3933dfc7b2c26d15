"""Splitting nodes on cost, with pools of their routes, against trying every plan."""

import math
import os
import random
from collections import defaultdict
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import lclrp
from crowded import SETTINGS, N
from helpers import branch_price
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price.column_generation.loop import ColumnGeneration
from lclrp_mip.branch_price.column_generation.target import Target
from lclrp_mip.branch_price.enumeration import enumerator as enumerator_module
from lclrp_mip.branch_price.enumeration.enumerator import Enumerator
from lclrp_mip.branch_price.enumeration.settings import EnumerationSettings
from lclrp_mip.branch_price.master.lp import Master, Openings
from lclrp_mip.branch_price.model import rows
from lclrp_mip.branch_price.model.relaxation import Hierarchy, Relaxation
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pricing.parallel import Pricing
from lclrp_mip.branch_price.pricing.pricer import Stage
from lclrp_mip.branch_price.tree.search import Tree
from lclrp_mip.branch_price.tree.settings import Settings
from lclrp_mip.events import Bound
from limited import limited_instance
from oracle import all_routes, optima_by_depot, optimum
from tiny import partitions, random_instance, worst_of_some

SEEDS = range(int(os.environ.get("LCLRP_TEST_INSTANCES", "12")))
ALWAYS = {"first_threshold": math.inf}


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
    sizes = {subproblem: np.arange(len(own.costs)) for subproblem, own in pool.tables.items()}
    return {tour for subproblem, every in sizes.items() for tour in pool.tours(subproblem, every)}


@pytest.mark.parametrize("seed", range(6))
def test_a_split_on_cost_keeps_every_route_of_each_plan_below_the_ceiling(seed):
    instance = two_types(seed)
    arrays, plans = to_arrays(instance), cheapest_plans(instance, 12)
    pricing = Pricing(arrays, SETTINGS.pricing, SETTINGS.model.long_route, 1, 50_000)
    enumerator = Enumerator(pricing, EnumerationSettings(first_threshold=math.inf))
    hierarchy = Hierarchy(arrays, SETTINGS.model)
    exact = hierarchy.for_all_types(Relaxation.EXACT)
    node = Node(
        rows=rows.formulation_rows(arrays),
        openings=Openings(np.ones(1), np.ones(1)),
        bound=0.0,
        by_depot=np.zeros((2, 1)),
        routes={},
        centre=np.ones(N),
        unit=1.0,
        relaxations=exact,
        tightest=exact,
        most_labels=50_000,
    )
    master = Master(hierarchy[exact], node.rows, node.openings, 1.0, SETTINGS.master)
    target, settings = Target(100.0, 100.0, 100.0, 0.0), SETTINGS.column_generation
    ColumnGeneration(master, node, target, pricing, settings, lambda *_: None).run(Stage.EXACT)
    for cost, _ in plans:
        # One plan is only just below, so a gap that is slightly too narrow loses it.
        cheap, rest = enumerator.split_at_cutoff(node, master, cost + 1e-5)
        assert rest.bound == cheap.pool.ceiling == cost + 1e-5
        wanted = {tour for other, tours in plans if other <= cost for tour in tours}
        assert wanted <= routes_of(cheap.pool)
        wide = enumerator.split_at_cutoff(node, master, 50.0)[0]
        wide.pool = whole = replace(wide.pool, ceiling=cheap.pool.ceiling)
        enumerator.reduce_pool(wide, master)
        assert wanted <= routes_of(wide.pool)
        assert cost > plans[0][0] or len(wide.pool) < len(whole)


@pytest.fixture
def pools(monkeypatch):
    made, original = [], Enumerator._enumerate

    def noted(*arguments):
        made.append(original(*arguments))
        return made[-1]

    monkeypatch.setattr(Enumerator, "_enumerate", noted)
    return made


@pytest.mark.parametrize("make", [random_instance, limited_instance])
def test_proofs_by_pools_reach_the_optimum_from_a_poor_start(make, pools):
    for seed in range(2 * len(SEEDS)):
        instance = make(seed + 300, 6)
        best = optimum(instance)[0]
        # Knapsack cuts would close most of these gaps before any route is enumerated.
        cuts = {"knapsack_violation": 1.0}
        proof = branch_price(instance, worst_of_some(instance), enumeration=ALWAYS, cuts=cuts)
        assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6)
    assert any(pools)


def test_pools_that_lift_a_bound_only_part_of_the_way_lose_no_plan(pools):
    eager = {"least_gain": -math.inf, "advance": 1}
    for seed in range(2 * len(SEEDS)):
        instance = two_types(seed)
        best = cheapest_plans(instance, 1)[0][0]
        proof = branch_price(
            instance, enumeration=eager | {"first_threshold": 0.1}, cut_and_price={"most_rounds": 1}
        )
        assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6)
    assert len(pools) >= 3


def test_a_pool_proves_nothing_about_plans_above_its_ceiling(pools):
    for seed in SEEDS:
        instance = random_instance(seed + 300, 5)
        candidates = [depot.status == "candidate" for depot in instance.depots]
        proof = branch_price(instance, decides=True, enumeration=ALWAYS)
        least = optima_by_depot(instance)[:, candidates]
        assert (proof.by_depot[:, candidates] <= least * (1 + 1e-9)).all()
    assert any(pools)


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
def test_timestamps_are_proved_without_pools(case, best):
    proof = branch_price(misleading(*case), threads=1)
    assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6)


@pytest.mark.parametrize(
    ("case", "best"), [((0, 120 / (1 + 1.5e-9), 1000, 0), 405), ((1.7e9, 120, 183, 1), 641)]
)
def test_an_order_that_wins_only_in_pricing_gives_no_false_bound(case, best, pools, monkeypatch):
    monkeypatch.setattr(enumerator_module, "_MOST_WIDENING", math.inf)
    events = []
    settings = Settings(enumeration=EnumerationSettings(**ALWAYS))
    Tree(events.append, to_arrays(misleading(*case)), settings).search(None, [], 0.0)
    assert max(event.value for event in events if isinstance(event, Bound)) <= best
    assert any(pools)
