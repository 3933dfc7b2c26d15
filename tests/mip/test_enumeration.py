"""Enumerating routes within a gap, and the cuts that a pool allows, against trying every route."""

import math
import os
import random
from collections import defaultdict
from itertools import combinations

import numpy as np
import pytest

import lclrp
from crowded import (
    SETTINGS,
    N,
    crowded_instance,
    data_of,
    interrupted_instance,
    pricer_for,
    random_rows,
)
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price.cuts.rank1 import rank1_cuts
from lclrp_mip.branch_price.enumeration import paths
from lclrp_mip.branch_price.enumeration.paths import enumerate_routes
from lclrp_mip.branch_price.master.pool import RoutePool, rank1_duals
from lclrp_mip.branch_price.model import rows
from lclrp_mip.branch_price.model.columns import Columns, Rows
from lclrp_mip.branch_price.model.subproblem import Subproblem
from lclrp_mip.branch_price.pricing.ng import NgNeighbourhoods
from lclrp_mip.branch_price.pricing.pricer import PricingProblem
from limited import limited_instance
from oracle import all_routes
from tiny import partitions, random_instance

SEEDS = range(int(os.environ.get("LCLRP_TEST_INSTANCES", "12")))
MAKERS = {
    "plain": lambda seed: random_instance(seed, N),
    "limited": lambda seed: limited_instance(seed, N),
    "crowded": crowded_instance,
    "interrupted": interrupted_instance,
}


def enumerated(pricer, data, ng, table, duals, subproblem, gap):
    problem = PricingProblem(data, ng, table, duals, Subproblem(*subproblem))
    return enumerate_routes(pricer, problem, gap)


def pooled(pricer, *search):
    *_, subproblem, _ = search
    pool = RoutePool({subproblem: enumerated(pricer, *search)}, math.inf)
    return pool, pool.tours(subproblem, np.arange(len(pool)))


@pytest.mark.parametrize("kind", MAKERS)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_pool_has_every_cheapest_order_within_the_gap_and_nothing_beyond(kind, seed):
    instance, draw = MAKERS[kind](seed), random.Random(seed)
    arrays = to_arrays(instance)
    routes = [route for route in all_routes(instance) if arrays.usable[route[1]]]
    subproblem = draw.choice(routes)[1:3] if routes else (0, 0)
    costs = {Tour(*route[1:]): route[0] for route in routes if route[1:3] == subproblem}
    cheapest = defaultdict(lambda: math.inf)
    for tour, cost in costs.items():
        cheapest[frozenset(tour.stops)] = min(cheapest[frozenset(tour.stops)], cost)
    best = [tour for tour, cost in costs.items() if cost == cheapest[frozenset(tour.stops)]]
    table, data, pricer = random_rows(arrays, draw), data_of(arrays), pricer_for(arrays, 50_000)
    coefficients = table.coefficients(Columns(arrays, list(costs)))
    scale = np.median([*costs.values(), 1.0]) / 3 or 1.0
    error = 1e-5 * scale
    for _ in range(10):
        spread = draw.choice([0.0, 0.2])
        duals = scale * np.array([draw.uniform(-spread, spread) for _ in table.rows])
        duals[:N] = [scale * draw.uniform(0, 1.5) for _ in range(N)]
        duals[list(table.subset_row_cuts)] = [-scale * draw.random() for _ in table.subset_row_cuts]
        reduced = dict(zip(costs, list(costs.values()) - coefficients @ duals, strict=True))
        # One route is only just inside, so a rule that is slightly too strong loses it.
        gap = reduced[draw.choice(best)] + 2 * error if best else scale
        memory = NgNeighbourhoods(arrays, draw.choice([1, N]))
        _, found = pooled(pricer, data, memory, table, duals, subproblem, gap)
        assert {tour for tour in best if reduced[tour] < gap - error} <= set(found)
        assert all(reduced[tour] < gap + error for tour in found)
        for tour, cost in found.items():
            # An order that another beats may be listed with a poor choice of windows.
            beaten = kind == "interrupted" and tour not in best
            assert -error <= cost - costs[tour] <= (math.inf if beaten else error)


def everything(instance, gap=100.0):
    arrays = to_arrays(instance)
    table = Rows(arrays, rows.formulation_rows(arrays))
    search = (
        data_of(arrays),
        NgNeighbourhoods(arrays, 6),
        table,
        np.zeros(len(table.rows)),
        (0, 0),
        gap,
    )
    return arrays, *pooled(pricer_for(arrays, 50_000), *search)


