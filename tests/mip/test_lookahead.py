"""Looking ahead drops labels, and never the best real route."""

import random
from itertools import permutations

import numpy as np
import pytest

import lclrp
from crowded import N, assert_each_route_has_a_join, crowded_instance, random_rows
from helpers import branch_price
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price import lookahead, rows, tactics
from lclrp_mip.branch_price.columns import Columns, Rows
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.halving import Halving
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.pricing import EXACT, Pricer
from lclrp_mip.branch_price.settings import PRICING
from limited import limited_instance
from oracle import all_routes, optimum
from tiny import random_instance, worst_of_some


def with_a_tight_range(seed):
    """Half of the routes are too long. Pickups are as heavy as deliveries, light, or absent."""
    draw, ids = random.Random(seed), [*(f"c{i}" for i in range(N)), "depot"]
    share = [1, 0.25, 0][seed % 3]
    customers = [
        {"id": name, "delivery": draw.randint(2, 8), "pickup": share * draw.randint(2, 8)}
        for name in ids[:N]
    ]
    van = {"id": "van", "capacity": 25, "max_distance": 22, "fuel_empty": 1, "fuel_full": 2}
    values = [[draw.randint(1, 7) for _ in ids] for _ in ids]
    return lclrp.Instance(
        customers=customers,
        depots=[{"id": "depot"}],
        vehicle_types=[van],
        distance={"metric": "matrix", "ids": ids, "values": values},
        objective={"fuel_price": 1},
    )


@pytest.mark.parametrize("make", [with_a_tight_range, crowded_instance])
@pytest.mark.parametrize("seed", range(8))
def test_a_route_that_is_barely_overpaid_is_found(make, seed, monkeypatch):
    instance, draw = make(seed), random.Random(seed)
    arrays, routes = to_arrays(instance), list(all_routes(instance))
    tours, costs = [Tour(*route[1:]) for route in routes], np.array([r[0] for r in routes])
    table = Rows(arrays, [*random_rows(arrays, draw).rows, rows.routes(N)])
    coefficients, pricer = table.coefficients(Columns(arrays, tours)), Pricer(arrays, 50_000)
    scale, steps = np.median(costs) / 3, [Goods(arrays, False), Goods(arrays, True)]
    steps += [Goods(arrays, True, burns_fuel=True)] * (not arrays.timed)
    for _ in range(15):
        duals = scale * np.array([draw.uniform(-0.5, 0.5) for _ in table.rows])
        duals[:N] = [scale * draw.uniform(1, 4) for _ in range(N)]
        duals[list(table.subset_cuts)] = [-scale * draw.random() for _ in table.subset_cuts]
        # Any ending that is bounded too high now loses the best route.
        duals[-1] += (costs - coefficients @ duals).min() + 1e-3 * scale
        reduced = costs - coefficients @ duals
        monkeypatch.setattr(lookahead, "PRICING", PRICING._replace(ways=draw.choice([1, 2, 3, 12])))
        for goods in steps:
            memory, halving = Memory(arrays, draw.choice([2, N])), Halving(share=draw.random())
            priced = pricer.price(
                goods, memory, table, duals, 0, 0, EXACT, halving, looks_ahead=True
            )
            assert_each_route_has_a_join(priced, goods, tours, reduced, 1e-6 * scale)
            assert priced.rate < 0


@pytest.mark.parametrize("max_distance", [None, 150])
def test_it_finds_the_same_rate_with_fewer_labels(max_distance):
    n, draw = 20, np.random.default_rng(0)
    instance = lclrp.generate(n, 1)
    lorry = instance.vehicle_types[2].replace(max_distance=max_distance)
    arrays = to_arrays(instance.replace(vehicle_types=[lorry]))
    table = Rows(arrays, [*(rows.visits(n, i) for i in range(n)), rows.routes(n)])
    pricer, duals = Pricer(arrays, 400_000), np.append(draw.uniform(300, 900, n), 0.0)
    search = Goods(arrays, True), Memory(arrays), table, duals, 0, 0, EXACT
    for _ in range(6):
        best = pricer.price(*search).tours[0]
        duals[-1] = search[0].cost(best) - duals[list(best.stops)].sum() + 1
    plain, ahead = pricer.price(*search), pricer.price(*search, looks_ahead=True)
    assert ahead.rate == pytest.approx(plain.rate)
    assert plain.rate < 0
    assert sum(ahead.labels) < 0.9 * sum(plain.labels)


@pytest.mark.parametrize("make", [random_instance, limited_instance])
@pytest.mark.parametrize("seed", range(6))
def test_a_tree_that_always_looks_ahead_proves_the_optimum(make, seed, monkeypatch):
    monkeypatch.setattr(tactics, "PRICING", PRICING._replace(least_crowd=0, steps_per_label=1e9))
    instance = make(seed, N)
    best = optimum(instance)[0]
    assert branch_price(instance, worst_of_some(instance)).bound == pytest.approx(best, rel=1e-6)


def test_light_pickups_leave_no_room_for_stops_that_no_route_has():
    instance = with_a_tight_range(1)
    arrays = to_arrays(instance.replace(vehicle_types=[{"id": "van", "capacity": 15}]))
    levels, (top,) = Goods(arrays, False).scales[False]
    fitting = [s for s in permutations(range(N), 3) if arrays.delivery[list(s)].sum() <= 15]
    assert max(levels[list(stops)].sum() for stops in fitting) == top
