"""What each depot earns from its best-paying points, which is a continuous knapsack problem."""

from typing import NamedTuple

from lclrp_runtime.jit import Table, by_reference, entry, inline


class Market(NamedTuple):
    """`unit_cost[g, i]` is the cost of serving a unit of point i from depot g."""

    unit_cost: Table
    amount: Table
    capacity: Table
    # Work space: a heap of points with the least margin on top, and each point's margin.
    heap: Table
    margin: Table


@entry
def fill_depots(
    market: Market, price: Table, shares: Table, earnings: Table, served: Table
) -> None:
    """Write the earnings of each depot with a share. Add that share of its goods to `served`."""
    m = by_reference(market)
    for g in range(len(shares)):
        if shares[g] == 0:
            continue
        size, load = _choose_points(m, g, price)
        earnings[g] = 0.0
        for place in range(size):
            i = m.heap[place]
            amount = m.amount[i] - (max(0.0, load - m.capacity[g]) if place == 0 else 0.0)
            earnings[g] += amount * m.margin[i]
            served[i] += amount * shares[g]


@inline
def _choose_points(m: Market, g: int, price: Table) -> tuple[int, float]:
    """Heap the fewest best points that fill the depot. Returns their number and amount."""
    size, load, least, cost = 0, 0.0, 0.0, m.unit_cost[g]
    for i in range(len(price)):
        if price[i] - cost[i] > least:
            m.margin[i] = price[i] - cost[i]
            _push(m, size, i)
            size, load = size + 1, load + m.amount[i]
            while size > 1 and load - m.amount[m.heap[0]] >= m.capacity[g]:
                size, load = size - 1, load - m.amount[m.heap[0]]
                _replace_top(m, size, m.heap[size])
            if load >= m.capacity[g]:
                least = m.margin[m.heap[0]]
    return size, load


@inline
def _push(m: Market, place: int, i: int) -> None:
    while place and m.margin[m.heap[(place - 1) // 2]] > m.margin[i]:
        m.heap[place] = m.heap[(place - 1) // 2]
        place = (place - 1) // 2
    m.heap[place] = i


@inline
def _replace_top(m: Market, size: int, i: int) -> None:
    place, child = 0, 1
    while child < size:
        if child + 1 < size and m.margin[m.heap[child + 1]] < m.margin[m.heap[child]]:
            child += 1
        if m.margin[m.heap[child]] >= m.margin[i]:
            break
        m.heap[place] = m.heap[child]
        place, child = child, 2 * child + 1
    m.heap[place] = i
