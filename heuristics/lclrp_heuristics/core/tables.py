"""The tables that compiled code works on.

Customers are nodes and sites 0 to n-1. Depot g is site n+g. Route r is a ring of nodes through
its anchor, node n+r, which stands for the depot.
"""

import math
from typing import NamedTuple

import numpy as np

from lclrp_runtime.jit import Row, Table

NONE = -1
MATRIX, PLANE, SPHERE = range(3)
ROUND_NONE, ROUND_UP, ROUND_DOWN, ROUND_NEAREST = range(4)

# The work after which a call of an operator, or a batch of calls, stops: about a tenth of a second.
MOST_WORK = 10_000_000


def layout(**names_by_type: str) -> np.dtype[np.void]:
    fields = [(name, kind) for kind, names in names_by_type.items() for name in names.split()]
    return np.dtype(fields, align=True)


def table(dtype: np.dtype[np.void], *shape: int) -> Table:
    """With room on both sides, so that two threads' small tables never share a cache line."""
    margin = -(-128 // dtype.itemsize)
    return np.zeros(math.prod(shape) + 2 * margin, dtype)[margin:-margin].reshape(shape)


def row(dtype: np.dtype[np.void]) -> Row:
    return table(dtype, 1).view(np.recarray)[0]


SITE = layout(f8="x y z delivery pickup remoteness")

# `leg` and `load` describe the drive to `next`. `distance`, `carried` (load times distance) and
# `delivered` add up from the depot to here. Both peaks include this node's own leg.
NODE = layout(
    f8="leg load distance peak_before peak_after carried delivered",
    u4="next prev site next_site position",
    i4="route",
)

# `settled` has a bit for each local search that has nothing left to do on the route.
ROUTE = layout(
    f8="distance delivery pickup peak_load carried cost overload overlength",
    i4="depot vehicle size settled",
)

# What undo must leave alone: a route's place in `State.order`, its marks, and its best version.
SLOT = layout(
    f8="best_cost", i8="scanned", i4="place best_depot best_vehicle", b1="touched unsaved"
)

DEPOT = layout(
    f8="delivery_room pickup_room cost delivery pickup overload", i4="routes", b1="allowed"
)
VEHICLE = layout(
    f8="capacity max_distance fixed_cost per_distance per_load_distance", i8="available used"
)

# Depot costs stand apart so that a huge one cannot swallow a small change in the routes. The
# counts decide feasibility, since sums of floats drift.
TOTALS = layout(
    f8="route_cost depot_cost overload overlength depot_overload",
    i8="overloaded_routes overlong_routes overloaded_depots extra_vehicles",
)

# The price of one unit of each violation; infinite where plans must stay feasible.
PENALTY = layout(f8="overload overlength depot_overload extra_vehicle")

# `members` are the customers of the plan at hand; moves start from the first `focus` of them.
# `work` counts steps of some nanoseconds each, and is the only clock that compiled code has.
# `false_gains` counts moves that were priced as a saving and turned out to be none.
FACTS = layout(
    f8="scale least_fixed_cost least_per_distance largest_capacity negligible best_cost",
    i8="customers metric rounding routes most_routes touched unsaved removed members focus"
    " scans work false_gains",
    u8="random",
    b1="symmetric shortcuts smallest_fit",
)


class State(NamedTuple):
    """One search's problem and plan. The first four tables are read-only and shared."""

    site: Table
    matrix: Table
    neighbours: Table
    near_depots: Table
    vehicle: Table
    depot: Table
    node: Table
    route: Table
    slot: Table
    node_before: Table
    route_before: Table
    # Lists; `facts` holds their lengths. `order` has the routes in use first, then the idle ones.
    order: Table
    touched: Table
    unsaved: Table
    removed: Table
    members: Table
    scratch: Table
    best_next: Table
    facts: Row
    totals: Row
    totals_before: Row
    penalty: Row
