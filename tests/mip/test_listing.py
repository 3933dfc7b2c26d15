"""Listing routes within a gap, and the cuts that a list allows, against trying every route."""

import math
import os
import random
from collections import defaultdict
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

import lclrp
from crowded import N, crowded_instance, random_rows
from helpers import branch_price
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price import bounding, pooling, rows
from lclrp_mip.branch_price.columns import Columns, Rows
from lclrp_mip.branch_price.generation import Generator
from lclrp_mip.branch_price.goal import Goal
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pool import Pool, charges
from lclrp_mip.branch_price.pooling import Pooler
from lclrp_mip.branch_price.pricing import EXACT, Pricer
from lclrp_mip.branch_price.relaxation import Ladder
from lclrp_mip.branch_price.rounding_cuts import rounding_cuts
from limited import limited_instance
from oracle import all_routes, optima_by_depot, optimum
from tiny import random_instance, worst_of_some

SEEDS = range(int(os.environ.get("LCLRP_TEST_INSTANCES", "12")))
MAKERS = {
    "plain": lambda seed: random_instance(seed, N),
    "limited": lambda seed: limited_instance(seed, N),
    "crowded": crowded_instance,
}


def listed(pricer, *search):
    part = search[-2]
    pool = Pool({part: pricer.list_routes(*search)}, math.inf)
    return pool, pool.tours(part, np.arange(len(pool)))


@pytest.mark.parametrize("kind", MAKERS)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_list_has_every_cheapest_order_within_the_gap_and_nothing_beyond(kind, seed):
    instance, draw = MAKERS[kind](seed), random.Random(seed)
    arrays = to_arrays(instance)
    routes = [route for route in all_routes(instance) if arrays.usable[route[1]]]
    part = draw.choice(routes)[1:3] if routes else (0, 0)
    costs = {Tour(*route[1:]): route[0] for route in routes if route[1:3] == part}
    cheapest = defaultdict(lambda: math.inf)
    for tour, cost in costs.items():
        cheapest[frozenset(tour.stops)] = min(cheapest[frozenset(tour.stops)], cost)
    best = [tour for tour, cost in costs.items() if cost == cheapest[frozenset(tour.stops)]]
    table, goods, pricer = random_rows(arrays, draw), Goods(arrays, False), Pricer(arrays, 50_000)
    coefficients = table.coefficients(Columns(arrays, list(costs)))
    scale = np.median([*costs.values(), 1.0]) / 3 or 1.0
    error = 1e-5 * scale
    for _ in range(10):
        spread = draw.choice([0.0, 0.2])
        duals = scale * np.array([draw.uniform(-spread, spread) for _ in table.rows])
        duals[:N] = [scale * draw.uniform(0, 1.5) for _ in range(N)]
        duals[list(table.subset_cuts)] = [-scale * draw.random() for _ in table.subset_cuts]
        reduced = dict(zip(costs, list(costs.values()) - coefficients @ duals, strict=True))
        # One route is only just inside, so a rule that is slightly too strong loses it.
        gap = reduced[draw.choice(best)] + 2 * error if best else scale
        memory = Memory(arrays, draw.choice([1, N]))
        _, found = listed(pricer, goods, memory, table, duals, part, gap)
        assert {tour for tour in best if reduced[tour] < gap - error} <= set(found)
        assert all(reduced[tour] < gap + error for tour in found)
        assert found == pytest.approx({tour: costs[tour] for tour in found}, abs=error)


def everything(instance):
    arrays = to_arrays(instance)
    table = Rows(arrays, rows.first_rows(arrays))
    search = Goods(arrays, False), Memory(arrays), table, np.zeros(len(table.rows)), (0, 0), 100.0
    return arrays, *listed(Pricer(arrays, 50_000), *search)


def roomy():
    draw = random.Random(0)
    customers = [
        {"id": f"c{i}", "x": draw.random(), "y": draw.random(), "delivery": 1, "pickup": 2 + i}
        for i in range(N)
    ]
    van = {"id": "van", "capacity": 100, "fuel_empty": 1, "fuel_full": 2}
    return lclrp.Instance(
        customers=customers,
        depots=[{"id": "depot", "x": 0, "y": 0}],
        vehicle_types=[van],
        objective={"fuel_price": 1},
    )


