"""Proofs' files against enumeration. LCLRP_TEST_INSTANCES sets how many instances."""

import math
import os
import random
from threading import Event

import numpy as np
import pytest

import lclrp
from carbon import capped_instance
from driven import driven_instance
from driven import optimum as driven_optimum
from extreme import extreme_instance
from extreme_carbon import extreme_capped_instance
from extreme_limits import extreme_limited_instance
from helpers import branch_price, proof_from
from lclrp_instances.proof import Row
from lclrp_verify.proof import pricing
from lclrp_verify.proof.problem import InvalidProofError, Problem
from lclrp_verify.proof.rows import inequality
from lclrp_verify.proof.tree import proved_bound
from limited import limited_instance
from oracle import all_plans, all_routes, optimum
from ruled import ruled_instance
from tiny import random_instance

COUNT = int(os.environ.get("LCLRP_TEST_INSTANCES", "18"))


def own_hours(seed):
    return driven_instance(seed, fields=("hours", "speed", "buffer"))


ORDINARY = [random_instance, limited_instance, ruled_instance, capped_instance, own_hours]
EXTREME = [extreme_instance, extreme_limited_instance, extreme_capped_instance]


def close(value):
    return pytest.approx(value, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("generator", ORDINARY + EXTREME)
@pytest.mark.parametrize("seed", range(COUNT // 3))
def test_a_proof_is_checked_at_its_stated_bound_wherever_the_run_stops(generator, seed):
    instance = generator(seed)
    best, _ = (driven_optimum if generator is own_hours else optimum)(instance)
    if best == math.inf or not instance.customers:
        return
    heard = branch_price(instance, records=True, decides=seed % 2 == 1, tolerates_failure=True)
    for steps in (random.Random(seed).randrange(1 + len(heard.steps)), None):
        proof, stated = proof_from(heard, steps)
        try:
            checked = proved_bound(instance, proof)
        except InvalidProofError:
            # Where lengths or loads span twelve orders, the checker's integers can be too coarse.
            assert generator in EXTREME
            return
        assert stated * (1 - 1e-7) <= checked <= best * (1 + 1e-12)
    # No duals can rule out a plan that is over its cap by less than the LP solver can see.
    assert checked == close(best) or generator in (*EXTREME, capped_instance)


@pytest.mark.parametrize("generator", [random_instance, limited_instance, capped_instance])
@pytest.mark.parametrize("seed", range(COUNT))
def test_pricing_finds_a_negative_route_just_if_enumeration_does(generator, seed):
    """Under random duals, which are then shifted until the best route is just either side of 0."""
    instance, draw = generator(seed), np.random.default_rng(seed)
    problem = Problem(instance)
    # The oracle lists routes that no plan can have, for want of a vehicle.
    routes = [
        (cost, g, k, stops)
        for cost, g, k, stops in all_routes(instance)
        if 0 not in (instance.depots[g].available, instance.vehicle_types[k].available)
    ]
    if not routes:
        return
    _, depot, vehicle, _ = routes[draw.integers(len(routes))]
    own = {stops: cost for cost, g, k, stops in routes if (g, k) == (depot, vehicle)}
    size = max(own.values()) or 1.0
    prizes = draw.uniform(0, size, problem.n)
    triples = [draw.permutation(problem.n)[:3].tolist() for _ in range(3 * (problem.n > 2))]
    cuts = [(triple, draw.uniform(0, size / 2)) for triple in triples]
    reduced = {
        stops: cost - prizes[[*stops]].sum() + sum(d for t, d in cuts if len({*t} & {*stops}) > 1)
        for stops, cost in own.items()
    }
    prizes += min(cost / len(stops) for stops, cost in reduced.items())
    rows = [(inequality(problem, Row(kind="subset row", customers=t)), d) for t, d in cuts]

    def price(shift):
        duals = pricing.Duals((prizes + shift * size).tolist(), rows)
        pricing.require_no_negative_route(problem, depot, vehicle, duals, Event())

    price(-1e-6)
    with pytest.raises(InvalidProofError, match="negative reduced cost"):
        price(1e-9)


def random_row(instance, draw):
    n, depots, types = map(len, (instance.customers, instance.depots, instance.vehicle_types))
    kind = draw.choice(["capacity", "depot cover", "link", "deliveries", "pickups", "depot in use"])
    scale = max(c.delivery + c.pickup for c in instance.customers) if kind.endswith("s") else 1
    fields = {
        "customers": draw.sample(range(n), draw.randint(1, n)),
        "depot": draw.randrange(depots),
        "weights": [
            scale * draw.randint(0, 3) for _ in range(depots if "cover" in kind else types)
        ],
        "value": scale * draw.randint(0, 4),
    }
    wanted = {"capacity": "customers weights value", "depot cover": "weights value"}
    wanted |= {"link": "customers depot value", "depot in use": "depot"}
    return Row(kind=kind, **{f: fields[f] for f in wanted.get(kind, "depot weights value").split()})


def left_side(instance, row, plan):
    number = {
        site.id: i
        for table in (instance.customers, instance.depots)
        for i, site in enumerate(table)
    }
    types, n = [kind.id for kind in instance.vehicle_types], len(instance.customers)
    total = float(
        sum(row.on_depots.get(number[g], 0) for g in lclrp.verify(instance, plan).open_depots)
    )
    for route in plan.routes:
        stops = [number[name] for name in route.customers]
        for sign, tails, heads, by_type, depot in row.terms:
            if depot in (None, number[route.depot]):
                arcs = tails[[n, *stops]] @ heads[[*stops, n]]
                total += sign * by_type[types.index(route.vehicle_type)] * arcs
    return total


@pytest.mark.quick
@pytest.mark.parametrize("seed", range(COUNT))
def test_every_plan_satisfies_any_row_that_is_accepted(seed):
    instance, draw = random_instance(seed, customers=3), random.Random(seed)
    plans = [plan for plan in all_plans(instance) if lclrp.verify(instance, plan)]
    plans, verdicts = draw.sample(plans, min(len(plans), 12)), set()
    for _ in range(40):
        try:
            row = inequality(Problem(instance), random_row(instance, draw))
        except InvalidProofError:
            verdicts.add("refused")
            continue
        verdicts.add("accepted")
        assert all(left_side(instance, row, plan) >= row.least - 1e-9 for plan in plans)
    assert verdicts == {"accepted", "refused"}
