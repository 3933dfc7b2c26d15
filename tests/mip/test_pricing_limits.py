"""Labelling with time, volume and site rules against the enumeration of all routes."""

import os
import random
from collections import defaultdict
from itertools import pairwise, permutations, product, starmap

import numpy as np
import pytest

from crowded import (
    N,
    assert_each_route_has_a_join,
    crowded_instance,
    data_of,
    interrupted_instance,
    price,
    pricer_for,
    random_rows,
)
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_mip.branch_price.model import rows
from lclrp_mip.branch_price.model.columns import Columns, Rows
from lclrp_mip.branch_price.pricing.halfway import CriticalResource, Halfway
from lclrp_mip.branch_price.pricing.ng import NgNeighbourhoods
from lclrp_mip.branch_price.pricing.resource_tables import critical_resources
from limited import limited_instance
from oracle import all_routes

INTERRUPTED = range(int(os.environ.get("LCLRP_TEST_INSTANCES", "18")))


def least_ratio(data, visits, reduced):
    return np.min(reduced / (visits @ data.main_resource.levels), initial=0.0)


def compare_with_enumeration(instance, draw, rounds):
    arrays, routes = to_arrays(instance), list(all_routes(instance))
    g, k = draw.choice(routes)[1:3] if routes else (0, 0)
    tours = [Tour(*route[1:]) for route in routes if route[1:3] == (g, k)]
    costs = np.array([route[0] for route in routes if route[1:3] == (g, k)])
    table, columns = random_rows(arrays, draw), Columns(arrays, tours)
    coefficients, feasible = table.coefficients(columns), set(tours)
    total, forgetful = NgNeighbourhoods(arrays, size=N), NgNeighbourhoods(arrays, size=2)
    exact, relaxed, pricer = (
        data_of(arrays),
        data_of(arrays, one_load=True),
        pricer_for(arrays, 50_000),
    )
    scale = (np.median(costs) if routes else 0.0) / 3 or 1.0
    # Latest times are widened by twice the verifier's tolerance, which takes a little off waiting.
    error = 1e-6 * scale
    for turn in range(rounds):
        spread = draw.choice([0.02, 0.3])
        duals = scale * np.array([draw.uniform(-spread, spread) for _ in table.rows])
        duals[:N] = [scale * draw.uniform(0.3, 3) for _ in range(N)]
        duals[list(table.subset_row_cuts)] = [-scale * draw.random() for _ in table.subset_row_cuts]
        reduced = costs - coefficients @ duals
        halfway = Halfway(
            draw.choice(critical_resources(exact, g, k)), draw.choice([0, 1, draw.random()])
        )
        priced = price(pricer, exact, total, table, duals, g, k, halfway)
        assert priced.ratio == pytest.approx(least_ratio(exact, columns.visits, reduced), abs=error)
        assert set(priced.tours()) <= feasible
        assert_each_route_has_a_join(priced, exact, tours, reduced, error)
        if turn % 10:
            continue
        for data, memory in ((exact, forgetful), (relaxed, total), (relaxed, forgetful)):
            weaker = price(pricer, data, memory, table, duals, g, k, halfway)
            assert weaker.ratio <= least_ratio(data, columns.visits, reduced) + error
            for tour in weaker.tours()[:1]:
                column = Columns(arrays, [tour])
                own = data.cost(tour) - table.coefficients(column) @ duals
                assert least_ratio(data, column.visits, own) == pytest.approx(weaker.ratio)


@pytest.mark.parametrize("seed", range(40))
def test_the_least_ratio_under_any_mix_of_limits(seed):
    compare_with_enumeration(limited_instance(seed, N), random.Random(seed), rounds=10)


@pytest.mark.parametrize("seed", range(12))
def test_the_least_ratio_among_many_long_routes(seed):
    compare_with_enumeration(crowded_instance(seed), random.Random(seed), rounds=10)


@pytest.mark.parametrize("seed", INTERRUPTED)
def test_the_least_ratio_with_releases_and_several_windows(seed):
    compare_with_enumeration(interrupted_instance(seed), random.Random(seed), rounds=10)


