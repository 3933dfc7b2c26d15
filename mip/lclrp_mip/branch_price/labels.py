"""The tables of the labelling algorithm.

Customers are nodes 0 to n-1 and the depot is node n. The backward search is the forward search on
the mirrored problem: roads reversed, deliveries and pickups exchanged, and times negated.
"""

from typing import NamedTuple

import numpy as np

from lclrp_runtime.jit import Row, Table, inline
from lclrp_runtime.records import layout

# A path from the depot, with only its own customers' goods. `cost` is its reduced cost, plus that
# of taking `picked` home by the shortest way. `memory` has the bits of the customers it may not
# visit next (ng-route), and `odd` those of the subset cuts visited an odd number of times.
LABEL = layout(f8="cost length delivered picked peak", u8="memory odd", i4="node parent")

# The labels of one level and node, cheapest first. `least`, `picked` and `length` are the lowest of
# their costs, pickups and lengths. `floor` is the lowest cost on all levels up to this one, and
# `below` the next lower level that has any labels. `clean` is the first label that remembers no
# other customer, or -1.
CELL = layout(f8="least floor picked length", i4="start end below clean")

# The lowest loads among all labels of one level.
LIGHTEST = layout(f8="picked peak")

# `level` is a customer's whole-number size, at least 1. `out` and `home` are shortest distances,
# and `haulage` is the cost of carrying the customer's goods over them. `bulk` is the part of the
# delivery that takes room.
STOP = layout(f8="delivery bulk pickup out home haulage", u8="bit in_cuts", i8="level node")

# `cost` is reduced. `kept` has the memory bits that survive the arc, `banned` one that bars it.
# `kept_odd` has the bits of the subset cuts that remember the arc.
ARC = layout(f8="cost length", u8="kept banned kept_odd")

# A path is kept while the middle of its last customer lies within `half`, counted in half levels.
# Dominance charges `length_weight` for each unit of load that rides a longer path, allows that path
# to be `length_slack` longer, and compares the bits of `memory_mask`.
RULES = layout(
    f8="capacity max_length per_load_distance length_weight length_slack",
    i8="top half compares",
    u8="memory_mask",
)

# A way from a customer to the depot. `memory` has the later stops that are remembered there.
WAY = layout(f8="cost", u8="memory")

# The best route that joins at each customer; `rate` is its reduced cost for each level.
JOINT = layout(f8="rate", i4="forward backward")


class Layouts(NamedTuple):
    label: np.dtype[np.void]
    cell: np.dtype[np.void]
    stop: np.dtype[np.void]
    arc: np.dtype[np.void]


def _widened(plain: np.dtype[np.void], floats: str) -> np.dtype[np.void]:
    fields = [(name, plain[name]) for name in plain.names or ()]
    return np.dtype([*fields, *((name, "f8") for name in floats.split())], align=True)


PLAIN = Layouts(LABEL, CELL, STOP, ARC)

# With time and volume. A label's `duration` is the least time from the depot to the start of its
# last service, which can then start at any time from `earliest` to `latest`. It cannot start
# sooner, and a later start adds to the duration. A cell has the lowest `earliest` of its labels.
# `home_time` is the least time from the start of a service to the depot.
WITH_RESOURCES = Layouts(
    _widened(LABEL, "earliest latest duration picked_volume peak_volume"),
    _widened(CELL, "earliest"),
    _widened(STOP, "opens closes home_time delivery_volume pickup_volume"),
    _widened(ARC, "time"),
)

# No window opens after `last_opening`. If `halved`, a path is kept while its `earliest` and its
# `duration` are within `half_time` and `half_duration`.
LIMITS = layout(
    f8="volume max_duration per_duration last_opening half_time half_duration",
    b1="has_deadlines has_shift halved",
)

# What dominance compares. The second leaves out ng-memory and `max_distance`; the last is exact.
COST, LOADS, EVERYTHING = range(3)

CUT_BITS = 64
# The powers of two leave different remainders on division by 67, which index a node's penalties.
PENALTY_PLACES = np.array([2**bit % 67 for bit in range(CUT_BITS)])
OVERFLOW = -1


class Side(NamedTuple):
    """One direction. `arc[j, i]` leads from i to j, and `sources[j]` lists such i.

    No way home from j over at most r more levels costs less than `completion[r, j]`.
    A search that looks ahead has such ways in `ways[t, r, j]`, with `tolls[t]` on their length.
    `occupied` lists each level's nodes that have labels, and its last entry is their number.
    `block`, `block_floor` and `copies` belong to the sieve.
    """

    stop: Table
    arc: Table
    sources: Table
    penalty: Table
    completion: Table
    tolls: Table
    ways: Table
    label: Table
    cell: Table
    occupied: Table
    lightest: Table
    block: Table
    block_floor: Table
    copies: Table
    rules: Row


@inline
def penalties(penalty: Table, node: int, bits: np.uint64, enough: float) -> float:
    """The sum over this node's cuts in `bits`; it may stop once it is above `enough`."""
    total = 0.0
    while bits and total <= enough:
        lowest = bits & (~bits + np.uint64(1))
        total += penalty[node, lowest % np.uint64(67)]
        bits ^= lowest
    return total
