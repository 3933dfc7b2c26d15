"""Proofs' files and side constraints, on an instance that is known to have a plan."""

import random
import tempfile
import warnings
from pathlib import Path

import lclrp
from constrained import counts_of, random_rule
from lclrp_verify.proof.problem import require_covered


def run_proof(instance, known, draw, tally):
    """Wherever the run is stopped, the checker must confirm its bound."""
    try:
        require_covered(instance)
    except lclrp.InputError:
        return
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path, seconds = Path(folder) / "proof.json", float(draw.uniform(0.5, 4))
        method = [{"method": "branch-price"}, {"certify": True}][draw.integers(2)]
        plan = lclrp.solve(instance, start=known, time_limit=seconds, proof=path, **method)
        verdict = lclrp.verify(instance, plan, proof=path)
    assert verdict.valid, verdict.violations
    assert verdict.checked_bound <= plan.cost * (1 + 1e-9)
    tally["checked proofs"] += 1


def run_constrained(instance, known, draw, tally):
    """Under rows that the known plan keeps, no bound may be above that plan."""
    if any(kind.max_trips > 1 for kind in instance.vehicle_types):
        return
    with warnings.catch_warnings(action="ignore"):
        good = lclrp.solve(instance, start=known, iterations=20_000, threads=1)
        model, own = lclrp.build_model(instance), random.Random(int(draw.integers(2**32)))
        rules = [random_rule(instance, known, good, own) for _ in range(2)]
        for rule in rules:
            rule.add_to(model)
        try:
            plan = lclrp.solve_model(model, method="branch-price", time_limit=5)
        except lclrp.NoPlanFoundError:
            return
    counts = counts_of(instance, plan, lclrp.verify(instance, plan))
    assert all(rule.holds(counts) for rule in rules), rules
    assert (plan.lower_bound or 0.0) <= known.cost * (1 + 1e-9), rules
    tally["runs with side constraints"] += 1
