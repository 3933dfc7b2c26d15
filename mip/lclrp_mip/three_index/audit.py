"""A second opinion on a plan: every constraint and the objective evaluated, with no solve."""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from lclrp_instances.instance import TOLERANCE, Instance
from lclrp_instances.plan import Plan
from lclrp_mip.fields import THREE_INDEX
from lclrp_mip.three_index.assignment import assign
from lclrp_mip.three_index.messages import pyomo_log_as_warnings
from lclrp_verify.claims import agrees
from lclrp_verify.verdict import Violation


@pyomo_log_as_warnings()
def audit(model: Any, plan: Plan) -> tuple[list[Violation], float]:
    """What the plan breaks, and the objective's value."""
    violations = assign(model, plan.routes)
    for family in model.component_objects(pyo.Constraint, active=True):
        violations += _broken_rows(family)
    cost = float(pyo.value(model.eq01_cost))
    if plan.cost is not None and not accounts_for(model.network.arrays.instance, cost, plan.cost):
        message = f"is {cost:.12g}, but the plan claims {plan.cost:.12g}"
        violations.append(Violation("1", "eq01_cost", message, abs(cost - plan.cost)))
    return violations, cost


def accounts_for(instance: Instance, objective: float, cost: float) -> bool:
    """Under a field that the model relaxes, its objective may be below a plan's cost."""
    return agrees(cost, objective) or (objective < cost and bool(THREE_INDEX.relaxed(instance)))


def _broken_rows(family: Any) -> Iterator[Violation]:
    name = family.local_name
    number = name[2:4].lstrip("0") if name.startswith("eq") else name
    for row in family.values():
        low, body, high = row.to_bounded_expression(evaluate_bounds=True)
        value = pyo.value(body)
        excess = max(0.0 if low is None else low - value, 0.0 if high is None else value - high)
        if excess > 0 and excess > TOLERANCE * _size(body, high or 0.0):
            yield Violation(number, row.name, f"is off by {excess:.6g}", excess)


def _size(body: Any, limit: float) -> float:
    """Of one side of the row, which is what the verifier's tolerance is a share of."""
    terms = generate_standard_repn(body, quadratic=False)
    pairs = zip(terms.linear_coefs, terms.linear_vars, strict=True)
    return float(abs(limit) + sum(abs(factor * variable.value) for factor, variable in pairs)) / 2
