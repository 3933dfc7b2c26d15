"""The rule for large instances: credit for each unit of work, so cheap operators compete fairly."""

from lclrp_heuristics.control import Strategy
from lclrp_runtime.jit import kernel

PERIOD = 256
MEMORY = 0.98
# The share of all calls that is spread evenly, whatever the credits say.
EVEN_SHARE = 0.2
# Added to the work of every call. Cheap moves mostly win back what they lost a moment before, and
# would otherwise crowd out the ones that find something new.
OVERHEAD = 300


@kernel
def learn_thrift(strategy: Strategy, chosen: int, saving: float, work: int) -> None:
    """Call each operator in proportion to its recent savings for each unit of work."""
    operators = strategy.operator
    operators[chosen].reward += min(saving, strategy.control.leg_cost)
    operators[chosen].effort += work + OVERHEAD
    if strategy.control.iteration % PERIOD:
        return
    total = 0.0
    for operator in operators:
        operator.credit = operator.reward / max(operator.effort, 1.0)
        total += operator.credit
    for operator in operators:
        earned = operator.credit / total if total > 0 else 0.0
        operator.weight = EVEN_SHARE / len(operators) + (1 - EVEN_SHARE) * earned
        operator.reward *= MEMORY
        operator.effort *= MEMORY
