"""The selection rules by number, behind the two calls that the loop makes."""

from enum import IntEnum, auto

from lclrp_heuristics.decisions.own_rules import SELECTING, ask
from lclrp_heuristics.decisions.selection.ant import learn_ant
from lclrp_heuristics.decisions.selection.competition import learn_competition
from lclrp_heuristics.decisions.selection.frog import learn_frog
from lclrp_heuristics.decisions.selection.quantum import learn_quantum
from lclrp_heuristics.decisions.selection.roulette import draw_by_weight
from lclrp_heuristics.decisions.selection.thrift import learn_thrift
from lclrp_heuristics.engine.control import HighLevel
from lclrp_heuristics.engine.rng import below
from lclrp_runtime.jit import inline, kernel

# Iterations of uniform choice, in which the first credits are earned, as in the paper.
WARM_UP = 100


class Selection(IntEnum):
    QS = auto()
    AS = auto()
    SFS = auto()
    NCS = auto()
    THRIFT = auto()
    UNIFORM = auto()
    OWN = auto()


@inline
def choose(high_level: HighLevel, cost: float, best_cost: float) -> int:
    control = high_level.control
    if control.selection == Selection.OWN:
        return int(ask(high_level, SELECTING, cost, best_cost))
    if control.iteration < WARM_UP or control.selection == Selection.UNIFORM:
        return below(control, len(high_level.operator))
    return draw_by_weight(high_level.operator, control)


@kernel
def learn(high_level: HighLevel, chosen: int, saving: float, cost: float, work: int) -> None:
    """Credit an operator that took `saving` (negative if it did harm) off a plan of `cost`."""
    operator, control = high_level.operator[chosen], high_level.control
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
        learn_thrift(high_level, chosen, max(saving, 0.0), work)
    elif control.selection == Selection.QS:
        learn_quantum(high_level.operator)
    elif control.selection == Selection.AS:
        learn_ant(high_level, chosen, rate)
    elif control.selection == Selection.SFS:
        learn_frog(high_level, chosen, rate)
    elif control.selection == Selection.NCS:
        learn_competition(high_level, chosen)
    control.previous, control.change = chosen, -saving
