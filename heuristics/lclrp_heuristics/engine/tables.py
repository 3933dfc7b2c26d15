"""The tables that compiled code works on.

Customers are nodes and sites 0 to n-1. Depot g is site n+g. Route r is a ring of linked nodes,
closed by node n+r, its anchor, which stands for the depot.
"""

from typing import NamedTuple

import numpy as np

from lclrp_heuristics.engine.limits import (
    DEPOT_LIMITS,
    LIMIT_COLUMNS,
    RESOURCE_LIMITS,
    ROUTE_LIMITS,
)
from lclrp_heuristics.engine.resources import FIELDS
from lclrp_runtime.jit import Row, Table
from lclrp_runtime.records import layout

NONE = -1
MATRIX, PLANE, SPHERE = range(3)
ROUND_NONE, ROUND_UP, ROUND_DOWN, ROUND_NEAREST = range(4)

# Compiled code has no clock, so it counts its work, in steps of some nanoseconds. A call of an
# operator, or a batch of calls, stops after this much: about a tenth of a second.
MOST_WORK = 10_000_000

# `round_trip` is from the nearest depot.
SITE = layout(f8="x y z delivery pickup round_trip")

SITE_RESOURCES = layout(f8=f"own[{FIELDS}]")


# The next tables are for journeys, and are None without them. journeys/__init__.py explains them.
JOURNEY_SITE = layout(
    f8="release reload_time carrier_cost carrier_co2",
    i8="scanned",
    i4="windows",
    b1="optional carried best_starts",
)
LABEL = layout(f8="work unhindered left_by stretch rested_by breaks")
# A place for a customer, with its estimated price.
OFFER = layout(f8="price", i4="kind node")
# Loads and distances count within the trip. `before` is the span from the day's start up to here,
# and `after` that from here to its end. The fields of a trip are kept at its `first` customer.
JOURNEY_NODE = layout(
    u4="next prev site next_site position first last",
    i4="route",
    f8="leg load distance peak_before peak_after volume_before volume_after before[4] after[4]"
    " trip_leg trip_length trip_release trip_load trip_volume",
    b1="starts",
)


def node_layout(with_resources: bool) -> np.dtype[np.void]:
    """`leg` and `load` describe the drive to `next`.

    `distance`, `load_distance` and `delivered` add up from the depot to here. `peak_before` and
    `peak_after` are the highest loads on either side, and both include this node's own leg.
    """
    resources = f"before[{FIELDS}] after[{FIELDS}]" if with_resources else ""
    return layout(
        u4="next prev site next_site position",
        i4="route",
        f8=f"leg load distance peak_before peak_after load_distance delivered {resources}",
    )


def route_layout(with_resources: bool, with_journeys: bool) -> np.dtype[np.void]:
    """`excess` has an entry for each limit on routes that applies.

    `settled` has a bit for each local search that has nothing left to do on the route, and
    `changed` is the search's count of work when the route last changed. A journey's `relaxed`
    span is without breaks, and with one window for each customer.
    """
    limits = len(ROUTE_LIMITS) + len(RESOURCE_LIMITS) * with_resources
    resources = f"resources[{FIELDS}]" if with_resources else ""
    resources += " relaxed[4]" * with_journeys
    return layout(
        i4="depot vehicle size settled" + " trips split_windows" * with_journeys,
        i8="changed",
        f8=f"distance delivery pickup peak_load load_distance cost excess[{limits}] {resources}",
    )


# What undo must leave alone: a route's place in `State.order`, its marks, and its best version.
# `paired` has the count of work at which each search between routes last started from it.
# `new_depot` is where the paper's Relocation means to send it. `cost` and `co2` are for carbon.py.
SLOT = layout(
    f8="best_cost best_co2 cost co2",
    i8="scanned paired[3]",
    i4="place best_depot best_vehicle new_depot",
    b1="touched unsaved",
)

# What a `route`, as it was when it last `changed`, would cost more from one depot, and its last
# customer then. Only the paper's Relocation has a table of these.
RING = layout(f8="change", i8="changed", i4="route last")

# A route's totals in the draft of this `number`. `bulge` is its peak load above that at either end.
# The fields from `floor` on hold for the customer of the scan that it was last `quoted` in.
DRAFT = layout(
    f8="distance delivery pickup bulge load_distance price"
    " floor per_distance per_load_distance spare_distance",
    i8="number quoted",
    i4="size",
    b1="edited",
)
# A customer that a draft took from behind a node or put there, and that node as it was.
EDIT = layout(f8="leg load", u4="customer after next next_site")

# `excess` has an entry for each of DEPOT_LIMITS. The draft's fields are changes to the real ones.
# A depot is `free` if using it neither costs anything nor keeps another shut. The rest are for
# depot_rules.py; `site` is the site's first depot, which also has its `site_taken`.
DEPOT = layout(
    f8=f"delivery_room pickup_room cost delivery pickup excess[{len(DEPOT_LIMITS)}]"
    " draft_delivery draft_pickup draft_price handling_cost",
    i4="routes available draft_routes site",
    b1="allowed free contested site_taken barred",
)

