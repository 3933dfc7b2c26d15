"""The acceptance rules by number."""

from enum import IntEnum, auto

from lclrp_heuristics.acceptance.adaptive import exponential_chance, linear_chance
from lclrp_heuristics.acceptance.cooling import annealing_chance, deluge_chance, geometric_chance
from lclrp_heuristics.control import Strategy
from lclrp_runtime.jit import kernel


class Acceptance(IntEnum):
    ALA = auto()
    AEA = auto()
    GD = auto()
    SA = auto()
    GEOMETRIC = auto()


@kernel
def acceptance_chance(strategy: Strategy, change: float, cost: float, best_cost: float) -> float:
    """The probability of taking a plan that costs `change` more than the current `cost`."""
    control = strategy.control
    if change <= 0:
        return 1.0
    progress = min(control.progress, 1.0)
    if control.acceptance == Acceptance.GEOMETRIC:
        return geometric_chance(change, control.hot, control.cold, progress)
    if control.acceptance == Acceptance.ALA:
        return linear_chance(control.stall, len(strategy.operator))
    if control.acceptance == Acceptance.AEA:
        return exponential_chance(control.stall, change, cost)
    gained = max(0.0, control.start_cost - best_cost)
    if control.acceptance == Acceptance.GD:
        return deluge_chance(change, gained, progress)
    return annealing_chance(change, gained, progress)
