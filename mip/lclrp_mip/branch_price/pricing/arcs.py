"""The reduced cost of every arc of one subproblem."""

import math

from lclrp_mip.branch_price.model.columns import RobustDuals
from lclrp_runtime.jit import Table, entry


@entry
def price_arcs(
    duals: RobustDuals,
    matrix: Table,
    depot: int,
    per_distance: float,
    speed_energy: Table,
    per_energy: float,
    arrival: Table,
    credit: Table,
    forward: Table,
    backward: Table,
) -> None:
    """Fill the costs and lengths of `forward[j, i]` and `backward[i, j]`, both from i to j.

    `depot` is a row of the matrix. `arrival[j]` is charged on top, and is infinite to bar j.
    `speed_energy` is laid out like the matrix, or empty.
    `credit` is scratch space, with a number for each arc.
    """
    size = len(arrival)
    for number in range(size * size):
        credit[number] = 0.0
    for row, dual in enumerate(duals.duals):
        for entry_at in range(duals.starts[row], duals.starts[row + 1] if dual else 0):
            credit[duals.arcs[entry_at]] += dual * duals.weights[entry_at]
    for i in range(size):
        origin = i if i < size - 1 else depot
        for j in range(size):
            destination = j if j < size - 1 else depot
            arc, length = backward[i, j], matrix[origin, destination]
            usable = i != j and length + arrival[i] + arrival[j] < math.inf
            cost = per_distance * length + arrival[j] - duals.visits[j] - credit[i * size + j]
            if len(speed_energy):
                cost += per_energy * speed_energy[origin, destination]
            arc.length = forward[j, i].length = length if usable else 0.0
            arc.cost = forward[j, i].cost = cost if usable else math.inf