# A vehicle type's limits and rates are the columns of `Arrays` that have their names.
RATE_COLUMNS = (
    *("per_distance", "per_load_distance", "per_duration", "per_energy"),
    *("engine_fuel", "drag_fuel", "least_speed_energy"),
)
# Types that agree in these take the same time for a journey, and have the same `clock`.
TIME_COLUMNS = ("shift_start", "shift_end", "speed_factor", "break_after", "break_time")
# `multiplier` is the Lagrangian price of one of a limited type. `prepaid` is what a task that holds
# its fleet has taken off `fixed_cost`.
VEHICLE = layout(
    f8=" ".join(["fixed_cost", "extra_cost", *RATE_COLUMNS, *LIMIT_COLUMNS, *TIME_COLUMNS])
    + " multiplier prepaid",
    i8="available used bit_low bit_high max_trips clock",
)

# Under a cap on CO2, the rates of vehicles and depots mix those of cost and of CO2, which are kept
# apart in these rows of `vehicle_rates` and `depot_rates`.
COST, CO2 = range(2)
DEPOT_RATES = layout(f8="cost handling_cost")

# `cost` and `co2` are the present plan's, and `least_co2` that of the plan saved as best.
# `price` is the Lagrange multiplier, in money for a kg, and `unit` a typical leg's cost over its
# CO2. The rates are `weight` times cost plus `guide` times CO2. carbon.py explains the rest.
CARBON = layout(
    f8="cap cost co2 least_co2 price unit weight guide kink step",
    i8="period balance",
    b1="capped rising",
)

# One row for each of LIMITS. `excess` is the plan's total, and `broken` counts the routes, depots
# or vehicle types that have any; the count decides feasibility, since sums of floats drift. The
# fields that end in `before` hold both as they were before this iteration.
# `penalty` is the price of a unit of excess, and is infinite where plans must stay feasible. It
# adapts to `infeasible_iterations`, those of this period that ended with the limit broken.
# `magnitude` is the size of the amounts that are compared, which sets their rounding error.
LIMIT = layout(
    f8="excess excess_before penalty first_penalty least_penalty magnitude",
    i8="broken broken_before infeasible_iterations",
)

# Depot costs stand apart so that a huge one cannot swallow a small change in the routes. `highest`
# is the most that the two have come to since they were last restored or added up afresh.
# `multipliers` are those of the vehicles that this iteration has taken, less those given back.
TOTALS = layout(f8="route_cost depot_cost route_cost_before depot_cost_before highest multipliers")

# `members` are the customers of the plan at hand; moves start from the first `focus` of them.
# Travel time is `pace` times the distance, unless the state `has_durations` in a matrix.
# No change above `tolerance` will be accepted in this iteration, so an operator may give up there.
# While depots are `contested`, at most `places` of those may be open.
# While types are `pinned`, every route keeps its vehicle type.
# While a plan is built from nothing, a carrier's price counts for `reluctance` more.
# A change in cost below `negligible` counts as none. `false_gains` counts the moves that were
# priced as a saving and turned out to be none; the soak run holds it at 0.
SCALARS = layout(
    f8="scale pace least_fixed_cost least_per_distance largest_capacity negligible best_cost"
    " tolerance reluctance",
    i8="customers metric rounding routes most_routes touched unsaved removed members focus"
    " scans work false_gains drafts drafted edits places flips most_trips own_operator",
    u8="random",
    b1="symmetric shortcuts smallest_fit has_durations by_speed has_own_fleet pinned contested"
    " has_carriers",
)

# A plan outside the state is a table of these, and all routes' stops in one array.
ROUTE_SUMMARY = layout(f8="cost co2", i4="depot vehicle size")


class State(NamedTuple):
    """One search's problem and plan. The first eight tables are read-only and shared."""

    site: Table
    resources: Table
    matrix: Table
    durations: Table
    drag: Table
    neighbours: Table
    closeness: Table
    near_depots: Table
    vehicle: Table
    depot: Table
    vehicle_rates: Table
    depot_rates: Table
    # By depot and type, if the state `has_own_fleet`: the vehicles owned, less those in use.
    spare_vehicles: Table
    limit: Table
    node: Table
    route: Table
    slot: Table
    node_before: Table
    route_before: Table
    ring: Table
    draft: Table
    edit: Table
    node_drafted: Table
    # Lists; `scalars` has their lengths. `order` has the routes in use first, then the idle ones.
    order: Table
    touched: Table
    unsaved: Table
    removed: Table
    members: Table
    scratch: Table
    best_next: Table
    # What a user's operator is shown. decisions/operators/own.py has its layout.
    own_routes: Table
    journeys: Table
    windows: Table
    labels: Table
    offers: Table
    flipped: Table
    scalars: Row
    totals: Row
    carbon: Row
