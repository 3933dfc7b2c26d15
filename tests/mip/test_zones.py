"""The bound by zones, with zones so small that enumeration can check it."""

import os
from dataclasses import replace
from itertools import product
from unittest.mock import patch

import numpy as np
import pytest

import lclrp
from design_oracle import best_design_cost
from lclrp._outputs.proofs import relaxation
from lclrp_instances.arrays import to_arrays
from lclrp_mip.branch_price.model.relaxation import Relaxation
from lclrp_mip.branch_price.pricing.pricer import Stage
from lclrp_mip.branch_price.pricing.settings import PricingSettings
from lclrp_mip.location import Location
from lclrp_mip.location_bound import location_bounds
from lclrp_mip.zones.bound import ZoneBound
from lclrp_mip.zones.node import Node
from lclrp_mip.zones.settings import Phase, ZoneSettings
from limited import limited_instance
from oracle import all_routes, optima_by_depot, optimum
from ruled import ruled_instance
from tiny import random_instance
from zoned import last_bounds, zones_of

SEEDS = range(int(os.environ.get("LCLRP_TEST_INSTANCES", "5")))


@pytest.mark.parametrize("make", [random_instance, limited_instance, ruled_instance])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_plan_costs_less_than_the_bound(make, seed):
    instance = make(seed, 5)
    best, plan = optimum(instance)
    *sizes, labels = [(2, 3, 5000), (3, 5, 5000), (4, 4, 14)][seed % 3]
    if (zones := zones_of(instance, plan, *sizes, most_labels=labels)) is None:
        assert best == np.inf
        return
    bounds = last_bounds(zones, best)
    assert bounds.value <= best * (1 + 1e-9)
    chosen = [depot.status == "candidate" for depot in instance.depots]
    assert (bounds.by_depot <= optima_by_depot(instance) * (1 + 1e-9))[:, chosen].all()


@pytest.mark.parametrize("make", [random_instance, limited_instance, ruled_instance])
@pytest.mark.parametrize("seed", SEEDS)
def test_any_duals_are_brought_down_until_no_route_costs_less_than_its_shares(make, seed):
    instance = make(seed, 5)
    (best, plan), routes = optimum(instance), list(all_routes(instance))
    routes = [route for route in routes if instance.depots[route[1]].available != 0]
    draw, size = np.random.default_rng(seed), max((cost for cost, *_ in routes), default=1.0)
    cases = [
        (5, Relaxation.EXACT, 1),
        (1 + seed % 4, Relaxation(seed % 3), seed % 2),
        (5, Relaxation(3 + seed % 2), 1),
    ]
    for zone, relaxed, surcharged in cases:
        phases, mending = [Phase(relaxed, 3)], [Stage.HEURISTIC, Stage.EXACT][: draw.integers(3)]
        # On a full graph, the heuristics would find what only the exact search may prove.
        sparse = PricingSettings(heuristic_arcs=0, recent_arcs=0)
        settings = {"mending": mending, "most_labels": 5000, "pricing": sparse}
        zones = zones_of(instance, plan, 1, zone, phases, **settings)
        if zones is None:
            return
        (day,) = zones.root.days
        duals = day.master.duals
        duals.by_type[:] = surcharged * size * draw.uniform(0, 2, len(duals.by_type)) * (seed != 1)
        duals.by_depot[:] = surcharged * size * draw.uniform(1, 2, len(duals.by_depot)) * (seed % 2)
        duals.shares[:] = draw.uniform(0.2, 1, duals.shares.shape) * (size + duals.surcharges.max())
        proved = day.proved(duals, loss=draw.choice([0.002, 0.03]))
        for cost, g, k, stops in routes:
            assert proved.shares[g, [*stops]].sum() <= (cost + duals.surcharges[g, k]) * (1 + 1e-9)
        if zone == 5 and relaxed == Relaxation.EXACT:
            proved = proved._replace(prices=proved.shares.min(axis=0).clip(max=9 * size))
            assert day.bounds(proved).value <= best * (1 + 1e-9)


def test_the_shares_of_some_route_come_to_its_cost():
    instance = lclrp.generate(6, 2)
    zones = zones_of(instance, optimum(instance)[1], 6, 6)
    last_bounds(zones)
    shares = zones.root.days[0].proved(zones.root.days[0].master.duals, 0.002).shares
    paid = [shares[g, list(stops)].sum() / cost for cost, g, _, stops in all_routes(instance)]
    assert 0.999 < max(paid) <= 1


def test_routes_bound_far_better_than_geometry_and_a_scarce_type_is_charged():
    instance = lclrp.generate(40, 3)
    *others, large = instance.vehicle_types
    instance = instance.replace(vehicle_types=[*others, large.replace(available=1)])
    plan = lclrp.solve(instance, iterations=20_000, threads=1)
    zones = zones_of(instance, plan, 40, 40, (Phase(Relaxation.ONE_LOAD, 8, 24),), node_bytes=0)
    bounds = last_bounds(zones)
    assert list(location_bounds(to_arrays(instance)))[-1].value < 0.75 * plan.cost
    assert 0.85 * plan.cost < bounds.value < plan.cost
    assert zones.root.days[0].master.duals.by_type.tolist() == [0, 0, pytest.approx(500, abs=499)]


def sites_in_a_ring(seed):
    """Each customer lies between two of three depots, which the LP opens by half. d3 is far."""
    draw, turns = np.random.default_rng(seed), np.exp(2j * np.pi * np.arange(6) / 6) * 50
    customers = [
        {"id": f"c{i}", "x": at.real, "y": at.imag, "delivery": 10}
        for i, at in enumerate(turns[1::2])
    ]
    depots = [
        {"id": f"d{g}", "x": at.real, "y": at.imag, "fixed_cost": draw.uniform(60, 110)}
        for g, at in enumerate([*turns[::2], 5 * turns[1]])
    ]
    vans = [{"id": "van", "capacity": 10, "distance_cost": 1}]
    return lclrp.Instance(customers=customers, depots=depots, vehicle_types=vans)


