"""The default rule: credit for each unit of work, so that cheap operators compete fairly."""

from lclrp_heuristics.control import Strategy
from lclrp_instances.jit import kernel

PERIOD = 256
MEMORY = 0.97
# The share of all work that is spread evenly, whatever the credits say.
EVEN_SHARE = 0.15


@kernel
def learn_thrift(strategy: Strategy, chosen: int, saving: float, work: int) -> None:
    """Share out the work in proportion to each operator's recent savings for each unit of it."""
    operators = strategy.operator
    operators[chosen].reward += min(saving, strategy.control.leg_cost)
    operators[chosen].effort += work
    operators[chosen].credit += 1
    if strategy.control.iteration % PERIOD:
        return
    total = 0.0
    for operator in operators:
        total += operator.reward / max(operator.effort, 1.0)
    for operator in operators:
        earned = operator.reward / max(operator.effort, 1.0) / total if total > 0 else 0.0
        share = EVEN_SHARE / len(operators) + (1 - EVEN_SHARE) * earned
        # `credit` counts recent calls, so this is the share over the work of one call.
        operator.weight = share * (operator.credit + 1) / (operator.effort + 100)
        operator.reward *= MEMORY
        operator.effort *= MEMORY
        operator.credit *= MEMORY
