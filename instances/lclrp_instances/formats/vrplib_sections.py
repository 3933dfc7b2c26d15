"""A VRPLIB file as specifications and sections, with rows found by their ids."""

from typing import Any

import numpy as np
from vrplib.parse.parse_utils import text2lines
from vrplib.parse.parse_vrplib import group_specifications_and_sections, parse_specification

from lclrp_instances.arrays import Floats
from lclrp_instances.errors import InputError

# Which entries each layout lists, row by row.
_TRIANGLES: dict[str, Any] = {
    "LOWER_ROW": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
}


class VrplibFile:
    """The `vrplib` package splits the file. Its tables drop the id column, so we read those."""

    def __init__(self, text: str) -> None:
        # The package stops at any line that contains EOF, even a name such as "GEOFF".
        lines = [line if line == "EOF" else line.replace("EOF", "Eof") for line in text2lines(text)]
        try:
            specifications, sections = group_specifications_and_sections(lines)
        except (RuntimeError, ValueError) as error:
            raise InputError(f"not valid VRPLIB: {error}") from None
        self.specs: dict[str, Any] = {
            key.upper(): value for key, value in map(parse_specification, specifications)
        }
        self.sections: dict[str, list[str]] = {
            rows[0].strip(" \t:").removesuffix("_SECTION"): rows[1:] for rows in sections
        }

    def number(self, key: str, default: float | None = None) -> float:
        value = self.specs.get(key, default)
        if value is None:
            raise InputError(f"{key} is missing")
        if isinstance(value, str) or not 0 <= value < np.inf:
            raise InputError(f"{key} must be a number of at least 0, not {value!r}")
        return float(value)

    def stream(self, section: str) -> Floats:
        """All numbers of a section, however its lines are wrapped."""
        if section not in self.sections:
            raise InputError(f"{section}_SECTION is missing")
        try:
            return np.array(" ".join(self.sections[section]).split(), dtype=float)
        except ValueError as error:
            raise InputError(f"{section}_SECTION: {error}") from None

    def table(self, section: str, rows: int, columns: int) -> Floats:
        """A section's values for the ids 1 to `rows`, in that order."""
        values = self.stream(section)
        for line in self.sections[section]:
            if len(line.split()) != columns + 1:
                raise InputError(
                    f"{section}_SECTION: '{line}' should be an id and {columns} values"
                )
        table = values.reshape(-1, columns + 1)
        if len(table) != rows:
            raise InputError(f"{section}_SECTION has {len(table)} rows, but {rows} are declared")
        if absent := set(range(1, rows + 1)) - set(table[:, 0].tolist()):
            raise InputError(f"{section}_SECTION has no row for id {min(absent)}")
        return table[np.argsort(table[:, 0]), 1:]

    def matrix(self, size: int) -> Floats:
        layout = self.specs.get("EDGE_WEIGHT_FORMAT")
        if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
            raise InputError(f"EDGE_WEIGHT_FORMAT {layout} is not supported")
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
