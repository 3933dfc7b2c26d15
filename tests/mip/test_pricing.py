"""Labelling against the enumeration of all routes, under random duals."""

import random

import numpy as np
import pytest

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
    triples = [
        rows.SubsetCut(frozenset(draw.sample(range(N), 3)), frozenset(draw.sample(range(N), 3)))
        for _ in range(draw.choice([0, 5]))
    ]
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
    for index, cut in table.subset_cuts.items():
        assert coefficients[:, index].tolist() == [cut.count(tour.stops) for tour in tours]
    total, forgetful = Memory(arrays, size=N), Memory(arrays, size=2)
    exact, relaxed, pricer = Goods(arrays, False), Goods(arrays, True), Pricer(arrays, 200_000)
    scale = np.median(costs) / 3 if routes else 1.0
    for _ in range(12):
        duals = scale * np.array([draw.uniform(-0.2, 0.2) for _ in table.rows])
        duals[:N] = [scale * draw.uniform(0, 2) for _ in range(N)]
        duals[list(table.subset_cuts)] = [-scale * draw.random() for _ in table.subset_cuts]
        reduced = costs - coefficients @ duals
        priced = pricer.price(exact, total, table, duals, 0, 0, EXACT)
        assert priced.rate == pytest.approx(least_rate(exact, tours, reduced), abs=1e-7)
        assert set(priced.tours) <= set(tours)
        for goods, memory in ((exact, forgetful), (relaxed, total), (relaxed, forgetful)):
            weaker = pricer.price(goods, memory, table, duals, 0, 0, EXACT)
            assert weaker.rate <= least_rate(goods, tours, reduced) + 1e-7
            for tour in weaker.tours[:1]:
                own = goods.cost(tour) - table.coefficients(Columns(arrays, [tour]))[0] @ duals
                assert least_rate(goods, [tour], own) == pytest.approx(weaker.rate)
