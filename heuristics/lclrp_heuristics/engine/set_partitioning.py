"""Set partitioning over pooled routes, by ejection chains that reduced costs guide.

A chain puts one route into the plan and ejects those that it overlaps. It then covers a customer
who is left over by another route, which may eject more, until nobody is left over. Only changes
that hang together are searched, so the work does not grow with the plan, as a MIP's would.
"""

import math
from typing import NamedTuple

import numpy as np

from lclrp_runtime.jit import Table, by_reference, entry, inline, kernel
from lclrp_runtime.records import layout

# The limits that a route counts against: its depot's delivery, pickup and routes, and its type.
SIDE_ROWS = 4
# Its customers are those from `start` to `end` in `stops`.
COLUMN = layout(f8=f"cost reduced_cost uses[{SIDE_ROWS}]", i8=f"start end rows[{SIDE_ROWS}]")
# One link of a chain: its `column`, and the `customer` that it must cover with a column below
# `end`. The other fields hold for the chain before this link.
LINK = layout(f8="cost reduced_cost", i8="column customer end freed ejected")
UNTOUCHED, LEFT_OVER, COVERED = range(3)


class Chains(NamedTuple):
    """Columns are in order of reduced cost. Sets of columns are rows of bits."""

    column: Table
    stops: Table
    # By customer: the columns that visit it, the one that serves it in the plan, and its state.
    visiting: Table
    served_by: Table
    state: Table
    # By side row: what the plan leaves of it.
    room: Table
    link: Table
    # By link: the columns that overlap none of the links before it.
    disjoint: Table
    # The customers and columns that the chain has taken out of the plan.
    freed: Table
    ejected: Table


@entry
def balance(
    starts: Table,
    columns: Table,
    uses: Table,
    limits: Table,
    weights: Table,
    duals: Table,
    customers: int,
    sweeps: int,
) -> None:
    """Scale the columns' weights row by row, until they cover each customer once (Sinkhorn).

    The rows are in compressed form, customers first. The others only limit. `duals` add up the
    logarithms of each row's factors.
    """
    for _ in range(sweeps):
        for row in range(len(limits)):
            used = squares = 1e-300
            for k in range(starts[row], starts[row + 1]):
                used += weights[columns[k]] * uses[k]
                squares += weights[columns[k]] * uses[k] ** 2
            step = min(max(math.log(limits[row] / used + 1e-300) * used / squares, -20.0), 20.0)
            if row >= customers:
                step = min(step, -duals[row])
            duals[row] += step
            factor = math.exp(step)
            for k in range(starts[row], starts[row + 1] if step else 0):
                weights[columns[k]] *= factor if uses[k] == 1 else math.exp(step * uses[k])


@entry
def improve(tables: Chains, slack: float, least_gain: float, most_left: int, work: int) -> None:
    """Try a chain from each column, for so much `work` each, and keep those that save."""
    chains = by_reference(tables)
    for first in range(len(chains.column)):
        if chains.served_by[chains.stops[chains.column[first].start]] != first:
            _search(chains, first, slack, least_gain, most_left, work)


@kernel
def _search(
    c: Chains, first: int, slack: float, least_gain: float, most_left: int, work: int
) -> None:
    """Depth first. A column is tried only if it leaves the chain's reduced cost below `slack`."""
    depth, link = 0, c.link[0]
    link.column, link.end = first, 0
    while depth >= 0:
        _add(c, depth)
        after = c.link[depth + 1]
        left, options = _branch(c, depth, slack - after.reduced_cost)
        work -= 50 + (left + 8) * c.disjoint.shape[1] // 2
        if left == 0 and after.cost < -least_gain and _keeps_limits(c, depth):
            _keep(c, depth)
            return
        if left and options and left <= most_left and depth + 2 < len(c.link):
            depth += 1
            _advance(c, depth)
            continue
        while depth >= 0:
            _remove(c, depth)
            if work > 0 and _advance(c, depth):
                break
            depth -= 1


