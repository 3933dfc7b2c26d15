"""Quantum selection (QS), equations (18) to (20).

An operator's qubit is (cos a, sin a) for an angle a, so the rotation (19) adds to the angle, and
the operator's weight is sin(a)^2.
"""

import math

from lclrp_runtime.jit import Table, kernel

# The paper's constant in (20): the larger, the slower the rotation.
C = 150
START_ANGLE = math.pi / 4
# Keeps every probability between 0.05 and 0.95.
LEAST_ANGLE = math.asin(math.sqrt(0.05))
MOST_ANGLE = math.pi / 2 - LEAST_ANGLE


@kernel
def learn_quantum(operators: Table) -> None:
    """theta_i = pi * (FRR_i - mean FRR) / (C * (max FRR - min FRR)); FRR's scale cancels out."""
    total, least, most = 0.0, math.inf, -math.inf
    for operator in operators:
        total += operator.gains
        least, most = min(least, operator.gains), max(most, operator.gains)
    if most == least:
        return
    for operator in operators:
        theta = math.pi * (operator.gains - total / len(operators)) / (C * (most - least))
        angle = min(max(operator.angle + theta, LEAST_ANGLE), MOST_ANGLE)
        if angle != operator.angle:
            operator.angle, operator.weight = angle, math.sin(angle) ** 2
