"""The selection rules by number, behind the two calls that the loop makes."""

from enum import IntEnum, auto

from lclrp_heuristics.control import Strategy
from lclrp_heuristics.core.chance import below
from lclrp_heuristics.selection.ant import learn_ant
from lclrp_heuristics.selection.competition import learn_competition
from lclrp_heuristics.selection.frog import learn_frog
from lclrp_heuristics.selection.quantum import learn_quantum
from lclrp_heuristics.selection.roulette import spin
from lclrp_heuristics.selection.thrift import learn_thrift
from lclrp_runtime.jit import inline, kernel

WARM_UP = 100


class Selection(IntEnum):
    QS = auto()
    AS = auto()
    SFS = auto()
    NCS = auto()
    THRIFT = auto()
    UNIFORM = auto()


@inline
def choose(strategy: Strategy) -> int:
    control = strategy.control
    if control.iteration < WARM_UP or control.selection == Selection.UNIFORM:
        return below(control, len(strategy.operator))
    return spin(strategy.operator, control)


@kernel
def learn(strategy: Strategy, chosen: int, saving: float, cost: float, work: int) -> None:
    """Credit an operator that took `saving` (negative if it did harm) off a plan of `cost`."""
    operator, control = strategy.operator[chosen], strategy.control
    rate = saving / cost if cost > 0 else 0.0
    operator.calls += 1
    control.iteration += 1
    control.stall = 0 if saving > 0 else control.stall + 1
    if saving > 0:
        operator.improved += 1
        operator.gains += rate
    elif saving < 0:
        operator.worsened += 1
        operator.losses += rate
    if control.selection == Selection.THRIFT:
        learn_thrift(strategy, chosen, max(saving, 0.0), work)
    elif control.selection == Selection.QS:
        learn_quantum(strategy.operator)
    elif control.selection == Selection.AS:
        learn_ant(strategy, chosen, rate)
    elif control.selection == Selection.SFS:
        learn_frog(strategy, chosen, rate)
    elif control.selection == Selection.NCS:
        learn_competition(strategy, chosen)
    control.previous = chosen
