"""A hash table of the routes that good plans use, for branch-and-price to start from."""

from typing import NamedTuple

import numpy as np

from lclrp_heuristics.engine.limits import route_excesses
from lclrp_heuristics.engine.pricing import breaks_a_limit, charge, running_cost
from lclrp_heuristics.engine.rng import mix
from lclrp_heuristics.engine.segments import join, round_trip, stop
from lclrp_heuristics.engine.tables import State
from lclrp_runtime.jit import Row, Table, by_reference, entry, kernel
from lclrp_runtime.records import layout

# One entry for each set of customers, depot and vehicle type, in the cheapest order seen.
# `plan_cost` is that of the best plan that used it.
ENTRY = layout(u8="key", f8="cost plan_cost", i4="start size depot vehicle")
FILL = layout(i8="entries stops")


class RoutePool(NamedTuple):
    entry: Table
    stops: Table
    fill: Row


@entry
def price_on_each_type(state: State, routes: Table, stops: Table, costs: Table) -> None:
    """Fill `costs`, by route and vehicle type, with infinity where a limit would be broken."""
    s, start = by_reference(state), 0
    for i in range(len(routes)):
        ring = stop(s, stops[start])
        for customer in stops[start + 1 : start + routes[i].size]:
            ring = join(s, ring, stop(s, customer))
        start += routes[i].size
        route = round_trip(s, routes[i].depot, ring)
        for k in range(len(s.vehicle)):
            fits = max(route_excesses(s.vehicle[k], route)) <= 0
            costs[i, k] = running_cost(s.vehicle[k], route) if fits else np.inf


@kernel
def pool_routes(s: State, pool: RoutePool) -> None:
    plan_cost = s.totals.route_cost + s.totals.depot_cost
    for limit in s.limit:
        plan_cost += charge(limit.excess, limit.penalty)
    fill, mask = pool.fill, len(pool.entry) - 1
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
        known = pool.entry[index]
        if known.size == 0:
            if 2 * fill.entries > mask or fill.stops + route.size > len(pool.stops):
                continue
            known.key, known.start, known.size = key, fill.stops, route.size
            known.depot, known.vehicle = route.depot, route.vehicle
            known.cost = known.plan_cost = np.inf
            fill.entries += 1
            fill.stops += route.size
        known.plan_cost = min(known.plan_cost, plan_cost)
        if route.cost < known.cost and route.size == known.size:
            known.cost = route.cost
            node = s.scalars.customers + r
            for i in range(route.size):
                node = s.node[node].next
                pool.stops[known.start + i] = node
