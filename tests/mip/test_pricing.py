"""Labelling against the enumeration of all routes, under random duals."""

import random
from itertools import pairwise, permutations, product

import numpy as np
import pytest

import lclrp
from crowded import assert_each_route_has_a_join, random_subset_cut
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price import pricing, rows, sieve
from lclrp_mip.branch_price.columns import Columns, Rows
from lclrp_mip.branch_price.goods import Goods
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.pricing import EXACT, Pricer
from lclrp_mip.branch_price.relaxation import Ladder, Step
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
        assert_each_route_has_a_join(priced, exact, tours, reduced)
        for goods, memory in [
            (exact, forgetful),
            *product((relaxed, roomless), (total, forgetful)),
        ]:
            weaker = pricer.price(goods, memory, table, duals, 0, 0, EXACT)
            assert weaker.rate <= least_rate(goods, tours, reduced) + 1e-7
            assert_each_route_has_a_join(weaker, goods, tours, reduced)
            for tour in weaker.tours[:1]:
                own = goods.cost(tour) - table.coefficients(Columns(arrays, [tour]))[0] @ duals
                assert least_rate(goods, [tour], own) == pytest.approx(weaker.rate)


@pytest.mark.parametrize("seed", range(6))
def test_the_roomless_step_finds_each_real_route_that_is_overpaid(seed):
    """Each arc has a dual, so that the best route can be a winding one that is nearly full."""
    instance, draw = lclrp.generate(N, 1, seed), np.random.default_rng(seed)
    van = instance.vehicle_types[0].replace(capacity=70, fuel_full=12)
    instance = instance.replace(vehicle_types=[van])
    arrays, routes = to_arrays(instance), list(all_routes(instance))
    goods, pricer = Goods(arrays, True, burns_fuel=True), Pricer(arrays, 50_000)
    arcs = list(permutations(range(N + 1), 2))
    table = Rows(
        arrays, [*(rows.on_arcs(N, *a) for a in arcs), *(rows.visits(N, i) for i in range(N))]
    )
    tours, costs = [Tour(*route[1:]) for route in routes], np.array([r[0] for r in routes])
    assert [goods.cost(tour) for tour in tours[::20]] == pytest.approx(costs[::20])
    columns = Columns(arrays, tours)
    coefficients, levels = table.coefficients(columns), columns.visits @ goods.scales[False].levels
    for _ in range(40):
        duals = arrays.matrix[tuple(np.transpose(arcs))] * draw.uniform(20, 60, len(arcs))
        duals = np.append(duals, 1e4 * goods.scales[False].levels)
        # A charge on leaving the depot makes the full routes best.
        duals[-2 * N : -N] -= 1e4
        rate = ((costs - coefficients @ duals) / levels).min()
        priced = pricer.price(goods, Memory(arrays, N), table, duals, 0, 0, EXACT)
        assert priced.rate <= rate + 1e-7 < 0


@pytest.mark.parametrize("relaxed", [False, True])
def test_a_longer_start_is_charged_for_all_that_the_ending_may_deliver(relaxed):
    """From the depot, a lies 1 further than b. Its dual makes up for 99% of what that costs."""
    ids, near = [*"abce", "depot"], {(4, 0): 2} | dict.fromkeys(pairwise([4, 1, 0, 2, 3, 4]), 1)
    near |= {(0, 1): 1, (1, 2): 1}
    values = [[near.get((i, j), 100 * (i != j)) for j in range(5)] for i in range(5)]
    instance = lclrp.Instance(
        customers=[
            *({"id": name, "delivery": 0, "pickup": 1} for name in "abc"),
            {"id": "e", "delivery": 7, "pickup": 5},
        ],
        depots=[{"id": "depot"}],
        vehicle_types=[{"id": "van", "capacity": 10, "fuel_empty": 1, "fuel_full": 11}],
        distance={"metric": "matrix", "ids": ids, "values": values},
        objective={"fuel_price": 1},
    )
    arrays = to_arrays(instance)
    goods = Goods(arrays, relaxed, burns_fuel=relaxed)
    table = Rows(
        arrays, [*(rows.visits(4, i) for i in range(4)), rows.on_arcs(4, 4, 0), rows.routes(4)]
    )
    duals = np.array([*(1e3 * goods.scales[False].levels), 1 + 0.99 * 7, -500])
    priced = Pricer(arrays, 1000).price(goods, Memory(arrays, 4), table, duals, 0, 0, EXACT)
    assert priced.tours[0].stops == (1, 0, 2, 3)


