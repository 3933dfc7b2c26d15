"""The relaxations of pricing and the cuts that go with them, against enumeration."""

import os
import random
from itertools import product

import numpy as np
import pytest

from helpers import branch_price
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price import cuts, rows
from lclrp_mip.branch_price.columns import Columns, Rows
from lclrp_mip.branch_price.covers import Covers
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.pricing import EXACT, Pricer
from lclrp_mip.branch_price.relaxation import Ladder, Step
from lclrp_mip.branch_price.stepping import Stepper
from limited import changed, limited_instance, working_day
from oracle import all_routes, optimum
from tiny import random_instance

SEEDS = range(int(os.environ.get("LCLRP_TEST_INSTANCES", "12")))
N = 5


@pytest.mark.parametrize("make", [random_instance, limited_instance])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_step_loses_a_route_or_makes_it_dearer(make, seed):
    instance, draw = make(seed, N), random.Random(seed)
    arrays = to_arrays(instance)
    costs = {Tour(*route[1:]): route[0] for route in all_routes(instance)}
    table, pricer = Rows(arrays, [rows.visits(N, i) for i in range(N)]), Pricer(arrays, 50_000)
    # The longest routes are the likeliest to be lost.
    for tour in sorted(costs, key=lambda tour: len(tour.stops) + 2 * draw.random())[-8:]:
        for step in Step:
            goods = Ladder(arrays)[(step,) * arrays.vehicles].goods[tour.vehicle]
            assert goods.fits(tour)
            assert goods.cost(tour) <= costs[tour] * (1 + 1e-12)
            levels = goods.scales[False].levels * np.isin(range(N), tour.stops)
            # These prices overpay the route by a thousandth.
            duals = (1.001 * costs[tour] + 1e-3) * levels / levels.sum()
            priced = pricer.price(goods, Memory(arrays, 2), table, duals, *tour[:2], EXACT)
            assert priced.rate * levels.sum() <= (costs[tour] - duals.sum()) * (1 - 1e-5)


@pytest.mark.parametrize("step", [Step.ROOMLESS, Step.ROUNDED, Step.BARE])
@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_tree_that_never_tightens_still_finds_the_optimum(step, seed, monkeypatch):
    instance = limited_instance(seed, 3)
    monkeypatch.setattr(
        Stepper, "first_steps", lambda self, *_: ((step,) * len(instance.vehicle_types),) * 2
    )
    monkeypatch.setattr(Stepper, "tightened", lambda self, node: [])
    proof, best = branch_price(instance, most_nodes=300), optimum(instance)[0]
    assert proof.bound <= best * (1 + 1e-9)
    assert proof.bound >= best * (1 - 1e-6) or proof.notes["nodes"] > 100


@pytest.mark.parametrize("field", ["capacity", "max_distance", "max_duration", "volume"])
def test_a_mean_limit_cuts_off_a_route_over_it_and_keeps_one_at_it(field):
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
        found = cuts.mean_limits(arrays, Columns(arrays, [Tour(0, 0, (0, 1) * 3)]), np.ones(1))
        excess = Rows(arrays, found).coefficients(Columns(arrays, [tour])).max()
        assert (excess > 0) == broken


@pytest.mark.parametrize("seed", range(15))
def test_a_cover_is_kept_by_every_whole_choice_and_met_by_one(seed):
    draw = np.random.default_rng(seed)
    most, sizes = draw.integers(2, 7, 3), draw.integers(2, 30, (2, 3)) * 1.0
    totals = np.floor(draw.uniform(0.3, 0.8) * (sizes @ most))
    whole = np.array(list(product(*(range(count + 1) for count in most))))
    whole = whole[(whole @ sizes.T >= totals).all(axis=1)]
    covers, faces = Covers(most * 1.0, list(zip(sizes, totals, strict=True))), 0
    for _ in range(6):
        counts = draw.random(3) * most
        counts *= 0.95 * (totals / (sizes @ counts)).max()
        if face := covers.face(counts):
            faces += 1
            assert (whole @ face[0]).min() == pytest.approx(face[1], rel=1e-9)
            assert counts @ face[0] < face[1] <= (whole @ face[0]).min()
    assert faces
    assert covers.face(whole[0] * 1.0) is None
