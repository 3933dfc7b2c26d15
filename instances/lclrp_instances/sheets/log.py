"""The record of one reading: its notes, its warnings and its errors."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

from lclrp_instances.errors import InputError, InputWarning, listing
from lclrp_instances.notes import Note, NoteKind

_MOST_NAMED = 8


@dataclass
class ReadingLog:
    """Errors are collected, so that a user sees them all at once."""

    notes: list[Note] = field(default_factory=list)
    errors: dict[str, None] = field(default_factory=dict)
    topics: set[object] = field(default_factory=set)

    def error(self, place: str, cause: str) -> None:
        self.errors[f"{place}: {cause}"] = None

    def note(self, kind: NoteKind, place: str, text: str) -> None:
        if self.is_first(note := Note(kind, place, text)):
            self.notes.append(note)

    def warn(self, kind: NoteKind, place: str, text: str) -> None:
        if self.is_first(note := Note(kind, place, text, warning=True)):
            self.notes.append(note)
            warnings.warn(str(note), InputWarning, stacklevel=2)

    def is_first(self, topic: object) -> bool:
        """For what may hold of many rows, of which only the first is named."""
        known = topic in self.topics
        self.topics.add(topic)
        return not known

    def raise_any(self) -> None:
        if self.errors:
            raise InputError(listing([*self.errors]))


def some(items: Iterable[object], quote: str = "'") -> str:
    """The first few, and how many more there are."""
    names = [f"{quote}{item}{quote}" for item in items]
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def rows_text(rows: list[int]) -> str:
    return f"row{'s' * (len(rows) > 1)} {some(rows, quote='')}"
