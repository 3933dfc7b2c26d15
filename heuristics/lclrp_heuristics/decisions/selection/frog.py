"""Shuffled frog selection (SFS), equation (24)."""

from lclrp_heuristics.decisions.selection.roulette import weigh_credits
from lclrp_heuristics.engine.control import HighLevel
from lclrp_heuristics.engine.rng import uniform
from lclrp_runtime.jit import kernel


@kernel
def learn_frog(high_level: HighLevel, chosen: int, rate: float) -> None:
    """X_i = X_i + r * FIR, for a random r in [0, 1)."""
    if rate or high_level.control.iteration == 1:
        high_level.operator[chosen].credit += uniform(high_level.control) * rate
        weigh_credits(high_level.operator)
