"""The cuts on whole vehicles, against all fleets and all plans."""

import os
import random
from itertools import product

import numpy as np
import pytest

import lclrp
from crowded import SETTINGS, data_of, price, pricer_for
from helpers import branch_price
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price.cuts.fleet import FleetCuts, FleetKnapsack
from lclrp_mip.branch_price.cuts.knapsack import KnapsackCuts, covers_by_depot
from lclrp_mip.branch_price.model.columns import Columns, Rows
from lclrp_mip.branch_price.pricing.ng import NgNeighbourhoods
from lclrp_mip.counts import total_weight
from oracle import all_plans, all_routes, optimum


def mixed_fleet(draw, customers, depot_capacity=None):
    return lclrp.Instance(
        customers=[
            {"id": f"c{i}", "x": draw.random(), "y": draw.random()}
            | {"delivery": draw.randint(1, 4), "pickup": draw.randint(0, 4)}
            for i in range(customers)
        ],
        depots=[
            {"id": name, "x": 0, "y": 0, "capacity": depot_capacity, "fixed_cost": 1}
            for name in "ab"
        ],
        vehicle_types=[
            {"id": f"v{size}", "capacity": size, "available": draw.randint(1, 5)}
            for size in draw.sample(range(4, 11), 3)
        ],
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_knapsack_asks_just_what_the_lightest_fleet_has(seed):
    draw = random.Random(seed)
    arrays = to_arrays(mixed_fleet(draw, 40))
    points = np.array([draw.randint(0, 4) for _ in range(3)])
    knapsack = FleetKnapsack(arrays, points)
    fleets = np.array(list(product(*(range(int(count) + 1) for count in arrays.available))))
    held = fleets @ arrays.capacity
    for goods in np.arange(1.0, held.max() + 1):
        assert knapsack.needed(goods) == (fleets @ points)[held >= goods].min()
        each, constant = knapsack.line(goods)
        spare = fleets @ each + constant - np.minimum(held, goods)
        assert 0 <= spare.min() < 1e-6
        # Unless the line is flat, a fleet that is too small meets it as well.
        assert not each.any() or spare[held < goods].min() < 1e-6


def separated(seed):
    """An instance, and the cuts for mixtures of well-filled routes that serve all once."""
    draw = random.Random(seed)
    instance = mixed_fleet(draw, 4, draw.randint(8, 12))
    arrays, tours = to_arrays(instance), [Tour(*route[1:]) for route in all_routes(instance)]
    separator, found = FleetCuts(arrays, SETTINGS.cuts), []
    for _ in range(30):
        support = Columns(arrays, draw.choices(tours, [len(t.stops) ** 4 for t in tours], k=4))
        usage = np.full(4, 1 / support.visits.sum(axis=0).max())
        opened = np.array([draw.uniform(0.3, 1) for _ in instance.depots])
        cuts = separator.on_sets(support, usage) + separator.at_depots(support, usage, opened)
        if cuts:
            table = Rows(arrays, cuts)
            value = usage @ table.coefficients(support) + table.on_depots @ opened
            assert ((value < table.low) | (value > table.high)).all()
        found += cuts
    return instance, Rows(arrays, found)


@pytest.mark.parametrize("seed", range(6))
def test_every_plan_keeps_the_cuts_that_a_mixture_breaks(seed):
    instance, table = separated(seed)
    arrays, spare = to_arrays(instance), np.inf
    for plan in all_plans(instance):
        tours = arrays.tours(plan.routes)
        opened = np.isin(range(arrays.depots), [tour.depot for tour in tours])
        value = table.coefficients(Columns(arrays, tours)).sum(axis=0) + table.on_depots @ opened
        spare = np.minimum(spare, np.minimum(value - table.low, table.high - value))
    at_depots = np.isfinite(table.high)
    assert spare.min() >= 0
    assert spare[at_depots].min() < 1e-6
    assert spare[~at_depots].min() == 0


@pytest.mark.parametrize("seed", range(10))
def test_the_covers_by_depot_are_the_least_fleets_that_serve_all_goods(seed):
    draw = random.Random(seed)
    instance = mixed_fleet(draw, 8)
    goods = max(
        sum(getattr(c, flow) for c in instance.customers) for flow in ("delivery", "pickup")
    )
    first = draw.randint(5, int(goods) - 5)
    rooms = [first, goods - first + draw.randint(0, 2)]
    depots = [d.replace(capacity=room) for d, room in zip(instance.depots, rooms, strict=True)]
    arrays = to_arrays(instance.replace(depots=depots))

    def serve_all(fleets):
        held = np.minimum(fleets @ arrays.capacity, rooms).sum(axis=1)
        return (held >= goods) & (fleets.sum(axis=1) <= arrays.available).all(axis=1)

    each = [range(int(count) + 1) for count in arrays.available]
    every = np.array([*product(*each, *each)]).reshape(-1, 2, 3)
    least = covers_by_depot(arrays, [0, 1]).reshape(-1, 2, 3)
    assert len(least)
    assert serve_all(least).all()
    assert (every[serve_all(every), None] >= least).all(axis=(2, 3)).any(axis=1).all()


def test_a_cut_by_depot_asks_for_a_third_van_unless_another_depot_opens():
    """Two vans hold all goods, but the first depot cannot fill one."""
    instance = lclrp.Instance(
        customers=[{"id": f"c{i}", "x": i, "y": 1, "delivery": 2} for i in range(4)],
        depots=[
            {"id": f"d{g}", "x": g, "y": 0, "capacity": room} for g, room in enumerate([2, 6, 8])
        ],
        vehicle_types=[{"id": "van", "capacity": 4}],
    )
    arrays = to_arrays(instance)
    knapsacks = KnapsackCuts(arrays, SETTINGS.cuts)
    assert not knapsacks.in_total(np.array([2.0]), np.array([1.0, 1.0, 0.0]))
    assert not knapsacks.by_depot(np.array([[1.0], [2.0], [0.0]]))
    table = Rows(arrays, knapsacks.by_depot(np.array([[1.0], [1.5], [0.0]])))
    singles = table.coefficients(Columns(arrays, [Tour(g, 0, (0,)) for g in range(3)]))
    assert [1.0, 1.5, 0.0] @ singles < table.low
    plans = [Columns(arrays, arrays.tours(plan.routes)) for plan in all_plans(instance)]
    sums = [table.coefficients(plan).sum() for plan in plans]
    assert min(sums) == pytest.approx(table.low[0])
    assert min(sums) >= table.low[0]


def test_optima_hold_with_the_cuts_by_depot(monkeypatch):
    found, separate = [], KnapsackCuts.by_depot

    def counted(*arguments):
        found.extend(cuts := separate(*arguments))
        return cuts

    monkeypatch.setattr(KnapsackCuts, "by_depot", counted)
    for seed in range(int(os.environ.get("LCLRP_TEST_INSTANCES", "8"))):
        draw = random.Random(seed)
        instance = mixed_fleet(draw, 6)
        goods = total_weight(to_arrays(instance))
        rooms = goods // 2 + 2, goods // 2
        instance = instance.replace(
            depots=[d.replace(capacity=r) for d, r in zip(instance.depots, rooms, strict=True)],
            vehicle_types=[
                v.replace(fixed_cost=v.capacity, distance_cost=1) for v in instance.vehicle_types
            ],
        )
        heard, best = branch_price(instance), pytest.approx(optimum(instance)[0], rel=1e-6)
        assert (heard.cost, heard.bound) == (best, best)
    assert found


def test_pricing_sees_the_duals_of_the_cuts():
    instance, table = separated(0)
    arrays, draw = to_arrays(instance), np.random.default_rng(0)
    goods = data_of(arrays)
    duals = draw.random(len(table.rows)) * np.where(np.isfinite(table.high), -1, 1)
    for vehicle in range(arrays.vehicles):
        routes = [route for route in all_routes(instance) if route[1:3] == (0, vehicle)]
        columns = Columns(arrays, [Tour(*route[1:]) for route in routes])
        reduced = [route[0] for route in routes] - table.coefficients(columns) @ duals
        ratio = (reduced / (columns.visits @ goods.main_resource.levels)).min()
        priced = price(
            pricer_for(arrays, 5000), goods, NgNeighbourhoods(arrays, 6), table, duals, 0, vehicle
        )
        assert priced.ratio == pytest.approx(ratio)
