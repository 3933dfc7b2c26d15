"""A hash table of the routes that good plans use, for branch-and-price to start from."""

from typing import NamedTuple

import numpy as np

from lclrp_heuristics.core.chance import mix
from lclrp_heuristics.core.tables import State, layout
from lclrp_runtime.jit import Row, Table, kernel

# One entry for each set of customers, depot and vehicle type, in the cheapest order seen.
# `plan_cost` is that of the best plan that used it.
ENTRY = layout(u8="key", f8="cost plan_cost", i4="start size depot vehicle")
FILL = layout(i8="entries stops")


class Harvest(NamedTuple):
    entry: Table
    stops: Table
    fill: Row


@kernel
def harvest_routes(s: State, harvest: Harvest, plan_cost: float) -> None:
    fill, mask = harvest.fill, len(harvest.entry) - 1
    for r in s.order[: s.facts.routes]:
        route = s.route[r]
        if route.overload > 0 or route.overlength > 0:
            continue
        key = mix(np.uint64((1 + route.depot) << 40 | route.vehicle << 20))
        node = s.facts.customers + r
        for _ in range(route.size):
            node = s.node[node].next
            key += mix(np.uint64(node + 1))
        index = int(key >> np.uint64(32)) & mask
        while harvest.entry[index].size and harvest.entry[index].key != key:
            index = (index + 1) & mask
        entry = harvest.entry[index]
        if entry.size == 0:
            if 2 * fill.entries > mask or fill.stops + route.size > len(harvest.stops):
                continue
            entry.key, entry.start, entry.size = key, fill.stops, route.size
            entry.depot, entry.vehicle = route.depot, route.vehicle
            entry.cost = entry.plan_cost = np.inf
            fill.entries += 1
            fill.stops += route.size
        entry.plan_cost = min(entry.plan_cost, plan_cost)
        if route.cost < entry.cost and route.size == entry.size:
            entry.cost = route.cost
            node = s.facts.customers + r
            for i in range(route.size):
                node = s.node[node].next
                harvest.stops[entry.start + i] = node
