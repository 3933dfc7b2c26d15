"""The relaxations of pricing and the cuts that go with them, against enumeration."""

import os
import random
from itertools import product

import numpy as np
import pytest

from crowded import SETTINGS, price, pricer_for
from helpers import branch_price
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price.cuts.knapsack import covers
from lclrp_mip.branch_price.cuts.robust import aggregate_limit_cuts
from lclrp_mip.branch_price.model import rows
from lclrp_mip.branch_price.model.columns import Columns, Rows
from lclrp_mip.branch_price.model.relaxation import Hierarchy, Relaxation
from lclrp_mip.branch_price.pricing.ng import NgNeighbourhoods
from lclrp_mip.branch_price.tree.relaxation_policy import RelaxationPolicy
from lclrp_mip.fenchel import by_dynamic_programming, by_enumeration, fenchel_cut
from limited import changed, limited_instance, working_day
from oracle import all_routes, optimum
from tiny import random_instance

SEEDS = range(int(os.environ.get("LCLRP_TEST_INSTANCES", "12")))
N = 5


@pytest.mark.parametrize("make", [random_instance, limited_instance])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_relaxation_loses_a_route_or_makes_it_dearer(make, seed):
    instance, draw = make(seed, N), random.Random(seed)
    arrays = to_arrays(instance)
    costs = {Tour(*route[1:]): route[0] for route in all_routes(instance)}
    table, pricer = Rows(arrays, [rows.visits(N, i) for i in range(N)]), pricer_for(arrays, 50_000)
    # The longest routes are the likeliest to be lost.
    for tour in sorted(costs, key=lambda tour: len(tour.stops) + 2 * draw.random())[-8:]:
        for step in Relaxation:
            data = Hierarchy(arrays, SETTINGS.model)[(step,) * arrays.vehicles].data[tour.vehicle]
            assert data.fits(tour)
            assert data.cost(tour) <= costs[tour] * (1 + 1e-12)
            levels = data.main_resource.levels * np.isin(range(N), tour.stops)
            # These prices overpay the route by a thousandth.
            duals = (1.001 * costs[tour] + 1e-3) * levels / levels.sum()
            priced = price(pricer, data, NgNeighbourhoods(arrays, 2), table, duals, *tour[:2])
            assert priced.ratio * levels.sum() <= (costs[tour] - duals.sum()) * (1 - 1e-5)


@pytest.mark.parametrize("step", [Relaxation.ONE_LOAD, Relaxation.ROUNDED, Relaxation.NO_WINDOWS])
@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_tree_that_never_tightens_still_finds_the_optimum(step, seed, monkeypatch):
    instance = limited_instance(seed, 3)
    monkeypatch.setattr(
        RelaxationPolicy, "at_root", lambda self, *_: ((step,) * len(instance.vehicle_types),) * 2
    )
    monkeypatch.setattr(RelaxationPolicy, "tightened", lambda self, node: [])
    proof, best = branch_price(instance, most_nodes=300), optimum(instance)[0]
    assert proof.bound <= best * (1 + 1e-9)
    assert proof.bound >= best * (1 - 1e-6) or proof.notes["nodes"] > 100


@pytest.mark.parametrize("field", ["capacity", "max_distance", "max_duration", "volume"])
def test_an_aggregate_limit_cuts_off_a_route_over_it_and_keeps_one_at_it(field):
    loads = {"delivery": 5, "pickup": 0, "delivery_volume": 2, "service_time": 1, "latest": None}
    day = changed(working_day(), distance={"speed": 1}, a=loads, b=loads)
    needs = {"capacity": 10, "max_distance": 12, "max_duration": 14, "volume": 4}
    free = dict.fromkeys(needs) | {"capacity": 99}
    tour = Tour(0, 0, (0, 1))
    for share, broken in ((1.0, False), (0.99, True)):
        van = day.vehicle_types[0].replace(**free | {field: share * needs[field]})
        depots = [depot.replace(earliest=0, latest=None) for depot in day.depots]
        arrays = to_arrays(day.replace(vehicle_types=[van], depots=depots))
        # A route that goes round twice breaks the limit, and so yields the row.
        found = aggregate_limit_cuts(
            arrays, Columns(arrays, [Tour(0, 0, (0, 1) * 3)]), np.ones(1), SETTINGS.cuts
        )
        excess = Rows(arrays, found).coefficients(Columns(arrays, [tour])).max()
        assert (excess > 0) == broken


@pytest.mark.parametrize("seed", range(15))
def test_a_knapsack_cut_is_kept_by_every_whole_choice_and_met_by_one(seed):
    draw = np.random.default_rng(seed)
    most, sizes = draw.integers(2, 7, 3), draw.integers(2, 30, (2, 3)) * 1.0
    totals = np.floor(draw.uniform(0.3, 0.8) * (sizes @ most))
    whole = np.array(list(product(*(range(count + 1) for count in most))))
    whole = whole[(whole @ sizes.T >= totals).all(axis=1)]
    least, faces = covers(most * 1.0, list(zip(sizes, totals, strict=True))), 0
    for _ in range(6):
        counts = draw.random(3) * most
        counts *= 0.95 * (totals / (sizes @ counts)).max()
        if face := fenchel_cut(by_enumeration(least), counts, 0.002):
            faces += 1
            assert (whole @ face[0]).min() == pytest.approx(face[1], rel=1e-9)
            assert counts @ face[0] < face[1] <= (whole @ face[0]).min()
    assert faces
    assert fenchel_cut(by_enumeration(least), whole[0] * 1.0, 0.002) is None


@pytest.mark.parametrize("seed", range(15))
def test_a_knapsack_cut_by_dynamic_programming_is_kept_by_every_set_that_is_large_enough(seed):
    draw = np.random.default_rng(seed)
    sizes, sets = draw.integers(1, 10**6, 9), np.array(list(product((0, 1), repeat=9)))
    # One set is only just large enough, which rounding must not lose.
    goods = sizes[:4].sum()
    sets, oracle = sets[sets @ sizes >= goods], by_dynamic_programming(sizes / goods * (1 + 1e-9))
    assert oracle(1.0 * (np.arange(9) >= 4))[0, 4:].sum() == 0
    point = draw.random(9)
    point *= 0.9 * goods / (point @ sizes)
    weights, low = fenchel_cut(oracle, point, 0.002)
    assert point @ weights < low <= (sets @ weights).min()
