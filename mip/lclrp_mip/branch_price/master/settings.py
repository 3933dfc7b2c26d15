"""How many columns the restricted master holds."""

from typing import NamedTuple


class ColumnCount(NamedTuple):
    constant: int
    per_row: int

    def at(self, rows: int) -> int:
        return self.constant + self.per_row * rows


class MasterSettings(NamedTuple):
    # Routes added in one round: enough for all subproblems to contribute.
    new_columns: int = 150
    # Beyond the first count the simplex method is slow, and the master is cut down to the second.
    most_columns: ColumnCount = ColumnCount(600, 4)
    kept_columns: ColumnCount = ColumnCount(300, 2)
    # Those that a node hands on to its children.
    inherited_columns: ColumnCount = ColumnCount(300, 3)
    # Of the restricted master heuristic's own branch-and-bound.
    heuristic_nodes: int = 50
