"""Holding a solution of HiGHS to the verifier, and to every row of the model in its own units."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_instances.instance import TOLERANCE
from lclrp_mip.three_index.flows import FLOWS, flows_along
from lclrp_mip.three_index.program import Program, sites_of, tour_of
from lclrp_mip.three_index.scaling import scaled
from lclrp_mip.three_index.tightening import allowance
from lclrp_mip.validity import verified_cost


class Recheck(NamedTuple):
    """`values` are true ones for all columns, or None if the routes did not pass.

    With `doubt`, the routes might pass with other values of a user's variables.
    """

    tours: list[Tour]
    values: Floats | None
    doubt: bool = False


def recheck(program: Program, arrays: Arrays, values: Floats, thorough: bool) -> Recheck:
    """Only the routes are taken on trust. If `thorough`, a user's variables are solved for anew."""
    tours = [tour_of(arrays, path) for path in program.paths(arrays, values)]
    if verified_cost(arrays, tours) == math.inf:
        return Recheck(tours, None)
    values = _with_true_flows(program, arrays, np.where(program.integer, values.round(), values))
    holds = _holds(program, values)
    improvable = thorough and program.cost[program.added_columns].any()
    if not program.added_columns.any() or (holds and not improvable):
        return Recheck(tours, values if holds else None)
    for rest in _remainders(program, values):
        if (found := _solved(rest)) is not None:
            completed = np.where(program.added_columns, found, values)
            if _holds(program, completed):
                return Recheck(tours, completed)
    return Recheck(tours, values if holds else None, doubt=found is not None)


def _with_true_flows(program: Program, arrays: Arrays, values: Floats) -> Floats:
    # A flow with no column has the index -1, so an extra last element absorbs its value.
    true = np.append(values, 0.0)
    for name in FLOWS:
        true[program.arcs[name]] = 0.0
    for path in program.paths(arrays, values):
        kind = tour_of(arrays, path).vehicle
        flows = flows_along(arrays, program.timetables, program.light, kind, sites_of(path))
        for name, amounts in flows.items():
            true[path[name]] = amounts
    return true[:-1]


def _holds(program: Program, values: Floats) -> bool:
    """False too if a value is unknown."""
    entries, count = program.matrix.tocoo(), program.matrix.shape[0]
    terms = entries.data * values[entries.col]
    total = np.bincount(entries.row, terms, count)
    give = np.bincount(
        entries.row, allowance(program, entries.row, entries.col) * abs(terms), count
    )
    edge, (low, high) = TOLERANCE * np.abs(values), program.column_bounds
    return bool(
        ((program.row_bounds[0] <= total + give) & (total - give <= program.row_bounds[1])).all()
        and ((low <= values + edge) & (values - edge <= high)).all()
    )


def _remainders(program: Program, values: Floats) -> Iterator[Program]:
    """The program over a user's variables alone: exactly, and then with the rows' tolerance."""
    added = program.added_columns
    involved = abs(program.matrix) @ added > 0
    ends = program.row_bounds - program.matrix @ np.where(added, 0.0, values)
    yield replace(
        program,
        row_bounds=np.where(involved, ends, [[-np.inf], [np.inf]]),
        column_bounds=np.where(added, program.column_bounds, 0.0),
    )
    yield replace(program, column_bounds=np.where(added, program.column_bounds, values))


def _solved(program: Program) -> Floats | None:
    """None if there is surely no solution, and NaN if HiGHS cannot tell."""
    rest = scaled(program)
    if rest is None:
        return None
    highs = rest.loaded(presolve=False)
    rest.make_whole(highs)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return np.full(len(program.cost), np.nan)
    found = np.array(highs.getSolution().col_value) * rest.unit
    found = np.where(program.integer, found.round(), found)
    within: Floats = np.clip(found, *program.column_bounds)
    return within
