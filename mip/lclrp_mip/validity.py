"""Asking the verifier about a solver's routes."""

import math

from lclrp_instances.arrays import Arrays, Tour
from lclrp_verify.check import check


def verified_cost(arrays: Arrays, tours: list[Tour]) -> float:
    """Infinite unless the plan is valid."""
    verdict = check(arrays.instance, arrays.plan(tours))
    return verdict.cost if verdict.valid else math.inf
