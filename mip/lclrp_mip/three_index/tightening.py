"""Narrowing bounds and shrinking big-M coefficients, without losing a plan that passes the recheck.

Rows are read one side at a time, as `terms <= limit`, with the recheck's tolerance built in.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from lclrp_instances.arrays import Floats, Ints
from lclrp_instances.instance import TOLERANCE
from lclrp_mip.three_index.program import Program
from lclrp_mip.three_index.settings import SETTINGS


@dataclass(frozen=True)
class _Sides:
    """The rows as inequalities `terms <= limit`, called sides. An equation gives two.

    Term e is `factor[e]` times column `column[e]`, and belongs to side `side[e]`. Side s comes from
    row `row[s]`.
    """

    side: Ints
    column: Ints
    factor: Floats
    limit: Floats
    row: Ints

    def total(self, terms: Floats) -> Floats:
        sums: Floats = np.bincount(self.side, terms, len(self.limit)).astype(float)
        return sums

    def extremes(self, bounds: Floats) -> Floats:
        """The least and the most of each term."""
        return np.sort(self.factor * bounds[:, self.column], axis=0)


def allowance(program: Program, rows: Ints, columns: Ints) -> Floats:
    """The share of each term by which a row may be off.

    A user's row gets none on whole numbers, or a big M would loosen it.
    """
    return np.where(
        program.added_rows[rows] & program.integer[columns], SETTINGS.rounding, TOLERANCE
    )


def tightened(program: Program, ceiling: float) -> Program | None:
    """The program for solutions of value at most `ceiling`. None if there are none."""
    # The objective joins the rows while bounds are narrowed.
    capped = replace(
        program,
        matrix=vstack([program.matrix, csr_array(program.cost[None])], "csr"),
        row_bounds=np.append(program.row_bounds, [[-np.inf], [ceiling - program.offset]], axis=1),
        added_rows=np.append(program.added_rows, False),
    )
    capped.row_bounds[1, -1] += TOLERANCE * abs(program.offset)
    sides, bounds = _sides(capped), program.column_bounds
    for _ in range(SETTINGS.narrowing_passes):
        before, bounds = bounds, _narrowed(sides, bounds, program.integer)
        if (bounds[0] > bounds[1]).any():
            return None
        if np.allclose(before, bounds, rtol=SETTINGS.settled_share, atol=0.0):
            break
    return _without_big_ms(replace(program, column_bounds=bounds))


def _sides(program: Program) -> _Sides:
    limits = np.concatenate([program.row_bounds[1], -program.row_bounds[0]])
    finite = np.flatnonzero(limits < np.inf)
    entries = vstack([program.matrix, -program.matrix], "csr")[finite].tocoo()
    row = finite % program.matrix.shape[0]
    share = allowance(program, row[entries.row], entries.col)
    share *= program.column_bounds[0, entries.col] >= 0
    limit = limits[finite]
    limit = limit + np.where(program.added_rows[row], SETTINGS.rounding, TOLERANCE) * np.abs(limit)
    return _Sides(entries.row, entries.col, entries.data - share * np.abs(entries.data), limit, row)


def _narrowed(sides: _Sides, bounds: Floats, integer: NDArray[np.bool_]) -> Floats:
    """Each term is at most its side's limit less the least of the other terms."""
    least = sides.extremes(bounds)[0]
    endless = np.isinf(least)
    least[endless] = 0.0
    spare = sides.limit - sides.total(least)
    spare += SETTINGS.rounding * (np.abs(sides.limit) + sides.total(np.abs(least)))
    usable = sides.total(endless.astype(float))[sides.side] == endless
    reach = (spare[sides.side] + least) / sides.factor
    low, high = bounds.copy()
    for narrow, end, chosen in (
        (np.minimum, high, usable & (sides.factor > 0)),
        (np.maximum, low, usable & (sides.factor < 0)),
    ):
        narrow.at(end, sides.column[chosen], reach[chosen])
    low[integer] = np.ceil(low[integer] - SETTINGS.whole_tolerance)
    high[integer] = np.floor(high[integer] + SETTINGS.whole_tolerance)
    return np.array([low, high])


def _without_big_ms(program: Program) -> Program:
    """Shrink the coefficient of a binary that switches a row off to the least that still does."""
    sides, (low, high) = _sides(program), program.column_bounds
    most = sides.extremes(program.column_bounds)[1]
    one_sided = np.isinf(np.diff(program.row_bounds, axis=0))[0, sides.row]
    # By how much each side can be broken at all.
    excess = sides.total(most) - sides.limit
    excess += SETTINGS.rounding * (np.abs(sides.limit) + sides.total(np.abs(most)))
    binary = (program.integer & (low == 0) & (high == 1))[sides.column]
    reach = np.maximum(excess, 0.0)[sides.side]
    shrinks = binary & (np.abs(sides.factor) > SETTINGS.oversize * reach)
    # A side that cannot be broken goes altogether.
    idle = one_sided & (excess <= 0)
    rewritten = one_sided & ~idle & (sides.total(shrinks.astype(float)) > 0)
    factor = np.where(shrinks, np.sign(sides.factor) * reach, sides.factor)
    limit = sides.limit - sides.total(np.where(sides.factor > 0, sides.factor - factor, 0.0))
    shape = (len(limit), len(low))
    new = csr_array((factor, (sides.side, sides.column)), shape)[np.flatnonzero(rewritten)]
    kept = np.setdiff1d(np.arange(len(program.added_rows)), sides.row[idle | rewritten])
    ends = np.array([np.full(new.shape[0], -np.inf), limit[rewritten]])
    return replace(
        program,
        matrix=vstack([program.matrix[kept], new], "csr"),
        row_bounds=np.hstack([program.row_bounds[:, kept], ends]),
        added_rows=program.added_rows[np.concatenate([kept, sides.row[rewritten]])],
    )
