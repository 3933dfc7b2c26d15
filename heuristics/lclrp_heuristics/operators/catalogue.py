"""Every operator by number, and the pool of each preset."""

from enum import IntEnum, auto

from lclrp_heuristics.core.edits import random_customer
from lclrp_heuristics.core.moves import SHIFT, SWAP, TAILS
from lclrp_heuristics.core.tables import State
from lclrp_heuristics.operators.depots import add_swap, rehome, relocation, trade_depots
from lclrp_heuristics.operators.inside import (
    SHIFT_ONE,
    SWAP_TWO,
    TWO_OPT,
    improve_inside,
    inside_search,
)
from lclrp_heuristics.operators.inter import inter_search
from lclrp_heuristics.operators.mutations import decompose, inside_mutation, inter_mutation, merge
from lclrp_heuristics.operators.nearby import cross_and_mend
from lclrp_heuristics.operators.ruin import drop_route, new_route, shaw, strings
from lclrp_heuristics.sizes import LARGE_SEARCH
from lclrp_runtime.jit import kernel


class Operator(IntEnum):
    INSIDE_2OPT = auto()
    INTER_2OPT = auto()
    INSIDE_SWAP = auto()
    INTER_SWAP = auto()
    INSIDE_SHIFT = auto()
    INTER_SHIFT = auto()
    INSIDE_2OPT_M = auto()
    INSIDE_OR_OPT = auto()
    INTER_SHIFT_M = auto()
    INTER_SWAP_M = auto()
    SHAW = auto()
    DECOMPOSE = auto()
    MERGE = auto()
    ADD_SWAP = auto()
    RELOCATION = auto()
    STRINGS = auto()
    SHORT_STRINGS = auto()
    LONG_STRINGS = auto()
    DROP_ROUTE = auto()
    NEW_ROUTE = auto()
    CROSS_AND_MEND = auto()
    TRADE_DEPOTS = auto()
    TURN_ROUTE = auto()


PAPER_POOL = tuple(operator for operator in Operator if operator <= Operator.RELOCATION)
DEFAULT_POOL = tuple(operator for operator in Operator if operator > Operator.RELOCATION)
LARGE_RUINS = (Operator.LONG_STRINGS, Operator.DROP_ROUTE)


def default_pool(customers: int) -> tuple[Operator, ...]:
    return tuple(o for o in DEFAULT_POOL if customers >= LARGE_SEARCH or o not in LARGE_RUINS)


@kernel
def apply_operator(s: State, operator: int) -> float:
    if operator == Operator.STRINGS:
        return strings(s, 10.0, 10.0)
    if operator == Operator.SHORT_STRINGS:
        return strings(s, 5.0, 3.0)
    if operator == Operator.LONG_STRINGS:
        return strings(s, 15.0, 30.0)
    if operator == Operator.DROP_ROUTE:
        return drop_route(s)
    if operator == Operator.NEW_ROUTE:
        return new_route(s)
    if operator == Operator.CROSS_AND_MEND:
        return cross_and_mend(s)
    if operator == Operator.TRADE_DEPOTS:
        return trade_depots(s)
    if operator == Operator.TURN_ROUTE:
        r = s.node[random_customer(s)].route
        return rehome(s, r, s.route[r].depot) + improve_inside(s, TWO_OPT, r)
    return _apply_paper_operator(s, operator)


@kernel
def _apply_paper_operator(s: State, operator: int) -> float:
    if operator == Operator.INSIDE_2OPT:
        return inside_search(s, TWO_OPT)
    if operator == Operator.INSIDE_SWAP:
        return inside_search(s, SWAP_TWO)
    if operator == Operator.INSIDE_SHIFT:
        return inside_search(s, SHIFT_ONE)
    if operator == Operator.INTER_2OPT:
        return inter_search(s, TAILS)
    if operator == Operator.INTER_SWAP:
        return inter_search(s, SWAP)
    if operator == Operator.INTER_SHIFT:
        return inter_search(s, SHIFT)
    if operator == Operator.INSIDE_2OPT_M:
        return inside_mutation(s, True)
    if operator == Operator.INSIDE_OR_OPT:
        return inside_mutation(s, False)
    if operator == Operator.INTER_SHIFT_M:
        return inter_mutation(s, SHIFT)
    if operator == Operator.INTER_SWAP_M:
        return inter_mutation(s, SWAP)
    if operator == Operator.SHAW:
        return shaw(s)
    if operator == Operator.DECOMPOSE:
        return decompose(s)
    if operator == Operator.MERGE:
        return merge(s)
    if operator == Operator.ADD_SWAP:
        return add_swap(s)
    return relocation(s)
