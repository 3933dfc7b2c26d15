"""Selection by improvement for each unit of time, so that cheap operators compete fairly."""

from typing import NamedTuple

from lclrp_heuristics.engine.control import HighLevel
from lclrp_runtime.jit import kernel


class ThriftSettings(NamedTuple):
    # Iterations between two updates of the weights: some tens of calls for each operator.
    period: int = 256
    # The share of past savings and work that an update keeps, so credit reflects about 50 periods.
    memory: float = 0.98
    # The share of all calls that is spread evenly, so that no operator is starved for good.
    even_share: float = 0.2
    # Work added to every call. Cheap moves mostly win back what they lost a moment before, and
    # would otherwise crowd out the ones that find something new.
    overhead: int = 300


THRIFT = ThriftSettings()


@kernel
def learn_thrift(high_level: HighLevel, chosen: int, saving: float, work: int) -> None:
    """Call each operator in proportion to its recent savings for each unit of work."""
    operators = high_level.operator
    operators[chosen].reward += min(saving, high_level.control.leg_cost)
    operators[chosen].effort += work + THRIFT.overhead
    if high_level.control.iteration % THRIFT.period:
        return
    total = 0.0
    for operator in operators:
        operator.credit = operator.reward / max(operator.effort, 1.0)
        total += operator.credit
    for operator in operators:
        earned = operator.credit / total if total > 0 else 0.0
        operator.weight = THRIFT.even_share / len(operators) + (1 - THRIFT.even_share) * earned
        operator.reward *= THRIFT.memory
        operator.effort *= THRIFT.memory
