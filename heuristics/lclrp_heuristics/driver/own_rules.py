"""A worker's frames for a user's rules, and the error if one of them fails."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lclrp_heuristics.decisions import own_rules as rules
from lclrp_heuristics.decisions.operators import own as routes
from lclrp_heuristics.driver.adapters import Compiled, fault, route_pair, search_state
from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_runtime.jit import Table
from lclrp_runtime.own_rules import described

# A rule may raise only after some of its random draws.
_REPLAYS = 2000


class OwnRules(NamedTuple):
    selection: Compiled | None = None
    acceptance: Compiled | None = None
    operators: tuple[Compiled, ...] = ()
    # For operators: a copy of the deliveries, the pickups and the distances, one after another.
    data: Floats = np.zeros(0)

    def __bool__(self) -> bool:
        return bool(self.selection or self.acceptance or self.operators)


def operators_data(arrays: Arrays) -> Floats:
    return np.concatenate([arrays.delivery, arrays.pickup, arrays.matrix.ravel()])


def routes_frame(own: OwnRules, original: Ints, depots: int) -> Ints:
    n = len(original) * bool(own.operators)
    frame = np.zeros(routes.STOPS + 3 * n, np.int64)
    frame[[routes.CUSTOMERS, routes.SITES, routes.DATA]] = n, n + depots, own.data.ctypes.data
    frame[routes.STOPS + n : routes.STOPS + 2 * n] = original[:n]
    return frame


def raise_any_fault(own: OwnRules, frames: Table, frame: Ints) -> None:
    for compiled, its in zip((own.selection, own.acceptance), frames, strict=True):
        if compiled and its[rules.FAULT] == rules.RAISED:
            cause = _replayed(compiled, lambda its=its: search_state(its.copy()))  # type: ignore[misc]
            raise fault(compiled.rule, compiled.role, cause)
        if compiled and its[rules.FAULT]:
            valid = f"the operators are 0 to {its[rules.COUNT] - 1:.0f}"
            valid = valid if compiled is own.selection else "a rise in cost is a number"
            cause = f"it returned {its[rules.REFUSED]:g}, but {valid}"
            raise fault(compiled.rule, compiled.role, cause)
    if frame[routes.FAULT]:
        compiled = own.operators[frame[routes.OPERATOR]]
        cause = f"it returned customer {frame[routes.REFUSED]} twice, or without being given it"
        if frame[routes.FAULT] == rules.RAISED:
            cause = _replayed(compiled, lambda: route_pair(frame, own.data))
        raise fault(compiled.rule, compiled.role, cause)


def _replayed(compiled: Compiled, argument: Callable[[], object]) -> str:
    """Compiled code cannot say what it caught, so the call is made again in Python."""
    function = compiled.rule.function
    for _ in range(_REPLAYS):
        try:
            with np.errstate(divide="raise", invalid="raise"):
                function(argument())
        except Exception as error:
            file = function.__code__.co_filename
            return f"it failed{described(error, file).removeprefix(file).replace(', ', ' at ', 1)}"
    return "it raised an error, which did not come again when it was called from Python"
