"""Shuffled frog selection (SFS), equation (24)."""

from lclrp_heuristics.control import Strategy
from lclrp_heuristics.core.chance import uniform
from lclrp_heuristics.selection.roulette import weigh_credits
from lclrp_runtime.jit import kernel


@kernel
def learn_frog(strategy: Strategy, chosen: int, rate: float) -> None:
    """X_i = X_i + r * FIR, for a random r in [0, 1)."""
    strategy.operator[chosen].credit += uniform(strategy.control) * rate
    weigh_credits(strategy.operator)