def rivals(costs):
    """Routes, each with a rival that differs at one end, and whether that end is the start.

    The rival swaps two stops, or has another customer first and is infeasible. Where the two meet,
    one label may dominate the other.
    """
    for route, way in product(costs, (1, -1)):
        if len(route) > 3:
            a, b, c, *rest = route[::way]
            if (b, a, c)[::way] in costs:
                yield route, (b, a, c, *rest)[::way], way == 1
            for other in set(range(N)).difference(route):
                if (other, b)[::way] in costs and (other, b, c, *rest)[::way] not in costs:
                    yield route, (other, b, c, *rest)[::way], way == 1


def sample_of_rivals(costs, draw):
    kinds = defaultdict(list)
    for route, rival, forward in rivals(costs):
        kinds[rival in costs, set(rival) == set(route)].append((route, rival, forward))
    return [each for kind in kinds.values() for each in draw.sample(kind, min(len(kind), 15))]


@pytest.mark.parametrize(
    ("make", "seed"),
    [*product([crowded_instance], range(40)), *product([interrupted_instance], INTERRUPTED)],
)
def test_no_route_is_lost_to_a_rival_that_ends_worse(make, seed):
    """The duals make the rival far cheaper if it is infeasible, and else only just dearer."""
    instance = make(seed)
    arrays, costs = to_arrays(instance), {route[3]: route[0] for route in all_routes(instance)}
    arcs = list(permutations(range(N + 1), 2))
    table = Rows(arrays, [rows.on_arcs(N, *arc) for arc in arcs])
    data, pricer = data_of(arrays), pricer_for(arrays, 1000)
    # Paths over different customers can only dominate each other once they have forgotten them.
    memories = {True: NgNeighbourhoods(arrays, size=N), False: NgNeighbourhoods(arrays, size=0)}
    for route, rival, forward in sample_of_rivals(costs, random.Random(seed)):
        levels = data.main_resource.levels[list(route)]
        # Only the arcs of these two are affordable. Each stop earns by its level and the return
        # charges a fee, so the lowest rate needs all stops.
        duals, same = dict.fromkeys(arcs, -1e8), set(rival) == set(route)
        earnings = dict(zip(route, 1e4 * levels, strict=True)) | {N: -9e3 * levels.sum()}
        replaced = earnings[route[0 if forward else -1]]
        for i, j in (*pairwise((N, *route, N)), *pairwise((N, *rival, N))):
            duals[i, j] = earnings.get(j, replaced)
        lead = costs[rival] - costs[route] - 0.01 if rival in costs else 300
        duals[(N, rival[0]) if forward else (rival[-1], N)] += lead
        reduced = costs[route] - sum(duals[arc] for arc in pairwise((N, *route, N)))
        # One direction goes the whole way. Without pickups, the backward one comes first.
        halfway = Halfway(CriticalResource.CLOCK, float(forward == arrays.pickup.any()))
        prices = np.array(list(duals.values()))
        priced = price(pricer, data, memories[same], table, prices, 0, 0, halfway)
        assert priced.ratio <= reduced / levels.sum() + 1e-6
        assert all(tour.stops in costs for tour in priced.tours())


@pytest.mark.parametrize("seed", range(30))
def test_a_route_fits_and_costs_what_enumeration_says(seed):
    instance = limited_instance(seed, 4)
    arrays = to_arrays(instance)
    costs = {Tour(*route[1:]): route[0] for route in all_routes(instance)}
    exact, relaxed = data_of(arrays), data_of(arrays, one_load=True)
    orders = [order for size in range(1, 5) for order in permutations(range(4), size)]
    depots, types = np.flatnonzero(arrays.depot_available), np.flatnonzero(arrays.available)
    for tour in starmap(Tour, product(depots, types, orders)):
        sites = [4 + tour.depot, *tour.stops, 4 + tour.depot]
        if np.isfinite(arrays.matrix[sites[:-1], sites[1:]]).all():
            assert exact.fits(tour) == (tour in costs)
        if tour in costs:
            assert exact.cost(tour) == pytest.approx(costs[tour])
            assert relaxed.fits(tour)
            assert relaxed.cost(tour) <= costs[tour] * (1 + 1e-12)
