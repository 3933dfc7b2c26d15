"""What a solver tells its caller while it runs."""

from collections.abc import Callable
from dataclasses import dataclass

COMPILING = "compiling"


@dataclass(frozen=True)
class Progress:
    """The state of a run, as it is passed to a `progress` function.

    Attributes:
        phase: What is going on, in words to show a user, such as `compiling` or `improving routes`.
        seconds: Time since the run began, compiling apart.
        cost: The cost of the best plan so far, or `None` until there is one.
        lower_bound: The best bound proved so far, or `None` until there is one.
        iterations: Iterations of the search so far.
        fraction: The share of the work that is done, from 0 to 1, or `None` if that is not known.
    """

    phase: str
    seconds: float = 0.0
    cost: float | None = None
    lower_bound: float | None = None
    iterations: int = 0
    fraction: float | None = None


Listener = Callable[[Progress], None]


def ignore(progress: Progress) -> None:
    """The listener of a caller who wants no progress."""
