"""Labelling against the enumeration of all routes, under random duals."""

import random
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

import lclrp
from crowded import random_subset_cut
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price import rows
from lclrp_mip.branch_price.columns import Columns, Rows
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.pricing import EXACT, Pricer
from oracle import all_routes
from tiny import random_instance

N = 7


def random_rows(arrays, draw):
    some = [
        rows.entries(np.arange(N) % 3 == 0),
        rows.on_arcs(N, [1, 2], [2, 1]),
        rows.on_arcs(N, 3, N),
        rows.link(arrays, 4, 0),
        rows.routes(N, vehicle=0),
    ]
    triples = [random_subset_cut(draw, N) for _ in range(draw.choice([0, 5]))]
    return Rows(arrays, [*rows.first_rows(arrays), *some, *triples])


def least_rate(goods, tours, reduced):
    levels = [goods.scales[False].levels[list(tour.stops)].sum() for tour in tours]
    return np.min(reduced / np.array(levels), initial=0.0)


@pytest.mark.parametrize("seed", range(20))
def test_the_least_reduced_cost_for_each_level(seed):
    instance, draw = random_instance(seed, customers=N), random.Random(seed)
    instance = instance.replace(
        depots=instance.depots[:1], vehicle_types=instance.vehicle_types[:1]
    )
    arrays, routes = to_arrays(instance), list(all_routes(instance))
    tours = [Tour(*route[1:]) for route in routes]
    costs, table = np.array([route[0] for route in routes]), random_rows(arrays, draw)
    coefficients = table.coefficients(Columns(arrays, tours))
    total, forgetful = Memory(arrays, size=N), Memory(arrays, size=2)
    exact, relaxed, pricer = Goods(arrays, False), Goods(arrays, True), Pricer(arrays, 200_000)
    roomless = Goods(arrays, True, burns_fuel=True)
    scale = np.median(costs) / 3 if routes else 1.0
    for _ in range(12):
        duals = scale * np.array([draw.uniform(-0.2, 0.2) for _ in table.rows])
        duals[:N] = [scale * draw.uniform(0, 2) for _ in range(N)]
        duals[list(table.subset_cuts)] = [-scale * draw.random() for _ in table.subset_cuts]
        reduced = costs - coefficients @ duals
        priced = pricer.price(exact, total, table, duals, 0, 0, EXACT)
        assert priced.rate == pytest.approx(least_rate(exact, tours, reduced), abs=1e-7)
        assert set(priced.tours) <= set(tours)
        for goods, memory in [
            (exact, forgetful),
            *product((relaxed, roomless), (total, forgetful)),
        ]:
            weaker = pricer.price(goods, memory, table, duals, 0, 0, EXACT)
            assert weaker.rate <= least_rate(goods, tours, reduced) + 1e-7
            for tour in weaker.tours[:1]:
                own = goods.cost(tour) - table.coefficients(Columns(arrays, [tour]))[0] @ duals
                assert least_rate(goods, [tour], own) == pytest.approx(weaker.rate)


@pytest.mark.parametrize("seed", range(6))
def test_the_roomless_step_finds_each_real_route_that_is_overpaid(seed):
    """Each arc has a dual, so that the best route can be a winding one that is nearly full."""
    instance, draw = lclrp.generate(N, 1, seed), np.random.default_rng(seed)
    van = instance.vehicle_types[0].replace(capacity=80, fuel_full=6)
    instance = instance.replace(vehicle_types=[van])
    arrays, routes = to_arrays(instance), list(all_routes(instance))
    goods, pricer = Goods(arrays, True, burns_fuel=True), Pricer(arrays, 50_000)
    arcs = list(permutations(range(N + 1), 2))
    table = Rows(arrays, [rows.on_arcs(N, *arc) for arc in arcs])
    tours, costs = [Tour(*route[1:]) for route in routes], np.array([r[0] for r in routes])
    assert [goods.cost(tour) for tour in tours[::20]] == pytest.approx(costs[::20])
    columns = Columns(arrays, tours)
    coefficients, levels = table.coefficients(columns), columns.visits @ goods.scales[False].levels
    for _ in range(40):
        duals = arrays.matrix[tuple(np.transpose(arcs))] * draw.uniform(22, 30, len(arcs))
        rate = ((costs - coefficients @ duals) / levels).min(initial=0.0)
        assert pricer.price(goods, Memory(arrays, N), table, duals, 0, 0, EXACT).rate <= rate + 1e-7


@pytest.mark.parametrize("relaxed", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_clean_labels_bar_no_step_of_the_best_route(seed, relaxed):
    """A limit on length, however far off, turns that rule off."""
    n, draw = 14, random.Random(seed)
    free = to_arrays(lclrp.generate(n, 1, seed))
    both = [Goods(a, relaxed) for a in (free, replace(free, max_distance=np.full(3, 1e9)))]
    cuts = [random_subset_cut(draw, n) for _ in range(seed % 2 * 12)]
    table = Rows(free, [*(rows.visits(n, i) for i in range(n)), *cuts])
    pricer, memory = Pricer(free, 200_000), Memory(free, 3)
    for _ in range(25):
        duals = np.array(
            [draw.uniform(150, 700) * (1 if i < n else -0.4) for i in range(len(table.rows))]
        )
        rates = [pricer.price(goods, memory, table, duals, 0, 0, EXACT).rate for goods in both]
        assert rates[0] == pytest.approx(rates[1], abs=1e-9)
        assert rates[0] < 0