@pytest.mark.parametrize("seed", SEEDS[::5])
def test_branching_closes_the_gap_of_depots_that_are_open_in_part(seed):
    instance = sites_in_a_ring(seed)
    (best, plan), optima = optimum(instance), optima_by_depot(instance)
    phases, settings = [Phase(Relaxation.EXACT, 8, 24)], {"node_rounds": 12, "settling_rounds": 12}
    root = last_bounds(zones_of(instance, plan, 3, 3, phases, node_bytes=0))
    tree = last_bounds(zones_of(instance, plan, 3, 3, phases, **settings), best)
    assert root.value < 0.99 * best < 0.998 * best < tree.value <= best
    assert (tree.by_depot <= optima * (1 + 1e-9)).all()
    assert (tree.by_depot > best)[optima > 1.005 * best].all()


@pytest.mark.parametrize("seed", SEEDS[::5])
def test_a_depots_own_tree_gives_the_least_proved_bound_of_its_leaves(seed):
    instance = sites_in_a_ring(seed)
    (best, plan), optima = optimum(instance), optima_by_depot(instance)
    phases, settings = [Phase(Relaxation.EXACT, 8, 24)], {"node_rounds": 12, "probing_steps": 99}
    zones = zones_of(instance, plan, 3, 3, phases, nodes_before_probing=0, **settings)
    estimated, with_d3 = Node._generate_columns, best + instance.depots[3].fixed_cost

    def too_hopeful(node, phase):
        estimated(node, phase)
        node.estimate *= 1.05

    def in_the_plan(node):
        """So the first leaf to be proved, which shuts it, is not the lowest."""
        return next((g for g in node.free if f"d{g}" in {r.depot for r in plan.routes}), None)

    with patch.multiple(Node, _generate_columns=too_hopeful, fractional=in_the_plan):
        bounds = last_bounds(zones, 0.995 * with_d3)
    assert (bounds.by_depot <= optima * (1 + 1e-9)).all()
    assert 0.995 * with_d3 < bounds.by_depot[1, 3] <= with_d3
    assert zones.root.child({3: False}).bounds.value <= best < zones.root.child({3: True}).estimate


def test_days_that_share_their_depots_all_pay_for_what_the_busiest_needs():
    """Alone, the quiet day needs one depot, and the LP of the busy one needs one and a half."""

    def day(delivery):
        customers = [{"id": f"c{i}", "x": 1, "y": i, "delivery": delivery} for i in range(6)]
        depots = [
            {"id": f"d{g}", "x": 0, "y": g, "capacity": room, "fixed_cost": 20 * room}
            for g, room in enumerate([40, 40, 10, 100])
        ]
        vans = [{"id": "van", "capacity": 20, "distance_cost": 1}]
        return lclrp.Instance(customers=customers, depots=depots, vehicle_types=vans)

    days = [day(3), day(10)]
    best = best_design_cost(days)
    settings = ZoneSettings(phases=(Phase(Relaxation.EXACT, 8, 60),), leaf_phases=(), node_bytes=0)
    zones = ZoneBound([(to_arrays(each), None, 0.5) for each in days], settings)
    assert 0.97 * best < last_bounds(zones).value <= best


def test_a_run_says_what_its_gap_owes_to_its_length():
    instance = lclrp.generate(20, 3)
    plan = lclrp.solve(instance, iterations=2000, threads=1)
    notes = {}

    def said(bound):
        run = plan.run.replace(settings=dict(notes))
        return relaxation(plan.replace(lower_bound=bound, run=run))[-1:]

    def take(note):
        notes[note.name] = note.value
        if not seen:
            seen.extend(said(0.5 * plan.cost))

    seen, phases = [], zones_of(instance, plan, 20, 20).bounds(take, plan.cost)
    first = next(phases).value
    assert seen[0].startswith("The run ended before its bound was finished, or routes")
    estimate = min(notes["unproved_estimate_of_bound"], plan.cost)
    assert estimate >= first
    assert said(estimate - 0.031 * plan.cost)[0].endswith("3.1 points of the gap are owed to that.")
    assert said(estimate)[0].endswith("only a little.")
    assert "ended" not in str(said([*phases][-1].value))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_knapsack_cut_keeps_every_set_of_depots_whose_routes_hold_the_goods(seed):
    draw = np.random.default_rng(seed)
    rooms, routes = draw.integers(5, 20, 8), draw.integers(1, 5, 8)
    instance = lclrp.Instance(
        customers=[{"id": f"c{i}", "x": i, "y": 1, "delivery": 3} for i in range(12)],
        depots=[
            {"id": f"d{g}", "x": g, "y": 0, "capacity": int(rooms[g]), "available": int(routes[g])}
            for g in range(8)
        ],
        vehicle_types=[{"id": "van", "capacity": 6, "distance_cost": 1}],
    )
    forced, usable = np.arange(8) == 0, np.arange(8) != 1
    location = Location(replace(to_arrays(instance), forced_open=forced, usable=usable))
    rooms, sets = np.minimum(rooms, 6 * routes), np.array([*product([1], [0], *[(0, 1)] * 6)])
    point = forced + (usable & ~forced) * (36 - rooms[0]) / rooms[2:].sum() * 0.95
    weights, low = location.knapsack_cut(point, 0.002)
    assert point @ weights < low <= (sets[sets @ rooms >= 36] @ weights).min() < low + 1e-6
