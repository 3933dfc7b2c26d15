"""Compiling a user's functions, each behind an adapter that checks what it does.

The loop calls an adapter by its address, so the loop's own machine code stays in the cache.
"""

import random
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import carray, cfunc, njit, typeof, types
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numba.extending import register_jitable

from lclrp_heuristics.decisions import own_rules as rules
from lclrp_heuristics.decisions.operators import own as routes
from lclrp_instances.arrays import Floats, Ints
from lclrp_instances.errors import InputError
from lclrp_runtime.jit import floats_at
from lclrp_runtime.own_rules import OwnRule, RoutePair, SearchState

Function = TypeVar("Function", bound=Callable[..., Any])


def _jitable(function: Function) -> Function:
    """Unlike a kernel, it may allocate."""
    return cast(Function, register_jitable(function))


class Compiled(NamedTuple):
    rule: OwnRule
    role: str
    adapter: Any


@_jitable
def search_state(frame: Floats) -> SearchState:
    count = int(frame[rules.COUNT])
    return SearchState(
        count,
        int(frame[rules.ITERATION]),
        float(frame[rules.PROGRESS]),
        int(frame[rules.STALL]),
        float(frame[rules.COST]),
        float(frame[rules.BEST_COST]),
        float(frame[rules.TEMPERATURE]),
        int(frame[rules.PREVIOUS]),
        float(frame[rules.CHANGE]),
        frame[rules.CALLS : rules.CALLS + count],
        frame[rules.IMPROVED : rules.IMPROVED + count],
        frame[rules.MEMORY :],
    )


@_jitable
def route_pair(frame: Ints, data: Floats) -> RoutePair:
    """After the frame's stops come the instance's number for each customer, and a mark for each."""
    n, sites, first = frame[routes.CUSTOMERS], frame[routes.SITES], frame[routes.FIRST_SIZE]
    original, end = frame[routes.STOPS + n :], routes.STOPS + first + frame[routes.SECOND_SIZE]
    return RoutePair(
        original[frame[routes.STOPS : routes.STOPS + first]],
        original[frame[routes.STOPS + first : end]],
        int(frame[routes.FIRST_DEPOT]),
        int(frame[routes.SECOND_DEPOT]),
        data[2 * n :].reshape(sites, sites),
        data[:n],
        data[n : 2 * n],
    )


def compile_rule(rule: OwnRule, selects: bool) -> Compiled:
    role = "selection rule" if selects else "acceptance rule"
    function, result = _compiled(rule, role, search_state(np.zeros(rules.FRAME_SIZE)))
    if not isinstance(result, types.Integer if selects else (types.Integer, types.Float)):
        wanted = "an operator's number" if selects else "the greatest rise in cost that it accepts"
        raise fault(rule, role, f"it should always return {wanted}, and not {result}")

    def adapter(pointer: Any) -> float:
        frame, answer = carray(pointer, rules.FRAME_SIZE), 0.0
        try:
            answer = float(function(search_state(frame)))
        except Exception:
            frame[rules.FAULT] = rules.RAISED
        if np.isnan(answer) or (selects and not 0 <= answer < frame[rules.COUNT]):
            frame[rules.FAULT], frame[rules.REFUSED] = rules.ANSWERED_WRONGLY, answer
        return 0.0 if frame[rules.FAULT] else max(answer, 0.0)

    return Compiled(rule, role, cfunc(types.float64(types.CPointer(types.float64)))(adapter))


def compile_operator(rule: OwnRule, place: int) -> Compiled:
    """Its adapter returns 0 if there is nothing to put in."""
    example = route_pair(np.zeros(routes.STOPS, np.int64), np.zeros(0))
    function, result = _compiled(rule, "operator", example)
    if not (isinstance(result, types.BaseTuple) and [*map(_is_route, result)] == [True, True]):
        wanted = "two arrays or lists of customers' numbers"
        raise fault(rule, "operator", f"it should always return {wanted}, and not {result}")

    @_jitable
    def applied(frame: Ints) -> bool:
        n, sites = frame[routes.CUSTOMERS], frame[routes.SITES]
        data = carray(floats_at(frame[routes.DATA]), 2 * n + sites * sites)
        first, second = function(route_pair(frame, data))
        return _take(frame, first, second)

    def adapter(pointer: Any) -> float:
        n = carray(pointer, routes.STOPS)[routes.CUSTOMERS]
        frame, changed = carray(pointer, routes.STOPS + 3 * n), False
        frame[routes.OPERATOR] = place
        try:
            changed = applied(frame)
        except Exception:
            frame[routes.FAULT] = rules.RAISED
        return 1.0 if changed else 0.0

    return Compiled(rule, "operator", cfunc(types.float64(types.CPointer(types.int64)))(adapter))


@_jitable
def _take(frame: Ints, first: Ints, second: Ints) -> bool:
    """Writes the new routes, if they have only customers of the old ones, and none twice."""
    n, at = frame[routes.CUSTOMERS], routes.STOPS
    old = frame[at : at + frame[routes.FIRST_SIZE] + frame[routes.SECOND_SIZE]].copy()
    original, marks = frame[at + n : at + 2 * n], frame[at + 2 * n :]
    for stop in old:
        marks[original[stop]] = stop + 1
    resized = len(first) != frame[routes.FIRST_SIZE] or len(second) != frame[routes.SECOND_SIZE]
    for i in range(len(first) + len(second)):
        customer = np.int64(first[i]) if i < len(first) else np.int64(second[i - len(first)])
        if not (0 <= customer < n and marks[customer]):
            frame[routes.FAULT], frame[routes.REFUSED] = rules.ANSWERED_WRONGLY, customer
            return False
        frame[at], marks[customer] = marks[customer] - 1, 0
        at += 1
    for stop in old:
        if marks[original[stop]]:
            frame[at], marks[original[stop]] = stop, 0
            at += 1
    frame[routes.FIRST_SIZE], frame[routes.SECOND_SIZE] = len(first), len(second)
    return bool(resized or (frame[routes.STOPS : at] != old).any())


def _is_route(kind: Any) -> bool:
    is_row = isinstance(kind, types.List) or (isinstance(kind, types.Array) and kind.ndim == 1)
    return is_row and isinstance(kind.dtype, types.Integer)


def _compiled(rule: OwnRule, role: str, example: object) -> tuple[Callable[[Any], Any], Any]:
    """With the type of its result."""
    with _compiling(rule, role):
        function = njit((typeof(example),), boundscheck=True)(rule.function)
    return function, function.nopython_signatures[0].return_type


@contextmanager
def _compiling(rule: OwnRule, role: str) -> Iterator[None]:
    try:
        yield
    except (NumbaError, UnsupportedBytecodeError) as error:
        text = re.sub(r"\x1b\[[\d;]*m|Failed in nopython mode.*", "", str(error))
        cause = " ".join(text.strip().split("\n\n")[0].split())
        line = re.search(
            rf"{re.escape(rule.function.__code__.co_filename)} \((\d+)\)|\", line (\d+)", text
        )
        where = f" at line {line[1] or line[2]}" if line else ""
        raise fault(rule, role, f"Numba cannot compile it{where}: {cause}") from None


def fault(rule: OwnRule, role: str, cause: str) -> InputError:
    return InputError(f"the {role} '{rule.name}' in {rule.function.__code__.co_filename}: {cause}")


def _seed(seed: int) -> None:
    """Compiled code has generators of its own, for each thread."""
    random.seed(seed)
    np.random.seed(seed)


seed_numba: Callable[[int], None] = njit(_seed)
