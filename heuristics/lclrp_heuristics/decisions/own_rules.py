"""Asking a user's selection or acceptance rule. It sees a frame of copies, and no table."""

from lclrp_heuristics.decisions.acceptance.cooling import geometric_temperature
from lclrp_heuristics.engine.control import HighLevel
from lclrp_runtime.jit import call_at, kernel

SELECTING, ACCEPTING = range(2)
MOST_OPERATORS, MEMORY_SIZE = 64, 4096

# A frame starts with why its rule failed, if it has, and with the answer that was refused.
FAULT, REFUSED = range(2)
RAISED, ANSWERED_WRONGLY = 1, 2
COUNT, ITERATION, PROGRESS, STALL, COST, BEST_COST, TEMPERATURE, PREVIOUS, CHANGE = range(2, 11)
CALLS, IMPROVED, MEMORY = (11 + part * MOST_OPERATORS for part in range(3))
FRAME_SIZE = MEMORY + MEMORY_SIZE


@kernel
def ask(high_level: HighLevel, rule: int, cost: float, best_cost: float) -> float:
    """After a fault, the frame stays as it was, so that the driver can find out why."""
    frame, control = high_level.frames[rule], high_level.control
    if frame[FAULT]:
        return 0.0
    progress, previous = min(control.progress, 1.0), control.previous
    frame[COUNT], frame[ITERATION] = len(high_level.operator), control.iteration
    frame[PROGRESS], frame[STALL] = progress, control.stall
    frame[COST], frame[BEST_COST] = cost, best_cost
    frame[PREVIOUS], frame[CHANGE] = previous, control.change
    frame[CALLS + previous] = high_level.operator[previous].calls
    frame[IMPROVED + previous] = high_level.operator[previous].improved
    first, last = control.start_temperature, control.end_temperature
    frame[TEMPERATURE] = geometric_temperature(first, last, progress)
    return call_at(control.own_rules[rule], frame)
