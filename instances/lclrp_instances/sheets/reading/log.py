"""The record of one reading: its notes, its warnings and its errors."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from lclrp_instances.codes import Code, Ignored
from lclrp_instances.errors import InputError, listing
from lclrp_instances.notes import Note, emit
from lclrp_instances.sheets.reading.grid import Grid
from lclrp_instances.sheets.reading.tables.table import Table

_MOST_NAMED = 8


@dataclass
class ReadingLog:
    """Errors are collected, so that a user sees them all at once."""

    notes: list[Note] = field(default_factory=list)
    errors: dict[str, tuple[str, str]] = field(default_factory=dict)
    topics: set[object] = field(default_factory=set)
    # The columns that are read on trial, with their fields; and the errors of those that failed.
    guesses: dict[str, str] = field(default_factory=dict)
    failed_guesses: Mapping[str, str] = field(default_factory=dict)
    # A trial's warnings are held back until it is known to count.
    on_trial: bool = False
    # The tables as they were laid out. If it is to keep them, each sheet's table and cells too.
    tables: dict[str, Table] = field(default_factory=dict)
    sheets: dict[str, tuple[str | None, Grid | None]] | None = None

    def trial(self, failed_guesses: Mapping[str, str]) -> "ReadingLog":
        """A copy, for one attempt at the rest of the reading."""
        return ReadingLog([*self.notes], {**self.errors}, {*self.topics}, {}, failed_guesses, True)

    def adopt(self, trial: "ReadingLog") -> None:
        self.tables, self.errors = trial.tables, trial.errors
        for note in trial.notes[len(self.notes) :]:
            self._add(note)

    def may_guess(self, place: str, meaning: str) -> bool:
        """A guess must not make a file unreadable that can be read without it."""
        if (fault := self.failed_guesses.get(place)) is None:
            self.guesses[place] = meaning
        else:
            self.warn(
                Ignored.UNUSED_COLUMN,
                place,
                f"looks like '{meaning}', but is not used, since reading it fails at {fault}."
                " All its rows are left out, so no result counts any of them",
            )
        return fault is None

    def error(self, place: str, cause: str) -> None:
        self.errors[f"{place}: {cause}"] = place, cause

    def note(self, code: Code, place: str, text: str) -> None:
        self._add(Note(code.kind, place, text, False, code.value))

    def warn(self, code: Code, place: str, text: str) -> None:
        self._add(Note(code.kind, place, text, True, code.value))

    def _add(self, note: Note) -> None:
        if self.is_first(note):
            self.notes.append(note)
            if note.warning and not self.on_trial:
                emit(note)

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
    return f"{'rows' if len(rows) > 1 else 'row'} {some(rows, quote='')}"
