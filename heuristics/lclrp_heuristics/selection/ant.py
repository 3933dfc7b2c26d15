"""Ant selection (AS), equations (21) to (23)."""

from lclrp_heuristics.control import Strategy
from lclrp_heuristics.core.chance import uniform
from lclrp_heuristics.selection.roulette import weigh_credits
from lclrp_runtime.jit import kernel

RHO = 0.15
DELTA = 0.1


@kernel
def learn_ant(strategy: Strategy, chosen: int, rate: float) -> None:
    """eta_ij = (1 - delta) eta_ij + mean FIR of j after i

    tau_j = (1 - rho) tau_j + mean FIR of j
    """
    operator, pair = strategy.operator[chosen], strategy.pair[strategy.control.previous, chosen]
    pair.calls += 1
    pair.rates += rate
    pair.memory = (1 - DELTA) * pair.memory + pair.rates / pair.calls
    mean_rate = (operator.gains + operator.losses) / operator.calls
    operator.pheromone = (1 - RHO) * operator.pheromone + mean_rate

    # CV_j = alpha eta_ij + (1 - alpha) tau_j, where i is now the operator just called.
    alpha = uniform(strategy.control)
    for j in range(len(strategy.operator)):
        follower = strategy.operator[j]
        follower.credit = alpha * strategy.pair[chosen, j].memory + (1 - alpha) * follower.pheromone
    weigh_credits(strategy.operator)
