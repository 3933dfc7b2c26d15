"""Route load knapsack cuts, in the solver and in the checker, against enumeration."""

import math
import os
import random
from threading import Event
from unittest.mock import patch

import numpy as np
import pytest

import lclrp
from helpers import branch_price, proof_from
from lclrp_instances.proof import Row
from lclrp_mip.branch_price.cuts import separation
from lclrp_verify.proof import pricing
from lclrp_verify.proof.problem import InvalidProofError, Problem
from lclrp_verify.proof.rows import inequality
from lclrp_verify.proof.tree import proved_bound
from oracle import all_routes, optimum

COUNT = int(os.environ.get("LCLRP_TEST_INSTANCES", "6"))


def tight_depots(seed, customers=7):
    """One flow, and depots that each hold a vehicle or two and a bit."""
    draw = random.Random(seed)
    flow, unit = draw.choice(["delivery", "pickup"]), draw.choice([1, 0.37])
    goods = [unit * draw.randint(3, 7) for _ in range(customers)]

    def site(name, **fields):
        return {"id": name, "x": draw.randint(0, 30), "y": draw.randint(0, 30), **fields}

    rooms = [draw.uniform(0.45, 0.65) * sum(goods) for _ in range(3)]
    van = {"id": "van", "capacity": 14 * unit, "fixed_cost": 20, "fuel_empty": 1}
    return lclrp.Instance(
        customers=[
            site(f"c{i}", **{"delivery": 0, flow: amount}) for i, amount in enumerate(goods)
        ],
        depots=[site(f"d{g}", capacity=room, fixed_cost=60) for g, room in enumerate(rooms)],
        vehicle_types=[van | {"fuel_full": draw.choice([1, 2])}],
        objective={"fuel_price": 1},
    )


def test_optima_and_their_proofs_hold_with_the_cuts():
    found, in_proofs, separate = [], 0, separation.route_load_cuts

    def counted(*arguments):
        found.extend(cuts := separate(*arguments))
        return cuts

    for seed in range(COUNT):
        instance = tight_depots(seed)
        best = pytest.approx(optimum(instance)[0], rel=1e-6)
        with patch.object(separation, "route_load_cuts", counted):
            heard = branch_price(instance)
        assert (heard.cost, heard.bound) == (best, best)
        proof, _ = proof_from(branch_price(instance, records=True), None)
        assert proved_bound(instance, proof) == best
        in_proofs += any(row.kind == "route load" for row in proof.rows)
    assert found and in_proofs


@pytest.mark.parametrize("seed", range(COUNT))
def test_the_checker_charges_a_route_for_the_steps_in_its_load(seed):
    instance, draw = tight_depots(seed, 5), np.random.default_rng(seed)
    problem, goods = (
        Problem(instance),
        np.array([c.delivery + c.pickup for c in instance.customers]),
    )
    cuts = [(g, draw.uniform(0.2, 2) * goods.max(), draw.uniform(0, 30)) for g in (0, 0, 1)]
    prizes = draw.uniform(0, 80, len(goods))

    def reduced(cost, stops):
        steps = (dual * (goods[stops].sum() // step) for g, step, dual in cuts if g == 0)
        return (cost - prizes[stops].sum() + sum(steps)) / len(stops)

    prizes += min(reduced(cost, [*stops]) for cost, g, _, stops in all_routes(instance) if g == 0)
    rows = [
        (inequality(problem, Row(kind="route load", depot=g, step=step, value=999.0)), dual)
        for g, step, dual in cuts
    ]

    def price(shift):
        duals = pricing.Duals((prizes + shift).tolist(), rows)
        pricing.require_no_negative_route(problem, 0, 0, duals, Event())

    price(-1e-6)
    with pytest.raises(InvalidProofError, match="negative reduced cost"):
        price(1e-6)


@pytest.mark.quick
def test_the_checker_refuses_a_cut_with_too_few_steps_or_two_flows():
    instance = tight_depots(0)
    step = instance.depots[0].capacity / 3
    row = Row(kind="route load", depot=0, step=step, value=3.0)
    assert inequality(Problem(instance), row).on_depots == {0: 3}
    with pytest.raises(InvalidProofError, match="more steps fit"):
        inequality(Problem(instance), row.replace(value=math.nextafter(3, 0)))
    both = [customer.replace(delivery=1, pickup=1) for customer in instance.customers]
    with pytest.raises(InvalidProofError, match="together"):
        inequality(Problem(instance.replace(customers=both)), row)
