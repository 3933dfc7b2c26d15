"""A hash table of the routes that good plans use, for set partitioning and branch-and-price."""

from typing import NamedTuple

import numpy as np

from lclrp_heuristics.engine.pricing import breaks_a_limit, charge
from lclrp_heuristics.engine.rng import mix
from lclrp_heuristics.engine.tables import State
from lclrp_runtime.jit import Row, Table, kernel
from lclrp_runtime.records import layout

# One entry for each set of customers, depot and vehicle type, in the cheapest order seen.
# `plan_cost` is that of the best plan that used it.
ENTRY = layout(u8="key", f8="cost plan_cost", i4="start size depot vehicle")
# A plan that costs more than `most_plan_cost` is passed over.
FILL = layout(f8="most_plan_cost", i8="entries stops")


class RoutePool(NamedTuple):
    entry: Table
    stops: Table
    fill: Row


@kernel
def pool_routes(s: State, pool: RoutePool) -> None:
    plan_cost = s.totals.route_cost + s.totals.depot_cost
    for limit in s.limit:
        plan_cost += charge(limit.excess, max(limit.penalty, limit.first_penalty))
    for vehicle in s.vehicle:
        plan_cost += vehicle.prepaid * vehicle.used
    fill, mask = pool.fill, len(pool.entry) - 1
    if plan_cost > fill.most_plan_cost:
        return
    for r in s.order[: s.scalars.routes]:
        route = s.route[r]
        if breaks_a_limit(route):
            continue
        key = mix(np.uint64((1 + route.depot) << 40 | route.vehicle << 20))
        node = s.scalars.customers + r
        for _ in range(route.size):
            node = s.node[node].next
            key += mix(np.uint64(node + 1))
        index = int(key >> np.uint64(32)) & mask
        # At most half of the table is ever filled, so this ends.
        while pool.entry[index].size and pool.entry[index].key != key:
            index = (index + 1) & mask
        entry = pool.entry[index]
        if entry.size == 0:
            if 2 * fill.entries > mask or fill.stops + route.size > len(pool.stops):
                continue
            entry.key, entry.start, entry.size = key, fill.stops, route.size
            entry.depot, entry.vehicle = route.depot, route.vehicle
            entry.cost = entry.plan_cost = np.inf
            fill.entries += 1
            fill.stops += route.size
        entry.plan_cost = min(entry.plan_cost, plan_cost)
        cost = route.cost + s.vehicle[route.vehicle].prepaid
        if cost < entry.cost and route.size == entry.size:
            entry.cost = cost
            node = s.scalars.customers + r
            for i in range(route.size):
                node = s.node[node].next
                pool.stops[entry.start + i] = node
