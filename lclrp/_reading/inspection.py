"""`inspect`: tables as they were read, even where they make no instance."""

import os
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lclrp._reading.check import Total, checked_days
from lclrp._reading.files import overrides
from lclrp_instances.codes import Doubted
from lclrp_instances.days import day_names
from lclrp_instances.errors import InputError
from lclrp_instances.files import naming
from lclrp_instances.instance import Instance
from lclrp_instances.notes import Note, collect_warnings
from lclrp_instances.sheets.reading.books import read_tables
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.survey import Sheet, choices, sheets_of


@dataclass(frozen=True, repr=False)
class Inspection:
    """What `inspect` finds.

    Attributes:
        sheets: Every sheet or file, used or not.
        errors: What keeps them from being read, as notes with the code `unreadable`.
        notes: As in `Reading`. After an error, only those that came before the reading stopped.
        days: As `read_days` gives them. Empty if there is an error.
        totals: As in `Reading`. Empty if there is an error.
        choices: For each table, the fields that a column can be mapped to, each with its meaning
            or an empty text. Under `settings` are the names of those.
    """

    sheets: Sequence[Sheet]
    errors: Sequence[Note]
    notes: Sequence[Note]
    days: Sequence[Instance]
    totals: Sequence[Total]
    choices: Mapping[str, Mapping[str, str]]


def inspect(
    path: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Inspection:
    """Read tables as `read_days` does, and show each with every note and error at its cell.

    It is for programs that help a user to mend an input. Faults in the tables are returned, not
    raised.

    Args:
        path: A workbook, or a folder of tables.
        columns: As in `read`.
        settings: As in `read`.

    Returns:
        The sheets and all that was said of them, and the days if they could be read.
    """
    given, log, days = overrides(columns, settings), ReadingLog(sheets={}), list[Instance]()

    def read() -> tuple[list[Instance], list[str]]:
        with naming(Path(path)) if not Path(path).is_dir() else nullcontext():
            days.extend(read_tables(Path(path), None, given, True, log))
            if not days:
                raise InputError("is neither a workbook nor a folder")
        return days, day_names(days)

    try:
        with collect_warnings():
            reading = checked_days(read)
    except (InputError, OSError) as error:
        faults = [*log.errors.values()] or [("", str(error))]
        errors = [Note("doubted", *fault, True, Doubted.UNREADABLE.value) for fault in faults]
        return Inspection(
            sheets_of(log, [*errors, *log.notes]), errors, log.notes, (), (), choices()
        )
    notes = reading.notes
    return Inspection(sheets_of(log, notes), (), notes, days, reading.totals, choices())
