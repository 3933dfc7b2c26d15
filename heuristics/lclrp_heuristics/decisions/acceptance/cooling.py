"""Rules that accept less as the run goes on. `gained` is the paper's dF: first best less best."""

import math

from lclrp_runtime.jit import inline


@inline
def deluge_probability(change: float, gained: float, progress: float) -> float:
    """GD: accept if the rise is at most dF * (1 - t / T)."""
    return 1.0 if change <= gained * (1 - progress) else 0.0


@inline
def annealing_probability(change: float, gained: float, progress: float) -> float:
    """SA: p = exp(-rise / (dF * (1 - t / T)))."""
    temperature = gained * (1 - progress)
    return math.exp(-change / temperature) if temperature > 0 else 0.0


@inline
def geometric_probability(
    change: float, start_temperature: float, end_temperature: float, progress: float
) -> float:
    """The default: annealing with a temperature that falls geometrically."""
    if change > 30 * start_temperature:
        return 0.0
    return math.exp(-change / geometric_temperature(start_temperature, end_temperature, progress))


@inline
def geometric_temperature(start: float, end: float, progress: float) -> float:
    return start * math.exp(progress * math.log(end / start))