@inline
def _use(c: Chains, j: int, sign: float) -> None:
    for k in range(SIDE_ROWS):
        c.room[c.column[j].rows[k]] -= sign * c.column[j].uses[k]


@inline
def _add(c: Chains, depth: int) -> None:
    link, after = c.link[depth], c.link[depth + 1]
    new = c.column[link.column]
    after.cost, after.reduced_cost = link.cost + new.cost, link.reduced_cost + new.reduced_cost
    after.freed, after.ejected = link.freed, link.ejected
    _use(c, link.column, 1.0)
    for customer in c.stops[new.start : new.end]:
        if c.state[customer] == UNTOUCHED:
            old = c.ejected[after.ejected] = c.served_by[customer]
            after.ejected += 1
            after.cost -= c.column[old].cost
            after.reduced_cost -= c.column[old].reduced_cost
            _use(c, old, -1.0)
            for freed in c.stops[c.column[old].start : c.column[old].end]:
                c.state[freed], c.freed[after.freed] = LEFT_OVER, freed
                after.freed += 1
        c.state[customer] = COVERED


@inline
def _remove(c: Chains, depth: int) -> None:
    link, after = c.link[depth], c.link[depth + 1]
    _use(c, link.column, -1.0)
    for customer in c.stops[c.column[link.column].start : c.column[link.column].end]:
        c.state[customer] = LEFT_OVER
    for customer in c.freed[link.freed : after.freed]:
        c.state[customer] = UNTOUCHED
    for old in c.ejected[link.ejected : after.ejected]:
        _use(c, old, 1.0)


@inline
def _branch(c: Chains, depth: int, most_reduced_cost: float) -> tuple[int, int]:
    """Give the next link the customer with the fewest options. Returns those left, and that."""
    after, before, disjoint = c.link[depth + 1], c.disjoint[depth], c.disjoint[depth + 1]
    for word in range(len(disjoint)):
        disjoint[word] = before[word]
    new = c.column[c.link[depth].column]
    for customer in c.stops[new.start : new.end]:
        visiting = c.visiting[customer]
        for word in range(len(disjoint)):
            disjoint[word] &= ~visiting[word]
    words = 0
    while words < len(disjoint) and c.column[64 * words].reduced_cost < most_reduced_cost:
        words += 1
    after.column, after.end = -1, 64 * words
    left, fewest = 0, len(c.column) + 1
    for customer in c.freed[: after.freed][::-1]:
        if c.state[customer] == LEFT_OVER and fewest:
            left, options, visiting = left + 1, 0, c.visiting[customer]
            for word in range(words):
                options += _count(disjoint[word] & visiting[word])
            if options < fewest:
                fewest, after.customer = options, customer
    return left, fewest


@inline
def _advance(c: Chains, depth: int) -> bool:
    """To the link's next column, if there is one."""
    link, one = c.link[depth], np.uint64(1)
    j = link.column + 1
    while j < link.end:
        rest = (c.disjoint[depth, j >> 6] & c.visiting[link.customer, j >> 6]) >> np.uint64(j & 63)
        if rest:
            link.column = j + _count(~rest & (rest - one))
            return True
        j = (j | 63) + 1
    return False


@inline
def _count(bits: np.uint64) -> int:
    """The compiler turns this loop into one instruction."""
    count = 0
    while bits:
        bits &= bits - np.uint64(1)
        count += 1
    return count


@inline
def _keeps_limits(c: Chains, depth: int) -> bool:
    keeps = True
    for link in c.link[: depth + 1]:
        for k in range(SIDE_ROWS):
            keeps &= c.room[c.column[link.column].rows[k]] >= 0
    return keeps


@inline
def _keep(c: Chains, depth: int) -> None:
    for link in c.link[: depth + 1]:
        for customer in c.stops[c.column[link.column].start : c.column[link.column].end]:
            c.served_by[customer], c.state[customer] = link.column, UNTOUCHED