@pytest.mark.parametrize("step", [Step.EXACT, Step.ROOMLESS, Step.ONE_FLOW])
@pytest.mark.parametrize("seed", range(4))
def test_clean_labels_bar_only_steps_that_dominance_would_drop(seed, step, monkeypatch):
    n, draw = 20, random.Random(seed)
    arrays = to_arrays(lclrp.generate(n, 1, seed))
    goods = Ladder(arrays)[(step,) * 3].goods[1]
    cuts = [random_subset_cut(draw, n) for _ in range(seed % 2 * 30)]
    table = Rows(arrays, [*(rows.visits(n, i) for i in range(n)), *cuts])
    pricer, memory, rules = Pricer(arrays, 200_000), Memory(arrays, 3), pricing._rules

    def without_the_rule(*arguments):
        """Any limit on length turns it off, and this one bars nothing else."""
        own = rules(*arguments)
        own["length_slack"] = 1e9
        return own

    for _ in range(5):
        duals = np.array([draw.uniform(150, 500) for _ in table.rows])
        duals[n:] *= -0.3
        quick = pricer.price(goods, memory, table, duals, 0, 1, EXACT)
        with monkeypatch.context() as patch:
            patch.setattr(pricing, "_rules", without_the_rule)
            slow = pricer.price(goods, memory, table, duals, 0, 1, EXACT)
        assert quick.labels == slow.labels
        assert quick.rate == pytest.approx(slow.rate)
        assert quick.rate < 0


@pytest.mark.parametrize("seed", range(3))
def test_a_sieve_that_is_too_small_keeps_more_labels_but_loses_no_route(seed, monkeypatch):
    n, draw = 30, np.random.default_rng(seed)
    arrays = to_arrays(lclrp.generate(n, 1, seed))
    table = Rows(arrays, [rows.visits(n, i) for i in range(n)])
    roomy = Pricer(arrays, 400_000)
    monkeypatch.setattr(pricing, "empty_sieve", lambda nodes, _: sieve.empty_sieve(nodes, 0))
    cramped = Pricer(arrays, 400_000)
    search = Goods(arrays, False), Memory(arrays), table, draw.uniform(150, 500, n), 0, 1, EXACT
    usual, other = roomy.price(*search), cramped.price(*search)
    assert sum(other.labels) > sum(usual.labels)
    assert other.rate == pytest.approx(usual.rate)
    assert usual.rate < 0


@pytest.mark.parametrize("seed", range(8))
def test_barred_cycles_stay_away_and_take_no_real_route_with_them(seed):
    instance, draw = lclrp.generate(N, 1, seed), np.random.default_rng(seed)
    instance = instance.replace(vehicle_types=[instance.vehicle_types[0].replace(capacity=70)])
    arrays, routes = to_arrays(instance), list(all_routes(instance))
    tours, costs = [Tour(*route[1:]) for route in routes], np.array([r[0] for r in routes])
    table, goods = Rows(arrays, [rows.visits(N, i) for i in range(N)]), Goods(arrays, False)
    duals = np.median(costs) * draw.uniform(0.3, 1, N)
    real = least_rate(goods, tours, costs - table.coefficients(Columns(arrays, tours)) @ duals)
    memory, pricer, rates = Memory(arrays, 0), Pricer(arrays, 200_000), []
    for _ in range(100):
        priced = pricer.price(goods, memory, table, duals, 0, 0, EXACT)
        rates.append(priced.rate)
        assert all(memory.allows(tour.stops) for tour in priced.tours)
        if not memory.forbid_cycles(tour.stops for tour in priced.tours):
            break
    assert max(rates) <= real + 1e-7
    assert len(rates) > 1
    assert rates[-1] == pytest.approx(real)
