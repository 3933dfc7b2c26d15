"""A VRPLIB file as specifications and sections, with rows found by their ids."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_instances.errors import InputError
from lclrp_instances.formats.numbers import finite

# Which entries each layout lists. The matrix is symmetric, so one triangle by columns is the
# other by rows.
_TRIANGLES: dict[str, Any] = {
    "LOWER_ROW": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "UPPER_COL": (np.tril_indices, -1),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
    "LOWER_COL": (np.triu_indices, 1),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
}
# LKH-3 takes a keyword in either case, with a colon, an equals sign or a blank after it.
_KEYWORD = re.compile(r"(?!(?:nan|inf|infinity)\b)([a-z][\w-]*)\s*([:=]?)\s*(.*)", re.IGNORECASE)
_SYNONYMS = {"SALESMEN": "VEHICLES"}


class Row(NamedTuple):
    line: int
    text: str


class VrplibFile:
    def __init__(self, text: str) -> None:
        self.specs: dict[str, str] = {}
        self.sections: dict[str, list[Row]] = {}
        self.comments: list[str] = []
        rows: list[Row] | None = None
        for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
            if line.upper() == "EOF":
                break
            if not line or line.startswith("#"):
                continue
            keyword = _KEYWORD.fullmatch(line)
            if keyword and keyword[1].upper().endswith("_SECTION"):
                rows = self._open_section(keyword[1].upper(), Row(number, keyword[3]))
            elif keyword and (keyword[2] or rows is None):
                self._specify(keyword[1].upper().replace("-", "_"), Row(number, keyword[3]))
                rows = None
            elif rows is None:
                raise InputError(f"line {number}: {line!r:.40} is in no section")
            else:
                rows.append(Row(number, line))

    def _open_section(self, keyword: str, rest: Row) -> list[Row]:
        name = keyword.removesuffix("_SECTION")
        if name in self.sections:
            raise InputError(f"line {rest.line}: {keyword} is given twice")
        return self.sections.setdefault(name, [rest] if rest.text else [])

    def _specify(self, keyword: str, value: Row) -> None:
        key = _SYNONYMS.get(keyword, keyword)
        if key == "COMMENT":
            self.comments.append(value.text)
        elif self.specs.setdefault(key, value.text) != value.text:
            raise InputError(f"line {value.line}: {key} was {self.specs[key]!r:.40} before")

    def word(self, key: str, default: str | None = None) -> str:
        word = self.specs.get(key) or default
        if word is None:
            raise InputError(f"{key} is missing")
        return word.strip("\"'").upper()

    def number(self, key: str, default: float | None = None) -> float:
        if key not in self.specs and default is not None:
            return default
        word = self.word(key)
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not 0 <= value < math.inf:
            raise InputError(f"{key} must be a number of at least 0, not {self.specs[key]!r:.40}")
        return value

    def count(self, key: str, default: int | None = None) -> int:
        value = self.number(key, default)
        if value != int(value):
            raise InputError(f"{key} must be a whole number, not {value:g}")
        return int(value)

    def stream(self, section: str) -> Floats:
        """All numbers of a section, however its lines are wrapped."""
        if section not in self.sections:
            raise InputError(f"{section}_SECTION is missing")
        rows = self.sections[section]
        try:
            return np.array(" ".join(row.text for row in rows).split(), dtype=float)
        except ValueError:
            # Word by word is slower, but finds the line.
            return np.array([finite(word, row.line) for row in rows for word in row.text.split()])

    def table(self, section: str, rows: int, columns: int) -> Floats:
        """A section's values for the ids 1 to `rows`, in that order."""
        values = self.stream(section)
        for line, text in self.sections[section]:
            if len(text.split()) != columns + 1:
                raise InputError(
                    f"line {line}: a row of {section}_SECTION should be an id and {columns}"
                    f" values, not {text!r:.60}"
                )
        table = values.reshape(-1, columns + 1)
        if len(table) != rows:
            raise InputError(f"{section}_SECTION has {len(table)} rows, but {rows} are declared")
        if absent := set(range(1, rows + 1)) - set(table[:, 0].tolist()):
            raise InputError(f"{section}_SECTION has no row for id {min(absent)}")
        return table[np.argsort(table[:, 0]), 1:]

    def matrix(self, size: int) -> Floats:
        layout = self.word("EDGE_WEIGHT_FORMAT")
        if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
            raise InputError(
                f"EDGE_WEIGHT_FORMAT {layout} is not one of FULL_MATRIX, {', '.join(_TRIANGLES)}"
            )
        values = self.stream("EDGE_WEIGHT")
        needed = size * size
        if layout in _TRIANGLES:
            needed = size * (size + (1 if "DIAG" in layout else -1)) // 2
        if len(values) != needed:
            raise InputError(f"EDGE_WEIGHT_SECTION has {len(values)} values, but needs {needed}")
        if layout == "FULL_MATRIX":
            return values.reshape(size, size)
        indices, offset = _TRIANGLES[layout]
        rows, columns = indices(size, offset)
        matrix = np.zeros((size, size))
        matrix[rows, columns] = matrix[columns, rows] = values
        return matrix
