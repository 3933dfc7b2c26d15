"""What a solver tells its caller while it runs."""

from collections.abc import Callable
from dataclasses import dataclass

COMPILING = "compiling"


@dataclass(frozen=True)
class Progress:
    """A solver's state. `cost` and `lower_bound` are None until there is one."""

    phase: str
    seconds: float = 0.0
    cost: float | None = None
    lower_bound: float | None = None
    iterations: int = 0
    fraction: float | None = None


Listener = Callable[[Progress], None]


def ignore(progress: Progress) -> None:
    """The listener of a caller who wants no progress."""
