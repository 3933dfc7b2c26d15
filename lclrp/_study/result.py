"""What `bench` and `validate` return."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lclrp._reading.files import read_plan
from lclrp._study.journal import Key, RunRow
from lclrp._study.tables import Table, markdown
from lclrp_instances.errors import InputError
from lclrp_instances.plan import Plan


class StudyResult:
    """The runs and the tables of `bench` or `validate`. `str` gives the tables as Markdown.

    Rows are dictionaries, so `pandas.DataFrame` takes `runs` or any table as it is.

    Attributes:
        runs: A row for each run, with the columns of the study's CSV file, such as `instance`,
            `strategy`, `seed`, `status`, `cost` and `seconds`.
        tables: The rows of each table, by its title, such as `Summary` or `Strategies compared`.
            A test that has too few runs or instances has no rows.
        interrupted: Whether Ctrl-C or `cancel` ended the study before all its runs.
    """

    def __init__(
        self,
        rows: Sequence[RunRow],
        tables: Sequence[Table],
        plans: Mapping[Key, Plan | Path],
        interrupted: bool,
    ) -> None:
        self.runs: list[dict[str, Any]] = [dict(row) for row in rows]
        self.tables: dict[str, list[dict[str, Any]]] = {t.title: _filled(t) for t in tables}
        self.interrupted = interrupted
        self._plans, self._text = plans, markdown(tables)

    def plan(self, run: Mapping[str, Any]) -> Plan | None:
        """The plan of one run, which has its trace.

        Args:
            run: One of `runs`.

        Returns:
            The plan, or `None` if the run gave no valid one.

        Raises:
            InputError: That is no run, or its plan's file is gone.
        """
        try:
            found = self._plans.get((run["group"], run["instance"], run["strategy"], run["seed"]))
        except (LookupError, TypeError):
            raise InputError(f"expected one of the study's runs, not {run!r:.60}") from None
        return read_plan(found) if isinstance(found, Path) else found

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<StudyResult: {len(self.runs):,} runs{', interrupted' * self.interrupted}>"


def _filled(table: Table) -> list[dict[str, Any]]:
    blank = dict.fromkeys(name for row in table.rows for name in row)
    return [blank | row for row in table.rows]