def test_dearer_orders_are_left_out():
    *_, found = everything(roomy())
    assert len(found) == len({frozenset(tour.stops) for tour in found}) == 2**N - 1


def test_an_order_that_fits_only_by_the_widening_does_not_push_out_a_real_one():
    instance = lclrp.Instance(
        customers=[{"id": "a", "delivery": 0, "pickup": 1 + 3e-9}, {"id": "b", "delivery": 1}],
        depots=[{"id": "depot"}],
        vehicle_types=[{"id": "van", "capacity": 2, "distance_cost": 1}],
        distance={
            "metric": "matrix",
            "ids": ["a", "b", "depot"],
            "values": [[0, 1, 5], [5, 0, 1], [1, 5, 0]],
        },
    )
    assert {route[3] for route in all_routes(instance)} == {(0,), (1,), (1, 0)}
    assert {(0, 1), (1, 0)} <= {tour.stops for tour in everything(instance)[2]}


@pytest.mark.parametrize("seed", range(5))
def test_a_list_is_priced_as_the_master_would(seed):
    (arrays, pool, found), draw = everything(roomy()), random.Random(seed)
    cuts = [
        rows.RoundingCut(frozenset((i, draw.randrange(1, d)) for i in draw.sample(range(N), 4)), d)
        for d in (2, 3, 4, 5, 5)
    ]
    table = Rows(arrays, [*rows.first_rows(arrays), rows.on_arcs(N, [1, N], [2, 3]), *cuts])
    duals = np.array([draw.uniform(-1, 1) for _ in table.rows])
    duals[table.rounding_cuts] = [-draw.choice([0, draw.random()]) for _ in cuts]
    right = list(found.values()) - table.coefficients(Columns(arrays, list(found))) @ duals
    enough = np.median(right)
    reduced = pool.reduced((0, 0), table, duals, charges(table, duals), enough)
    assert np.minimum(reduced, enough) == pytest.approx(np.minimum(right, enough))
    assert (reduced <= right + 1e-9).all()


def partitions(customers):
    if not customers:
        yield []
        return
    for size in range(len(customers)):
        for others in combinations(customers[1:], size):
            for rest in partitions([i for i in customers[1:] if i not in others]):
                yield [(customers[0], *others), *rest]


@pytest.mark.parametrize("size", [2, 3, 4])
def test_rounding_cuts_remove_a_fraction_and_are_just_kept_by_whole_plans(size):
    arrays = to_arrays(roomy())
    tours = [Tour(0, 0, stops) for stops in combinations(range(size + 1), size)]
    tours += [Tour(0, 0, (4, 5)), Tour(0, 0, (3, 5)), Tour(0, 0, (3, 4))] if size == 2 else []
    support, usage = Columns(arrays, tours), np.full(len(tours), 1 / size)
    cuts = Rows(arrays, found := rounding_cuts(support, usage))
    assert found
    assert (usage @ cuts.coefficients(support) > cuts.high).all()
    sums = [
        cuts.coefficients(Columns(arrays, [Tour(0, 0, stops) for stops in plan])).sum(axis=0)
        for plan in partitions(list(range(N)))
    ]
    assert (np.max(sums, axis=0) == cuts.high).all()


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
    pooler, first, steps = Pooler(generator, math.inf), rows.first_rows(arrays), ladder.exact
    opening, prices = np.ones((2, 1)), np.ones(N)
    node = Node(0.0, np.zeros((2, 1)), first, opening, {}, prices, 1.0, steps, steps, 50_000)
    master = Master(ladder[steps], first, opening, 1.0)
    generator.converge(master, node, Goal(100.0, 100.0, 0.0), EXACT, lambda: None)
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
    for seed in SEEDS:
        instance = two_types(seed)
        best = cheapest_plans(instance, 1)[0][0]
        proof = branch_price(instance, first_reach=0.1)
        assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6)
    assert len(lists) > len(SEEDS) / 2


def test_a_list_proves_nothing_about_plans_above_its_ceiling(lists):
    for seed in SEEDS:
        instance = random_instance(seed + 300, 5)
        candidates = [depot.status == "candidate" for depot in instance.depots]
        proof = branch_price(instance, decides=True, first_reach=math.inf)
        least = optima_by_depot(instance)[:, candidates]
        assert (proof.by_depot[:, candidates] <= least * (1 + 1e-9)).all()
    assert any(lists)
