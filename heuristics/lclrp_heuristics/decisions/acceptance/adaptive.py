"""The paper's two adaptive rules: the longer the search has stalled, the more they accept."""

import math

from lclrp_runtime.jit import inline


@inline
def linear_probability(stall: int, pool_size: int) -> float:
    """ALA: p = (2Q / |pool|)^2, at most 1."""
    return min(1.0, (2 * stall / pool_size) ** 2)


@inline
def exponential_probability(stall: int, change: float, cost: float) -> float:
    """AEA: p = exp(-df / Q), with df the rise in per cent."""
    if stall == 0 or cost <= 0:
        return 0.0
    return math.exp(-100 * change / cost / stall)
