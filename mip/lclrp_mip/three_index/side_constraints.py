"""Reading a user's rows as side constraints, which branch-and-price can take."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.relational_expr import RelationalExpression
from pyomo.core.expr.visitor import identify_variables, replace_expressions
from pyomo.repn import generate_standard_repn

from lclrp_instances.arrays import Arrays, SideConstraint
from lclrp_instances.errors import InputError
from lclrp_mip.three_index.network import Network
from lclrp_mip.three_index.objective import has_own_objective

# The master's LP solver would lose the smaller coefficients of a row that spans more than this.
_WIDEST_SPAN = 1e6
_PLAIN = pyo.Var, pyo.Constraint, pyo.Objective, pyo.Expression, pyo.Param, pyo.Set, pyo.RangeSet


def note_as_built(model: Any) -> None:
    model.rows_as_built = [(row, row.expr) for row in model.component_data_objects(pyo.Constraint)]
    model.bounds_as_built = [(v, _bounds(v)) for v in model.component_data_objects(pyo.Var)]
    model.co2_as_built = [model.co2.expr]


def _bounds(variable: Any) -> tuple[float | None, float | None]:
    return (variable.value, variable.value) if variable.fixed else variable.bounds


def with_side_constraints(model: Any) -> tuple[Arrays, str | None]:
    """The arrays with those of the user's rows that fit, and what keeps them from being all."""
    reader, rules, misfits = _Reader(model), list[SideConstraint](), [*_changes(model)]
    built = {id(row) for row, _ in model.rows_as_built}
    for name, value in vars(model).items():
        if isinstance(value, RelationalExpression):
            raise InputError(f"model.{name} is no row; write pyo.Constraint(expr=...) around it")
    for row in model.component_data_objects(pyo.Constraint, active=True):
        if id(row) not in built:
            for variable in identify_variables(row.expr, include_fixed=False):
                if variable.model() is not model:
                    raise InputError(f"the row {row.name} has another model's {variable.name}")
            low, body, high = row.to_bounded_expression(evaluate_bounds=True)
            own = _sides(reader.of_expression(body), low, high)
            rules += own or []
            misfits += [f"the row {row.name}"] * (own is None)
    for variable, bounds in model.bounds_as_built:
        if (now := _bounds(variable)) != bounds:
            own = _sides(reader.of_terms([(1.0, variable)], 0.0), *now)
            rules += own or []
            misfits += [f"the bounds of {variable.name}"] * (own is None)
    arrays = model.network.arrays
    cap = min([arrays.max_co2, *(_implied_cap(rule) for rule in rules if rule.co2)])
    return replace(arrays, max_co2=cap, side_constraints=tuple(rules)), next(iter(misfits), None)


def _changes(model: Any) -> Iterator[str]:
    objectives = [*model.component_data_objects(pyo.Objective, active=True)]
    if len(objectives) != 1 or not has_own_objective(model):
        yield "an objective other than eq01_cost"
    if model.network.per_vehicle:
        yield "an index for each vehicle"
    if model.co2.expr is not model.co2_as_built[0]:
        yield "a change to co2"
    for row, built in model.rows_as_built:
        if not row.active or row.parent_component() is None or row.expr is not built:
            yield f"a change to the row {row.name}"
    for part in model.component_objects(active=True):
        is_own_variable = part.ctype is pyo.Var and part.name not in model.built_components
        if is_own_variable or part.ctype not in (*_PLAIN, pyo.Block):
            yield f"the component {part.name}"


class _Reader:
    """Turns a linear expression into the rule that it is at most 0. None if it does not fit."""

    def __init__(self, model: Any) -> None:
        net: Network = model.network
        self._model, self._net, n = model, net, len(net.customers)
        self._co2 = pyo.Var()
        self._co2.construct()
        depot = {g: net.site[g] - n for g in net.depots}
        self._places: dict[int, tuple[str, Any]] = {id(self._co2): ("co2", ())}
        self._places |= {id(y): ("opened", depot[g]) for g, y in model.y.items()}
        self._places |= {
            id(z): ("served", (depot[g], net.site[i])) for (i, g), z in model.z.items()
        }
        self._places |= {id(model.by_carrier[i]): ("carried", net.site[i]) for i in net.optional}

    def of_expression(self, body: Any) -> SideConstraint | None:
        body = replace_expressions(body, {id(self._model.co2): self._co2})
        terms = generate_standard_repn(body, quadratic=False)
        if not terms.is_linear():
            return None
        return self.of_terms(
            [*zip(terms.linear_coefs, terms.linear_vars, strict=True)], terms.constant
        )

    def of_terms(self, terms: list[tuple[float, Any]], constant: float) -> SideConstraint | None:
        net, arrays = self._net, self._net.arrays
        n, m = arrays.customers, arrays.depots
        shapes = {"opened": m, "routes": (m, arrays.vehicles), "served": (m, n), "carried": n}
        tables = {name: np.zeros(shape) for name, shape in shapes.items()} | {"co2": np.zeros(())}
        # By depot, type and direction: the coefficients of the arcs that leave or enter it.
        legs = defaultdict[tuple[str, str, bool], list[float]](list)
        for factor, variable in terms:
            if id(variable) in self._places:
                name, index = self._places[id(variable)]
                tables[name][index] += factor
                continue
            if variable.parent_component() is not self._model.x or net.per_vehicle:
                return None
            i, j, k = variable.index()
            if i in net.customers and j in net.customers:
                return None
            # The model allows no arc between two depots.
            if i in net.customers or j in net.customers:
                legs[j if i in net.customers else i, k, i in net.depots].append(factor)
        for (g, k, leaves), factors in legs.items():
            if len(set(factors)) > 1 or len(factors) < len(
                net.after[g] if leaves else net.before[g]
            ):
                return None
            tables["routes"][net.site[g] - n, net.kind[k]] += factors[0]
        co2 = float(tables.pop("co2"))
        sizes = np.abs(np.concatenate([table.ravel() for table in tables.values()]))
        if not sizes.max() <= _WIDEST_SPAN * sizes[sizes > 0].min(initial=math.inf):
            return None
        if not math.isfinite(sizes.sum() + co2 + constant):
            return None
        return SideConstraint(**tables, co2=co2, limit=-constant)


def _sides(
    rule: SideConstraint | None, low: float | None, high: float | None
) -> list[SideConstraint] | None:
    if rule is None:
        return None
    sides = [] if high is None else [rule._replace(limit=rule.limit + high)]
    if low is not None:
        opposite = SideConstraint._make(-part for part in rule)
        sides.append(opposite._replace(limit=opposite.limit - low))
    return None if any(side.co2 < 0 for side in sides) else sides


def _implied_cap(rule: SideConstraint) -> float:
    """The most CO2 that the rule leaves room for, when its other terms are at their least."""
    by_customer = np.minimum(rule.served.min(axis=0), rule.carried)
    most_routes = len(rule.carried)
    others = *rule.opened, *by_customer, most_routes * rule.routes.min()
    return max(0.0, (rule.limit - float(np.minimum(others, 0.0).sum())) / rule.co2)
