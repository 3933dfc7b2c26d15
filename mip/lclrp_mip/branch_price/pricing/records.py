"""The record types of the labelling algorithm.

Customers are vertices 0 to n-1, and the depot is vertex n. Backward labelling is forward labelling
on the mirrored problem: arcs reversed, deliveries and pickups exchanged, and times negated.
"""

from typing import NamedTuple

import numpy as np

from lclrp_mip.branch_price.model.cut_bits import PENALTY_MODULUS
from lclrp_runtime.jit import Row, Table, inline
from lclrp_runtime.records import layout

# A path from the depot, carrying only its own customers' goods. `cost` is its reduced cost, plus
# that of taking `picked` to the depot by the shortest path. `memory` is its ng-memory, and `odd`
# has the bits of the subset-row cuts whose state is 1/2.
LABEL = layout(f8="cost length delivered picked peak", u8="memory odd", i4="node parent")

# The labels of one level and vertex, from `start` to `end`, cheapest first. `least`, `picked` and
# `length` are their minima. `floor` is the least cost in this bucket and all lower ones, and
# `below` the next lower level that has labels. `memoryless` is the first label whose ng-memory
# holds only its own vertex, or -1.
BUCKET = layout(f8="least floor picked length", i4="start end below memoryless")

# The least loads among all labels of one level.
LIGHTEST = layout(f8="picked peak")

# A vertex. `level` is its consumption of the main resource. `out` and `home` are its shortest
# distances from and to the depot, and `haulage` is the cost of carrying its goods over them. `bulk`
# is the part of its delivery that uses capacity. `bit` stands for it in ng-memories, and `in_cuts`
# has the bits of the subset-row cuts that count it.
STOP = layout(f8="delivery bulk pickup out home haulage", u8="bit in_cuts", i8="level node")

# `cost` is the arc's reduced cost. `kept` and `kept_odd` mask the ng-memory and the cut states that
# survive it. A label whose memory has the bit `banned` may not take it.
ARC = layout(f8="cost length", u8="kept banned kept_odd")

# The constants of one direction. `top` is the capacity of the main resource, and `half` the
# half-way point, in half levels: a path is kept while the middle of its last customer is within it.
# In dominance, a longer path pays `length_weight` for each unit of load on its extra length, and
# may be `length_slack` longer; only the ng-memory within `memory_mask` is compared.
RULES = layout(
    f8="capacity max_length per_load_distance length_weight length_slack",
    i8="top half",
    u8="memory_mask",
    b1="compares_cost_only",
)

# A path from a customer to the depot, with the ng-memory of its later stops.
COMPLETION = layout(f8="cost", u8="memory")

# The best route that is concatenated at one customer: its reduced cost per level, and its labels.
JOIN = layout(f8="ratio", i4="forward backward")


class Layouts(NamedTuple):
    label: np.dtype[np.void]
    bucket: np.dtype[np.void]
    stop: np.dtype[np.void]
    arc: np.dtype[np.void]


def _widened(plain: np.dtype[np.void], floats: str, counts: str = "") -> np.dtype[np.void]:
    fields = [(name, plain[name]) for name in plain.names or ()]
    fields += [(name, np.dtype("i8")) for name in counts.split()]
    return np.dtype([*fields, *((name, "f8") for name in floats.split())], align=True)


PLAIN = Layouts(LABEL, BUCKET, STOP, ARC)

# With time and volume. A label's `duration` is the least time from the depot to the start of its
# last service, which can then start at any time from `earliest` to `latest`. It cannot start
# sooner, and a later start adds to the duration. A bucket has the least `earliest` of its labels.
# `home_time` is the least time from the start of a service to the depot. A vertex `opens` with the
# first of its `windows` and `closes` with the last, which has `last_opening`. A route through it
# leaves at its `release` or later and is back when `due`: each is the mirror image of the other.
WITH_RESOURCES = Layouts(
    _widened(LABEL, "earliest latest duration due picked_volume peak_volume"),
    _widened(BUCKET, "earliest"),
    _widened(
        STOP,
        "opens last_opening closes release due home_time delivery_volume pickup_volume",
        counts="windows",
    ),
    _widened(ARC, "time"),
)

WINDOW = layout(f8="opens closes")

# The limits on time and volume. No window opens after `last_opening`, and no route is released
# after `last_release`. If `halved`, the critical resource is a time: a path is kept while it is
# within `half_time` and `half_duration`.
LIMITS = layout(
    f8="volume max_duration per_duration last_opening last_release half_time half_duration",
    b1="has_deadlines has_shift has_releases halved",
)

# Returned in place of a number of labels, when there is no room for more.
OVERFLOW = -1


class Direction(NamedTuple):
    """All that labelling in one direction reads and writes."""

    stop: Table
    # By vertex, in order. Only labels with resources use them.
    window: Table
    # `arc[j, i]` leads from i to j, and `sources[j]` lists the i that are tried.
    arc: Table
    sources: Table
    # By vertex and bit, the negated duals of the subset-row cuts.
    penalty: Table
    # The step of each route load cut, and its negated dual.
    load_penalty: Table
    # `completion[r, j]` bounds the cost from j to the depot with r levels left.
    completion: Table
    # `ng_completions[m, r, j]` lists such paths, with `multipliers[m]` charged on their length.
    multipliers: Table
    ng_completions: Table
    label: Table
    # By level and vertex.
    bucket: Table
    # By level: the vertices whose buckets have labels, and in the last place their number.
    occupied: Table
    lightest: Table
    # The dominance filter.
    block: Table
    block_floor: Table
    copies: Table
    rules: Row


@inline
def penalties(penalty: Table, node: int, bits: np.uint64, enough: float) -> float:
    """The sum over this vertex's cuts in `bits`. It may stop once it is above `enough`."""
    total = 0.0
    while bits and total <= enough:
        lowest = bits & (~bits + np.uint64(1))
        total += penalty[node, lowest % np.uint64(PENALTY_MODULUS)]
        bits ^= lowest
    return total
