"""Shorthand for writing the model's constraints."""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

Rule = Callable[..., Any]


def add_rows(model: Any, name: str, *sets: Any) -> Callable[[Rule], None]:
    """Add the constraint `name`. A rule may come out as True (no row) or False (no plan)."""

    def add(rule: Rule) -> None:
        def row(model: Any, *index: str) -> Any:
            relation = rule(*index) if sets else rule()
            if relation is False:
                # Pyomo takes no row without a variable; y is binary, so this cannot hold.
                return model.y[model.J.first()] <= -1
            return pyo.Constraint.Skip if relation is True else relation

        model.add_component(name, pyo.Constraint(*sets, rule=row))

    return add


def entering(model: Any, j: str, k: str) -> Any:
    return sum(model.x[i, j, k] for i in model.network.before[j])


def leaving(model: Any, i: str, k: str) -> Any:
    return sum(model.x[i, j, k] for j in model.network.after[i])


def by_carrier(m: Any, i: str) -> Any:
    """0 for a customer who has no carrier."""
    return m.by_carrier[i] if i in m.network.optional else 0