def close_call(kind, seed):
    """Four customers, where the dearer start of a route often has the cheaper or only ending."""
    draw, ids = random.Random(f"{kind} {seed}"), ["a", "b", "c", "last", "depot"]
    customers = [{"id": name, "delivery": draw.randint(0, 3)} for name in ids[:4]]
    values, durations = ([[draw.randint(1, 9) for _ in ids] for _ in ids] for _ in range(2))
    for row in values[:2] + values[3:]:
        row[3] = 90
    values[3][:3] = [900] * 3
    van = {"id": "van", "capacity": 100, "fuel_empty": 0.1, "fuel_full": 0.1}
    if kind == "fuel":
        customers[3]["delivery"], load = 9, sum(customer["delivery"] for customer in customers[:3])
        van |= {"fuel_full": 9, "capacity": load + 9, "time_cost": 6}
    if kind == "peak":
        # With pickups, paths are grown backwards.
        values = [list(column) for column in zip(*values, strict=True)]
        for customer in customers:
            customer["pickup"] = draw.randint(0, 2)
        customers[3] |= {"pickup": draw.randint(4, 9), "delivery": draw.choice([0, 4])}
        load = max(sum(customer[flow] for customer in customers) for flow in ("delivery", "pickup"))
        van |= {"fuel_full": 9, "capacity": load + draw.randint(0, 2), "time_cost": 6}
    if kind == "length":
        van |= {"time_cost": 1, "max_distance": draw.randint(15, 28)}
    if kind in ("waiting", "shift"):
        for customer in customers[:2]:
            customer["latest"] = draw.randint(10, 25)
        customers[3]["earliest"] = 50
        van |= {"time_cost": 0.2} if kind == "waiting" else {"max_duration": draw.randint(38, 52)}
    return lclrp.Instance(
        customers=customers,
        depots=[{"id": "depot"}],
        vehicle_types=[van],
        distance={"metric": "matrix", "ids": ids, "values": values, "durations": durations},
        objective={"fuel_price": 1},
    )


@pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
@pytest.mark.parametrize("kind", ["fuel", "peak", "length", "waiting", "shift"])
def test_a_start_is_dropped_only_if_no_ending_favours_it(kind):
    for seed in range(150):
        instance, cheapest = close_call(kind, seed), {}
        for cost, *_, stops in sorted(all_routes(instance), reverse=True):
            cheapest[frozenset(stops)] = cost
        found = everything(instance, 1e4)[2]
        least = {frozenset(t.stops): found[t] for t in sorted(found, key=found.get, reverse=True)}
        assert least == pytest.approx(cheapest, rel=1e-6)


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


def test_enumeration_gives_up_on_countless_equal_orders(monkeypatch):
    monkeypatch.setattr(paths, "_MOST_COMPARISONS", 10_000)
    arrays = to_arrays(
        lclrp.Instance(
            customers=[{"id": f"c{i}", "x": 1, "y": 1, "delivery": 1} for i in range(N)],
            depots=[{"id": "depot", "x": 0, "y": 0}],
            vehicle_types=[{"id": "van", "capacity": N, "distance_cost": 1}],
        )
    )
    table = Rows(arrays, rows.formulation_rows(arrays))
    search = (
        data_of(arrays),
        NgNeighbourhoods(arrays, 6),
        table,
        np.zeros(len(table.rows)),
        (0, 0),
        10.0,
    )
    assert enumerated(pricer_for(arrays, 50_000), *search) is None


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
def test_a_pool_is_priced_as_the_master_would(seed):
    (arrays, pool, found), draw = everything(roomy()), random.Random(seed)
    cuts = [
        rows.Rank1Cut(frozenset((i, draw.randrange(1, d)) for i in draw.sample(range(N), 4)), d)
        for d in (2, 3, 4, 5, 5)
    ]
    table = Rows(arrays, [*rows.formulation_rows(arrays), rows.on_arcs(N, [1, N], [2, 3]), *cuts])
    duals = np.array([draw.uniform(-1, 1) for _ in table.rows])
    duals[table.rank1_cuts] = [-draw.choice([0, draw.random()]) for _ in cuts]
    right = list(found.values()) - table.coefficients(Columns(arrays, list(found))) @ duals
    enough = np.median(right)
    reduced = pool.reduced((0, 0), table, duals, rank1_duals(table, duals), enough)
    assert np.minimum(reduced, enough) == pytest.approx(np.minimum(right, enough))
    assert (reduced <= right + 1e-9).all()


@pytest.mark.parametrize("size", [2, 3, 4])
def test_rank1_cuts_remove_a_fraction_and_are_just_kept_by_whole_plans(size):
    arrays = to_arrays(roomy())
    tours = [Tour(0, 0, stops) for stops in combinations(range(size + 1), size)]
    tours += [Tour(0, 0, (4, 5)), Tour(0, 0, (3, 5)), Tour(0, 0, (3, 4))] if size == 2 else []
    support, usage = Columns(arrays, tours), np.full(len(tours), 1 / size)
    cuts = Rows(arrays, found := rank1_cuts(support, usage, SETTINGS.cuts))
    assert found
    assert (usage @ cuts.coefficients(support) > cuts.high).all()
    sums = [
        cuts.coefficients(Columns(arrays, [Tour(0, 0, stops) for stops in plan])).sum(axis=0)
        for plan in partitions(list(range(N)))
    ]
    assert (np.max(sums, axis=0) == cuts.high).all()
