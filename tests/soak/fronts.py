"""Fronts: tiny ones against enumeration, and any against their own bounds and the verifier."""

import math
import warnings
from collections import Counter
from itertools import pairwise
from unittest.mock import patch

import pytest

import lclrp
from carbon import carbon_instance
from helpers import in_this_process
from lclrp._cash import at_carbon_price
from lclrp._front import small
from oracle import efficient_pairs
from soak.audit import audited


def never_enumerated():
    return patch.object(small, "MOST_CUSTOMERS", 0)


def check_complete(front, pairs):
    close = [pytest.approx(pair, rel=1e-6, abs=1e-7) for pair in pairs]
    assert [(plan.cost, plan.co2) for plan in front.plans] == close
    assert front.status == "complete"
    assert front.least_co2 == pytest.approx(pairs[-1][1], rel=2e-6, abs=1e-7)
    for step in front.bounds:
        cap = math.inf if step.max_co2 is None else step.max_co2
        assert step.lower_bound <= min(cost for cost, co2 in pairs if co2 <= cap) * (1 + 1e-9)


def run_tiny_front(seed):
    """By the list of all routes, and by the search with branch-and-price."""
    instance = carbon_instance(seed)
    if not (pairs := efficient_pairs(instance)):
        return Counter()
    with warnings.catch_warnings(), in_this_process("lclrp._front.stages"):
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", lclrp.InputWarning)
        check_complete(lclrp.front(instance, threads=1), pairs)
        with never_enumerated():
            check_complete(lclrp.front(instance, iterations=2000, threads=1, certify=True), pairs)
    return Counter(fronts=2)


def run_front(instance, tally, **options):
    """Of an instance that has a plan."""
    with audited(tally), warnings.catch_warnings():
        warnings.simplefilter("ignore", lclrp.InputWarning)
        try:
            front = lclrp.front(instance, **options)
        except lclrp.NoPlanFoundError:
            return
    assert all(lclrp.verify(at_carbon_price(instance, 0.0), plan).valid for plan in front.plans)
    assert all(a.cost < b.cost and a.co2 > b.co2 for a, b in pairwise(front.plans))
    tally["fronts"] += 1
