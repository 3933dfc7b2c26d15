"""Nature-competition selection (NCS), equation (25)."""

from lclrp_heuristics.decisions.selection.roulette import weigh_credits
from lclrp_heuristics.engine.control import HighLevel
from lclrp_heuristics.engine.rng import uniform
from lclrp_runtime.jit import kernel


@kernel
def learn_competition(high_level: HighLevel, chosen: int) -> None:
    """CV_i = mean improvement rate + mean worsening rate, the latter negative.

    The better half by CV is the elite. With probability Q / |pool| the next operator comes evenly
    from the other half; otherwise from the elite, by credit.
    """
    operators, operator = high_level.operator, high_level.operator[chosen]
    operator.credit = operator.gains / max(operator.improved, 1)
    operator.credit += operator.losses / max(operator.worsened, 1)
    weigh_credits(operators)
    count = len(operators)
    from_elite = high_level.control.stall / count <= uniform(high_level.control)
    for i in range(count):
        rank = 0
        for j in range(count):
            ahead = operators[j].credit - operators[i].credit
            rank += ahead > 0 or (ahead == 0 and j < i)
        if (rank < (count + 1) // 2) != from_elite:
            operators[i].weight = 0.0
        elif not from_elite or operators[i].weight == 0:
            operators[i].weight = 1.0
