"""What a node's bound allows for routes of negative reduced cost, against all ways to pack them."""

from itertools import permutations

import numpy as np
import pytest

import lclrp
from crowded import SETTINGS, price, pricer_for
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price.column_generation.lagrangian import (
    correction_by_join,
    correction_by_ratio,
)
from lclrp_mip.branch_price.master.lp import Master, Openings
from lclrp_mip.branch_price.model import rows
from lclrp_mip.branch_price.model.columns import Columns
from lclrp_mip.branch_price.model.relaxation import Hierarchy, Relaxation
from lclrp_mip.branch_price.pricing.ng import NgNeighbourhoods
from limited import limited_instance
from oracle import all_routes
from tiny import random_instance

N = 6


def corrections(instance, table, duals, step=Relaxation.EXACT):
    """By ratio, by join, and the least sum over real routes that share no customer."""
    arrays = to_arrays(instance)
    hierarchy, pricer = (
        Hierarchy(arrays, SETTINGS.model, bidirectional=arrays.timed),
        pricer_for(arrays, 50_000),
    )
    master = Master(
        hierarchy[hierarchy.for_all_types(step)],
        table,
        Openings(*np.ones((2, arrays.depots))),
        1.0,
        SETTINGS.master,
    )
    results = [
        price(pricer, data, NgNeighbourhoods(arrays, N), master.rows, duals, depot, vehicle)
        for vehicle, data in enumerate(master.model.data)
        for depot in np.flatnonzero(data.servable[:, vehicle].any(axis=1))
    ]
    routes = [route for route in all_routes(instance) if arrays.usable[route[1]]]
    columns = Columns(arrays, [Tour(*route[1:]) for route in routes])
    reduced = [route[0] for route in routes] - master.rows.coefficients(columns) @ duals
    least = np.zeros(2**N)
    np.minimum.at(least, (columns.visits @ 2 ** np.arange(N)).astype(int), reduced)
    for whole in range(2**N):
        least[whole] = min(least[a] + least[whole ^ a] for a in range(whole + 1) if a & whole == a)
    by_ratio = correction_by_ratio(
        master, {result.subproblem: result.ratio for result in results}
    ).sum()
    return by_ratio, correction_by_join(master, results), least.min()


@pytest.mark.parametrize("make", [random_instance, limited_instance])
@pytest.mark.parametrize("seed", range(10))
def test_no_routes_of_a_plan_fall_shorter(seed, make):
    instance, draw = make(seed, N), np.random.default_rng(seed)
    scale = np.median([route[0] for route in all_routes(instance)] or [1.0])
    for step in Relaxation:
        duals = scale * draw.uniform(0.1, 0.8, N)
        *both, least = corrections(instance, [rows.visits(N, i) for i in range(N)], duals, step)
        assert max(both) <= least + 1e-6 * scale


@pytest.mark.parametrize("gains", [(5,), (5, 1), (5, 3, 1), (5, 4, 3, 1)])
def test_it_is_exact_where_only_some_full_routes_gain(gains):
    """The fourth route shares customers with the others, and a plan has only three."""
    instance = lclrp.Instance(
        customers=[{"id": f"c{i}", "x": 0, "y": 0, "delivery": 1} for i in range(N)],
        depots=[{"id": "depot", "x": 0, "y": 0}],
        vehicle_types=[{"id": "van", "capacity": 2, "fixed_cost": 10}],
    )
    duals = dict.fromkeys(permutations(range(N), 2), 0.0)
    for arc, gain in zip([(0, 1), (2, 3), (4, 5), (1, 2)], gains, strict=False):
        duals[arc] = 10.0 + gain
    table = [rows.on_arcs(N, *arc) for arc in duals]
    by_ratio, by_join, least = corrections(instance, table, np.array(list(duals.values())))
    assert by_join == pytest.approx(least) == -sum(gains[:3])
    assert by_ratio == pytest.approx(-15)
