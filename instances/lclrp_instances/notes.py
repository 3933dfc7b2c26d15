"""One entry in the record of how an instance was read."""

from dataclasses import dataclass
from typing import Literal

NoteKind = Literal["read", "converted", "assumed", "ignored", "doubted"]


@dataclass(frozen=True)
class Note:
    """One thing that lclrp did with the input, or noticed in it.

    Attributes:
        kind: `read`, `converted`, `assumed`, `ignored`, or `doubted` for data that looks wrong.
        place: The table, row and column. Empty if it is about the whole instance.
        text: What was done, and how to have it otherwise.
        warning: Whether it deserves a look before the answer is trusted.
    """

    kind: NoteKind
    place: str
    text: str
    warning: bool = False

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text
