"""Asking the verifier about a solver's routes, and holding them to a user's side constraints."""

import math

import numpy as np

from lclrp_instances.arrays import Arrays, SideConstraint, Tour
from lclrp_instances.instance import TOLERANCE
from lclrp_verify.check import check

# A side constraint may be off by this share of its whole-number terms, for their rounding.
WHOLE_TOLERANCE = 1e-14


def verified_cost(arrays: Arrays, tours: list[Tour]) -> float:
    """Infinite unless the plan is valid."""
    verdict = check(arrays.instance, arrays.plan(tours))
    valid = verdict.valid and not broken_constraints(arrays, tours, verdict.co2)
    return verdict.cost if valid else math.inf


def broken_constraints(arrays: Arrays, tours: list[Tour], co2: float) -> list[SideConstraint]:
    if not arrays.side_constraints:
        return []
    routes = np.zeros((arrays.depots, arrays.vehicles))
    served = np.zeros((arrays.depots, arrays.customers), bool)
    for tour in tours:
        routes[tour.depot, tour.vehicle] += len(tour.trips)
        served[tour.depot, list(tour.stops)] = True
    counts = arrays.forced_open | served.any(axis=1), routes, served, ~served.any(axis=0)

    def is_broken(rule: SideConstraint) -> bool:
        tables = rule.opened, rule.routes, rule.served, rule.carried
        terms = np.concatenate([np.ravel(a * b) for a, b in zip(tables, counts, strict=True)])
        allowance = WHOLE_TOLERANCE * np.abs(terms).sum() + TOLERANCE * rule.co2 * co2
        return bool(math.fsum([*terms, rule.co2 * co2, -rule.limit]) > allowance)

    return [*filter(is_broken, arrays.side_constraints)]
