"""The acceptance rules by number."""

import math
from enum import IntEnum, auto

from lclrp_heuristics.decisions.acceptance.adaptive import (
    exponential_probability,
    linear_probability,
)
from lclrp_heuristics.decisions.acceptance.cooling import (
    annealing_probability,
    deluge_probability,
    geometric_probability,
    geometric_temperature,
)
from lclrp_heuristics.decisions.own_rules import ACCEPTING, ask
from lclrp_heuristics.engine.control import HighLevel
from lclrp_runtime.jit import inline, kernel


class Acceptance(IntEnum):
    ALA = auto()
    AEA = auto()
    GD = auto()
    SA = auto()
    GEOMETRIC = auto()
    OWN = auto()


@inline
def tolerance(high_level: HighLevel, draw: float, cost: float, best_cost: float) -> float:
    """A rise above which the probability of acceptance is below `draw`, if one is known ahead."""
    control = high_level.control
    if control.acceptance == Acceptance.OWN:
        control.tolerance = ask(high_level, ACCEPTING, cost, best_cost)
        return float(control.tolerance)
    if control.acceptance != Acceptance.GEOMETRIC or draw == 0:
        return math.inf
    first, last = control.start_temperature, control.end_temperature
    return -math.log(draw) * geometric_temperature(first, last, min(control.progress, 1.0))


@kernel
def acceptance_probability(
    high_level: HighLevel, change: float, cost: float, best_cost: float
) -> float:
    """The probability of taking a plan that costs `change` more than the current `cost`."""
    control = high_level.control
    if change <= 0:
        return 1.0
    if control.acceptance == Acceptance.OWN:
        return 1.0 if change <= control.tolerance else 0.0
    progress = min(control.progress, 1.0)
    if control.acceptance == Acceptance.GEOMETRIC:
        return geometric_probability(
            change, control.start_temperature, control.end_temperature, progress
        )
    if control.acceptance == Acceptance.ALA:
        return linear_probability(control.stall, len(high_level.operator))
    if control.acceptance == Acceptance.AEA:
        return exponential_probability(control.stall, change, cost)
    gained = max(0.0, control.start_cost - best_cost)
    if control.acceptance == Acceptance.GD:
        return deluge_probability(change, gained, progress)
    return annealing_probability(change, gained, progress)
