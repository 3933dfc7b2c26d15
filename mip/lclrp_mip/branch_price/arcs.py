"""The reduced cost of every arc, for one depot and vehicle type."""

import math
from typing import NamedTuple

from lclrp_runtime.jit import Table, entry


class Prices(NamedTuple):
    """The master's rows over arcs, in compressed sparse form, and the duals that apply.

    Rows that only count arrivals are left out, and `visits` has what they pay at each node.
    """

    starts: Table
    arcs: Table
    weights: Table
    duals: Table
    visits: Table


@entry
def price_arcs(
    prices: Prices,
    matrix: Table,
    depot: int,
    per_distance: float,
    arrival: Table,
    credit: Table,
    forward: Table,
    backward: Table,
) -> None:
    """Fill the costs and lengths of `forward[j, i]` and `backward[i, j]`, both from i to j.

    `depot` is a row of the matrix. `arrival[j]` is charged on top, and is infinite to bar j.
    `credit` is scratch space, with a number for each arc.
    """
    size = len(arrival)
    for number in range(size * size):
        credit[number] = 0.0
    for row, dual in enumerate(prices.duals):
        for entry_at in range(prices.starts[row], prices.starts[row + 1] if dual else 0):
            credit[prices.arcs[entry_at]] += dual * prices.weights[entry_at]
    for i in range(size):
        lengths = matrix[i if i < size - 1 else depot]
        for j in range(size):
            arc, length = backward[i, j], lengths[j if j < size - 1 else depot]
            usable = i != j and length + arrival[i] + arrival[j] < math.inf
            cost = per_distance * length + arrival[j] - prices.visits[j] - credit[i * size + j]
            arc.length = forward[j, i].length = length if usable else 0.0
            arc.cost = forward[j, i].cost = cost if usable else math.inf
