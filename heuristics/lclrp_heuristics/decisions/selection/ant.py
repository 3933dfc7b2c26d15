"""Ant selection (AS), equations (21) to (23)."""

from lclrp_heuristics.decisions.selection.roulette import weigh_credits
from lclrp_heuristics.engine.control import HighLevel
from lclrp_heuristics.engine.rng import uniform
from lclrp_runtime.jit import kernel

# The paper's rates of evaporation.
RHO = 0.15
DELTA = 0.1


@kernel
def learn_ant(high_level: HighLevel, chosen: int, rate: float) -> None:
    """eta_ij = (1 - delta) eta_ij + mean FIR of j after i

    tau_j = (1 - rho) tau_j + mean FIR of j
    """
    operator, pair = (
        high_level.operator[chosen],
        high_level.pair[high_level.control.previous, chosen],
    )
    pair.calls += 1
    pair.rates += rate
    pair.memory = (1 - DELTA) * pair.memory + pair.rates / pair.calls
    mean_rate = (operator.gains + operator.losses) / operator.calls
    operator.pheromone = (1 - RHO) * operator.pheromone + mean_rate

    # CV_j = alpha eta_ij + (1 - alpha) tau_j, where i is now the operator just called.
    alpha = uniform(high_level.control)
    for j in range(len(high_level.operator)):
        follower = high_level.operator[j]
        follower.credit = (
            alpha * high_level.pair[chosen, j].memory + (1 - alpha) * follower.pheromone
        )
    weigh_credits(high_level.operator)
