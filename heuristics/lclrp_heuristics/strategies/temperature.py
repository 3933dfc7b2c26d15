"""The temperature at which an annealing run starts."""

import numpy as np

from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.strategies.settings import BUDGET


def start_temperature(plan: Solution) -> float:
    """In legs: the temperature at which routes like this plan's begin to change shape."""
    stops = max(len(plan.stops), 1) / max(len(plan.routes), len(plan.reloads), 1)
    return float(BUDGET.temperature_factor * np.sqrt(stops))
