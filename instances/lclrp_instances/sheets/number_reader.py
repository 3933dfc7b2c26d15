"""A column of numbers, read with the decimal mark that the workbook shows."""

from typing import Any

from lclrp_instances.sheets.cells import AmbiguousError, is_ambiguous, number
from lclrp_instances.sheets.grid import Grid
from lclrp_instances.sheets.log import ReadingLog

_ADVICE = "if that is wrong, add the setting 'decimal' as 'point' or 'comma'"


class NumberReader:
    """The nearest evidence settles a number like 1,234; failing that, custom.

    `evidence` has the marks of the setting, of the column, and of ever wider parts of the file.
    """

    def __init__(self, grid: Grid, evidence: list[set[str]], log: ReadingLog) -> None:
        nearest = next((marks for marks in evidence if marks), set())
        # A column that contradicts the setting is as good as mixed.
        nearest = nearest | evidence[:2][-1]
        self._mark = min(nearest) if len(nearest) == 1 else None
        self._mixed, self._stated = len(nearest) > 1, any(evidence[:2])
        self._delimiter, self._log = grid.delimiter, log

    def read(
        self, cell: Any, place: str, mark: str | None = None, custom: str | None = None
    ) -> float | None:
        """None after a complaint. `mark` overrules the evidence, and `custom` stands in for it."""
        try:
            try:
                value = number(cell, mark or self._mark)
            except AmbiguousError:
                if (mark := self._customary_mark(cell, custom)) is None:
                    raise
                value = number(cell, mark)
                if ("," in cell or not (custom or self._delimiter == ",")) and self._log.is_first(
                    self
                ):
                    self._log.warn("assumed", place, f"'{cell}' was read as {value:g}; {_ADVICE}")
                return value
        except ValueError as error:
            self._log.error(place, str(error))
            return None
        if not (mark or self._stated) and is_ambiguous(cell) and self._log.is_first(self):
            word = "comma" if self._mark == "," else "point"
            text = f"'{cell}' is {value:g}, since other numbers have a decimal {word}; {_ADVICE}"
            self._log.note("assumed", place, text)
        return value

    def _customary_mark(self, cell: str, custom: str | None) -> str | None:
        if self._mixed:
            return None
        if self._delimiter == ";":
            return "," if "," in cell else None
        return "." if self._delimiter == "," or "." in cell else custom
