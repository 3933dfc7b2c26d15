"""Designs with owned fleets, one-off costs, weights, sites and territories, against enumeration."""

import math
import os
from unittest.mock import patch

import pytest

from design_oracle import network_costs
from lclrp._design.proof import Proof
from soak.designs import capped_case, checked_design, never_small
from tiny_designs import tiny_design

MORE = range(int(os.environ.get("LCLRP_TEST_INSTANCES", 0)))


def case(seed):
    days, territories = tiny_design(seed, customers=3 + seed % 2)
    costs = network_costs(days, territories)
    return (days, territories, costs), min(costs.values(), default=math.inf)


@pytest.mark.parametrize("seed", MORE or [*range(6), 52])
def test_a_small_design_is_proved_optimal(seed):
    problem, best = case(seed)
    found = checked_design(*problem, iterations=300, certify=True)
    assert (found.cost if found else math.inf) == pytest.approx(best, rel=1e-6)
    assert found is None or found.status == "optimal"


@pytest.mark.parametrize("seed", MORE or (0, 2))
def test_the_search_and_its_proof_claim_nothing_that_enumeration_contradicts(seed):
    """The proof lets each day choose its own fleet and territories, so it may leave a gap."""
    problem, best = case(seed)
    with never_small():
        found = checked_design(*problem, certify=True)
    assert (found is None) == (best == math.inf)
    assert found is None or found.lower_bound > 0


@pytest.mark.parametrize("seed", MORE or (1, 3, 4, 8))
def test_route_prices_for_all_days_at_once_are_below_the_best_design(seed):
    problem, best = case(seed)
    # Without branching, the bound that is reported is theirs.
    with never_small(jointly=True), patch.object(Proof, "_successors", _settle):
        found = checked_design(*problem, iterations=300, certify=True)
    assert found is None or 0 < found.lower_bound <= best * (1 + 1e-9)


def _settle(proof, node, _):
    proof._settled = 0.0
    return []


@pytest.mark.parametrize("seed", MORE or range(6))
def test_a_small_design_under_caps_on_co2_is_proved_optimal(seed):
    problem, target = capped_case(seed)
    best = min(problem[2].values(), default=math.inf)
    found = checked_design(*problem, iterations=300, certify=True, **target)
    assert (found.cost if found else math.inf) == pytest.approx(best, rel=1e-6)
    assert found is None or found.status == "optimal"


@pytest.mark.parametrize("seed", MORE or [1])
def test_the_search_under_caps_on_co2_claims_nothing_that_enumeration_contradicts(seed):
    problem, target = capped_case(seed)
    with never_small():
        found = checked_design(*problem, certify=True, **target)
    assert (found is None) == (min(problem[2].values(), default=math.inf) == math.inf)
