"""The primal-dual hybrid gradient method, for an LP whose solution may be rough.

It has diagonal steps (Pock and Chambolle, 2011), in the restarted and reflected Halpern form of Lu
and Yang (2024). Unlike HiGHS, it can stop after any step and go on from there on a changed LP.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lclrp_instances.arrays import Floats


class Variables(NamedTuple):
    values: Floats
    low: Floats
    high: Floats


class Program(NamedTuple):
    """The saddle point of `costs @ x + u @ (sides - matrix @ x)`, least in x and greatest in u."""

    matrix: sparse.csr_array
    costs: Floats
    sides: Floats
    x: Variables
    u: Variables


class Effort(NamedTuple):
    restarts: int
    steps: int


def improved(program: Program, weight: float, effort: Effort) -> tuple[Floats, Floats]:
    """The next x and u. `weight` is the usual size of a change in u, over that of one in x."""
    matrix, costs, sides, (x, *x_bounds), (u, *u_bounds) = program
    sizes = abs(matrix)
    x_steps = 1 / (weight * np.maximum(sizes.sum(axis=0), 1.0))
    u_steps = weight / np.maximum(sizes.sum(axis=1), 1.0)
    on_x = sparse.csr_array(sparse.diags_array(x_steps) @ matrix.T)
    on_u = sparse.csr_array(sparse.diags_array(u_steps) @ matrix)
    costs, sides = x_steps * costs, u_steps * sides
    for _ in range(effort.restarts):
        first_x, first_u = x, u
        for step in range(effort.steps):
            next_x = _within(x - costs + on_x @ u, *x_bounds)
            x = 2 * next_x - x
            next_u = _within(u + sides - on_u @ x, *u_bounds)
            u = 2 * next_u - u
            x += (first_x - x) / (step + 2)
            u += (first_u - u) / (step + 2)
        x, u = next_x, next_u
    return x, u


def _within(values: Floats, low: Floats, high: Floats) -> Floats:
    return np.minimum(np.maximum(values, low), high)


def improved_together(
    programs: Sequence[Program], weights: Floats, shared: int, weight: float, effort: Effort
) -> list[tuple[Floats, Floats]]:
    """Of a weighted sum of programs, whose last `shared` variables are the same in all of them."""
    if len(programs) == 1:
        return [improved(programs[0], weight, effort)]
    # Each program's own variables are scaled by its weight, so that its duals need not be.
    parts = [*zip(programs, weights / weights.mean(), strict=True)]
    own = sparse.block_diag([p.matrix[:, :-shared] for p in programs], format="csr")
    common = sparse.vstack([w * p.matrix[:, -shared:] for p, w in parts])
    x = np.hstack(
        [w * np.array(p.x)[:, :-shared] for p, w in parts]
        + [np.mean([np.array(p.x)[:, -shared:] for p in programs], axis=0)]
    )
    costs = [*(p.costs[:-shared] for p in programs), sum(w * p.costs[-shared:] for p, w in parts)]
    whole = Program(
        sparse.hstack([own, common], format="csr"),
        np.concatenate(costs),
        np.concatenate([w * p.sides for p, w in parts]),
        Variables(*x),
        Variables(*np.hstack([np.array(p.u) for p in programs])),
    )
    x, u = improved(whole, weight, effort)
    *xs, last = np.split(x, np.cumsum([len(p.costs) - shared for p in programs]))
    us = np.split(u, np.cumsum([len(p.sides) for p in programs[:-1]]))
    return [(np.append(x / w, last), u) for x, u, (_, w) in zip(xs, us, parts, strict=True)]
