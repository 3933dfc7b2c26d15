"""From credits to a choice."""

import math

from lclrp_heuristics.engine.rng import below, uniform
from lclrp_runtime.jit import Row, Table, kernel

# Sigma is the paper's. It gives no epsilon, which only keeps the sum above 0.
SIGMA = 1.001
EPSILON = 1e-6


@kernel
def weigh_credits(operators: Table) -> None:
    """Equations (26) and (27), which leave an operator without credit some chance:

    P_i = max(CV_i, Q * sigma^CV_i),  Q = sum(max(0, CV_i + epsilon)) / (10 * |pool|)
    """
    floor = 0.0
    for operator in operators:
        floor += max(0.0, operator.credit + EPSILON) / (10 * len(operators))
    for operator in operators:
        spared = floor * math.exp(min(operator.credit * math.log(SIGMA), 1.0))
        operator.weight = max(operator.credit, spared)


@kernel
def draw_by_weight(operators: Table, control: Row) -> int:
    """Draw in proportion to the weights, or evenly if they are all zero."""
    total = 0.0
    for operator in operators:
        total += operator.weight
    if total <= 0:
        return below(control, len(operators))
    mark, chosen = total * uniform(control), 0
    for i in range(len(operators)):
        if operators[i].weight > 0:
            chosen = i
            mark -= operators[i].weight
            if mark < 0:
                break
    return chosen
