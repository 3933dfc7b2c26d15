"""A user's own selection rule, acceptance rule or operator, and what each is shown."""

import hashlib
import inspect
import re
import runpy
import sys
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

IN_A_FILE = re.compile(r"(.+\.py):(\w+)")


class SearchState(NamedTuple):
    """What a selection rule or an acceptance rule is shown, before each iteration.

    Attributes:
        operators: How many there are to choose from. They are numbered from 0, in the order of
            `plan.run.operators`.
        iteration: Iterations of this thread so far.
        progress: The share of the present run that is done, from 0 to 1. The default preset makes
            many runs, and the paper's preset one.
        stall: Iterations since one last saved anything.
        cost: That of the present plan, without penalties and without depots that are forced open.
        best_cost: That of the run's best feasible plan. Infinite until there is one.
        temperature: The one that simulated annealing would have now, in money.
        previous: The operator of the last iteration.
        change: What its move added to the cost, penalties included, whether or not it was kept.
        calls: By operator, how often it was called.
        improved: By operator, how often it saved something.
        memory: 4,096 numbers that the rule may use as it likes. They start at 0, and each rule and
            thread has its own.
    """

    operators: int
    iteration: int
    progress: float
    stall: int
    cost: float
    best_cost: float
    temperature: float
    previous: int
    change: float
    calls: "NDArray[np.float64]"
    improved: "NDArray[np.float64]"
    memory: "NDArray[np.float64]"


class RoutePair(NamedTuple):
    """What an operator is shown: two routes that pass near one another.

    Customers are numbered from 0 in the instance's order, and the depots follow them.

    Attributes:
        first: The stops of a random customer's route. The array is the operator's to change.
        second: Those of a nearby route. It is empty if the plan has no other route nearby.
        first_depot: The number of the first route's depot.
        second_depot: That of the second's, or the first's again if it is empty.
        distance: From each site to each. It is infinite where there is no road.
        delivery: By customer.
        pickup: By customer.
    """

    first: "NDArray[np.int64]"
    second: "NDArray[np.int64]"
    first_depot: int
    second_depot: int
    distance: "NDArray[np.float64]"
    delivery: "NDArray[np.float64]"
    pickup: "NDArray[np.float64]"


@dataclass(frozen=True)
class OwnRule:
    """`label` changes with the rule's file and constants, so that a study mixes no two versions."""

    function: Callable[[Any], Any]
    label: str

    @classmethod
    def of(cls, given: object) -> "OwnRule":
        """From a function, or from text like `rules.py:greedy`. Raises `ValueError`."""
        if isinstance(given, OwnRule):
            return given
        if isinstance(given, str) and (named := IN_A_FILE.fullmatch(given)):
            given = _defined_in(Path(named[1]), named[2])
        # One that the user has given to Numba is compiled again, with its indices checked.
        function = getattr(given, "py_func", given)
        if not inspect.isfunction(function):
            raise ValueError("should be a function, or its place like rules.py:greedy")
        if function.__code__.co_argcount != 1:
            raise ValueError(f"'{function.__name__}' should take one argument")
        version = hashlib.sha256(b"".join(_contents(function, set()))).hexdigest()[:8]
        file = Path(function.__code__.co_filename).name
        return cls(function, f"{file}:{function.__name__}@{version}")

    @property
    def name(self) -> str:
        return self.function.__name__

    def __str__(self) -> str:
        return self.label


def _contents(value: Any, seen: set[object]) -> Iterator[bytes]:
    """What Numba compiles in: a function's text, and the functions and constants that it names."""
    if inspect.isfunction(function := getattr(value, "py_func", value)):
        if function not in seen:
            seen.add(function)
            code, named = function.__code__, inspect.getclosurevars(function)
            path = Path(code.co_filename)
            yield path.read_bytes() if path.is_file() else code.co_code
            constants = *code.co_consts, *named.nonlocals.values(), *named.globals.values()
            yield from _contents(constants, seen)
    elif isinstance(value, tuple):
        for part in value:
            yield from _contents(part, seen)
    elif isinstance(value, int | float | str):
        yield f"{value!r},".encode()
    elif hasattr(type(value), "tobytes"):
        yield value.tobytes()


def _defined_in(path: Path, name: str) -> object:
    if not path.is_file():
        raise ValueError(f"there is no file '{path}'")
    # As when Python runs the file, it may import those beside it. Workers inherit the path.
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    try:
        names = runpy.run_path(str(path))
    except (Exception, SystemExit) as error:
        raise ValueError(described(error, str(path))) from None
    if name not in names:
        raise ValueError(f"{path} defines no '{name}'")
    return names[name]


def described(error: BaseException, file: str) -> str:
    """With the last line of that file which it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [f", line {frame.lineno}" for frame in frames if frame.filename == file]
    return f"{file}{''.join(lines[-1:])}: {type(error).__name__}: {error}"
